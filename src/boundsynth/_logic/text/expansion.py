"""Definitions, parameters, arrays and finite quantifiers, replaced by what they stand for.

What is left has two things that a plain formula lacks: `if` between conditions, and binders of
data. A binder is `forall`, `exists`, or `let` for a typed argument that is read in another round.
"""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Container, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..._base.errors import InputError, did_you_mean
from ..._base.recursion import MAX_DEPTH
from .definitions import Declared, Definition, Families, Values, member
from .folding import equation, folded, known, known_truth, number_in, truth
from .nodes import BOUND, KNOWN, QUANTIFIERS, TEMPORAL, WORD, Node, branch, rebuilt, too_deep, walk
from .syntax import check_bound
from .tokens import Token

MAX_EXPANSION = 100_000
"""The names and operators that expansion may add to a file."""


@dataclass
class _Argument:
    node: Node
    place: _Place | None = None
    """Where it is to be expanded, unless it has been."""
    held: Node | None = None
    """For a typed one, the name that holds its value in other rounds."""
    outside: int = 0
    moved: bool = False


@dataclass(frozen=True)
class _Place:
    """Where a piece of syntax was written: inside which uses, and with which arguments."""

    uses: tuple[Token, ...] = ()
    arguments: Mapping[str, _Argument] = field(default_factory=dict)
    outside: int = 0
    """How many temporal operators stand around the innermost of those uses."""
    copier: Token | None = None
    """The outermost use or quantifier, which the limit on size blames."""
    hiding: Mapping[str, Token] = field(default_factory=dict)
    """The indices and typed parameters around it that have the name of a `forall` line."""

    def with_name(self, name: str, argument: _Argument) -> _Place:
        return replace(self, arguments={**self.arguments, name: argument})


class MovedArgument(NamedTuple):
    """An argument that a definition compares under a temporal operator of its own."""

    use: Token
    operator: Node
    argument: Node
    other: Node
    """What it is compared with."""


class _Unknown(Exception):
    """A definition cannot be tried without its arguments, since it computes with them."""


