"""The limits on `.ura` and BoSy files, beside those on size and nesting.

They steer no search. Each turns a file that would take too much time, memory or stack into an
error with a place.
"""

from __future__ import annotations

from .._base.errors import InputError
from .._logic.text.tokens import Token

MAX_LINE = 200_000
"""Characters in one line or one BoSy formula."""

MAX_SIGNALS = 2000
"""A word or a range counts for its bits."""

# The diagrams for transitions and data recurse once for each signal and comparison, on top of a
# guard's nesting.
MAX_AUTOMATON_SIGNALS = 250
MAX_COMPARISONS = 400

MAX_REGISTERS = 100
MAX_PORTS = 2000
MAX_WORDS = 1000
"""In one type."""
MAX_RANGE = 65_536
"""Values in one range."""
MAX_DEFINITIONS = 10_000
MAX_VARIABLE_RANGE = 1024
"""Values of one variable. An automaton that reads it has a state for each."""
MAX_UPDATES = 200
"""Of one variable, with one for each branch of an `if`. Each is weighed against all before it."""
MAX_REPEATED_LINES = 100_000
MAX_REPEATED_TOKENS = 2_000_000
"""In all that the `for` lines of a file stand for."""
MAX_SHIFT = 50
"""Nested uses of `prev` and `next` in one term."""
MAX_TRANSITIONS = 1_000_000

MAX_FORMULA_EDGES = 100_000
"""Edges of the automaton for one guarantee under the assumptions."""


def too_many(token: Token, what: str, limit: int) -> InputError:
    return token.error(
        f"more {what} than the limit of {limit:,}", "split the specification, or simplify it"
    )
