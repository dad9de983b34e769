"""Letters and moves: how the numbers in a finite automaton stand for tests and actions."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from .._base.arrays import Array, ints, spans
from .._base.budget import Budget
from .._base.graph import Numbering
from ..domains import Types
from .actions import Action, Repertoire, Values
from .signals import Signals
from .tuning import EDGES_PER_ACTION, EDGES_PER_OBJECT
from .views import Form, Machines, Sends, View
from .vocabulary import Test, Vocabulary


class Alphabet:
    """Numbers tests and actions as they are met.

    A letter is a test with a class of input signals. Its moves pair each answer to those signals
    with each action of the test's *menu*. Tests that equate the same slots often share a menu.
    """

    def __init__(
        self,
        vocabulary: Vocabulary,
        repertoire: Repertoire,
        signals: Signals,
        types: Types,
        view: View,
        budget: Budget,
    ) -> None:
        self.vocabulary, self.repertoire, self.signals = vocabulary, repertoire, signals
        self.types, self.view, self.budget = types, view, budget
        self.k = vocabulary.k
        self._blind = view.machines is Machines.BLIND
        self.actions: Numbering[Action] = Numbering()
        self.menus: list[list[int]] = []
        self.tests: Numbering[Test] = Numbering()
        self.examples: list[object] = []
        """For each test, a visible type that satisfies it."""
        self.values: list[Values] = []
        """For each test, the slots that the view takes to be equal."""
        self.menu: list[int] = []
        self.first_move = [0]
        """For each test, and for one more."""
        self._numbers: dict[object, int] = {}
        self._menus: dict[object, int] = {}
        if not self._blind and view.inputs.sends in (Sends.FRESH, Sends.NEW, Sends.APART):
            # These fill the registers with different values, so the largest menu will come up.
            largest = repertoire.count(self._unequal, view.form is Form.SORTED)
            budget.afford(min(largest, 1 << 60) * EDGES_PER_ACTION)

    def number(self, visible: object) -> int:
        """The number of the test that a type satisfies."""
        if visible not in self._numbers:
            self._numbers[visible] = self._add(visible)
        return self._numbers[visible]

    def met(self, visible: object) -> int | None:
        """The number of a type's test, if the product has come across it."""
        return self._numbers.get(visible)

    def _add(self, visible: object) -> int:
        number = self.tests(0 if self._blind else self.vocabulary.test(self.types, visible))
        if number == len(self.examples):
            plain = self.view.form is Form.PLAIN
            values = self._unequal if plain else self.vocabulary.values(self.types, visible)
            key = tuple(values.values())
            if key not in self._menus:
                self._menus[key] = len(self.menus)
                self.menus.append([self.actions(action) for action in self._listed(values)])
            moves = len(self.menus[self._menus[key]]) * len(self.signals.moves)
            self.budget.spend(moves + len(self.vocabulary.atoms) / EDGES_PER_OBJECT)
            self.examples.append(visible)
            self.values.append(values)
            self.menu.append(self._menus[key])
            self.first_move.append(self.first_move[-1] + moves)
        return number

    @cached_property
    def _unequal(self) -> Values:
        return self.repertoire.unequal

    def _listed(self, values: Values) -> list[Action]:
        repertoire, sorted_form = self.repertoire, self.view.form is Form.SORTED
        if self.view.machines is not Machines.ALL:
            self.budget.spend((self.k + 1) ** (repertoire.inputs + len(repertoire.outputs)))
            return repertoire.sparing()
        self.budget.spend(min(repertoire.count(values, sorted_form), 1 << 60) * EDGES_PER_ACTION)
        if self.view.form is Form.PLAIN:
            return repertoire.every()
        return repertoire.keeping(values) if sorted_form else repertoire.different(values)

    def order(self, test: int, sources: tuple[int, ...]) -> tuple[int, ...]:
        """The register that takes each place after the round.

        The sorted form goes by data type, then by value, and by age where values do not say.
        """
        if self.view.form is not Form.SORTED:
            return tuple(range(self.k))
        visible, holds = self.examples[test], self.types.holds
        typing, sorts = self.vocabulary.typing, self.vocabulary.sorts

        def key(r: int) -> tuple[object, ...]:
            own, value = typing.types[sorts[r]], sources[r]
            others = [s for s, sort in zip(sources, sorts, strict=False) if sort == sorts[r]]
            others += typing.slots(own.constants)
            binary = [p for p in own.predicates if own.domain.predicates[p] == 2 and p != "="]
            above = [sum([holds(visible, p, (s, value)) for s in others]) for p in binary]
            zero = not own.hides_zero and holds(visible, "=", (value, -1))
            return sorts[r], above, not zero, value

        return tuple(sorted(range(self.k), key=key))

    def move_number(self, test: Array, signal_move: Array, place: Array) -> Array:
        """`place` is that of the action in the test's menu."""
        first = ints(self.first_move)
        width = np.diff(first) // len(self.signals.moves)
        return ints(first[test] + signal_move * width[test] + place)

    def move_columns(self) -> tuple[Array, Array, Array]:
        """For each move number: its letter, its meaning and its valuation."""
        moves, first = self.signals.moves, ints(self.first_move)
        sizes = ints([len(menu) for menu in self.menus])
        test, offset = spans(0 * first[:-1], np.diff(first))
        menu = ints(self.menu)[test]
        signal_move, place = np.divmod(offset, sizes[menu])
        action = np.concatenate(self.menus)[(np.cumsum(sizes) - sizes)[menu] + place]
        letter = test * len(self.signals.classes) + ints([m.inputs for m in moves])[signal_move]
        valuation = ints([m.valuation for m in moves])[signal_move]
        return letter, valuation * len(self.actions) + action, valuation

    def bits(self, inputs: Sequence[str], outputs: Sequence[str]) -> tuple[Array, Array]:
        """The hints `Automaton.letter_bits` and `Automaton.action_bits`."""

        def table(valuations: Sequence[frozenset[str]], names: Sequence[str]) -> Array:
            rows = [[name in true for name in names] for true in valuations]
            return np.array(rows, dtype=bool).reshape(len(rows), len(names))

        letters = table([each.true for each in self.signals.classes], inputs)
        meanings = table(self.signals.valuations, outputs)
        return np.tile(letters, (len(self.tests), 1)), meanings.repeat(len(self.actions), axis=0)

    def equivalents(self, most: int) -> Array | None:
        """[test, action]: the action of the test's menu that has the same effect.

        None if every menu has every action, or if that would take more than `most` steps.
        """
        if self.view.form is not Form.DIFFERENT or len(self.menus) * len(self.actions) > most:
            return None
        values = dict(zip(self.menu, self.values, strict=True))
        rows = [
            [self.actions(self.repertoire.equivalent(values[menu], a)) for a in self.actions.items]
            for menu in range(len(self.menus))
        ]
        return ints(ints(rows)[self.menu])

    def read_letter(self, letter: int) -> tuple[int, int]:
        """A letter's test number and class of inputs."""
        return divmod(letter, len(self.signals.classes))

    def read_action(self, meaning: int) -> tuple[Action, frozenset[str]]:
        """The action and the true output signals that `Automaton.action` stands for."""
        valuation, action = divmod(meaning, len(self.actions))
        return self.actions.items[action], self.signals.valuations[valuation]
