"""Why no transducer exists: the environment's machine, and one play of it."""

from __future__ import annotations

from collections.abc import Sequence

from ..._base.errors import InternalError
from ..._base.graph import Numbering, components
from ..._check.boolean import rejecting_run
from ..._check.concrete import concretise, true_outputs
from ..._check.counterexample import Counterexample
from ..._logic.diagrams import Space
from ..._logic.formula import Signal, conjoin, negate
from ..._model.specification import Specification
from ..._model.transducer import Rule, Transducer
from ..._search.findings import Explained
from ..._stored.transducer import to_json


def explained(spec: Specification, strategy: Transducer) -> Explained:
    """`strategy` reads the outputs and writes the inputs, and `defeats` has passed it."""
    play = losing_play(spec, strategy)
    assert play is not None, "every state has an answer of rank 0"
    stored = {"format": "boundsynth-environment-strategy", "version": 3}
    return Explained(play, stored | {"machine": to_json(strategy)})


def losing_play(
    spec: Specification, strategy: Transducer, ranks: Sequence[int] = ()
) -> Counterexample | None:
    """The system holds out as long as it can, but first gives its answers of these `ranks`.

    None if there are no such answers.
    """
    if (attempt := _attempt(spec, strategy, ranks)) is None:
        return None
    run = rejecting_run(spec, attempt)
    if run is None:
        raise InternalError("the model checker finds no fault in a play that is lost")
    return concretise(spec, attempt, run)


def _attempt(spec: Specification, strategy: Transducer, ranks: Sequence[int]) -> Transducer | None:
    """One play, as a transducer with one rule a state."""
    number = {state: i for i, state in enumerate(strategy.states)}
    leaving = list(strategy._leaving.values())
    nearness = components([[number[rule.target] for rule in rules] for rules in leaving])
    space = Space(spec.output_bits)
    visited: Numbering[int] = Numbering()
    visited(number[strategy.initial])
    rules = []
    for step, state in enumerate(visited.items):
        ranked = sorted(leaving[state], key=lambda rule: -nearness[number[rule.target]])
        rank = ranks[step] if step < len(ranks) else 0
        if rank >= len(ranked):
            return None
        taken = ranked[rank]
        chosen = space.example(space.of(taken.guard), space.signals.values())
        outputs = tuple(name for i, name in enumerate(spec.output_bits) if chosen >> i & 1)
        inputs = true_outputs(taken, outputs)
        guard = conjoin(Signal(n) if n in inputs else negate(Signal(n)) for n in spec.input_bits)
        rules.append(Rule(f"q{step}", guard, (), (), outputs, f"q{visited(number[taken.target])}"))
    if len(rules) < len(ranks):
        return None
    states = tuple(rule.source for rule in rules)
    return Transducer(spec.domain, spec.interface, (), states, "q0", tuple(rules), spec.model)
