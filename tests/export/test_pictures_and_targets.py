import json
import random
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from export.machines import AWKWARD, domain_of, random_transducer
from model.test_typed_machines import stack

from boundsynth import load_transducer, parse
from boundsynth._base.errors import InputError
from boundsynth._export import check_target, inline_svg, render, write
from boundsynth._export.finite import LabelledAutomaton
from boundsynth._export.pictures.notation import picture_of
from boundsynth._logic.formula import TRUE, Signal

ARBITER = Path(__file__).parents[1] / "specs" / "paper_arbiter.transducer.json"
ECHO = "domain {}\ninitial q\nq -> q\nq -> fail if out != in"

graphviz = pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")


def texts(svg):
    return [node.text for node in ElementTree.fromstring(svg).findall(".//{*}text")]


@graphviz
def test_a_transducer_is_drawn_in_the_papers_notation():
    bundle = load_transducer(ARBITER)._repr_mimebundle_()
    assert {"q0", "⋆ > r1", "↓r2, ↑r1"} <= set(texts(bundle["image/svg+xml"]))


def crossings(dot):
    """The captions that have a point of some edge inside them, once dot has laid them out."""
    done = subprocess.run(["dot", "-Tjson0"], input=dot.encode(), capture_output=True, check=True)
    graph, points = json.loads(done.stdout), []
    for edge in graph["edges"]:
        assert "label" not in edge
        path = [complex(*map(float, p.split(","))) for p in edge["pos"].split() if p[0] not in "es"]
        for a, b, c, d in zip(path[::3], path[1::3], path[2::3], path[3::3], strict=False):
            steps = ((n / 30, 1 - n / 30) for n in range(31))
            points += (
                s**3 * a + 3 * s * s * t * b + 3 * s * t * t * c + t**3 * d for t, s in steps
            )
    captions = [node for node in graph["objects"] if node.get("shape") == "plain"]
    assert captions
    for node in captions:
        centre = complex(*map(float, node["pos"].split(",")))
        # Half of its size in points, less its padding.
        wide, high = (float(node[side]) * 36 - 3 for side in ("width", "height"))
        if any(abs((p - centre).real) < wide and abs((p - centre).imag) < high for p in points):
            yield node["name"]


@graphviz
def test_no_edge_crosses_a_caption_and_no_bar_looks_like_or():
    for path in (ARBITER.parents[2] / "examples").rglob("*.transducer.json"):
        dot = render(load_transducer(path), ".dot")
        assert (list(crossings(dot)), "|" in dot) == ([], False), path.name


@graphviz
def test_awkward_names_are_drawn_as_they_are():
    states = (*AWKWARD["states"], "a\\N", "<b>&amp;", "]", '"', "\\")
    machine = random_transducer(random.Random(0), domain_of("N"), **AWKWARD | {"states": states})
    assert set(states) <= set(texts(render(machine, ".svg")))


@graphviz
@pytest.mark.parametrize(("name", "start"), [("m.PNG", b"\x89PNG"), ("m.pdf", b"%PDF")])
def test_the_extension_chooses_the_format(tmp_path, name, start):
    load_transducer(ARBITER).save(tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)


def test_the_rejecting_states_of_a_specification_get_double_circles():
    spec = parse(
        "domain N\nregisters r\ninitial idle\nrejecting pending\nidle -> idle\n"
        "idle -> pending do r := in\npending -> pending if out < r\nidle -> fail if out < in"
    )
    picture = picture_of(spec)
    assert {node.name for node in picture.nodes if node.rejecting} == {"pending", "fail"}
    assert [arrow.action for arrow in picture.arrows if arrow.action or arrow.mark] == ["↓r"]


def test_a_rejecting_edge_is_marked_unless_its_state_says_so():
    edges = ((0, TRUE, 0, False, ""), (0, Signal("a"), 1, True, "go"), (1, TRUE, 0, True, ""))
    picture = picture_of(LabelledAutomaton("m", ("a",), (), ("p", "q"), (0,), edges))
    assert [node.rejecting for node in picture.nodes] == [False, True]
    assert [arrow.test for arrow in picture.arrows if arrow.mark] == ["go"]


@graphviz
def test_a_huge_graph_is_written_as_dot_but_not_laid_out(tmp_path):
    machine = random_transducer(random.Random(0), None, states=tuple(map(str, range(200))))
    machine.save(tmp_path / "m.dot")
    with pytest.raises(InputError, match="too many for a readable picture"):
        machine.save(tmp_path / "m.svg")
    assert inline_svg(machine) is None
    assert [path.name for path in tmp_path.iterdir()] == ["m.dot"]


def test_without_graphviz_the_message_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match="apt install graphviz"):
        check_target("transducer", tmp_path / "m.svg", None)
    assert list(load_transducer(ARBITER)._repr_mimebundle_()) == ["text/plain"]


@pytest.mark.parametrize(
    ("kind", "name", "domain", "words"),
    [
        ("transducer", "m.jsn", "N", "did you mean 'json'"),
        ("transducer", "m", "N", "no extension"),
        ("transducer", "missing/m.json", "N", "does not exist"),
        ("transducer", "m.hoa", "N", "only Boolean signals"),
        ("transducer", "m.aag", "eq", "only Boolean signals"),
        ("transducer", "m.v", "prefix(2)", "no Verilog"),
        ("automaton", "m.json", "N", "an automaton cannot be written as .json"),
    ],
)
def test_an_unsuitable_target_is_refused_before_synthesis(tmp_path, kind, name, domain, words):
    with pytest.raises(InputError, match=words):
        check_target(kind, tmp_path / name, parse(ECHO.format(domain)))


def test_a_machine_with_data_is_never_flattened_to_signals(tmp_path):
    with pytest.raises(InputError, match="only Boolean signals"):
        write(load_transducer(ARBITER), tmp_path / "m.aig")


def test_a_typed_machine_is_drawn_in_the_users_words():
    arrow = picture_of(stack()).arrows[0]
    assert arrow.test == "op = push"
    assert arrow.action == "head = r1, reply = ok, busy, grant if req, r1 := item, r2 := r1"


def test_a_typed_specification_is_drawn_without_bits():
    spec = parse("inputs op: {a, b, c}\noutputs n: 0..5\nguarantee G (op = b -> F[0:2] n >= 3)")
    tests = " ".join(arrow.test for arrow in picture_of(spec).arrows)
    assert "op = b" in tests
    assert "u0000" not in tests


def test_ports_rule_out_a_circuit_before_synthesis_and_words_do_not(tmp_path):
    rest = "\noutputs x\nguarantee G x"
    check_target("transducer", tmp_path / "m.aag", parse(f"inputs op: {{a, b}}{rest}"))
    with pytest.raises(InputError, match="with ports"):
        check_target("transducer", tmp_path / "m.aag", parse(f"domain N\ninputs v: data{rest}"))


def test_checking_a_target_starts_no_translation(tmp_path):
    names = [f"{kind}{n}" for kind in "rg" for n in range(30)]
    clauses = "".join(f"\nassume G (g{n} -> F r{n})" for n in range(30))
    spec = parse(
        f"inputs {' '.join(names[:30])}\noutputs {' '.join(names[30:])}{clauses}\nguarantee G F g0"
    )
    assert spec.is_deferred
    check_target("transducer", tmp_path / "m.aag", spec)
    assert "_all" not in vars(spec.runs)
