"""One play of the environment's strategy, to show why there is no transducer."""

from __future__ import annotations

from ..._base.graph import Numbering, components
from ..._check.checker import rejecting_run
from ..._check.concrete import concretise
from ..._check.counterexample import Counterexample
from ..._check.strategies.form import Strategy, questions
from ..._logic.formula import TRUE, Atom, Constant, Leaf, Not, Signal, Term, conjoin
from ..._machines.assembly import Action
from ..._machines.registers import register_names
from ..._model.specification import Specification
from ..._model.splits import observed_typing
from ..._model.transducer import Transducer
from .strategies import successors_in


def longest_play(spec: Specification, strategy: Strategy) -> Counterexample | None:
    """The strategy against a system that holds out as long as it can.

    The play becomes a transducer with one transition a state, on which the checker finds the run.
    """
    typing, registers = observed_typing(spec), register_names(strategy.k, spec)
    terms: list[Term] = [
        *registers,
        *spec.input_ports,
        *map(Constant, typing.domain.constants[::-1]),
    ]
    asked = questions(typing, (*strategy.split, *map(typing.index, spec.input_ports)))
    rounds = _rounds_left(strategy)
    visited: Numbering[int | None] = Numbering()
    visited(0)
    rules = []
    for number, state in enumerate(visited.items):
        if state is None:
            rules.append(Action((), (), (), number).rule(number, TRUE))
            continue
        options = ((each, answer) for each in strategy.states[state] for answer in each.answers)
        challenge, answer = max(options, key=lambda pair: rounds[pair[1].target])
        truths: dict[Leaf, bool] = {Signal(b): b in challenge.signals for b in spec.input_bits}
        for (predicate, slots), true in zip(asked, challenge.test, strict=True):
            truths[Atom(predicate, tuple(terms[slot] for slot in slots))] = true
        signals = strategy.diagrams.example(answer.signals)
        action = Action(
            tuple(zip(registers, (terms[slot] for slot in answer.keeps), strict=True)),
            tuple(zip(strategy.outputs, (terms[slot] for slot in answer.shows), strict=True)),
            tuple(bit for bit in spec.output_bits if signals.get(Signal(bit))),
            visited(answer.target),
        )
        guard = conjoin(leaf if true else Not(leaf) for leaf, true in truths.items())
        rules.append(action.rule(number, guard))
    states = tuple(rule.source for rule in rules)
    attempt = Transducer(
        spec.domain, spec.interface, registers, states, states[0], tuple(rules), spec.model
    )
    run = rejecting_run(spec, attempt)
    return None if run is None else concretise(spec, attempt, run)


def _rounds_left(strategy: Strategy) -> dict[int | None, int]:
    successors = successors_in(strategy)
    rounds: dict[int | None, int] = {None: 0}
    for state in sorted(range(len(successors)), key=components(successors).__getitem__):
        rounds[state] = 1 + max((rounds.get(after, 0) for after in successors[state]), default=0)
    return rounds
