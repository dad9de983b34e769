"""The C export compiles without a warning, and answers each round as the simulator does."""

import math
import random
import re
import shutil
import subprocess
from dataclasses import replace

import pytest
from export import machines as made
from harness import ROOT
from model.test_choices import with_choices

import boundsynth
from boundsynth import InputError
from boundsynth._export import render
from boundsynth._logic.formula import Finite, Signal
from boundsynth._model.interface import Port
from boundsynth._read.controllers import parse_transducer

pytestmark = pytest.mark.skipif(not shutil.which("cc"), reason="there is no C compiler")
STRICT = ["-std=c99", "-Wall", "-Wextra", "-pedantic", "-Wshadow", "-Wconversion", "-Werror"]


def run_c(tmp_path, source, *files):
    (tmp_path / "main.c").write_text(source)
    command = ["cc", *STRICT, "-o", "main", "main.c", *files]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr[:3000]) == (0, "")
    return subprocess.check_output([tmp_path / "main"], text=True).splitlines()


def parts(machine, v, value):
    """The numbers of a value, each with the path to it in a member."""
    if isinstance(v, Finite) and isinstance(v.values, tuple):
        return [("", v.values.index(value))]
    if not isinstance(v, Port):
        return [("", int(value))]
    labels = machine.typing.domain_of(v.name).labels
    label, value = ([(".label", labels.index(value[0]))], value[1]) if labels else ([], value)
    if isinstance(value, tuple):
        return label + [(f".value[{n}]", field) for n, field in enumerate(value)]
    return [*label, (".value" * bool(labels), int(value))]


def driver(rng, machine, name, source, width):
    """A function that plays random rounds, and the lines that it should print."""

    def members(struct):
        body = re.search(rf"struct {name}_{struct} {{\n(.*?)\n}};", source, re.DOTALL)[1]
        return re.findall(r"^    [\w ]+ (\w+);", body, re.MULTILINE)

    def sample(v):
        if not isinstance(v, Port):
            return rng.choice(v.values) if isinstance(v, Finite) else rng.random() < 0.5
        domain = machine.typing.domain_of(v.name)
        value = domain.sample(rng)
        if not domain.labels and rng.random() < 0.3:
            value = domain.value_of(rng.choice(domain.constants))
        if width == 8:
            value = min(max(value, -128), 127) if domain.name == "Z" else min(value, 255)
        return math.floor(value) if domain.name[0] == "Q" else value

    code, wanted, simulation = [], [], machine.start()
    for _ in range(30):
        given = {v: sample(v) for v in machine._read}
        if machine.interface.is_typed:
            answers = simulation.send({v.name: value for v, value in given.items()}).values()
        else:
            true = [s for s in machine.inputs if given[Signal(s)]]
            step = simulation.step(given.get(Port("in")), true)
            shown = machine._written
            answers = [
                step.output if isinstance(v, Port) else v.name in step.outputs for v in shown
            ]
        for member, (v, value) in zip(members("inputs"), given.items(), strict=False):
            code += [f"i.{member}{path} = {n};" for path, n in parts(machine, v, value)]
        code.append(f"o = {name}_step(&m, i);")
        for member, v, value in zip(members("outputs"), machine._written, answers, strict=False):
            for path, number in parts(machine, v, value):
                code.append(f'printf("%lld\\n", (long long)o.{member}{path});')
                wanted.append(str(number))
    own = f"struct {name} m; struct {name}_inputs i = {{0}}; struct {name}_outputs o; (void)o;"
    return "\n".join(
        [f"static void play_{name}(void) {{", own, f"{name}_init(&m);", *code, "}"]
    ), wanted


def assert_run_like_the_simulator(tmp_path, rng, machines, width=None):
    source, wanted, names = "#include <stdio.h>\n", [], [f"m{n}" for n in range(len(machines))]
    for name, machine in zip(names, machines, strict=True):
        own = render(machine, ".c", name=name, width=width)
        code, lines = driver(rng, machine, name, own, width)
        source, wanted = f"{source}{own}{code}\n", wanted + lines
    main = f"int main(void) {{ {' '.join(f'play_{name}();' for name in names)} return 0; }}\n"
    assert run_c(tmp_path, source + main) == wanted


