"""Extended HOA (Babiak et al., CAV 2015, with SYNTCOMP's `controllable-AP`)."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import accumulate

from ..._base.budget import OutOfBudget
from ..._logic.bdd import Bdd
from ..._logic.cubes import cubes
from ..._logic.formula import Finite, Formula, Iff, Leaf, Signal, conjoin, disjoin, negate
from ..._model.choices import bits_as_wires, without_wires
from ..._model.spelling import bit_names, spelled
from ..._model.transducer import Transducer
from ..expressions import AND, OR, TIGHT, Syntax, Text, expression
from ..finite import LabelledAutomaton
from .layers import Branch, Layer, layers_of

_FEW_PATHS = 30
"""Paths of a label's diagram up to which prime cubes are sought. Nobody reads a longer label."""
_MOST_PATHS = 1000
"""Paths that a label may list. They can be exponentially many, and then the guards are quoted."""
_SMALL_STORE = 50_000
"""With more nodes than this, the file is past reading by eye and short labels are not worth it."""


def transducer_hoa(transducer: Transducer, name: str) -> str:
    """A transducer without data as a Mealy machine: an edge's label fixes every output."""
    machine, definitions = spelled(without_wires(transducer) or bits_as_wires(transducer))
    labels = _Labels(machine.input_bits, machine.output_bits)
    for alias, formula in definitions.items():
        labels.define(alias, formula)
    finite = [v for v in machine.interface.outputs if isinstance(v, Finite)]
    number = {state: position for position, state in enumerate(machine.states)}
    body = []
    for state in machine.states:
        body.append(f"State: {number[state]} {_quoted(state)}")
        for rule in machine._leaving[state]:
            true, wires = rule.bits(finite), dict(rule.wires)
            outputs = (
                Iff((s, wires[s.name])) if s.name in wires else s if s.name in true else negate(s)
                for s in map(Signal, machine.output_bits)
            )
            body.append(f"[{labels.text(conjoin([rule.guard, *outputs]))}] {number[rule.target]}")
    acceptance = ["acc-name: all", "Acceptance: 0 t"]
    properties = "trans-labels explicit-labels state-acc deterministic"
    # Tools skip a header that starts with a small letter if they do not know it.
    origin = [f"origin: {_quoted(transducer._origin)}"] if transducer._origin else []
    start = [number[machine.initial]]
    return _file(name, len(number), start, labels, [*acceptance, *origin], properties, body)


def automaton_hoa(automaton: LabelledAutomaton) -> str:
    """The automaton with one edge for each state and letter, to a conjunction of states.

    Several edges on one letter would mean a choice in HOA, and a missing edge would reject.
    """
    labels = _Labels(automaton.inputs, automaton.outputs)
    bdd = Bdd()
    layers, known = layers_of(automaton, bdd)
    first = [0, *accumulate(map(len, layers))]
    sink = first[-1]

    def conjunction(states: Iterable[int]) -> list[int]:
        return [n for state in sorted(states) for n in range(first[state], first[state + 1])]

    texts = {letters: labels.text(guard) for letters, guard in known.items()}
    body = []
    needs_sink = not automaton.initial
    for state, own in enumerate(layers):
        for part, layer in enumerate(own):
            name = automaton.state_names[state] + f" ({part + 1} of {len(own)})" * (len(own) > 1)
            body.append(f"State: {first[state] + part} {_quoted(name)}")
            for branch in layer.branches:
                if branch.letters not in texts:
                    texts[branch.letters] = _label(labels, bdd, layer, branch)
                targets = "&".join(map(str, conjunction(branch.targets) or [sink]))
                needs_sink |= not branch.targets
                body.append(f"[{texts[branch.letters]}] {targets}{' {0}' * branch.rejecting}")
    if needs_sink:
        body += [f'State: {sink} "accept"', f"[t] {sink}"]
    start = conjunction(set(automaton.initial)) or [sink]
    universal = len(start) > 1 or any(
        len(conjunction(b.targets)) > 1 for own in layers for layer in own for b in layer.branches
    )
    acceptance = ["acc-name: co-Buchi", "Acceptance: 1 Fin(0)"]
    properties = f"trans-labels explicit-labels trans-acc complete{' univ-branch' * universal}"
    return _file(automaton.name, sink + needs_sink, start, labels, acceptance, properties, body)


def _label(labels: _Labels, bdd: Bdd, layer: Layer, branch: Branch) -> str:
    """A sum of products: prime ones if they are few, and the diagram's paths, which cost less."""
    numbers = [labels.text(leaf) for leaf in bdd.leaves]
    paths: list[str] = []
    pending = [(branch.letters, "")]
    while pending and len(paths) <= _MOST_PATHS:
        f, path = pending.pop()
        if f == 1:
            paths.append(path[1:])
        elif f:
            level, low, high = bdd.nodes[f]
            pending += (low, f"{path}&!{numbers[level]}"), (high, f"{path}&{numbers[level]}")
    if len(paths) > _MOST_PATHS:  # The definition of the branch is no longer than the guards are.
        return labels.text(
            conjoin(
                disjoin(guards) if effect in branch.effects else negate(disjoin(guards))
                for effect, guards in layer.guards.items()
            )
        )
    if 1 < len(paths) <= _FEW_PATHS and len(bdd.nodes) < _SMALL_STORE:
        with suppress(OutOfBudget):
            primes = cubes(bdd, branch.letters, len(paths))
            paths = ["&".join("!" * (not true) + numbers[i] for i, true in c) for c in primes]
    return " | ".join(paths) or "t"


class _Labels:
    def __init__(self, inputs: Sequence[str], outputs: Sequence[str]) -> None:
        bits = (*inputs, *outputs)
        self.names = tuple(bit_names(bits).values())
        self.outputs = range(len(inputs), len(self.names))
        self.aliases: dict[str, str] = {}
        self._numbers: dict[Leaf, Text] = {Signal(s): Text(str(i)) for i, s in enumerate(bits)}
        self._syntax = Syntax(
            "t",
            "f",
            "&",
            " | ",
            lambda operand: Text(f"!{operand.within(TIGHT)}"),
            self._equivalence,
            self._numbers.__getitem__,
        )

    def text(self, guard: Formula) -> str:
        return expression(guard, self._syntax).within(OR)

    def define(self, name: str, formula: Formula) -> None:
        self._numbers[Signal(name)] = Text(self._alias(expression(formula, self._syntax)))

    def _alias(self, text: Text) -> str:
        if text.text.isdigit():
            return text.text
        return self.aliases.setdefault(text.within(AND), f"@e{len(self.aliases)}")

    def _equivalence(self, left: Text, right: Text) -> Text:
        """HOA has no such operator. Aliases keep a chain of them from doubling at each link."""
        a, b = self._alias(left), self._alias(right)
        return Text(f"{a}&{b} | !{a}&!{b}", OR)


def _file(
    name: str,
    size: int,
    start: Sequence[int],
    labels: _Labels,
    more: Sequence[str],
    properties: str,
    body: Sequence[str],
) -> str:
    header = [
        "HOA: v1",
        f"name: {_quoted(name)}",
        'tool: "boundsynth"',
        f"States: {size}",
        f"Start: {'&'.join(map(str, start))}",
        " ".join([f"AP: {len(labels.names)}", *map(_quoted, labels.names)]),
        " ".join(["controllable-AP:", *map(str, labels.outputs)]),
        *(f"Alias: {alias} {text}" for text, alias in labels.aliases.items()),
        *more,
        f"properties: {properties}",
    ]
    return "\n".join([*header, "--BODY--", *body, "--END--", ""])


def _quoted(name: str) -> str:
    return '"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"'
