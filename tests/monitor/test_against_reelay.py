"""The benchmark's three properties, on logs with a few spoiled rounds, under both monitors."""

import random
import runpy

import pytest
from harness import ROOT

pytest.importorskip("reelay", reason="Reelay is not installed; it has no wheel for some platforms")
BENCHMARK = runpy.run_path(str(ROOT / "scripts/monitor_benchmark.py"))


@pytest.mark.parametrize("title", BENCHMARK["PROPERTIES"])
def test_both_find_the_same_first_violation(title):
    generate, text, pattern = BENCHMARK["PROPERTIES"][title]
    rng, found = random.Random(title), set()
    for _ in range(12):
        source = generate(rng, rng.choice([3, 10, 40]))
        log = [BENCHMARK["as_text"](next(source)) for _ in range(300)]
        for _ in range(rng.randrange(4)):
            log[rng.randrange(len(log))] = rng.choice(log)
        first = BENCHMARK["ours"](text, log)
        assert first == BENCHMARK["reelays"](pattern, log)
        found.add(first)
    assert None in found and len(found) > 2
