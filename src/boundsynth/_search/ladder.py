"""The automata for one specification and k, from cheap bounds up to the exact one."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TypeAlias

from .._automaton.alphabet import Alphabet, View
from .._automaton.discrete import Discrete, Plays
from .._automaton.finite import Automaton
from .._automaton.product import dense_product
from .._automaton.signals import signals_of
from .._automaton.tests import Vocabulary, is_fresh, observed_domain, register_names
from .._automaton.violations import violations_of
from .._check.emptiness import abstractions, realises
from .._decode.assemble import assemble
from .._decode.table import Table
from .._errors import InternalError
from .._runtime.log import Log
from .._spec.model import Specification
from .._transducer.model import Transducer
from .._transducer.wellformed import find_fault, mealy_state
from .options import Options

Reduction: TypeAlias = Callable[[Automaton], Automaton]

MANY_REGISTERS = 3
"""From here on, restricting the alphabet saves more than the extra automata cost."""


@dataclass(frozen=True)
class Rung:
    """Says which automaton to build."""

    k: int
    level: int
    """An index into the domain's abstractions."""
    plays: Plays
    view: View


@dataclass(frozen=True, eq=False)
class Built:
    rung: Rung
    alphabet: Alphabet
    automaton: Automaton
    proves: bool
    """Every real play counts, so a machine that wins here is correct."""
    real: bool
    """Only real plays count, so a machine that loses here is wrong."""
    refutes: bool
    """It is real and has every machine with all k registers, so what is lost here is lost."""


class Ladder:
    def __init__(self, spec: Specification, k: int, options: Options, log: Log) -> None:
        self.spec, self.options, self.log = spec, options, log
        self.registers = register_names(k, (*spec.inputs, *spec.outputs))
        # If no guard reads data, the environment can send 0 for ever, and registers are no help.
        self.k = k if spec.reads_data else 0
        self.reducing = options.uses("reductions")
        self.domain = spec.domain
        if self.reducing:
            self.domain = observed_domain(spec.domain, (t.guard for t in spec.transitions))
        bracket = options.uses("bracket") and spec.reads_data
        self._levels = list(abstractions(self.domain)) if bracket else [(self.domain, True, True)]
        with log.stage("automaton"):
            self.violations = violations_of(spec, self.reducing)
            self.signals = signals_of(spec, self.violations, self.reducing)
        self._products: dict[tuple[int, int, View], Discrete] = {}
        self._built: dict[tuple[Rung, object], Built] = {}

    def size_view(self, k: int) -> View:
        return View("different" if self.reducing and k >= MANY_REGISTERS else "all")

    def _rungs(self, k: int, view: View) -> Iterator[Rung]:
        if not self.options.uses("bracket"):
            yield Rung(k, 0, "exact", view)
            return
        level = next(n for n, (_, _, real) in enumerate(self._levels) if real)
        if self._worth_restricting(k, level):
            yield Rung(k, level, "tame", replace(view, fresh=True))
        for level, (_, complete, real) in enumerate(self._levels):
            if real:
                yield Rung(k, level, "tame", view)
            if complete:
                yield Rung(k, level, "dense", view)
            yield Rung(k, level, "exact", view)

    def _worth_restricting(self, k: int, level: int) -> bool:
        """Whether to try fresh inputs only. A domain with a greatest constant has none."""
        types = self._levels[level][0]
        first = types.extend(types.empty())
        return k >= MANY_REGISTERS and any(is_fresh(self.domain, types, t, 0) for t in first)

    def climb(self, k: int, view: View, reduce: Reduction) -> Iterator[Built]:
        """The distinct automata, cheapest first. The last is exact."""
        seen = set()
        for rung in self._rungs(k, view):
            built = self.build(rung, reduce)
            if built not in seen:
                seen.add(built)
                yield built

    def blind_rung(self) -> Rung:
        """Machines that store once a round at most, and never look at data."""
        level = next(n for n, (_, complete, _) in enumerate(self._levels) if complete)
        return Rung(
            self.k,
            level,
            "dense",
            View("single", self._worth_restricting(self.k, level), blind=True),
        )

    def product(self, rung: Rung) -> Discrete:
        key = (rung.k, rung.level, rung.view)
        if key not in self._products:
            vocabulary = Vocabulary(self.domain, self.registers[: rung.k], self.spec.reads_data)
            alphabet = Alphabet(vocabulary, self.signals, self._levels[rung.level][0], rung.view)
            product = dense_product(self.spec, self.violations, alphabet, self.reducing)
            self._products[key] = Discrete(product)
        return self._products[key]

    def build(self, rung: Rung, reduce: Reduction) -> Built:
        """Rungs whose automata are the same give the same object."""
        with self.log.stage("automaton"):
            discrete = self.product(rung)
            if discrete.is_dense:
                rung = replace(rung, plays="exact")
            if (rung, reduce) not in self._built:
                automaton = discrete.automaton(rung.plays)
                _, complete, real = self._levels[rung.level]
                real = real and rung.plays != "dense"
                restricted = rung.k < self.k or rung.view.blind or rung.view.actions == "single"
                self._built[rung, reduce] = Built(
                    rung,
                    discrete.product.tables.alphabet,
                    reduce(automaton) if self.reducing else automaton,
                    proves=complete and rung.plays != "tame" and not rung.view.fresh,
                    real=real,
                    refutes=real and not restricted,
                )
        return self._built[rung, reduce]

    def checked(self, built: Built, table: Table) -> Transducer | None:
        """The transducer for a table, if the checker passes it. It must, if the rung proves."""
        with self.log.stage("simplify"):
            bdd = self.violations.bdd
            transducer = assemble(self.spec, self.registers, built.alphabet, bdd, table)
        with self.log.stage("check"):
            if find_fault(transducer) or (self.spec.moore and mealy_state(transducer)):
                raise InternalError("a synthesised transducer is not well formed")
            if realises(self.spec, transducer):
                return transducer
        if built.proves:
            raise InternalError("the model checker rejects a synthesised transducer")
        return None
