"""The part of a machine that some of its outputs depend on: their cone of influence."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Sequence
from dataclasses import replace

from .._base.graph import Numbering
from .._base.merging import bisimilar
from .._logic.bdd import Bdd
from .._logic.formula import TRUE, Atom, Formula, Signal, terms_of
from .._logic.labels import Labels
from .._model.sharing import atoms_in, diagrams_of, parts_of
from .._model.transducer import Rule, Transducer
from .registers import as_assigning


def sliced(machine: Transducer, outputs: Collection[str]) -> Transducer:
    """A machine that gives these outputs the same values on every word, and leaves the others out.

    It has only the registers that they need, and states that they cannot tell apart are one.
    """
    if machine.model == "store" and machine.registers:
        machine = as_assigning(machine)
    kept = set(outputs)
    while True:
        rules = [_keeping(rule, kept) for rule in machine.transitions]
        needed = machine._held & names_read([replace(rule, guard=TRUE) for rule in rules])
        if needed <= kept:
            states, rules = _Quotient(machine, rules).result()
            needed = machine._held & names_read(rules)
        if needed <= kept:
            registers = tuple(r for r in machine.registers if r in kept)
            return replace(machine, registers=registers, states=states, transitions=tuple(rules))
        kept |= needed


def names_read(rules: Sequence[Rule]) -> set[str]:
    """The inputs and registers that some rules test or copy."""
    conditions = [condition for rule in rules for condition in rule.conditions]
    terms = [*terms_of(atoms_in(conditions)), *(term for rule in rules for _, term in rule.copies)]
    signals = (_variable(part.name) for part in parts_of(conditions) if isinstance(part, Signal))
    return {*signals, *(term for term in terms if isinstance(term, str))}


def _variable(bit: str) -> str:
    return bit.partition("\0")[0]


def _keeping(rule: Rule, names: Collection[str]) -> Rule:
    return Rule(
        rule.source,
        rule.guard,
        tuple(update for update in rule.updates if update[0] in names),
        tuple(shown for shown in rule.shows if shown[0] in names),
        tuple(bit for bit in rule.signals if _variable(bit) in names),
        rule.target,
        tuple(wire for wire in rule.wires if _variable(wire[0]) in names),
        tuple(choice for choice in rule.choices if choice.name in names),
    )


class _Quotient:
    """Under bisimilarity. Rules of one state that then do the same become one."""

    def __init__(self, machine: Transducer, rules: Sequence[Rule]) -> None:
        self._names = list(dict.fromkeys((machine.initial, *machine.states)))
        self._number = {state: number for number, state in enumerate(self._names)}
        self._bdd = Bdd()
        self._leaving: list[list[tuple[Rule, int, int]]] = [[] for _ in self._names]
        """Each rule with the diagram of its guard, and the number of what it does."""
        actions: Numbering[Hashable] = Numbering()
        for rule in rules:
            guard, *others = diagrams_of(self._bdd, rule.conditions)
            chosen = [(name, *(given for _, given in cases)) for name, cases in rule.choices]
            plain = frozenset((*rule.updates, *rule.shows, *rule.signals))
            action = actions((plain, *dict(rule.wires), *chosen, *others))
            self._leaving[self._number[rule.source]].append((rule, guard, action))

    def _moves(self, state: int, leaders: Sequence[int]) -> dict[tuple[int, int], int]:
        """The diagram for each action and target."""
        bdd, guards = self._bdd, dict[tuple[int, int], list[int]]()
        for rule, guard, action in self._leaving[state]:
            guards.setdefault((action, leaders[self._number[rule.target]]), []).append(guard)
        if len(guards) == 1:
            return dict.fromkeys(guards, 1)
        moves = {move: bdd.any_of(own) for move, own in guards.items()}
        merged = len(moves) < len(self._leaving[state])
        return self._widened(moves) if merged and bdd.any_of(moves.values()) != 1 else moves

    def _widened(self, moves: dict[tuple[int, int], int]) -> dict[tuple[int, int], int]:
        """Without the atoms that only leave out impossible cases, such as a < b & b < a.

        All real values lie in one guard. They still do if the guards grow and stay disjoint.
        """
        bdd = self._bdd
        for level in bdd.support(moves.values()):
            if isinstance(bdd.leaves[level], Atom):
                wider, union = {}, 0
                for move, f in moves.items():
                    wider[move] = bdd.either(*(bdd.restrict(f, level, v) for v in (False, True)))
                    if bdd.both(union, wider[move]):
                        break
                    union = bdd.either(union, wider[move])
                else:
                    moves = wider
        return moves

    def result(self) -> tuple[tuple[str, ...], list[Rule]]:
        def behaviour(state: int, leaders: Sequence[int]) -> Hashable:
            return frozenset(self._moves(state, leaders).items())

        leaders = bisimilar(len(self._names), behaviour)
        labels = Labels(self._bdd, self._bdd.leaves)
        reached: Numbering[int] = Numbering()
        reached(0)
        rules = []
        for state in reached.items:
            moves = self._moves(state, leaders)
            written: dict[int, Formula] = {f: rule.guard for rule, f, _ in self._leaving[state]}
            for rule, _, action in self._leaving[state]:
                target = leaders[self._number[rule.target]]
                if diagram := moves.pop((action, target), 0):
                    guard = TRUE if diagram == 1 else written.get(diagram) or labels.quick(diagram)
                    rules.append(replace(rule, guard=guard, target=self._names[target]))
                    reached(target)
        return tuple(self._names[state] for state in reached.items), rules