@pytest.mark.parametrize(
    ("name", "labels", "constants", "width"),
    [
        ("eq", (), ("-3",), None),
        ("N", (), ("2", "255"), 8),
        ("Z", (), ("-128", "127"), 8),
        ("Q", (), ("-3/2", "1/2", "2", "-1099511627777"), None),
        ("N^2", (), (), 12),
        ("Z^3", ("p", "q"), (), None),
        ("N", ("low", "LOW", "größe"), ("2",), 32),
    ],
)
def test_each_domain(tmp_path, name, labels, constants, width):
    rng, domain = random.Random(name), made.domain_of(name, labels)
    shapes = [{"registers": ("r1", "r2", "r3")[:k]} for k in range(4)] + [{"states": ("q",)}]
    machines = [made.random_transducer(rng, domain, constants, **shape) for shape in shapes]
    whole = domain.with_constants([c for c in constants if "/" not in c])
    machines += [made.random_typed(rng, whole, model=model) for model in ("store", "assign")]
    assert_run_like_the_simulator(tmp_path, rng, machines, width)


def test_choices_definitions_and_machines_with_nothing_to_keep_or_read(tmp_path):
    rng = random.Random(0)
    machines = [with_choices(rng, model) for model in ("store", "assign") * 2]
    machines += [with_choices(rng, data=False), made.parity_machine(24)]
    machines.append(made.random_transducer(rng, None, states=("q",)))
    machines.append(made.random_transducer(rng, None, inputs=(), outputs=(), states=("q",)))
    assert_run_like_the_simulator(tmp_path, rng, machines)


def test_names_stay_text(tmp_path):
    rng, domain = random.Random(0), made.domain_of("N")
    names = {
        "inputs": ("int", "int_", "in", "stdin", "a b", "a_b", "??/", "_Bool", "M0_DECLARED"),
        "outputs": ("*/ #error /*", "UINT8_MAX", "out", "line\nbreak\\", "7"),
        "registers": ("state", "bool", "old"),
        "states": ("q", "Q", "*/", "default"),
    }
    machines = [made.random_transducer(rng, domain, **own) for own in (names, made.AWKWARD)]
    machines.append(made.random_typed(rng, domain, made.AWKWARD_TYPED))
    machines = [replace(machine, _origin="*/ #error ??/") for machine in machines]
    assert_run_like_the_simulator(tmp_path, rng, machines)


def test_the_stored_examples(tmp_path):
    paths = sorted((ROOT / "examples" / "controllers").glob("*.transducer.json"))
    machines = [boundsynth.load_transducer(path) for path in paths]
    assert_run_like_the_simulator(tmp_path, random.Random(0), machines)


def test_the_example_of_the_manual_links_with_the_file_that_it_describes(tmp_path):
    cache = boundsynth.load_transducer(ROOT / "examples/controllers/cache2.transducer.json")
    cache.save(tmp_path / "cache.c")
    manual = (ROOT / "docs" / "exports.md").read_text("utf-8")
    example = re.search(r"```c\n(.*?)```", manual, re.DOTALL)[1]
    assert run_c(tmp_path, example, "cache.c") == ["1 42"]


def test_each_type_has_its_own_width_and_reaches_its_ends(tmp_path):
    text = (
        "type Big = N\ntype Low = Z\ntype Small = N bits 12\n"
        "inputs a: Big, b: Low, c: Small\noutputs top bottom\ninitial q\n"
        f"q -> q set top if a = {2**64 - 1} set bottom if b <= {-(2**63)} & c > 7\n"
    )
    source = render(parse_transducer(text.encode(), "m.txt")[0], ".c", name="switch")
    assert "typedef uint16_t switch_Small;" in source and "state" not in source
    main = """#include <stdio.h>
    int main(void) {
        struct switch_ m;
        switch_init(&m);
        for (int n = 0; n < 2; n++) {
            struct switch_inputs i = {UINT64_MAX - (uint64_t)n, INT64_MIN + n, 8};
            struct switch_outputs o = switch_step(&m, i);
            printf("%d %d\\n", o.top, o.bottom);
        }
    }\n"""
    assert run_c(tmp_path, source + main) == ["1 1", "0 0"]


def test_what_c_cannot_hold_is_refused():
    rng = random.Random(0)
    with pytest.raises(InputError, match="no C for them"):
        render(made.random_transducer(rng, made.domain_of("prefix(2)")), ".c")
    with pytest.raises(InputError, match="needs 65 bits"):
        render(made.random_transducer(rng, made.domain_of("N")), ".c", width=65)
