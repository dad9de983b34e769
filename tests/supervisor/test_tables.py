"""The plans' tables, on made-up findings and a made-up clock. No process is started."""

import itertools
import pickle
from dataclasses import replace

import pytest

import boundsynth
from boundsynth._base.errors import InternalError
from boundsynth._base.switches import switches_without
from boundsynth._logic.formula import TRUE
from boundsynth._model.transducer import Rule, Transducer
from boundsynth._search.findings import (
    GIVEN_UP,
    About,
    Chosen,
    Effort,
    Explained,
    Found,
    Realizable,
    TooSmall,
    Unrealizable,
)
from boundsynth._search.problem import Options, Problem
from boundsynth._supervisor import boolean, checking, jobs, tuning
from boundsynth._supervisor.data import GAME, GAME_AHEAD, KNOWLEDGE, PROGRAMS, SEARCH, DataPlan
from boundsynth._supervisor.goal import Goal
from boundsynth._supervisor.tasks import Claim, Kind, Scope, Share, Task

DATA = boundsynth.parse("domain eq\ninputs a: data\noutputs x: data\nguarantee G (x = a)")
NARROW = boundsynth.parse("inputs a\noutputs b\nguarantee G (a <-> b)")
WIDE = boundsynth.parse(f"inputs {' '.join('acdefghijklm')}\noutputs b\nguarantee G (a <-> b)")
NO = Unrealizable()


class Clock:
    now = 0.0

    def __call__(self):
        return self.now


def machine(k, states=1, rules=1):
    """Only its numbers matter, since no plan looks at what a machine does."""
    names = tuple(f"q{n}" for n in range(states))
    transitions = tuple(Rule(q, TRUE, (), (), (), q) for q in names for _ in range(rules))
    registers = tuple(f"r{n + 1}" for n in range(k))
    return Transducer(
        domain=DATA.domain, interface=DATA.interface, registers=registers, states=names,
        initial=names[0], transitions=transitions,
    )  # fmt: skip


def too_small(states):
    return TooSmall(states, refutation=None)


def data_plan(last=4, most_k=0, without=(), kind=DataPlan, **goal):
    clock, options = Clock(), Options(switches=switches_without(without))
    problem = Problem(DATA, 1, goal.get("max_states"), options, shortest="shortest" in goal)
    return kind(problem, range(1, last + 1), Goal(**goal), most_k, clock), clock


def boolean_plan(spec, **goal):
    clock = Clock()
    return boolean.BooleanPlan(Problem(spec, 0), range(1), Goal(**goal), clock=clock), clock


def kinds(plan):
    return [task.kind for task in plan.wanted()]


def test_the_open_k_gets_three_jobs_and_programs_wait_a_little_for_the_knowledge_game():
    plan, _ = data_plan()
    assert plan.wanted() == [Task(KNOWLEDGE, 1), Task(GAME, 1), Task(SEARCH, 1)]
    plan.receive(Task(GAME, 1), NO)
    plan.receive(Task(SEARCH, 2), too_small(2))
    plan.receive(plan.knowledge, Effort(int(plan.head_start(2)) + 1))
    assert plan.wanted()[1:] == [Task(PROGRAMS, 2, 3), Task(GAME, 2), Task(SEARCH, 2)]
    assert all(pickle.dumps(plan.job(task)) for task in plan.wanted())


@pytest.mark.parametrize(("steps", "is_used"), [(10, True), (10**9, False)])
def test_programs_start_from_the_knowledge_games_machine_only_if_it_came_soon(steps, is_used):
    plan, _ = data_plan()
    for finding in (Found(machine(1)), Effort(steps), Chosen(machine(1))):
        plan.receive(plan.knowledge, finding)
    work = PROGRAMS.work(plan, Task(PROGRAMS, 1))
    assert (work.keywords["start"] is not None) == is_used


@pytest.mark.parametrize(("finding", "open_k"), [(Effort(GIVEN_UP), None), (Found(machine(5)), 3)])
def test_without_k_the_verdict_waits_for_a_machine_with_more_registers(finding, open_k):
    plan, _ = data_plan(last=2, most_k=9)
    plan.receive(Task(GAME, 2), NO)
    assert not plan.is_refuted() and plan.knowledge in plan.wanted()
    plan.receive(plan.knowledge, finding)
    assert (plan.open_k, plan.is_refuted()) == (open_k, open_k is None)


