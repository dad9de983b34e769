"""What reading plain LTL may cost. A few lines of TLSF can ask for any amount of work."""

from __future__ import annotations

from ..._base.recursion import MAX_DEPTH

MAX_TOKENS = 1_000_000
"""In one file. Each takes a few hundred bytes until the file has been expanded."""
MAX_NESTING = 2 * MAX_DEPTH
"""Parentheses, operators and calls inside each other, before conjunctions are flattened."""
MAX_STEPS = 500_000
"""Expressions evaluated and members of sets made, beyond one for each token of the file. It stops
a runaway definition within seconds."""
MAX_SIZE = 1_000_000
"""Operators and signals in the expanded formulas, which some stages walk as trees."""
