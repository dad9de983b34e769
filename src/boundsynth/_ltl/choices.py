"""What a term asks of one round: on which letters it may leave what for the next."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

from .._base.budget import Budget, OutOfBudget
from .._logic.bdd import Bdd
from . import costs

Choice: TypeAlias = tuple[int, int]
"""A set of terms and promises, as bits, and the diagram that the next letter must satisfy."""
_WIDEST = 1 << 14
"""A state with more choices has as many successors, so its automaton is far too large."""


class Choices(NamedTuple):
    labels: dict[Choice, int]
    """The letters of each choice, less those on which one that asks for less is found."""
    touched: int
    """The union of the sets."""
    single: bool
    """No letter has two choices."""


def only(required: int, ahead: int = 1, label: int = 1) -> Choices:
    return Choices({(required, ahead): label} if label and ahead else {}, required, True)


def both(bdd: Bdd, budget: Budget, left: Choices, right: Choices) -> Choices:
    budget.spend(2 + 2 * len(left.labels) * len(right.labels))
    meet = bdd.both
    labels: dict[Choice, int] = {}
    for (first, first_ahead), first_label in left.labels.items():
        for (second, second_ahead), second_label in right.labels.items():
            label = meet(first_label, second_label)
            if label and (ahead := meet(first_ahead, second_ahead)):
                choice = first | second, ahead
                labels[choice] = bdd.either(labels[choice], label) if choice in labels else label
        if len(labels) > _WIDEST:
            raise OutOfBudget
    single = left.single and right.single
    # In these two cases no set can have become a subset of another on the same letter.
    if not single and left.touched & right.touched:
        labels = _least(bdd, budget, labels)
    return Choices(labels, left.touched | right.touched, single or len(labels) < 2)


def either(bdd: Bdd, budget: Budget, parts: list[Choices]) -> Choices:
    alike: dict[int, dict[int, int]] = {}
    for part in parts:
        for (required, ahead), label in part.labels.items():
            found = alike.setdefault(required, {})
            found[ahead] = bdd.either(found.get(ahead, 0), label)
    labels = {
        (required, ahead): label
        for required, found in alike.items()
        for ahead, label in _postponed(bdd, budget, found).items()
    }
    labels = _least(bdd, budget, labels)
    touched, seen, single = 0, 0, True
    for (required, _), label in labels.items():
        touched |= required
        single = single and not bdd.both(seen, label)
        seen = bdd.either(seen, label) if single else seen
    return Choices(labels, touched, single)


def _postponed(bdd: Bdd, budget: Budget, labels: dict[int, int]) -> dict[int, int]:
    """One condition on the next letter for each letter, unless that makes more conditions."""
    joined = {0: 1}
    for ahead, label in labels.items():
        budget.spend(costs.SPLIT * len(joined))
        finer: dict[int, int] = {}
        for before, letters in joined.items():
            inside, outside = bdd.both(letters, label), bdd.without(letters, label)
            for after, part in (bdd.either(before, ahead), inside), (before, outside):
                if part:
                    finer[after] = bdd.either(finer.get(after, 0), part)
        joined = finer
        if len(joined) > 2 * len(labels) + 1:  # It will hardly shrink back to half.
            return labels
    joined.pop(0, None)
    return joined if len(joined) <= len(labels) else labels


def _least(bdd: Bdd, budget: Budget, labels: dict[Choice, int]) -> dict[Choice, int]:
    """Takes from each choice the letters of those that ask and promise less."""
    kept: dict[int, dict[int, int]] = {}
    for required, ahead in sorted(labels, key=lambda choice: (choice[0].bit_count(), choice[1])):
        label, outside = labels[required, ahead], ~required
        subsets = [found for other, found in kept.items() if not other & outside]
        budget.spend(1 + len(kept) // (2 * costs.MASKS) + costs.NODE * len(subsets))
        for found in subsets:
            label = bdd.without(bdd.without(label, found.get(1, 0)), found.get(ahead, 0))
        if label:
            kept.setdefault(required, {})[ahead] = label
    return {(r, ahead): label for r, found in kept.items() for ahead, label in found.items()}
