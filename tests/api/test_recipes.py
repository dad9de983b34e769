"""The manual's recipes and worked examples give what their pages show."""

import re
import shlex
import subprocess
import sys

import pytest
from harness import ROOT

import boundsynth

PAGES = ["growing", "comparing-encodings", "minimality-in-ci", "construction"]


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text("utf-8")


def blocks(name, kind):
    return re.findall(rf"^```{kind}\n(.*?)^```", page(name), re.DOTALL | re.MULTILINE)


def assert_shows(shown, printed):
    pattern = ".*".join(map(re.escape, shown.split("...\n")))
    assert re.fullmatch(pattern, printed, re.DOTALL), printed


TITLES = re.findall(r"^### (.*)", page("recipes"), re.MULTILINE)
*SPECS, SET = blocks("recipes", "ura")
RECIPES = dict(zip(TITLES, zip(SPECS, blocks("recipes", "text"), strict=True), strict=True))


@pytest.mark.parametrize("title", RECIPES)
def test_a_recipe_gives_the_machine_that_is_shown(title):
    text, shown = RECIPES[title]
    spec = boundsynth.parse(text)
    assert not spec.warnings
    assert_shows(shown, f"{boundsynth.synthesize(spec)}\n")


def test_the_smallest_set_has_two_states():
    result = boundsynth.synthesize(boundsynth.parse(SET))
    assert (result.k, result.states, result.minimal) == (2, 2, True)


def without_assumptions(title):
    text = re.sub(r"^assume .*\n", "", RECIPES[title][0], flags=re.MULTILINE)
    return boundsynth.synthesize(boundsynth.parse(text))


def test_the_recipes_need_their_assumptions():
    assert without_assumptions("A deadline").verdict == "unrealizable"
    assert without_assumptions("An assumption about every ID").k == 1


@pytest.mark.parametrize("name", PAGES)
def test_a_page_shows_what_its_commands_print(name, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert blocks(name, "console")
    for block in blocks(name, "console"):
        command, _, shown = block.removeprefix("$ ").partition("\n")
        done = subprocess.run(
            [sys.executable, "-m", *shlex.split(command)], capture_output=True, text=True
        )
        assert_shows(shown, done.stdout)
        assert done.returncode == shown.startswith("NOT MINIMAL")
    for block in blocks(name, "python"):
        exec(block, {})


def test_the_construction_quotes_its_example():
    assert blocks("construction", "ura") == [(ROOT / "examples/first_again.ura").read_text()]
