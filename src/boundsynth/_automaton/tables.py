"""The types that a product meets, and what a round does to each.

The slots of a type are the transducer's k registers and then the specification's. An *extension*
appends the inputs. The domain is asked about each distinct case once.
"""

from __future__ import annotations

from functools import cache

from .._base.graph import Numbering
from .._logic.formula import ZERO, Atom, Term
from .._model.specification import Specification
from ..domains._chain_monitor import Shape, Sweep, first_sweep, shape_of
from ..domains._slots import slots_of
from ..domains._sum import extend
from .alphabet import Alphabet
from .environments import Environment, Offer, Phase
from .tuning import EDGES_PER_OBJECT
from .violations import Violations


class Tables:
    def __init__(self, spec: Specification, violations: Violations, alphabet: Alphabet) -> None:
        self.alphabet, self.types, self._spend = alphabet, alphabet.types, alphabet.budget.spend
        k, vocabulary = alphabet.k, alphabet.vocabulary
        self.held = tuple(range(k + len(spec.registers)))
        slots = slots_of(vocabulary.domain, (*spec.registers, *vocabulary.ports))
        self._slots = {term: slot + k if slot >= 0 else slot for term, slot in slots.items()}
        self._visible = (*range(k), *(self._slots[port] for port in vocabulary.ports))
        self._place = (*self._visible, *range(-len(vocabulary.domain.constants), 0))
        """The slot of an extension for each visible slot and constant."""
        # An output that does not count shows 0.
        self._slots |= dict.fromkeys(spec.output_ports, self._slots[ZERO])
        self._environment = Environment(
            alphabet.view.inputs, vocabulary, self.types,
            [vocabulary.typing.index(r) for r in spec.registers],
            [self._slots[r] for r in spec.forall], len(alphabet.signals.classes),
        )  # fmt: skip
        self.known: Numbering[tuple[object, Phase]] = Numbering()
        self.offers: list[Offer] = []
        self.test: list[int] = []
        """Each extension's test number."""
        self.outs: Numbering[tuple[int, ...]] = Numbering()
        """The visible slots that the outputs show."""
        self.stores: Numbering[tuple[int, ...]] = Numbering()
        """The visible slots that the transducer's registers get."""
        self.updates: Numbering[tuple[int, ...]] = Numbering()
        """The slots that the specification's registers get."""
        self.observations: Numbering[tuple[bool, ...]] = Numbering()
        bdd = violations.bdd
        read = (bdd.leaves[level] for level in bdd.support(e.guard for e in violations.edges))
        self.atoms = [leaf for leaf in read if isinstance(leaf, Atom)]
        self.extensions = cache(self._extensions)
        self.by_out = cache(self._by_out)
        self.observed = cache(self._observed)
        self.next_type = cache(self._next_type)
        self._questions = cache(self._questions_of)
        self._own = cache(self._own_sources)
        self._sources = cache(self._sources_of)

    def resolve(self, terms: tuple[Term, ...], out: int) -> tuple[int, ...]:
        """The slots of some terms, given what the outputs show."""
        shown: dict[Term, int] = dict(
            zip(self.alphabet.repertoire.outputs, self.outs.items[out], strict=True)
        )
        return tuple(self._place[shown[t]] if t in shown else self._slots[t] for t in terms)

    def initial_types(self, spec: Specification) -> list[int]:
        known = [self.types.empty()]
        for sort in map(self.alphabet.vocabulary.typing.index, spec.forall):
            known = [longer for shorter in known for longer in extend(self.types, shorter, sort)]
            self._spend(len(known) * EDGES_PER_OBJECT)
        zero = self._slots[ZERO]
        own = [spec.forall.index(r) if r in spec.forall else zero for r in spec.registers]
        slots = (*[zero] * self.alphabet.k, *own)
        return [self.known((self.types.select(each, slots), True)) for each in known]

    def _extensions(self, known: int) -> range:
        first = len(self.offers)
        for offer in self._environment.offers(*self.known.items[known]):
            self.offers.append(offer)
            self.test.append(self.alphabet.number(self.types.select(offer.extended, self._visible)))
        self._spend((len(self.offers) - first + 1) * EDGES_PER_OBJECT)
        return range(first, len(self.offers))

    def _by_out(self, menu: int) -> dict[int, list[int]]:
        """A menu's actions by what they show, each as its place in the menu << 32 | its store."""
        alphabet = self.alphabet
        groups: dict[int, list[int]] = {}
        for place, number in enumerate(alphabet.menus[menu]):
            action = alphabet.actions.items[number]
            out = self.outs(alphabet.repertoire.shown(action))
            groups.setdefault(out, []).append(place << 32 | self.stores(action.sources))
        return groups

    def _questions_of(self, out: int) -> list[tuple[str, tuple[int, ...]]]:
        return [(atom.predicate, self.resolve(atom.terms, out)) for atom in self.atoms]

    def _observed(self, extension: int) -> list[int]:
        """Each choice of outputs, as its number << 32 | the truth of the specification's atoms."""
        known, holds = self.offers[extension].extended, self.types.holds
        outs = self.by_out(self.alphabet.menu[self.test[extension]])
        self._spend(len(outs) * (1 + len(self.atoms) / EDGES_PER_OBJECT))
        return [
            out << 32
            | self.observations(tuple([holds(known, p, s) for p, s in self._questions(out)]))
            for out in outs
        ]

    def _own_sources(self, test: int, store: int) -> tuple[int, ...]:
        sources = self.stores.items[store]
        return tuple([self._place[sources[r]] for r in self.alphabet.order(test, sources)])

    def _sources_of(self, test: int, store: int, update: int) -> tuple[int, ...]:
        return (*self._own(test, store), *self.updates.items[update])

    def _next_type(self, extension: int, store: int, update: int) -> int:
        self._spend(EDGES_PER_OBJECT / 2)
        extended, _, phase = self.offers[extension]
        sources = self._sources(self.test[extension], store, update)
        return self.known((self.types.select(extended, sources), phase))

    def shape(self, extension: int, store: int, update: int) -> Shape:
        sources = self._sources(self.test[extension], store, update)
        return shape_of(self.types, self.offers[extension].extended, self.held, sources)

    def first_sweep(self, known: int) -> Sweep:
        return first_sweep(self.types, self.known.items[known][0], self.held)
