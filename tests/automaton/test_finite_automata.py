"""Reductions, lessons and games on random finite automata, against trying every machine."""

import itertools
import math
import random

import numpy as np
import pytest

from boundsynth._automaton.annotation import annotate
from boundsynth._automaton.bundles import Bundles
from boundsynth._automaton.finite import Automaton, Machine, with_edges
from boundsynth._automaton.reduce import lift, reduce_moves, reduce_states
from boundsynth._base.arrays import expand, ints, number_rows, spans
from boundsynth._base.budget import Budget
from boundsynth._game import parity
from boundsynth._game.antichains import Antichains
from boundsynth._game.determinise import Images
from boundsynth._game.play import play
from boundsynth._game.region import region_of
from boundsynth._game.sharpening import with_conflicts, with_subsets
from boundsynth.encodings import Settings
from boundsynth.encodings._clique_bound import CliqueBound
from boundsynth.encodings._sat import SatBinary


def random_automaton(rng, moore, most=6, rejecting=0.2):
    states, moves = rng.randint(3, most), 4
    edges = {
        (
            source,
            move,
            0 if rng.random() < 0.15 else rng.randrange(1, states),
            rng.random() < rejecting,
        )
        for source in range(1, states)
        for move in range(moves)
        for _ in range(rng.choice([0, 1, 1, 1, 2]))
    }
    answers, none = ints([0, 1, 0, 1]), ints([])
    shell = Automaton(
        states, (1,), ints([0, 0, 1, 1]), answers, answers if moore else None, *[none] * 4
    )
    return with_edges(shell, *ints(sorted(edges)).reshape(-1, 4).T)


def correct(automaton, machine):
    """By the definition: no run reaches FAIL, and no reachable rejecting edge lies on a cycle."""

    def after(q, t):
        for source, move, target, rejecting in edges:
            if source == q and machine.move[t][automaton.letter[move]] == move:
                yield (target, machine.successor[t][automaton.letter[move]]), rejecting

    def closure(found):
        for pair in found:
            found += {target for target, _ in after(*pair) if target not in found}
        return found

    edges = automaton.edges()
    reached = closure([(q, 0) for q in automaton.initial])
    return all(q for q, _ in reached) and not any(
        rejecting and pair in closure([target])
        for pair in reached
        for target, rejecting in after(*pair)
    )


def least_by_trying(automaton, most):
    a = automaton
    rows = [
        row
        for row in itertools.product(*map(a.moves_of, range(a.letters)))
        if a.commitment is None or len({a.commitment[move] for move in row}) == 1
    ]
    for size in range(1, most + 1):
        targets = list(itertools.product(range(size), repeat=a.letters))
        for move in itertools.product(rows, repeat=size):
            if any(correct(a, Machine(move, s)) for s in itertools.product(targets, repeat=size)):
                return size
    return None


@pytest.mark.parametrize("moore", [False, True])
def test_reductions_and_lessons_keep_the_least_size(moore):
    rng, sizes = random.Random(moore), set()
    for _ in range(80):
        original = random_automaton(rng, moore, rejecting=rng.choice([0, 0.2, 0.2]))
        reduced = reduce_moves(reduce_states(original))
        sharpened = with_conflicts(reduce_moves(reduce_states(with_subsets(reduced))))
        truth = least_by_trying(original, 2)
        for automaton in (reduced, sharpened):
            encoding = SatBinary(automaton, Settings("cadical195"))
            machine = encoding.solve(1) or encoding.solve(2)
            assert (machine and machine.size) == truth
            if machine:
                lifted = lift(machine, automaton, original)
                assert correct(original, lifted)
                assert annotate(original, lifted) is not None
        if region := region_of(original, Budget()):
            bound = CliqueBound(original, region, "cadical195")
            assert not (truth and bound.refutes(truth, None))
            machine = bound.machine(2, None)
            assert machine is None or correct(original, machine)
        sizes.add(truth)
    assert sizes == {1, 2, None}


