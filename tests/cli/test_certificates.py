"""Certificates, and the manual's recipes for them."""

import copy
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import dratify
import pytest
from harness import ROOT, least, spec_named
from pysat.formula import CNF

import boundsynth
from boundsynth._check.annotation import annotation_of
from boundsynth._engines.table import certificate
from boundsynth._runtime.limits import limits_of
from boundsynth._search.findings import Standing
from boundsynth._search.problem import Problem
from boundsynth._supervisor.certificates import certify

PAGE = (ROOT / "docs" / "evidence.md").read_text(encoding="utf-8")


def block_with(words):
    (block,) = (b for b in re.findall(r"(?s)```\w+\n(.*?)```", PAGE) if words in b)
    return block


@pytest.fixture
def accepts(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    recipe = compile(block_with('open("annotation.json"'), "recipe", "exec")

    def check(annotation):
        Path("annotation.json").write_text(json.dumps(annotation))
        try:
            exec(recipe, {})
        except (AssertionError, LookupError, ValueError):
            return False
        return True

    return check


@pytest.mark.parametrize(
    ("name", "k"), [("priority_arbiter_N", 2), ("signal_arbiter_eq", 0), ("delay2_eq", 3)]
)
def test_standard_checkers_accept_the_certificate(tmp_path, accepts, name, k):
    result = boundsynth.synthesize(spec_named(name), k, certificate=tmp_path)
    assert result.certificate == str(tmp_path)
    assert boundsynth.load_transducer("transducer.json").to_json() == result.transducer.to_json()
    formula = dratify.parse_dimacs_file("smaller.cnf")
    assert dratify.check_proof(formula, Path("smaller.drat").read_text()).ok
    assert accepts(json.loads(Path("annotation.json").read_text()))


def test_the_proof_for_a_boolean_specification_is_whole(tmp_path):
    clients = range(3)
    spec = boundsynth.parse(
        "inputs r0 r1 r2\noutputs g0 g1 g2\n"
        + "".join(f"guarantee G (r{i} -> F g{i}) & G !(g{i} & g{(i + 1) % 3})\n" for i in clients)
    )
    assert boundsynth.synthesize(spec, certificate=tmp_path).states == 3
    formula = dratify.parse_dimacs_file(str(tmp_path / "smaller.cnf"))
    assert dratify.check_proof(formula, (tmp_path / "smaller.drat").read_text()).ok
    assert not dratify.check_proof(formula, "0\n").ok


@pytest.mark.parametrize("kept", [0, 1])
def test_a_proof_that_is_cut_short_is_not_completed(monkeypatch, kept):
    monkeypatch.setattr(certificate.Solver, "get_proof", lambda _: ["1 0"][:kept])
    with pytest.raises(boundsynth.InputError, match="stops before the empty clause"):
        certificate.refutation("p cnf 2 4\n1 2 0\n-1 2 0\n1 -2 0\n-1 -2 0\n")


def test_a_certificate_replaces_all_of_an_earlier_one(tmp_path):
    (tmp_path / "smaller.cnf").write_text("from an earlier certificate")
    spec = spec_named("running_max_N")
    assert boundsynth.verify(spec, least(spec, 1, 1), certificate=tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {"transducer.json", "annotation.json"}


def test_a_part_that_is_too_large_to_make_leaves_the_rest(tmp_path):
    class TooLarge:
        def files(self, *_):
            raise boundsynth.InputError("it is past the limits")

    spec = spec_named("running_max_N")
    given = Problem(spec, 1), least(spec, 1, 1), Standing(refutation=TooLarge())
    done = certify(tmp_path, *given, limits_of(60, None), None)
    assert done.error.endswith("has no proof of minimality: it is past the limits")
    assert {path.name for path in tmp_path.iterdir()} == {"transducer.json", "annotation.json"}


def without_marks(graph, chosen):
    graph["edges"] = [[s, t, mark and not chosen(s, t)] for s, t, mark in graph["edges"]]


def tamperings(annotation):
    """Each changes the graph that it is given."""
    size, first = len(annotation["nodes"]), annotation["graphs"][0]
    marked = next(edge[:2] for edge in first["edges"] if edge[2])

    def flatten(graph):
        graph["ranks"] = [0] * len(graph["ranks"])

    def drop_the_copy(graph):
        graph.update(monitored=[], edges=[e for e in graph["edges"] if e[0] < size])

    yield flatten
    yield lambda graph: without_marks(graph, lambda *_: True)
    yield lambda graph: (without_marks(graph, lambda *_: True), flatten(graph))
    yield lambda graph: without_marks(graph, lambda *ends: list(ends) == marked)
    yield lambda graph: graph["edges"].pop(0)
    yield lambda graph: graph.update(priority=99)
    yield lambda graph: graph.update(ranks=[float("inf")] * len(graph["ranks"]))
    if first["monitored"]:
        yield lambda graph: without_marks(graph, lambda source, _: source >= size)
        yield drop_the_copy
        yield lambda graph: (drop_the_copy(graph), graph.update(shapes=[], starts=[]))


@pytest.mark.parametrize(
    ("name", "k", "monitored"),
    [("priority_arbiter_N", 2, False),
     ("settling_minimum_N", 1, True), ("settling_minimum_prefix2", 1, True),
     ("no_endless_descent_N2", 0, True),
     ("no_endless_descent_prefix2", 0, True)],
)  # fmt: skip
def test_the_recipe_accepts_an_annotation_and_rejects_it_tampered(accepts, name, k, monitored):
    spec = spec_named(name)
    annotation = json.loads(json.dumps(annotation_of(spec, least(spec, k, 2))))
    assert accepts(annotation)
    assert not monitored or annotation["graphs"][0]["monitored"]
    for tamper in tamperings(annotation):
        changed = copy.deepcopy(annotation)
        tamper(changed["graphs"][0])
        assert not accepts(changed)


def test_the_recipe_reads_an_annotation_of_the_first_release(accepts):
    assert accepts(json.loads(Path(__file__).with_name("annotation1.json").read_text()))


def test_without_all_certifies_the_plain_formula(command, tmp_path):
    spec = ROOT / "examples" / "signal_arbiter.ura"
    assert command(spec, "--without", "all", "--certificate", ".").returncode == 0
    plain = command("constraints", spec, "--k", 0, "--states", 1, "--without", "all").stdout
    certified = (tmp_path / "smaller.cnf").read_text()
    assert CNF(from_string=certified).clauses == CNF(from_string=plain).clauses != []


@pytest.mark.skipif(sys.platform == "win32", reason="the recipe is for a POSIX shell")
@pytest.mark.parametrize(
    ("name", "k", "verdict"),
    [("priority_arbiter", 1, "UNREALIZABLE"), ("settling_minimum", 1, "REALIZABLE")],
)
def test_spot_gives_a_second_opinion_by_the_manuals_command(tmp_path, name, k, verdict):
    pytest.importorskip("spot")
    given = "examples/priority_arbiter.ura --k 1"
    recipe = block_with(given).replace(given, f'"$ROOT/examples/{name}.ura" --k {k}')
    names = 'python3() { "$PYTHON" "$@"; }; boundsynth() { python3 -m boundsynth "$@"; }\n'
    environment = os.environ | {"PYTHON": sys.executable, "ROOT": str(ROOT)}
    said = subprocess.check_output(["sh", "-ec", names + recipe], cwd=tmp_path, env=environment)
    assert said.decode() == f"{verdict}\n"


def test_the_manual_lists_every_package_that_the_checker_shares():
    imports = r"(?m)^\s*from \.\.+(\w+)"
    package = Path(boundsynth.__file__).parent
    named = {
        name for path in (package / "_check").rglob("*.py")
        for name in re.findall(imports, path.read_text(encoding="utf-8"))
    }  # fmt: skip
    shared = {name for name in named if (package / name).is_dir()}
    assert shared and all(f"`{name}`" in PAGE for name in shared)
