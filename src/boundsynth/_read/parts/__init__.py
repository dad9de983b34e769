"""A wide contract as parts that can be solved and checked apart. docs/method.md says why."""
