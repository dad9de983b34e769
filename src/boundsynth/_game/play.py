"""The synthesis game on a determinised automaton, explored only as far as the answer needs."""

from __future__ import annotations

import math
from collections.abc import Iterator

from .._automaton.finite import FAIL, Automaton
from .._base.graph import reachable
from . import parity, tuning
from .antichains import Antichains
from .determinise import (
    LOST,
    WON,
    Breakpoints,
    Determinisation,
    Images,
    Position,
    SafraTrees,
    Step,
    Subsets,
)
from .parity import ENVIRONMENT, SYSTEM, Arena
from .strategies import Answers, Challenge, EnvironmentStrategy, Solved, SystemStrategy, menus_of


class Game:
    """Each position is a node, followed by nodes for the commitment, the letter and the move."""

    def __init__(self, rules: Determinisation) -> None:
        self.rules = rules
        a = rules.automaton
        self._letter = a.letter.tolist()
        self._menus = menus_of(a)
        self.arena = Arena()
        self._won = self.arena.add(SYSTEM, 0, [0])
        self._lost = self.arena.add(SYSTEM, 1, [1])
        self.nodes: dict[Position, int] = {WON: self._won, LOST: self._lost}
        self._shared: dict[tuple[int, int, tuple[int, ...]], int] = {}
        self._unexplored: dict[int, Position] = {}
        self.start = self._position(rules.start(sum(1 << state for state in a.initial)))
        self._steps = 0
        self._solution: parity.Solution | None = None

    def _position(self, position: Position) -> int:
        node = self.nodes.get(position)
        if node is None:
            node = self.nodes[position] = self.arena.add(SYSTEM, 0, [self._won])
            self._unexplored[node] = position
        return node

    def _node(self, owner: int, priority: int, successors: list[int]) -> int:
        key = (owner, priority, tuple(dict.fromkeys(successors)))
        if len(key[2]) == 1 and not priority:
            return successors[0]
        if key not in self._shared:
            self._shared[key] = self.arena.add(*key)
        return self._shared[key]

    def _outcomes(self, steps: dict[int, Step], moves: list[int]) -> dict[int, int]:
        """The node that each move leads to."""
        outcomes = {}
        for move in moves:
            priority, position = steps.get(move, (0, WON))
            node = self._position(position)
            outcomes[move] = self._node(SYSTEM, priority, [node]) if priority else node
        return outcomes

    def _choice(self, steps: dict[int, Step], moves: list[int]) -> int:
        """The system's node for one letter, with the moves that leave the fewest runs first."""
        if not all(move in steps for move in moves):
            return self._won
        safe = [move for move in moves if steps[move][1] is not LOST]
        safe.sort(key=lambda move: steps[move][1][0].bit_count())
        return self._node(SYSTEM, 0, [*self._outcomes(steps, safe).values()] or [self._lost])

    def _options(
        self, steps: dict[int, Step]
    ) -> Iterator[tuple[int, list[list[int]], dict[int, int]]]:
        """For each commitment: the environment's node, the menu, and each letter's node."""
        letters = sorted({self._letter[move] for move in steps})
        for menu in self._menus:
            choices = {letter: self._choice(steps, menu[letter]) for letter in letters}
            yield self._node(ENVIRONMENT, 0, [*choices.values()] or [self._won]), menu, choices

    def _explore(self, node: int) -> None:
        steps = self.rules.steps(self._unexplored.pop(node))
        self._steps += len(steps) + 1
        self.arena.successors[node] = tuple(dict.fromkeys(o[0] for o in self._options(steps)))

    def lost_from(self, starts: list[int], steps: int) -> list[bool]:
        """For each set of states, whether about that many steps show it to be lost."""
        nodes = [self._position(self.rules.start(states)) for states in starts]
        while self._unexplored and self._steps < steps:
            for node in list(self._unexplored):
                if self._steps < steps:
                    self._explore(node)
        winner = parity.solve(self.arena).winner
        return [winner[node] == ENVIRONMENT for node in nodes]

    def settled_within(self, steps: float) -> bool:
        """Go on until the winner is known, or about that many steps have been made in all."""
        self._solution = self._solution or self._search(steps)
        return self._solution is not None

    @property
    def solution(self) -> parity.Solution:
        self.settled_within(math.inf)
        assert self._solution is not None
        return self._solution

    @property
    def positions(self) -> int:
        return len(self.nodes)

    def _search(self, steps: float) -> parity.Solution | None:
        """Count unexplored positions as won, and explore those that the system relies on."""
        arena = self.arena
        while self._steps <= steps:
            solution = parity.solve(arena)
            if solution.winner[self.start] == ENVIRONMENT:
                return solution
            size, explored = len(arena.owner), len(self.nodes) - len(self._unexplored)
            relied_on = 0
            seen, queue = {self.start}, [self.start]
            for node in queue:
                solved = node < size and node not in self._unexplored
                if node in self._unexplored:
                    if relied_on > max(explored, tuning.FIRST_POSITIONS):
                        break
                    relied_on += 1
                    self._explore(node)
                children = arena.successors[node]
                if arena.owner[node] == SYSTEM:
                    children = (solution.choice[node] if solved else children[0],)
                queue += (child for child in children if child not in seen)
                seen.update(children)
            if not relied_on:
                return solution
            # Growing by a fixed share keeps the time for solving in step with that for exploring.
            for node in list(self._unexplored)[: max(0, explored // 2 - relied_on)]:
                self._explore(node)
        return None

    @property
    def won(self) -> bool:
        return self.solution.winner[self.start] == SYSTEM

    def _visits(self) -> tuple[dict[int, int], list[Position]]:
        """The positions that the winner's strategy can reach, and their numbers by node."""
        arena, winner = self.arena, SYSTEM if self.won else ENVIRONMENT
        restricted = [
            (self.solution.choice[node],) if owner == winner else arena.successors[node]
            for node, owner in enumerate(arena.owner)
        ]
        found = reachable(restricted, [self.start]) - {self._lost}
        visited = sorted((n != self.start, n, p) for p, n in self.nodes.items() if n in found)
        return {v[1]: index for index, v in enumerate(visited)}, [v[2] for v in visited]

    def _follow(self, node: int, among: list[int]) -> int:
        """The winner's choice at a node that `_node` may have left out for having only one."""
        return node if node in among else self.solution.choice[node]

    def system_strategy(self) -> SystemStrategy:
        numbers, positions = self._visits()
        states = []
        for position in positions:
            steps = self.rules.steps(position)
            chosen = self.solution.choice[self.nodes[position]]
            answers: Answers = {}
            _, menu, choices = next(
                option for option in self._options(steps) if option[0] == chosen
            )
            for letter, choice in choices.items():
                if choice == self._won:
                    move = next(move for move in menu[letter] if move not in steps)
                else:
                    outcomes = self._outcomes(steps, menu[letter])
                    best = self._follow(choice, [*outcomes.values()])
                    move = next(move for move, node in outcomes.items() if node == best)
                answers[letter] = (move, numbers[self.nodes[steps.get(move, (0, WON))[1]]])
            states.append(answers)
        return SystemStrategy(states)

    def environment_strategy(self) -> EnvironmentStrategy:
        numbers, positions = self._visits()
        states = []
        for position in positions:
            steps = self.rules.steps(position)
            challenges = []
            for node, menu, choices in self._options(steps):
                best = self._follow(node, [*choices.values()])
                letter = next(letter for letter, choice in choices.items() if choice == best)
                onwards = {
                    move: None if steps[move][1] is LOST else numbers[self.nodes[steps[move][1]]]
                    for move in menu[letter]
                }
                challenges.append(Challenge(letter, onwards))
            states.append(challenges)
        return EnvironmentStrategy(states)


def rules_for(automaton: Automaton, images: Images) -> Determinisation:
    weak = automaton.rejecting[automaton.counted].all()
    return (Breakpoints if weak else SafraTrees)(automaton, images)


def play(automaton: Automaton, steps: float = math.inf) -> Solved | None:
    """Solve the cheapest game that decides, or give None if that takes more than about `steps`.

    Safety comes first, then breakpoints or Safra trees. Where the sets of states are many,
    antichains take turns with those.
    """
    images = Images(automaton)
    games = [Game(rules_for(automaton, images))] if automaton.counted.any() else []
    if not games or (automaton.target == FAIL).any():
        games.insert(0, Game(Subsets(automaton, images)))
    antichains, allowed = None, min(tuning.FIRST_STEPS, steps)
    while True:
        while games[0].settled_within(allowed):
            if len(games) == 1 or not games[0].won:
                return games[0]
            del games[0]
        antichains = antichains or Antichains(automaton, images)
        settled = antichains.settled_within(tuning.ANTICHAIN_FACTOR * allowed)
        if settled and antichains.is_conclusive:
            return antichains
        if allowed >= steps:
            return None
        allowed = min(2 * allowed, steps)
