"""The guide and the README's first screen, followed as a reader would."""

import re
import shlex
import subprocess
import sys

from harness import ROOT

import boundsynth

BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.DOTALL | re.MULTILINE)


def python(directory, *arguments):
    return subprocess.run(
        [sys.executable, *arguments], cwd=directory, capture_output=True, text=True
    )


def test_every_command_of_the_guide_prints_what_the_guide_shows(tmp_path):
    commands = 0
    for kind, body in BLOCK.findall((ROOT / "docs" / "guide.md").read_text("utf-8")):
        first, _, rest = body.partition("\n")
        if kind == "ura":
            (tmp_path / first.removeprefix("# ")).write_text(body)
        elif kind == "python":
            done = python(tmp_path, "-c", body)
            assert done.returncode == 0, done.stderr
        else:
            done = python(tmp_path, "-m", *shlex.split(first.removeprefix("$ ")))
            shown = ".*".join(map(re.escape, rest.split("...\n")))
            assert re.fullmatch(shown, done.stdout, re.DOTALL), done.stdout
            assert (done.returncode, done.stderr) == (int("UNREALIZABLE" in rest), "")
            commands += 1
    assert commands == 4


def test_the_readme_shows_an_example_and_the_machine_that_is_stored_for_it():
    readme = (ROOT / "README.md").read_text("utf-8")
    folder = ROOT / "examples" / "controllers"
    assert (folder / "cache2.ura").read_text() in readme
    machine = boundsynth.load_transducer(folder / "cache2.transducer.json")
    assert str(machine).partition("\n\n")[2] in readme
