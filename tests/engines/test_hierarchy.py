"""Each automaton of the hierarchy claims only what is true, where some of them get it wrong."""

import pytest
from check.test_machine_conditions import DESCENT, LEAPFROG, rises
from harness import game, least, size_of, spec_named

import boundsynth
from boundsynth._automaton.finite import FAIL
from boundsynth._automaton.reduce import shrink
from boundsynth._automaton.views import Machines
from boundsynth._engines.table.built import Confirming, Refuting
from boundsynth._engines.table.hierarchy import Hierarchy
from boundsynth._engines.table.levels import levels_of
from boundsynth._engines.table.sizes import SizeSearch
from boundsynth._game.play import play
from boundsynth._runtime.log import Log, Reporter
from boundsynth._search.problem import Problem, options_of
from boundsynth._search.referee import Referee


def written(lines, head="domain N\nregisters r s"):
    return boundsynth.parse(f"{head}\ninitial p\n" + lines.replace(";", "\n"))


def outcomes(spec, k, without=()):
    """Every automaton that the engine may build for k, and whether the system wins on it."""
    hierarchy = Hierarchy(Problem(spec, k, None, options_of("auto", None, without, 0)), Log())
    automata = [hierarchy.simple(each, shrink) for each in (Machines.BLIND, Machines.SPARING) if k]
    for fewer in range(min(k, 1), k + 1):
        environments = hierarchy.against_registers(fewer) + hierarchy.against_states(fewer, 1)
        automata += hierarchy.climb(fewer, hierarchy.size_view(fewer), shrink, environments)
    return [(built, play(built.automaton).won) for built in automata]


CASES = {
    "tame plays": (lambda: written(LEAPFROG), 0, False),
    "dense plays": (lambda: written(DESCENT), 0, True),
    "coarse types": (lambda: written(rises(4)), 0, True),
    "narrow types": (lambda: written(rises(5)), 0, False),
    "restricted inputs": (
        lambda: written("p -> fail if in != r", "domain eq\nregisters r s t"), 0, False,
    ),
    "fewer registers": (lambda: spec_named("delay1_eq"), 2, True),
    "blind machines": (
        lambda: written("p -> fail if x <-> in = 0", "domain eq\noutputs x"), 1, True,
    ),
}  # fmt: skip


@pytest.mark.parametrize("case", CASES)
def test_an_automaton_with_the_wrong_winner_proves_nothing_by_it(case):
    spec, k, realizable = CASES[case]
    found = outcomes(spec(), k)
    misled = [built for built, won in found if won != realizable]
    assert misled
    assert not any(isinstance(built, Refuting if realizable else Confirming) for built in misled)
    last, _ = found[-1]
    assert isinstance(last, Refuting) and isinstance(last, Confirming)


@pytest.mark.parametrize("case", [name for name, (_, _, exists) in CASES.items() if exists])
def test_a_size_is_refuted_only_where_that_proves_it(case):
    spec, k, _ = CASES[case]
    assert size_of(least(spec(), k, 2)) == 1 + (case == "fewer registers")


@pytest.mark.parametrize("case", CASES)
def test_the_game_goes_on_until_an_automaton_proves_its_winner(case):
    spec, k, realizable = CASES[case]
    assert game(spec(), k).exists is realizable


def test_the_games_sorted_registers_are_not_used_for_sizes():
    """They would remember for nothing which register holds the older value."""
    assert size_of(least(spec_named("delay1_eq"), 2, 2)) == 2
    assert size_of(least(spec_named("priority_arbiter_Q"), 2, 2)) == 2


@pytest.mark.parametrize(("top", "realizable"), [(21, True), (22, False)])
def test_without_the_bracket_a_gap_is_counted_if_a_value_outlasts_its_round(top, realizable):
    steps = (f"p{n or ''} -> p{n + 1} if r < in < {top} do r := in" for n in range(21))
    spec = written(";".join([*steps, "p21 -> fail", "p -> t if in = 400"]), "domain N\nregisters r")
    assert [won for _, won in outcomes(spec, 0, "bracket")] == [realizable]


@pytest.mark.parametrize(("top", "realizable"), [(4, True), (5, False)])
def test_without_the_bracket_a_gap_is_counted_within_a_round(top, realizable):
    head = "domain N\ninputs a: data, b: data, c: data, d: data"
    spec = written(f"p -> fail if 0 < a < b < c < d < {top}; p -> t if a = 400", head)
    assert [won for _, won in outcomes(spec, 0, "bracket")] == [realizable]


def test_without_the_bracket_a_machines_register_needs_the_exact_types():
    spec = written("p -> fail if out < in < 400", "domain N")
    cheap, exact = (levels_of(spec, spec.typing, k, False)[-1].types for k in (0, 1))
    assert cheap is not spec.domain
    assert exact is spec.domain


def test_labels_are_dropped_only_if_no_guard_reads_them():
    spec = written("p -> fail if label(in) = v", "domain eq\nlabels u v")
    assert not outcomes(spec, 0)[-1][1]


def test_a_hopeless_split_of_the_registers_refutes_no_size_for_the_others(monkeypatch):
    spec = boundsynth.parse("""model typed
        domain eq
        inputs x: data, y: data
        outputs same, g
        guarantee G (same <-> x = prev(x)) & (y = 0 | true)
        guarantee !g & G (g <-> X !g)""")
    assert len(spec.typing.types) == 2
    attempt, problem = SizeSearch.attempt, Problem(written("initial fail"), 0)
    referee = Referee(problem, Reporter(lambda _: None))
    lost = attempt(SizeSearch(referee, Hierarchy(problem, Log())), 1)
    assert FAIL in lost.automaton.initial

    def without_a_register_for_x(search, size):
        return attempt(search, size) if spec.typing.index("x") in search.hierarchy.split else lost

    monkeypatch.setattr(SizeSearch, "attempt", without_a_register_for_x)
    assert size_of(least(spec, 1, 3)) == 2
