"""The body of an HOA file. One pattern matches a whole edge, which keeps large files quick."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from ..._base.errors import excerpt
from .boolean import Mistake, integer
from .header import Header, acceptance_set, unquoted
from .items import STRING, aborted

MAX_TRANSITIONS = 3_000_000
"""In the file, and again once the acceptance condition has been turned into priorities."""

_LABEL = r"(?:\[([^][]*+)\]\s*+)?"
_MARKS = r"(?:\{([^{}]*+)\}\s*+)?"
_STATE = re.compile(rf"State:\s*+{_LABEL}([0-9]++)\s*+({STRING})?\s*+{_MARKS}", re.DOTALL)
_EDGE = re.compile(rf"{_LABEL}([0-9]++(?:\s*+&\s*+[0-9]++)*+)\s*+{_MARKS}")
_WORD = re.compile(r"\S+")
_SPACE = re.compile(r"\s*")


class Edge(NamedTuple):
    label: int
    targets: frozenset[int]
    marks: frozenset[int]
    """Those of its state included."""
    line: int
    offset: int


@dataclass(frozen=True)
class State:
    name: str | None
    line: int
    edges: list[Edge] = field(default_factory=list)


def read_body(text: str, header: Header) -> dict[int, State]:
    """The states by number. Every state that is started in or entered is among them."""
    if text.count("]", header.end) > MAX_TRANSITIONS:
        # Outside strings each bracket ends the label of an edge or of a state.
        body = re.sub(STRING, "", text[header.end :], flags=re.DOTALL)
        if body.count("]") - len(re.findall(r"State:\s*\[", body)) > MAX_TRANSITIONS:
            raise _too_many_edges(header.end)
    return _Body(text, header).read()


def _too_many_edges(offset: int) -> Mistake:
    return Mistake(offset, f"there are more than {MAX_TRANSITIONS:,} edges, the limit")


class _Body:
    def __init__(self, text: str, header: Header) -> None:
        self._text = text
        self._header = header
        self._marks: dict[str | None, frozenset[int]] = {None: frozenset()}
        self._targets: dict[str, frozenset[int]] = {}
        self._mentioned = {s: start.offset for start in header.starts for s in start.states}
        self._line, self._counted = 1, 0
        self._size = 0

    def read(self) -> dict[int, State]:
        text = self._text
        states: dict[int, State] = {}
        position = _after_space(text, self._header.end)
        while match := _STATE.match(text, position):
            number = self._state_number(match[2], match.start(2))
            if number in states:
                cause = f"state {number} was already defined on line {states[number].line}"
                raise Mistake(position, cause)
            states[number] = State(match[3] and unquoted(match[3]), self._line_at(position))
            position = self._edges(match, states[number].edges)
        _check_end(text, position, bool(states))
        for number, offset in self._mentioned.items():
            if number not in states:
                hint = f"if it has no edges, add the line State: {number}"
                raise Mistake(offset, f"state {number} is used but never defined", hint)
        return states

    def _edges(self, state: re.Match[str], edges: list[Edge]) -> int:
        """Append a state's edges, and return the offset after them."""
        text, labels = self._text, self._header.labels
        shared = None if state[1] is None else labels.explicit(state[1], state.start(1))
        inherited = self._marks_at(state, 4)
        letters = 1 << len(self._header.propositions)
        position, implicit = state.end(), 0
        while match := _EDGE.match(text, position):
            if match[1] is not None and shared is not None:
                raise Mistake(position, "this edge has a label although its state has one")
            if match[1] is not None:
                label = labels.explicit(match[1], match.start(1))
            elif shared is not None:
                label = shared
            else:
                label = labels.implicit(implicit % letters)
                implicit += 1
            if 0 < implicit <= len(edges):
                hint = "label all the edges of a state, or none; join targets with &"
                raise Mistake(position, "this state has edges with and without labels", hint)
            marks = self._marks_at(match, 3)
            marks = marks | inherited if marks and inherited else marks or inherited
            targets = self._targets.get(match[2]) or self._new_targets(match)
            edges.append(Edge(label, targets, marks, self._line_at(position), position))
            self._size += len(targets)
            if self._size > MAX_TRANSITIONS:
                raise _too_many_edges(position)
            position = match.end()
        if implicit and implicit != letters and text.startswith(("State:", "--END--"), position):
            raise Mistake(
                state.start(),
                f"without labels a state needs {letters} edges, and this one has {implicit}",
                "give each edge a [label], or list one edge for each valuation",
            )
        return position

    def _line_at(self, offset: int) -> int:
        self._line += self._text.count("\n", self._counted, offset)
        self._counted = offset
        return self._line

    def _marks_at(self, match: re.Match[str], group: int) -> frozenset[int]:
        marks = self._marks.get(match[group])
        if marks is None:
            words = _WORD.finditer(self._text, *match.span(group))
            marks = frozenset(
                acceptance_set(w[0], w.start(), self._header.set_count) for w in words
            )
            self._marks[match[group]] = marks
        return marks

    def _new_targets(self, match: re.Match[str]) -> frozenset[int]:
        offset = match.start(2)
        targets = frozenset(self._state_number(w.strip(), offset) for w in match[2].split("&"))
        for target in targets:
            self._mentioned.setdefault(target, offset)
        self._targets[match[2]] = targets
        return targets

    def _state_number(self, word: str, offset: int) -> int:
        number, count = integer(word, offset), self._header.state_count
        if count is not None and number >= count:
            hint = f"States: declares {count}, numbered from 0"
            raise Mistake(offset, f"there is no state {number}", hint)
        return number


def _after_space(text: str, offset: int) -> int:
    space = _SPACE.match(text, offset)
    return space.end() if space else offset


def _check_end(text: str, position: int, in_state: bool) -> None:
    if text.startswith("--END--", position):
        rest = _after_space(text, position + len("--END--"))
        if text.startswith("HOA:", rest):
            raise Mistake(rest, "the file holds a second automaton", "give one automaton a file")
        if rest < len(text):
            raise Mistake(rest, "there is text after --END--")
    elif text.startswith("--ABORT--", position):
        raise aborted(position)
    elif position == len(text):
        raise Mistake(len(text.rstrip()), "the file ends before --END--", "it may be cut short")
    else:
        found = excerpt(text[position:].partition("\n")[0].strip())
        if found.startswith("State:") or not in_state:
            hint = 'a state is written State: [label] 0 "name" {marks}; only its number is needed'
        else:
            hint = "an edge is written [label] target {marks}, as in [0 & !1] 2 {0}"
        raise Mistake(position, f"cannot read '{found}'", hint)
