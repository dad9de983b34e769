"""The safety game on what a machine knows, solved on the fly (Liu and Smolka, 1998).

A position counts as won until it is found lost. Each letter has one move at a time, and only
those moves are explored. When a position is lost, the moves that led to it give way to the next.
A position that asks no more than another is played as that one, for as long as that is not lost.
"""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from ..._base.graph import Numbering
from . import tuning
from .answers import Answers
from .arena import Knowledge, Numbers, Ports, Reaction, Selection
from .memory import Choice, Memory, Position
from .simulation import FAILED
from .values import Values


class Ties(Enum):
    """After which rounds a play goes on, if an input has equalled a held value.

    The machine treats the others like a new value, but for its answer. So a game that follows few
    ties has few positions, and the checker says whether that is right.
    """

    NONE = auto()
    """Enough for a shift register."""
    TELLING = auto()
    """Those that rule out an answer. That is enough for a queue of clients that may repeat."""
    ALL = auto()


class Letter(NamedTuple):
    valuations: list[int]
    """Those of the input signals that it stands for."""
    ports: Ports
    views: Numbers


class Move(NamedTuple):
    answer: int
    selection: Selection
    target: Node

    @property
    def leads_to(self) -> Node:
        return self.target.played_as or self.target


@dataclass(eq=False)
class Turn:
    """The machine's turn after a letter. The turn before the first round has no letter."""

    source: Node | None
    letter: Letter | None
    untried: Iterator[tuple[int, Choice]]
    move: Move | None = None
    forgets: frozenset[int] = frozenset()
    first: Node | None = None
    """Where its likeliest move leads, of those that keep all that they can."""


@dataclass(eq=False)
class Node:
    position: Position
    views: Numbers
    turns: list[Turn] | None = None
    """None until it is explored."""
    entering: list[Turn] = field(default_factory=list)
    played_as: Node | None = None
    standing_for: list[Node] = field(default_factory=list)
    lost: bool = False
    defeats: list[Letter] = field(default_factory=list)
    """The letter that leaves no move. For a Moore machine, one for each valuation tried so far."""
    fatal: Turn | None = None
    ties: list[tuple[Letter, int]] = field(default_factory=list)
    """The letters that are not followed, each with its safe answers."""


