"""A wide contract as parts that can be solved and checked apart. See docs/soundness.md."""
