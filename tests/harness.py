"""Running the searches in this process, and reference answers that share no code with them."""

import csv
from dataclasses import replace
from functools import partial
from pathlib import Path

import boundsynth
from boundsynth._api.objects import public_transducer
from boundsynth._engines.table.decide import decide
from boundsynth._engines.table.sizes import search_sizes
from boundsynth._logic.formula import IN, OUT, Constant, Signal, evaluate
from boundsynth._runtime.log import Reporter
from boundsynth._search.problem import Problem, options_of
from boundsynth._search.referee import Referee
from boundsynth._supervisor.explaining import ExplainingPlan

ROOT = Path(__file__).parent.parent
SPECS = ROOT / "tests" / "specs"
ARBITER = str(ROOT / "examples" / "priority_arbiter.ura")


def spec_named(name):
    return boundsynth.load(SPECS / f"{name.removesuffix('.ura')}.ura")


def expected_rows(tier):
    with (SPECS / "expected.tsv").open() as table:
        return [row for row in csv.DictReader(table, delimiter="\t") if row["tier"] == tier]


def standing_after(engine, problem):
    """What one engine finds, in this process. Its transducers are the public kind."""
    referee = Referee(problem, Reporter(lambda _: None))
    engine(referee)
    found = referee.standing
    best, chosen = (t and public_transducer(t) for t in (found.best, found.chosen))
    return replace(found, best=best, chosen=chosen)


def least(spec, k, most, encoding="auto", solver=None, without=(), seed=0):
    """The size search's transducer, or None if it refutes every size up to `most`."""
    problem = Problem(spec, k, most, options_of(encoding, solver, without, seed))
    return standing_after(search_sizes, problem).chosen


def size_of(transducer):
    return transducer and len(transducer.states)


def game(spec, k, without=()):
    """What the game finds: whether a transducer `exists`, and the `best` or why not."""
    options = options_of("sat-binary", None, without, 0)
    return standing_after(decide, Problem(spec, k, None, options))


def diagnosis_of(spec, k, explained, first=0):
    """The explanation, in this process. `first` says which of its two workers is the faster."""
    plan = ExplainingPlan(spec, k, explained)
    while wanted := plan.wanted():
        plan.job(wanted[-first]).run(Reporter(partial(plan.receive, wanted[-first])))
    return plan.inquiry.diagnosis


def successors(spec, place, registers, step):
    """Each (transition, registers) that a run on concrete values can take in one round."""
    domain = spec.domain
    zero = domain.value_of("0")
    values = {Constant(name): domain.value_of(name) for name in domain.constants}
    values |= dict(zip(spec.registers, registers, strict=True))
    values |= {IN: zero if step.input is None else step.input}
    values |= {OUT: zero if step.output is None else step.output}

    def truth(leaf):
        if isinstance(leaf, Signal):
            return leaf.name in step.inputs + step.outputs
        return domain.evaluate(leaf.predicate, [values[term] for term in leaf.terms])

    for transition in spec.transitions:
        if transition.source == place and evaluate(transition.guard, truth):
            assigned = dict(transition.assignments)
            yield transition, tuple(values[assigned.get(r, r)] for r in spec.registers)


def starting_registers(spec, forall):
    return tuple(forall.get(r, spec.domain.value_of("0")) for r in spec.registers)


def rejects(spec, transducer, prefix, loop, forall):
    """Whether some run rejects the transducer's word on the (value, signals) prefix · loop^ω."""
    simulation, steps, seen = transducer.start(), [], {}
    steps += [simulation.step(*given) for given in prefix]
    while (key := (simulation.state, tuple(simulation.registers.values()))) not in seen:
        seen[key] = len(steps)
        steps += [simulation.step(*given) for given in loop]
    nodes = [(0, place, starting_registers(spec, forall)) for place in spec.initial]
    edges = {node: [] for node in nodes}
    for node in nodes:
        time, place, registers = node
        if place == "fail":
            return True
        for transition, after in successors(spec, place, registers, steps[time]):
            target = (time + 1 if time + 1 < len(steps) else seen[key], transition.target, after)
            edges[node].append((transition.priority, target))
            if target not in edges:
                edges[target] = []
                nodes.append(target)
    return any(
        priority % 2 and _reaches(edges, target, source, priority)
        for source, leaving in edges.items()
        for priority, target in leaving
    )


def _reaches(edges, start, goal, ceiling):
    found = [start]
    for node in found:
        found += {t for priority, t in edges[node] if priority <= ceiling and t not in found}
    return goal in found


def assert_replays(spec, counterexample, transducer=None):
    """The run is one that the specification has on these values, and it rejects."""
    rounds = counterexample.rounds
    if transducer:
        steps = transducer.trace([r.input for r in rounds], [r.inputs for r in rounds])
        assert [(s.state, s.output, s.outputs) for s in steps] == [
            (r.state, r.output, r.outputs) for r in rounds
        ]
    contents = {starting_registers(spec, counterexample.forall)}
    place = rounds[0].source
    assert place in spec.initial
    for r in rounds:
        assert r.input is None or spec.domain.value(r.input) == r.input
        contents = {
            after
            for registers in contents
            for t, after in successors(spec, place, registers, r)
            if (t.target, t.lines, t.priority) == (r.target, r.lines, r.priority)
        }
        assert contents
        place = r.target
    start = counterexample.loop
    if start is None:
        assert place == "fail"
        return
    assert place == rounds[start].source
    assert max(r.priority for r in rounds[start:]) % 2 == 1
    if transducer and counterexample.periodic:
        word = [(r.input, r.inputs) for r in rounds]
        assert rejects(spec, transducer, word[:start], word[start:], counterexample.forall)


def random_spec(rng, domain, *, signals=False, moore=False, extra=(), forall=False):
    """A small specification. With `domain` None it has signals only."""
    terms = ["in", "in", "out", "out", "r", "r", "0", *extra, *["d"] * 2 * forall]
    relations = ["=", "!="] if domain == "eq" else ["=", "!=", "<", "<", "<=", ">"]

    def literal():
        if domain is None or (signals and rng.random() < 0.5):
            return rng.choice(["", "!"]) + rng.choice(["a", "x", "x", *"by" * (domain is None)])
        left = rng.choice(terms)
        return f"{left} {rng.choice(relations)} {rng.choice([t for t in terms if t != left])}"

    def guard():
        return rng.choice([" & ", " & ", " | "]).join(literal() for _ in range(rng.randint(1, 2)))

    def update():
        return rng.choice(["", " do r := in", " do r := in", " do r := out"]) if domain else ""

    lines = [f"domain {domain}", "registers r", *["forall d"] * forall] if domain else []
    lines += (
        ["inputs a b", "outputs x y"] if domain is None else ["inputs a", "outputs x"] * signals
    )
    states = ["p", "q", "s"]
    lines += [
        "initial p",
        f"p -> p{update()}",
        f"p -> q if {guard()}{update()}",
        f"q -> s{update()}",
    ]
    lines += [f"priority {rng.choice([0, 1, 1, 2, 3])} {state}" for state in states[1:]]
    for _ in range(rng.randint(2, 4)):
        source, target = rng.choice(states[1:]), rng.choice([*states[1:] * 2, "fail"])
        both = f"({guard()}) & {literal()}" if target == "fail" else guard() + update()
        lines.append(f"{source} -> {target} if {both}")
    return boundsynth.parse("\n".join(lines), moore=moore)
