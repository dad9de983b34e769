"""Checking invariants by backward reachability on decision diagrams, under predicate abstraction.

It builds no automaton, and multiplies no choices out. The past of each port is one more register
of the machine. A comparison of registers and constants is a latch, whose next value follows from
what those registers get. Any other comparison is free in each round, but for what a few values can
never be together. That has every real run, so a pass proves the machine correct, and a failure
proves nothing.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from .._base.budget import Budget, OutOfBudget
from .._logic.ago import ago, origin
from .._logic.counted import Counted
from .._logic.formula import ZERO, Atom, Constant, Formula, Leaf, Term, terms_of
from .._model.choices import after_the_round, before_the_round
from .._model.inference import variables_of
from .._model.invariants import Invariants, invariants_of, leaves_in_order
from .._model.rewriting import with_leaves
from .._model.sharing import atoms_in, diagrams_of
from .._model.specification import Specification
from .._model.transducer import Choice, Rule, Transducer
from .._model.twins import twins
from ..domains._builtin.order import Order
from ..domains._facts import Facts, no_facts

_NODES_PER_FACT = 5
"""What a step of reasoning about values costs, in nodes of a diagram."""


def keeps_invariants(spec: Specification, machine: Transducer, budget: Budget) -> bool:
    """Against the clauses of `spec`, which needs no runs. The machine must not store."""
    invariants = invariants_of(spec)
    with suppress(OutOfBudget):
        return invariants is not None and _Product(spec, machine, invariants, budget).is_safe()
    return False


def _with_past(machine: Transducer, terms: Sequence[Term]) -> Transducer:
    """With a register for each of the ports' earlier values that are among the terms."""
    pasts = (origin(term) for term in terms if isinstance(term, str))
    steps = {ago(p, n + 1): ago(p, n) for p, back in pasts for n in range(back)}

    def remembering(rule: Rule) -> Rule:
        updates, choices = list(rule.updates), list(rule.choices)
        for register, source in steps.items():
            shown = source in machine.output_ports
            *cases, (_, last) = machine.options(rule, str(source)) if shown else [(None, source)]
            assert isinstance(register, str) and not isinstance(last, int)
            updates.append((register, last))
            choices += [Choice(register, tuple((w, v) for w, v in cases if w))] if cases else []
        return replace(rule, updates=tuple(updates), choices=tuple(choices))

    rules = tuple(map(remembering, machine.transitions))
    registers = (*machine.registers, *map(str, steps))
    return replace(machine, registers=registers, transitions=rules, model="assign")


