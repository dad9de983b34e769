"""How time and memory grow with the specification's states, at a fixed k."""

from __future__ import annotations

import json
import subprocess
import sys
import time


def late_maximum(states: int) -> str:
    """Each output is at least the input of `states` rounds before: a chain, with safety only."""
    chain = "".join(f"s{n} -> s{n + 1}\n" for n in range(1, states - 1))
    return (
        "domain N\nregisters r\ninitial s0\ns0 -> s0\ns0 -> s1 do r := in\n"
        f"{chain}s{states - 1} -> fail if out < r\n"
    )


def rotating_echo(states: int) -> str:
    """A ring that rejects for as long as the output stays below a stored input."""
    names = " ".join(f"s{n}" for n in range(1, states))
    ring = "".join(f"s{n} -> s{n % (states - 1) + 1} if out < r\n" for n in range(1, states))
    return (
        f"domain N\nregisters r\ninitial s0\nrejecting {names}\n"
        f"s0 -> s0\ns0 -> s1 do r := in\n{ring}"
    )


def main() -> None:
    print("| Specification | States | Seconds | Workers' MB |\n|---|---|---|---|")
    for family in (late_maximum, rotating_echo):
        for states in (100, 1000, 10_000):
            line = [sys.executable, "-m", "boundsynth", "--k", "1", "--json", "--timeout", "300"]
            started = time.monotonic()
            done = subprocess.run(line, input=family(states), capture_output=True, text=True)
            seconds, answer = time.monotonic() - started, json.loads(done.stdout)
            assert answer["minimal"], answer
            memory = answer["stats"]["peak_memory"] >> 20
            print(f"| {family.__name__} | {states:,} | {seconds:.1f} | {memory} |", flush=True)


if __name__ == "__main__":
    main()
