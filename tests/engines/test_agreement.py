"""On random specifications: the game, the size search, the plain construction and Spot agree."""

import random

import pytest
from harness import assert_replays, game, least, random_spec, size_of, spec_named

import boundsynth
from boundsynth._automaton.reduce import shrink
from boundsynth._automaton.views import Form, View
from boundsynth._base.switches import NAMES
from boundsynth._engines.table.hierarchy import Hierarchy
from boundsynth._engines.table.inspection import labelled_automaton
from boundsynth._export import render
from boundsynth._game.play import play
from boundsynth._runtime.log import Log
from boundsynth._search.problem import Problem

SILENT = Log()
KINDS = {
    "signals": (0, {"domain": None}),
    "moore": (0, {"domain": None, "moore": True}),
    "eq": (1, {"domain": "eq"}),
    "eq-2": (2, {"domain": "eq"}),
    "eq-forall": (1, {"domain": "eq", "forall": True}),
    "eq-moore": (1, {"domain": "eq", "signals": True, "moore": True}),
    "Q": (1, {"domain": "Q"}),
    "N": (1, {"domain": "N"}),
    "N-signals": (1, {"domain": "N", "signals": True}),
    "N-constant": (1, {"domain": "N", "extra": ["4"]}),
    "Z": (1, {"domain": "Z"}),
}
ONLY_THE_MONITOR_DECIDES = [
    ("no_climb_with_resets_N", 0, False),
    ("no_climb_with_resets_Z", 0, False),
    ("settling_minimum_N", 1, True),
    ("no_endless_descent_N", 1, True),
    ("no_negative_climb_Z", 1, True),
]


def exported(spec, k):
    return render(labelled_automaton(Problem(spec, k)), ".hoa")


def spot_wins(hoa):
    spot = pytest.importorskip("spot")
    universal = spot.automaton(hoa)
    outputs = spot.get_synthesis_outputs(universal)
    forbidden = spot.postprocess(spot.dualize(universal), "parity", "deterministic", "low")
    allowed = spot.dualize(forbidden)
    allowed.copy_ap_of(universal)
    spot.set_synthesis_outputs(allowed, outputs)
    return spot.solve_game(spot.split_2step(allowed, outputs, True))


def specs(kind, count):
    rng = random.Random(kind)
    return [(random_spec(rng, **KINDS[kind][1]), KINDS[kind][0]) for _ in range(count)]


@pytest.mark.parametrize("kind", KINDS)
def test_the_game_and_the_size_search_agree_with_and_without_shortcuts(kind):
    verdicts = set()
    for number, (spec, k) in enumerate(specs(kind, 12)):
        found = game(spec, k)
        size = size_of(least(spec, k, 2))
        assert size == size_of(least(spec, k, 2, "sat-binary", without="all")), spec.text
        other = {"without": NAMES[number % len(NAMES)], "seed": number}
        assert size == size_of(least(spec, k, 2, ["lazy", "sat-unary"][number % 2], **other))
        assert found.exists == game(spec, k, "symmetry,reductions").exists, spec.text
        if not found.exists:
            assert size is None, spec.text
            assert_replays(spec, found.explained.play)
        else:
            assert least(spec, k, size_of(found.best)), spec.text
        verdicts.add(found.exists)
    assert verdicts == {True, False}


# Spot takes minutes to determinise the automata with a second constant.
@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "N-constant"])
def test_spot_and_our_own_reader_get_the_same_verdict_from_the_exported_automaton(kind):
    for spec, k in specs(kind, 6):
        hoa, won = exported(spec, k), game(spec, k).exists
        assert (game(boundsynth.parse(hoa), 0).exists) == won, spec.text
        assert spot_wins(hoa) == won, spec.text


@pytest.mark.parametrize(("name", "k", "won"), ONLY_THE_MONITOR_DECIDES)
def test_where_the_bracket_is_open_the_exact_game_agrees_with_spot(name, k, won):
    spec = spec_named(name)
    approximations = Hierarchy(Problem(spec, k), SILENT).climb(k, View(Form.SORTED), shrink)
    outcomes = {built.approximation.plays: play(built.automaton).won for built in approximations}
    assert outcomes == {"tame": True, "dense": False, "exact": won}
    assert spot_wins(exported(spec, k)) == won


def test_the_shortcuts_for_many_registers_keep_verdict_and_size():
    rng = random.Random(3)
    cases = [random_spec(rng, "eq") for _ in range(8)] + [spec_named("delay1_eq")]
    for spec in cases:
        plain = size_of(least(spec, 3, 1, "sat-binary", without="all"))
        assert size_of(least(spec, 3, 1, without="restrictions")) == plain, spec.text
        assert game(spec, 3).exists == game(spec, 3, "symmetry,bracket").exists, spec.text


def test_many_registers_work_in_a_domain_with_nothing_above_its_constants(tmp_path):
    (tmp_path / "down.domain").write_text("over N\nfields v\npredicate x < y := y.v < x.v\n")
    (tmp_path / "echo.ura").write_text(
        "domain down.domain\nregisters r\ninitial s\ns -> s do r := in\ns -> fail if out != r\n"
    )
    spec = boundsynth.load(tmp_path / "echo.ura")
    assert game(spec, 3).best
    assert size_of(least(spec, 3, 2)) == 1


def test_a_transducer_with_a_missing_guard_is_never_shown(monkeypatch):
    from boundsynth._engines.table.decode import assemble

    complete = assemble.guards_of
    monkeypatch.setattr(assemble, "guards_of", lambda *a: dict([*complete(*a).items()][:1]))
    with pytest.raises(boundsynth.InternalError, match="not well formed"):
        least(spec_named("running_max_N"), 1, 1)
