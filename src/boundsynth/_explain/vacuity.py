"""Vacuity: a transducer is correct, but an assumption or an antecedent never holds."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from .._logic.bdd import Bdd
from .._logic.formula import atoms_of
from .._logic.temporal import Ltl, Temporal, guards_in
from .._model.clause import Clause
from .._model.specification import Specification
from .._model.transducer import Transducer
from .._model.variables import read_by
from .._read.lint.remarks import Remark, format_remarks
from . import budgets
from .requirements import mentioned
from .wording import listed
from .words import Words


def vacuity_warnings(spec: Specification, machine: Transducer) -> Iterator[str]:
    for remark in _Inquiry(spec, machine).remarks():
        yield from format_remarks(spec.name, [remark])


def _lines(clauses: Sequence[Clause]) -> str:
    numbers = sorted({clause.lines[0] for clause in clauses})
    return f"line{'s' * (len(numbers) > 1)} {listed([str(number) for number in numbers])}"


class _Inquiry:
    def __init__(self, spec: Specification, machine: Transducer) -> None:
        self._spec, self._machine, self._words = spec, machine, Words(spec)
        self._assumptions = [clause for clause in spec.clauses if clause.assumed]

    def remarks(self) -> Iterator[Remark]:
        if self._assumptions and self._never(self._assumptions, [], self._machine):
            yield from self._about_assumptions()
            return
        said = set()
        for clause in self._spec.clauses:
            for met in clause.antecedents:
                if (remark := self._about_condition(clause, met)) and remark not in said:
                    said.add(remark)
                    yield remark

    def _never(
        self, clauses: Sequence[Clause], also: Sequence[Ltl], machine: Transducer | None = None
    ) -> bool:
        return self._words.exist([*(c.formula for c in clauses), *also], machine) is False

    def _culprits(
        self, clauses: Sequence[Clause], also: Sequence[Ltl], machine: Transducer | None = None
    ) -> list[Clause]:
        """Few of some clauses that cannot hold together."""
        kept = list(clauses)
        for clause in reversed(clauses):
            rest = [other for other in kept if other is not clause]
            if rest and self._never(rest, also, machine):
                kept = rest
        return kept

    def _about_assumptions(self) -> Iterator[Remark]:
        """No word of the machine meets them."""
        possible = self._words.exist([clause.formula for clause in self._assumptions])
        if possible is False:
            culprits = self._culprits(self._assumptions, [])
            text = f"the assumptions cannot be met ({_lines(culprits)}), so any transducer would do"
            yield culprits[0].start, text
        else:
            yield self._falsifying(self._culprits(self._assumptions, [], self._machine), "")

    def _falsifying(self, culprits: Sequence[Clause], when: str) -> Remark:
        which = "assumption" + "s" * (len({clause.start for clause in culprits}) > 1)
        text = f"{when}the transducer wins only by falsifying the {which} on {_lines(culprits)}"
        return culprits[0].start, text

    def _about_condition(self, clause: Clause, met: Ltl) -> Remark | None:
        """Nothing for a line of a `for`, where the ends of a range often have no use."""
        machine = self._machine
        assumed = [other for other in self._assumptions if other.tier <= clause.tier]
        if (
            clause.indices
            or self._is_free(met, assumed)
            or not self._never(assumed, [met], machine)
        ):
            return None
        idle = "the condition of this guarantee can never occur"
        if self._never([], [met]):
            return None if clause.assumed else (clause.start, idle)
        if assumed and self._never(assumed, [met]):
            lines = _lines(self._culprits(assumed, [met]))
            return None if clause.assumed else (clause.start, f"{idle}, given {lines}")
        if assumed and self._words.exist([met], machine):
            when = f"once the condition of line {clause.lines[0]} occurs, "
            return self._falsifying(self._culprits(assumed, [met], machine), when)
        for rival in self._rivals(clause, met):
            if self._never([rival, *assumed], [met]):
                return clause.start, f"{idle}, given {_lines([rival])}"
        return None  # It is only this machine that has no use for the case.

    def _is_free(self, met: Ltl, assumed: Sequence[Clause]) -> bool:
        """Whether input signals that nothing else constrains can meet a condition at will."""
        condition = met.operands[0] if isinstance(met, Temporal) and met.operator == "F" else met
        if isinstance(condition, Temporal) or atoms_of([condition]):
            return False
        names, inputs = mentioned([condition]), {*self._spec.inputs}
        constrained = read_by(self._spec.variables, (clause.formula for clause in assumed))
        return names <= inputs and constrained <= inputs - names and Bdd().of(condition) != 0

    def _rivals(self, clause: Clause, met: Ltl) -> list[Clause]:
        """Other guarantees that might rule the condition out."""
        names = mentioned(guards_in(met))
        others = (c for c in self._spec.clauses if c.start != clause.start and not c.assumed)
        rivals = [c for c in others if not names.isdisjoint(mentioned(guards_in(c.formula)))]
        return [] if clause.assumed else rivals[: budgets.RIVALS]
