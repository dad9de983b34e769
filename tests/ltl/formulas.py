"""Random formulas, their meaning on lassos, and both formulas and automata in Spot's terms."""

from boundsynth._base.budget import Budget
from boundsynth._base.graph import components, reachable
from boundsynth._logic.bdd import Bdd
from boundsynth._logic.formula import FALSE, TRUE, And, Iff, Not, Signal, evaluate
from boundsynth._logic.temporal import BOUNDED, Temporal, apply, bounded
from boundsynth._ltl import Translator
from boundsynth._ltl.automaton import bits
from boundsynth._ltl.order import leaf_order

OPERATORS = [*"!GFXUWR&|GFX&|", "->", "<->", "GF", "FG", "[]"]


def random_formula(rng, size, names="abc"):
    if size <= 1:
        return rng.choice([TRUE, FALSE]) if rng.random() < 0.03 else Signal(rng.choice(names))
    operator = rng.choice(OPERATORS)
    if operator == "[]":
        first = rng.choice([0, 0, 1, 2])
        operand = random_formula(rng, size - 1, names)
        return bounded(rng.choice("FG"), first, first + rng.randint(0, 2), operand)
    if operator in ("!", "G", "F", "X", "GF", "FG"):
        formula = random_formula(rng, size - 1, names)
        for one in reversed(operator):
            formula = apply(one, [formula])
        return formula
    left = rng.randint(1, max(1, size - 2))
    return apply(operator, [random_formula(rng, n, names) for n in (left, size - 1 - left)])


def random_specification(rng, names="abc"):
    """A conjunction of the patterns that people write, which random trees seldom have."""

    def literal():
        return (
            apply("!", [Signal(rng.choice(names))])
            if rng.random() < 0.5
            else Signal(rng.choice(names))
        )

    def under(operators, formula):
        for operator in reversed(operators):
            formula = apply(operator, [formula])
        return formula

    def joined(operator, *prefixes):
        return apply(operator, [under(rng.choice(prefixes), literal()) for _ in range(2)])

    def pattern():
        effect = rng.choice([
            joined(rng.choice("&|"), "", "X", "X", "XX"),
            bounded(rng.choice("FG"), rng.randint(0, 2), rng.randint(2, 3), literal()),
            joined(rng.choice("UWR"), "", "", "X"),
            under(rng.choice(["F", "XF", "G", "X"]), joined(rng.choice("&|"), "", "", "X")),
        ])  # fmt: skip
        return rng.choice([
            under("G", apply("->", [literal(), effect])),
            under(rng.choice(["G", "F", "GF", "FG", ""]), effect),
            under(rng.choice(["GF", "FG"]), literal()),
            joined(rng.choice(["|", "<->"]), "GF", "FG"),
        ])  # fmt: skip

    return apply(
        "&", [under(rng.choice(["", "", "", "!"]), pattern()) for _ in range(rng.randint(2, 4))]
    )


def random_recurrences(rng, names="abc"):
    """Enough conjuncts `G F` of something temporal for them to take turns."""
    goals = [
        apply("&", [Signal(rng.choice(names)), apply("X", [random_formula(rng, 2, names)])])
        for _ in range(3)
    ]
    goals.append(random_formula(rng, 3, names))
    recurring = [apply("G", [apply("F", [goal])]) for goal in goals]
    return apply("&", [*recurring, random_formula(rng, 3, names)])


def translator(formula, steps=10**7, **options):
    return Translator(Bdd(leaf_order([formula])), Budget(steps), **options)


def random_lasso(rng, names="abc"):
    """Each round's true signals, and the round that follows the last."""
    bias = {name: rng.choice([0.1, 0.5, 0.9]) for name in names}
    rounds = [{n for n in names if rng.random() < bias[n]} for _ in range(rng.randint(1, 7))]
    return rounds, rng.randrange(len(rounds))


