"""Rounds as users type them.

A round is some parts joined by `+`: `NAME=VALUE`, or the name of a signal that is true. If only one
input takes a value, that value may come first without a name. `-` is a round with no true signal.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ..._base.errors import InputError
from ..._logic.formula import IN, Finite, Signal
from ..._logic.text.printing import format_name
from ..._model.interface import Variable
from ..._model.transducer import Transducer
from ..._model.values import true_signals, unknown_input, value_of
from ...domains._builtin.strings import Strings

TRUTH = dict.fromkeys(("1", "1.0", "true", "t", "yes", "y", "on"), True)
TRUTH |= dict.fromkeys(("0", "0.0", "false", "f", "no", "n", "off"), False)

# A quoted name, or a run of anything else but the separator.
_PART = re.compile(r'(?:"(?:[^"\\]|\\.)*"|[^+])*')
_ASSIGNMENT = re.compile(r'("(?:[^"\\]|\\.)*"|[^=]+?)\s*=\s*(.*)', re.DOTALL)
_SYNTAX = "write one round per argument or line, as VALUE or VALUE+SIGNAL+SIGNAL"


class Round(NamedTuple):
    """The arguments of `Simulation.step`."""

    value: Any
    signals: tuple[str, ...]


def parse_round(transducer: Transducer, text: str) -> Round:
    """The input that one argument or line stands for."""
    first, *rest = _split(text.strip())
    if not first and rest and re.match(r"[\d.]", rest[0]) and rest[0] not in transducer.inputs:
        first = f"+{rest.pop(0)}"  # The plus was a sign.
    variables = {v.name: v for v in transducer._read}
    if transducer.interface.is_typed or any(
        _names(p, variables) for p in (first, *rest) if "=" in p
    ):
        return round_of(transducer, _named(transducer, variables, [first, *rest]))
    if transducer._has_data:
        value = _value(transducer, first)
    elif first in ("", "-"):
        value = None
    elif _unquoted(first) in transducer.inputs:
        value, rest = None, [first, *rest]
    else:
        value = _unread_value(transducer, first)
    return Round(value, true_signals(map(_unquoted, rest), transducer.inputs))


def round_of(transducer: Transducer, given: Mapping[str, Any]) -> Round:
    """From the values of the inputs, by name."""
    values = {v.name: given.get(v.name) for v in transducer._read if not isinstance(v, Signal)}
    for v in transducer._read:
        if v.name in values and values[v.name] is None:
            raise InputError(f"the input {v.name} is missing", f"add +{format_name(v.name)}=VALUE")
    true = tuple(v.name for v in transducer._read if isinstance(v, Signal) and given.get(v.name))
    return Round(values if transducer.interface.is_typed else values.get("in"), true)


def truth(signal: Signal, text: str) -> bool:
    if text.casefold() not in TRUTH:
        raise InputError(f"{text!r} is not a value of the signal {signal.name}", "write 1 or 0")
    return TRUTH[text.casefold()]


def parse_arguments(transducer: Transducer, arguments: Iterable[str]) -> list[Round]:
    """One round for each argument of the command."""
    rounds = []
    for number, text in enumerate(arguments, 1):
        try:
            rounds.append(parse_round(transducer, text))
        except InputError as error:
            raise InputError(f"round {number}: {error.cause}", error.hint) from None
    return rounds


def _names(part: str, variables: Mapping[str, Variable]) -> bool:
    """Whether it is NAME=VALUE, and not a signal that is spelled so."""
    match = _ASSIGNMENT.fullmatch(part)
    return bool(match and _unquoted(match[1]) in variables and _unquoted(part) not in variables)


def _named(
    transducer: Transducer, variables: Mapping[str, Variable], parts: list[str]
) -> dict[str, Any]:
    takers = [v for v in variables.values() if not isinstance(v, Signal)]
    given: dict[str, Any] = {}
    for position, part in enumerate(parts):
        name, match = _unquoted(part), _ASSIGNMENT.fullmatch(part)
        if isinstance(variables.get(name), Signal):
            text = "true"
        elif match and (name == part or _names(part, variables)):
            name, text = _unquoted(match[1]), match[2]
        elif position == 0 and part in ("", "-"):
            continue
        elif name in variables:
            raise InputError(f"the input {name} needs a value", f"write {format_name(name)}=VALUE")
        elif position == 0 and len(takers) == 1:
            name, text = takers[0].name, part
        elif position == 0 and takers:
            form = "+".join(f"{format_name(v.name)}=VALUE" for v in takers)
            raise InputError(f"{part!r} names no input", f"write a round as {form}")
        if name not in variables:
            raise unknown_input(name, list(variables))
        if name in given:
            raise InputError(f"the input {name} is given twice", "give one value for each round")
        given[name] = _typed_value(transducer, variables[name], text)
    return given


def _typed_value(transducer: Transducer, variable: Variable, text: str) -> Any:
    if isinstance(variable, Signal):
        return truth(variable, text)
    bare = _unquoted(text)
    value = value_of(variable, bare if text else None, transducer.typing)
    # In eq any word is a value, so "3 op=pop" would pass for one.
    if value == text and not isinstance(variable, Finite) and re.search(r"[\s,;]", text):
        raise InputError(f"'{text}' is not one value", "join inputs with +, or put it in quotes")
    return value


def _split(text: str) -> list[str]:
    parts: list[str] = []
    position = 0
    while match := position <= len(text) and _PART.match(text, position):
        if parts and parts[-1].endswith("=") and re.match(r"[\d.]", match[0]):
            parts[-1] += f"+{match[0].strip()}"  # The plus was a sign.
        else:
            parts.append(match[0].strip())
        position = match.end() + 1
    return parts


def _unquoted(name: str) -> str:
    if len(name) > 1 and name[0] == name[-1] == '"':
        try:
            return str(json.loads(name))
        except ValueError:
            pass
    return name


def _value(transducer: Transducer, text: str) -> Any:
    # A string may happen to spell a signal's name. In eq that is far more likely a slip.
    named = _unquoted(text) in transducer.inputs and not isinstance(transducer.domain, Strings)
    if not text or named:
        example = "+".join(["0", *map(format_name, transducer.inputs[:1])])
        raise InputError("the input value is missing", f"put it first, as in {example}")
    crowded = re.fullmatch(r"[^\s,;()\[\]\"]+([\s,;]+[^\s,;()\[\]\"]+)*[\s,;]*", text)
    crowded = crowded and re.search(r"[\s,;]", text)
    try:
        value = transducer.typing.domain_of(IN).value(text)
    except InputError as error:
        hints = filter(None, (error.hint, _SYNTAX if crowded else None))
        raise InputError(error.cause, "; ".join(hints) or None) from None
    # In eq any word is a value, so "3 7" or "3:req" would pass for one.
    if value == text and (crowded or text.partition(":")[2] in transducer.inputs):
        raise InputError(f"'{text}' is not one value", _SYNTAX)
    return value


def _unread_value(transducer: Transducer, text: str) -> Any:
    """A value given to a transducer that reads none. A mere word is a mistyped signal."""
    try:
        value = transducer.typing.domain_of(IN).value(text)
    except InputError:
        value = text
    if value == text and not text.isdigit():
        true_signals([_unquoted(text)], transducer.inputs)
    return value
