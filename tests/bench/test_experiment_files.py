import pytest
from bench.laboratory import ECHO, ROOT, experiment, tool

import boundsynth
from boundsynth._bench.experiments.embedded_files import specification_files, unpack
from boundsynth._bench.experiments.experiment import read_experiment

pytestmark = pytest.mark.usefixtures("read_in_process")

C, S = "[[configurations]]\n", "[[specs]]\n"


def names(path):
    return list(dict.fromkeys(run.configuration.name for run in read_experiment(path, {})))


def problems(path, **variables):
    return [run.problem for run in read_experiment(path, variables)]


def test_lists_multiply_into_a_grid(tmp_path):
    grid = C + 'encoding = ["lazy", "sat-unary"]\nwithout = ["none", "game, symmetry"]'
    path = experiment(tmp_path, grid, top='seeds = "1..3"', k="[1, 2]")
    assert len({run.key for run in read_experiment(path, {})}) == 2 * 2 * 3 * 2
    assert names(path)[:3] == ["lazy", "lazy without game,symmetry", "sat-unary"]


def test_each_encoding_gets_the_solvers_of_its_kind(tmp_path):
    grid = C + 'encoding = ["lazy", "smt"]\nsolver = ["cadical", "z3", "glucose4"]'
    assert names(experiment(tmp_path, grid)) == ["lazy cadical195", "lazy glucose4", "smt z3"]


def test_a_name_is_followed_only_by_what_varies(tmp_path):
    fixed = C + 'name = "textbook"\nencoding = "smt"\nwithout = "all"\nany_size = [false, true]'
    assert names(experiment(tmp_path, fixed)) == ["textbook", "textbook any size"]


def test_families_take_k_from_n(tmp_path):
    path = experiment(tmp_path, S + 'family = "delay"\nn = "1..2"\nk = "n..n+1"\ndomain = "N"')
    found = [(p.name, p.k) for p in problems(path)]
    assert found == [("delay1_N", 1), ("delay1_N", 2), ("delay2_N", 2), ("delay2_N", 3)]


def test_without_k_it_is_the_default_range_or_zero_without_data(tmp_path):
    path = experiment(tmp_path, S + 'files = "*.ura"', S + 'family = "arbiter"\nn = 2')
    assert [p.k_text for p in problems(path)] == ["1..2", "0"]


def test_files_of_one_name_are_told_apart_and_none_is_run_twice(tmp_path):
    directory = tmp_path / "odd [name]"
    for name in "ab":
        (directory / name).mkdir(parents=True)
        (directory / name / "x.ura").write_text(f"{ECHO}# {name}")
    path = experiment(directory, S + 'files = ["**/x.ura", "a/x.ura"]\nk = 1')
    assert [p.name for p in problems(path)] == ["a/x.ura", "b/x.ura"]


def test_a_table_is_filtered_by_tier_and_name(tmp_path):
    specs = S + 'table = "{here}/expected.tsv"\ntier = "core"\nonly = "delay[13]*"'
    found = problems(experiment(tmp_path, specs), here=ROOT / "tests/specs")
    assert [(p.name, p.k, p.expected_verdict, p.expected_states) for p in found] == [
        ("delay1_eq.ura", 1, "unrealizable", None),
        ("delay1_eq.ura", 2, "realizable", 2),
        ("delay3_eq.ura", 3, "unrealizable", None),
    ]


def test_a_table_is_filtered_by_verdict(tmp_path):
    specs = S + 'table = "{here}/expected.tsv"\nverdict = "realizable"\nonly = "delay[13]*"'
    found = problems(experiment(tmp_path, specs), here=ROOT / "tests/specs")
    assert [(p.name, p.k) for p in found] == [("delay1_eq.ura", 2), ("delay3_eq.ura", 4)]


def test_a_table_for_files_without_data_needs_no_k(tmp_path):
    (tmp_path / "a.ura").write_text("outputs g\ninitial s\ns -> fail if g")
    (tmp_path / "t.tsv").write_text("file\tverdict\tmin_states\tother\na.ura\trealizable\t?\t3\n")
    (found,) = problems(experiment(tmp_path, S + 'table = "t.tsv"'))
    assert (found.k, found.expected_verdict, found.expected_states) == (0, "realizable", None)


