"""Each construct against its definition, on random formulas and concrete lassos."""

import contextlib
import itertools
import random
from collections import Counter

import pytest
from read.concrete_runs import Lasso
from read.language.meaning import DATA, Meaning, accepts_for_all, random_lasso, written

from boundsynth import InputError, parse
from boundsynth._model.variables import Valuation
from boundsynth._read.formulas.slots import approximation

HEAD = """param n = 2
type Key = eq
inputs a, v[n + 1], x: 0..n, key: Key
outputs b, shown: Key
"""
BOOLEAN = ["&", "|", "->", "<->", "xor"]


@pytest.fixture(autouse=True)
def no_search_for_warnings(monkeypatch):
    monkeypatch.setattr("boundsynth._read.ura.reader.never_rejects", lambda *_: False)
    monkeypatch.setattr("boundsynth._read.formulas.runs.never_rejects", lambda *_: False)


class Formulas:
    """`more` makes further conditions, from the names of data in scope."""

    def __init__(self, rng, more=None, binders=False):
        self.rng, self.more, self.binders = rng, more, binders

    def condition(self, indices, data):
        rng, index = self.rng, self.rng.choice([0, "n", ("-", "n", 1), *indices * 3])
        keys = ["key", "shown", ("prev", "key"), ("if", "a", "key", "shown")]
        number = rng.choice([index, ("*", 2, index), ("if", "b", index, ("+", "x", 1))])
        options = ["a", "b", ("at", "v", index), ("at", "v", index), ("<", "x", number)]
        options += [("=", index, 1), ("=", rng.choice(keys), rng.choice(["shown", 1]))]
        options += [("=", rng.choice(keys), name) for name in data] * 4
        return self.more(data) if self.more and rng.random() < 0.5 else rng.choice(options)

    def formula(self, depth, indices=(), data=(), ahead=True):
        rng = self.rng
        if depth == 0:
            return self.condition(indices, data)
        kinds = [*BOOLEAN, *"!YZOHST", "if", "Y[]", "O[]", "H[]", "forall", "exists"]
        kinds += [*"GFXUWR", "F[]", "G[]", "X[]"] * ahead + ["data"] * 12 * self.binders
        kind = rng.choice(kinds)
        ahead = ahead and kind[0] not in "YZOHST"

        def part(indices=indices, data=data):
            return self.formula(
                rng.randrange(depth) if rng.random() < 0.3 else depth - 1, indices, data, ahead
            )

        if kind == "data":
            name = f"k{len(data)}"
            return (rng.choice(["forall", "exists"]), name, "Key", part(data=(*data, name)))
        if kind in ("forall", "exists"):
            name, ends = f"i{len(indices)}", (rng.choice([0, 1, *indices]), rng.choice([0, "n"]))
            return (kind, name, ends, part(indices=(*indices, name)))
        if kind.endswith("[]"):
            ends = [rng.choice([0, 1, *indices]), rng.choice([1, "n", ("-", "n", 2)])]
            return (kind, *ends[kind[0] in "XY" :], part())
        count = 3 if kind == "if" else 2 if kind in (*BOOLEAN, *"STUWR") else 1
        return (kind, *(part() for _ in range(count)))


def compared(rng, spec, expected, lassos=8):
    verdicts = Counter()
    for lasso in (random_lasso(rng, spec) for _ in range(lassos)):
        verdicts[verdict := expected(lasso)] += 1
        assert accepts_for_all(spec, lasso) == verdict, (spec.text, lasso)
    return verdicts


def test_parameters_arrays_choices_finite_quantifiers_and_the_bounded_past():
    rng, verdicts = random.Random(1), Counter()
    for _ in range(150):
        tree = Formulas(rng).formula(rng.randint(1, 3), ("i",))
        tree = rng.choice([tree, ("G", tree), ("X[]", 2, tree)])
        spec = parse(f"{HEAD}for (i: 1..n) guarantee {written(tree)}")
        every = ("forall", "i", (1, "n"), tree)
        verdicts += compared(rng, spec, lambda lasso, f=every: Meaning(lasso).holds(f, n=2))
    assert min(verdicts[True], verdicts[False]) > 300


