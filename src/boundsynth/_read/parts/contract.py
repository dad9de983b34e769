"""Which guarantees and assumptions belong together. Nothing here builds an automaton."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ..._base.graph import adjacency, components
from ..._logic.conjuncts import conjuncts
from ..._logic.formula import (
    Atom,
    Signal,
)
from ..._logic.temporal import Ltl, Temporal, operands_in
from ..._model.clause import Clause
from ..._model.interface import Port
from ..._model.specification import Specification
from ..._model.variables import read_by
from .functions import Cases, function_for

_FEW_OUTPUTS = 8
"""Up to so many, a data output stays in its part, where it gets shorter conditions."""


@dataclass(frozen=True)
class Part:
    """Guarantees that share no output with the others, and the assumptions that they touch."""

    guarantees: tuple[Clause, ...]
    assumptions: tuple[Clause, ...]

    @property
    def clauses(self) -> tuple[Clause, ...]:
        return self.assumptions + self.guarantees


class Contract:
    """The formulas of a specification, with a clause for each conjunct."""

    def __init__(self, spec: Specification) -> None:
        self.spec, self._outputs = spec, frozenset(spec.outputs)
        self._names: dict[int, tuple[Ltl, frozenset[str]]] = {}
        """By identity. The formula is kept, so that no other gets its identity."""
        self._behind = {v.name: read_by(spec.variables, v.formulas) for v in spec.variables}
        clauses = [part for clause in spec.clauses for part in self._split(clause)]
        self.guarantees = [clause for clause in clauses if not clause.assumed]
        self.assumptions = [clause for clause in clauses if clause.assumed]

    def names_in(self, formula: Ltl) -> frozenset[str]:
        """The variables and `forall` names. Bits and past values count as their variable, and a
        `var` brings in all that its updates read."""
        known = self._names
        pending = [formula]
        while pending:
            part = pending[-1]
            if id(part) not in known:
                if waiting := [f for f in operands_in(part) if id(f) not in known]:
                    pending += waiting
                    continue
                own = part.terms if isinstance(part, Atom) else ()
                own = (part.name,) if isinstance(part, Signal) else own
                names = frozenset(name.split("\0")[0] for name in own if isinstance(name, str))
                names = names.union(*(self._behind.get(name, ()) for name in names))
                known[id(part)] = part, names.union(*(known[id(f)][1] for f in operands_in(part)))
            pending.pop()
        return known[id(formula)][1]

    def names(self, clauses: Iterable[Clause]) -> frozenset[str]:
        return frozenset[str]().union(*(self.names_in(clause.formula) for clause in clauses))

    def outputs(self, clauses: Iterable[Clause]) -> frozenset[str]:
        return self.names(clauses) & self._outputs

    def _split(self, clause: Clause) -> list[Clause]:
        def matters(formula: Ltl) -> bool:
            steers = clause.assumed or not self._outputs.isdisjoint(self.names_in(formula))
            return steers or isinstance(formula, Temporal)

        formulas = conjuncts(clause.formula, matters)
        if len(formulas) == 1:
            return [clause]
        conditions: list[list[Ltl]] = [[] for _ in formulas]
        for met in clause.antecedents:
            fitting = (n for n, f in enumerate(formulas) if self.names_in(met) <= self.names_in(f))
            if (number := next(fitting, None)) is not None:
                conditions[number].append(met)
        return [
            replace(clause, formula=formula, antecedents=tuple(own), remarks=())
            for formula, own in zip(formulas, conditions, strict=True)
        ]

    @cached_property
    def assumption_groups(self) -> list[list[Clause]]:
        """No two groups share a variable."""
        names = [self.names([clause]) for clause in self.assumptions]
        return [[self.assumptions[n] for n in group] for group in _sharing(names)]

    @cached_property
    def _group_of(self) -> dict[str, int]:
        groups = enumerate(self.assumption_groups)
        return {name: number for number, group in groups for name in self.names(group)}

    def touching(self, names: Collection[str]) -> tuple[Clause, ...]:
        """The assumptions that share a variable with these names, or with others that do."""
        numbers = sorted({self._group_of[name] for name in names if name in self._group_of})
        return tuple(clause for number in numbers for clause in self.assumption_groups[number])

    @property
    def defined(self) -> list[tuple[str, Cases]]:
        """Outputs that are functions of the round's other variables, each with a function that
        meets all its guarantees. Each may read those before it."""
        return self._peeled[0]

    @cached_property
    def _peeled(self) -> tuple[list[tuple[str, Cases]], list[Clause]]:
        """Such an output is worked out after the parts, so its guarantees link nothing."""
        about: dict[str, dict[int, Clause]] = {name: {} for name in self.spec.outputs}
        for clause in self.guarantees:
            for name in self.outputs([clause]):
                about[name][id(clause)] = clause
        kinds = (Signal, Port) if len(self.spec.outputs) > _FEW_OUTPUTS else (Signal,)
        able = (v.name for v in self.spec.interface.outputs if isinstance(v, kinds))
        free = dict.fromkeys(name for name in able if name not in self._group_of)
        defined: list[tuple[str, Cases]] = []
        gone: set[int] = set()
        pending = list(free)
        while pending:
            name = pending.pop()
            own = list(about[name].values())
            others = self.outputs(own) - {name}
            if others and (function := self._function(name, own)) is not None:
                defined.insert(0, (name, function))
                gone.update(about[name])
                for clause in own:
                    for other in self.outputs([clause]):
                        del about[other][id(clause)]
                pending += sorted(other for other in others if other in free)
        return defined, [clause for clause in self.guarantees if id(clause) not in gone]

    def _function(self, name: str, clauses: Sequence[Clause]) -> Cases | None:
        if not self.names(clauses).isdisjoint((*self.spec.forall, *self._behind)):
            return None
        return function_for(Signal(name) if name in self.spec.output_bits else Port(name), clauses)

    @cached_property
    def parts(self) -> list[Part]:
        """No two have an output in common, in their guarantees or in their assumptions."""
        guarantees = self._peeled[1]
        owned = [self.outputs([c, *self.touching(self.names([c]))]) for c in guarantees]
        ports, forall = set(self.spec.input_ports), set(self.spec.forall)
        # Guarantees that follow the values of one input can mostly share their registers.
        for number, names in enumerate(self.names([clause]) for clause in guarantees):
            owned[number] |= names & ports if names & forall else set()
        groups = ([guarantees[n] for n in group] for group in _sharing(owned))
        return [Part(tuple(group), self.touching(self.names(group))) for group in groups]

    @property
    def splits(self) -> bool:
        return len(self.parts) + len(self.defined) > 1

    @cached_property
    def pieces(self) -> list[list[Clause]]:
        """All the guarantees, together where they have the same outputs. A check takes one."""
        pieces: dict[frozenset[str], list[Clause]] = {}
        for clause in self.guarantees:
            pieces.setdefault(self.outputs([clause]) or self.names([clause]), []).append(clause)
        return list(pieces.values())


def _sharing(names: Sequence[Collection[str]]) -> list[list[int]]:
    """The indices, in groups that chains of shared names link."""
    first: dict[str, int] = {}
    pairs = [(n, first.setdefault(name, n)) for n, own in enumerate(names) for name in own]
    graph = adjacency(len(names), [*pairs, *((b, a) for a, b in pairs)])
    groups: dict[int, list[int]] = {}
    for number, component in enumerate(components(graph)):
        groups.setdefault(component, []).append(number)
    return list(groups.values())
