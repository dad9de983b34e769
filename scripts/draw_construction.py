"""Draws the pictures of docs/construction.md from what the command prints. It needs Graphviz."""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SPEC = ROOT / "examples" / "first_again.ura"
ECHO = "domain eq\nregisters r1\ninitial q0\nq0 -> q0 if true store r1 output r1\n"
STYLE = """
graph [rankdir=LR, bgcolor=white, pad=0.15]
node [shape=box, style=rounded, fontname="Helvetica,Arial,sans-serif", fontsize=13]
edge [arrowhead=vee, fontname="Helvetica,Arial,sans-serif", fontsize=12]
start [shape=none, label="", width=0, height=0]
start -> 0
"""


def boundsynth(*arguments: object, code: int = 0) -> str:
    command = [sys.executable, "-m", "boundsynth", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    if done.returncode != code:
        sys.exit(done.stdout + done.stderr)
    return done.stdout


def picture(name: str) -> Path:
    return ROOT / "docs" / "img" / f"construction-{name}.svg"


def draw(name: str, lines: list[str]) -> None:
    source = "digraph {" + STYLE + "\n".join(lines) + "}"
    subprocess.run(["dot", "-Tsvg", "-o", picture(name)], input=source.encode(), check=True)


def rejected_word(folder: Path) -> list[str]:
    """The counterexample to the machine that echoes its input, as a lasso."""
    machine = folder / "echo.txt"
    machine.write_text(ECHO, encoding="utf-8")
    lasso = json.loads(boundsynth("verify", SPEC, machine, "--json", code=1))["counterexample"]
    rounds, lines = lasso["rounds"], []
    for number, step in enumerate(rounds):
        after = number + 1 if number + 1 < len(rounds) else lasso["loop"]
        label = f"↓r1 ↑r1\\nin = {step['in']}, out = {step['out']}"
        lines.append(f'{number} [label="{step["from"]}", peripheries={1 + step["priority"] % 2}]')
        lines.append(f'{number} -> {after} [label="{label}"]')
    return lines


def annotation(certificate: Path) -> list[str]:
    stored = json.loads((certificate / "annotation.json").read_text("utf-8"))
    (graph,) = stored["graphs"]
    lines = [
        f'{number} [label="machine in {node["transducer"]}\\n'
        f'specification in {node["specification"]}\\nrank {graph["ranks"][number]}"]'
        for number, node in enumerate(stored["nodes"])
    ]
    return lines + [f'{s} -> {t} [label="{"●" * marked}"]' for s, t, marked in graph["edges"]]


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        boundsynth("export", SPEC, "-o", picture("specification"))
        draw("word", rejected_word(folder))
        boundsynth("automaton", SPEC, "--k", 1, "-o", picture("automaton"))
        boundsynth(SPEC, "--k", 1, "--certificate", folder / "proof", "-o", picture("machine"))
        draw("annotation", annotation(folder / "proof"))


if __name__ == "__main__":
    main()
