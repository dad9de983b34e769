"""Why no transducer exists: the environment's strategy, and one play of it."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Container, Iterable, Sequence
from functools import cache
from typing import Any

from ..._base.budget import OutOfBudget
from ..._base.errors import InternalError
from ..._base.graph import Numbering, components
from ..._check.checker import rejecting_run
from ..._check.concrete import concretise
from ..._check.counterexample import Counterexample
from ..._check.strategies import defeating_transitions, form
from ..._game.strategies import EnvironmentStrategy, Solved
from ..._logic.formula import TRUE, Constant, Finite, Leaf, Signal, Term, conjoin, negate
from ..._logic.text.printing import format_guard
from ..._model.interface import Port, Variable
from .built import Built
from .decode.assemble import rule_of, transducer_of
from .decode.strategies import Places, real_move, real_test
from .decode.table import Behaviour
from .hierarchy import Hierarchy


class Refuted:
    """A lost game whose strategy has passed the check, within `budget` steps or OutOfBudget."""

    def __init__(
        self, hierarchy: Hierarchy, built: Built, game: Solved, budget: float = math.inf
    ) -> None:
        self._hierarchy, self._built, self._budget = hierarchy, built, budget
        self.strategy = game.environment_strategy()
        self._claim = claim_of(hierarchy, built, self.strategy)
        self.registers = [hierarchy.split.count(n) for n in range(len(hierarchy.typing.types))]
        """How many of each data type the game was about."""
        used = defeating_transitions(hierarchy.spec, self._claim, self.registers, budget)
        if used is None:
            raise InternalError("the environment's strategy does not pass its check")
        self.used = used

    def play(self) -> Counterexample:
        play = self.play_with(())
        assert play is not None, "every state has an answer of rank 0"
        return play

    def play_with(self, ranks: Sequence[int]) -> Counterexample | None:
        return losing_play(self._hierarchy, self._built, self.strategy, ranks)

    def defeats(self, registers: Sequence[int | None]) -> bool:
        """Whether it also wins against so many registers of each type, where None is any number.

        It does if it never makes use of a value that the system has had to drop.
        """
        with contextlib.suppress(OutOfBudget):
            spec = self._hierarchy.spec
            return defeating_transitions(spec, self._claim, registers, self._budget) is not None
        return False

    def to_json(self) -> dict[str, Any]:
        return strategy_json(self._hierarchy, self._built, self.strategy)


def claim_of(hierarchy: Hierarchy, built: Built, strategy: EnvironmentStrategy) -> form.Strategy:
    """The strategy in the terms of its check."""
    alphabet, bdd, bits = built.alphabet, hierarchy.violations.bdd, hierarchy.spec.output_bits
    asked = form.questions(hierarchy.typing, alphabet.repertoire.sorts)
    outputs = {Signal(bit) for bit in bits}
    meanings = built.automaton.action.tolist()

    @cache
    def truth(test: int) -> tuple[bool, ...]:
        return tuple(alphabet.types.holds(alphabet.examples[test], *question) for question in asked)

    @cache
    def no_better(inputs: int, true: frozenset[str]) -> int:
        """The output valuations that enable every edge that this one does."""
        values: dict[Leaf, bool] = {Signal(bit): bit in true for bit in bits}
        guards = alphabet.signals.classes[inputs].guards
        return bdd.all_of(
            bdd.for_all(bdd.ite(bdd.assign(g, values), g, 1), outputs) for g in guards
        )

    @cache
    def keeps(test: int, sources: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(sources[r] for r in alphabet.order(test, sources))

    def challenge(letter: int, onwards: dict[int, int | None]) -> form.Challenge:
        test, inputs = alphabet.read_letter(letter)
        answers = []
        for move, after in onwards.items():
            action, true = alphabet.read_action(meanings[move])
            shows, signals = alphabet.repertoire.shown(action), no_better(inputs, true)
            answers.append(form.Answer(keeps(test, action.sources), shows, signals, after))
        return form.Challenge(truth(test), alphabet.signals.classes[inputs].true, tuple(answers))

    states = (tuple(challenge(c.letter, c.onwards) for c in state) for state in strategy.states)
    return form.Strategy(
        hierarchy.domain, hierarchy.split, alphabet.repertoire.outputs, bdd, tuple(states)
    )


def _endurance(strategy: EnvironmentStrategy) -> list[int]:
    """For each state, how long the system can put off failing; large if for ever."""
    successors = [
        [after for challenge in state for after in challenge.onwards.values() if after is not None]
        for state in strategy.states
    ]
    component = components(successors)
    rounds = [0] * len(successors)
    for state in sorted(range(len(successors)), key=component.__getitem__):
        rounds[state] = max(
            (
                len(successors) if component[after] == component[state] else rounds[after] + 1
                for after in successors[state]
            ),
            default=0,
        )
    return [min(count, len(successors)) for count in rounds]


def losing_play(
    hierarchy: Hierarchy, built: Built, strategy: EnvironmentStrategy, ranks: Sequence[int]
) -> Counterexample | None:
    """The strategy against a system that holds out as long as it can.

    In the first rounds it gives its answer of these `ranks` instead, where 0 holds out longest;
    None if there is no such answer. The play becomes a transducer with one transition a state, on
    which the checker finds the rejecting run.
    """
    spec, alphabet = hierarchy.spec, built.alphabet
    endurance = _endurance(strategy)
    visited: Numbering[tuple[int, Places] | None] = Numbering()
    visited((0, tuple(range(alphabet.k))) if strategy.states else None)
    rules = []
    for number, current in enumerate(visited.items):
        if current is None:  # A run is beyond saving, whatever comes next.
            idle = Behaviour(alphabet.read_action(0)[0], frozenset(), number)
            rules.append(rule_of(spec, hierarchy.registers, alphabet, number, TRUE, idle))
            continue
        state, places = current
        answers: dict[int | None, tuple[int, int]] = {}
        for challenge in strategy.states[state]:
            for move, after in challenge.onwards.items():
                answers.setdefault(after, (challenge.letter, move))
        ranked = sorted(answers, key=lambda after: 1 if after is None else -endurance[after])
        rank = ranks[number] if number < len(ranks) else 0
        if rank >= len(ranked):
            return None
        after = ranked[rank]
        letter, move = answers[after]
        test, inputs = alphabet.read_letter(letter)
        true = alphabet.signals.classes[inputs].true
        signals = (
            Signal(name) if name in true else negate(Signal(name)) for name in spec.input_bits
        )
        guard = conjoin([alphabet.vocabulary.formula(real_test(alphabet, test, places)), *signals])
        action, outputs, places = real_move(alphabet, built.automaton, move, places)
        does = Behaviour(action, outputs, visited(None if after is None else (after, places)))
        rules.append(rule_of(spec, hierarchy.registers, alphabet, number, guard, does))
    if len(rules) < len(ranks):
        return None
    attempt = transducer_of(spec, hierarchy.registers, rules)
    run = rejecting_run(spec, attempt)
    if run is None:
        raise InternalError("the model checker finds no fault in a play that the game says is lost")
    return concretise(spec, attempt, run)


def strategy_json(
    hierarchy: Hierarchy, built: Built, strategy: EnvironmentStrategy
) -> dict[str, Any]:
    """Version 1 has only the paper's model, with Boolean signals."""
    spec, alphabet = hierarchy.spec, built.alphabet
    names = alphabet.vocabulary.registers
    unmoved = tuple(range(alphabet.k))
    typed = spec.interface.is_typed or spec.model != "store"

    def answer(move: int, after: int | None) -> dict[str, Any]:
        action, signals, order = real_move(alphabet, built.automaton, move, unmoved)
        rule = rule_of(spec, names, alphabet, 0, TRUE, Behaviour(action, signals, 0))
        if typed:
            does: dict[str, Any] = {
                "update": {register: _term(term) for register, term in rule.updates},
                "show": {port: _term(term) for port, term in rule.shows},
                "set": _values(spec.interface.outputs, signals),
            }
        else:
            does = {
                "store": [register for register, _ in rule.updates],
                "output": next((register for _, register in rule.shows), None),
                "set": list(rule.signals),
            }
        return does | {"rename": [names[r] for r in order], "to": after}

    def challenge(letter: int, onwards: dict[int, int | None]) -> dict[str, Any]:
        test, inputs = alphabet.read_letter(letter)
        formula = alphabet.vocabulary.formula(alphabet.tests.items[test])
        values = _values(spec.interface.inputs, alphabet.signals.classes[inputs].true)
        return {
            "test": format_guard(formula, spec.domain),
            "inputs": values if typed else [name for name, value in values.items() if value],
            "answers": [answer(move, after) for move, after in onwards.items()],
        }

    return {
        "format": "boundsynth-environment-strategy",
        "version": 2 if typed else 1,
        **({"model": spec.model} if typed else {}),
        "domain": spec.domain.stored(),
        "labels": list(spec.domain.labels),
        "registers": list(names),
        "states": [[challenge(c.letter, c.onwards) for c in state] for state in strategy.states],
    }


def _term(term: Term) -> str | dict[str, str]:
    return {"constant": term.name} if isinstance(term, Constant) else term


def _values(variables: Iterable[Variable], true: Container[str]) -> dict[str, bool | int | str]:
    """Each signal, word and range, in the user's terms."""
    return {
        v.name: v.values[v.decode(true)] if isinstance(v, Finite) else v.name in true
        for v in variables
        if not isinstance(v, Port)
    }
