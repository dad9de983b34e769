"""The Pygments lexer applies the patterns of the TextMate grammar, so these test both."""

import importlib
import json
import re
import tomllib

import pytest
from harness import ROOT
from pygments import token

from boundsynth._highlighting.lexer import UraLexer
from boundsynth._read.ura.sorting import _KEYWORDS


def kinds(text):
    return {value.strip(): kind for kind, value in UraLexer().get_tokens(text) if value.strip()}


def test_every_example_is_covered_with_no_error():
    files = [*ROOT.glob("examples/**/*.ura"), *ROOT.glob("src/**/*.ura")]
    assert len(files) > 30
    for text in (path.read_text("utf-8") for path in files):
        found = list(UraLexer(stripnl=False).get_tokens(text))
        assert "".join(value for _, value in found) == text
        assert [value for kind, value in found if kind is token.Error] == []


@pytest.mark.parametrize("keyword", _KEYWORDS)
def test_a_keyword_of_the_reader_is_one_only_where_a_line_starts(keyword):
    assert kinds(f"{keyword} x = y")[keyword] is token.Keyword
    assert kinds(f"{keyword} -> q")[keyword] is token.Name
    assert kinds(f"p -> q if a & {keyword} = b")[keyword] is token.Name


def test_the_parts_of_a_file_have_their_kinds():
    found = kinds(
        'type Term = N bits 64\ntype Lane = 0..n - 1\ninputs "a#b", priority[n]: Term # why\n'
        "for (i: Lane) guarantee G (Gate -> O[1:3] exists (j: Lane) prev(x) < 2.5)\n"
        "define busy(r) = true"
    )
    assert found["N"] is token.Keyword.Type and found["busy"] is token.Name.Function
    assert found['"a#b"'] is token.String.Double and found["# why"] is token.Comment.Single
    assert {found[word] for word in ("bits", "for", "guarantee", "exists")} == {token.Keyword}
    assert found["G"] is found["O"] is token.Operator.Word
    assert found["Gate"] is found["priority"] is found["n"] is token.Name
    assert found["0"] is found["2.5"] is token.Number and found[".."] is token.Operator


def test_the_grammar_names_each_group_and_the_package_registers_the_lexer():
    grammar = json.loads((ROOT / "src/boundsynth/_highlighting/ura.tmLanguage.json").read_bytes())
    for pattern in grammar["patterns"]:
        groups = range(1, re.compile(pattern["match"]).groups + 1)
        assert [*pattern.get("captures", ())] == [*map(str, groups)]
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    module, name = project["entry-points"]["pygments.lexers"]["ura"].split(":")
    assert getattr(importlib.import_module(module), name) is UraLexer