@pytest.mark.parametrize("asked", [{}, {"certificate": "evidence"}, {"strategy": True}])
def test_a_play_without_a_strategy_ends_the_wait_unless_one_is_to_be_written(asked):
    plan, clock = data_plan(last=2, **asked)
    for finding in (About(2, Explained(None, None)), About(2, NO)):
        plan.receive(plan.knowledge, finding)
    assert plan.wanted() == [Task(GAME, 2)]
    clock.now = 2 * tuning.GRACE_SECONDS
    assert bool(plan.wanted()) == bool(asked)


def test_a_strategy_against_every_k_ends_the_wait():
    plan, _ = data_plan(last=2, most_k=9)
    for finding in (NO, Explained(None, {}, every_k=True)):
        plan.receive(Task(GAME, 2), finding)
    assert plan.is_refuted() and plan.knowledge not in plan.wanted()


def test_the_game_tries_the_k_below_a_machine_and_refutes_all_below_that():
    plan, clock = data_plan()
    clock.now = 10
    for finding in (Found(machine(4, states=3)), Effort(1), Chosen(machine(4, states=3))):
        plan.receive(plan.knowledge, finding)
    assert Task(GAME_AHEAD, 3) in plan.wanted()
    plan.receive(Task(GAME_AHEAD, 3), NO)
    assert plan.wanted() == [Task(PROGRAMS, 4), Task(SEARCH, 4)]
    assert [plan.share(task) for task in plan.wanted()] == [Share.THIRD, Share.FULL]


def test_when_every_job_of_a_k_has_starved_the_larger_ones_are_tried_in_turn():
    plan, _ = data_plan(last=3)
    tried = []
    while left := [task for task in plan.wanted() if task not in plan.known.ended]:
        tried.append(left[0])
        plan.note_end(left[0])
    assert tried[4:] == [Task(GAME_AHEAD, 2), Task(GAME_AHEAD, 3)]


@pytest.mark.parametrize(
    ("goal", "left"),
    [({}, [Task(GAME, 2)]), ({"explain": False}, []), ({"verdict_only": True}, [])],
)
def test_after_the_last_refutation_only_its_explanation_is_wanted(goal, left):
    plan, _ = data_plan(last=2, **goal)
    plan.receive(Task(GAME, 2), NO)
    assert plan.is_refuted() and plan.wanted() == left


def test_a_k_that_needs_too_many_states_still_gets_its_verdict():
    plan, _ = data_plan(max_states=2, without="knowledge")
    plan.receive(Task(SEARCH, 1), too_small(2))
    assert plan.wanted() == [Task(GAME, 1)]
    plan.receive(Task(GAME, 1), Found(machine(1, 5)))
    assert plan.open_k == 2


@pytest.mark.parametrize(("steps", "by_program"), [(10, True), (10**9, False)])
def test_the_answer_is_the_same_in_whichever_order_the_jobs_report(steps, by_program):
    program, table = machine(1, 2), machine(1, 2, rules=9)
    programs = [(Task(PROGRAMS, 1, 2), f) for f in (Effort(steps), Found(program), Chosen(program))]
    search = [(Task(SEARCH, 1), f) for f in (Found(table), Chosen(table))]
    for places in itertools.combinations(range(5), 2):
        plan, _ = data_plan(without="knowledge")
        plan.receive(Task(SEARCH, 1), too_small(1))
        sources = iter(programs), iter(search)
        for n in range(5):
            if plan.wanted():
                plan.receive(*next(sources[n in places]))
        assert not plan.wanted()
        assert plan.conclusions()[1].chosen is (program if by_program else table)


