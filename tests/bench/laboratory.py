"""Experiments in a temporary directory, with a scripted tool in place of real synthesis."""

import json
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).parents[2]
ECHO = "domain eq\ninitial s\ns -> s\ns -> fail if out != in\n"

TOOL = """
import json, os, sys, time
spec, k, what = os.path.basename(sys.argv[1]), int(sys.argv[2]), sys.argv[3]
answer = {"verdict": "realizable", "k": k, "states": 1, "minimal": True, "lower_bound": 1}
exec(what)
print(json.dumps(answer))
"""


def tool(name, code="pass", more=""):
    """A configuration that runs `code`, which may change `answer`, and then prints that."""
    command = ["{python}", "-S", "tool.py", "{spec}", "{k}", code]
    return (
        f"[[configurations]]\nname = {json.dumps(name)}\ncommand = {json.dumps(command)}\n{more}\n"
    )


def experiment(directory, *parts, top="", k="1"):
    """An experiment on echo.ura, unless one of the parts has [[specs]]."""
    for name, text in (("tool.py", TOOL), ("echo.ura", ECHO)):
        if not (directory / name).exists():
            (directory / name).write_text(text)
    own = any("[[specs]]" in part for part in parts)
    specs = "" if own else f'[[specs]]\nfiles = "echo.ura"\nk = {k}'
    path = directory / "grid.toml"
    path.write_text("\n".join([top, specs, *parts]))
    return path


def results(directory, name="results.jsonl"):
    path = directory / "grid.results" / name
    lines = path.read_text().split("\n")[:-1] if path.exists() else []
    return [json.loads(line) for line in lines]


def start_bench(*arguments):
    """In a process of its own, which draws no plots."""
    code = "import sys; sys.modules['matplotlib'] = None; from boundsynth._cli import main; main()"
    command = [sys.executable, "-c", code, "bench", *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def eventually(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return found
