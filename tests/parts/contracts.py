"""Small random contracts that count as wide, so that the search on the whole can judge them."""

import boundsynth

HEAD = """domain {domain}
model {model}
inputs a, b, x: data, y: data
outputs p, q, u: data, v: data
"""
ABOUT_DATA = (
    "G ({o} = {i})",
    "G (({s} -> {o} = {i}) & (!{s} -> {o} = {j}))",
    "G (({s} -> {o} = {i}) & (!{s} -> {o} = prev({o})))",
    "G ({o} = prev({i}))",
    "G ({o} = 1 | {o} = 2) & G ({s} -> {o} != prev({o}))",
    "G ({o} != {i})",
    "G (({g} -> {o} = {i}) & (!{g} -> {o} = 2))",
    "G (({s} -> {o} = u) & (!{s} -> {o} = {i}))",
    "G ({o} > 1)",
    "G ({o} >= {i} & {o} >= {j})",
    "G ({i} > 1 -> {o} = 2) & G ({i} <= 1 -> {o} = 0)",
    "G ({s} -> F {o} = 1)",
    "G (prev({i}) = 1 -> {o} = 1) & G (prev({i}) != 1 -> {o} = 0)",
)
ABOUT_SIGNALS = (
    "G ({g} <-> {s})",
    "G ({g} <-> Y {s})",
    "G ({g} <-> X {s})",
    "G ({g} <-> {i} > 1)",
    "G ({g} <-> {o} = {i})",
    "G ({g} & {s} -> p & q)",
    "G ({s} -> F {g}) & G !({g} & X {g})",
    "G ({s} -> {g}) & G ({t} -> !{g})",
    "G ({g} <-> count = 2)",
    "G ({s} & Y seen -> {g}) & G (!seen -> !{g})",
)
VARIABLES = """var count: 0..2 = 1
count := count + 1 if a & count < 2
count := 0 if b & Y b
var seen = true
seen := x > 1 if !p"""
ASSUMPTIONS = (
    "G !(a & b)",
    "G ({i} > 1)",
    "G ({i} = 2)",
    "G (x != y)",
    "G ({s} <-> X !{s})",
    "G ({g} -> X !{s})",
    "G F {s}",
    "G ({s} & !{s})",
)


def random_contract(rng):
    def line(keyword, patterns, **fixed):
        (s, t), (i, j) = rng.sample("ab", 2), rng.sample("xy", 2)
        names = {"s": s, "t": t, "i": i, "j": j, "o": rng.choice("uv"), "g": rng.choice("pq")}
        return f"{keyword} {rng.choice(patterns).format(**names | fixed)}"

    lines = [line("assume", ASSUMPTIONS) for _ in range(rng.choice((0, 0, 1, 2)))]
    lines += [line("guarantee", ABOUT_DATA, o=o) for o in "uv"[: rng.randint(1, 2)]]
    lines += [line("guarantee", ABOUT_SIGNALS, g=g) for g in "pq"[: rng.randint(1, 2)]]
    lines += [VARIABLES] * any("count" in each or "seen" in each for each in lines)
    head = HEAD.format(domain=rng.choice("ZQ"), model=rng.choice(("assign", "assign", "typed")))
    return head + "\n".join(lines)


def both_ways(monkeypatch, text):
    """As a wide contract, and as an ordinary specification."""
    whole = boundsynth.parse(text)
    monkeypatch.setattr("boundsynth._read.parts.contract._FEW_OUTPUTS", 0)
    with monkeypatch.context() as patch:
        patch.setattr("boundsynth._read.parts.size._MANY_PORTS", 0)
        patch.setattr("boundsynth._read.parts.wide._FEW_VARIABLES", 0)
        wide = boundsynth.parse(text)
    assert wide.is_wide and not whole.is_wide
    return wide, whole
