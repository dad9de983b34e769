"""The abstract types of several domains side by side, against concrete values."""

import itertools
import random

import pytest

from boundsynth.domains import built_in, interpret
from boundsynth.domains._registry import with_labels
from boundsynth.domains._sum import Sum, extend

INTERVALS = interpret(
    "N", "low high", universe="low <= high", predicates={"before(x, y)": "x.high < y.low"}
)
PARTS = [
    [built_in("N").with_constants(["2"]), built_in("Q").with_constants(["1/2", "2"])],
    [built_in("eq").with_constants(["3"]), built_in("Z^2"), built_in("prefix(2)")],
    [INTERVALS, with_labels(built_in("N"), ["low", "high"])],
]


def _fits(domain, known, held):
    """Whether every atom within a part says of the type what it says of the values."""
    for sort, part in enumerate(domain.parts):
        values = {~domain.constants.index(c): part.value_of(c) for c in part.constants}
        values |= {slot: value for slot, (own, value) in enumerate(held) if own == sort}
        for predicate, arity in part.predicates.items():
            for slots in itertools.product(values, repeat=arity):
                truth = part.evaluate(predicate, [values[slot] for slot in slots])
                if domain.holds(known, predicate, slots) != truth:
                    return False
    return True


@pytest.mark.parametrize("parts", PARTS, ids=lambda parts: Sum(parts).name)
def test_types_follow_any_values(parts):
    rng, domain = random.Random(0), Sum(parts)
    for _ in range(12):
        options, held = [domain.empty()], []
        for _ in range(5):
            sort = rng.randrange(len(parts))
            held.append((sort, parts[sort].sample(rng)))
            longer = (more for known in options for more in extend(domain, known, sort))
            options = [known for known in longer if _fits(domain, known, held)]
            slots = (*rng.sample(range(len(held)), min(len(held), 1)), -1)
            held = [held[slots[0]], (sort, parts[sort].value_of("0"))]
            options = list({domain.select(known, slots) for known in options})
            assert options
            assert all(_fits(domain, known, held) for known in options)


def test_a_value_that_equals_a_constant_has_the_type_of_that_constant():
    domain = Sum(PARTS[0])
    for sort, name in [(0, "0"), (0, "2"), (1, "2"), (1, "1/2")]:
        copied = domain.select(domain.empty(), (~domain.constants.index(name),))
        assert copied in list(extend(domain, domain.empty(), sort))
    # 0, 1, 2 and above; and the three constants with the four gaps around them.
    assert [len(list(extend(domain, domain.empty(), sort))) for sort in (0, 1)] == [4, 7]
