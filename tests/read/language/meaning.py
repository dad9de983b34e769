"""The language as nested tuples: how it is written, and what it means on a lasso, by definition."""

import functools
import itertools
import operator

from read.concrete_runs import Lasso, accepts

DATA = range(4)
"""Words have the values 0 to 2, so 3 stands for all the others."""
_OPERATIONS = {"=": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le}
_OPERATIONS |= {"+": operator.add, "-": operator.sub, "*": operator.mul}
_TURNS = 7


def written(tree):
    if not isinstance(tree, tuple):
        return str(tree).lower() if isinstance(tree, bool) else str(tree)
    kind, *rest = tree
    if kind in ("forall", "exists"):
        name, sort, body = rest
        sort = sort if sort == "Key" else f"{written(sort[0])}..{written(sort[1])}"
        return f"({kind} ({name}: {sort}) {written(body)})"
    parts = [*map(written, rest)]
    if kind == "call":
        return f"{parts[0]}({parts[1]})"
    if kind == "at":
        return f"{parts[0]}[{parts[1]}]"
    if kind == "if":
        return "(if {} then {} else {})".format(*parts)
    if kind.endswith("[]"):
        return f"{kind[0]}[{':'.join(parts[:-1])}] ({parts[-1]})"
    return f"{kind}({parts[0]})" if len(parts) == 1 else f"({parts[0]} {kind} {parts[1]})"


class Meaning:
    """`variables` gives each its first value, its range if it has one, and its updates.

    `definitions` gives each the name of its typed parameter, and its body.
    """

    def __init__(self, lasso, variables=None, definitions=None):
        more = _TURNS * (len(lasso.rounds) - lasso.loop)
        self.lasso = Lasso(
            [lasso.at(t) for t in range(len(lasso.rounds) + more)], lasso.loop + more
        )
        self.variables, self.definitions = variables or {}, definitions or {}
        self.value = functools.lru_cache(None, typed=True)(self._value)

    def holds(self, tree, **names):
        return bool(self.value(tree, 0, tuple(names.items())))

    def stays_in_range(self, **names):
        return all(
            self._update(name, t, tuple(names.items())) in values
            for name, (_, values, _) in self.variables.items()
            for t in (range(len(self.lasso.rounds)) if values else ())
        )

    def _update(self, name, t, names):
        for value, condition in self.variables[name][2]:
            if self.value(condition, t, names):
                return self.value(value, t, names)
        return self.value(name, t, names)

    def _name(self, name, t, names):
        if name not in self.variables:
            return (self.lasso.rounds[t] | dict(names)).get(name, name)
        first, values, _ = self.variables[name]
        after = self._update(name, t - 1, names) if t else first
        return after if not values or after in values else self.value(name, t - 1, names)

    def _value(self, tree, t, names):
        if not isinstance(tree, tuple):
            return self._name(tree, t, names) if isinstance(tree, str) else tree
        kind, *rest = tree

        def at(part, time=t, **more):
            return self.value(part, time, (*names, *more.items()))

        def ahead():
            return itertools.accumulate(
                self.lasso.rounds, lambda s, _: self.lasso.after(s), initial=t
            )

        p, q = rest[0], rest[-1]
        if kind in ("forall", "exists"):
            values = DATA if rest[1] == "Key" else range(at(rest[1][0]), at(rest[1][1]) + 1)
            return (all if kind == "forall" else any)(at(q, **{p: value}) for value in values)
        if kind in _OPERATIONS:
            return _OPERATIONS[kind](at(p), at(q))
        if kind.endswith("[]"):
            distances = range(at(p), at(rest[-2]) + 1)
            times = [t - n for n in distances if n <= t]
            if kind[0] in "XFG":
                times = [s for n, s in enumerate(ahead()) if n in distances]
            return (all if kind[0] in "GH" else any)(at(q, s) for s in times)
        before = range(t, -1, -1)
        return {
            "call": lambda: at(self.definitions[p][1], **{self.definitions[p][0]: at(q)}),
            "at": lambda: at(f"{p}_{at(q)}"),
            "if": lambda: at(rest[1]) if at(p) else at(q),
            "prev": lambda: at(p, t - 1) if t else 0,
            "!": lambda: not at(p),
            "&": lambda: at(p) and at(q),
            "|": lambda: at(p) or at(q),
            "->": lambda: not at(p) or at(q),
            "<->": lambda: bool(at(p)) == bool(at(q)),
            "xor": lambda: bool(at(p)) != bool(at(q)),
            "X": lambda: at(p, self.lasso.after(t)),
            "G": lambda: all(at(p, s) for s in ahead()),
            "F": lambda: any(at(p, s) for s in ahead()),
            "U": lambda: next((at(q, s) for s in ahead() if at(q, s) or not at(p, s)), False),
            "W": lambda: next((at(q, s) for s in ahead() if at(q, s) or not at(p, s)), True),
            "R": lambda: next((at(q, s) for s in ahead() if at(p, s) or not at(q, s)), True),
            "Y": lambda: t > 0 and at(p, t - 1),
            "Z": lambda: t == 0 or at(p, t - 1),
            "O": lambda: any(at(p, s) for s in before),
            "H": lambda: all(at(p, s) for s in before),
            "S": lambda: next((at(q, s) for s in before if at(q, s) or not at(p, s)), False),
            "T": lambda: next((at(q, s) for s in before if at(p, s) or not at(q, s)), True),
        }[kind]()


def with_bits(spec, values):
    for variable in spec.interface.finite:
        true = variable.encode(variable.values.index(values[variable.name]))
        values = values | {bit: bit in true for bit in variable.bits}
    return values


def random_lasso(rng, spec, longest=6):
    def value(variable):
        ports = spec.input_ports + spec.output_ports
        plain = range(3) if variable.name in ports else (False, True)
        return rng.choice(getattr(variable, "values", plain))

    variables = spec.interface.inputs + spec.interface.outputs
    count = rng.randint(1, longest)
    rounds = [with_bits(spec, {v.name: value(v) for v in variables}) for _ in range(count)]
    return Lasso(rounds, rng.randrange(count))


def accepts_for_all(spec, lasso):
    choices = itertools.product(DATA, repeat=len(spec.forall))
    return all(accepts(spec, lasso, dict(zip(spec.forall, c, strict=True))) for c in choices)
