"""Exports say which specification they come from, and keep no state that is not needed."""

import re

import pytest
from harness import ROOT

import boundsynth
from boundsynth._export import render
from boundsynth._read.controllers import parse_transducer

ECHO = "inputs a\noutputs b\nguarantee G (a <-> b)\n"
NAMING = (".py", ".c", ".v", ".sv", ".dot", ".hoa", ".aag")


@pytest.fixture(scope="module")
def echo():
    return boundsynth.synthesize(boundsynth.parse(ECHO, name="private/echo.ura")).transducer


@pytest.mark.parametrize("extension", NAMING)
def test_the_name_is_there_without_its_directory(echo, extension):
    written = render(echo, extension)
    assert "echo.ura" in written and "private" not in written


def test_the_name_stays_text(echo):
    machine = echo._from('"""\\N{ coding: x\n\udce9😀 raise #error *')
    compile(render(machine, ".py"), "echo.py", "exec", dont_inherit=True)
    for extension in (".v", ".c"):
        code = re.sub(r"//.*|/\*(?s:.*?)\*/", "", render(machine, extension))
        assert "coding" not in code and "raise" not in code
    for extension in (".hoa", ".aag"):
        back, _ = parse_transducer(render(machine, extension).encode(), "m")
        assert back.interface == machine.interface


def test_one_state_needs_no_register(echo):
    assert "always" not in render(echo, ".v") and render(echo, ".aag").split()[3] == "0"
    machine = boundsynth.load_transducer(ROOT / "examples" / "running_max.transducer.json")
    assert re.findall(r"reg \S+ (\w+)", render(machine, ".v")) == ["r1"]
    assert "state" not in render(machine, ".c")
    assert render(machine, ".sv") == render(machine, ".v")
