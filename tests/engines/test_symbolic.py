"""The symbolic engine against the table engine and the explicit checker."""

import random
from dataclasses import replace

import pytest
from boolean_cases import HEAD, formula, random_spec, translated
from harness import game

import boundsynth
from boundsynth._base.budget import OutOfBudget
from boundsynth._check.boolean.environment import defeats
from boundsynth._check.emptiness import examine
from boundsynth._check.runs import Run
from boundsynth._engines.symbolic import tuning
from boundsynth._engines.symbolic.assemble import transducer_of
from boundsynth._engines.symbolic.machine import reduced
from boundsynth._engines.symbolic.normal import Normaliser
from boundsynth._engines.symbolic.solve import solved
from boundsynth._engines.symbolic.terms import Terms
from boundsynth._engines.symbolic.unfolding import Unfolding
from boundsynth._logic import sifting
from boundsynth._logic.diagrams import Space
from boundsynth._model.wellformed import find_fault, mealy_state
from boundsynth._runtime.log import Log
from boundsynth._search.findings import Chosen, Found
from boundsynth._search.problem import Problem
from boundsynth._supervisor.boolean import FIRST, SEARCH, BooleanPlan
from boundsynth._supervisor.goal import Goal
from boundsynth._supervisor.tasks import Task

SEEDS = range(120)


def is_correct(spec, machine):
    well_formed = not find_fault(machine) and not (spec.moore and mealy_state(machine))
    return well_formed and not isinstance(examine(translated(spec), machine), Run)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_verdict_is_the_tables_and_every_way_to_a_machine_wins(seed, monkeypatch):
    if seed % 3 == 0:  # Every relation between two rounds then remembers the letter.
        monkeypatch.setattr(tuning, "FEW_CASES", 0)
    if seed % 4 == 0:  # The variables are then reordered even in the smallest games.
        monkeypatch.setattr(sifting, "_SMALL", 0)
        monkeypatch.setattr(sifting, "_NODES_PER_SWAP", 0)
    spec = random_spec(random.Random(seed))
    exists = game(translated(spec), 0).exists
    try:
        found = solved(spec, Log())
    except OutOfBudget:  # Only written runs that branch can leave the engine without an answer.
        assert spec.written.transitions
        return
    assert found.winner.is_system == exists
    for harden in (False, True):
        whole = Unfolding(found.arena, found.winner, found.strategy, harden).machine(10**5)
        for machine in (whole, reduced(whole, found.arena.space, found.winner)):
            transducer = transducer_of(spec, found.arena.space, found.winner, machine)
            assert is_correct(spec, transducer) if exists else defeats(spec, transducer)


def holds(term, word, loop):
    """At each place of a lasso, whose letters are cubes."""
    after = [*range(1, len(word)), loop]
    if not term.operator:
        return [(term.guard & letter).satisfiable() for letter in word]
    parts = [holds(operand, word, loop) for operand in term.operands]
    if term.operator in "&|":
        return list(map(all if term.operator == "&" else any, zip(*parts, strict=True)))
    if term.operator == "X":
        return [parts[0][i] for i in after]
    value, rows = [term.operator in "WR"] * len(word), list(zip(*parts, after, strict=True))
    for _ in word:
        until = term.operator in "UW"
        value = [b or (a and value[i]) if until else b and (a or value[i]) for a, b, i in rows]
    return value


def test_the_normal_form_has_recurrent_parts_and_the_same_words():
    rng, space = random.Random(0), Space("abxy")
    terms, changed = Terms(space), 0
    for _ in range(150):
        text = f"{HEAD}guarantee G F G F G F G F G F G F G F a\nguarantee " + formula(
            rng, 4, "! & | X F G U W R"
        )
        term = terms.of(boundsynth.parse(text).clauses[1].formula)
        normal = Normaliser(terms).normal(term)
        changed += normal is not term
        pending = [normal]
        for part in pending:
            pending += part.operands if part.operator in ("&", "|") else ()
            assert part.operator in ("&", "|") or part.recurrent or terms.negate(part).recurrent
        for _ in range(8):
            word = [space.code(range(4), rng.randrange(16)) for _ in range(rng.randint(1, 5))]
            loop = rng.randrange(len(word))
            assert holds(normal, word, loop) == holds(term, word, loop)
    assert changed > 30


