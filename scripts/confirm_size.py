"""A second route to "no transducer has fewer than SIZE states".

It writes the certificate for the size below, and has dratify check the DRAT proof. If the formula
rests on incompatible pairs, each is then confirmed apart: by Spot, which must find the game from
both together lost, or where the automaton is too large for that, by the plain subset game.
With the package cdclkit-native installed, dratify is much faster.
"""

from __future__ import annotations

import argparse
import contextlib
import importlib
import itertools
import sys
from dataclasses import replace
from pathlib import Path

import dratify
from spot_baseline import forbidden_words, solve

import boundsynth
from boundsynth._automaton.finite import Automaton
from boundsynth._automaton.reduce import trim
from boundsynth._engines.table.certificate import proof_of, solved
from boundsynth._engines.table.refutation import RefutedOn
from boundsynth._engines.table.sizes import search_sizes
from boundsynth._game.determinise import Images, Subsets
from boundsynth._game.play import Game
from boundsynth._runtime.log import Log, Reporter
from boundsynth._search.problem import Problem, options_of
from boundsynth._search.referee import Referee
from boundsynth.encodings._auto import Auto

SPOT_EDGES = 20_000
GAME_STEPS = 30_000_000


def confirm_pairs(automaton: Automaton, pairs: list[frozenset[int]]) -> str:
    if len(automaton.source) <= SPOT_EDGES:
        starts = (replace(automaton, initial=tuple(sorted(s)), conflicts=None) for s in pairs)
        lost, judge = [solve(*forbidden_words(trim(a))) is None for a in starts], "Spot"
    else:
        game = Game(Subsets(automaton, Images(automaton)))
        masks = [sum(1 << state for state in states) for states in pairs]
        lost, judge = game.lost_from(masks, GAME_STEPS), "the subset game"
    if not all(lost):
        sys.exit(f"{judge} confirms only {sum(lost)} of {len(lost)} pairs")
    return f"{judge} confirms all {len(lost)} pairs"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("spec")
    parser.add_argument("directory", type=Path)
    parser.add_argument("--k", type=int, default=0)
    parser.add_argument("--size", type=int, required=True)
    parser.add_argument("--without", default="")
    given = parser.parse_args()
    with contextlib.suppress(ImportError):
        importlib.import_module("cdclkit.native")  # It registers itself with dratify.
    below, options = given.size - 1, options_of("auto", None, given.without, 0)
    problem = Problem(boundsynth.load(given.spec), given.k, below, options, least_states=below)
    referee = Referee(problem, Reporter(lambda _: None))
    search_sizes(referee)
    if not isinstance(refutation := referee.standing.refutation, RefutedOn):
        sys.exit(f"{below} states are enough")
    encoding = solved(problem, refutation.approximations, below, Log())
    given.directory.mkdir(parents=True, exist_ok=True)
    files = proof_of(encoding, below, given.k)
    for name, content in files.items():
        (given.directory / name).write_text(content)
    formula = dratify.parse_dimacs_file(str(given.directory / "smaller.cnf"))
    if not dratify.check_proof(formula, files["smaller.drat"]).ok:
        sys.exit("dratify rejects the proof")
    print(f"{below} states: dratify accepts the proof", flush=True)
    assert isinstance(encoding, Auto)
    automaton, cliques = encoding.premises(below)
    pairs = {p | q: None for clique in cliques for p, q in itertools.combinations(clique, 2)}
    print(confirm_pairs(automaton, list(pairs)) if pairs else "it rests on no pairs")


if __name__ == "__main__":
    main()
