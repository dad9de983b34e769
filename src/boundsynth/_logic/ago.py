"""Terms for the value that a port had some rounds ago."""

from __future__ import annotations

from .formula import Term

_AGO = "\0ago "
"""No declared name has a NUL."""


def ago(port: Term, back: int) -> Term:
    """The term for a port's value some rounds back, until it is given a register."""
    return f"{port}{_AGO}{back}" if back else port


def origin(term: str) -> tuple[str, int]:
    """The arguments of `ago` that give a term."""
    port, found, back = term.rpartition(_AGO)
    return (port, int(back)) if found else (term, 0)
