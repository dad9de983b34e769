"""The commands that the reference pages show, with the output that they show."""

import re
import shlex

import pytest
from harness import ROOT

from boundsynth._cli import run

BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", ["commands", "evidence", "formats", "plugins", "unrealizable"])
def test_each_command_prints_what_the_page_shows(page, tmp_path, monkeypatch, capsys):
    for folder in ("examples", "encodings"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    monkeypatch.chdir(tmp_path)
    commands = 0
    for kind, body in BLOCK.findall((ROOT / "docs" / f"{page}.md").read_text("utf-8")):
        first, _, rest = body.partition("\n")
        if kind == "ura" and (named := re.fullmatch(r"# (\w+\.\w+)", first)):
            (tmp_path / named[1]).write_text(body, "utf-8")
        elif kind == "console":
            run(shlex.split(first.removeprefix("$ boundsynth ")))
            printed = capsys.readouterr().out
            shown = ".*".join(map(re.escape, rest.split("...\n")))
            assert re.fullmatch(shown, printed, re.DOTALL), printed
            commands += 1
    assert commands
