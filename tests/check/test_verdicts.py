"""A defect in an engine may cost an answer, but never reports that a machine exists."""

import pytest
from harness import spec_named

import boundsynth
from boundsynth._base.errors import InternalError
from boundsynth._engines.symbolic import solve
from boundsynth._engines.table import built, hierarchy
from boundsynth._engines.table.decide import decide
from boundsynth._engines.table.sizes import search_sizes
from boundsynth._runtime.log import Reporter
from boundsynth._search.problem import Problem
from boundsynth._search.referee import Referee


def _reported_before_the_error(engine, spec, k):
    referee = Referee(Problem(spec, k), Reporter(lambda _: None))
    with pytest.raises(InternalError):
        engine(referee)
    return referee.standing.exists


@pytest.mark.parametrize("engine", [decide, search_sizes])
def test_a_win_against_a_restricted_environment_is_no_verdict(engine, monkeypatch):
    monkeypatch.setattr(hierarchy, "kind_of", lambda *_: built.Exact)
    assert _reported_before_the_error(engine, spec_named("delay3_eq"), 3) is None


def test_a_win_in_the_wrong_symbolic_game_is_no_verdict(monkeypatch):
    easy, hard = (
        boundsynth.parse(f"inputs a\noutputs x\nguarantee G (x <-> {f})") for f in ("a", "X a")
    )
    arena_of = solve.arena_of
    monkeypatch.setattr(solve, "arena_of", lambda _, *rest: arena_of(easy, *rest))
    assert _reported_before_the_error(lambda r: solve.settle(r, False), hard, 0) is None