class _Product:
    def __init__(
        self, spec: Specification, machine: Transducer, invariants: Invariants, budget: Budget
    ) -> None:
        self._spec, self._invariants = spec, invariants
        formulas = [*invariants.guaranteed, *invariants.assumed, *invariants.latches.values()]
        self._machine = machine = _with_past(machine, terms_of(atoms_in(formulas)))
        self._same: dict[Term, Term] = dict(twins(machine).items())
        read = leaves_in_order([*invariants.guaranteed, *invariants.assumed], invariants.latches)
        self._read = [leaf for leaf in read if leaf not in invariants.latches]
        rules = machine.transitions
        self._seen = [
            self._plain([*before_the_round(machine, r, self._read), r.guard]) for r in rules
        ]
        """For each rule, what each leaf of the specification means, and then its guard."""
        self._next: dict[Atom, list[Formula]] = {}
        """For each comparison that is a latch, its next value under each rule."""
        pending = atoms_in(itertools.chain(*self._seen))
        for atom in pending:
            if atom not in self._next and machine._held.issuperset(variables_of(atom)):
                budget.spend(len(rules) * len(pending))
                self._next[atom] = self._plain([after_the_round(machine, r, atom) for r in rules])
                pending += atoms_in(self._next[atom])
        self._atoms = list(dict.fromkeys(pending))
        behind: dict[Leaf, Formula] = {atom: own[0] for atom, own in self._next.items()}
        behind |= {a: b for a, b in zip(self._read, self._seen[0], strict=False) if a != b}
        order = leaves_in_order(
            [*formulas, *itertools.chain(*self._seen)], behind | invariants.latches
        )
        self._bdd = Counted(budget, order)

    def _plain(self, formulas: Sequence[Formula]) -> list[Formula]:
        """With one name for registers that are always equal, and one way to write an equation."""

        def plain(leaf: Formula) -> Formula:
            if not isinstance(leaf, Atom):
                return leaf
            terms = [self._same.get(term, term) for term in leaf.terms]
            return Atom(
                leaf.predicate, tuple(sorted(terms, key=repr) if leaf.predicate == "=" else terms)
            )

        return with_leaves(formulas, plain)

    def is_safe(self) -> bool:
        bdd, machine, invariants = self._bdd, self._machine, self._invariants
        assumed = bdd.all_of(diagrams_of(bdd, invariants.assumed))
        guaranteed = bdd.all_of(diagrams_of(bdd, invariants.guaranteed))
        latches = diagrams_of(bdd, invariants.latches.values())
        possible = bdd.all_of(self._laws())
        steps = []
        for number, seen in enumerate(self._seen):
            *meanings, guard = diagrams_of(bdd, seen)
            given = dict(zip(self._read, meanings, strict=True))
            kept, met, *after = bdd.compose([assumed, guaranteed, *latches], given)
            after += diagrams_of(bdd, [own[number] for own in self._next.values()])
            moves: dict[Leaf, int] = dict(
                zip([*invariants.latches, *self._next], after, strict=True)
            )
            steps.append((machine.transitions[number], bdd.both(guard, kept), met, moves))
        start: dict[Leaf, bool] = dict.fromkeys(invariants.latches, False)
        for atom in self._next:
            zeros = tuple(ZERO if isinstance(term, str) else term for term in atom.terms)
            start[atom] = self._spec.typing.holds(Atom(atom.predicate, zeros), {})
        free = set(bdd.leaves).difference(start)
        lost = dict.fromkeys(machine.states, 0)
        """For each state, the values of the latches from which a guarantee may be broken."""
        changed = set(machine.states)
        while changed and not bdd.assign(lost[machine.initial], start):
            targets, changed = changed, set()
            for rule, taken, met, moves in (step for step in steps if step[0].target in targets):
                bad = bdd.ite(met, bdd.compose([lost[rule.target]], moves)[0], 1)
                before = bdd.for_some(bdd.both(bdd.both(taken, bad), possible), free)
                if not bdd.implies(before, lost[rule.source]):
                    lost[rule.source] = bdd.either(lost[rule.source], before)
                    changed.add(rule.source)
        return not bdd.assign(lost[machine.initial], start)

    def _laws(self) -> Iterator[int]:
        """For each variable, each two that are compared, and each triangle: what can hold."""
        about: dict[frozenset[str], list[Atom]] = {}
        for atom in self._atoms:
            about.setdefault(frozenset(variables_of(atom)), []).append(atom)
        pairs = [names for names in about if len(names) == 2]
        triangles = (a | b for a, b in itertools.combinations(pairs, 2) if a & b and a ^ b in about)
        for names in dict.fromkeys((*about, *triangles)):
            sizes = range(1, len(names) + 1)
            subsets = (
                frozenset(c) for n in sizes for c in itertools.combinations(sorted(names), n)
            )
            atoms = [atom for subset in subsets for atom in about.get(subset, ())]
            if atoms:
                yield self._on_numbers(atoms) if len(names) == 1 else 1
                yield self._by_facts(sorted(names), atoms)

    def _by_facts(self, names: Sequence[str], atoms: Sequence[Atom]) -> int:
        bdd, domain = self._bdd, self._spec.domain
        point = {term: n for n, term in enumerate((*map(Constant, domain.constants), *names))}

        def law(facts: Facts | None, rest: Sequence[Atom]) -> int:
            bdd.budget.spend(_NODES_PER_FACT)
            if facts is None or not rest:
                return int(facts is not None)
            about = tuple(point[term] for term in rest[0].terms)
            low, high = (
                law(facts.assume(rest[0].predicate, about, v), rest[1:]) for v in (False, True)
            )
            return bdd.ite(bdd.literal(rest[0]), high, low)

        return law(no_facts(domain).grown(len(names)), atoms)

    def _on_numbers(self, atoms: Sequence[Atom]) -> int:
        """Facts take gaps to be dense. A whole number compares as one next to a constant does."""
        bdd, domain = self._bdd, self._spec.domain
        if not (isinstance(domain, Order) and domain.name in ("N", "Z")):
            return 1
        constants = [0, *(int(t.name) for t in terms_of(atoms) if isinstance(t, Constant))]
        near = sorted({c + step for c in constants for step in (-1, 0, 1)})

        def literal(atom: Atom, value: int) -> int:
            given = [int(t.name) if isinstance(t, Constant) else value for t in atom.terms]
            return bdd.literal(atom, bool(domain.evaluate(atom.predicate, given)))

        values = (value for value in near if domain.signed or value >= 0)
        return bdd.any_of(bdd.all_of(literal(atom, value) for atom in atoms) for value in values)
