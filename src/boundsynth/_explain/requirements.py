"""The parts of a specification that a core is made of, and the specification of some of them."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from .._logic.formula import Atom, Constant, Formula, Signal, Term, leaves
from .._logic.temporal import guards_in
from .._model.clause import Clause
from .._model.specification import Listed, Specification, Transition
from .._model.variables import StateVariable, read_by
from .._read.lint.satisfiability import Satisfiability
from ..domains._registry import with_only


@dataclass(frozen=True, eq=False)
class Requirement:
    """A guarantee or a written transition. Leaving one out only ends runs, so it only weakens."""

    lines: tuple[int, ...]
    text: str
    clause: Clause | None = None

    @property
    def statement(self) -> object:
        """The same for the conjuncts that a reader has made of one formula."""
        return self.lines, self.text, self.clause and self.clause.start


def _steps(t: Transition) -> list[tuple[int, ...]]:
    """The lines of each written transition that it needs: two, in an interleaved round."""
    return [lines for lines in (t.lines[: t.halfway], t.lines[t.halfway :]) if lines]


def mentioned(guards: Iterable[Formula], transitions: Iterable[Transition] = ()) -> set[Term]:
    """The constants, and the names of variables. Bits and past values count as their variable."""
    transitions = list(transitions)
    terms: set[Term] = {term for t in transitions for pair in t.assignments for term in pair}
    for guard in {id(g): g for g in (*guards, *(t.guard for t in transitions))}.values():
        for leaf in leaves(guard):
            terms.update([leaf.name] if isinstance(leaf, Signal) else leaf.terms)
    return {term.split("\0")[0] if isinstance(term, str) else term for term in terms}


class Requirements:
    def __init__(self, spec: Specification) -> None:
        self.spec = spec
        self.assumptions = [clause for clause in spec.clauses if clause.assumed]
        source = spec.text.split("\n")
        self._written = [t for t in spec.written.transitions if t.clause is None]
        self._by_lines = {
            lines: Requirement(lines, " ".join(source[n - 1].strip() for n in lines))
            for t in self._written
            for lines in _steps(t)
        }
        self._by_clause = {
            id(c): Requirement(c.lines, c.text, c) for c in spec.clauses if not c.assumed
        }
        every = [*self._by_lines.values(), *self._by_clause.values()]
        self.every = sorted(every, key=lambda requirement: requirement.lines[0])

    def behind(self, transitions: Iterable[Transition]) -> set[Requirement]:
        return {
            requirement
            for t in transitions
            for requirement in (
                [self._by_clause[id(t.clause)]] if t.clause else map(self._by_lines.get, _steps(t))
            )
            if requirement
        }

    def written(self, chosen: Collection[Requirement]) -> list[Transition]:
        kept = set(chosen)
        return [t for t in self._written if self.behind([t]) <= kept]

    def terms(self, chosen: Collection[Requirement]) -> set[Term]:
        """With all that the variables among them read."""
        terms = mentioned(_guards(r.clause for r in chosen if r.clause), self.written(chosen))
        names = read_by(self.spec.variables, [Atom("", tuple(terms))])
        return terms | _terms_of([v for v in self.spec.variables if v.name in names])

    def only(self, chosen: Collection[Requirement]) -> Specification:
        """With all the assumptions, and all the constants."""
        spec, kept = self.spec, set(chosen)
        guarantees = {id(r.clause) for r in chosen}
        clauses = [c for c in spec.clauses if c.assumed or id(c) in guarantees]
        if spec.plain_clauses:  # They may never have been translated, and these few may be.
            from .._read.formulas.deferred import with_formulas

            bare = replace(spec, runs=Listed(spec.written.initial, tuple(self.written(chosen))))
            return with_formulas(bare, clauses, Satisfiability(spec.domain))[0]
        transitions = tuple(t for t in spec.transitions if self.behind([t]) <= kept)
        needed = mentioned((), transitions)
        return replace(
            spec,
            registers=tuple(r for r in spec.registers if r in needed),
            forall=tuple(r for r in spec.forall if r in needed),
            runs=Listed(spec.initial, transitions),
            clauses=tuple(clauses),
        )

    def with_own_constants(self, chosen: Collection[Requirement]) -> Specification | None:
        """As if the others' lines were deleted. None if that takes no constant away."""
        spec, domain = self.spec, self.spec.domain
        if len(domain.constants) == 1 or spec.is_sorted:  # Types keep their vocabulary.
            return None
        staying = self.terms(chosen) | mentioned(_guards(self.assumptions))
        staying |= _terms_of(spec.variables)
        # A quantified assumption is no clause here: only the guarantees' transitions show it.
        rest = self.only(chosen) if spec.reads_data else None
        staying |= mentioned((), rest.transitions if rest else ())
        going = self.terms(self.every) - staying
        names = [name for name in domain.constants if Constant(name) not in going]
        if (fewer := with_only(domain, names)) is domain:
            return None
        types = tuple(each.restricted(names) for each in spec.types)
        return replace(rest or self.only(chosen), domain=fewer, types=types)


def _guards(clauses: Iterable[Clause]) -> Iterator[Formula]:
    return (guard for clause in clauses for guard in guards_in(clause.formula))


def _terms_of(variables: Sequence[StateVariable]) -> set[Term]:
    """Those in their declarations and updates."""
    first = (v.initial for v in variables if isinstance(v.initial, Constant))
    return {*first, *mentioned(g for v in variables for f in v.formulas for g in guards_in(f))}
