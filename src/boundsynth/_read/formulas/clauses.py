"""Assumptions and guarantees, from their tokens to temporal formulas."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

from ..._logic.ago import ago
from ..._logic.formula import IN, OUT, TRUE, ZERO, Atom, Finite, Signal, Term, atoms_of
from ..._logic.temporal import Ltl, Temporal, antecedents, apply, bounded
from ..._logic.text.definitions import Indices, used_on, with_indices
from ..._logic.text.grouping import doubts, parenthesised
from ..._logic.text.nodes import BOOLEAN, FUTURE, PAST, TEMPORAL, Node, by_cases, walk
from ..._logic.text.parsing import Scope
from ..._logic.text.syntax import expect_end
from ..._logic.text.tokens import Cursor, Token
from ..._model.clause import YESTERDAY, Clause, Default
from ..._model.inference import copy
from ...domains import Domain
from ..limits import MAX_SHIFT, too_many
from ..lint.remarks import Remark
from .shifts import Shifted, from_round, shifted_comparisons, shifted_condition


class ClauseReader(Scope):
    """`registers` are those that formulas cannot see; `on_data` is told of every value.

    `held` has the variables that hold data.
    """

    def __init__(
        self,
        domain: Domain,
        signals: Iterable[str | Signal | Finite],
        forall: Iterable[str] = (),
        registers: Iterable[str] = (),
        on_data: Callable[[Token], None] = lambda _: None,
        ports: Iterable[str] = (),
        held: Sequence[str] = (),
    ) -> None:
        ports = tuple(ports)
        super().__init__(domain, (*(() if ports else (IN, OUT)), *forall, *held), signals, ports)
        self._changing = (*(ports or (IN, OUT)), *held)
        self.assuming = False
        """Whether the clause that is being read is an assumption."""
        self._registers = set(registers)
        self.names |= self._registers
        self._on_data = on_data
        self._shifted: dict[Term, Shifted] = {}
        """What each placeholder stands for: a term, or the name of a word or a range."""
        self._conditions: dict[int, Ltl] = {}
        """What the left side of each implication in a clause means, by its node's identity."""
        self.comparisons: dict[Atom, None] = {}
        """The atoms as they are written, but without `prev` and `next`."""

    def clause(
        self,
        assumed: bool,
        tokens: list[Token],
        vet: Callable[[Node], None] = lambda _: None,
        text: str | None = None,
        indices: Indices = (),
    ) -> Clause:
        """`vet` may refuse syntax that a format does not allow. `text` is how it was written."""
        cursor = Cursor(tokens)
        if cursor.peek().kind == "end":
            raise cursor.unexpected("a formula", "write one such as G (req -> F grant)")
        syntax = self.parse(cursor)
        expect_end(cursor, "join the parts of a formula with &, |, ->, <->, U, W, R or S")
        lines = tuple(dict.fromkeys(token.line for token in tokens if token.line))
        with used_on(lines, indices):
            self.assuming, expanded = assumed, self.expander.expand(syntax)
            expanded, bound = self.without_binders(expanded) if expanded.binds else (expanded, ())
            self._conditions.clear()
            formula = self._temporal(expanded)
        reading = parenthesised(syntax)
        vet(syntax)
        return Clause(
            assumed,
            tokens[0],
            formula,
            lines,
            quoted(text or reading, indices),
            reading,
            remarks=(*self.doubts(syntax), *self._captures()),
            antecedents=tuple(antecedents(expanded, _operator, lambda n: self._conditions[id(n)])),
            defaults=tuple(dict.fromkeys(self._defaults(expanded))),
            indices=indices,
            bound=bound,
        )

    def without_binders(self, formula: Node) -> tuple[Node, tuple[str, ...]]:
        """And the names that it must hold for. Only a format that has binders needs it."""
        raise NotImplementedError

    def doubts(self, syntax: Node) -> list[Remark]:
        return list(doubts(syntax, self.finites.words))

    def meaning(self, node: Node, sign: Token) -> Ltl:
        """Of an expanded part of the update with this `:=`."""
        self.refuse_future(node)
        return self._temporal(node, sign)

    def refuse_future(self, node: Node) -> None:
        for part in walk(node):
            if part.kind in FUTURE or (part.shifts and part.token.word == "next"):
                cause = (
                    f"{part.token} looks ahead, and an update reads only this round and the past"
                )
                raise part.token.error(cause, "make the update in that later round")

    def copied(self, target: Node, value: Node) -> Term:
        """The term that a data variable gets. It may be a placeholder."""
        term = self.at_one_type(value.token, (target, value), lambda: self.term(value))
        self.comparisons[copy(target.token.text, self._base(term))] = None
        return term

    def earlier_cases(self, term: Term) -> list[tuple[Ltl, Term]]:
        """What a term that does not look ahead is. The first case that holds counts."""
        shift = self._shifted.get(term, Shifted(term))
        if shift.base in self._changing or not shift.start:
            return [(TRUE, ago(shift.base, -shift.offset))]
        return [(from_round(shift.start), shift.base), (TRUE, ZERO)]

    def _captures(self) -> Iterator[Remark]:
        """Where an argument was most likely meant as the value that it has at the use."""
        changing = {*self._changing, *self.finites.declared}

        def variable(node: Node) -> str | None:
            name = node.token.word if node.token.word in (IN, OUT) else node.token.text
            return name if node.kind == "name" and name in changing else None

        for use, operator, argument, other in self.expander.moved_arguments:
            name, ports = variable(argument), self._changing
            # Otherwise the definition is a pattern for any variable, as in `G (p = in)`.
            searches = operator.kind in "OSFU" and name in ports and variable(other) in ports
            if name and (name == variable(other) or searches):
                yield (
                    argument.token,
                    f"{use} compares '{name}' under {operator.token}, where it means the value of "
                    f"that other round{' and always equals itself' * (name == variable(other))}; "
                    "to keep this round's value, give the parameter a type, as in 'v: data'",
                )

    def _defaults(self, node: Node) -> Iterator[Default]:
        if node.kind == "Y":
            yield YESTERDAY
        if node.shifts and node.token.text not in self.domain.predicates:
            inner, shift = self._unshifted(node)
            variable = self.finites.declared.get(inner.token.text)
            data = inner.token.text in self.variables or inner.token.word in (IN, OUT)
            value = variable.values[0] if variable else "0" if data else "false"
            if shift.start and inner.kind != "number":
                yield Default(shift.start, f"{parenthesised(node)} is {value}")
            yield from self._defaults(inner)
        else:
            for operand in node.operands:
                yield from self._defaults(operand)

    def _temporal(self, node: Node, past: Token | None = None) -> Ltl:
        """`past` is the operator that looks back from around the node, if one does."""
        if node.kind == "if":
            return self._temporal(by_cases(node), past)
        if node.kind in BOOLEAN or node.kind in TEMPORAL:
            if node.kind in FUTURE:
                _refuse_under(past, node.token)
            inside = node.token if node.kind in PAST else past
            operands = [self._temporal(operand, inside) for operand in node.operands]
            if node.kind == "->":
                self._conditions[id(node.operands[0])] = operands[0]
            if node.bounds:
                return bounded(node.kind, *node.bounds, operands[0])
            return apply(node.kind, operands)
        if node.shifts and node.token.text not in self.domain.predicates:
            inner, shift = self._unshifted(node)
            if shift.offset > 0:
                _refuse_under(past, _first(node, "next"))
            condition = self._temporal(inner, _first(node, "prev") if shift.offset < 0 else past)
            return shifted_condition(condition, shift)
        guard = self.guard(node)
        for atom in atoms_of([guard]):
            self.comparisons[Atom(atom.predicate, tuple(map(self._base, atom.terms)))] = None
        formula = shifted_comparisons(guard, self._shifted, self._changing)
        if past and isinstance(formula, Temporal) and formula.looks_ahead:
            _refuse_under(past, _first(node, "next"))
        return formula

    def _unshifted(self, node: Node) -> tuple[Node, Shifted]:
        """What is inside some `prev` and `next`, and how far they move it."""
        calls = []
        while node.shifts:
            if len(node.operands) != 1:
                self.arguments(node, 1)
            calls.append(node.token)
            node = node.operands[0]
        if len(calls) > MAX_SHIFT:
            raise too_many(calls[0], "prev and next in one value", MAX_SHIFT)
        shift = Shifted("")
        for call in reversed(calls):
            shift = shift.prev() if call.word == "prev" else shift.next()
        return node, shift

    def _base(self, term: Term) -> Term:
        return self._shifted[term].base if term in self._shifted else term

    def _placeholder(self, base: Term, shift: Shifted) -> str:
        name = f"\0{shift.offset} {shift.start} {base!r}"
        self._shifted[name] = replace(shift, base=base)
        return name

    def finite(self, node: Node) -> Finite | None:
        inner, shift = self._unshifted(node)
        variable = super().finite(inner)
        if variable is None or (shift.offset, shift.start) == (0, 0):
            return variable
        return Finite(self._placeholder(variable.name, shift), variable.values)

    def term(self, node: Node) -> Term:
        token = node.token
        if node.shifts:
            inner, shift = self._unshifted(node)
            return self._placeholder(self.term(inner), shift)
        if node.kind == "name" and token.text in self._registers:
            raise token.error(
                f"{token} is a register of the transitions, which formulas cannot see",
                "use prev(…) for an earlier value, or declare the name with 'forall'",
            )
        self._on_data(token)
        return super().term(node)


def quoted(text: str, indices: Indices) -> str:
    return f"{text}, {with_indices(indices)}" if indices else text


def _operator(node: Node) -> tuple[str, Sequence[Node]]:
    return "" if node.bounds else node.kind, node.operands


def _first(node: Node, shift: str) -> Token:
    """The outermost call of `prev` or of `next`."""
    return next(n.token for n in walk(node) if n.shifts and n.token.word == shift)


def _refuse_under(past: Token | None, future: Token) -> None:
    if past:
        raise future.error(
            f"{future} looks ahead, which is not supported inside {past}",
            "move it outside, or say the same with the past: 'Y (a & X b)' is 'Y a & b'",
        )