def test_domain_files_travel_with_their_specification(tmp_path):
    home = tmp_path / "home"
    (home / "specs").mkdir(parents=True)
    (home / "base #1.domain").write_text("over N\nfields a b\npredicate x < y := x.a < y.a\n")
    (home / "top.domain").write_text(f'over "{home}/base #1.domain"\nfields v\n')
    (home / "specs/s.ura").write_text(ECHO.replace("eq", "../top.domain  # not other.domain"))
    files = specification_files(home / "specs/s.ura")
    home.rename(tmp_path / "gone")
    unpack(files, tmp_path / "far")
    assert len(files) == 3
    assert boundsynth.load(tmp_path / "far" / files[0].path).reads_data


@pytest.mark.parametrize(
    ("top", "part", "message"),
    [
        ("timout = 3", "", "did you mean 'timeout'"),
        ("timeout = ", "", "grid.toml:1:11: this is not TOML"),
        ("timeout = nan", "", "positive number"),
        ("timeout = true", "", "must be a number"),
        ('memory = "lots"', "", "not an amount of memory"),
        ("seeds = -1", "", "'seeds' cannot be -1"),
        ('baseline = "atuo"', "", "did you mean 'auto'"),
        ("", C + 'encodings = "smt"', "number 1: unknown key 'encodings'"),
        ("", C + 'encoding = "lasy"', "did you mean 'lazy'"),
        ("", C + 'encoding = "gone.py"', "no such file"),
        ("", C + 'encoding = "smt"\nsolver = "cadical"', "needs an SMT solver"),
        ("", C + 'encoding = ["lazy", "smt"]\nsolver = "cadical"', "needs an SMT solver"),
        ("", C + 'solver = ["cadical", "glucoze"]', "'glucoze'"),
        ("", C + 'without = "symetry"', "did you mean 'symmetry'"),
        ("", C + "without = []", "empty list"),
        ("", C + C, "2 configurations are called 'auto'"),
        ("", C + C + 'name = "again"', "are the same"),
        ("", tool("t").replace("tool.py", "lost.py"), "no file 'lost.py'"),
        ("", tool("t").replace("{k}", "{kk}"), "{kk} has no value"),
        ("", tool("t").replace("{python}", "no-such-program"), "no program"),
        ("", tool("t", more='solver = "z3"'), "does not apply"),
        ("", S + 'files = "*.hoa"', "no file matches"),
        ("", S + 'files = "eco.ura"', "did you mean 'echo.ura'"),
        ("", S + 'files = "tool.py"', "tool.py:"),
        ("", S + 'files = "echo.ura"\nk = 0', "with k = 0"),
        ("", S + 'files = "echo.ura"\nk = "n"', "'k' cannot be 'n'"),
        ("", S + 'files = "echo.ura"\ntier = "core"', "goes with 'table'"),
        ("", S + 'files = "echo.ura"\nskip = "e*"', "no specification is left"),
        ("", S + 'table = "{far}/expected.tsv"', "--set far=PATH"),
        ("", S + 'table = "echo.ura"', "needs columns"),
        ("", S + 'family = "queu"\nn = 1', "did you mean 'queue'"),
        ("", S + "k = 1", "exactly one of"),
    ],
)
def test_a_mistake_is_refused_before_any_run(tmp_path, command, top, part, message):
    code, _, errors = command("bench", experiment(tmp_path, part, top=top))
    assert (code, message in errors) == (2, True), errors
    assert not (tmp_path / "grid.results").exists()


@pytest.mark.parametrize("name", ["quick", "compare", "switches", "scaling"])
def test_the_experiments_that_we_ship_are_valid(command, name):
    code, listing, _ = command("bench", ROOT / f"encodings/experiments/{name}.toml", "--dry-run")
    assert code == 0
    assert listing
