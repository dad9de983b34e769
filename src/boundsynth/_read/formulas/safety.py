"""A quantified assumption, for one value of its name, as a minimal deterministic automaton."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field

from ..._base.budget import Budget
from ..._base.errors import InputError
from ..._base.graph import Numbering, adjacency, on_odd_cycles, reachable
from ..._base.merging import bisimilar
from ..._logic.bdd import Bdd
from ..._logic.formula import Atom, Leaf, Signal, Term, atoms_of
from ..._logic.temporal import apply, guards_in
from ..._model.clause import Clause
from ..._model.specification import Specification
from ..._model.variables import read_by
from ...domains import built_in
from ..limits import MAX_FORMULA_EDGES
from ..lint.satisfiability import Satisfiability
from .runs import automata_for
from .skeleton import Automaton


@dataclass(frozen=True)
class Safety:
    """It starts in state 0. A word meets the assumption exactly if it never lacks an edge."""

    bdd: Bdd
    name: str
    edges: list[dict[int, int]]
    """For each state, the label that leads to each other."""
    atoms: dict[Atom, Term]
    """Those with the name, each with what it equates the name with."""
    _known: dict[tuple[int, tuple[Term, ...]], dict[int, int]] = field(default_factory=dict)

    @property
    def terms(self) -> list[Term]:
        return [term for term in dict.fromkeys(self.atoms.values()) if term != self.name]

    def edges_for(self, state: int, equal: tuple[Term, ...]) -> dict[int, int]:
        """For a value that equals these terms, and no others."""
        if (state, equal) not in self._known:
            truths: dict[Leaf, bool] = {a: t in (self.name, *equal) for a, t in self.atoms.items()}
            labels = {q: self.bdd.assign(label, truths) for q, label in self.edges[state].items()}
            self._known[state, equal] = {q: label for q, label in labels.items() if label}
        return self._known[state, equal]

    def edges_of(self, name: str, state: int) -> dict[int, int]:
        """For the value of another name."""
        bdd, found = self.bdd, dict[int, int]()
        for truths in itertools.product((True, False), repeat=len(self.terms)):
            pairs = list(zip(self.terms, truths, strict=True))
            case = bdd.all_of(bdd.literal(Atom("=", (term, name)), truth) for term, truth in pairs)
            for target, label in self.edges_for(
                state, tuple(t for t, same in pairs if same)
            ).items():
                found[target] = bdd.either(found.get(target, 0), bdd.both(case, label))
        return found

    def harmless_inputs(self, spec: Specification) -> int:
        """The input signals that break it in no state, if the input ports bring new values."""
        bdd, signals = self.bdd, {Signal(bit) for bit in spec.input_bits}
        ports = [atom for atom, term in self.atoms.items() if term in spec.input_ports]
        unseen = ((q, r) for q in range(len(self.edges)) for r in self.edges_for(q, ()))
        defaults = reachable(adjacency(len(self.edges), unseen), [0])
        safe = []
        for state, labels in enumerate(self.edges):
            letters = bdd.any_of(labels.values())
            if state not in defaults:
                letters = bdd.assign(letters, dict.fromkeys(ports, False))
            safe.append(bdd.for_all(letters, signals))
        return bdd.all_of(safe)


def safety_automata(spec: Specification, bdd: Bdd, guards: Satisfiability) -> list[Safety]:
    """One for each name, for all the assumptions that have it. Others are refused."""
    groups: dict[str, list[Clause]] = {}
    for clause in spec.quantified:
        _check(spec, clause)
        groups.setdefault(clause.bound[0], []).append(clause)
    found = []
    for name, clauses in groups.items():
        wanted = [(clause.formula, clause.start) for clause in clauses]
        wanted += [(apply("&", [c.formula for c in clauses]), clauses[0].start)] * (len(wanted) > 1)
        automata = automata_for(wanted, guards, spec.variables)
        for clause, automaton in zip([*clauses, clauses[0]], automata, strict=False):
            edges = [
                (source, target, int(not accepts)) for source, target, _, accepts in automaton.edges
            ]
            if edges and on_odd_cycles(1 + max(max(edge[:2]) for edge in edges), edges):
                raise _refused(
                    clause,
                    "it waits for something without a deadline, so it is no safety property",
                    "give the wait a bound, as in F[0:3], or write W for U",
                )
        labels = _minimal(bdd, _determinised(bdd, automata[-1]))
        atoms = atoms_of(edge[2] for edge in automata[-1].edges)
        equated = {a: a.terms[a.terms[0] == name] for a in atoms if name in a.terms}
        found.append(Safety(bdd, name, labels, equated))
    return found


def _check(spec: Specification, clause: Clause) -> None:
    name, *others = clause.bound
    if others:
        raise _refused(
            clause,
            f"it quantifies over both '{name}' and '{others[0]}'",
            "keep one name to a line; a variable or prev(…) may hold the other value",
        )
    try:  # Following it counts on values that no round has brought yet.
        built_in(str(spec.written_typing.domain_of(name).stored()))
    except InputError:
        raise _refused(
            clause,
            "its domain is not a built-in one, and might have finitely many values",
            "give the values that it speaks of a type such as eq",
        ) from None
    names = read_by(spec.variables, [clause.formula])
    variables = [variable for variable in spec.variables if variable.name in names]
    for variable in (variable for variable in variables if variable.is_data):
        raise _refused(
            clause,
            f"it reads '{variable.name}', a variable that holds data",
            "say with the past when that value came, or assume it on a line without the quantifier",
        )
    formulas = [clause.formula, *(formula for v in variables for formula in v.formulas)]
    for atom in atoms_of(guard for formula in formulas for guard in guards_in(formula)):
        if name in atom.terms and atom.predicate != "=":
            raise _refused(
                clause,
                f"it asks more of '{name}' than = and !=",
                "compare with prev(…) or with a variable instead, as in 'assume G (x >= highest)'",
            )


def _refused(clause: Clause, reason: str, hint: str) -> InputError:
    cause = f"this assumption about every value of '{clause.bound[0]}' cannot be followed: {reason}"
    return clause.start.error(cause, hint)


def _determinised(bdd: Bdd, automaton: Automaton) -> list[dict[int, int]]:
    """By subsets. Every endless run accepts, so by König's lemma a word needs only to go on."""
    leaving: dict[int, list[tuple[int, int]]] = {}
    for source, target, guard, _ in automaton.edges:
        leaving.setdefault(source, []).append((target, bdd.of(guard)))
    subsets: Numbering[frozenset[int]] = Numbering()
    subsets(frozenset(automaton.initial))
    found, budget = [], Budget(MAX_FORMULA_EDGES)
    for subset in subsets.items:
        cells = {frozenset[int](): 1}
        for target, label in (edge for state in sorted(subset) for edge in leaving.get(state, ())):
            budget.spend(len(cells))
            split: dict[frozenset[int], int] = {}
            for targets, cell in cells.items():
                inside, outside = bdd.both(cell, label), bdd.without(cell, label)
                for key, part in ((targets | {target}, inside), (targets, outside)):
                    if part:
                        split[key] = bdd.either(split.get(key, 0), part)
            cells = split
        found.append({subsets(targets): cell for targets, cell in cells.items() if targets})
    return found


def _minimal(bdd: Bdd, edges: Sequence[dict[int, int]]) -> list[dict[int, int]]:
    """So that a value gives up its slot as soon as it is no different from one never seen."""

    def merged(state: int, leaders: Sequence[int]) -> dict[int, int]:
        labels: dict[int, int] = {}
        for target, label in edges[state].items():
            labels[leaders[target]] = bdd.either(labels.get(leaders[target], 0), label)
        return labels

    leaders = bisimilar(len(edges), lambda q, so_far: frozenset(merged(q, so_far).items()))
    numbers = {leader: number for number, leader in enumerate(dict.fromkeys(leaders))}
    return [merged(leader, [numbers[each] for each in leaders]) for leader in numbers]
