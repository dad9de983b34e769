"""Each line of a specification, with the way in which it is followed."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from .._base.graph import adjacency, components
from .._model.clause import Clause
from .._model.specification import Specification
from .._model.variables import read_by
from .letters import Alphabet
from .lines.automata import can_guess, circuit_of_runs, names_in, registers_in, written_parts
from .lines.formulas import circuit_in_parts, names_of, whole_circuit
from .tables.conditions import CircuitSteps, Conditions, RunSteps, Solver
from .tables.follower import Follower
from .tables.groups import Groups, Leaves, ordered_links
from .tables.runs import Runs

UNCONDITIONAL = -1
"""The tier of written transitions, which no assumption excuses."""


@dataclass(frozen=True)
class Watch:
    follower: Follower
    assumed: bool
    tier: int
    shared: bool = False
    """Of an assumption: whether it has `forall` names, so that it excuses only some values."""
    reads: frozenset[str] = frozenset()
    """The names that a formula depends on."""


def watches_of(spec: Specification, alphabet: Alphabet) -> Iterator[Watch]:
    own = (name for clause in spec.quantified for name in clause.bound)
    solver = Solver(alphabet, list(dict.fromkeys((*spec.forall, *own))))
    clauses = sorted((*spec.clauses, *spec.quantified), key=lambda clause: clause.lines[0])
    lines = [(clause, _leaves(spec, clause)) for clause in clauses]
    named = [leaves for _, leaves in lines if leaves.names]
    # A guarantee and the assumptions that share names with it are searched together.
    coupled = any(_shares(clause, leaves) for clause, leaves in lines)
    # Only Z3 can say for which values of a shared name an assumption holds of all of its own.
    mixed = any(clause.bound and _shares(clause, leaves) for clause, leaves in lines)
    all_solved = mixed or (coupled and not all(leaves.fit_trees(spec.typing) for leaves in named))
    ordered = ordered_links(named)
    for clause, leaves in lines:
        follower: Follower
        searched = _shares(clause, leaves) or not clause.assumed
        if (all_solved and searched) or not leaves.fit_trees(spec.typing):
            follower = Conditions(
                CircuitSteps(leaves.circuit, leaves.names, solver), solver, clause.bound
            )
        else:
            follower = Groups(_in_parts(spec, clause, leaves), alphabet, ordered)
        reads = frozenset(read_by(spec.variables, [clause.formula]))
        yield Watch(follower, clause.assumed, clause.tier, _shares(clause, leaves), reads)
    for part in written_parts(spec):
        yield Watch(_of_transitions(part, alphabet, solver), False, UNCONDITIONAL)


def _shares(clause: Clause, leaves: Leaves) -> bool:
    """Whether it is an assumption with a name that it does not quantify itself."""
    return clause.assumed and not set(leaves.names).issubset(clause.bound)


def _leaves(spec: Specification, clause: Clause) -> Leaves:
    return Leaves(whole_circuit(spec, clause), names_of(spec, [clause.formula], clause.bound))


def _in_parts(spec: Specification, clause: Clause, whole: Leaves) -> Leaves:
    """Looking ahead cannot see into parts, so they serve only where it has found nothing."""
    circuit = circuit_in_parts(spec, clause) if whole.circuit.hope == 1 else None
    if circuit is None:
        return whole
    leaves = Leaves(circuit, whole.names)
    parts = [Leaves(*part) for part in circuit.parts.values()]
    fit = all(each.fit_trees(spec.typing) for each in (leaves, *parts))
    return leaves if fit and not any(part.between for part in parts) else whole


def _of_transitions(part: Specification, alphabet: Alphabet, solver: Solver) -> Follower:
    names = names_in(part)
    if (names or _runs_pile_up(part)) and can_guess(part):
        leaves = Leaves(circuit_of_runs(part), [*names, *registers_in(part)])
        if leaves.fit_trees(part.typing):
            return Groups(leaves, alphabet, ordered_links([leaves]))
    return Conditions(RunSteps(part, solver), solver) if names else Runs(part, alphabet)


def _runs_pile_up(part: Specification) -> bool:
    """Whether a run can hold a value for any number of rounds."""
    number = {state: n for n, state in enumerate(part.states)}
    edges = [(number[t.source], number[t.target]) for t in part.transitions if part.live[t.target]]
    component = components(adjacency(len(number), edges))
    return any(component[source] == component[target] for source, target in edges)
