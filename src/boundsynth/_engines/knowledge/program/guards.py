"""A short decision list that gives each known case its action, by greedy covering (Rivest, 1987).

Rounds that are not among the cases go whichever way the list sends them. So that they go the way
of the nearest case, an action that needs an equality is asked for by that equality, and first.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from ...._base.budget import Budget
from ...._logic.formula import ZERO, Atom, Constant, Term
from ...._machines.assembly import Action
from ..arena import Arena
from ..signals import Condition
from .form import Case, Line, Truths

Question: TypeAlias = Condition | tuple[Atom, bool]


class _Literal(NamedTuple):
    question: Question
    true: int
    """A bit mask of the cases in which it is known to hold."""
    false: int
    oddness: int
    """Between literals that do equally well, the lower is taken."""


def same_effect(first: Action, second: Action, truths: Truths) -> bool:
    """Whether two actions move equal values, as far as one case tells."""
    if first[2:] != second[2:]:
        return False
    shown, other = dict(first.shows), dict(second.shows)
    pairs = [(a, b) for (_, a), (_, b) in zip(first.updates, second.updates, strict=True)]
    pairs += [(shown.get(port, ZERO), other.get(port, ZERO)) for port in shown | other]
    return all(_are_equal(a, b, truths) for a, b in pairs)


def _are_equal(a: Term, b: Term, truths: Truths) -> bool:
    return a == b or bool(truths.get(Atom("=", (a, b))) or truths.get(Atom("=", (b, a))))


def has_equality(truths: Truths) -> bool:
    return any(value and atom.predicate == "=" for atom, value in truths.items())


class Learner:
    def __init__(self, arena: Arena) -> None:
        self._conditions = arena.places.inputs.conditions
        self._inputs, self._budget = set(arena.spec.input_ports), arena.budget

    def lines(
        self, number: int, examples: Sequence[tuple[Case, Action]]
    ) -> tuple[Line, ...] | None:
        """For the state with a number. None if two cases that may be one disagree."""
        cases = [case for case, _ in examples]
        generic = sum(1 << n for n, case in enumerate(cases) if not has_equality(case.truths))
        accepted = self._few_actions(examples, generic)
        literals = self._literals(cases)
        default = max(
            accepted,
            key=lambda a: (_idles(number, a), (accepted[a] & generic).bit_count()),
        )
        lines, left = [], (1 << len(cases)) - 1
        while not (whole := [a for a in (default, *accepted) if not left & ~accepted[a]]):
            options: list[tuple[object, list[int], int, list[Question], int, Action]] = []
            for action, mask in accepted.items():
                if mask & left and (
                    found := _cube(literals, mask & left, left & ~mask, self._budget)
                ):
                    cube, covered = found
                    rank = (
                        action == default,
                        bool(mask & generic),
                        covered != mask & left,
                        len(cube),
                    )
                    questions = [literals[n].question for n in sorted(cube)]
                    options.append((rank, sorted(cube), len(options), questions, covered, action))
            if not options:
                return None
            *_, questions, covered, action = min(options)
            conditions = tuple(q for q in questions if isinstance(q, Condition))
            atoms = tuple(q for q in questions if not isinstance(q, Condition))
            lines.append(Line(conditions, atoms, action))
            left &= ~covered
        return (*lines, Line((), (), whole[0]))

    def _few_actions(
        self, examples: Sequence[tuple[Case, Action]], generic: int
    ) -> dict[Action, int]:
        """Actions that do for all cases together, each with a bit mask of its own."""
        accepted = dict.fromkeys((action for _, action in examples), 0)
        for n, (case, own) in enumerate(examples):
            self._budget.spend(2 if generic >> n & 1 else 2 * len(accepted))
            for action in (own,) if generic >> n & 1 else accepted:
                accepted[action] |= same_effect(own, action, case.truths) << n
        chosen, left = {}, (1 << len(examples)) - 1
        while left:
            best = max(
                accepted,
                key=lambda a: (
                    bool(accepted[a] & left & generic),
                    (accepted[a] & left).bit_count(),
                ),
            )
            chosen[best] = accepted[best]
            left &= ~accepted[best]
        return chosen

    def _literals(self, cases: Sequence[Case]) -> list[_Literal]:
        every, found = (1 << len(cases)) - 1, list[_Literal]()
        valued = _masks((case.valuation, n) for n, case in enumerate(cases))
        for condition in self._conditions:
            true = sum(mask for n, mask in valued.items() if condition.valuations >> n & 1)
            found.append(_Literal(condition, true, every & ~true, 0))
        tables = {id(case.truths): case.truths for case in cases}
        holds: dict[Atom, list[int]] = {}
        for key, mask in _masks((id(case.truths), n) for n, case in enumerate(cases)).items():
            self._budget.spend(len(tables[key]))
            for atom, value in tables[key].items():
                holds.setdefault(atom, [0, 0])[value] |= mask
        for atom in sorted(holds, key=lambda a: (sorted(map(_spelt, a.terms)), a.predicate)):
            (false, true), is_equality = holds[atom], atom.predicate == "="
            held = self._inputs.isdisjoint(atom.terms)
            # A machine that tells its states by equal registers is one that nobody would write.
            if true and false and not (held and is_equality):
                found.append(_Literal((atom, True), true, false, 1 + 3 * held))
                found.append(_Literal((atom, False), false, true, 2 + 3 * held + is_equality))
        return found


def _spelt(term: Term) -> str:
    return term.name if isinstance(term, Constant) else term


def _masks(pairs: Iterable[tuple[int, int]]) -> Mapping[int, int]:
    masks: dict[int, int] = {}
    for key, bit in pairs:
        masks[key] = masks.get(key, 0) | 1 << bit
    return masks


def _idles(number: int, action: Action) -> tuple[bool, int]:
    stays = action.target == number and all(name == term for name, term in action.updates)
    return stays, -len(action.signals) * stays


def _cube(
    literals: Sequence[_Literal], wanted: int, banned: int, budget: Budget
) -> tuple[list[int], int] | None:
    """Few literals that surely hold in many wanted cases, and can hold in no banned one."""
    cube, covered, left = [], wanted, banned
    while left:
        budget.spend(len(literals))
        scores = (
            ((covered & each.true).bit_count(), (left & each.false).bit_count(), -each.oddness, -n)
            for n, each in enumerate(literals)
            if covered & each.true and left & each.false
        )
        if (best := max(scores, default=None)) is None:
            # These cases cannot be had together. Perhaps a single one can.
            single = wanted & -wanted
            return _cube(literals, single, banned, budget) if single != wanted else None
        cube.append(-best[-1])
        covered, left = covered & literals[cube[-1]].true, left & ~literals[cube[-1]].false
    for n in list(cube):
        excluded = 0
        for other in cube:
            excluded |= literals[other].false * (other != n)
        if not banned & ~excluded:
            cube.remove(n)
    for n in cube:
        wanted &= literals[n].true
    return cube, wanted
