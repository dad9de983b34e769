"""AIGER, as text and binary (Biere, 2007), with the reset values of version 1.9."""

from __future__ import annotations

import graphlib
import re
from dataclasses import dataclass

from ..._base.errors import InputError, excerpt
from ..limits import MAX_SIGNALS

MAX_INPUTS = 2 * MAX_SIGNALS
"""A binary file does not list its inputs, so its header alone could ask for any number. This
leaves room for the signals of any specification, and for as many unused pins."""
_MOST_DIGITS, _MOST_BYTES = 18, 10
"""Of a number, as text and packed: what 64 bits hold."""

_CUT = "it may be cut short"
_SYMBOL = re.compile(rb"([ilo])([0-9]{1,10}) (.+)")
_COMMENT = re.compile(rb"\s*c(?![0-9]+ )")
"""ABC puts its own data right after the c. With a number and a space, c names a constraint."""


@dataclass(frozen=True)
class Circuit:
    """A literal is twice a variable, plus 1 if it is negated. Variable 0 is false."""

    inputs: list[int]
    latches: list[tuple[int, int, int]]
    """Each one's literal, that of its next value, and its first value."""
    outputs: list[int]
    gates: list[tuple[int, int, int]]
    """Each one's literal and its operands', which come before it."""
    input_names: dict[int, str]
    output_names: dict[int, str]


def read_aiger(data: bytes) -> Circuit:
    return _Reader(data).circuit()


