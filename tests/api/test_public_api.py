"""What programs may rely on. Add to these lists, but never take from them."""

import inspect
import re

import pytest
from harness import ROOT

import boundsynth

NAMES = {
    "boundsynth": "Counterexample InputError InternalError Result Simulation Specification Step "
    "Transducer Verdict Verification load load_transducer parse synthesize verify "
    "Judgement Monitor",
    "boundsynth.domains": "Domain Types built_in check_domain interpret load_domain",
    "boundsynth.encodings": "Automaton Encoding FAIL Machine Settings check_encoding",
}
SEARCH = "timeout max_memory certificate encoding solver without model"
PARAMETERS = {
    "load": ("path", "domains moore forbidden parameters model"),
    "parse": ("text", "name domains moore forbidden parameters model"),
    "load_transducer": ("path", "domains"),
    "synthesize": ("spec k max_states", f"{SEARCH} any_size seed shortest"),
    "verify": ("spec transducer minimal", SEARCH),
}


@pytest.mark.parametrize("module", NAMES)
def test_public_names_stay(module):
    package = pytest.importorskip(module)
    assert set(NAMES[module].split()) <= set(package.__all__)
    assert all(hasattr(package, name) for name in package.__all__)


@pytest.mark.parametrize("function", PARAMETERS)
def test_parameters_keep_their_names_and_places(function):
    positional, named = (names.split() for names in PARAMETERS[function])
    parameters = list(inspect.signature(getattr(boundsynth, function)).parameters)
    assert parameters[: len(positional)] == positional
    assert set(named) <= set(parameters)


def test_json_fields_stay():
    result = boundsynth.Result(verdict=boundsynth.Verdict.UNKNOWN, k=1)
    outcome = boundsynth.Verification(passed=None, states=1, realizes=None)
    shared = {"states", "minimal", "lower_bound", "reason", "certificate", "stats"}
    assert set(result.to_json()) >= shared | {
        "verdict", "k", "exists", "constants", "transducer", "explanation", "earlier",
        "model", "least_k", "core", "every_k",
    }  # fmt: skip
    assert set(outcome.to_json()) >= shared | {
        "passed", "realizes", "extra_constants", "counterexample", "smaller",
    }  # fmt: skip


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_first_python_example_runs(page, monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    exec(re.search(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)[1], {})
    assert re.fullmatch(r"\[\d, \d, \d\]\n", capsys.readouterr().out)


def test_links_in_the_manual_lead_somewhere():
    for page in (ROOT / "README.md", *ROOT.glob("docs/**/*.md"), *ROOT.glob("encodings/*.md")):
        for target, anchor in re.findall(
            r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")
        ):
            path = page.parent / target if target else page
            assert path.exists(), (page.name, target)
            if anchor:
                titles = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
                slugs = [re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles]
                assert anchor in slugs, (page.name, target, anchor)
