"""Guards: their syntax trees, their text and their Boolean structure."""
