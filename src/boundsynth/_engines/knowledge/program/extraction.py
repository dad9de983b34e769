"""A won game as a program with a state for each position, and a program as a transducer."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping

from ...._logic.formula import ZERO, Atom, Formula, Not, Term, conjoin, substitute
from ...._machines.assembly import Action
from ...._machines.decision_lists import DecisionLists
from ...._machines.registers import register_names
from ...._model.specification import Specification
from ..arena import Arena, Numbers, Ports
from ..game import Game, Letter, Move, Node
from ..values import Values
from .form import Case, Line, Program, Registers, State, Truths, register
from .guards import Learner


def hands(registers: Registers, ports: Ports) -> Registers:
    """The name of each value at hand."""
    return tuple(map(tuple.__add__, registers, ports))


def truths_of(arena: Arena, views: Numbers, names: Registers) -> Truths:
    truths: dict[Atom, bool] = {}
    for values, view, hand in zip(arena.values, views, names, strict=True):
        truths |= values.truths(view, hand)
    return truths


def program_of(game: Game, learner: Learner) -> Program:
    arena = game.arena
    number = {node: n for n, node in enumerate(game.strategy())}
    states = {}
    for node, n in number.items():
        registers, examples = _registers(arena, node), list[tuple[Case, Action]]()
        for (valuations, ports, views), move in _moves(arena, node):
            names = hands(registers, ports)
            truths, action = truths_of(arena, views, names), _action(arena, move, names, number)
            examples += [(Case(valuation, truths), action) for valuation in valuations]
        lines = learner.lines(n, examples) if examples else (Line((), (), Action((), (), (), n)),)
        assert lines is not None, "two letters of one position differ in something"
        cases = tuple(case for case, _ in examples)
        states[n] = State(registers, lines, cases, node.position.every)
    return Program.reachable(states, 0)


def _moves(arena: Arena, node: Node) -> Iterator[tuple[Letter, Move]]:
    """A letter that the game has not followed keeps what the one with new values does."""
    usual: dict[int, Move] = {}
    for turn in node.turns or ():
        assert turn.letter is not None and turn.move is not None
        if not any(map(Values.has_tie, arena.values, turn.letter.views)):
            usual.setdefault(turn.letter.valuations[0], turn.move)
        yield turn.letter, turn.move
    for letter, safe in node.ties:
        if move := usual.get(letter.valuations[0]):
            is_safe = safe >> move.answer & 1
            yield letter, move if is_safe else move._replace(answer=(safe & -safe).bit_length() - 1)


def _registers(arena: Arena, node: Node) -> Registers:
    counts = enumerate(arena.counts(node.views))
    return tuple(tuple(register(index, slot) for slot in range(count)) for index, count in counts)


def _action(arena: Arena, move: Move, names: Registers, number: Mapping[Node, int]) -> Action:
    answer, selection, _ = move
    answers, shows = arena.answers(tuple(map(len, names))), list[tuple[str, Term]]()
    for port, index in arena.outputs.items():
        slot = answers.shown(answer, port)
        term = names[index][slot] if slot >= 0 else list(arena.values[index].constants)[~slot]
        shows += [(port, term)] * (term != ZERO)
    updates = tuple(
        (register(index, new), names[index][old])
        for index, slots in enumerate(selection)
        for new, old in enumerate(slots)
    )
    signals = arena.places.outputs.true[answers.valuation(answer)]
    return Action(updates, tuple(shows), signals, number[move.leads_to])


def decision_lists(spec: Specification, program: Program) -> DecisionLists:
    """`spec` has a model that assigns."""
    working = _in_order_of_flow(program)
    registers = register_names(len(working), spec)
    names, terms = dict(zip(working, registers, strict=True)), dict[Term, Term]()
    terms.update(names.items())
    number = {state: n for n, state in enumerate(program.states)}
    states: list[list[tuple[Formula, Action]]] = []
    for state in program.states.values():
        states.append([])
        for conditions, literals, (updates, shows, signals, target) in state.lines:
            parts = [condition.formula for condition in conditions]
            parts += [substitute(atom if true else Not(atom), terms) for atom, true in literals]
            moved = sorted(updates, key=lambda update: working.index(update[0]))
            action = Action(
                tuple((names[r], terms.get(term, term)) for r, term in moved if r != term),
                tuple((port, terms.get(term, term)) for port, term in shows),
                signals,
                number[target],
            )
            states[-1].append((conjoin(parts), action))
    return DecisionLists(spec, registers, states)


def _in_order_of_flow(program: Program) -> list[str]:
    """The registers of each data type as they come into use, each after those that it copies."""
    used: dict[str, int] = {}
    for number, state in enumerate(program.states.values()):
        used = dict.fromkeys(itertools.chain(*state.registers), number) | used
    left = sorted(used, key=lambda name: (name.partition(".")[0], used[name], name))
    copies = [
        pair for _, action in program.edges() for pair in action.updates if pair[0] != pair[1]
    ]
    ordered = []
    for _, group in itertools.groupby(left, lambda name: (name.partition(".")[0], used[name])):
        alike = list(group)
        while alike:
            ordered.append(min(alike, key=lambda r: sum(a == r and b in alike for a, b in copies)))
            alike.remove(ordered[-1])
    return ordered
