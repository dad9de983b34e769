"""The reduce-then-solve route, as a peer for benchmarks: `spot_baseline.py SPEC --k N`.

boundsynth builds its plain automaton; Spot determinises it, solves the game, and simplifies the
Mealy machine. The answer is printed like that of `boundsynth --json`, and proves no minimality.
Letters and moves reach Spot in binary, straight from the arrays, so no time goes into text.
"""

from __future__ import annotations

import argparse
import functools
import json
import multiprocessing
import operator
import signal
import sys
from typing import Any

import spot
from spot import buddy

import boundsynth
from boundsynth._automaton.bundles import Bundles
from boundsynth._automaton.finite import FAIL, Automaton
from boundsynth._automaton.views import View
from boundsynth._base.budget import OutOfBudget
from boundsynth._engines.table.approximation import Approximation
from boundsynth._engines.table.hierarchy import Hierarchy
from boundsynth._runtime.log import Log
from boundsynth._search.problem import Problem, options_of


def plain_automaton(path: str, k: int) -> Automaton:
    options = options_of("auto", None, "all", 0)
    hierarchy = Hierarchy(Problem(boundsynth.load(path), k, None, options), Log())
    return hierarchy.product(Approximation(hierarchy.k, 0, "exact", View())).automaton("exact")


def codes(graph: Any, prefix: str, count: int) -> tuple[list[Any], Any]:
    """A diagram for each number below `count` and the spare ones, and the cube of their bits."""
    bits = [graph.register_ap(f"{prefix}{i}") for i in range((count - 1).bit_length())]
    numbers = [buddy.bddtrue]
    for bit in bits:
        numbers = [n & side(bit) for side in (buddy.bdd_nithvar, buddy.bdd_ithvar) for n in numbers]
    return numbers, functools.reduce(operator.and_, map(buddy.bdd_ithvar, bits), buddy.bddtrue)


def forbidden_words(automaton: Automaton) -> tuple[Any, Any]:
    """The dual Büchi automaton, and its output propositions."""
    graph = spot.make_twa_graph(spot.make_bdd_dict())
    graph.set_buchi()
    first = automaton.first_move.tolist()
    letters, _ = codes(graph, "i", automaton.letters)
    moves, outputs = codes(graph, "o", max(map(operator.sub, first[1:], first)))

    @functools.cache
    def move_code(offset: int, count: int) -> Any:
        """A letter's last move takes the spare codes too."""
        taken = moves[offset:] if offset == count - 1 else [moves[offset]]
        return functools.reduce(operator.or_, taken)

    bundles = Bundles(automaton)
    guards = [buddy.bddfalse] * bundles.conditions
    members = (column[bundles.member].tolist() for column in (bundles.owner, bundles.move))
    letter_of = automaton.letter.tolist()
    for condition, move in zip(*members, strict=True):
        low, high = first[letter_of[move] : letter_of[move] + 2]
        guards[condition] |= letters[letter_of[move]] & move_code(move - low, high - low)
    merged: dict[tuple[int, int, bool], Any] = {}
    columns = (bundles.source, bundles.target, bundles.rejecting, bundles.condition)
    for *edge, condition in zip(*(column.tolist() for column in columns), strict=True):
        merged[tuple(edge)] = merged.get(tuple(edge), buddy.bddfalse) | guards[condition]
    start = graph.new_states(automaton.states + 1) + automaton.states
    graph.set_init_state(start)
    graph.new_edge(FAIL, FAIL, buddy.bddtrue, [0])
    for (source, target, rejecting), guard in merged.items():
        graph.new_edge(source, target, guard, [0] if rejecting else [])
        if source in automaton.initial:
            graph.new_edge(start, target, guard)
    if FAIL in automaton.initial:
        graph.new_edge(start, FAIL, buddy.bddtrue)
    return graph, outputs


def solve(graph: Any, outputs: Any) -> int | None:
    """The size of Spot's simplified machine, if there is one."""
    deterministic = spot.postprocess(graph, "parity", "deterministic", "low")
    allowed = spot.dualize(deterministic)
    allowed.copy_ap_of(graph)
    game = spot.split_2step(allowed, outputs, True)
    spot.set_synthesis_outputs(game, outputs)
    if not spot.solve_game(game):
        return None
    machine = spot.solved_game_to_separated_mealy(game)
    return int(spot.reduce_mealy(machine, True).num_states())


def answer(path: str, k: int) -> None:
    try:
        graph, outputs = forbidden_words(plain_automaton(path, k))
    except (MemoryError, OutOfBudget):
        give_up(k, "memory")
        return
    try:
        states = solve(graph, outputs)
    except RuntimeError as error:
        if "Too many acceptance sets" not in str(error):
            raise
        give_up(k, "Spot's limit on acceptance sets")
        return
    verdict = "unrealizable" if states is None else "realizable"
    print(json.dumps({"verdict": verdict, "k": k, "states": states, "minimal": False}))


def give_up(k: int, reason: str) -> None:
    print(json.dumps({"verdict": "unknown", "k": k, "reason": reason}))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("spec")
    parser.add_argument("--k", type=int, required=True)
    given = parser.parse_args()
    # Spot aborts its process when an allocation fails, which is a result to record.
    child = multiprocessing.get_context("fork").Process(target=answer, args=(given.spec, given.k))
    child.start()
    child.join()
    if child.exitcode == -signal.SIGABRT:
        give_up(given.k, "Spot aborted")
    elif child.exitcode:
        sys.exit(70)


if __name__ == "__main__":
    main()
