"""The size of an alphabet, without listing it."""

from __future__ import annotations

import itertools
import math
import random
import time
from typing import NamedTuple

from ..domains._sum import extend
from . import tuning
from .actions import Repertoire
from .vocabulary import Vocabulary


class Estimate(NamedTuple):
    tests: float
    actions: float
    """For an average test, up to equal effect."""
    whole: bool
    """False if the estimate stopped early, so that there are more of both."""


def estimate_alphabet(
    repertoire: Repertoire, enough: float, deadline: float = math.inf
) -> Estimate:
    """By Knuth's (1975) random probes. It stops at the deadline, or past `enough` tests."""
    typing, sorts = repertoire.typing, repertoire.sorts
    types = (*typing.domain.coarser(), typing.domain)[0]
    rng = random.Random(0)
    probes = [(types.empty(), 1.0)] * tuning.PROBES
    tests, vocabulary = 1.0, Vocabulary(typing, (), (), ())
    for count, sort in enumerate(sorts, 1):
        vocabulary = Vocabulary(typing, [str(r) for r in range(count)], (), sorts[:count])
        weights = [weight for _, weight in probes]
        extended = []
        for known, _ in rng.choices(probes, weights, k=tuning.PROBES):
            if tests > enough or time.monotonic() > deadline:
                return Estimate(tests, 1.0, False)
            options = list(itertools.islice(extend(types, known, sort), tuning.LISTED_TYPES))
            sample = rng.sample(options, min(len(options), tuning.SAMPLED_TYPES))
            different = len({vocabulary.test(types, option) for option in sample})
            extended.append((sample[0], tests * different))
        probes = extended
        tests = sum(weight for _, weight in probes) / tuning.PROBES
    moves = sum(
        weight * min(repertoire.count(vocabulary.values(types, known)), 1e100)
        for known, weight in probes
    )
    return Estimate(tests, moves / tuning.PROBES / tests, True)
