"""Merged machines against the originals, on every short word."""

import itertools
import random

import pytest

from boundsynth._base.budget import Budget
from boundsynth._base.merging import bisimilar, merged_greedily

STATES = 6
WORDS = list(itertools.product((0, 1), repeat=STATES))


def random_machine(rng, density):
    """For each state and letter, an output and a successor."""
    return [
        {a: (rng.random() < 0.2, rng.randrange(STATES)) for a in (0, 1) if rng.random() < density}
        for _ in range(STATES)
    ]


def outputs(machine, state, word, leaders=range(STATES)):
    said = []
    for letter in word:
        if letter not in machine[leaders[state]]:
            break
        output, state = machine[leaders[state]][letter]
        said.append(output)
    return said


def test_bisimilar_states_are_those_that_no_word_tells_apart():
    for seed in range(100):
        machine = random_machine(random.Random(seed), 1)
        said = [[outputs(machine, q, word) for word in WORDS] for q in range(STATES)]

        def behaviour(state, leaders, machine=machine):
            return tuple((output, leaders[target]) for output, target in machine[state].values())

        assert bisimilar(STATES, behaviour) == [said.index(own) for own in said]


@pytest.mark.parametrize("joins", [0, 3, 1000])
def test_a_greedy_merge_keeps_every_answer_wherever_its_budget_ends(joins):
    sizes = []
    for seed in range(100):
        machine, budget = random_machine(random.Random(seed), 0.7), Budget(joins)

        def join(one, other, budget=budget):
            budget.spend()
            both = [(one[a], other[a]) for a in one.keys() & other.keys()]
            if any(x[0] != y[0] for x, y in both):
                return None
            return other | one, [(x[1], y[1]) for x, y in both]

        merged, leaders = merged_greedily(machine, join)
        sizes.append(len(set(leaders)))
        for state, word in itertools.product(range(STATES), WORDS):
            said = outputs(machine, state, word)
            assert outputs(merged, state, word, leaders)[: len(said)] == said
    assert min(sizes) == {0: STATES, 3: STATES - 3, 1000: 1}[joins]