@pytest.mark.parametrize(("steps", "is_taken"), [(1_000_000, True), (10**8, False)])
def test_a_long_minimal_machine_waits_for_a_shorter_one_from_the_knowledge_game(steps, is_taken):
    plan, _ = data_plan(without="rules")
    long, short = machine(1, rules=30), machine(1, rules=2)
    plan.receive(plan.knowledge, Effort(900_000))
    plan.note_end(Task(PROGRAMS, 1))
    for finding in (Found(long), Chosen(long)):
        plan.receive(Task(SEARCH, 1), finding)
    assert plan.chosen(1) is None
    for finding in (Found(short), Effort(steps), Chosen(short)):
        plan.receive(plan.knowledge, finding)
    assert plan.chosen(1) is (short if is_taken else long)


def test_asking_changes_nothing():
    plan, _ = data_plan()
    for finding in (Found(machine(1)), Chosen(machine(1))):
        plan.receive(Task(PROGRAMS, 1), finding)
    before = repr(vars(plan.known))
    assert not plan.wanted() and plan.conclusions()[1].chosen
    assert repr(vars(plan.known)) == before


def test_any_size_waits_a_little_for_fewer_registers():
    plan, clock = data_plan(any_size=True)
    plan.receive(Task(KNOWLEDGE, 1), Found(machine(4)))
    clock.now = 0.9 * tuning.GRACE_SECONDS
    plan.receive(Task(GAME, 1), NO)
    clock.now *= 2
    assert plan.wanted()
    clock.now = 2 * tuning.GRACE_SECONDS
    assert not plan.wanted()


@pytest.mark.parametrize("news", [Effort(tuning.READABLE_STEPS + 1), Chosen(machine(1))])
def test_any_size_waits_a_little_for_a_better_machine_than_the_games(news):
    plan, _ = data_plan(any_size=True)
    plan.receive(Task(GAME, 1), Found(machine(1, rules=30)))
    assert plan.wanted()
    plan.receive(plan.knowledge, news)
    assert not plan.wanted()


def test_switches_take_rows_out():
    plan, clock = data_plan(without="game,rules,shadow")
    clock.now = 10
    assert kinds(plan) == [SEARCH]


@pytest.mark.parametrize(
    ("kind", "finding"),
    [(PROGRAMS, NO), (KNOWLEDGE, too_small(1)), (SEARCH, About(2, NO)), (GAME, too_small(1))],
)
def test_a_job_cannot_claim_more_than_its_row_says(kind, finding):
    plan, _ = data_plan()
    with pytest.raises(boundsynth.InternalError, match="cannot establish"):
        plan.receive(Task(kind, 1), finding)


@pytest.mark.parametrize(("most_k", "open_k"), [(9, 7), (0, None)])
def test_a_new_row_can_extend_the_range_unless_the_user_gave_it(most_k, open_k):
    new = Kind(name="new", wanted=lambda _: Scope(1), establishes=~Claim.NOTHING, work=None)
    extended = type("Extended", (DataPlan,), {"kinds": (*DataPlan.kinds, new)})
    plan, _ = data_plan(most_k=most_k, without="knowledge", kind=extended)
    for finding in (Found(machine(7, 3)), About(6, NO), About(7, too_small(1))):
        plan.receive(Task(new, 1), finding)
    assert plan.open_k == open_k and Task(new, 1) in plan.wanted()
    assert (Task(PROGRAMS, 7, 2) in plan.wanted()) == (open_k == 7)


def test_with_few_signals_the_symbolic_engine_joins_only_when_sizes_grow():
    plan, _ = boolean_plan(NARROW)
    assert kinds(plan) == [boolean.SEARCH, boolean.GAME]
    plan.receive(Task(boolean.SEARCH, 0), too_small(tuning.QUICK_STATES))
    assert kinds(plan) == [boolean.SYMBOLIC, boolean.SEARCH, boolean.GAME]
    assert all(pickle.dumps(plan.job(task)) for task in plan.wanted())
    plan.receive(Task(boolean.SYMBOLIC, 0), NO)
    assert kinds(plan) == [boolean.GAME]


def test_with_many_signals_the_table_takes_over_as_the_symbolic_jobs_give_up():
    plan, _ = boolean_plan(WIDE)
    for kind in (boolean.FIRST, boolean.SYMBOLIC):
        assert kinds(plan) == [kind, boolean.SEARCH]
        assert [plan.share(task) for task in plan.wanted()] == [Share.FULL, Share.THIRD]
        plan.note_end(Task(kind, 0))
    assert kinds(plan) == [boolean.SEARCH, boolean.GAME]


