"""The reader of BoSy's JSON format: LTL over Boolean signals."""

from __future__ import annotations

from dataclasses import replace

from ..._base.errors import InputError, did_you_mean
from ..._base.json_text import Document, Json
from ..._base.names import check_writable
from ..._logic.formula import IN, OUT
from ..._logic.text.tokens import Token, check_distinct
from ..._model.clause import Clause
from ..._model.interface import Interface
from ..._model.specification import Listed, Specification
from ...domains._registry import domain_named
from ..formulas.clauses import ClauseReader
from ..formulas.deferred import with_formulas
from ..limits import MAX_LINE, MAX_SIGNALS, too_many
from ..lint.remarks import Remark, format_remarks
from ..lint.satisfiability import Satisfiability
from ..lint.vacuity import never_rejects
from .syntax import Lexer, refuse_ungrouped

MAX_VALUES = 200_000
"""A hundred times the signals that are allowed, so that an endless list is refused early."""

_KEYS = ("semantics", "inputs", "outputs", "assumptions", "guarantees")
_REMARKS = ("name", "title", "description", "comment", "comments", "author", "$schema")
"""Keys that cannot change the meaning. Any other could, so it is refused and not skipped."""


def read_bosy(text: str, name: str) -> Specification:
    """The specification in `text`. Errors have a line and a column; the caller adds the file."""
    document = Document(text, lenient=True, most_values=MAX_VALUES)
    fields = _fields(document)
    inputs, outputs = (
        [_token(document, item) for item in _strings(document, fields, key)]
        for key in ("inputs", "outputs")
    )
    _check_signals(inputs + outputs)
    signals = [token.text for token in inputs + outputs]
    spec = Specification(
        domain=domain_named("eq"),
        interface=Interface.of_signals((t.text for t in inputs), (t.text for t in outputs)),
        registers=(),
        runs=Listed(),
        moore=_is_moore(document, fields),
        name=name,
        text=text,
    )
    lexer, reader = Lexer(signals), ClauseReader(spec.domain, signals, on_data=_no_data)
    clauses = [
        _clause(document, item, key == "assumptions", lexer, reader)
        for key in ("assumptions", "guarantees")
        for item in _strings(document, fields, key)
    ]
    guards = Satisfiability(spec.domain)
    spec, remarks = with_formulas(spec, clauses, guards)
    if never_rejects(spec, guards):
        place = _token(document, fields["guarantees"])
        remarks.append((place, "nothing can violate this specification"))
    return replace(spec, warnings=format_remarks(name, remarks + _assumed(document, fields)))


def _token(document: Document, value: Json) -> Token:
    return Token("quoted", value.text, *document.place(value.start))


def _fields(document: Document) -> dict[str, Json]:
    root = document.root
    keys = ", ".join(f'"{key}"' for key in _KEYS)
    if root.kind != "object":
        raise _token(document, root).error("expected a JSON object", f"BoSy's files have {keys}")
    pairs = root.pairs
    if any(value.text == "boundsynth-transducer" for _, value in pairs):
        raise _token(document, root).error(
            "this is a stored transducer, not a specification",
            "it is for the commands verify (after the specification), simulate and export",
        )
    fields: dict[str, Json] = {}
    for written, value in pairs:
        key, place = written.text.strip().lower(), _token(document, written)
        if key == "hyper" and (value.text == "null" or value == Json("list", value.start)):
            continue
        if key == "hyper":
            raise place.error(
                '"hyper" is not supported: HyperLTL relates several executions, and a '
                "specification here judges one at a time",
                "use BoSyHyper, or remove the key if the rest is all that you need",
            )
        if key in fields:
            raise place.error(f'"{key}" occurs twice', "join the two")
        if key in _KEYS:
            fields[key] = value
        elif key not in _REMARKS and key.strip("_/#") not in ("", "comment"):
            hint = did_you_mean(key, _KEYS) or f"BoSy's files have {keys}"
            raise place.error(f"unknown key {place}", hint)
    for key in ("inputs", "outputs", "guarantees"):
        if key not in fields:
            raise _token(document, root).error(f'"{key}" is missing', f'add "{key}": […]')
    return fields


def _strings(document: Document, fields: dict[str, Json], key: str) -> tuple[Json, ...]:
    value = fields.get(key, Json("list", 0))
    wrong = [item for item in value.items if item.kind != "string"]
    if value.kind != "list" or wrong:
        place = _token(document, wrong[0] if wrong else value)
        raise place.error(f'"{key}" must be a list of strings', f'write "{key}": ["…", "…"]')
    return value.items


def _is_moore(document: Document, fields: dict[str, Json]) -> bool:
    value = fields.get("semantics", Json("string", 0, "mealy"))
    semantics = value.text.strip().lower()
    if semantics not in ("mealy", "moore"):
        place = _token(document, value)
        raise place.error(f"unknown semantics {place}", 'write "mealy" or "moore"')
    return semantics == "moore"


def _assumed(document: Document, fields: dict[str, Json]) -> list[Remark]:
    text = '"semantics" is missing, so it is taken to be "mealy" unless --moore is given'
    return [] if "semantics" in fields else [(_token(document, document.root), text)]


def _check_signals(signals: list[Token]) -> None:
    if len(signals) > MAX_SIGNALS:
        raise too_many(signals[MAX_SIGNALS], "signals", MAX_SIGNALS)
    check_distinct(signals)
    for token in signals:
        check_writable(token.text, token.line, token.column)
        if not any(map(str.isalnum, token.text)) or token.text != token.text.strip():
            hint = "give it a name with a letter or a digit, and no space at either end"
            raise token.error(f"{token} cannot be told from the rest of a formula", hint)
        if token.text in ("true", "false", "0", "1"):
            raise token.error(f"{token} is a truth value", "give the signal another name")


def _no_data(token: Token) -> None:
    hint = "compare signals with <->"
    if token.word in (IN, OUT):
        hint = "write a specification with data as a .ura file"
    raise token.error(f"{token} is used as a value, and BoSy's files have signals only", hint)


def _clause(
    document: Document, string: Json, assumed: bool, lexer: Lexer, reader: ClauseReader
) -> Clause:
    if len(string.text) > MAX_LINE:
        raise too_many(_token(document, string), "characters in a formula", MAX_LINE)
    offsets = document.offsets(string)

    def place(column: int) -> Token:
        return Token("quoted", "", *document.place(offsets[column - 1]))

    try:
        tokens = list(lexer.tokens(string.text))
    except InputError as error:
        raise place(error.column or 1).error(error.cause, error.hint) from None
    placed = [place(token.column)._replace(kind=token.kind, text=token.text) for token in tokens]
    return reader.clause(assumed, placed, refuse_ungrouped, " ".join(string.text.split()))