@pytest.mark.parametrize("moore", [False, True])
def test_antichains_agree_with_the_plain_game_and_their_strategies_win(moore):
    rng, outcomes = random.Random(11), []
    for _ in range(300):
        a = random_automaton(rng, moore, most=9, rejecting=rng.choice([0, 0, 0.3]))
        antichains = Antichains(a, Images(a))
        assert antichains.settled_within(math.inf)
        if not antichains.is_conclusive:
            continue
        assert antichains.won == play(a).won
        if antichains.won:
            assert correct(a, machine_of(antichains.system_strategy()))
        else:
            assert_beats_every_play(a, antichains.environment_strategy())
        outcomes.append((antichains.won, bool(a.counted.any())))
    assert {(False, False), (False, True), (True, False)} <= set(outcomes)


def machine_of(strategy):
    def row(answers):
        commitment = next((move % 2 for move, _ in answers.values()), 0)
        return [answers.get(n, (2 * n + commitment, 0)) for n in range(2)]

    table = ints([row(answers) for answers in strategy.states])
    return Machine(table[:, :, 0], table[:, :, 1])


def assert_beats_every_play(a, strategy):
    """The system loses the game in which the environment keeps to the strategy."""
    pairs, edges = [None, *((q, 0) for q in a.initial)], []
    for number, (q, state) in itertools.islice(enumerate(p or (0, 0) for p in pairs), 1, None):
        challenges = strategy.states[state]
        for move, after in (answer for c in challenges for answer in c.onwards.items()):
            for _, _, target, rejecting in (e for e in a.edges() if e[:2] == (q, move)):
                pair = (target, after) if target else None
                if target and after is None:
                    continue
                pairs += [pair] * (pair not in pairs)
                answer = move % 2
                edges.append((number, answer, pairs.index(pair), rejecting))
    shell = Automaton(len(pairs), (1,), ints([0, 0]), ints([0, 1]), None, *[ints([])] * 4)
    assert not play(with_edges(shell, *ints(edges).reshape(-1, 4).T)).won


@pytest.mark.parametrize("moore", [False, True])
def test_a_won_game_gives_a_correct_machine_and_a_lost_one_leaves_none(moore):
    rng, outcomes = random.Random(7), set()
    for _ in range(150):
        a = random_automaton(rng, moore)
        game = play(a)
        if game.won:
            assert correct(a, machine_of(game.system_strategy()))
        else:
            assert SatBinary(a, Settings("cadical195")).solve(3) is None
        outcomes.add(game.won)
    assert outcomes == {True, False}


def test_zielonka_agrees_with_trying_all_positional_strategies():
    rng = random.Random(0)
    for _ in range(150):
        arena, nodes = parity.Arena(), range(6)
        for _ in nodes:
            arena.add(rng.randrange(2), rng.randrange(5), rng.sample(nodes, rng.randint(1, 2)))

        def outcome(choice, node, arena=arena):
            path = [node]
            while choice[path[-1]] not in path:
                path.append(choice[path[-1]])
            return max(arena.priority[n] for n in path[path.index(choice[path[-1]]) :]) % 2

        solution = parity.solve(arena)
        for node, winner in enumerate(solution.winner):
            options = [
                [solution.choice[n]] if arena.owner[n] == winner else arena.successors[n]
                for n in nodes
            ]
            assert {outcome(choice, node) for choice in itertools.product(*options)} == {winner}


def test_bundles_hold_exactly_the_edges():
    rng = random.Random(1)
    for _ in range(30):
        a = random_automaton(rng, False)
        b = Bundles(a)
        unpacked = {
            (source, move, target)
            for source, condition, target in zip(b.source, b.condition, b.target, strict=True)
            for move in b.move[b.member & (b.owner == condition)]
        }
        assert unpacked == {edge[:3] for edge in a.edges()}


def test_array_idioms_match_their_loops():
    first, second = np.random.default_rng(0).integers(0, 4, (2, 50))
    pairs = list(zip(first.tolist(), second.tolist(), strict=True))
    expected = [(row, x) for row, (a, b) in enumerate(pairs) for x in range(a, a + b)]
    assert list(zip(*spans(first, second), strict=True)) == expected
    assert list(zip(*expand(lambda a, b: range(a, a + b), first, second), strict=True)) == expected
    columns, place = number_rows(first, second)
    distinct = list(zip(*columns, strict=True))
    assert distinct == sorted(set(pairs))
    assert [distinct[index] for index in place] == pairs
