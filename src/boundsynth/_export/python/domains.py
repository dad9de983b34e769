"""Each domain's values and predicates as stand-alone Python."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from ..._base.errors import InputError
from ..._logic.formula import Atom, Finite, Leaf, Signal
from ..._model.datatypes import Typing, same_values
from ...domains import Domain
from ...domains._builtin.equality import NUMERAL, Equality
from ...domains._builtin.labels import SAME_LABEL, Labelled
from ...domains._builtin.order import Order
from ...domains._builtin.strings import Strings
from ...domains._builtin.vectors import Vectors
from ...domains._defined.definition import Clause
from ...domains._defined.domain import Interpreted
from ..expressions import COMPARISON, TIGHT, Syntax, Text, expression

Predicate: TypeAlias = Callable[[str, Sequence[str]], Text | None]


@dataclass(frozen=True)
class Dialect:
    """Code for a domain. A value has the form that it has in the simulator."""

    source: tuple[str, ...]
    """Function definitions. The last takes an input and returns it as a value, or raises."""
    reader: str
    """The name of that last function."""
    holds: Predicate
    """A predicate applied to expressions. Also "!=", "<=" and ">=", or None to spell them out."""
    annotation: str = "tuple"
    """The type of a value."""


def dialect_of(domain: Domain, depth: int = 0) -> Dialect:
    """Raises InputError for a domain written in Python. `depth` keeps nested names apart."""
    suffix = f"_{depth}" if depth else ""
    # Exact types: a subclass may mean anything by its predicates.
    if type(domain) is Equality:
        return _identities(suffix)
    if type(domain) is Order:
        return _numbers(domain, suffix)
    if type(domain) is Vectors:
        return _vectors(domain, suffix, dialect_of(Order(domain.name[0]), depth + 1))
    if type(domain) is Strings:
        return _strings(domain, suffix)
    if type(domain) is Labelled:
        return _labelled(domain, suffix, dialect_of(domain.base, depth + 1))
    if type(domain) is Interpreted:
        return _interpreted(domain, suffix, dialect_of(domain._definition.base, depth + 1))
    raise InputError(
        f"the domain {domain.name} is written in Python, so a stand-alone class cannot have it",
        "write .json and run it with boundsynth.load_transducer(path, domains=...)",
    )


class Dialects:
    """The code for the domains of some data types. Raises InputError as `dialect_of` does."""

    def __init__(self, typing: Typing) -> None:
        self.typing = typing
        self._found: list[tuple[Domain, Dialect]] = []
        for domain in map(typing.domain_at, range(len(typing.types))):
            if not any(same_values(domain, other) for other, _ in self._found):
                # Each function of the code so far may have used up a depth.
                self._found.append((domain, dialect_of(domain, len(self.source))))

    def of(self, domain: Domain) -> Dialect:
        return next(dialect for other, dialect in self._found if same_values(domain, other))

    def of_atom(self, atom: Atom) -> tuple[Domain, Dialect]:
        domain = self.typing.judge_of(atom)
        return domain, self.of(domain)

    @property
    def source(self) -> list[str]:
        return [function for _, dialect in self._found for function in dialect.source]


def python_syntax(
    judge: Callable[[Atom], tuple[Domain, Dialect]],
    variables: Mapping[str, str],
    signal: Callable[[str], Text] = Text,
    literal: Callable[[Finite, int], str] = lambda variable, index: repr(variable.values[index]),
) -> Syntax:
    """For guards, given expressions for variables, for signals and for the values of words."""

    def comparison(predicate: str, atom: Atom) -> Text | None:
        domain, dialect = judge(atom)
        terms = [
            variables[term] if isinstance(term, str) else repr(domain.value_of(term.name))
            for term in atom.terms
        ]
        return dialect.holds(predicate, terms)

    def leaf(written: Leaf) -> Text:
        if isinstance(written, Signal):
            return signal(written.name)
        text = comparison(written.predicate, written)
        assert text is not None, "a dialect has every predicate of its domain"
        return text

    return Syntax(
        "True",
        "False",
        " and ",
        " or ",
        lambda operand: Text(f"not {operand.within(TIGHT)}", COMPARISON),
        lambda a, b: Text(f"{a.within(TIGHT)} == {b.within(TIGHT)}", COMPARISON),
        leaf,
        comparison,
        lambda v, operator, index: f"{variables[v.name]} {operator} {literal(v, index)}",
    )


def _function(head: str, body: Sequence[str]) -> str:
    return "\n    ".join([f"def {head}:", *body])


def _dialect(suffix: str, reading: Sequence[str], holds: Predicate, *helpers: str) -> Dialect:
    return Dialect((*helpers, _function(f"_read{suffix}(value)", reading)), f"_read{suffix}", holds)


def _require(condition: str, what: str) -> list[str]:
    return [f"if not ({condition}):", f"    raise ValueError(repr(value) + {' is not ' + what!r})"]


def _operator(predicate: str, terms: Sequence[str]) -> Text:
    return Text(f"{terms[0]} {'==' if predicate == '=' else predicate} {terms[1]}", COMPARISON)


def _partial(below: str) -> Predicate:
    def holds(predicate: str, terms: Sequence[str]) -> Text | None:
        if predicate in ("=", "!="):
            return _operator(predicate, terms)
        return Text(f"{below}({', '.join(terms)})") if predicate == "<" else None

    return holds


def _numbers(domain: Order, suffix: str) -> Dialect:
    condition = "isinstance(value, Rational)"
    condition += " and value.denominator == 1" * domain.integral
    condition += " and value >= 0" * (not domain.signed)
    reading = [
        "if isinstance(value, float):",
        "    value = Fraction(str(value))  # 0.1 means exactly 1/10.",
        *_require(condition, f"a value of {domain.name}"),
        "return int(value) if value.denominator == 1 else value",
    ]
    annotation = "int" if domain.integral else "Rational"
    return replace(_dialect(suffix, reading, _operator), annotation=annotation)


def _identities(suffix: str) -> Dialect:
    reading = [
        f"if isinstance(value, str) and re.fullmatch({NUMERAL!r}, value):",
        '    return int(value)  # "7" is 7, but "007" is another ID.',
        "return value",
    ]
    return replace(_dialect(suffix, reading, _operator), annotation="object")


def _tuple_of(size: int, base: Dialect, name: str) -> list[str]:
    return [
        *_require(
            f"isinstance(value, (tuple, list)) and len(value) == {size}", f"a value of {name}"
        ),
        f"value = tuple(map({base.reader}, value))",
    ]


def _vectors(domain: Vectors, suffix: str, line: Dialect) -> Dialect:
    order = "return a != b and all(x <= y for x, y in zip(a, b))"
    reading = [*_tuple_of(domain.dimension, line, domain.name), "return value"]
    below = _function(f"_below{suffix}(a, b)", [order])
    return _dialect(suffix, reading, _partial(f"_below{suffix}"), *line.source, below)


def _strings(domain: Strings, suffix: str) -> Dialect:
    helpers = [_function(f"_below{suffix}(a, b)", ["return a != b and b.startswith(a)"])]
    if "clen<" in domain.predicates:
        body = [
            "differing = (i for i, (x, y) in enumerate(zip(a, b)) if x != y)",
            "return next(differing, min(len(a), len(b)))",
        ]
        helpers.append(_function(f"_clen{suffix}(a, b)", body))

    def holds(predicate: str, terms: Sequence[str]) -> Text | None:
        if not predicate.startswith("clen"):
            return _partial(f"_below{suffix}")(predicate, terms)
        lengths = [f"_clen{suffix}({', '.join(pair)})" for pair in (terms[:2], terms[2:])]
        return _operator(predicate[-1], lengths)

    condition = f"isinstance(value, str) and set(value) <= set({domain.alphabet!r})"
    reading = [*_require(condition, f"a value of {domain.name}"), "return value"]
    return replace(_dialect(suffix, reading, holds, *helpers), annotation="str")


def _labelled(domain: Labelled, suffix: str, base: Dialect) -> Dialect:
    def holds(predicate: str, terms: Sequence[str]) -> Text | None:
        if not predicate.startswith(SAME_LABEL):
            return base.holds(predicate, [f"{term}[1]" for term in terms])
        named = repr(predicate.removeprefix(SAME_LABEL))
        return _operator("=", [*(f"{term}[0]" for term in terms), named])

    condition = (
        f"isinstance(value, (tuple, list)) and len(value) == 2 and value[0] in {domain.labels}"
    )
    reading = [
        *_require(condition, "a pair of a label and a value"),
        f"return value[0], {base.reader}(value[1])",
    ]
    return _dialect(suffix, reading, holds, *base.source)


def _interpreted(domain: Interpreted, suffix: str, base: Dialect) -> Dialect:
    definition = domain._definition

    def function(name: str, clause: Clause, meaning: str) -> str:
        arguments = [f"x{number}" for number in range(len(clause.variables))]
        fields = {
            variable: f"{argument}[{position}]"
            for argument, variables in zip(arguments, clause.variables, strict=True)
            for position, variable in enumerate(variables)
        }
        syntax = python_syntax(lambda _: (definition.base, base), fields)
        body = expression(clause.formula, syntax).text
        return _function(f"{name}({', '.join(arguments)})", [repr(meaning), f"return {body}"])

    names = {p: f"_predicate{number}{suffix}" for number, p in enumerate(definition.predicates)}
    helpers = [
        function(names[p], c, f"The predicate {p}") for p, c in definition.predicates.items()
    ]
    helpers.append(function(f"_universe{suffix}", definition.universe, "Which tuples are values"))

    def holds(predicate: str, terms: Sequence[str]) -> Text | None:
        return Text(f"{names[predicate]}({', '.join(terms)})") if predicate in names else None

    reading = [
        *_tuple_of(len(definition.fields), base, domain.name),
        *_require(f"_universe{suffix}(value)", f"a value of {domain.name}"),
        "return value",
    ]
    return _dialect(suffix, reading, holds, *base.source, *helpers)