def test_the_symbolic_engine_has_a_head_start_when_any_answer_will_do():
    plan, clock = boolean_plan(NARROW, any_size=True)
    assert kinds(plan) == [boolean.SYMBOLIC]
    clock.now = tuning.HEAD_START_SECONDS
    assert kinds(plan) == [boolean.SYMBOLIC, boolean.SEARCH]


def test_shortening_waits_until_the_minimal_machine_is_settled():
    plan, _ = boolean_plan(WIDE, shortest=True)
    long, short = machine(0, rules=3), machine(0, 2)
    for finding in (Found(long), Chosen(long)):
        plan.receive(Task(boolean.SEARCH, 0), finding)
    assert kinds(plan) == [boolean.FIRST]
    plan.note_end(Task(boolean.FIRST, 0))
    assert kinds(plan) == [boolean.PROGRAMS] and plan.chosen(0) is None
    plan.receive(Task(boolean.PROGRAMS, 0), Chosen(short))
    assert plan.chosen(0) is short


def test_the_knowledge_game_helps_a_slow_check_of_minimality():
    clock, given = Clock(), machine(1, 3)
    plan = checking.CheckingPlan(Problem(DATA, 1), given, True, clock)
    plan.receive(Task(checking.CHECK, 1), jobs.Checked(None))
    assert kinds(plan) == [checking.CHECK]
    clock.now = 10
    assert kinds(plan) == [checking.CHECK, checking.KNOWLEDGE]
    plan.receive(Task(checking.KNOWLEDGE, 1), Found(replace(given, states=given.states[:2])))
    assert kinds(plan) == [checking.CHECK]
    plan.receive(Task(checking.CHECK, 1), too_small(1))
    assert not plan.wanted() and len(plan.smaller.states) == 2


@pytest.mark.parametrize(
    ("goal", "enough"),
    [
        ({"verdict_only": True}, True),
        ({"verdict_only": True, "any_size": True}, True),
        ({"verdict_only": True, "max_states": 3}, False),
        ({"verdict_only": True, "is_step": True}, False),
        ({"any_size": True}, False),
    ],
)
def test_a_checked_strategy_is_enough_only_where_no_machine_is_needed(goal, enough):
    plan, _ = boolean_plan(WIDE, **goal)
    task = Task(boolean.SYMBOLIC, 0)
    assert task.kind.work(plan, task).keywords["machine"] != enough
    plan.receive(task, Realizable())
    assert plan.is_finished() == enough


def test_only_the_symbolic_row_may_claim_a_machine_that_it_does_not_give():
    rows = (*boolean.BooleanPlan.kinds, *DataPlan.kinds)
    assert [kind for kind in rows if Claim.REALIZABLE in kind.establishes] == [boolean.SYMBOLIC]
    with pytest.raises(InternalError, match="cannot establish"):
        data_plan(verdict_only=True)[0].receive(Task(GAME, 1), Realizable())


@pytest.mark.parametrize(("states", "searches"), [(1, False), (2, True)])
def test_sizes_are_searched_only_while_one_could_be_refuted(states, searches):
    plan, found = DataPlan(Problem(DATA, 1), range(1, 2), Goal()), machine(1, states)
    for finding in (Found(found), Effort(1), Chosen(found)):
        plan.receive(plan.knowledge, finding)
    assert Task(PROGRAMS, 1) in plan.wanted()
    assert (Task(SEARCH, 1) in plan.wanted()) == searches


@pytest.mark.parametrize(
    ("states", "k", "share"), [(10, 1, Share.FULL), (600, 1, Share.TENTH), (600, 6, Share.FULL)]
)
def test_the_knowledge_game_yields_on_a_long_specification_with_few_letters(states, k, share):
    chain = "".join(f"s{n} -> s{n + 1}\n" for n in range(states))
    spec = boundsynth.parse(f"domain N\ninitial s0\n{chain}s{states} -> fail if out < in")
    plan = DataPlan(Problem(spec, k), range(k, k + 1), Goal())
    assert plan.share(plan.knowledge) is share
