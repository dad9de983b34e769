"""On random specifications: the game, the size search, the plain construction and Spot agree."""

import random

import pytest
from harness import assert_replays, game, least, random_spec, size_of, spec_named

import boundsynth
from boundsynth._automaton.alphabet import View
from boundsynth._automaton.reduce import shrink
from boundsynth._export import render
from boundsynth._game.play import play
from boundsynth._runtime.log import Log
from boundsynth._search.inspection import labelled_automaton
from boundsynth._search.ladder import Ladder
from boundsynth._search.options import OPTIMISATIONS, Options

SILENT = Log(lambda *_: None)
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
    return render(labelled_automaton(SILENT, spec, k, Options()), ".hoa")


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
        reports = game(spec, k)
        size = size_of(least(spec, k, 2))
        assert size == size_of(least(spec, k, 2, "sat-binary", without="all")), spec.text
        other = {"without": OPTIMISATIONS[number % len(OPTIMISATIONS)], "seed": number}
        assert size == size_of(least(spec, k, 2, ["lazy", "sat-unary"][number % 2], **other))
        assert ("lost" in reports) == ("lost" in game(spec, k, "symmetry,reductions")), spec.text
        if "lost" in reports:
            assert size is None, spec.text
            assert_replays(spec, reports["explanation"][0])
        else:
            assert least(spec, k, size_of(reports["transducer"])), spec.text
        verdicts.add("lost" in reports)
    assert verdicts == {True, False}


# Spot takes minutes to determinise the automata with a second constant.
@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "N-constant"])
def test_spot_and_our_own_reader_get_the_same_verdict_from_the_exported_automaton(kind):
    for spec, k in specs(kind, 6):
        hoa, won = exported(spec, k), "lost" not in game(spec, k)
        assert ("lost" not in game(boundsynth.parse(hoa), 0)) == won, spec.text
        assert spot_wins(hoa) == won, spec.text


@pytest.mark.parametrize(("name", "k", "won"), ONLY_THE_MONITOR_DECIDES)
def test_where_the_bracket_is_open_the_exact_game_agrees_with_spot(name, k, won):
    spec = spec_named(name)
    rungs = Ladder(spec, k, Options(), SILENT).climb(k, View("sorted"), shrink)
    outcomes = {built.rung.plays: play(built.automaton).won for built in rungs}
    assert outcomes == {"tame": True, "dense": False, "exact": won}
    assert spot_wins(exported(spec, k)) == won


def test_the_shortcuts_for_many_registers_keep_verdict_and_size():
    rng = random.Random(3)
    cases = [random_spec(rng, "eq") for _ in range(8)] + [spec_named("delay1_eq")]
    for spec in cases:
        plain = size_of(least(spec, 3, 1, "sat-binary", without="all"))
        assert size_of(least(spec, 3, 1, without="restrictions")) == plain, spec.text
        assert ("lost" in game(spec, 3)) == ("lost" in game(spec, 3, "symmetry,bracket")), spec.text


def test_many_registers_work_in_a_domain_with_nothing_above_its_constants(tmp_path):
    (tmp_path / "down.domain").write_text("over N\nfields v\npredicate x < y := y.v < x.v\n")
    (tmp_path / "echo.ura").write_text(
        "domain down.domain\nregisters r\ninitial s\ns -> s do r := in\ns -> fail if out != r\n"
    )
    spec = boundsynth.load(tmp_path / "echo.ura")
    assert "transducer" in game(spec, 3)
    assert size_of(least(spec, 3, 2)) == 1


def test_a_transducer_with_a_missing_guard_is_never_shown(monkeypatch):
    from boundsynth._decode import assemble

    complete = assemble.guards_of
    monkeypatch.setattr(assemble, "guards_of", lambda *a: dict([*complete(*a).items()][:1]))
    with pytest.raises(boundsynth.InternalError, match="not well formed"):
        least(spec_named("running_max_N"), 1, 1)
