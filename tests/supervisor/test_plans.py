"""Which machine is the answer, and what is delivered when a search is cut short."""

import itertools
import json
import os
import subprocess
import sys
from dataclasses import replace

import pytest
from harness import SPECS, least, spec_named

import boundsynth
from boundsynth._api.synthesis import _result, solve
from boundsynth._runtime.limits import limits_of
from boundsynth._runtime.supervise import Outcome
from boundsynth._search.findings import Found, Standing, Unrealizable
from boundsynth._search.problem import Options, Problem
from boundsynth._supervisor.choice import Contest
from boundsynth._supervisor.data import GAME, KNOWLEDGE, DataPlan
from boundsynth._supervisor.goal import Goal
from boundsynth._supervisor.tasks import Task


@pytest.mark.parametrize("steps", [10, 3_000_000, 10**9])
@pytest.mark.parametrize("succeeds", [True, False])
def test_the_winner_does_not_depend_on_the_order_of_reports(steps, succeeds):
    table = least(spec_named("readable/cache1"), 2, 3, without="restrictions")
    program = replace(table, transitions=table.transitions[:3])
    last_word = {"program": program} if succeeds else {}
    programs = [
        {"steps": steps // 2},
        {"steps": steps},
        last_word,
        {"programs_ended": True},
    ]
    winners = set()
    for first, second in itertools.combinations_with_replacement(range(len(programs) + 1), 2):
        events = list(programs)
        events.insert(second, {"table_ended": True})
        events.insert(first, {"table": table})
        contest = Contest(soon=1000)
        for event in events:
            contest = replace(contest, **event)
            if contest.winner():
                break
        winners.add(id(contest.winner()))
    assert winners == {id(program if succeeds and steps < 10**9 else table)}


def test_a_limit_delivers_a_larger_k_with_what_was_proved():
    spec = spec_named("delay2_eq")
    plan = DataPlan(Problem(spec, 1), range(1, 5), Goal())
    plan.receive(Task(GAME, 1), Unrealizable())
    plan.receive(Task(KNOWLEDGE, 1), Found(least(spec, 3, 3)))
    assert Task(GAME, 2) in plan.wanted()
    result = _result(spec, plan.conclusions(), Goal(), Outcome("timeout", {}))
    assert (result.verdict, result.k, result.reason) == ("realizable", 3, "timeout")
    assert not result.minimal and not result.least_k
    assert [(r.k, r.verdict) for r in result.earlier] == [(1, "unrealizable"), (2, "unknown")]
    assert "Nothing was proved for 2 registers." in str(result)


def test_searches_that_contradict_each_other_give_no_verdict():
    spec = spec_named("delay1_eq")
    plan = DataPlan(Problem(spec, 1), range(1, 4), Goal())
    plan.receive(Task(KNOWLEDGE, 1), Found(least(spec, 2, 2)))
    with pytest.raises(boundsynth.InternalError):
        plan.receive(Task(GAME, 3), Unrealizable())


def test_a_much_shorter_machine_is_mentioned():
    spec, standing = spec_named("running_max_N"), Standing()
    short = least(spec, 1, 1)
    standing.add(Found(replace(short, transitions=short.transitions * 4)))
    standing.add(Found(replace(short, states=("q0", "q1"))))
    text = str(_result(spec, {1: standing}, Goal(), Outcome(None, {})))
    assert "A transducer with 2 states needs only 2 transitions: see --shortest." in text


@pytest.mark.parametrize("name", ["readable/cache1", "controllers/session"])
def test_the_machine_is_the_same_on_every_run(name):
    line = [sys.executable, "-m", "boundsynth", str(SPECS / f"{name}.ura"), "--json"]
    runs = [
        subprocess.run(line, capture_output=True, env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in "12"
    ]
    first, second = (json.loads(run.stdout) for run in runs)
    assert first["minimal"] and first["least_k"]
    assert first["transducer"] == second["transducer"]


def test_shortest_spends_states_to_save_comparisons():
    spec = spec_named("readable/paxos")
    result = boundsynth.synthesize(spec, k=3, shortest=True)
    assert len(result.transducer.transitions) == 5
    assert result.transducer.registers == ("p", "ab", "av")
    assert "It is the shortest found, with no proof." in str(result)


def test_shortest_works_without_data():
    spec = spec_named("controllers/doorbell")
    usual, short = (boundsynth.synthesize(spec, shortest=flag).transducer for flag in (False, True))
    assert len(short.transitions) <= len(usual.transitions)
    assert boundsynth.verify(spec, short)


def test_the_model_can_be_overridden():
    spec = spec_named("delay2_eq")
    result = boundsynth.synthesize(spec, model="assign")
    assert (result.k, result.states, result.to_json()["model"]) == (2, 1, "assign")
    assert result.minimal and result.least_k


def test_verify_finds_a_smaller_machine_where_the_table_is_too_large():
    spec = spec_named("controllers/paxos_acceptor")
    small = boundsynth.synthesize(spec, k=3).transducer
    assert boundsynth.verify(spec, small, minimal=True)
    rules = [replace(rule, target="t") for rule in small.transitions]
    rules += [replace(rule, source="t") for rule in small.transitions]
    doubled = replace(small, states=("s", "t"), transitions=tuple(rules))
    outcome = boundsynth.verify(spec, doubled, minimal=True)
    assert (outcome.realizes, outcome.minimal, len(outcome.smaller.states)) == (True, False, 1)


def test_the_shortest_machine_keeps_to_the_most_states():
    result = boundsynth.synthesize(spec_named("delay2_eq"), (3, 4), 2, shortest=True)
    assert (result.k, result.states) == (4, 2)
    assert [(r.k, r.reason) for r in result.earlier] == [(3, "max-states")]


def test_a_register_is_not_taken_for_an_ignored_input_of_its_name():
    spec = boundsynth.parse("domain eq\ninputs a: data\noutputs x: data\nguarantee G (x = a)")
    echo = boundsynth.synthesize(spec, 1).transducer
    constant = replace(echo, interface=replace(echo.interface, inputs=()), registers=("a",))
    assert constant.start().send({}) == {"x": 0}
    assert boundsynth.verify(spec, constant, without="facts").realizes is False


@pytest.mark.parametrize("most, verdict", [(1, "unknown"), (2, "realizable")])
def test_the_verdict_alone_keeps_to_the_most_states(most, verdict):
    spec = boundsynth.parse("inputs a\noutputs b\nguarantee G (a <-> X b)")
    goal = Goal(max_states=most, verdict_only=True)
    assert solve(spec, None, goal, Options(), limits_of(None, None)).verdict == verdict


def test_the_first_machine_and_the_shortest_cannot_both_be_asked_for():
    with pytest.raises(boundsynth.InputError, match="need not be the shortest"):
        boundsynth.synthesize(spec_named("running_max_N"), any_size=True, shortest=True)


def test_without_data_a_register_may_still_stand_in_for_a_state():
    spec = boundsynth.parse(
        "domain eq\ninputs x: data\noutputs g\nguarantee !g & G (g <-> X !g)\n"
        "guarantee F (x = 5) | G (x != 5)"
    )
    result = boundsynth.synthesize(spec, (0, 1), max_states=1)
    assert not spec.reads_data
    assert (result.k, result.states, result.earlier[0].reason) == (1, 1, "max-states")
