"""Which numbers of registers to try."""

from __future__ import annotations

from .._base.errors import InputError
from .._model.specification import Specification
from .._model.splits import observed_typing, splits
from .._runtime.limits import Limits, show_memory

MAX_REGISTERS = 1000
_BYTES_PER_MOVE = 40
"""Less than any automaton needs: a move has its own numbers, and at least one edge."""


def register_range(spec: Specification, k: int | range | tuple[int, int] | None) -> range:
    least = int(spec.model == "store" and spec.output_reader is not None)
    if k is None:
        return range(least, len(spec.registers) + 3 if spec.reads_data else 1)
    ends = (k.start, k.stop - 1) if isinstance(k, range) and k.step == 1 else k
    first, last = ends if isinstance(ends, tuple) and len(ends) == 2 else (ends, ends)
    if type(first) is not int or type(last) is not int or not 0 <= first <= last <= MAX_REGISTERS:
        raise InputError(
            f"k cannot be {f'{first}..{last}' if first != last else repr(first)}",
            f"give a whole number from 0 to {MAX_REGISTERS}, or a rising range of them",
        )
    if last < least:
        from .._read.ura.locate import error_at_output

        raise error_at_output(
            spec,
            "with k = 0 there is no register to output, but the specification reads the output",
            "use k = 1 or more",
        )
    return range(max(first, least), last + 1)


def fits(spec: Specification, k: int, limits: Limits) -> bool:
    """Whether the tests and actions alone would fit in memory. Bounds may be proved without."""
    return _excess(spec, k, limits) is None


def check_alphabet(spec: Specification, k: int, limits: Limits) -> None:
    if excess := _excess(spec, k, limits):
        raise InputError(
            f"k = {k} is too large: {excess}, and the limit is {show_memory(limits.memory)}",
            "use fewer registers, or raise the memory limit",
        )


def _excess(spec: Specification, k: int, limits: Limits) -> str | None:
    if k + len(spec.input_ports) < 3 or not spec.reads_data:
        return None
    from .._automaton.actions import Repertoire
    from .._automaton.estimate import estimate_alphabet

    repertoire = Repertoire.of(spec, observed_typing(spec), next(splits(spec, k)))
    tests, actions, whole = estimate_alphabet(repertoire, limits.memory, limits.deadline)
    if not whole:
        actions = 2.0 ** min(k, 200)  # Each register can at least keep its value or not.
    needed = tests * actions * _BYTES_PER_MOVE
    if needed <= limits.memory:
        return None
    about = "about" if whole else "more than"
    return (
        f"{about} {tests:.1e} tests, with {about} {actions:.1e} actions each, "
        f"need {about} {show_memory(needed)}"
    )
