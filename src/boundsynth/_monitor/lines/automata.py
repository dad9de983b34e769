"""Written transitions, with a way to `fail` wherever a run can no longer accept."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace

from ..._base.budget import OutOfBudget
from ..._base.graph import Numbering, adjacency, on_odd_cycles, reachable
from ..._logic.formula import TRUE, Atom, Formula, conjoin
from ..._logic.labels import Labels
from ..._logic.text.printing import format_name
from ..._model.sharing import diagrams_of
from ..._model.specification import FAIL, Listed, Specification, Transition
from ..tuning import AUTOMATON_STEPS, MOST_GUESSED
from .circuit import Cause, Circuit
from .diagrams import Diagrams
from .theory import Theory


def written_transitions(spec: Specification) -> tuple[Transition, ...]:
    """Those that come from no formula. Asking a wide contract would start a long translation."""
    return () if spec.is_wide else tuple(t for t in spec.written.transitions if t.clause is None)


def written_parts(spec: Specification) -> list[Specification]:
    """The runs from each initial state. A failing transition has the line that is to blame."""
    if spec.is_wide:
        return []
    whole = replace(spec, runs=Listed(spec.written.initial, written_transitions(spec)), clauses=())
    if FAIL in whole.initial:
        return [replace(whole, runs=Listed(("start",), (Transition("start", FAIL, TRUE),)))]
    whole = replace(whole, runs=Listed(whole.initial, tuple(_Doom(whole).failing_early())))
    number = {state: n for n, state in enumerate(whole.states)}
    graph = adjacency(
        len(number), ((number[t.source], number[t.target]) for t in whole.transitions)
    )
    parts = []
    for start in dict.fromkeys(whole.initial):
        reached = reachable(graph, [number[start]])
        # A run that stays in its first state for ever makes every return to that state needless.
        loops = (t for t in whole.leaving[start] if t.target == start and t.guard == TRUE)
        stays = not whole.live[start] and any(loops)
        kept = (
            t
            for t in whole.transitions
            if number[t.source] in reached and not (stays and t.target == start != t.source)
        )
        if whole.leaving[start]:
            parts.append(replace(whole, runs=Listed((start,), tuple(kept))))
    return parts


def blame(transition: Transition) -> Cause:
    source = format_name(transition.source)
    return Cause(transition.lines[-1] if transition.lines else None, f"a run fails in {source}")


def debts(part: Specification) -> dict[str, Cause]:
    """The states from which a rejecting transition can be taken again and again."""
    number: Numbering[str] = Numbering()
    edges = [(number(t.source), number(t.target), t.priority) for t in part.transitions]
    recurring = (part.transitions[index] for index in on_odd_cycles(len(number), edges))
    return {
        t.source: Cause(blame(t).line, f"a run is in the rejecting state {format_name(t.source)}")
        for t in recurring
        if t.priority % 2
    }


def names_in(part: Specification) -> list[str]:
    return [name for name in part.forall if any(name in live for live in part.live.values())]


def registers_in(part: Specification) -> list[str]:
    live = set().union(*part.live.values())
    return [name for name in part.registers if name in live and name not in part.forall]


def can_guess(part: Specification) -> bool:
    """Whether a run fills each register at most once, from the round, and before it reads it.

    The register then is a `forall` name, and the assignment a test for equality.
    """
    registers = registers_in(part)
    if len(registers) > MOST_GUESSED or not part.live[part.initial[0]].isdisjoint(registers):
        return False
    number = {state: n for n, state in enumerate(part.states)}
    graph = adjacency(len(number), ((number[t.source], number[t.target]) for t in part.transitions))
    for register in registers:
        filling = [t for t in part.transitions if register in dict(t.assignments)]
        later = reachable(graph, (number[t.target] for t in filling))
        sources = {dict(t.assignments)[register] for t in filling}
        if part.typing.domain_of(register).labels or not sources.isdisjoint(part.registers):
            return False
        if any(number[t.source] in later for t in filling):
            return False
    return True


def circuit_of_runs(part: Specification) -> Circuit:
    """A bit for each state, where `can_guess` holds."""
    circuit = Circuit(Cause(None, "the transitions"))
    bdd, levels = circuit.bdd, {}
    for state in part.states:
        if part.leaving[state]:
            levels[state] = bdd.fresh()
            circuit.memory[levels[state]] = 0
    circuit.raised = {levels[part.initial[0]]}
    circuit.debts = {levels[state]: cause for state, cause in debts(part).items()}
    for t in part.transitions:
        tests = [Atom("=", pair) for pair in t.assignments if pair[0] in part.live[t.target]]
        taken = bdd.all_of([bdd.variable(levels[t.source]), *diagrams_of(bdd, [t.guard, *tests])])
        if t.target == FAIL:
            circuit.alarms.append((taken, blame(t)))
        elif t.target in levels:
            circuit.memory[levels[t.target]] = bdd.either(circuit.memory[levels[t.target]], taken)
    return circuit


class _Doom:
    """For each state, the facts about the registers under which a run in it must lead to rejection.

    If a word is accepted, none of its runs is ever doomed, and each stops or ends in an even cycle.
    So a run is doomed if it has no such way on, among the letters that doom none of its branches.
    For a deterministic automaton the converse holds too.
    """

    def __init__(self, spec: Specification) -> None:
        self._spec, self._bdd = spec, Diagrams()
        self._edges = list(spec.transitions)
        self._entering: dict[str, list[int]] = {state: [] for state in spec.states}
        for index, t in enumerate(self._edges):
            self._entering[t.target].append(index)
        self._theory = Theory(self._bdd)
        self._guards: list[int] = []
        self._shifts: list[Callable[[int], int]] = []
        self._before: dict[int, int] = {}
        self._doomed = {state: int(state == FAIL) for state in spec.states}

    def failing_early(self) -> list[Transition]:
        """Whatever the budget allows is sound, since `_doomed` only grows towards the truth."""
        bdd, conditions = self._bdd, {}
        for with_data in (True, False)[not self._spec.reads_data :]:
            with suppress(OutOfBudget), bdd.within(AUTOMATON_STEPS):
                self._prepare(with_data)
                while (more := self._without_hope()) != self._doomed:
                    self._doomed = more
                for index, t in enumerate(self._edges):
                    doomed = self._shifts[index](self._doomed[t.target])
                    conditions[index] = self._theory.simplified(doomed) if doomed > 1 else doomed
                break
        labels, found = Labels(bdd, bdd.leaves), []
        for index, t in enumerate(self._edges):
            doomed = conditions.get(index, int(self._doomed[t.target] == 1))
            condition: Formula = labels.formula(doomed)
            if doomed:
                guard = conjoin([t.guard, condition])
                found.append(replace(t, target=FAIL, guard=guard, assignments=()))
            if doomed != 1:
                found.append(t)
        return found

    def _prepare(self, with_data: bool) -> None:
        bdd, spec = self._bdd, self._spec
        self._guards = diagrams_of(bdd, [t.guard for t in self._edges])
        self._theory, self._before = Theory(bdd), {}
        self._doomed = {state: int(state == FAIL) for state in spec.states}
        moves = {t.assignments: dict(t.assignments) for t in self._edges}
        if with_data:
            self._theory.learn(spec.typing, spec.registers.__contains__, list(moves.values()))
        shifts = {key: bdd.substitution(self._theory.after(m).get) for key, m in moves.items()}
        self._shifts = [shifts[t.assignments] for t in self._edges]

    def _some_round(self, f: int) -> int:
        """The facts under which some round satisfies `f`."""
        if f not in self._before:
            self._before[f] = self._bdd.exists(f, self._theory.facts)
        return self._before[f]

    def _without_hope(self) -> dict[str, int]:
        bdd, states = self._bdd, self._spec.states
        safe = {state: 0 if state == FAIL else self._theory.possible for state in states}
        moving = dict.fromkeys(states, 0)
        for t, guard, shift in zip(self._edges, self._guards, self._shifts, strict=True):
            safe[t.source] = bdd.without(
                safe[t.source], bdd.both(guard, shift(self._doomed[t.target]))
            )
            moving[t.source] = bdd.either(moving[t.source], guard)
        guards = [
            bdd.both(g, safe[t.source]) for t, g in zip(self._edges, self._guards, strict=True)
        ]
        ends = {
            state: self._some_round(bdd.without(safe[state], moving[state])) for state in states
        }
        priorities = {t.priority for t in self._edges}
        for top in (priority for priority in priorities if priority % 2 == 0):
            cycling, last = dict.fromkeys(states, 1), None
            while cycling != last:
                last, seeds = cycling, dict.fromkeys(states, 0)
                for index, t in enumerate(self._edges):
                    if t.priority == top:
                        found = self._through(index, guards[index], cycling[t.target])
                        seeds[t.source] = bdd.either(seeds[t.source], found)
                cycling = self._reaching(seeds, guards, top)
            ends = {state: bdd.either(ends[state], cycling[state]) for state in states}
        hope = self._reaching(ends, guards, max(priorities, default=0))
        return {state: bdd.negate(hope[state]) for state in states}

    def _through(self, index: int, guard: int, goal: int) -> int:
        self._bdd.budget.spend()
        return self._some_round(self._bdd.both(guard, self._shifts[index](goal)))

    def _reaching(self, goal: Mapping[str, int], guards: list[int], top: int) -> dict[str, int]:
        """From where a path with no priority above `top` leads to the goal."""
        reached, pending = dict(goal), {state: None for state in goal if goal[state]}
        while pending:
            target, _ = pending.popitem()
            for index in self._entering[target]:
                source = self._edges[index].source
                if self._edges[index].priority <= top:
                    found = self._through(index, guards[index], reached[target])
                    if (more := self._bdd.either(reached[source], found)) != reached[source]:
                        reached[source], pending[source] = more, None
        return reached
