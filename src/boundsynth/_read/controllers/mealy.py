"""What a Mealy machine in HOA does in a state. Its labels relate inputs to outputs.

Of several answers, that of the first edge is taken, with each output in turn false if it can be.
Spot may split a round into an edge for the inputs and one for the outputs, which are joined here.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator

from ..._base.errors import InputError
from ..._logic.formula import TRUE, Formula, Signal
from ..._logic.text.printing import format_name
from ..._model.interface import Interface
from ..._model.sharing import diagrams_of, parts_of, rebuilt
from ..hoa.body import Edge, read_body
from ..hoa.boolean import Mistake
from ..hoa.header import read_header, without_comments
from .pins import pins_of
from .unfolding import Diagrams, Move

_ONE = "What follows is about that one controller"
_OPEN = f"some outputs are left open, and are taken as false where they can be. {_ONE}"
_OVERLAP = f"several edges allow the same input, and the first is taken. {_ONE}"


class MealySteps:
    """A state is its number in the file."""

    def __init__(self, text: str, interface: Interface | None) -> None:
        self._text = text
        try:
            bare = without_comments(text)
            self._header = header = read_header(bare, may_be_split=True)
            self._states = read_body(bare, header)
        except Mistake as mistake:
            raise self._error(mistake.offset, mistake.cause, mistake.hint) from None
        if header.condition != TRUE:
            cause = "this automaton has an acceptance condition, so it is no controller"
            raise self._error(header.condition_offset, cause, "a Mealy machine has Acceptance: 0 t")
        if len(header.starts) != 1 or len(header.starts[0].states) != 1:
            offset = header.starts[-1].offset if header.starts else header.end
            raise self._error(offset, "a controller has exactly one initial state")
        self.initial: Hashable = min(header.starts[0].states)
        inputs = [name for n, name in enumerate(header.propositions) if n not in header.outputs]
        outputs = [name for n, name in enumerate(header.propositions) if n in header.outputs]
        read = {part.name for part in parts_of(header.labels.formulas) if isinstance(part, Signal)}
        self.pins = pins = pins_of(inputs, outputs, interface, set(inputs) - read)
        bits = dict(zip(inputs + outputs, map(Signal, pins.inputs + pins.outputs), strict=True))
        self._public = {signal: name for name, signal in bits.items()}

        def renamed(_: Formula, part: Formula) -> Formula:
            return bits[part.name] if isinstance(part, Signal) else part

        self._labels = rebuilt(header.labels.formulas, renamed)
        self.bdd = Diagrams()
        self._answers: dict[tuple[int, ...], tuple[int, list[int]]] = {}
        self.choices: dict[str, None] = {}
        """A sentence for each kind of choice that was made."""
        if len(pins.outputs) < len(pins.shell.output_bits):
            self.choices[_OPEN] = None
        given = [s.name for n, s in self._states.items() if n not in (header.answering or ())]
        self._named = len(set(given)) == len(given) and all(n and n.isprintable() for n in given)

    def moves(self, state: Hashable, letters: int) -> Iterator[Move]:
        assert isinstance(state, int)
        bdd, left = self.bdd, letters
        merged: dict[int, Move] = {}
        for labels, target in self._rounds(state):
            allowed, outputs = self._answer(labels)
            if not bdd.implies(bdd.both(allowed, letters), left):
                self.choices[_OVERLAP] = None
            if taken := bdd.both(allowed, left):
                left = bdd.without(left, taken)
                known = merged.get(target, Move(0, outputs, target))
                joint = [bdd.ite(taken, *pair) for pair in zip(outputs, known.outputs, strict=True)]
                merged[target] = Move(bdd.either(known.letters, taken), joint, target)
        if left:
            case = ", ".join(
                f"{format_name(self._public[leaf])} is {str(value).lower()}"
                for leaf, value in bdd.example(left).items()
                if isinstance(leaf, Signal) and leaf in self._public
            )
            cause = f"state {state} has no edge{f' when {case}' * bool(case)}"
            hint = "a controller must answer every input"
            raise InputError(cause, hint, line=self._states[state].line)
        return iter(merged.values())

    def _rounds(self, state: int) -> Iterator[tuple[tuple[int, ...], int]]:
        """Each way to play a round: the labels of its edges, and the state after it."""
        for first in self._states[state].edges:
            target = self._target(state, first, starts_round=True)
            if self._header.answering is None:
                yield (first.label,), target
                continue
            for second in self._states[target].edges:
                yield (first.label, second.label), self._target(target, second, starts_round=False)

    def _target(self, source: int, edge: Edge, starts_round: bool) -> int:
        if len(edge.targets) > 1:
            raise self._error(edge.offset, "an edge of a controller leads to one state")
        (target,), answering = edge.targets, self._header.answering
        if answering is not None and not (
            (source not in answering) == (target in answering) == starts_round
        ):
            cause = "in a split machine the environment moves first, and the players take turns"
            raise self._error(edge.offset, cause, "check the header spot-state-player:")
        return target

    def _answer(self, labels: tuple[int, ...]) -> tuple[int, list[int]]:
        """The inputs that all these labels allow, and each output as a function of them."""
        if labels not in self._answers:
            bdd, inputs = self.bdd, set(map(Signal, self.pins.inputs))

            def allowing(relation: int) -> int:
                return bdd.negate(bdd.for_all(bdd.negate(relation), inputs))

            relation = bdd.all_of(diagrams_of(bdd, [self._labels[label] for label in labels]))
            allowed, outputs = allowing(relation), []
            for level in (bdd.level(Signal(name)) for name in self.pins.outputs):
                low, high = (bdd.restrict(relation, level, value) for value in (False, True))
                if bdd.both(may_be_false := allowing(low), allowing(high)):
                    self.choices[_OPEN] = None
                outputs.append(bdd.negate(may_be_false))
                relation = bdd.ite(may_be_false, low, high)
            self._answers[labels] = allowed, outputs
        return self._answers[labels]

    def name(self, state: Hashable, number: int) -> str:
        assert isinstance(state, int)
        return str(self._states[state].name) if self._named else f"q{state}"

    def _error(self, offset: int, cause: str, hint: str | None = None) -> InputError:
        line, column = (
            self._text.count("\n", 0, offset) + 1,
            offset - self._text.rfind("\n", 0, offset),
        )
        return InputError(cause, hint, None, line, column)