def test_quantifiers_over_data_and_typed_parameters_are_exact_or_refused():
    rng, verdicts = random.Random(2), Counter()
    for _ in range(250):
        body = Formulas(rng).formula(rng.randint(1, 2), (), ("p",), ahead=False)
        arguments = ["key", "shown", ("prev", "key"), ("if", "b", "key", 1)]
        formulas = Formulas(
            rng,
            lambda data, given=arguments: ("call", "f", rng.choice([*given, *data])),
            binders=rng.random() < 0.6,
        )
        tree = formulas.formula(rng.randint(1, 3))
        tree = rng.choice([tree, ("G", tree)])
        try:
            spec = parse(f"{HEAD}define f(p: Key) = {written(body)}\nguarantee {written(tree)}")
        except InputError as error:
            assert "front of the line" in error.cause
            verdicts["refused"] += 1
            continue
        if 0 < len(spec.forall) <= 2:
            definitions = {"f": ("p", body)}
            verdicts += compared(
                rng, spec, lambda lasso, f=tree, d=definitions: Meaning(lasso, {}, d).holds(f, n=2)
            )
    assert min(verdicts[True], verdicts[False]) > 60 and verdicts["refused"] > 30


@pytest.mark.parametrize("kind", [*"GFXYZOHUWRST"])
def test_exactly_one_quantifier_moves_out_of_each_operand(kind):
    """Out of X, Y and Z both do. The body depends on the round, so a wrong move would show."""
    rng, moved = random.Random(kind), Counter()
    body = ("<->", ("=", "key", "k"), ("Y", ("=", "shown", "k")))
    bodies = {"forall": ("|", "a", body), "exists": ("&", "a", ("!", body))}
    for quantifier, place, negated in itertools.product(
        bodies, range(1 + (kind in "UWRST")), (0, 1)
    ):
        operands = ["b"] * (1 + (kind in "UWRST"))
        operands[place] = (quantifier, "k", "Key", bodies[quantifier])
        tree = ("X[]", 2, ("!", (kind, *operands)) if negated else (kind, *operands))
        with contextlib.suppress(InputError):
            spec = parse(f"{HEAD}guarantee {written(tree)}")
            compared(rng, spec, lambda lasso, f=tree: Meaning(lasso).holds(f), lassos=25)
            moved[place] += 1
    assert moved == dict.fromkeys(range(1 + (kind in "UWRST")), 1 + (kind in "XYZ"))


def random_variables(rng):
    """Their text, what `Meaning` needs of them, and formulas that read them."""

    def reading(_):
        held = rng.choice(["h", "g", ("prev", "h")])
        count = rng.choice(["c", ("prev", "c"), ("+", "c", "x")])
        other = rng.choice(["key", "shown", "d", "g"])
        return rng.choice(
            ["m", ("<", count, rng.randint(1, 3)), ("=", held, other), ("=", "key", "d")]
        )

    formulas = Formulas(rng, reading)

    def condition():
        return formulas.formula(rng.choice([0, 0, 1]), ahead=False)

    def updates(*values):
        return [(rng.choice(values), condition()) for _ in range(rng.randint(1, 2))]

    data = ["key", "shown", "h", "g", "d", 2, ("prev", "key"), ("prev", "g"), ("prev", "d")]
    numbers = [("+", "c", 1), ("-", "c", 1), "x", 0, ("if", "m", ("-", "c", "x"), 2)]
    variables = {
        "m": (rng.random() < 0.5, None, updates(True, False, condition())),
        "c": (rng.randint(0, 2), range(3), updates(*numbers)),
        "h": (rng.randint(0, 1), None, updates(*data, ("if", "a", "key", "g"))),
        "g": (0, None, updates(*data)),
    }
    lines = ["forall d: Key", "var g: Key"]
    for name, sort in {"m": "bool", "c": "0..n", "h": "Key"}.items():
        lines.append(f"var {name}: {sort} = {written(variables[name][0])}")
    for name, (_, _, own) in variables.items():
        lines += (f"{name} := {written(value)} if {written(when)}" for value, when in own)
    return HEAD + "\n".join([*lines, ""]), variables, formulas


