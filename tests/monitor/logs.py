"""Random formulas and logs, and the truth of the past by definition."""

import itertools
from fractions import Fraction

from read.formulas.definitions import written

_WORDS = ["".join(letters) for n in range(4) for letters in itertools.product("ab", repeat=n)]
DOMAINS = {
    "eq": ([0, 1, 2, "x"], [0, 1, 2, "x", 7, 8, 9]),
    "N": ([0, 1, 2, 4], range(8)),
    "Z": ([-1, 0, 1, 3], range(-4, 7)),
    "Q+": ([0, 1, 2], [Fraction(n, 3) for n in range(9)]),
    "N^2": ([(0, 0), (0, 1), (1, 0), (1, 1)], list(itertools.product(range(3), repeat=2))),
    "prefix(2)": (["", "a", "ab", "b"], _WORDS),
    "N\nlabels lo hi": (
        [("lo", 0), ("hi", 0), ("lo", 2), ("hi", 1)],
        list(itertools.product(("lo", "hi"), range(5))),
    ),
}
"""The values of logs, and enough values for names to stand in every relation to those."""
TRACKER = """type Id = eq bits 2
inputs op: {idle, request, response}, id: Id
outputs ready
define outstanding(i: Id) = Y (!(op = response & id = i) S (ready & id = i))
var count: 0..2
count := count + 1 if ready
count := count - 1 if op = response
assume forall (i: Id) G (op = response & id = i -> outstanding(i))
guarantee G (op = request & !outstanding(id) & count < 2 -> ready)
"""


def random_past(rng, domain, names, depth, ports=("x", "y")):
    if depth == 0 or rng.random() < 0.1:
        if rng.random() < 0.25:
            return rng.choice("ab")
        others = [*ports * 4, ("prev", ports[0]), 0, *names[:1]]
        left = rng.choice([*names * 3, ports[0]])
        right = rng.choice([term for term in others if term != left])
        if "labels" in domain and rng.random() < 0.1:
            return "=", ("label", left), ("label", rng.choice(ports))
        relation = rng.choice(["=", "=", "!="] + ["<", "<="] * (domain != "eq"))
        return (relation, left, right) if rng.random() < 0.5 else (relation, right, left)
    kind = rng.choice(["&", "&", "|", "->", "<->", "S", "S", "!", "Y", "O", "O", "H"])
    count = 1 if kind in "!YOH" else 2
    return kind, *(random_past(rng, domain, names, depth - 1, ports) for _ in range(count))


def random_formula(rng, leaves, depth):
    if depth == 0 or rng.random() < 0.1:
        return rng.choice(leaves)
    kinds = [
        "&",
        "&",
        "|",
        "->",
        "<->",
        "U",
        "W",
        "R",
        "!",
        "X",
        "F",
        "G",
        "G",
        ("F", 1, 2),
        ("G", 0, 2),
    ]
    kind = rng.choice(kinds)
    count = 2 if kind in kinds[:8] else 1
    return kind, *(random_formula(rng, leaves, depth - 1) for _ in range(count))


def random_log(rng, values, length):
    return [
        {"x": rng.choice(values), "y": rng.choice(values)} | {s: rng.random() < 0.5 for s in "ab"}
        for _ in range(length)
    ]


def truths(formula, log, domain, chosen):
    """In each round."""
    zero = domain.value_of("0")

    def value(term, time):
        if isinstance(term, tuple) and term[0] == "prev":
            return value(term[1], time - 1) if time else zero
        return zero if term == 0 else chosen[term] if term in chosen else log[time][term]

    def compare(kind, left, right, time):
        if isinstance(left, tuple) and left[0] == "label":
            return value(left[1], time)[0] == value(right[1], time)[0]
        pair = [value(left, time), value(right, time)]
        same = domain.evaluate("=", pair)
        return {"=": same, "!=": not same}.get(kind) or (
            kind[0] == "<" and (domain.evaluate("<", pair) or (same and kind == "<="))
        )

    times = range(len(log))
    if isinstance(formula, str):
        return [each[formula] for each in log]
    kind, *operands = formula
    if kind in ("=", "!=", "<", "<="):
        return [compare(kind, *operands, t) for t in times]
    parts = [truths(operand, log, domain, chosen) for operand in operands]
    p, q = parts[0], parts[-1]
    rule = {
        "!": lambda t: not p[t],
        "&": lambda t: p[t] and q[t],
        "|": lambda t: p[t] or q[t],
        "->": lambda t: not p[t] or q[t],
        "<->": lambda t: p[t] == q[t],
        "Y": lambda t: t > 0 and p[t - 1],
        "O": lambda t: any(p[: t + 1]),
        "H": lambda t: all(p[: t + 1]),
        "S": lambda t: any(q[s] and all(p[s + 1 : t + 1]) for s in range(t + 1)),
    }[kind]
    return list(map(rule, times))


def invariants(domain, names, assumption, guarantee):
    """Lines 1 and 2 hold in any round with `spare` or `fine`, so neither is ever doomed early."""
    return "\n".join(
        [
            f"assume G (spare | {written(assumption)})" if assumption else "",
            f"guarantee G (fine | {written(guarantee)})",
            f"domain {domain}",
            "inputs a, spare, x: data\noutputs b, fine, y: data",
            f"forall {' '.join(names)}" if names else "",
        ]
    )


def random_with_variables(rng, domain):
    """Its one guarantee is that `fine` holds, or else what the variable `good` then becomes."""

    def condition(*names):
        return written(random_past(rng, domain, [*names], 1))

    less = "!=" if domain == "eq" else "<"
    asked = rng.choice(["x = c & y = d", "x = c & y = d", "x = c", "a"])
    stores = rng.choice(["x = c", "x = c & a", "b"])
    facts = ["seen", "open", "level = 0", "level < 2", "last = y", f"last {less} top", "top = d"]
    facts += ["last = d", "prev(last) = x", f"prev(top) {less} x", "Y seen"]
    demand = f"{asked} -> ({rng.choice([' | ', ' <-> ']).join(rng.sample(facts, 2))})"
    return "\n".join(
        [
            f"domain {domain}\ninputs a, x: data\noutputs b, fine, y: data\nforall c d",
            "var seen: bool\nvar open: bool = true\nvar level: -1..2 = 1\nvar good: bool",
            "var top: data = 1\nvar last: data",
            f"seen := {condition('c')} if x = c",
            f"open := !open if y = d & {condition()}",
            f"level := level + 1 if level < 2 & {condition('c')}",
            "level := level - 1 if level > -1 & b",
            f"top := {rng.choice(['x', 'prev(y)'])} if {condition()}",
            f"last := {rng.choice(['y', 'y', 'top', 'c'])} if {stores}",
            f"good := ({demand})",
            f"guarantee G (fine | ({demand}))",
        ]
    )
