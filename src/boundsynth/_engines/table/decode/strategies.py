"""The system's strategy in the game as a table. Its states remember where each register went."""

from __future__ import annotations

from typing import TypeAlias

from ...._automaton.actions import Action
from ...._automaton.alphabet import Alphabet
from ...._automaton.finite import Automaton
from ...._automaton.vocabulary import Test
from ...._base.budget import Budget
from ...._base.graph import Numbering
from ...._base.merging import merged_greedily
from ...._game.strategies import SystemStrategy
from .. import tuning
from .table import Behaviour, Choices, Table

Places: TypeAlias = tuple[int, ...]
"""For each register of the game, the transducer's register that holds its value."""
Rows: TypeAlias = dict[tuple[int, Test], tuple[tuple[Action, frozenset[str]], int]]
"""For a class of inputs and a test: what a state does, and where it goes. Others never occur."""


def real_test(alphabet: Alphabet, test: int, places: Places) -> Test:
    ports = range(alphabet.k, alphabet.k + alphabet.repertoire.inputs)
    slots = (*(places.index(r) for r in range(alphabet.k)), *ports)
    visible = alphabet.types.select(alphabet.examples[test], slots)
    return alphabet.vocabulary.test(alphabet.types, visible)


def real_move(
    alphabet: Alphabet, automaton: Automaton, move: int, places: Places
) -> tuple[Action, frozenset[str], Places]:
    test, _ = alphabet.read_letter(int(automaton.letter[move]))
    action, signals = alphabet.read_action(int(automaton.action[move]))
    order = alphabet.order(test, action.sources)

    def real(slot: int) -> int:
        return places[slot] if 0 <= slot < alphabet.k else slot

    if alphabet.repertoire.model == "assign":  # It sorts the registers itself, so places stay.
        return Action(tuple(action.sources[r] for r in order), action.shows), signals, places
    sources = tuple(real(action.sources[places.index(r)]) for r in range(alphabet.k))
    return Action(sources, tuple(map(real, action.shows))), signals, tuple(map(real, order))


def _merged(machine: list[Rows], moore: bool) -> list[Rows]:
    """A machine, usually smaller, that does all that this one does. Both start in state 0."""
    budget = Budget(tuning.MERGED_ROWS)

    def join(mine: Rows, theirs: Rows) -> tuple[Rows, list[tuple[int, int]]] | None:
        if moore and len({next(iter(rows.values()))[0][1] for rows in (mine, theirs) if rows}) > 1:
            return None
        new: Rows = {}
        pairs = []
        for compared, (key, (does, target)) in enumerate(theirs.items(), 1):
            if key not in mine:
                new[key] = does, target
            elif mine[key][0] == does:
                pairs.append((mine[key][1], target))
            else:
                budget.spend(compared)
                return None
        budget.spend(len(theirs))
        return mine | new if new else mine, pairs

    states, leaders = merged_greedily(machine, join)
    names: Numbering[int] = Numbering()
    names(0)
    return [
        {key: (does, names(leaders[target])) for key, (does, target) in states[state].items()}
        for state in names.items
    ]


def strategy_table(
    alphabet: Alphabet, automaton: Automaton, strategy: SystemStrategy, blind: bool
) -> Table | None:
    """With `blind`, the table asks nothing about data; None if the strategy needs to."""
    states: Numbering[tuple[int, Places]] = Numbering()
    states((0, tuple(range(alphabet.k))))
    tests: dict[tuple[int, Places], Test] = {}
    machine: list[Rows] = []
    for state, places in states.items:
        rows: Rows = {}
        for letter, (move, after) in strategy.states[state].items():
            test, inputs = alphabet.read_letter(letter)
            if (test, places) not in tests:
                tests[test, places] = 0 if blind else real_test(alphabet, test, places)
            action, signals, moved = real_move(alphabet, automaton, move, places)
            row = ((action, signals), states((after, moved)))
            if rows.setdefault((inputs, tests[test, places]), row) != row:
                return None
        machine.append(rows)
    idle = Behaviour(*alphabet.read_action(0), 0)
    table = []
    for rows in _merged(machine, moore=automaton.commitment is not None):
        behaviours: Numbering[Behaviour] = Numbering()
        masks: dict[int, dict[Test, int]] = {}
        for (inputs, test), (does, target) in rows.items():
            masks.setdefault(inputs, {})[test] = 1 << behaviours(Behaviour(*does, target))
        table.append(Choices(behaviours.items or [idle], masks))
    return table