def truth(formula, rounds, loop):
    """Whether it holds in each round, by the definitions."""
    if not isinstance(formula, Temporal):
        return [evaluate(formula, lambda leaf, true=true: leaf.name in true) for true in rounds]
    parts = [truth(operand, rounds, loop) for operand in formula.operands]
    p, q, size = parts[0], parts[-1], len(rounds)

    def holds(now):
        future = [*range(now, size), *range(loop, size)]
        first, last = formula.bounds
        window = [*future, *[*range(loop, size)] * last][first : last + 1]
        until = any(q[t] and all(p[s] for s in future[:i]) for i, t in enumerate(future))
        return {
            "!": not p[now],
            "&": all(part[now] for part in parts),
            "|": any(part[now] for part in parts),
            "->": not p[now] or q[now],
            "<->": p[now] == q[now],
            "X": p[future[1]],
            "G": all(p[t] for t in future),
            "F": any(p[t] for t in future),
            "G[]": all(p[t] for t in window),
            "F[]": any(p[t] for t in window),
            "U": until,
            "W": until or all(p[t] for t in future),
            "R": all(q[t] or any(p[s] for s in future[:i]) for i, t in enumerate(future)),
        }[formula.operator]

    return [holds(now) for now in range(size)]


def accepts(bdd, automaton, rounds, loop):
    def holds(label, true):
        return bdd.assign(label, {leaf: leaf.name in true for leaf in bdd.leaves}) == 1

    size, steps = len(rounds), []
    for edges in automaton.edges:
        for now, true in enumerate(rounds):
            excused = sum(bit for bit, label in automaton.excuses.items() if holds(label, true))
            after = now + 1 if now + 1 < size else loop
            taken = [edge for edge in edges if holds(edge.label, true)]
            steps.append([(e.target * size + after, e.promises & ~excused) for e in taken])
    graph = [[target for target, _ in step] for step in steps]
    component, for_ever = components(graph), {}
    for node in reachable(graph, [state * size for state in automaton.initial]):
        for target, promises in steps[node]:
            if component[target] == component[node]:
                for_ever[component[node]] = for_ever.get(component[node], -1) & promises
    return 0 in for_ever.values()


def for_spot(formula, name=lambda leaf: leaf.name):
    if isinstance(formula, Temporal):
        operator, operands = formula.operator, formula.operands
    elif isinstance(formula, Not):
        operator, operands = "!", [formula.operand]
    elif not hasattr(formula, "operands"):
        return name(formula)
    elif not formula.operands:
        return "1" if formula == TRUE else "0"
    else:
        operator = "&" if isinstance(formula, And) else "<->" if isinstance(formula, Iff) else "|"
        operands = formula.operands
    parts = [for_spot(operand, name) for operand in operands]
    if operator in BOUNDED:
        return f"{operator[0]}[{formula.bounds[0]}:{formula.bounds[1]}]({parts[0]})"
    return f"{operator}({parts[0]})" if operator in "!GFX" else f"({f' {operator} '.join(parts)})"


def spot_automaton(spot, bdd, automaton):
    """A plain Büchi automaton of ours, with one more state to start in."""
    assert not any(bit > 1 for edges in automaton.edges for e in edges for bit in bits(e.promises))

    def written(f):
        level, low, high = bdd.nodes[f]
        return "ft"[f] if f < 2 else f"({level}&{written(high)}|!{level}&{written(low)})"

    first = [edge for state in automaton.initial for edge in automaton.edges[state]]
    names = "".join(f' "{leaf.name}"' for leaf in bdd.leaves)
    lines = [f"HOA: v1 Start: {len(automaton.edges)} AP: {len(bdd.leaves)}{names}"]
    lines.append("Acceptance: 1 Inf(0) --BODY--")
    for state, edges in enumerate([*automaton.edges, first]):
        lines.append(f"State: {state}")
        lines += [f"[{written(e.label)}] {e.target} {'' if e.promises else '{0}'}" for e in edges]
    return spot.automaton("\n".join([*lines, "--END--\n"]))
