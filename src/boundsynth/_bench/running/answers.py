"""What a run printed, as the fields of its record."""

from __future__ import annotations

import json
import math
import re
from dataclasses import replace
from typing import Any

from ..._base.errors import InputError
from ..._model.interface import MODELS
from ..records import VERDICTS, Record, checked
from .measure import Measurement

_EXIT_CODES = {"realizable": (0, 10), "unrealizable": (0, 1, 20), "unknown": (0, 3)}
"""Ours and ltlsynt's, and those of the competition's older tracks."""


def answer_of(seen: Measurement) -> dict[str, Any]:
    if not any(seen.status in codes for codes in _EXIT_CODES.values()):
        how = f"signal {-seen.status}" if seen.status < 0 else f"exit code {seen.status}"
        raise InputError(f"it ended with {how}")
    answer = _as_json(seen.output) or _as_in_competitions(seen.output)
    if answer is None:
        cause = f"it printed no JSON object with a verdict, and had exit code {seen.status}"
        raise InputError(cause)
    # Python exits with 1 on any exception, so 1 is believed only with its own verdict.
    if seen.status not in _EXIT_CODES[answer["verdict"]]:
        raise InputError(f"it said {answer['verdict']}, with exit code {seen.status}")
    return answer


def _as_json(output: str) -> dict[str, Any] | None:
    """The object that is all of the output, or its last line."""
    for text in (output, output.strip().rpartition("\n")[2]):
        try:
            answer = json.loads(text)
        except (ValueError, RecursionError):
            continue
        if isinstance(answer, dict) and answer.get("verdict") in VERDICTS:
            return answer
    return None


def _as_in_competitions(output: str) -> dict[str, Any] | None:
    """A verdict on the first line. A machine in HOA after it gives its size."""
    first, _, rest = output.lstrip().partition("\n")
    if first.strip() not in ("REALIZABLE", "UNREALIZABLE", "UNKNOWN"):
        return None
    verdict, states = first.strip().lower(), re.search(r"(?m)^States: *([1-9]\d{0,8})\b", rest)
    size = int(states[1]) if states and verdict == "realizable" else None
    return {"verdict": verdict, "states": size}


def answered(record: Record, answer: dict[str, Any], chooses_k: bool = False) -> Record:
    asked = [int(end) for end in record.k.split("..")]
    try:
        figures = dict(answer.get("stats") or {})
        stages = dict(figures.pop("stages", {}))
        earlier = {str(e["k"]): e["lower_bound"] for e in answer.get("earlier") or ()}
    except (TypeError, ValueError, KeyError):
        raise InputError("its 'stats' or 'earlier' are not as boundsynth prints them") from None
    transitions, characters = length_of(answer)
    record = replace(
        record,
        registers=answer.get("k", asked[0] if len(asked) == 1 else None),
        minimal=answer.get("minimal") or False,
        variables=figures.pop("variables", None),
        clauses=figures.pop("clauses", None),
        figures={name: n for name, n in figures.items() if type(n) in (int, float)},
        stages=stages,
        lower_bounds=earlier,
        verdict=answer["verdict"],
        states=answer.get("states"),
        transitions=transitions,
        guard_characters=characters,
        model=answer["model"] if answer.get("model") in MODELS else None,
        lower_bound=answer.get("lower_bound"),
        exists=answer.get("exists"),
        reason=answer.get("reason"),
    )
    checked(record)
    most = math.inf if chooses_k else asked[-1]
    if record.registers is None or not asked[0] <= record.registers <= most:
        raise InputError(f"it was asked about k = {record.k}, and answered for {record.registers}")
    if record.minimal and not record.states:
        raise InputError("it claims to be minimal, but gives no 'states'")
    if record.reason == "interrupted":
        raise InputError("something else interrupted it")
    return replace(record, outcome=_outcome(record))


def length_of(answer: dict[str, Any]) -> tuple[int | None, int | None]:
    """The number of transitions, and of characters in all conditions, if the answer tells."""
    try:
        rules = answer["transducer"]["transitions"]
        guards = [part["guard"] for part in (*rules, *answer["transducer"].get("definitions", ()))]
        guards += [guard for rule in rules for guard in rule.get("set_if", {}).values()]
        return len(rules), sum(map(len, guards))
    except (TypeError, KeyError, AttributeError):
        count = answer.get("transitions")
        return count if type(count) is int else None, None


def _outcome(record: Record) -> str:
    if record.verdict == "unknown":
        return record.reason if record.reason in ("timeout", "memory") else "unknown"
    settled = record.verdict == "unrealizable" or record.minimal or record.any_size
    if record.shortest and record.verdict == "realizable":
        settled = record.reason is None
    return "solved" if settled else "not-minimal"
