"""From a won game to a machine: first where to go, and then one output after another."""

from __future__ import annotations

from dataclasses import replace

from ..._guards import guards_for
from ..._logic.formula import FALSE, TRUE, Formula
from ..._machines.choosing import chosen_cases, with_cases
from ..._machines.slicing import sliced
from ..._model.transducer import Given, Rule, Transducer
from .game import Game, Position


def machine_for(game: Game) -> Transducer:
    """A position can be played as any winning one that includes it. The largest are taken."""
    spec = game.rounds.spec
    shell = Transducer(spec.domain, spec.interface, spec.registers, (), "q0", (), "assign")
    shell = replace(shell, model="typed" if spec.model == "typed" else "assign")
    largest = sorted(game.winning, key=len, reverse=True)
    states = [next(p for p in largest if game.initial <= p)]
    rules = []
    for number, position in enumerate(states):
        moves = _moves(game, position, states, largest)
        for (target, allowed), guard in zip(moves.items(), _guards(game, moves), strict=True):
            if guard != FALSE:
                rule = Rule(f"q{number}", guard, (), (), (), f"q{target}")
                rules.append(_answering(game, shell, rule, allowed))
    names = tuple(f"q{number}" for number in range(len(states)))
    return sliced(replace(shell, states=names, transitions=tuple(rules)), spec.outputs)


def _moves(
    game: Game, position: Position, states: list[Position], largest: list[Position]
) -> dict[int, int]:
    """The rounds that may lead to each of a few states. One is added only if it is needed."""
    bdd, left, moves = game.rounds.bdd, game.rounds.possible, dict[int, int]()
    cells = game.moves[position]
    for target in dict.fromkeys((position, *states, *largest)):
        allowed = bdd.any_of(cell for reached, cell in cells.items() if reached <= target)
        # Where an assumption is broken, no run is left and any state will do.
        bound = bdd.without(left, game.answered(cells.get(frozenset(), 0)) if moves else 0)
        answered = game.answered(allowed)
        if bdd.both(answered, bound):
            states += [] if target in states else [target]
            moves[states.index(target)], left = allowed, bdd.without(left, answered)
        if not left:
            break
    return moves


def _guards(game: Game, moves: dict[int, int]) -> list[Formula]:
    if len(moves) == 1:
        return [TRUE]
    bdd, spec = game.rounds.bdd, game.rounds.spec
    fits = [game.answered(allowed) for allowed in moves.values()]
    impossible = bdd.negate(bdd.any_of(fits))
    return guards_for(bdd, [bdd.either(fit, impossible) for fit in fits], spec.domain, spec)


def _answering(game: Game, shell: Transducer, rule: Rule, allowed: int) -> Rule:
    """Each output gets a function under which the later ones still have a value that is allowed."""
    rounds, bdd = game.rounds, game.rounds.bdd
    [taken] = rounds.diagrams([rule.guard])
    functions: dict[str, list[tuple[Formula, Given]]] = {}
    for output in rounds.outputs:
        later = {
            value: rounds.without(bdd.both(allowed, region), output.leaves)
            for value, region in output.regions.items()
        }
        fits = {value: bdd.both(taken, game.answered(f)) for value, f in later.items()}
        possible = rounds.possible_for(fits.values())
        cases = chosen_cases(shell, bdd, {v: bdd.both(f, possible) for v, f in fits.items()})
        allowed = 0
        for when, value in reversed(cases):
            allowed = bdd.ite(rounds.diagrams([when])[0], later[value], allowed)
        functions[output.name] = cases
        rule = with_cases(shell, rule, output.name, cases)
    for register in shell.registers:
        term = rounds.updates.get(register, register)
        cases = functions.get(term, [(TRUE, term)]) if isinstance(term, str) else [(TRUE, term)]
        rule = with_cases(shell, rule, register, cases)
    return rule
