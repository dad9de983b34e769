"""The questions behind an explanation, and what their answers add up to.

Each answer depends on the specification alone, so the questions can be worked on side by side. One
that turns out not to matter is ignored, so the order of the answers changes nothing.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple, TypeAlias

from .._model.specification import Specification
from .findings import Diagnosis, Hint


class Question(Enum):
    CORE = auto()
    CONSTANT = auto()
    """Whether it helps to name the value that the core's play needs."""
    FEW_VALUES = auto()
    """Whether the environment wins with a few values, and so against any k."""
    REGISTERS = auto()
    ASSIGN = auto()
    UNTYPED = auto()
    MEALY = auto()


ABOUT_THE_CORE = (Question.CORE, Question.CONSTANT, Question.FEW_VALUES)
ABOUT_SETTINGS = (Question.REGISTERS, Question.ASSIGN, Question.UNTYPED, Question.MEALY)
"""Whether other settings give a transducer. None of these needs the core."""


class Core(NamedTuple):
    diagnosis: Diagnosis
    reads_data: bool
    reads_output: bool


Answer: TypeAlias = Core | Hint | str | bool | None


class Inquiry:
    def __init__(self, spec: Specification, every_k: bool) -> None:
        self._spec = spec
        bare = Diagnosis(every_k=every_k or not spec.reads_data)
        self._whole = Core(bare, spec.reads_data, spec.output_reader is not None)
        self.answers: dict[Question, Answer] = {}

    @property
    def _core(self) -> Core:
        """Until it is known, the whole specification, about which all the same questions arise."""
        found = self.answers.get(Question.CORE)
        return found if isinstance(found, Core) else self._whole

    @property
    def _every_k(self) -> bool:
        return self._core.diagnosis.every_k or bool(self.answers.get(Question.FEW_VALUES))

    def _matters(self, question: Question) -> bool:
        spec = self._spec
        match question:
            case Question.FEW_VALUES:  # A transducer rules out a proof for every k.
                return not self._every_k and not self.answers.get(Question.REGISTERS)
            case Question.REGISTERS:
                return not self._every_k
            case Question.ASSIGN:
                # The models differ in what they can show, and in how many states they need. Only
                # its constants can let `assign` win where `store` loses for every k.
                hopeful = not self._every_k or len(spec.domain.constants) > 1
                return spec.model == "store" and self._core.reads_output and hopeful
            case Question.UNTYPED:
                return spec.model == "typed" and self._core.reads_data
            case Question.MEALY:
                return spec.moore
        return True

    def open(self, questions: Iterable[Question]) -> tuple[Question, ...]:
        """Those that are unanswered and may still matter. They only become fewer."""
        return tuple(q for q in questions if q not in self.answers and self._matters(q))

    @property
    def diagnosis(self) -> Diagnosis:
        """As far as it is known."""
        found, advice = self._core.diagnosis, self.answers.get(Question.CONSTANT)
        if isinstance(advice, str):
            found = replace(found, model_limits=(*found.model_limits, advice))
        tried = (self.answers.get(q) for q in ABOUT_SETTINGS if self._matters(q))
        hints = tuple(hint for hint in tried if isinstance(hint, Hint))
        return replace(found, every_k=self._every_k, hints=hints)
