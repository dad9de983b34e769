"""Graph algorithms against their definitions."""

import random

from boundsynth._base.graph import on_odd_cycles


def _reaches(edges, start, goal):
    found = [start]
    for node in found:
        found += {t for s, t, _ in edges if s == node and t not in found}
    return goal in found


def test_an_edge_is_on_an_odd_cycle_if_it_and_a_larger_odd_one_reach_each_other():
    rng = random.Random(0)
    for _ in range(300):
        edges = [(rng.randrange(5), rng.randrange(5), rng.randrange(6)) for _ in range(9)]
        expected = set()
        for source, target, top in (edge for edge in edges if edge[2] % 2):
            low = [edge for edge in edges if edge[2] <= top]
            expected |= {
                index
                for index, (s, t, priority) in enumerate(edges)
                if priority <= top and _reaches(low, target, s) and _reaches(low, t, source)
            }
        assert on_odd_cycles(5, edges) == sorted(expected)
