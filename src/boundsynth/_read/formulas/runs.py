"""Assumptions and guarantees as transitions of a universal automaton.

A word breaks a guarantee exactly if the Büchi automaton for "the assumptions and not that
guarantee" has an accepting run on it. The same edges, with priority 1 on the accepting ones,
make that run a rejecting one.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..._base.budget import OutOfBudget
from ..._base.graph import Numbering
from ..._logic.formula import Atom, Formula, Leaf, atoms_of, substitute
from ..._logic.temporal import Ltl, apply, guards_in
from ..._logic.text.tokens import Token
from ..._model.clause import Clause
from ..._model.datatypes import with_members
from ..._model.specification import FAIL, Listed, Specification, Transition
from ..._model.variables import StateVariable, read_by
from ..limits import MAX_COMPARISONS, MAX_FORMULA_EDGES, too_many
from ..lint.remarks import Remark
from ..lint.satisfiability import Satisfiability
from ..lint.vacuity import never_rejects
from .copies import with_first_values
from .diagrams import sinks
from .history import Memory, allocate, reach, remembered
from .past import with_monitor, without_past
from .skeleton import Automaton, automata, too_hard


def with_formulas(
    spec: Specification, clauses: Sequence[Clause], guards: Satisfiability
) -> tuple[Specification, list[Remark]]:
    """The conjunction of `spec` and "the assumptions imply the guarantees", and warnings.

    The domain of `spec` already has the constants of the clauses.
    """
    _check_comparisons(spec, clauses)
    assumptions = [clause for clause in clauses if clause.assumed]
    guarantees = [clause for clause in clauses if not clause.assumed]
    assumed = [clause.formula for clause in assumptions]
    wanted = [(_broken(guarantee, assumptions), guarantee.start) for guarantee in guarantees]
    if assumptions and guarantees:
        wanted.append((apply("&", assumed), assumptions[0].start))
    found = automata_for(wanted, guards, spec.variables)
    remarks = [remark for clause in clauses for remark in clause.remarks]
    remarks += forall_in_assumptions_alone(spec, assumptions, guarantees)
    if assumptions and not guarantees:
        text = "the assumptions have no effect: they weaken only 'guarantee' lines"
        remarks.append((assumptions[0].start, text))
    elif assumptions:
        alone = replace(spec, runs=Listed(), registers=spec.forall, quantified=())
        if never_rejects(_joined(alone, [found.pop()], assumptions[:1], guards), guards):
            where = f" over {spec.domain.name}" if atoms_of(guards_in(wanted[-1][0])) else ""
            text = f"the assumptions cannot hold{where}, so the guarantees demand nothing"
            remarks.append((assumptions[0].start, text))
    joined = _joined(spec, found, guarantees, guards)
    notes = tuple(clause.note for clause in clauses)
    return replace(joined, clauses=tuple(clauses), notes=notes), remarks


def forall_in_assumptions_alone(
    spec: Specification, assumptions: Sequence[Clause], guarantees: Sequence[Clause]
) -> Iterator[Remark]:
    """The quantifier is outside the implication, so the environment picks the value it likes."""
    if not spec.forall or not guarantees:
        return
    owed = read_by(spec.variables, (clause.formula for clause in guarantees))
    for clause in assumptions:
        assumed = read_by(spec.variables, [clause.formula])
        for name in spec.forall:
            if name in assumed and name not in owed:
                text = (
                    f"this is assumed for one value of '{name}' only, which the environment "
                    f"chooses, and not for all; no guarantee mentions '{name}'"
                )
                yield clause.start, text


def automata_for(
    wanted: Sequence[tuple[Ltl, Token]], guards: Satisfiability, variables: Sequence[StateVariable]
) -> list[Automaton]:
    """For the words of each formula, whatever its operators. The token is where errors point."""
    futures = [(*without_past(formula, place), place) for formula, place in wanted]
    ahead = automata([(future, place) for future, _, place in futures])
    found = []
    for (formula, place), (_, hidden, _), automaton in zip(wanted, futures, ahead, strict=True):
        names = read_by(variables, [formula]) if variables else set()
        own = [variable for variable in variables if variable.name in names]
        try:
            found.append(
                with_monitor(automaton, formula, hidden, guards, own)
                if hidden or own
                else automaton
            )
        except (OutOfBudget, RecursionError):
            raise too_hard(place) from None
    return found


def _broken(guarantee: Clause, assumptions: Sequence[Clause]) -> Ltl:
    assumed = [clause.formula for clause in assumptions if clause.tier <= guarantee.tier]
    return apply("&", [apply("!", [guarantee.formula]), *assumed])


def _check_comparisons(spec: Specification, clauses: Sequence[Clause]) -> None:
    seen: set[Leaf] = set(atoms_of(t.guard for t in spec.transitions))
    seen.update(atoms_of(g for v in spec.variables for f in v.formulas for g in guards_in(f)))
    for clause in clauses:
        seen.update(atoms_of(guards_in(clause.formula)))
        if len(seen) > MAX_COMPARISONS:
            raise too_many(clause.start, "different comparisons", MAX_COMPARISONS)


def _joined(
    spec: Specification,
    found: Sequence[Automaton],
    clauses: Sequence[Clause],
    guards: Satisfiability,
) -> Specification:
    """`spec` with the automata beside its own, which its runs never enter."""
    for automaton, clause in zip(found, clauses, strict=True):
        if len(automaton.edges) > MAX_FORMULA_EDGES:
            raise too_hard(clause.start)
    held = [variable.name for variable in spec.variables if variable.is_data]
    spec = replace(spec, registers=tuple(dict.fromkeys((*spec.registers, *held))))
    taken = (*spec.registers, *spec.inputs, *spec.outputs, *spec.domain.constants)
    hidden, memories = allocate([_reach(automaton) for automaton in found], remembered(spec), taken)
    prefix = "guarantee"
    while any(state.startswith(prefix) for state in spec.states):
        prefix = "_" + prefix
    initial: list[str] = []
    added: list[Transition] = []
    for index, (automaton, memory, clause) in enumerate(zip(found, memories, clauses, strict=True)):
        starts, moves = _universal(automaton, memory, f"{prefix}{index + 1}_", clause.lines, guards)
        initial += starts
        added += (replace(move, clause=clause) for move in moves)
    own = replace(spec, registers=(*hidden, *held))
    initial, added = with_first_values(own, initial, added)
    live = replace(own, runs=Listed((), tuple(added))).live
    added = [
        replace(t, assignments=tuple(pair for pair in t.assignments if pair[0] in live[t.target]))
        for t in added
    ]
    needed = set().union(*live.values())
    return replace(
        spec,
        registers=(*spec.registers, *(name for name in hidden if name in needed)),
        types=with_members(spec.types, {name: hidden[name] for name in hidden if name in needed}),
        runs=Listed((*spec.initial, *initial) or ("always",), (*spec.transitions, *added)),
    )


def _reach(automaton: Automaton) -> dict[str, int]:
    copied = {pair for copies in automaton.copies for pair in copies}
    guards = {id(edge[2]): edge[2] for edge in automaton.edges}.values()
    return reach([*guards, *(Atom("=", pair) for pair in copied)])


def _universal(
    automaton: Automaton,
    memory: Memory,
    prefix: str,
    lines: tuple[int, ...],
    guards: Satisfiability,
) -> tuple[list[str], list[Transition]]:
    """Its initial states and transitions."""
    leaving: dict[int, list[int]] = {}
    for index, edge in enumerate(automaton.edges):
        leaving.setdefault(edge[0], []).append(index)
    losing = sinks(automaton)
    states: Numbering[int] = Numbering()
    initial = [f"{prefix}{states(state)}" for state in automaton.initial]
    # Many edges share one guard, and finding a formula by its hash walks all of it.
    possible: dict[int, Formula | None] = {}
    transitions = []
    for number, state in enumerate(states.items):
        for index in leaving.get(state, ()):
            _, target, written, accepting = automaton.edges[index]
            if id(written) not in possible:
                named = substitute(written, memory.registers)
                possible[id(written)] = named if guards.can_hold(named) else None
            if guard := possible[id(written)]:
                end = FAIL if target in losing else f"{prefix}{states(target)}"
                priority = int(accepting and end != FAIL)
                source = f"{prefix}{number}"
                copies = memory.after(automaton.copies[index] if automaton.copies else ())
                transitions.append(Transition(source, end, guard, copies, priority, lines))
    return initial, transitions
