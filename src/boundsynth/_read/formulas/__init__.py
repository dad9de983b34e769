"""Assumptions and guarantees, in any format, as runs of a universal automaton."""
