"""The automata for one specification and one split of k, from approximations to the exact one."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import TypeAlias

from ..._automaton.actions import Repertoire
from ..._automaton.alphabet import Alphabet
from ..._automaton.discrete import Discrete
from ..._automaton.environments import is_new
from ..._automaton.estimate import estimate_alphabet
from ..._automaton.finite import Automaton
from ..._automaton.product import dense_product
from ..._automaton.signals import signals_of
from ..._automaton.tuning import BYTES_PER_EDGE
from ..._automaton.views import ANY, Form, Inputs, Machines, Sends, View
from ..._automaton.violations import violations_of
from ..._automaton.vocabulary import Vocabulary
from ..._base.budget import Budget, OutOfBudget
from ..._machines.registers import register_names
from ..._model.splits import Split, observed_typing, splits
from ..._model.transducer import Transducer
from ..._runtime.log import Log
from ..._search.problem import Problem
from ..._search.referee import Referee
from ...domains._sum import extend
from . import tuning
from .approximation import Approximation
from .built import Built, Confirming, kind_of
from .decode.assemble import assemble
from .decode.table import Table
from .levels import levels_of

Reduction: TypeAlias = Callable[[Automaton], Automaton]


class Hierarchy:
    def __init__(self, problem: Problem, log: Log, split: Split | None = None) -> None:
        """The split may be left out where there is only one."""
        spec, k = problem.spec, problem.k
        if split is None:
            (split,) = splits(spec, k)
        self.spec, self.options, self.log = spec, problem.options, log
        self.switches = problem.options.switches
        self.registers = register_names(k, spec)
        # If no guard reads data, the environment can send 0 for ever. Registers are then no help,
        # unless they can be set to different constants, and so stand in for states.
        counting = spec.model != "store" and len(spec.domain.constants) > 1 and k > 0
        self._has_data = spec.reads_data or counting
        self.split = split if self._has_data else ()
        self.k = len(self.split)
        self.reducing = self.switches.reductions
        self.typing = typing = observed_typing(spec, self.reducing)
        self.domain = typing.domain
        self._levels = levels_of(spec, typing, self.k, self.switches.bracket and self._has_data)
        self._real = next(n for n, types in enumerate(self._levels) if types.has_only_real_plays)
        with log.stage("automaton"):
            self.violations = violations_of(spec, self.reducing)
            self.signals = signals_of(spec, self.violations, self.reducing)
        self.most_edges = problem.memory / BYTES_PER_EDGE
        self._products: dict[tuple[int, int, View], Discrete] = {}
        self._built: dict[tuple[Approximation, object], Built] = {}
        self._outgrew: dict[Approximation, float] = {}
        """The largest budget that each approximation is known to exceed."""
        self.repertoire = cache(lambda k: Repertoire.of(spec, typing, split[:k], self.reducing))
        self._moves = cache(self._estimated_moves)

    def size_view(self, k: int) -> View:
        repertoire = self.repertoire(k)
        many = k > tuning.FEW_REGISTERS or repertoire.count(repertoire.unequal) > tuning.FEW_ACTIONS
        return View(Form.DIFFERENT if self.reducing and many else Form.PLAIN)

    def is_wide(self, k: int) -> bool:
        """Whether restricting the alphabet saves more than the extra automata cost."""
        repertoire = self.repertoire(k)
        width = k + repertoire.inputs + (self.spec.model != "store")
        wide = width > tuning.FEW_VALUES or len(self.spec.registers) > tuning.FEW_REGISTERS
        return self.switches.bracket and self._has_data and repertoire.inputs > 0 and wide

    def _fresh(self, k: int, sends: Sends, count: int = 0) -> list[Inputs]:
        """Rising, and then falling if there is an order. A greatest constant leaves neither."""
        types, typing = self._levels[self._real].types, self.typing

        def has_new(sort: int) -> bool:
            return any(
                is_new(typing, sort, types, t, 0) for t in extend(types, types.empty(), sort)
            )

        if not self.is_wide(k) or not all(map(has_new, self.repertoire(0).sorts)):
            return []
        directions = (False, True) if "<" in self.domain.predicates else (False,)
        return [Inputs(sends, count, falling) for falling in directions]

    def against_registers(self, k: int) -> list[Inputs]:
        """The environments that tend to show that k is too small, the cheapest first."""
        ports = range(len(self.spec.input_ports))
        bursts = len(self.signals.classes) <= tuning.BURST_CLASSES
        return [
            *[Inputs(Sends.ZERO)] * self.is_wide(k),
            *self._fresh(k, Sends.BURST) * bursts,
            *self._fresh(k, Sends.FRESH),
            *(i for port in ports if len(ports) > 1 for i in self._fresh(k, Sends.APART, port)[:1]),
        ]

    def against_states(self, k: int, size: int) -> list[Inputs]:
        """The environments that tend to show that a size is too small, the cheapest first."""
        if not self.is_wide(k):
            return []
        fresh = self._fresh(k, Sends.FRESH)
        # With fresh inputs, a register in `assign` has a choice of all values.
        ones = [*fresh[:1], Inputs(Sends.FEW, 1)][:: -1 if self.spec.model != "store" else 1]
        few = tuning.FEW_MOVES_FOR_ONE_STATE if size == 1 else tuning.FEW_MOVES
        if self._moves(k, Form.DIFFERENT) < few:
            return [Inputs(Sends.ZERO), *fresh[:1]]
        anywhere = [Inputs(Sends.NEW)] if len(fresh) > 1 else []
        return [Inputs(Sends.ZERO), *ones, *anywhere, Inputs(Sends.FEW, 2)]

    def _whole_approximations(self, k: int, view: View) -> Iterator[Approximation]:
        for level, types in enumerate(self._levels):
            if self.switches.bracket and types.has_only_real_plays:
                yield Approximation(k, level, "tame", view)
            if self.switches.bracket and types.has_every_real_play:
                yield Approximation(k, level, "dense", view)
            yield Approximation(k, level, "exact", view)

    def climb(
        self, k: int, view: View, reduce: Reduction, environments: Sequence[Inputs] = ()
    ) -> Iterator[Built]:
        """The distinct automata, cheapest first. The last is exact, or OutOfBudget is raised."""
        seen = set()
        for built in self._climb(k, view, reduce, environments):
            if built not in seen:
                seen.add(built)
                yield built

    def _climb(
        self, k: int, view: View, reduce: Reduction, environments: Sequence[Inputs]
    ) -> Iterator[Built]:
        cheap = tuning.CHEAP_EDGES if view.form is Form.SORTED else tuning.CHEAP_EDGES_FOR_SIZES
        yield from self.restricted(k, view, reduce, environments, cheap)
        try:
            self.check_size(k, view)
            for approximation in self._whole_approximations(k, view):
                yield self.build(approximation, reduce)
        except OutOfBudget:
            yield from self.restricted(k, view, reduce, environments, math.inf)
            raise

    def restricted(
        self,
        k: int,
        view: View,
        reduce: Reduction,
        environments: Sequence[Inputs],
        edges: float = tuning.CHEAP_EDGES,
    ) -> Iterator[Built]:
        """The automata for those environments that fit into a budget."""
        for inputs in environments:
            try:
                approximation = Approximation(k, self._real, "tame", replace(view, inputs=inputs))
                if inputs.sends is Sends.FEW:
                    Budget(min(edges, self.most_edges), "edges").afford(
                        self._edges_with_few(k, inputs.count)
                    )
                built = self.build(approximation, reduce, edges)
            except OutOfBudget:
                continue
            yield built

    def _edges_with_few(self, k: int, count: int) -> int:
        """Roughly: each visible slot, and some of the specification's, may hold any value."""
        repertoire = self.repertoire(k)
        values = count + repertoire.constants
        slots = k + repertoire.inputs + min(len(self.spec.registers), tuning.FEW_VALUES)
        actions = repertoire.count({slot: slot % values for slot in repertoire.unequal})
        moves = actions * len(self.signals.moves)
        return int(values**slots // count * moves * len(self.violations.names))

    def check_size(self, k: int, view: View) -> None:
        """Raise OutOfBudget if the moves alone would not fit. The sorted form has fewer tests."""
        many = k + len(self.spec.input_ports) > tuning.FEW_VALUES
        if self._has_data and view.form is not Form.SORTED and many:
            Budget(self.most_edges, "edges").afford(self._moves(k, view.form))

    def _estimated_moves(self, k: int, form: Form) -> float:
        repertoire = self.repertoire(k)
        tests, actions, _ = estimate_alphabet(repertoire, self.most_edges)
        if form is Form.PLAIN:
            actions = min(repertoire.count(repertoire.unequal), 1 << 60)
        return tests * actions * len(self.signals.moves)

    def simple(self, machines: Machines, reduce: Reduction) -> Built:
        """An automaton on which only some machines compete."""
        level = next(n for n, types in enumerate(self._levels) if types.has_every_real_play)
        fresh = self._fresh(self.k, Sends.FRESH) if machines is Machines.BLIND else []
        inputs = [*fresh, ANY][0]
        approximation = Approximation(self.k, level, "dense", View(Form.PLAIN, inputs, machines))
        return self.build(approximation, reduce, tuning.CHEAP_EDGES)

    def product(self, approximation: Approximation, edges: float = math.inf) -> Discrete:
        k, types = approximation.k, self._levels[approximation.level].types
        key, budget = (
            (k, approximation.level, approximation.view),
            Budget(min(edges, self.most_edges), "edges"),
        )
        if key not in self._products:
            spec, sorts = self.spec, self.repertoire(k).sorts
            words = Vocabulary(
                self.typing, self.registers[:k], spec.input_ports, sorts, self._has_data
            )
            alphabet = Alphabet(
                words, self.repertoire(k), self.signals, types, approximation.view, budget
            )
            product = dense_product(spec, self.violations, alphabet, self.reducing)
            self._products[key] = Discrete(product)
        self._products[key].product.tables.alphabet.budget.left = min(edges, self.most_edges)
        return self._products[key]

    def build(
        self, approximation: Approximation, reduce: Reduction, edges: float = math.inf
    ) -> Built:
        """Equal automata are the same object. It may raise OutOfBudget."""
        if self._outgrew.get(approximation, 0) >= edges:
            raise OutOfBudget("edges")
        try:
            with self.log.stage("automaton"):
                return self._build(approximation, reduce, self.product(approximation, edges))
        except OutOfBudget:
            self._outgrew[approximation] = edges
            raise

    def _build(self, approximation: Approximation, reduce: Reduction, discrete: Discrete) -> Built:
        if discrete.is_dense:
            approximation = replace(approximation, plays="exact")
        if (approximation, reduce) not in self._built:
            automaton = discrete.automaton(approximation.plays)
            self._built[approximation, reduce] = kind_of(
                approximation, self._levels[approximation.level], self.k
            )(
                approximation,
                discrete.product.tables.alphabet,
                reduce(automaton) if self.reducing else automaton,
            )
        return self._built[approximation, reduce]

    def offer(self, referee: Referee, built: Built, table: Table) -> Transducer | None:
        """The table's transducer, if the referee passes it. It must, if the automaton confirms."""
        with self.log.stage("simplify"):
            bdd = self.violations.bdd
            transducer = assemble(self.spec, self.registers, built.alphabet, bdd, table)
        if isinstance(built, Confirming):
            referee.vouch(transducer)
            return transducer
        return None if referee.offer(transducer) else transducer
