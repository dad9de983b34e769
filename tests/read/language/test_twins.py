"""Each example against its twin in the plainer language, on words that keep to them for a while."""

import itertools
import random

import pytest
from harness import ROOT, SPECS
from read.concrete_runs import holds, value
from read.language.meaning import DATA, with_bits

from boundsynth import parse
from boundsynth._read.formulas.slots import approximation


class Runs:
    def __init__(self, spec):
        choices = itertools.product(DATA, repeat=len(spec.forall))
        chosen = [dict(zip(spec.forall, each, strict=True)) for each in choices]
        self.spec = spec
        self.now = {
            (q, tuple(c.get(r, 0) for r in spec.registers)) for q in spec.initial for c in chosen
        }

    def after(self, played):
        spec, found, played = self.spec, set(), with_bits(self.spec, played)
        for state, held in self.now:
            values = played | dict(zip(spec.registers, held, strict=True))
            domain = spec.typing.types[0].domain
            for t in (t for t in spec.leaving[state] if holds(domain, t.guard, values)):
                new = values | {r: value(domain, term, values) for r, term in t.assignments}
                found.add((t.target, tuple(new[r] for r in spec.registers)))
        return found


def fails(runs):
    return any(state == "fail" for state, _ in runs)


def same(**names):
    return lambda word, now: now | {old: now[new] for old, new in names.items()}


def lock(word, now):
    handovers = sum(r["op"] == "release" and r["reply"] == "grant" for r in word)
    return now | {"waiting": sum(r["reply"] == "wait" for r in word) - handovers}


def tracker(word, now):
    """The twin answers a response that no read waits for, which the example assumes away."""
    latest = [
        r["ready"] for r in word if r["id"] == now["id"] and (r["ready"] or r["op"] == "response")
    ]
    if now["op"] == "response" and latest[-1:] != [True]:
        return None
    count = sum(r["ready"] - (r["op"] == "response") for r in word)
    op = {"request": "ar", "response": "r"}.get(now["op"], "idle")
    return now | {"op": op, "count": count, "err": False}


def hysteresis(_, now):
    return now | {"op": {"set_high": "set_hi", "set_low": "set_lo"}.get(now["op"], "sample")}


@pytest.mark.parametrize(
    ("example", "twin", "translated"),
    [
        ("raft_vote", "raft_vote", same(cand="candidate")),
        ("tlb", "tlb2", same(vpn="page", ppn="frame", pa="result")),
        ("fair_lock", "fair_lock2", lock),
        ("read_tracker", "axi_ids3", tracker),
        ("hysteresis", "hysteresis", hysteresis),
    ],
)
def test_both_fail_in_the_same_round(example, twin, translated):
    def text(path):  # With an assumption, a broken guarantee would not reach `fail`.
        return path.read_text().replace("assume G", "#").replace(" = 90", "").replace(" = 70", "")

    new = parse(text(ROOT / "examples" / "language" / f"{example}.ura"))
    old = parse(text(SPECS / "requirements" / f"{twin}.ura"))
    new = approximation(new, 3, "harder") if new.quantified else new
    rng, verdicts = random.Random(0), []
    variables = new.interface.inputs + new.interface.outputs
    for _ in range(4):
        ours, theirs, word = Runs(new), Runs(old), []
        for _ in range(60):
            now = {
                v.name: rng.choice(
                    getattr(
                        v, "values", range(3 if v.name in new.input_ports + new.output_ports else 2)
                    )
                )
                for v in variables
            }
            if (other := translated(word, now)) is None:
                continue
            after = ours.after(now), theirs.after(other)
            verdicts.append(fails(after[0]))
            assert fails(after[0]) == fails(after[1]), (word, now)
            if not verdicts[-1]:
                ours.now, theirs.now = after
                word.append(now)
    assert 25 < sum(verdicts) < len(verdicts) - 25
