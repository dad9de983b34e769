"""The checker for signals alone, against the explicit one and against plain simulation."""

import random
from collections import Counter

from boolean_cases import random_machine, random_spec, translated, with_planted_fault
from harness import rejects

from boundsynth._api.objects import public_transducer
from boundsynth._base.budget import OutOfBudget
from boundsynth._check.boolean import rejecting_run
from boundsynth._check.boolean.environment import defeats
from boundsynth._check.emptiness import examine
from boundsynth._check.runs import Run
from boundsynth._engines.symbolic.solve import solved
from boundsynth._logic.formula import evaluate
from boundsynth._model.interface import Interface
from boundsynth._runtime.log import Log

SEEDS = range(1000, 1100)


def winners():
    for seed in SEEDS:
        rng = random.Random(seed)
        spec = random_spec(rng)
        try:
            found = solved(spec, Log())
        except OutOfBudget:
            continue
        yield rng, spec, found.winner.is_system, found.transducer(Log())


def test_it_finds_the_faults_that_the_explicit_checker_finds_and_its_words_are_rejected():
    verdicts = Counter()
    for rng, spec, realizable, winner in winners():
        machines = [random_machine(rng, spec, spec.interface, moore=False)]
        machines += [winner, *(with_planted_fault(rng, winner) for _ in range(3))] * realizable
        for machine in machines:
            run = rejecting_run(spec, machine)
            assert (run is not None) == isinstance(examine(translated(spec), machine), Run)
            verdicts[run is None] += 1
            if run:
                prefix, loop = (
                    [(None, m.signals) for m in part] for part in (run.prefix, run.loop)
                )
                assert rejects(spec, public_transducer(machine), prefix, loop or [(None, ())], {})
    assert min(verdicts.values()) > 50


def inputs_against(strategy, machine, moore):
    """The lasso of inputs on which the two machines play."""

    def taken(owner, state, true):
        rules = owner._leaving[state]
        return next(r for r in rules if evaluate(r.guard, lambda leaf: leaf.name in true))

    seen, pair = {}, (strategy.initial, machine.initial)
    while pair not in seen:
        outputs = machine._leaving[pair[1]][0].signals if moore else ()
        inputs = taken(strategy, pair[0], outputs).signals
        answer = taken(machine, pair[1], inputs)
        seen[pair] = (None, inputs)
        pair = (taken(strategy, pair[0], answer.signals).target, answer.target)
    rounds, loop = list(seen.values()), list(seen).index(pair)
    return rounds[:loop], rounds[loop:]


def test_a_strategy_that_passes_beats_every_machine_and_none_passes_if_one_is_correct():
    verdicts = Counter()
    for rng, spec, realizable, winner in winners():
        swapped = Interface(spec.interface.outputs, spec.interface.inputs)
        strategies = [random_machine(rng, spec, swapped, moore=not spec.moore)]
        if not realizable:
            assert defeats(spec, winner)
            strategies += [with_planted_fault(rng, winner) for _ in range(2)]
        for strategy in strategies:
            passes = defeats(spec, strategy)
            verdicts[passes] += 1
            assert not (passes and realizable)
            for _ in range(4 * passes):
                machine = random_machine(rng, spec, spec.interface, spec.moore)
                lasso = inputs_against(strategy, machine, spec.moore)
                assert rejects(spec, public_transducer(machine), *lasso, {})
    assert min(verdicts.values()) > 30