class Expander:
    """A name in `words` is that word where it is compared, so `define idle = op = idle` works."""

    def __init__(
        self,
        defined: Mapping[str, Definition],
        words: Container[str] = (),
        declared: Declared | None = None,
    ) -> None:
        self._defined, self._words, self.declared = defined, words, declared or Declared()
        self._families = Families(defined)
        self._added = 0
        self._binders = itertools.count()
        self._around: list[Node] = []
        """The temporal operators around the node that is being expanded."""
        self._shifts = 0
        self.moved_arguments: list[MovedArgument] = []
        """Those of the last expansion."""
        self.chosen: Mapping[str, int | str] = {}
        """Values for the `open` names. The one whose lack has stopped an expansion is `wanted`."""
        self.wanted: str | None = None
        self.behind: Mapping[str, Set[str]] = {}
        """The names that each variable depends on."""
        self._trying = True
        # One that is never used must be sound too. A family may run past its end where it is not.
        for each in (each for each in defined.values() if not each.indices):
            unknown = _Argument(Node("true", each.name))
            inside = _Place((each.name,), dict.fromkeys(each.parameters, unknown), 0, each.name)
            with contextlib.suppress(_Unknown):
                self._expand(each.body, inside, 0, False)
        self._added, self._trying = 0, False

    def expand(self, node: Node) -> Node:
        self._around, self._shifts, self.moved_arguments = [], 0, []
        declared, self.wanted = self.declared, None
        names = self._defined or declared.parameters or declared.arrays or declared.open
        return node if not (names or node.computed) else self._expand(node, _Place(), 0, False)

    def number(self, node: Node, what: str) -> int:
        return self._number(node, _Place(), 0, what)

    def values(self, sort: Node, indices: Mapping[str, int | str] | None = None) -> Values | None:
        """Those of a type as it is written after a colon. None if it is a data type."""
        given = {name: _Argument(known(v, sort.token)) for name, v in (indices or {}).items()}
        return self._values(sort, _Place(arguments=given), 0)

    def spend(self, nodes: int, blamed: Token) -> None:
        self._added += nodes
        if self._added > MAX_EXPANSION:
            raise blamed.error(
                f"the definitions and quantifiers expand past the limit of {MAX_EXPANSION:,} "
                "names and operators",
                "use each definition fewer times inside others, or choose smaller parameters",
            )

    def _expand(self, node: Node, place: _Place, depth: int, compared: bool) -> Node:
        if place.copier:
            self.spend(1, place.copier)
        if depth > 2 * MAX_DEPTH:
            raise too_deep(place.copier or node.token)
        if node.kind in ("name", "call") and node.token.kind != WORD:
            if (found := self._named(node, place, depth + 1, compared)) is not None:
                return found
        elif node.kind in QUANTIFIERS:
            return self._quantified(node, place, depth + 1)
        elif node.kind == "bounded":
            return self._bounded(node, place, depth + 1)
        elif node.kind == "if":
            return self._choice(node, place, depth + 1, compared)
        return self._applied(node, place, depth + 1) if node.operands else node

    def _applied(self, node: Node, place: _Place, depth: int) -> Node:
        temporal, operands = node.kind in TEMPORAL, []
        self._around += [node] * temporal
        self._shifts += node.shifts
        for written in node.operands:
            operands.append(self._expand(written, place, depth, node.kind == "chain"))
            # What a known condition rules out is not expanded, so it may have a wrong index.
            value = known_truth(operands[-1])
            if (node.kind, value) in (("&", False), ("|", True)):
                return operands[-1]
            if (node.kind, value, len(operands)) == ("->", False, 1):
                return truth(True, node.token)
        if node.kind in ("&", "|", "->") and any(known_truth(n) is not None for n in operands):
            # A known operand that does not decide has no effect, unless it follows an arrow.
            left = [n for n in operands if known_truth(n) is None]
            if node.kind == "->" and known_truth(operands[0]):
                return operands[1]
            if node.kind != "->" and left:
                return left[0] if len(left) == 1 else rebuilt(node, left)
        self._shifts -= node.shifts
        if temporal:
            self._around.pop()
        if node.kind == "chain":
            for i in range(len(operands) - 1):
                self._note_if_moved(node.operands[i], place, operands[i + 1])
                self._note_if_moved(node.operands[i + 1], place, operands[i])
        if node.bounds and node.kind in "YOH":
            self.spend(rebuilt(node, operands).size - operands[0].size, node.token)
        if node.kind == "product":
            self._require_arguments(operands)
        return self._folded(rebuilt(node, operands), place)

    def _folded(self, node: Node, place: _Place) -> Node:
        blamed = place.copier or node.token
        return folded(node, self.declared.words, lambda nodes: self.spend(nodes, blamed))

    def _require_arguments(self, nodes: Sequence[Node]) -> None:
        if self._trying and any(part.kind == "true" for node in nodes for part in walk(node)):
            raise _Unknown

    def _number(self, node: Node, place: _Place, depth: int, what: str) -> int:
        if node.token.kind == KNOWN and node.kind == "number":
            return int(node.token.text)
        expanded = self._expand(node, place, depth, False)
        self._require_arguments([expanded])
        return number_in(expanded, what, self.declared.parameters)

    def _named(self, node: Node, place: _Place, depth: int, compared: bool) -> Node | None:
        """None for a name that stays."""
        token, declared = node.token, self.declared
        name, plain = token.text, node.kind == "name" and not node.indices
        if plain and name in place.arguments:
            return self._argument(place.arguments[name], depth, compared)
        if plain and compared and name in self._words:
            return node
        if plain and name in declared.parameters:
            return known(declared.parameters[name], token)
        if plain:
            self._check_unhidden(name, place)
        if plain and name in declared.open:
            return self._chosen(token)
        if node.indices or name in declared.arrays or name in self._families.names:
            return self._indexed(node, place, depth, compared)
        if name in self._defined:
            return self._use(node, self._defined[name], (), place, depth, compared)
        return None

    def _hiding(self, name: Token, place: _Place) -> _Place:
        if name.text in self.declared.open or name.text in self.declared.rigid:
            return replace(place, hiding={**place.hiding, name.text: name})
        return place

    def _check_unhidden(self, name: str, place: _Place) -> None:
        """It would get every value of the `forall` line, though it reads as if it got just one."""
        for hidden, binder in place.hiding.items():
            if hidden == name or hidden in self.behind.get(name, ()):
                raise hides_a_name(binder)

    def _chosen(self, name: Token) -> Node:
        if name.text in self.chosen:
            return known(self.chosen[name.text], name)
        if self._trying:
            raise _Unknown
        self.wanted = name.text
        raise name.error(
            f"{name} is a 'forall' name for words or numbers, which only a guarantee can read",
            "put a 'for' in front of the line, and declare an array for a variable that needs it",
        )

    def _argument(self, argument: _Argument, depth: int, compared: bool) -> Node:
        if argument.place:
            return self._expand(argument.node, argument.place, depth, compared)
        if argument.held and len(self._around) + self._shifts > argument.outside:
            argument.moved = True
            return argument.held
        self.spend(argument.node.size - 1, argument.node.token)
        return argument.node

    def _indexed(self, node: Node, place: _Place, depth: int, compared: bool) -> Node:
        token = node.token
        while token.text in place.arguments:  # A whole array or family is the argument.
            argument = place.arguments[token.text]
            self._require_arguments([argument.node])
            if not argument.place or argument.node.kind != "name" or argument.node.indices:
                raise token.error(f"{token} is not an array", "remove the index")
            token, outer = argument.node.token, argument.place
            indices = [
                known(self._number(n, place, depth, "an index"), token) for n in node.indices
            ]
            if node.operands:
                raise node.token.error(f"{node.token} takes no arguments", None)
            node, place = Node("name", token, indices=tuple(indices)), outer
        numbers = tuple(self._number(index, place, depth, "an index") for index in node.indices)
        if token.text in self._families.names:
            definition = self._families.member(token, numbers)
            return self._use(node, definition, numbers, place, depth, compared)
        if node.operands:
            raise token.error(f"{token} takes no arguments", "add an operator")
        name = self.declared.element(token, numbers)
        self._check_unhidden(name.text, place)
        return self._chosen(name) if name.text in self.declared.open else Node("name", name)

    def _use(
        self,
        use: Node,
        definition: Definition,
        numbers: Sequence[int],
        place: _Place,
        depth: int,
        compared: bool,
    ) -> Node:
        token = use.token._replace(text=member(use.token.text, numbers))
        _check_use(token, len(use.operands), definition, place)
        written = zip(definition.parameters, use.operands, strict=True)
        arguments = {name: _Argument(node, place) for name, node in written}
        for index, number in zip(definition.indices, numbers, strict=True):
            if isinstance(index, str):
                arguments[index] = _Argument(known(number, token))
        uses, copier = (*place.uses, token), place.copier or token
        inside = _Place(uses, arguments, len(self._around), copier, place.hiding)
        for name in definition.types:
            if (given := arguments[name].node.token).text != name:
                inside = self._hiding(given._replace(kind="name", text=name), inside)
        return self._typed(definition, list(definition.types), inside, depth, compared)

    def _typed(
        self, definition: Definition, names: list[str], inside: _Place, depth: int, compared: bool
    ) -> Node:
        """The body, where each of these parameters has the value that its argument has now."""
        if not names:
            return self._expand(definition.body, inside, depth, compared)
        name, sort = names[0], definition.types[names[0]]
        values = self._values(sort, _Place(), depth)
        given = self._argument(inside.arguments[name], depth, True)
        self._require_arguments([given] if given.kind == "true" else [])

        def body(argument: _Argument) -> Node:
            within = inside.with_name(name, argument)
            return self._typed(definition, names[1:], within, depth + 1, compared)

        if values is not None:
            *others, last = self.declared.cases(given, values, name)
            result = body(_Argument(known(last, given.token)))
            for value in (known(value, given.token) for value in reversed(others)):
                test = self._folded(equation(given, value), inside)
                result = branch("if", given.token, [test, body(_Argument(value)), result])
            return result
        rigid = given.token.text in self.declared.rigid or given.token.kind == BOUND
        if given.kind == "number" or (given.kind == "name" and rigid):
            return body(_Argument(given))
        held = self._bound(sort.token._replace(text=name))
        argument = _Argument(given, None, held, len(self._around) + self._shifts)
        result = body(argument)
        return (
            branch("let", inside.uses[-1], [held, sort, given, result])
            if argument.moved
            else result
        )

    def _bound(self, name: Token) -> Node:
        """A name that no other binder has. The one that was written comes before the NUL."""
        return Node("name", name._replace(kind=BOUND, text=f"{name.text}\0{next(self._binders)}"))

    def _values(self, sort: Node, place: _Place, depth: int) -> Values | None:
        if sort.kind == "range":
            low, high = (self._number(end, place, depth, "a range's end") for end in sort.operands)
            return range(low, high + 1)
        if sort.kind == "words":
            return tuple(word.token.text for word in sort.operands)
        types = self.declared.types
        if sort.token.text not in types and sort.token.word != "data":
            hint = did_you_mean(sort.token.text, ["data", *types])
            advice = (
                "write a range as 0..n - 1, words as {idle, busy}, or the name of a 'type' line"
            )
            raise sort.token.error(f"expected a type, found {sort.token}", hint or advice)
        return types.get(sort.token.text)

    def _quantified(self, node: Node, place: _Place, depth: int) -> Node:
        name, sort, body = node.operands
        values = self._values(sort, place, depth)
        if values is None:
            bound = self._bound(name.token)
            inside = place.with_name(name.token.text, _Argument(bound))
            return rebuilt(node, [bound, sort, self._expand(body, inside, depth, False)])
        place = self._hiding(name.token, replace(place, copier=place.copier or node.token))
        every, parts = node.kind == "forall", []
        for value in values:
            inside = place.with_name(name.token.text, _Argument(known(value, name.token)))
            try:
                part = self._expand(body, inside, depth, False)
            except InputError as error:
                raise _at(error, name.token, value) from None
            if known_truth(part) is (not every):
                return part
            parts += [part] * (known_truth(part) is None)
        if len(parts) < 2:
            return parts[0] if parts else truth(every, node.token)
        return branch("&" if every else "|", node.token, parts)

    def _bounded(self, node: Node, place: _Place, depth: int) -> Node:
        *ends, inner = node.operands
        first, last = (self._number(end, place, depth, "a bound") for end in ends)
        if last < first:
            return truth(inner.kind in "GH", node.token)
        bounds = check_bound(first, ends[0].token), check_bound(last, ends[1].token)
        return self._applied(replace(inner, bounds=bounds), place, depth)

    def _choice(self, node: Node, place: _Place, depth: int, compared: bool) -> Node:
        condition = self._expand(node.operands[0], place, depth, False)
        if (value := known_truth(condition)) is not None:
            return self._expand(node.operands[1 if value else 2], place, depth, compared)
        if self._trying and any(part.kind == "true" for part in walk(condition)):
            raise _Unknown
        self.spend(condition.size, place.copier or node.token)
        branches = (self._expand(part, place, depth, compared) for part in node.operands[1:])
        return rebuilt(node, [condition, *branches])

    def _note_if_moved(self, side: Node, place: _Place, other: Node) -> None:
        used_in = None
        while side.kind == "name" and (argument := place.arguments.get(side.token.text)):
            if argument.place is None:
                return
            used_in, side, place = place, argument.node, argument.place
        if used_in and len(self._around) > used_in.outside:
            operator = self._around[-1]
            self.moved_arguments.append(MovedArgument(used_in.uses[-1], operator, side, other))


def hides_a_name(binder: Token, advice: str | None = None) -> InputError:
    advice = advice or f"to pick a value of that one, write '… = {binder.text} -> …'"
    return binder.error(
        f"{binder} hides the name of a 'forall' line, which a definition or a variable in this "
        "formula reads",
        f"choose another name; or, {advice}",
    )


def _at(error: InputError, index: Token, value: int | str) -> InputError:
    if "past the limit" in error.cause or "nested deeper" in error.cause:
        return error
    cause = f"{error.cause} (with {index.text} = {value})"
    return InputError(cause, error.hint, error.file, error.line, error.column)


def _check_use(token: Token, given: int, definition: Definition, place: _Place) -> None:
    open_uses = [earlier.text for earlier in place.uses]
    if token.text in open_uses:
        circle = " uses ".join([*open_uses[open_uses.index(token.text) :], token.text])
        raise token.error(
            f"the definition of {token} is recursive: {circle}",
            "speak of other rounds with temporal operators, such as Y, S, X and U",
        )
    if given != (count := len(definition.parameters)):
        raise token.error(
            f"{token} takes {count} argument{'s' * (count != 1)}, not {given}",
            f"write {definition.head}",
        )
