"""The exact automaton and its constraints, in forms that other tools read."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from pathlib import PurePath

import numpy as np

from ..._automaton.actions import Action
from ..._automaton.alphabet import Alphabet
from ..._automaton.bundles import Bundles
from ..._automaton.discrete import Discrete
from ..._automaton.finite import FAIL, Automaton
from ..._automaton.reduce import reduce_states, trim, useful_states
from ..._automaton.signals import signals_of
from ..._automaton.views import View
from ..._automaton.vocabulary import Vocabulary
from ..._export.finite import LabelledAutomaton, one_of
from ..._logic.formula import (
    TRUE,
    Atom,
    Constant,
    Formula,
    Leaf,
    Signal,
    conjoin,
    negate,
    replace_leaves,
)
from ..._logic.labels import Labels
from ..._logic.text.printing import format_guard
from ..._model.splits import splits
from ..._runtime.log import Log
from ..._search.problem import Problem
from . import tuning
from .approximation import Approximation
from .hierarchy import Hierarchy
from .solving import encoding_for_any


def _exact_hierarchies(problem: Problem) -> Iterator[Hierarchy]:
    """One for each split of k among the data types."""
    options = replace(problem.options, switches=replace(problem.options.switches, bracket=False))
    for split in splits(problem.spec, problem.k, for_states=True):
        yield Hierarchy(replace(problem, options=options), Log(), split)


def constraints(problem: Problem, size: int) -> str:
    """A formula that is satisfiable exactly if `size` states are enough."""
    hierarchies = _exact_hierarchies(problem)
    automata = (next(h.climb(h.k, h.size_view(h.k), reduce_states)) for h in hierarchies)
    return encoding_for_any(automata, problem.options, Log()).constraints(size)


def labelled_automaton(problem: Problem) -> LabelledAutomaton:
    """The automaton for W^QF with a proposition for each atom, store and choice of output."""
    spec, parts = problem.spec, {}
    signals: tuple[str, ...] = ()
    for hierarchy in _exact_hierarchies(replace(problem, spec=replace(spec, moore=False))):
        names = (spec.typing.types[sort].name for sort in hierarchy.split)
        pairs = ", ".join(map("{}: {}".format, hierarchy.registers, names))
        parts[f"registers {pairs}"], signals = _labelled(hierarchy, problem.k)
    labelled = one_of(parts)
    return _announced(labelled, signals) if spec.moore else labelled


def _labelled(hierarchy: Hierarchy, k: int) -> tuple[LabelledAutomaton, tuple[str, ...]]:
    """The automaton for one split, and the propositions for the output signals."""
    spec = hierarchy.spec
    # Every valuation of the signals needs its own edges here, not those of one that dominates it.
    hierarchy.check_size(hierarchy.k, View())
    hierarchy.signals = signals_of(hierarchy.spec, hierarchy.violations, reduce=False)
    discrete = hierarchy.product(Approximation(hierarchy.k, 0, "exact", View()))
    automaton = discrete.automaton("exact")
    kept = np.ones(automaton.states, dtype=bool)
    if hierarchy.reducing:
        kept, automaton = useful_states(automaton), trim(automaton)
    labels = _Labels(hierarchy, discrete.product.tables.alphabet, automaton)
    b = labels.bundles
    columns = (b.source, b.condition, b.target, b.rejecting)
    edges = [(FAIL, TRUE, FAIL, True, "")] + [
        (source, guard, target, rejecting, caption)
        for source, condition, target, rejecting in zip(*(c.tolist() for c in columns), strict=True)
        for guard, caption in [labels.of(condition)]
    ]
    labelled = LabelledAutomaton(
        f"W^QF for {PurePath(spec.name).name} with k = {k}",
        (*(signal.name for signal in labels.tests.values()), *labels.names(spec.input_bits)),
        (*labels.choices, *labels.names(spec.output_bits)),
        _state_names(hierarchy, discrete, np.flatnonzero(kept).tolist()),
        automaton.initial,
        tuple(edges),
    )
    return labelled, labels.names(spec.output_bits)


def _unused(name: str, taken: tuple[str, ...]) -> Signal:
    while name in taken:
        name += "'"
    return Signal(name)


class _Labels:
    def __init__(self, hierarchy: Hierarchy, alphabet: Alphabet, automaton: Automaton) -> None:
        self.alphabet, self.automaton = alphabet, automaton
        self.bundles = Bundles(automaton)
        self.bdd, self.domain = hierarchy.violations.bdd, hierarchy.domain
        spec, vocabulary = hierarchy.spec, alphabet.vocabulary
        taken = (*spec.input_bits, *spec.output_bits)
        self._bits: dict[Leaf, Signal] = {
            Signal(bit): _unused(f"{variable.name}_{place}", taken)
            for variable in spec.interface.finite
            for place, bit in enumerate(reversed(variable.bits))
        }
        self.tests: dict[Leaf, Signal] = {
            atom: _unused(format_guard(atom, self.domain), taken) for atom in vocabulary.atoms
        }
        paper = spec.model == "store" and not spec.interface.declares_ports

        def propositions(verb: str, taker: str, slots: Iterable[int]) -> dict[int, Signal]:
            named = {slot: vocabulary.terms[slot] for slot in slots}
            shown = {s: t.name if isinstance(t, Constant) else t for s, t in named.items()}
            return {
                slot: _unused(
                    f"{verb} {taker if verb == 'store' else term}"
                    if paper
                    else f"{taker} := {term}",
                    taken,
                )
                for slot, term in shown.items()
            }

        def at_hand(sort: int, in_store: range) -> list[int]:
            own = alphabet.repertoire.at_hand[sort]
            return [
                s for s in vocabulary.terms if s in (in_store if spec.model == "store" else own)
            ]

        k, sorts, typing = alphabet.k, vocabulary.sorts, vocabulary.typing
        ports = range(k, len(sorts))
        self._registers = [
            propositions("store", name, (slot for slot in at_hand(sorts[r], ports) if slot != r))
            for r, name in enumerate(vocabulary.registers)
        ]
        self._outputs = {
            p: propositions("output", p, at_hand(typing.index(p), range(k))[:-1])
            for p in spec.output_ports
        }
        self.choices = tuple(
            signal.name
            for choice in (*self._registers, *self._outputs.values())
            for signal in choice.values()
        )
        """The first that is true names a source. If none is, a register keeps its value, and an
        output shows the last source."""
        self._regions = {
            (m.inputs, alphabet.signals.valuations[m.valuation]): m.region
            for m in alphabet.signals.moves
        }
        self.of = cache(self._of)
        self._letter = cache(self._letter_label)
        self._action = cache(self._action_diagram)
        written = Labels(self.bdd, self.bdd.leaves)
        self._formula = cache(
            lambda f: replace_leaves(written.formula(f), lambda s: self._bits.get(s, s))
        )

    def names(self, bits: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(self._bits.get(Signal(bit), Signal(bit)).name for bit in bits)

    def _action_diagram(self, action: Action) -> int:
        choices = [*self._registers, *(self._outputs[p] for p in self.alphabet.repertoire.outputs)]
        literals = []
        for choice, chosen in zip(choices, (*action.sources, *action.shows), strict=True):
            for slot, signal in choice.items():
                literals.append(self.bdd.literal(signal, slot == chosen))
                if slot == chosen:
                    break
        return self.bdd.all_of(literals)

    def _letter_label(self, letter: int) -> tuple[Formula, Formula]:
        """The letter over propositions, and as it is shown: by its true atoms, if it has any."""
        number, inputs = self.alphabet.read_letter(letter)
        vocabulary, test = self.alphabet.vocabulary, self.alphabet.tests.items[number]
        signals = self._formula(self.alphabet.signals.classes[inputs].region)
        true: list[Formula] = [atom for bit, atom in enumerate(vocabulary.atoms) if test >> bit & 1]
        whole = replace_leaves(vocabulary.formula(test), self.tests.__getitem__)
        return conjoin([whole, signals]), conjoin([*(true or [vocabulary.formula(test)]), signals])

    def _of(self, condition: int) -> tuple[Formula, str]:
        b, a = self.bundles, self.automaton
        span = slice(*np.searchsorted(b.owner, [condition, condition + 1]))
        moves = b.move[span][b.member[span]]
        letter = int(a.letter[moves[0]])
        _, inputs = self.alphabet.read_letter(letter)
        answers = self.bdd.any_of(
            self.bdd.both(self._action(action), self._regions[inputs, signals])
            for action, signals in map(self.alphabet.read_action, a.action[moves].tolist())
        )
        (question, shown), answer = self._letter(letter), self._formula(answers)
        caption = " | ".join(format_guard(f, self.domain, paper=True) for f in (shown, answer))
        for r in self.alphabet.vocabulary.registers:
            caption = caption.replace(f'"store {r}"', f"↓{r}").replace(f'"output {r}"', f"↑{r}")
        return conjoin([question, answer]), caption


def _state_names(hierarchy: Hierarchy, discrete: Discrete, kept: list[int]) -> tuple[str, ...]:
    """The specification's state, the atoms that hold, and the monitor's state if it runs."""
    states, tables = discrete.product.states, discrete.product.tables
    registers = (*tables.alphabet.vocabulary.registers, *hierarchy.spec.registers)
    typing, numbers = hierarchy.typing, [str(slot) for slot in range(len(registers))]
    sorts = (*hierarchy.split, *map(typing.index, hierarchy.spec.registers))
    words = Vocabulary(
        typing.unrestricted(), numbers, (), sorts, len(kept) <= tuning.DESCRIBED_STATES
    )
    terms, atoms = words.terms | dict(enumerate(registers)), words.questions

    def name(state: int) -> str:
        if state >= len(states):
            dense, sweep = discrete.copies["exact"][state - len(states)]
            return f"{name(dense)} (sweep {sweep})"
        node, known = states[state]
        true = [
            Atom(predicate, tuple(terms[slot] for slot in slots))
            for predicate, slots in atoms
            if state != FAIL
            if tables.types.holds(tables.known.items[known][0], predicate, slots)
        ]
        facts = ", ".join(format_guard(atom, hierarchy.domain) for atom in true)
        return hierarchy.violations.names[node] + (f": {facts}" if facts else "")

    return tuple(map(name, kept))


def _announced(mealy: LabelledAutomaton, signals: tuple[str, ...]) -> LabelledAutomaton:
    """The Moore condition for Mealy tools: after an idle round, signals are announced one ahead."""
    names, edges = [*mealy.state_names, "start", "announce"], list(mealy.edges)
    start, announce = len(names) - 2, len(names) - 1
    edges += [(start, TRUE, state, False, "") for state in mealy.initial]
    edges.append((announce, TRUE, announce, False, ""))
    ahead = [_unused(f"next {name}", (*mealy.inputs, *mealy.outputs)) for name in signals]
    for name, promise in zip(signals, ahead, strict=True):
        for said, done in ((promise, Signal(name)), (negate(promise), negate(Signal(name)))):
            edges += [
                (announce, said, len(names), False, ""),
                (len(names), negate(done), FAIL, False, ""),
            ]
            names.append(f"promised {name}" if said is promise else f"promised no {name}")
    outputs = (*mealy.outputs, *(signal.name for signal in ahead))
    return LabelledAutomaton(
        mealy.name, mealy.inputs, outputs, tuple(names), (start, announce), tuple(edges)
    )
