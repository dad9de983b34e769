"""A lost game as a strategy of the environment, in the form that the strategy checker takes.

The game forgets the values that it knows nothing of, but a strategy must answer a machine that
keeps them. So each state here has exactly the machine's registers, and asks the game only which
letter to play. Nothing here is trusted: a strategy with a flaw fails its check, and proves nothing.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from ..._base.graph import Numbering
from ..._check.strategies.form import Answer, Challenge, Strategy, questions
from ..._logic.bdd import Bdd
from ..._logic.formula import Constant, terms_of
from ..._model.specification import Specification
from ..._model.splits import observed_typing
from . import tuning
from .arena import Knowledge, Numbers, Ports, Selection
from .game import Game, Letter
from .memory import composed
from .quickest import Quickest
from .values import ZERO_SLOT, Slots


class Round(NamedTuple):
    valuation: int
    ports: Ports
    arrangements: Numbers
    """Any that have the inputs of this round at hand."""


class Unfolding:
    def __init__(self, spec: Specification, game: Game, quickest: bool) -> None:
        self._defeat = Quickest(game).defeat if quickest else game.defeat
        self._spec, self._game = spec, game
        arena = self._arena = game.arena
        self._counts, self._typing = game.capacities, observed_typing(spec)
        self._split = tuple(n for n, count in enumerate(self._counts) for _ in range(count))
        self._sorts = (*self._split, *map(arena.typing.index, spec.input_ports))
        self._questions = questions(self._typing, self._sorts)
        read = {*terms_of(t.guard for t in spec.transitions)}
        read.update(term for t in spec.transitions for _, term in t.assignments)
        self._outputs = tuple(port for port in spec.output_ports if port in read)
        self._bdd, signals = Bdd(), arena.places.outputs
        self._regions = [
            self._bdd.all_of(self._bdd.of(each.formula) for each in signals.pinning(n))
            for n in range(len(signals))
        ]
        self._states: Numbering[Knowledge] = Numbering()

    def strategy(self) -> Strategy | None:
        """None if the machine turns out to win somewhere."""
        self._states(self._arena.start(self._counts))
        states = []
        for knowledge in self._states.items:
            if not (challenges := self._attack(knowledge)):
                return None
            states.append(tuple(challenges))
        return Strategy(self._typing.domain, self._split, self._outputs, self._bdd, tuple(states))

    def _ports(self, read: Ports) -> Ports:
        """An input that is not read repeats the first register of its type, if there is one."""
        pairs = zip(self._arena.values, self._counts, read, strict=True)
        return tuple(ports if count else values.inputs for values, count, ports in pairs)

    def _attack(self, knowledge: Knowledge) -> list[Challenge]:
        if (defeat := self._defeat(knowledge)) is None:
            return []
        selection, letters = defeat
        challenges = []
        for number, letter in enumerate(letters):
            if (played := self._lifted(knowledge, selection, letter)) is None:
                return []
            valuations = [number] if self._spec.moore else range(len(self._regions))
            challenges.append(self._challenge(knowledge, played, valuations))
        return challenges

    def _lifted(self, knowledge: Knowledge, selection: Selection, letter: Letter) -> Round | None:
        """Inputs that compare with the selected values as a letter does, and equal few others."""
        arena, valuation = self._arena, letter.valuations[0]
        forks = next(f for f, alike in arena.groups(knowledge).items() if valuation in alike)
        ports = self._ports(arena.ports(forks, frozenset(itertools.chain(*letter.ports))))
        found: dict[Numbers, tuple[int, Numbers]] = {}
        for configuration in sorted(knowledge):
            options = []
            for n, held in enumerate(arena.configurations[configuration].arrangements):
                values = arena.values[n]
                seen = selection[n] + tuple(
                    self._counts[n] + ports[n].index(p) for p in letter.ports[n]
                )
                extended = values.extended(held, ports[n])
                options.append(
                    [e for e in extended if values.view(values.kept(e[0], seen)) == letter.views[n]]
                )
            for chosen in itertools.product(*options):
                arena.budget.spend(tuning.STEPS_PER_NODE)
                arrangements, views = zip(*chosen, strict=True)
                found[views] = found.get(views, (0,))[0] + 1, arrangements
        # An input that equals no value at hand may be any that the machine has lost.
        best = max(found.values(), key=lambda pair: pair[0], default=None)
        return best and Round(valuation, ports, best[1])

    def _slot(self, index: int, slot: int, ports: Ports) -> int:
        """The checker's number for a value at hand or a constant."""
        if slot < 0:
            name = self._arena.values[index].datatype.domain.constants[~slot]
            return ~self._typing.domain.constants.index(name)
        if slot < self._counts[index]:
            return self._split.index(index) + slot
        port = ports[index][slot - self._counts[index]]
        return len(self._split) + self._spec.input_ports.index(port)

    def _test(self, played: Round) -> tuple[bool, ...]:
        arena, first = self._arena, len(self._split)
        own = [slot - self._split.index(sort) for slot, sort in enumerate(self._split)]
        for port, sort in zip(self._spec.input_ports, self._sorts[first:], strict=True):
            read = played.ports[sort]
            own.append(self._counts[sort] + read.index(port) if port in read else 0)
        truths, constants = [], self._typing.domain.constants
        for predicate, slots in self._questions:
            sort = self._sorts[max(slots)]
            values = arena.values[sort]
            positions = tuple(
                values.position(own[s]) if s >= 0 else values.constants[Constant(constants[~s])]
                for s in slots
            )
            truths.append(values.holds(played.arrangements[sort], predicate, positions))
        arena.budget.spend(2 * len(truths))
        return tuple(truths)

    def _distinct(self, played: Round) -> list[Slots]:
        """For each data type, a slot for each value at hand that no guard knows as a constant."""
        found = []
        for values, arrangement in zip(self._arena.values, played.arrangements, strict=True):
            named, slots = values.sources[values.hides_zero :], list[int]()
            for slot in range(values.count(values.view(arrangement))):
                others = (*named, *slots) if values.datatype.identifies else ()
                slots += [slot] * (not any(values.are_same(arrangement, slot, s) for s in others))
            found.append(tuple(slots))
        return found

    def _largest_choices(self, distinct: Sequence[Slots]) -> list[Selection]:
        choices = []
        for values, count, slots in zip(self._arena.values, self._counts, distinct, strict=True):
            worth = (*slots, ZERO_SLOT) if values.hides_zero else slots
            choices.append(itertools.combinations(worth, min(count, len(worth))))
        return list(itertools.product(*choices))

    def _challenge(
        self, knowledge: Knowledge, played: Round, valuations: Sequence[int]
    ) -> Challenge:
        arena, distinct = self._arena, self._distinct(played)
        choices, types = self._largest_choices(distinct), [*map(arena.typing.index, self._outputs)]
        answers = []
        for shown in itertools.product(*(arena.values[n].sources + distinct[n] for n in types)):
            shows = tuple(self._slot(n, s, played.ports) for n, s in zip(types, shown, strict=True))
            by_port = dict(zip(self._outputs, shown, strict=True))
            for after, signals in self._outcomes(knowledge, played, valuations, by_port).items():
                for chosen in choices if after else choices[:1]:
                    kept, target = self._onwards(after, chosen)
                    keeps = (
                        self._slot(n, s, played.ports) for n, each in enumerate(kept) for s in each
                    )
                    answers.append(Answer(tuple(keeps), shows, signals, target))
        true = frozenset(arena.places.inputs.true[played.valuation])
        return Challenge(self._test(played), true, tuple(answers))

    def _outcomes(
        self, knowledge: Knowledge, played: Round, valuations: Sequence[int], shown: dict[str, int]
    ) -> dict[Knowledge, int]:
        """What may be known after some data outputs, with a diagram of the signals that lead there.
        Nothing is, once a run has failed.
        """
        arena, found = self._arena, dict[Knowledge, int]()
        views = tuple(v.view(a) for v, a in zip(arena.values, played.arrangements, strict=True))
        reaction = arena.reactions(knowledge, played.valuation, played.ports).get(views)
        answers = arena.answers(arena.counts(views))
        for valuation in valuations:
            arena.budget.spend(tuning.STEPS_PER_LETTER)
            answer, after = (
                answers.number(valuation, [shown[p] for p in arena.outputs]),
                frozenset[int](),
            )
            if reaction is not None and not reaction.unsafe >> answer & 1:
                after = arena.successors(reaction, answers, answer)[0]
            found[after] = self._bdd.either(found.get(after, 0), self._regions[valuation])
        return found

    def _onwards(self, after: Knowledge, chosen: Selection) -> tuple[Selection, int | None]:
        """A choice in the order of its roles, with copies in the spare registers, and its state."""
        arena, memory = self._arena, self._game.memory
        arena.budget.spend(tuning.STEPS_PER_LETTER + len(self._split))
        if after:
            chosen = composed(chosen, memory.ordered(self._one_view(arena.kept(after, chosen)))[0])
        kept = tuple(
            slots + (slots[-1:] or (ZERO_SLOT,)) * (count - len(slots))
            for slots, count in zip(chosen, self._counts, strict=True)
        )
        if not after:
            return kept, None
        return kept, self._states(memory.position(self._one_view(arena.kept(after, kept))).hardest)

    def _one_view(self, knowledge: Knowledge) -> Knowledge:
        """A machine that keeps 0 learns which of its values are 0. The environment decides that."""
        groups: dict[Numbers, list[int]] = {}
        for configuration in sorted(knowledge):
            groups.setdefault(self._arena.views(configuration), []).append(configuration)
        self._arena.budget.spend(tuning.STEPS_PER_NODE * len(knowledge))
        largest: list[int] = max(groups.values(), key=len)
        return frozenset(largest)


def successors_in(strategy: Strategy) -> list[set[int]]:
    return [
        {a.target for challenge in state for a in challenge.answers if a.target is not None}
        for state in strategy.states
    ]
