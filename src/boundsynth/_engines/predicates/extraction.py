"""From a strategy to a machine: first where to go, and then one output after another."""

from __future__ import annotations

from dataclasses import replace
from typing import TypeAlias

from ..._base.budget import Budget
from ..._base.graph import Numbering
from ..._guards import guards_for
from ..._logic.formula import FALSE, TRUE, ZERO, Atom, Constant, Formula, Leaf, Signal
from ..._machines.choosing import chosen_cases, with_cases
from ..._machines.registers import compacted
from ..._machines.slicing import sliced
from ..._model.rewriting import with_leaves
from ..._model.transducer import Given, Rule, Transducer
from .game import Strategy
from .rounds import Rounds

_Valuation: TypeAlias = tuple[bool, ...]


def _shell(rounds: Rounds) -> Transducer:
    spec = rounds.spec
    shell = Transducer(
        spec.domain, spec.interface, tuple(rounds.updates), ("q0",), "q0", (), "assign"
    )
    return replace(shell, model="typed") if spec.model == "typed" else shell


def with_states(strategy: Strategy, rules: Budget) -> Transducer:
    """A state for each valuation of the latches that it reaches, and then the equal ones merged."""
    rounds, shell = strategy.rounds, _shell(strategy.rounds)
    states: Numbering[_Valuation] = Numbering()
    states((False,) * len(strategy.latches))
    leaving = [_moves(strategy, valuation, states, rules) for valuation in states.items]
    made = []
    for number, moves in enumerate(leaving):
        for (target, allowed), guard in zip(moves.items(), _guards(rounds, moves), strict=True):
            if guard != FALSE:
                rule = Rule(f"q{number}", guard, (), (), (), f"q{target}")
                made.append(_answering(rounds, shell, rule, allowed, [])[0])
    names = tuple(f"q{number}" for number in range(len(states)))
    return compacted(sliced(replace(shell, states=names, transitions=tuple(made)), shell.outputs))


def _moves(
    strategy: Strategy, valuation: _Valuation, states: Numbering[_Valuation], rules: Budget
) -> dict[int, int]:
    """The rounds that may lead to each of a few states. One is added only if it is needed."""
    rounds, bdd = strategy.rounds, strategy.rounds.bdd
    values = dict(zip(strategy.latches, valuation, strict=True))
    excused = bdd.assign(strategy.excused, values)
    cells: dict[_Valuation, int] = {(): bdd.without(bdd.assign(strategy.allowed, values), excused)}
    for after in (bdd.assign(rounds.latches[latch], values) for latch in strategy.latches):
        halves = (
            ((*so_far, value), bdd.both(cell, after) if value else bdd.without(cell, after))
            for so_far, cell in cells.items()
            for value in (False, True)
        )
        cells = {target: cell for target, cell in halves if bdd.both(cell, rounds.possible)}
        rules.afford(len(cells))
    left, moves = bdd.without(rounds.possible, rounds.answered(excused)), dict[int, int]()
    for target in dict.fromkeys((valuation, *states.items, *cells)):
        if target in cells and bdd.both(left, answered := rounds.answered(cells[target])):
            rules.spend()
            moves[states(target)] = bdd.either(cells[target], excused)
            left = bdd.without(left, answered)
    return moves or {states(valuation): excused}


def _guards(rounds: Rounds, moves: dict[int, int]) -> list[Formula]:
    if len(moves) == 1:
        return [TRUE]
    bdd, spec = rounds.bdd, rounds.spec
    fits = [rounds.answered(allowed) for allowed in moves.values()]
    impossible = bdd.negate(bdd.any_of(fits))
    return guards_for(bdd, [bdd.either(fit, impossible) for fit in fits], spec.domain, spec)


def with_flags(strategy: Strategy, high: Constant) -> Transducer:
    """One state, and for each latch a register that holds `high` while the latch is true."""
    rounds, bdd, plain = strategy.rounds, strategy.rounds.bdd, _shell(strategy.rounds)
    flags = {latch: latch.name for latch in strategy.latches if isinstance(latch, Signal)}
    inputs = (*plain.interface.inputs, *map(Signal, flags.values()))
    registers = (*plain.registers, *(f"flag {n}" for n in range(len(flags))))
    shell = replace(plain, interface=replace(plain.interface, inputs=inputs), registers=registers)
    held: dict[Formula, str] = dict(zip(flags, registers[plain.k :], strict=True))
    rule, after = _answering(
        rounds, shell, Rule("q0", TRUE, (), (), (), "q0"), strategy.allowed, strategy.latches
    )
    for register, true in zip(held.values(), after, strict=True):
        cases = chosen_cases(shell, bdd, {ZERO: bdd.negate(true), high: true})
        rule = with_cases(shell, rule, register, cases)

    def reading(leaf: Formula) -> Formula:
        return Atom("=", (held[leaf], high)) if leaf in held else leaf

    rule = rule.with_conditions(iter(with_leaves(rule.conditions, reading)))
    return compacted(replace(plain, registers=registers, transitions=(rule,)))


def _answering(
    rounds: Rounds, shell: Transducer, rule: Rule, allowed: int, latches: list[Leaf]
) -> tuple[Rule, list[int]]:
    """Each output gets a function under which the later ones still have a value that is allowed.

    With the rule come the next values of some latches, in terms of what it reads.
    """
    bdd = rounds.bdd
    [taken] = rounds.diagrams([rule.guard])
    diagrams = [allowed, *(rounds.latches[latch] for latch in latches)]
    functions: dict[str, list[tuple[Formula, Given]]] = {}
    for output in rounds.outputs:
        later = {
            value: [bdd.assign(f, spelling) for f in diagrams]
            for value, spelling in output.spellings.items()
        }
        fits = {value: bdd.both(taken, rounds.answered(own[0])) for value, own in later.items()}
        possible = rounds.possible_for(fits.values())
        cases = chosen_cases(shell, bdd, {v: bdd.both(f, possible) for v, f in fits.items()})
        for when, value in reversed(cases):
            [test] = rounds.diagrams([when])
            diagrams = [bdd.ite(test, f, g) for f, g in zip(later[value], diagrams, strict=True)]
        functions[output.name] = cases
        rule = with_cases(shell, rule, output.name, cases)
    for register, source in rounds.updates.items():
        rule = with_cases(shell, rule, register, functions.get(source, [(TRUE, source)]))
    return rule, diagrams[1:]
