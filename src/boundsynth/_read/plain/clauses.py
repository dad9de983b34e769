"""From syntax trees to clauses, and from clauses to a specification."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import replace

from ..._base.recursion import MAX_DEPTH
from ..._logic import formula
from ..._logic.temporal import Ltl, Temporal, antecedents, apply
from ..._logic.text.tokens import Token
from ..._model.clause import YESTERDAY, Clause
from ..._model.interface import Interface
from ..._model.specification import Listed, Specification
from ...domains._registry import domain_named
from ..formulas.deferred import with_formulas
from ..limits import too_many
from ..lint.remarks import Remark, format_remarks
from ..lint.satisfiability import Satisfiability
from .limits import MAX_NESTING
from .trees import FALSE, TRUE, Forest, Tree

_CONSTANTS = (formula.TRUE, formula.FALSE)


def stated(
    interface: Interface, clauses: Sequence[Clause], name: str, text: str, remarks: Iterable[Remark]
) -> Specification:
    """The specification with its clauses, and no runs yet."""
    remarks = list(remarks)
    if all(clause.assumed for clause in clauses):
        remarks.append((Token("name", "", 1, 1), "nothing can violate this specification"))
        clauses = ()
    return Specification(
        domain=domain_named("eq"),
        interface=interface,
        registers=(),
        runs=Listed(),
        clauses=tuple(clauses),
        name=name,
        text=text,
        warnings=format_remarks(name, remarks),
    )


def with_runs(bare: Specification) -> Specification:
    spec, remarks = with_formulas(bare, bare.clauses, Satisfiability(bare.domain))
    return replace(spec, warnings=bare.warnings + format_remarks(bare.name, remarks))


def conjuncts(forest: Forest, whole: Tree, under_always: bool = False) -> Iterator[Tree]:
    """G distributes over a conjunction, and G G is G."""
    pending = [(whole, under_always)]
    while pending:
        tree, always = pending.pop()
        if tree.operator in ("&&", "G"):
            pending += [(part, always or tree.operator == "G") for part in tree.operands[::-1]]
        else:
            yield forest.make("G", tree) if always else tree


class Lowering:
    """Trees as the formulas of the other formats, without the constants that expansion leaves.

    The `delayed` signals are read a round later.
    """

    def __init__(self, delayed: Container[str] = ()) -> None:
        self._delayed = delayed
        self._done: dict[Tree, tuple[Ltl, int]] = {
            TRUE: (formula.TRUE, 0),
            FALSE: (formula.FALSE, 0),
        }

    def clause(
        self, tree: Tree, assumed: bool, tier: int, start: Token, lines: tuple[int, ...], text: str
    ) -> Clause | None:
        """None for a formula that is plainly true."""
        lowered, _ = self.lower(tree, start)
        if lowered == formula.TRUE:
            return None

        def split(part: Tree) -> tuple[str, Sequence[Tree]]:
            # A condition that expansion has made constant is a case distinction on parameters.
            settled = part.operator == "->" and meaning(part.operands[0]) in _CONSTANTS
            return "" if settled else part.operator.replace("&&", "&"), part.operands

        def meaning(part: Tree) -> Ltl:
            return self.lower(part, start)[0]

        return Clause(
            assumed,
            start,
            lowered,
            lines,
            text,
            str(tree),
            tier,
            antecedents=tuple(antecedents(tree, split, meaning)),
            defaults=(YESTERDAY,) if tree.has_yesterday else (),
        )

    def lower(self, tree: Tree, place: Token, depth: int = 0) -> tuple[Ltl, int]:
        """The formula, and a bound on its height."""
        if tree in self._done:
            return self._done[tree]
        if not tree.operands:
            signal = formula.Signal(tree.name)
            return (Temporal("X", (signal,)), 1) if tree.name in self._delayed else (signal, 0)
        if depth > MAX_NESTING:
            raise too_many(place, "levels of nesting", MAX_DEPTH)
        parts = [self.lower(operand, place, depth + 1) for operand in _flattened(tree)]
        height = 1 + max(height for _, height in parts)
        if height > MAX_DEPTH:
            raise too_many(place, "levels of nesting", MAX_DEPTH)
        self._done[tree] = _folded(tree.operator, [part for part, _ in parts]), height
        return self._done[tree]


def _flattened(tree: Tree) -> Iterator[Tree]:
    pending = list(tree.operands[::-1])
    while pending:
        part = pending.pop()
        if part.operator == tree.operator and tree.operator in ("&&", "||"):
            pending += part.operands[::-1]
        else:
            yield part


def _folded(operator: str, parts: list[Ltl]) -> Ltl:
    true, false = formula.TRUE, formula.FALSE
    if operator in ("&&", "||"):
        unit, zero = (true, false) if operator == "&&" else (false, true)
        parts = [part for part in parts if part != unit]
        if zero in parts or len(parts) < 2:
            return zero if zero in parts else parts[0] if parts else unit
        return apply(operator[0], parts)
    if operator in ("X", "F", "G") and parts[0] in (true, false):
        return parts[0]
    if operator == "->" and (parts[0] in (true, false) or parts[1] == true):
        return parts[1] if parts[0] == true else true
    if operator in ("T", "M"):
        dual = "S" if operator == "T" else "W"
        return apply("!", [apply(dual, [apply("!", [part]) for part in parts])])
    if operator == "xor":
        return apply("!", [apply("<->", parts)])
    return apply(operator, parts)
