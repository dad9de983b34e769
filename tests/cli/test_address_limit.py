"""Runs under `ulimit -v` and `ulimit -d`, as on a cluster."""

import json
import subprocess
import sys

import pytest
from harness import ARBITER

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces these limits")

DELAY = ["-f", "G (a <-> X g)", "--ins", "a"]
FAILING = """import os
from boundsynth.encodings import Encoding

class Failing(Encoding):
    def solve(self, size):
        {}
"""


def limited(limit, *arguments):
    line = [sys.executable, "-m", "boundsynth", *map(str, arguments), "--json"]
    done = subprocess.run(
        ["sh", "-c", f'ulimit -c 0 && ulimit {limit} && exec "$@"', "sh", *line],
        capture_output=True, text=True, timeout=300,
    )  # fmt: skip
    return done.returncode, json.loads(done.stdout or "{}")


@pytest.mark.parametrize("limit", ["-v 4000000", "-v 600000", "-d 600000"])
def test_diagrams_reserve_what_the_limit_allows(limit):
    code, answer = limited(limit, *DELAY)
    assert (code, answer["states"], answer["minimal"], answer["reason"]) == (0, 2, True, None)


@pytest.mark.parametrize(
    ("failure", "code"),
    [
        ("raise ImportError('libz3.so: failed to map segment from shared object')", 3),
        ("import mmap; mmap.mmap(-1, 1 << 32)", 3),
        ("os.abort()", 3),
        ("raise RuntimeError('Z3 gave no answer: out of memory')", 3),
        ("1 / 0", 70),
    ],
)
def test_a_failure_to_allocate_is_no_defect_and_no_verdict(tmp_path, failure, code):
    (tmp_path / "failing.py").write_text(FAILING.format(failure))
    options = ["--k", 2, "--encoding", tmp_path / "failing.py", "--without", "game"]
    ended, answer = limited("-v 2000000", ARBITER, *options)
    assert (ended, answer.get("reason")) == (code, "memory" if code == 3 else None)