class Game:
    """The machine has at most `capacities` registers of each data type."""

    def __init__(self, memory: Memory, capacities: Numbers, ties: Ties = Ties.ALL) -> None:
        self.ties = ties
        self.memory, self.arena = memory, memory.arena
        self.capacities = capacities
        self.nodes: dict[Knowledge, Node] = {}
        self._explored: dict[Numbers, list[Node]] = {}
        self._pending: list[tuple[int, int, int, Node]] = []
        self._ticks = itertools.count()
        self.forgets: set[int] = set()
        self.forgets_demand = False
        """As in a `Choice`, for all that have been made."""
        # The 0 that registers start with can be worth keeping, if no guard may mention it.
        zeros = [v.hides_zero and v.starts_at_zero for v in self.arena.values]
        start = self.arena.start(zeros)
        choices = () if FAILED in self.arena.places.initial else self._choices(start)
        self.start = Turn(None, None, ((0, choice) for choice in choices))
        self._resume(self.start)

    @property
    def won(self) -> bool | None:
        return False if self.start.move is None else None if self._pending else True

    def step(self) -> None:
        """Explore one position. Those with the most runs come first: others may be played as them.

        After OutOfBudget the game cannot go on.
        """
        node = heapq.heappop(self._pending)[-1]
        if node.lost or node.turns is not None or node.played_as or not self._is_entered(node):
            return
        hardest = node.position.hardest
        explored = self._explored.setdefault(node.views, [])
        self.arena.budget.spend(len(explored))
        if other := next((n for n in explored if not n.lost and hardest <= n.position.every), None):
            node.played_as = other
            other.standing_for.append(node)
        else:
            explored.append(node)
            if not self._explore(node):
                self._lose(node)

    def _is_entered(self, node: Node) -> bool:
        return any(self._is_current(turn, node) for turn in node.entering)

    def _is_current(self, turn: Turn, node: Node) -> bool:
        source = turn.source
        alive = source is None or (not source.lost and turn in (source.turns or ()))
        return alive and turn.move is not None and turn.move.target is node

    @property
    def tries(self) -> int:
        """A Moore machine commits to a valuation before the letter, and may try each in turn."""
        return len(self.arena.places.outputs) if self.arena.spec.moore else 1

    def safe(self, reaction: Reaction, answers: Answers, tried: int) -> int:
        return (
            answers.valued(tried) if self.arena.spec.moore else answers.every
        ) & ~reaction.unsafe

    def letters(self, knowledge: Knowledge) -> list[tuple[Letter, Reaction, Answers]]:
        arena, letters = self.arena, []
        for forks, valuations in arena.groups(knowledge).items():
            ports = arena.ports(forks)
            for views, reaction in arena.reactions(knowledge, valuations[0], ports).items():
                answers = arena.answers(arena.counts(views))
                letters.append((Letter(valuations, ports, views), reaction, answers))
        # The order of a set depends on how it was made, and the machine must not.
        return sorted(letters, key=lambda each: (each[0].valuations, each[0].views))

    def _explore(self, node: Node) -> bool:
        """Give each letter a move."""
        letters = self.letters(node.position.hardest)
        while len(node.defeats) < self.tries:
            allowed = [
                self.safe(reaction, answers, len(node.defeats)) for _, reaction, answers in letters
            ]
            node.turns = [
                Turn(node, letter, self.options(reaction, answers, safe))
                for (letter, reaction, answers), safe in zip(letters, allowed, strict=True)
            ]
            stuck = (turn for turn, safe in zip(node.turns, allowed, strict=True) if not safe)
            fatal = next(stuck, None)
            if self.ties is not Ties.ALL:
                self._end_at_ties(node, [letter for letter, *_ in letters], allowed)
            fatal = fatal or next(itertools.filterfalse(self._resume, node.turns or ()), None)
            if fatal is None:
                return True
            self._note_defeat(fatal)
        return False

    def _end_at_ties(self, node: Node, letters: list[Letter], allowed: list[int]) -> None:
        ties = [any(map(Values.has_tie, self.arena.values, letter.views)) for letter in letters]
        usual: dict[int, int] = {}
        for letter, safe, is_tie in zip(letters, allowed, ties, strict=True):
            if not is_tie:
                usual.setdefault(letter.valuations[0], safe)
        turns, node.turns, node.ties = node.turns or [], [], []
        for turn, letter, safe, is_tie in zip(turns, letters, allowed, ties, strict=True):
            is_telling = usual.get(letter.valuations[0], -1) & ~safe
            if not is_tie or (is_telling and self.ties is Ties.TELLING):
                node.turns.append(turn)
            else:
                node.ties.append((letter, safe))

    def _note_defeat(self, turn: Turn) -> None:
        assert turn.source is not None and turn.letter is not None
        turn.source.defeats.append(turn.letter)
        turn.source.fatal = turn

    def _outcomes(
        self, reaction: Reaction, answers: Answers, safe: int
    ) -> Iterator[tuple[int, Knowledge, int]]:
        """A safe answer for each effect, with that effect and all answers that have it."""
        while safe:
            answer = (safe & -safe).bit_length() - 1
            after, alike = self.arena.successors(reaction, answers, answer)
            yield answer, after, alike & safe
            safe &= ~alike

    def options(
        self, reaction: Reaction, answers: Answers, safe: int
    ) -> Iterator[tuple[int, Choice]]:
        outcomes = self._outcomes(reaction, answers, safe)
        compared = list(itertools.islice(outcomes, tuning.COMPARED_ANSWERS))
        if len(compared) > 1:
            compared.sort(key=lambda outcome: self._demands(outcome[1]))
        for answer, after, _ in itertools.chain(compared, outcomes):
            yield from ((answer, choice) for choice in self._choices(after))

    def _demands(self, knowledge: Knowledge) -> tuple[int, int]:
        configurations = [self.arena.configurations[c] for c in knowledge]
        worst = max((c.rejections for c in configurations), default=0)
        return worst, len({c.place for c in configurations})

    def _choices(self, knowledge: Knowledge) -> Iterator[Choice]:
        return self.memory.choices(knowledge, self.capacities)

    def _resume(self, turn: Turn) -> bool:
        """Take the next move that is not known to lose."""
        turn.move = None
        for answer, choice in turn.untried:
            self.forgets |= choice.forgets
            self.forgets_demand |= choice.forgets_demand
            target = self._node(choice.position)
            if turn.first is None and not choice.is_frugal:
                turn.first, turn.forgets = target, choice.forgets
            if not target.lost:
                turn.move = Move(answer, choice.selection, target)
                target.entering.append(turn)
                self._await(target)
                return True
        return False

    def _node(self, position: Position) -> Node:
        self.arena.budget.spend(tuning.STEPS_PER_LETTER)
        if position.hardest not in self.nodes:
            arena, hardest = self.arena, position.hardest
            views = arena.views(min(hardest)) if hardest else arena.empty_hands
            self.nodes[position.hardest] = Node(position, views)
        return self.nodes[position.hardest]

    def _await(self, node: Node) -> None:
        if node.turns is None and node.played_as is None:
            every, configurations = node.position.every, self.arena.configurations
            places = len({configurations[c].place for c in every})
            heapq.heappush(self._pending, (-places, -len(every), next(self._ticks), node))

    def _lose(self, first: Node) -> None:
        first.lost, lost = True, [first]
        while lost:
            node = lost.pop()
            for other in node.standing_for:
                other.played_as = None
                self._await(other)
            for turn in node.entering:
                if self._is_current(turn, node) and not self._resume(turn) and turn.source:
                    self._note_defeat(turn)
                    if not (self.arena.spec.moore and self._explore(turn.source)):
                        turn.source.lost = True
                        lost.append(turn.source)

    def as_it_is(self, knowledge: Knowledge) -> Choice:
        """The position for values that all fit into the registers."""
        return next(each for each in self._choices(knowledge) if not each.is_frugal)

    def defeat(self, knowledge: Knowledge) -> tuple[Selection, list[Letter]] | None:
        """Solve the game from any position. If it is lost: the values that matter, and the letters
        on those that win for the environment.
        """
        choice = self.as_it_is(knowledge)
        turn = Turn(None, None, iter([(0, choice)]))
        self._resume(turn)
        while turn.move is not None and self._pending:
            self.step()
        return None if turn.move else (choice.selection, self._node(choice.position).defeats)

    def lacking(self) -> set[int]:
        """After a loss: the data types of which the likeliest play had to forget a value."""
        lacking: set[int] = set()
        turn: Turn | None = self.start
        while turn is not None:
            lacking |= turn.forgets
            turn = turn.first.fatal if turn.first else None
        return lacking or self.forgets

    def strategy(self) -> list[Node]:
        """After a win: the positions that the moves lead to, the first one first."""
        assert self.start.move is not None
        reached: Numbering[Node] = Numbering()
        reached(self.start.move.leads_to)
        for node in reached.items:
            for turn in node.turns or ():
                assert turn.move is not None
                reached(turn.move.leads_to)
        return reached.items

    def used(self) -> Numbers:
        """After a win: the most values of each data type that are held."""
        counts = [self.arena.counts(node.views) for node in self.strategy()]
        return tuple(map(max, zip(*counts, strict=True)))