def wires(count, line):
    inputs, outputs = (" ".join(f"{side}{i}" for i in range(count)) for side in "ab")
    lines = "\n".join(line.format(i=i) for i in range(count))
    return f"inputs {inputs}\noutputs {outputs}\n{lines}\n"


@pytest.mark.parametrize(
    "text",
    [
        wires(100, "s -> fail if a{i} <-> !b{i}") + "initial s\ns -> s\n",
        wires(100, "guarantee G (a{i} <-> b{i})"),
    ],
    ids=["transitions", "formulas"],
)
def test_independent_wires_take_one_rule(text):
    result = boundsynth.synthesize(boundsynth.parse(text))
    (rule,) = result.transducer.transitions
    assert result.minimal
    assert [(name, when.name) for name, when in rule.wires] == [
        (f"b{i}", f"a{i}") for i in range(100)
    ]


def test_assumptions_are_not_multiplied_out():
    text = wires(18, "assume G (a{i} -> F a0 & F !a{i})") + "guarantee G F b0\n"
    result = boundsynth.synthesize(boundsynth.parse(text))
    assert result.minimal
    assert [rule.signals for rule in result.transducer.transitions] == [("b0",)]


def test_a_wide_conflict_comes_with_a_play_and_a_strategy():
    text = wires(20, "guarantee G (a{i} <-> b{i})") + "guarantee G !(b3 & b7)\n"
    result = boundsynth.synthesize(boundsynth.parse(text))
    assert result.verdict is boundsynth.Verdict.UNREALIZABLE
    assert {"a3", "a7"} <= set(result.explanation.rounds[0].inputs)
    assert result.strategy["version"] == 3


def test_words_and_ranges_are_never_bare_bits_or_wires():
    text = wires(6, "guarantee G (b{i} <-> a{i} & n > 2)").replace("\n", "\ninputs n: 0..5\n", 1)
    text += "outputs m: {low, high, off}\nguarantee G (m = high <-> n >= 4)\n"
    spec = boundsynth.parse(text)
    machine = boundsynth.synthesize(spec).transducer
    assert "\0" not in str(machine)
    assert len(machine.states) == 1
    assert len(machine.transitions) <= 3
    assert is_correct(spec, machine)


def test_the_least_size_is_the_tables_with_or_without_this_engine():
    text = wires(3, "guarantee G (a{i} -> F b{i})") + "guarantee G !(b0 & b1 | b0 & b2 | b1 & b2)\n"
    spec = boundsynth.parse(text)
    spec = replace(spec, runs=replace(spec.runs, deferred=True))
    for options in ({}, {"without": "symbolic"}, {"k": 1}):
        result = boundsynth.synthesize(spec, **options)
        assert result.minimal
        assert (len(result.transducer.states), result.transducer.k) == (3, options.get("k", 0))


def test_the_answer_does_not_depend_on_which_engine_is_faster():
    spec = boundsynth.parse(wires(6, "guarantee G (a{i} <-> b{i})"))
    ours = solved(spec, Log()).transducer(Log())
    tables = replace(ours, transitions=ours.transitions * 2)
    from_table = [(Task(SEARCH, 0), finding(tables)) for finding in (Found, Chosen)]
    from_first = [(Task(FIRST, 0), finding(ours)) for finding in (Found, Chosen)]
    for reports in (from_table + from_first, from_first + from_table):
        plan = BooleanPlan(Problem(spec, 0), range(1), Goal())
        for report in reports:
            assert plan.wanted() or plan.chosen(0) is ours
            plan.receive(*report)
        assert plan.chosen(0) is ours
        assert not plan.wanted()


@pytest.mark.parametrize("fault", ["gap", "overlap"])
def test_the_guards_of_a_wide_machine_are_still_examined(fault):
    spec = boundsynth.parse(wires(20, "assume G F a{i}") + "guarantee G (b0 <-> a0 & a19)")
    machine = solved(spec, Log()).transducer(Log())
    first, *rest = machine.transitions
    assert not find_fault(machine)
    assert find_fault(replace(machine, transitions=(*rest, *[first] * 2 * (fault == "overlap"))))
