"""Names for conditions, formulas and values, replaced by what they stand for."""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from ..._base.budget import Budget, OutOfBudget
from ..._base.errors import InputError
from ..._base.recursion import MAX_DEPTH
from .nodes import TEMPORAL, Node, branch, too_deep
from .tokens import Token

MAX_EXPANSION = 100_000
"""The names and operators that definitions may add to a file. Each can double the one before."""


@dataclass(frozen=True)
class Definition:
    name: Token
    parameters: tuple[str, ...]
    body: Node

    @property
    def head(self) -> str:
        return self.name.text + f"({', '.join(self.parameters)})" * bool(self.parameters)


@dataclass(frozen=True)
class _Place:
    """Where a piece of syntax was written: inside which uses, and with which arguments."""

    uses: tuple[Token, ...] = ()
    arguments: Mapping[str, tuple[Node, _Place]] = field(default_factory=dict)
    outside: int = 0
    """How many temporal operators stand around the innermost of those uses."""


class MovedArgument(NamedTuple):
    """An argument that a definition compares under a temporal operator of its own."""

    use: Token
    operator: Node
    argument: Node
    other: Node
    """What it is compared with."""


@contextmanager
def used_on(lines: Sequence[int]) -> Iterator[None]:
    """A mistake that shows in a definition only where it is used gets that line too."""
    try:
        yield
    except InputError as error:
        if not lines or error.line in lines:
            raise
        cause = f"{error.cause} (in a definition that line {lines[0]} uses)"
        raise InputError(cause, error.hint, error.file, error.line, error.column) from None


class Definitions:
    """A name in `words` is that word where it is compared, so `define idle = op = idle` works."""

    def __init__(self, defined: Mapping[str, Definition], words: Container[str]) -> None:
        self._defined = defined
        self._words = words
        self._room = Budget(MAX_EXPANSION)
        self._around: list[Node] = []
        """The temporal operators around the node that is being expanded."""
        self.moved_arguments: list[MovedArgument] = []
        """Those of the last expansion."""
        # One that is never used must be sound too.
        for definition in defined.values():
            unknown = Node("true", definition.name), _Place()
            inside = _Place((definition.name,), dict.fromkeys(definition.parameters, unknown))
            self._expand(definition.body, inside, 0, False)
        self._room = Budget(MAX_EXPANSION)

    def expand(self, node: Node) -> Node:
        self._around, self.moved_arguments = [], []
        return self._expand(node, _Place(), 0, False) if self._defined else node

    def _expand(self, node: Node, place: _Place, depth: int, compared: bool) -> Node:
        token = node.token
        try:
            self._room.spend(bool(place.uses))
        except OutOfBudget:
            raise place.uses[0].error(
                f"the definitions expand past the limit of {MAX_EXPANSION:,} names and operators",
                "use each definition fewer times inside others",
            ) from None
        if depth > 2 * MAX_DEPTH:
            raise too_deep(place.uses[0] if place.uses else token)
        if node.kind == "name" and token.text in place.arguments:
            argument, written_in = place.arguments[token.text]
            return self._expand(argument, written_in, depth + 1, compared)
        word = compared and node.kind == "name" and token.text in self._words
        if node.kind in ("name", "call") and token.text in self._defined and not word:
            inside = self._enter(node, place)
            return self._expand(self._defined[token.text].body, inside, depth + 1, compared)
        if not node.operands:
            return node
        temporal = node.kind in TEMPORAL
        self._around += [node] * temporal
        operands = [self._expand(n, place, depth + 1, node.kind == "chain") for n in node.operands]
        if temporal:
            self._around.pop()
        if node.kind == "chain":
            for i in range(len(operands) - 1):
                self._note_if_moved(node.operands[i], place, operands[i + 1])
                self._note_if_moved(node.operands[i + 1], place, operands[i])
        return branch(node.kind, token, operands, node.operators, node.bounds)

    def _note_if_moved(self, side: Node, place: _Place, other: Node) -> None:
        used_in = None
        while side.kind == "name" and side.token.text in place.arguments:
            used_in, (side, place) = place, place.arguments[side.token.text]
        if used_in and len(self._around) > used_in.outside:
            operator = self._around[-1]
            self.moved_arguments.append(MovedArgument(used_in.uses[-1], operator, side, other))

    def _enter(self, use: Node, place: _Place) -> _Place:
        token, parameters = use.token, self._defined[use.token.text].parameters
        open_uses = [earlier.text for earlier in place.uses]
        if token.text in open_uses:
            circle = " uses ".join([*open_uses[open_uses.index(token.text) :], token.text])
            raise token.error(
                f"the definition of {token} is recursive: {circle}",
                "speak of other rounds with temporal operators, such as Y, S, X and U",
            )
        if len(use.operands) != len(parameters):
            count = len(parameters)
            raise token.error(
                f"{token} takes {count} argument{'s' * (count != 1)}, not {len(use.operands)}",
                f"write {self._defined[token.text].head}",
            )
        arguments = {p: (node, place) for p, node in zip(parameters, use.operands, strict=True)}
        return _Place((*place.uses, token), arguments, len(self._around))