class _Reader:
    def __init__(self, data: bytes) -> None:
        self._data = data
        self._position = len(data) - len(data.lstrip())
        self._line: int | None = data.count(b"\n", 0, self._position)
        """That of the last line read, or None once binary data has passed."""
        self._largest = 0
        self._defined: set[int] = {0}
        self._used: dict[int, int | None] = {}

    def circuit(self) -> Circuit:
        binary = self._data.startswith(b"aig", self._position)
        self._position += len("aig")
        self._largest, *counts = self._numbers("the header", 5, 9, "aag M I L O A")
        count_in, count_latches, count_out, count_gates, *properties = counts
        self._check_header(binary, count_in + count_latches + count_gates, count_in, properties)
        inputs = [
            self._define(2 * n + 2 if binary else self._numbers(f"input {n}", 1, 1, "a literal")[0])
            for n in range(count_in)
        ]
        latches = [self._latch(n, 2 * (count_in + n + 1) * binary) for n in range(count_latches)]
        outputs = [
            self._use(self._numbers(f"output {n}", 1, 1, "a literal")[0]) for n in range(count_out)
        ]
        first = count_in + count_latches + 1
        gates = [
            self._packed_gate(n, 2 * (first + n)) if binary else self._gate(n)
            for n in range(count_gates)
        ]
        names = self._symbols({b"i": count_in, b"l": count_latches, b"o": count_out})
        for variable, line in self._used.items():
            if variable not in self._defined:
                cause = f"the literal {2 * variable} is used, but is no input, latch or gate"
                raise InputError(cause, line=line)
        ordered = gates if binary else _ordered(gates)
        return Circuit(inputs, latches, outputs, ordered, names[b"i"], names[b"o"])

    def _check_header(self, binary: bool, total: int, inputs: int, properties: list[int]) -> None:
        if any(properties):
            raise self._error(
                "the circuit has bad states, constraints, justice or fairness, as a monitor does",
                "give the controller alone",
            )
        if total > self._largest or (binary and total != self._largest):
            raise self._error(
                f"the header has {self._largest} variables, "
                f"but its inputs, latches and gates are {total}"
            )
        if inputs > MAX_INPUTS:
            raise self._error(f"there are more inputs than the limit of {MAX_INPUTS:,}")

    def _latch(self, number: int, implied: int) -> tuple[int, int, int]:
        least = 1 if implied else 2
        form = f"{'' if implied else 'its literal, '}its next value, and perhaps its first"
        given = self._numbers(f"latch {number}", least, least + 1, form)
        literal, following, reset = [*[implied][: 2 - least], *given, 0][:3]
        if reset == literal > 1:
            cause = f"latch {number} has no first value, so the controller has no one initial state"
            raise self._error(cause, "reset it to 0 or 1")
        if reset > 1:
            raise self._error(f"the first value of latch {number} is {reset}, not 0 or 1")
        return self._define(literal), self._use(following), reset

    def _gate(self, number: int) -> tuple[int, int, int]:
        literal, left, right = self._numbers(f"gate {number}", 3, 3, "three literals")
        return self._define(literal), self._use(left), self._use(right)

    def _packed_gate(self, number: int, literal: int) -> tuple[int, int, int]:
        self._line = None
        left = literal - self._varying(number)
        right = left - self._varying(number)
        if left == literal or right < 0:
            hint = "the file may have been changed by a transfer or an editor, as if it were text"
            raise self._error(f"gate {number} has an operand that does not come before it", hint)
        return self._define(literal), left, right

    def _varying(self, gate: int) -> int:
        """Seven bits a byte, the lowest first. The high bit says that more follow."""
        number = 0
        for place, byte in enumerate(self._data[self._position : self._position + _MOST_BYTES]):
            number |= (byte & 0x7F) << 7 * place
            if byte < 0x80:
                self._position += place + 1
                return number
        if self._position + _MOST_BYTES > len(self._data):
            raise self._error(f"the file ends within gate {gate}", _CUT)
        raise self._error(f"gate {gate} has a number that is too large")

    def _symbols(self, counts: dict[bytes, int]) -> dict[bytes, dict[int, str]]:
        names: dict[bytes, dict[int, str]] = {kind: {} for kind in counts}
        while (line := self._next_line()) is not None and not _COMMENT.match(line):
            if match := _SYMBOL.fullmatch(line):
                kind, position = match[1], int(match[2])
                if position >= counts[kind] or position in names[kind]:
                    fault = "is named twice" if position in names[kind] else "does not exist"
                    raise self._error(f"{kind.decode()}{position} {fault}")
                try:
                    names[kind][position] = match[3].decode()
                except UnicodeDecodeError:
                    raise self._error(
                        f"the name of {kind.decode()}{position} is not UTF-8"
                    ) from None
            elif line.strip():
                raise self._error(
                    f"expected a name such as 'i0 request', or c, found {_shown(line)}",
                    "the header may count too few inputs, latches, outputs or gates",
                )
        return names

    def _numbers(self, what: str, least: int, most: int, form: str) -> list[int]:
        line = self._next_line()
        if line is None:
            raise self._error(f"the file ends before {what}", _CUT)
        words = line.split()
        if not least <= len(words) <= most or not all(
            w.isdigit() and len(w) <= _MOST_DIGITS for w in words
        ):
            ended = self._position > len(self._data)
            hint = _CUT if ended else "the counts in the header may be wrong"
            raise self._error(f"{what} must be {form}, not {_shown(line)}", hint)
        return list(map(int, words))

    def _next_line(self) -> bytes | None:
        if self._position >= len(self._data):
            return None
        end = self._data.find(b"\n", self._position)
        end = len(self._data) if end < 0 else end
        line, self._position = self._data[self._position : end], end + 1
        self._line = None if self._line is None else self._line + 1
        return line.removesuffix(b"\r")

    def _define(self, literal: int) -> int:
        self._use(literal)
        if literal & 1 or literal < 2:
            raise self._error(
                f"{literal} cannot be an input, latch or gate", "those are even, from 2"
            )
        if literal >> 1 in self._defined:
            raise self._error(f"the literal {literal} is defined twice")
        self._defined.add(literal >> 1)
        return literal

    def _use(self, literal: int) -> int:
        if literal >> 1 > self._largest:
            raise self._error(
                f"the literal {literal} is past the header's {self._largest} variables"
            )
        self._used.setdefault(literal >> 1, self._line)
        return literal

    def _error(self, cause: str, hint: str | None = None) -> InputError:
        return InputError(cause, hint, line=self._line)


def _ordered(gates: list[tuple[int, int, int]]) -> list[tuple[int, int, int]]:
    defining = {gate[0]: gate for gate in gates}
    sorter = graphlib.TopologicalSorter({gate: (a & ~1, b & ~1) for gate, a, b in gates})
    try:
        return [defining[literal] for literal in sorter.static_order() if literal in defining]
    except graphlib.CycleError as cycle:
        cause = f"the gate {cycle.args[1][0]} depends on itself without a latch in between"
        raise InputError(cause) from None


def _shown(line: bytes) -> str:
    return repr(excerpt(line.decode(errors="replace").strip()))
