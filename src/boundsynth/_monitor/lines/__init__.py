"""From a line of a specification to a deterministic machine that says when it is broken."""
