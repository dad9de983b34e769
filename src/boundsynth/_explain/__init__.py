"""Why there is no transducer, what would help, and whether one that exists is vacuous."""