def test_variables_in_formulas(monkeypatch):
    rng, verdicts = random.Random(3), Counter()
    for _ in range(60):
        monkeypatch.setattr("boundsynth._read.formulas.past._FEW_EDGES", rng.choice([0, 600]))
        text, variables, formulas = random_variables(rng)
        owed = ("G", ("|", *(formulas.formula(rng.randint(0, 1), ahead=False) for _ in "ab")))
        assumed = rng.choice([True, True, ("G", ("|", "a", formulas.condition((), ())))])
        spec = parse(f"{text}assume {written(assumed)}\nguarantee {written(owed)}")

        def expected(lasso, variables=variables, owed=owed, assumed=assumed):
            meaning = Meaning(lasso, variables)
            return all(
                not meaning.holds(assumed, n=2, d=d)
                or (meaning.holds(owed, n=2, d=d) and meaning.stays_in_range(n=2, d=d))
                for d in DATA
            )

        verdicts += compared(rng, spec, expected, lassos=6)
    assert min(verdicts[True], verdicts[False]) > 60


def test_variables_in_transitions_and_in_the_columns_of_a_counterexample():
    rng, verdicts = random.Random(4), Counter()
    for _ in range(40):
        text, variables, _ = random_variables(rng)
        guard = rng.choice(["m", ("=", "c", 1), ("=", "h", "key")])
        spec = parse(
            f"{text}registers r: Key\ninitial p\np -> p\n"
            f"p -> q if {written(guard)} do r := if a then h else g\nq -> fail if r = shown & b"
        )
        kept = ("if", ("prev", "a"), ("prev", "h"), ("prev", "g"))
        owed = ("G", ("!", ("&", ("Y", guard), ("&", "b", ("=", kept, "shown")))))

        def expected(lasso, variables=variables, owed=owed):
            meaning = Meaning(lasso, variables)
            names = [{"n": 2, "d": d} for d in DATA]
            return all(meaning.holds(owed, **n) and meaning.stays_in_range(**n) for n in names)

        verdicts += compared(rng, spec, expected, lassos=6)
        meaning = Meaning(random_lasso(rng, spec), variables)
        valuation = Valuation(spec.variables, spec.typing, {"d": 1})
        for t, values in enumerate(meaning.lasso.rounds[:8]):
            assert valuation.values == {
                v: meaning.value(v, t, (("n", 2), ("d", 1))) for v in variables
            }, text
            valuation.step(values, {name for name in values if values[name] is True})
    assert min(verdicts[True], verdicts[False]) > 30


def test_a_quantified_assumption_lies_between_its_approximations():
    rng, verdicts = random.Random(5), Counter()
    for _ in range(70):
        formulas = Formulas(rng, lambda _: ("=", rng.choice(["key", "key", "shown"]), "i"))
        past = formulas.formula(rng.randint(1, 2), (), ("i",), ahead=False)
        trigger = ("&", "a", ("=", "key", "i"))
        later = rng.choice([past, ("X", past), ("W", past, "b"), ("!", ("Y", ("O", trigger)))])
        assumed = ("forall", "i", "Key", ("G", ("->", trigger, later)))
        owed = rng.choice([("G", ("|", "b", "a")), ("G", ("F", "b")), ("X", "b")])
        owed = rng.choice(
            [owed, ("forall", "i", "Key", ("G", ("->", ("&", "b", ("=", "key", "i")), past)))]
        )
        spec = parse(f"{HEAD}assume {written(assumed)}\nguarantee {written(owed)}")
        sides = [
            [approximation(spec, slots, side) for side in ("harder", "easier")] for slots in (1, 3)
        ]
        for lasso in (random_lasso(rng, spec) for _ in range(8)):
            # A bad prefix may fail at once if the assumption can be kept, so both see words that
            # keep it from some round on.
            calm = Lasso([*lasso.rounds, lasso.rounds[-1] | {"a": False}], len(lasso.rounds))
            meaning = Meaning(calm)
            met, kept = meaning.holds(assumed, n=2), meaning.holds(owed, n=2)
            for slots, (harder, easier) in zip((1, 3), sides, strict=True):
                hard, easy = accepts_for_all(harder, calm), accepts_for_all(easier, calm)
                assert hard <= (kept or not met), (spec.text, calm)
                assert easy or not kept, (spec.text, calm)
                assert hard == easy or slots == 1, (spec.text, calm)
                if not easy and not any(t.target == "fail" for t in easier.transitions):
                    assert met, (spec.text, calm)
                verdicts[met, kept, hard, easy] += 1
    assert verdicts[True, False, False, True] and verdicts[False, False, True, True] > 20
    assert verdicts[False, False, False, True] and verdicts[True, False, False, False] > 20
