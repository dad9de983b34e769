"""Writing decision lists with short guards keeps what they do."""

import itertools
import random

import pytest

import boundsynth
from boundsynth._api.objects import public_transducer
from boundsynth._logic.formula import TRUE, Atom, negate
from boundsynth._machines.assembly import Action
from boundsynth._machines.decision_lists import DecisionLists

REGISTERS = ("r1", "r2")


def _line(rng, model):
    terms = ("in", *REGISTERS)
    atom = Atom(rng.choice("<="), tuple(rng.sample(terms, 2)))
    sources, shown = (["in"], REGISTERS) if model == "store" else (terms, terms)
    updates = tuple((r, rng.choice(sources)) for r in REGISTERS if rng.random() < 0.4)
    action = Action(updates, (("out", rng.choice(shown)),), (), 0)
    return rng.choice([atom, negate(atom)]), action


@pytest.mark.parametrize("model", ["store", "assign"])
def test_the_written_machine_shows_the_same_values_as_the_lists(model):
    spec = boundsynth.parse("domain N\nguarantee G (out <= in)", model=model)
    rng = random.Random(0)
    for _ in range(150):
        lines = [*(_line(rng, model) for _ in range(3)), (TRUE, _line(rng, model)[1])]
        lists = DecisionLists(spec, REGISTERS, [lines])
        draft, written = map(public_transducer, (lists.draft(), lists.transducer()))
        for word in itertools.product(range(3), repeat=3):
            one, other = (t.run(word) for t in (draft, written))
            assert one == other, (lines, word)
