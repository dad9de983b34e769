"""Random specifications with two data types, and every machine that the model `typed` allows."""

import itertools
from dataclasses import dataclass
from fractions import Fraction

import boundsynth
from boundsynth._check.emptiness import realises
from boundsynth._logic.formula import Atom, Constant, conjoin, negate
from boundsynth._model.transducer import Rule, Transducer


@dataclass
class Words:
    """What the generator has written at one type. It owes nothing to the reader's inference."""

    domain: str
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    register: str
    allowed: tuple[str, ...]
    predicates: set[str]
    constants: set[str]


def two_types(rng, domains, *, zero=0.4, moore=False):
    """The inputs a and b have different types. The output y is like a, and x is a signal."""
    sides = [
        Words(domain, inputs, outputs, register, ("0",) * (rng.random() < zero), set(), set())
        for domain, inputs, outputs, register in zip(
            domains, [("a",), ("b",)], [("y",), ()], "rs", strict=True
        )
    ]

    def comparison(side, left=None):
        names = [*side.inputs * 2, *side.outputs, side.register, side.register]
        left = left or rng.choice(names)
        right = rng.choice([t for t in (*names, *side.allowed) if t != left])
        relation = rng.choice(["=", "!=", *["<", ">="] * (side.domain != "eq")])
        side.predicates |= {"=", "<"} if relation in ("<", ">=") else {"="}
        side.constants |= {right} & {"0"}
        return f"{left} {relation} {right}"

    def literal():
        return rng.choice(["x", "!x"]) if rng.random() < 0.2 else comparison(rng.choice(sides))

    def update():
        return rng.choice(["", " do r := a", " do s := b", " do r := a, s := b", " do r := y"])

    lines = [f"type A = {domains[0]}", f"type B = {domains[1]}", "inputs a: A, b: B"]
    lines += ["outputs y: A, x", "registers r: A, s: B", "initial p"]
    lines += [f"p -> p{update()}", f"p -> q if {literal()}{update()}"]
    lines += [f"priority {rng.choice([0, 0, 1])} q", f"q -> q if {literal()}{update()}"]
    for _ in range(rng.randint(1, 2)):
        source = rng.choice("pqq")
        if rng.random() < 0.5:
            lines.append(f"{source} -> fail if !(x <-> {comparison(rng.choice(sides))})")
        else:
            lines.append(f"{source} -> fail if {literal()} & {comparison(sides[0], 'y')}")
    return boundsynth.parse("\n".join(lines) + "\n", moore=moore), sides


def _cells(side, registers):
    """Each test at one type, with one action for each effect on all the numbers that pass it."""
    names = (*registers, *side.inputs)
    terms = (*names, *map(Constant, side.constants))
    atoms = [
        Atom(p, pair) for p in sorted(side.predicates) for pair in itertools.permutations(terms, 2)
    ]
    signed = side.domain in ("Z", "Q")
    numbers = [Fraction(n) for n in range(-len(names) * signed, len(names) + 1)]
    passing = {}
    for values in itertools.product(numbers, repeat=len(names)):
        value = dict(zip(names, values, strict=True)) | {Constant("0"): 0}
        pairs = [[value[term] for term in atom.terms] for atom in atoms]
        truth = [
            x == y if a.predicate == "=" else x < y for a, (x, y) in zip(atoms, pairs, strict=True)
        ]
        guard = conjoin(a if holds else negate(a) for a, holds in zip(atoms, truth, strict=True))
        passing.setdefault(guard, []).append(value)
    takers = (*registers, *side.outputs)
    choices = list(itertools.product((*names, Constant("0")), repeat=len(takers)))
    for guard, cases in passing.items():
        effects = {tuple(v[s] for v in cases for s in sources): sources for sources in choices}
        yield guard, [tuple(zip(takers, sources, strict=True)) for sources in effects.values()]


def exists(spec, sides, k, size, budget):
    """Whether a typed machine does, for some split of the registers. Each table costs a step."""
    registers = tuple(f"r{n + 1}" for n in range(k))
    splits = ([registers[:cut], registers[cut:]] for cut in range(k + 1))
    return any(_exists(spec, map(_cells, sides, s), registers, size, budget) for s in splits)


def _exists(spec, cells, registers, size, budget):
    """Fill in the table cell by cell. A partial table that is already wrong stays wrong."""
    states = tuple(f"q{n}" for n in range(size))
    table = [
        (conjoin([first, second]), [a + b for a in these for b in those])
        for (first, these), (second, those) in itertools.product(*cells)
    ]

    def fill(rules, used):
        budget.spend()
        machine = Transducer(spec.domain, spec.interface, registers, states, "q0", rules, "typed")
        if not realises(spec, machine):
            return False
        state, cell = divmod(len(rules), len(table))
        guard, actions = table[cell]
        for does, signals, to in (
            itertools.product(actions, [(), ("x",)], range(min(used + 1, size)))
            if state < used
            else ()
        ):
            updates = tuple(pair for pair in does if pair[0] in registers)
            shows = tuple(pair for pair in does if pair[0] not in registers)
            rule = Rule(states[state], guard, updates, shows, signals, states[to])
            if fill((*rules, rule), max(used, to + 1)):
                return True
        return state == used

    return fill((), 1)
