"""What the guards of a program may ask, and where its registers and outputs may get values."""

from __future__ import annotations

from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass
from enum import IntEnum

from ..._guards.topics import Space, Topic
from ..._logic.bdd import Bdd
from ..._logic.formula import Atom, Constant, Formula, Leaf, Not, Signal, Term, terms_of
from ..._model.datatypes import DataType
from ..._model.specification import Specification
from ..._model.splits import observed_typing
from ...domains import Domain
from ...domains._protocol import Value


class Freedom(IntEnum):
    """How much a program may do. The less, the sooner one is found if there is any."""

    OBLIVIOUS = 0
    """As LIKELY, but comparisons decide only the outputs, and values move only one way along the
    registers. Caches and sliding windows are like that."""
    LIKELY = 1
    """Guards ask about inputs in the ways that the specification does, and a register copies only
    its neighbours. That is enough for a queue or a heap, and leaves few numberings of them."""
    FULL = 2


@dataclass(frozen=True, eq=False)
class Question:
    """It has `answers` numbered from 0, and a guard allows some of them."""

    answers: int
    terms: tuple[Term, ...]
    """The values that it is about. There are none if it asks about signals."""
    answer: Callable[[Sequence[Value], Container[str]], int]
    """Given the values of its terms, and the input bits that are true."""
    says: Callable[[int], Formula]
    """The condition that the answer is in a set, given as a bit mask."""
    sort: int = 0
    """The index of the data type of its terms."""


class Vocabulary:
    """Leaving a question or a source out only narrows the search, so all of this is heuristic."""

    def __init__(self, spec: Specification) -> None:
        self.spec = spec
        guards = [t.guard for t in spec.transitions]
        self._typing, self._written = observed_typing(spec), spec.written_typing
        copies = [pair for t in spec.transitions for pair in t.assignments]
        self._mentioned = {*terms_of(guards), *(term for _, term in copies)}
        self.inputs = [port for port in spec.input_ports if port in self._mentioned]
        self.outputs = [port for port in spec.output_ports if port in self._mentioned]
        shown = map(self._written.of, self.outputs)
        cargo = {port for each in shown if {*each.predicates} <= {"="} for port in each.members}
        self._asked = {*self.inputs} - cargo or {*self.inputs}
        """The input ports, without those whose values seem only to be passed on."""
        bdd = Bdd()
        space = Space(bdd, list(dict.fromkeys(map(bdd.of, guards))), spec.domain, spec)
        topics = (topic for topic in space.topics if isinstance(topic.leaves[0], Signal))
        self._on_signals = [_about_signals(space.bdd, topic) for topic in topics]

    def questions(self, registers: Sequence[str], freedom: Freedom) -> list[Question]:
        """A register may have any data type, so each type has its questions about all of them."""
        wide, found = freedom is Freedom.FULL, list(self._on_signals)
        for sort, each in enumerate(self._typing.types if self.spec.reads_data else ()):
            inputs = [port for port in self.inputs if self._typing.index(port) == sort]
            ranked = each.domain.total and "<" in each.predicates
            for atom in each.atoms((*inputs, *registers)):
                held = {term for term in atom.terms if term in registers}
                rest = [term for term in atom.terms if term not in registers]
                if len(held) > 1 + wide:
                    continue
                if not wide and (self._asked.isdisjoint(rest) or not self._related(*rest)):
                    continue
                domain = self.spec.typing.domain_at(sort)
                if not ranked or atom.predicate not in ("=", "<"):
                    found.append(_about_atom(domain, sort, atom))
                elif atom.predicate == "=":
                    found.append(_about_order(domain, sort, *atom.terms))
        return found

    def sources(self, registers: Sequence[str], name: str, freedom: Freedom) -> list[Term]:
        """What a register or an output port may take, outside the model `store`."""
        if name not in registers:
            inputs = (port for port in self.inputs if self._related(name, port))
            return [*map(Constant, self._typing.of(name).sources), *inputs, *registers]
        constants = [*map(Constant, self._typing.domain.constants)]
        if freedom is Freedom.FULL:
            return [*constants, *self.inputs, *registers]
        place, likely = registers.index(name), freedom is Freedom.LIKELY
        neighbours = registers[max(place - 1, 0) : place + 1 + likely]
        return [*(constants if likely else ()), *self.inputs, *neighbours]

    def kinds(self) -> list[DataType]:
        """The types that a register may have. Where the model has none, they are still a guess."""
        written = self._written
        if self.spec.is_sorted:
            return list(self.spec.typing.types)
        return [written.types[n] for n in dict.fromkeys(map(written.index, self.inputs))]

    def _related(self, *terms: Term) -> bool:
        kinds = {self._written.index(term) for term in terms if isinstance(term, str)}
        return len(kinds) <= 1 and self._mentioned.issuperset(terms)


def _about_atom(domain: Domain, sort: int, atom: Atom) -> Question:
    return Question(
        2,
        atom.terms,
        lambda values, _: int(domain.evaluate(atom.predicate, values)),
        lambda mask: atom if mask == 2 else Not(atom),
        sort,
    )


def _about_order(domain: Domain, sort: int, a: Term, b: Term) -> Question:
    atoms = {1: Atom("<", (a, b)), 2: Atom("=", (a, b)), 4: Atom("<", (b, a))}

    def answer(values: Sequence[Value], _: Container[str]) -> int:
        return 0 if domain.evaluate("<", values) else 1 if domain.evaluate("=", values) else 2

    return Question(3, (a, b), answer, lambda mask: atoms.get(mask) or Not(atoms[7 - mask]), sort)


def _about_signals(bdd: Bdd, topic: Topic) -> Question:
    def answer(_: Sequence[Value], true: Container[str]) -> int:
        bits: dict[Leaf, bool] = {s: s.name in true for s in topic.leaves if isinstance(s, Signal)}
        return next(n for n, region in enumerate(topic.regions) if bdd.assign(region, bits))

    return Question(len(topic.regions), (), answer, topic.says)
