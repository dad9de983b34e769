"""What `synthesize` and `verify` return."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import TYPE_CHECKING, Any, NamedTuple

from .._explain.findings import Hint, Quote
from .._explain.wording import conflict_text

if TYPE_CHECKING:
    from .._check.counterexample import Counterexample
    from .._model.interface import Model
    from .._runtime.limits import Reason
    from .objects import Transducer


class Verdict(StrEnum):
    """The outcome of synthesis. Each member equals its name in lower case."""

    REALIZABLE = "realizable"
    """A checked transducer was found, or for `--realizability` a checked strategy."""
    UNREALIZABLE = "unrealizable"
    """No transducer with that many registers exists, of any size."""
    UNKNOWN = "unknown"
    """A limit came first."""


_LIMITS = {
    "timeout": "The time limit was reached",
    "memory": "Memory ran out",
    "interrupted": "The run was interrupted",
    "quantifier": "A quantified assumption has more values in play than could be followed",
}


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def _in_the(model: Model) -> str:
    return "" if model == "store" else f" in the {model} model"


def _json(thing: Any) -> Any:
    return None if thing is None else thing.to_json()


class Size(NamedTuple):
    states: int
    transitions: int


@dataclass(frozen=True, kw_only=True)
class Result:
    """The answer to a synthesis problem. `str` gives what the command prints."""

    verdict: Verdict
    """Whether a transducer was found, was proved not to exist, or neither."""
    k: int
    """The number of registers that the answer is about."""
    model: Model = "store"
    """The model of transducer that it is about."""
    constants: tuple[str, ...] = ("0",)
    """The constants that its transducers may compare with: those of the specification."""
    transducer: Transducer | None = None
    """The checked transducer, if the verdict is realizable."""
    lower_bound: int | None = None
    """The least number of states not proved too few. None if no number is enough."""
    reason: Reason | None = None
    """The limit that cut the search short, if one did."""
    exists: bool | None = None
    """Whether a transducer of any size exists. None if that was not settled."""
    explanation: Counterexample | None = field(default=None, repr=False)
    """If unrealizable: a play of the environment against a system that holds out longest.
    It is a play for the `conflict` alone, if there is one."""
    core: tuple[int, ...] | None = None
    """If unrealizable: the lines of guarantees and transitions that cannot be met together, none of
    them spare. None if that was not worked out."""
    conflict: tuple[Quote, ...] | None = field(default=None, repr=False)
    """The `line` and `text` of each conflicting line. If `core` is None, some may be spare."""
    every_k: bool | None = None
    """True if it is proved that no number of registers helps in this model."""
    hints: tuple[Hint, ...] = field(default=(), repr=False)
    """Each `k`, `model` and `moore` for which a transducer has been found and checked."""
    notes: tuple[str, ...] = field(default=(), repr=False)
    """The sentences that are printed about the play in `explanation`."""
    model_limits: tuple[str, ...] = field(default=(), repr=False)
    """If the play is lost because a transducer cannot make up values: sentences that say so."""
    warnings: tuple[str, ...] = field(default=(), repr=False)
    """If realizable: why the answer may be vacuous."""
    suggestion: str | None = field(default=None, repr=False)
    """If realizable: a setting that is likely to give a transducer that is easier to read."""
    strategy: dict[str, Any] | None = field(default=None, repr=False)
    """If unrealizable: the environment's winning strategy, as JSON data."""
    earlier: tuple[Result, ...] = field(default=(), repr=False)
    """The results for the smaller values of a range of k."""
    certificate: str | None = None
    """The directory that the certificate was written to."""
    certificate_error: str | None = None
    """Why a certificate that was asked for could not be written."""
    shortest: bool = field(default=False, repr=False)
    """Whether a short transducer was asked for, and not one with few states."""
    shorter: Size | None = field(default=None, repr=False)
    """The size of a much shorter transducer that turned up, if one did."""
    unread: bool = field(default=False, repr=False)
    """Whether a limit came before the specification had been read."""
    stats: dict[str, Any] = field(default_factory=dict, repr=False, compare=False)
    """Times, memory and sizes. The keys may change between releases."""

    @property
    def states(self) -> int | None:
        """The transducer's number of states, or None if there is no transducer."""
        return None if self.transducer is None else len(self.transducer.states)

    @property
    def minimal(self) -> bool:
        """Whether it is proved that no transducer with k registers has fewer states."""
        return self.transducer is not None and self.states == self.lower_bound

    @property
    def least_k(self) -> bool:
        """Whether it has a transducer, and it is proved that no smaller k of its range has one."""
        return self.transducer is not None and all(r.exists is False for r in self.earlier)

    def to_json(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {
            "verdict": self.verdict.value,
            "k": self.k,
            "model": self.model,
            "states": self.states,
            "minimal": self.minimal,
            "least_k": self.least_k,
            "lower_bound": self.lower_bound,
            "reason": self.reason,
            "exists": self.exists,
            "constants": list(self.constants),
            "transducer": _json(self.transducer),
            "explanation": _json(self.explanation),
            "core": None if self.core is None else list(self.core),
            "conflict": None if self.conflict is None else [q._asdict() for q in self.conflict],
            "every_k": self.every_k,
            "hints": [hint._asdict() for hint in self.hints],
            "notes": list(self.notes),
            "model_limits": list(self.model_limits),
            "warnings": list(self.warnings),
            "suggestion": self.suggestion,
            "earlier": [
                {"k": r.k, "verdict": r.verdict.value, "lower_bound": r.lower_bound}
                for r in self.earlier
            ],
            "certificate": self.certificate,
            "certificate_error": self.certificate_error,
            "stats": self.stats,
        }

    def __str__(self) -> str:
        return "\n".join([self._answer(), *self._why(), *(f"warning: {w}" for w in self.warnings)])

    def _why(self) -> list[str]:
        """What follows UNREALIZABLE. The limits of the model come before any play."""
        if self.verdict is not Verdict.UNREALIZABLE:
            return []
        summary, *remarks = self._proved()
        if not self.every_k:
            helps = any(hint.model == self.model and hint.k > self.k for hint in self.hints)
            summary += " More registers help." if helps else " More registers may help."
        advice = [self._reach(), *(hint.text for hint in self.hints), *self.model_limits]
        paragraphs = ["\n".join([summary, *advice, *remarks])]
        if self.explanation is not None:
            paragraphs += conflict_text(self.conflict, self.core is not None, self.explanation)
            paragraphs[-1] = "\n".join([paragraphs[-1], *self.notes])
        if limit := _LIMITS.get(self.reason or ""):
            paragraphs.append(f"{limit} before the explanation was complete.")
        return [paragraphs[0], *(f"\n{paragraph}" for paragraph in paragraphs[1:])]

    def _reach(self) -> str:
        if self.every_k:
            other = any(hint.model != self.model for hint in self.hints)
            return f"This holds for every k: more registers cannot help{' in this model' * other}."
        tried = f"Only k {'≤' if self.k else '='} {self.k} was tried."
        return tried if self.hints else f"{tried} For more, add --k {self.k + 1}."

    def _answer(self) -> str:
        """The part that never waits for an explanation."""
        if self.verdict is Verdict.UNREALIZABLE:
            return self.verdict.name
        lines = [self.verdict.name, *self._proved()]
        if self.shorter:
            lines.append(
                f"A transducer with {count(self.shorter.states, 'state')} needs only "
                f"{count(self.shorter.transitions, 'transition')}: see --shortest."
            )
        if self.suggestion:
            lines.append(self.suggestion)
        if self.transducer is not None:
            lines += ["", str(self.transducer)]
        return "\n".join(lines)

    def _proved(self) -> list[str]:
        earlier = [replace(r, reason=None) for r in self.earlier if self._mentions(r)]
        untouched = [r for r in earlier if r.exists is None and r.lower_bound == 1]
        if self.transducer is not None and len(untouched) > 2:
            said = [r._summary() for r in earlier if r not in untouched]
            lines = [self._summary(), *said, "It is not known whether fewer registers would do."]
        else:
            lines = [self._summary(), *(r._summary() for r in earlier)]
        if len(self.constants) > 1 and self.model != "typed":  # There, each type has its own.
            verb = "compare with" if self.model == "store" else "use"
            lines.append(f"Transducers may {verb} the constants {', '.join(self.constants)}.")
        return lines

    def _mentions(self, earlier: Result) -> bool:
        """No transducer with k registers means none with fewer, so that is said once."""
        later = (r for r in (*self.earlier, self) if r.k > earlier.k)
        return earlier.exists is not False or all(r.exists is not False for r in later)

    def _summary(self) -> str:
        limit = _LIMITS.get(self.reason or "")
        if self.unread:
            return f"{limit} while the specification was being read."
        registers = count(self.k, "register") + _in_the(self.model)
        if self.lower_bound is None:
            return f"No transducer with {registers} realises the specification, whatever its size."
        least = f"at least {count(self.lower_bound, 'state')}"
        if self.transducer is not None:
            proved = self._about_transducer(self.transducer, registers)
            if not self.minimal and self.lower_bound > 1:
                proved += f" Every such transducer has {least}."
            return f"{proved} {limit}." if limit else proved
        needs = f"needs more than {count(self.lower_bound - 1, 'state')}"
        if self.exists:
            proved = f"A transducer with {registers} exists"
            proved += f", but it {needs}." if self.lower_bound > 1 else "."
        elif self.lower_bound > 1:
            proved = f"If there is a transducer with {registers}, it {needs}."
        else:
            proved = f"Nothing was proved for {registers}."
        return f"{limit}. {proved}" if limit else proved

    def _about_transducer(self, transducer: Transducer, registers: str) -> str:
        size = f"{count(len(transducer.states), 'state')}, {registers}"
        if not self.shortest:
            claim = (
                "minimal, and checked" if self.minimal else "checked, but not known to be minimal"
            )
            return f"{size}: {claim}."
        transitions = count(len(transducer.transitions), "transition")
        states = (
            "and its states are minimal" if self.minimal else "but its states may not be minimal"
        )
        return f"{transitions}, {size}: checked, {states}. It is the shortest found, with no proof."


@dataclass(frozen=True, kw_only=True)
class Verification:
    """The outcome of `verify`. It is true only if everything that was asked is proved."""

    passed: bool | None
    """Whether everything that was asked is proved. None if a limit came first."""
    states: int | None
    """The size of the transducer given. None if a limit came before it was read."""
    realizes: bool | None
    """Whether the transducer meets the specification. None if a limit came first."""
    minimal: bool | None = None
    """Whether no transducer with as many registers is smaller. None unless asked and settled."""
    counterexample: Counterexample | None = field(default=None, repr=False)
    """If the transducer is wrong: rounds on which it breaks the specification."""
    smaller: Transducer | None = None
    """A correct transducer with fewer states, if any. It is minimal unless `reason` is set."""
    lower_bound: int = 1
    """The least number of states not proved too few."""
    extra_constants: tuple[str, ...] = ()
    """Constants that only the transducer mentions. Its rivals may use them; synthesis does not."""
    reason: Reason | None = None
    """The limit that cut the check short, if one did."""
    model: Model = "store"
    """The model of transducer that `minimal` is about."""
    warnings: tuple[str, ...] = ()
    """What the command said as it read the two files, such as a choice that it had to make."""
    certificate: str | None = None
    """The directory that the certificate was written to."""
    certificate_error: str | None = None
    """Why a certificate that was asked for could not be written."""
    stats: dict[str, Any] = field(default_factory=dict, repr=False, compare=False)
    """Times, memory and sizes. The keys may change between releases."""

    def __bool__(self) -> bool:
        return self.passed is True

    def to_json(self) -> dict[str, Any]:
        """What `verify --json` prints."""
        return {
            "passed": self.passed,
            "model": self.model,
            "realizes": self.realizes,
            "minimal": self.minimal,
            "states": self.states,
            "lower_bound": self.lower_bound,
            "reason": self.reason,
            "extra_constants": list(self.extra_constants),
            "counterexample": _json(self.counterexample),
            "smaller": _json(self.smaller),
            "warnings": list(self.warnings),
            "certificate": self.certificate,
            "certificate_error": self.certificate_error,
            "stats": self.stats,
        }

    def __str__(self) -> str:
        if self.counterexample is not None:
            return f"VIOLATED\nThe specification rejects this word:\n{self.counterexample}"
        model = _in_the(self.model)
        correct = f"The transducer realises the specification{model}"
        if self.smaller is not None:
            fewer = count(len(self.smaller.states), "state")
            return f"NOT MINIMAL\n{correct}, but so does this one with {fewer}.\n\n{self.smaller}"
        if self.lower_bound > 1:
            correct += f", and none with fewer than {self.lower_bound} states does"
        elif self.minimal:
            correct += ", and it has only one state"
        if self.passed:
            extra = ", ".join(self.extra_constants)
            note = f"\nIt compares with constants that the specification does not mention: {extra}."
            return f"VERIFIED\n{correct}.{note if extra else ''}"
        proved = (
            f"{correct}. It is not known to be minimal" if self.realizes else "Nothing was proved"
        )
        return f"UNKNOWN\n{_LIMITS[self.reason or 'interrupted']}. {proved}."
