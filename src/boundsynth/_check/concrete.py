"""Concrete values for a rejecting run."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from .._base.budget import OutOfBudget
from .._base.errors import InputError, InternalError
from .._logic.formula import (
    FALSE,
    TRUE,
    ZERO,
    Atom,
    Constant,
    Formula,
    Leaf,
    Signal,
    Term,
    evaluate,
    negate,
    replace_leaves,
    substitute,
)
from .._model.specification import Specification
from .._model.transducer import Rule, Transducer
from ..domains import Domain
from ..domains._facts import Comparisons, line_of, no_facts
from ..domains._protocol import Value
from ..domains._satisfy import Query
from .cases import first_case
from .counterexample import Counterexample, round_of
from .runs import Move, Run, own

_TURNS_SHOWN = 3
"""Of a loop whose values cannot repeat. Three are the fewest that show a trend."""
_TURNS_SOLVED = 5
"""More turns are solved than shown, so that the values shown leave room to go on."""


@dataclass(frozen=True)
class Word:
    """The values on which a run is taken."""

    rounds: list[dict[str, Value]]
    """The input ports: in the prefix, and then in one turn of the loop, or several if they vary."""
    forall: dict[str, Value]
    periodic: bool


def true_outputs(rule: Rule, inputs: Sequence[str]) -> tuple[str, ...]:
    """The output bits that a rule sets, given the true input bits."""

    def truth(leaf: Leaf) -> bool:
        return isinstance(leaf, Signal) and leaf.name in inputs

    return (*rule.signals, *(name for name, when in rule.wires if evaluate(when, truth)))


class _Unrolling:
    """What a sequence of rounds demands of its inputs. Registers hold names of inputs."""

    def __init__(self, spec: Specification, transducer: Transducer) -> None:
        self.transducer = transducer
        self.own: dict[Term, Term] = dict.fromkeys(transducer.registers, ZERO)
        self.theirs: dict[Term, Term] = {
            r: f"forall {r}" if r in spec.forall else ZERO for r in spec.registers
        }
        self.guards: list[Formula] = []
        """A move's case, if it has one, stands for its guards."""

    def take(self, moves: Sequence[Move], first: int) -> None:
        machine = self.transducer
        for number, move in enumerate(moves, first):
            assert move.rule is not None
            given: dict[Term, Term] = {port: f"{number} {port}" for port in machine.input_ports}
            mine = self.own | given
            gets = {name: mine.get(t, t) for name, t in machine.effect(move.rule).items()}
            seen = self.theirs | given | {port: gets[port] for port in machine.output_ports}
            if move.case is None:
                outputs = true_outputs(move.rule, move.signals)
                self._demand(move.rule.guard, mine, move.signals)
                self._demand(move.transition.guard, seen, move.signals + outputs)
            else:
                names = seen | {own(r): self.own[r] for r in machine.registers}
                for atom, value in move.case:
                    self.guards.append(substitute(atom if value else negate(atom), names))
            self.own = {r: gets[r] for r in machine.registers}
            self.theirs.update({r: seen.get(t, t) for r, t in move.transition.assignments})

    def _demand(self, guard: Formula, terms: dict[Term, Term], true: Sequence[str]) -> None:
        def settle(leaf: Leaf) -> Formula:
            return leaf if not isinstance(leaf, Signal) else TRUE if leaf.name in true else FALSE

        self.guards.append(substitute(replace_leaves(guard, settle), terms))

    def contents(self) -> tuple[Term, ...]:
        return (*self.own.values(), *self.theirs.values())

    def solve(self, domain: Domain, variables: Mapping[str, Domain]) -> dict[str, Value] | None:
        """Each variable comes with the plain domain of its values."""
        terms: list[Term] = [*map(Constant, domain.constants), *variables]
        point = {term: number for number, term in enumerate(terms)}
        with contextlib.suppress(OutOfBudget):
            facts = first_case(self.guards, no_facts(domain).grown(len(variables)), point)
            if facts is None:
                return None
            if isinstance(facts, Comparisons):
                values, line = facts.values(domain), line_of(domain)

                def truth(leaf: Leaf) -> bool:
                    assert isinstance(leaf, Atom) and line is not None
                    return line.evaluate(leaf.predicate, [values[point[t]] for t in leaf.terms])

                if all(evaluate(guard, truth) for guard in self.guards):
                    with contextlib.suppress(InputError):  # A part of a sum may lack a value.
                        return {v: own.value(values[point[v]]) for v, own in variables.items()}
        witness = Query(domain, variables, variables.__getitem__).witness(*self.guards)
        return None if witness is None else witness.values


def word_for(
    spec: Specification, transducer: Transducer, run: Run, whole: bool = False
) -> Word | None:
    """Prefer a loop that repeats its values. With `whole` accept no other: then the values are a
    whole infinite word, which proves the run real.
    """
    start, period, ports = len(run.prefix), len(run.loop), spec.input_ports
    for periodic in (True,) if whole else (True, False):
        unrolling = _Unrolling(spec, transducer)
        unrolling.take(run.prefix, 0)
        seen = set()
        for turn in itertools.count() if periodic else range(_TURNS_SOLVED):
            if unrolling.contents() in seen and periodic:
                break  # Every later turn demands what an earlier one did.
            seen.add(unrolling.contents())
            unrolling.take(run.loop, start + (0 if periodic else turn * period))
        numbers = range(start + period * (1 if periodic else _TURNS_SOLVED))
        domain_of = spec.typing.domain_of
        variables = {f"{number} {port}": domain_of(port) for number in numbers for port in ports}
        variables |= {f"forall {r}": domain_of(r) for r in spec.forall}
        values = unrolling.solve(spec.domain, variables)
        if values is not None:
            rounds = [{port: values[f"{number} {port}"] for port in ports} for number in numbers]
            return Word(rounds, {r: values[f"forall {r}"] for r in spec.forall}, periodic)
    return None


def concretise(spec: Specification, transducer: Transducer, run: Run) -> Counterexample:
    """A real run, as users see it."""
    word = word_for(spec, transducer, run)
    if word is None:
        raise InternalError("Z3 finds no values for a run that the domain's types allow")
    data = spec.reads_data or transducer._has_data
    held: dict[str, Term] = dict.fromkeys(transducer.registers, ZERO)
    """Each register's constant, or the name in `values` of the input that it holds."""
    values: dict[str, Value] = {}
    moves = run.prefix + run.loop * (1 if word.periodic else _TURNS_SHOWN)
    rounds = []
    for number, (move, given) in enumerate(zip(moves, word.rounds, strict=False)):
        rule = move.rule
        assert rule is not None
        held.update((port, f"{number} {port}") for port in given)
        values.update((f"{number} {port}", value) for port, value in given.items())
        effect = transducer.effect(rule).items()
        gets = {name: held[term] if isinstance(term, str) else term for name, term in effect}
        held.update((r, gets[r]) for r in transducer.registers)
        silent = transducer.model == "store" and not transducer.registers
        shown = {port: spec.typing.fetch(port, gets[port], values) for port in spec.output_ports}
        ports = given | (dict.fromkeys(shown) if silent else shown)
        true = (*move.signals, *true_outputs(rule, move.signals))
        rounds.append(round_of(spec, ports if data else {}, true, rule.source, move.transition))
    loop = len(run.prefix) if run.loop else None
    return Counterexample(tuple(rounds), loop, len(run.loop), word.periodic, word.forall, spec)
