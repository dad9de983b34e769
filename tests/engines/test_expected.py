"""Specifications whose answers were computed elsewhere."""

import random
import re

import pytest
from harness import assert_replays, expected_rows, game, least, rejects, size_of, spec_named
from round_trip import assert_comes_back

from boundsynth._model.wellformed import check_wellformed

CORE = expected_rows("core")
HARD = [
    row
    for row in expected_rows("hard")
    if row["min_states"] != "?" and (row["spec"], row["k"]) != ("window_max4_N.ura", "4")
]


def rows(table, verdict):
    chosen = [row for row in table if row["verdict"] == verdict]
    return pytest.mark.parametrize("row", chosen, ids=lambda row: f"{row['spec']}-{row['k']}")


@rows(CORE + HARD, "realizable")
def test_the_least_size_is_the_known_one_and_the_machine_works_on_real_values(row):
    spec, size = spec_named(row["spec"]), int(row["min_states"])
    transducer = least(spec, int(row["k"]), size)
    assert size_of(transducer) == size
    assert transducer.k == int(row["k"])
    check_wellformed(transducer)
    assert_comes_back(transducer)
    rng = random.Random(row["spec"])

    def word(length):
        signals = ([s for s in spec.inputs if rng.random() < 0.5] for _ in range(length))
        return [(spec.domain.sample(rng), true) for true in signals]

    for _ in range(10):
        assert not rejects(spec, transducer, word(8), word(rng.randint(1, 4)), {})


@rows(CORE + HARD, "unrealizable")
def test_the_game_is_lost_with_a_play_that_the_specification_rejects(row):
    spec = spec_named(row["spec"])
    assert_replays(spec, game(spec, int(row["k"])).explained.play)


@rows([row for row in CORE if int(row["k"]) < 2 or "2.ura" not in row["spec"]], "realizable")
def test_the_game_is_won_with_a_checked_machine_no_smaller_than_the_least(row):
    transducer = game(spec_named(row["spec"]), int(row["k"])).best
    assert size_of(transducer) >= int(row["min_states"])
    check_wellformed(transducer)


@pytest.mark.parametrize("encoding", ["sat-binary", "sat-unary", "lazy", "smt"])
@pytest.mark.parametrize(
    ("name", "k", "size"),
    [
        ("delay1_eq", 2, 2),
        ("fifo1_eq", 1, 2),
        ("handshake_eq", 1, 2),
        ("settling_minimum_Z", 1, 1),
        ("signal_arbiter_eq", 0, 2),
        ("descent_alarm_N", 1, 1),
    ],
)
def test_every_encoding_finds_the_known_size(encoding, name, k, size):
    assert size_of(least(spec_named(name), k, size, encoding)) == size


@pytest.mark.parametrize("solver", ["glucose4", "minisat22", "kissat", "lingeling", "cadical153"])
def test_other_solvers_agree_even_those_without_assumptions_or_budgets(solver):
    assert size_of(least(spec_named("fair_echo_Qplus"), 2, 3, solver=solver)) == 2


@pytest.mark.parametrize("domain", ["N", "Z", "Q"])
def test_the_arbiter_is_short_enough_to_read(domain):
    stored = least(spec_named(f"priority_arbiter_{domain}"), 2, 2).to_json()["transitions"]
    assert len(stored) <= 10
    assert sum(len(re.findall("[<>!]?=|[<>]", rule["guard"])) for rule in stored) <= 30


def test_simple_machines_come_out_simple():
    assert len(least(spec_named("running_max_N"), 1, 1).transitions) == 2
    assert len(least(spec_named("running_max_N"), 2, 1).transitions) == 2
    delay = least(spec_named("delay2_eq"), 3, 3).to_json()["transitions"]
    assert [rule["guard"] for rule in delay] == ["true"] * 3
