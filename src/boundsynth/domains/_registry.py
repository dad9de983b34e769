"""The domain that a specification, a stored transducer or a Python caller means."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from .._base.errors import InputError, did_you_mean
from ._builtin.labels import with_labels
from ._builtin.names import built_in
from ._protocol import Domain

__all__ = ["domain_named", "interpret", "load_domain", "stored_domain", "with_labels"]

_SUFFIX = ".domain"
_STORED_KEYS = ("name", "over", "labels", "fields", "universe", "constants", "predicates")


def interpret(
    over: Domain | str,
    fields: str | Sequence[str],
    *,
    universe: str = "true",
    constants: Mapping[str, str] | None = None,
    predicates: Mapping[str, str] | None = None,
    name: str = "custom",
) -> Domain:
    """A domain of tuples over another one, as a .domain file defines it.

    `over` is a domain or the name of a built-in one. `constants` maps "0" or a word to a formula
    about the fields. `predicates` maps a head, such as "before(x, y)", "x < y" or "x = y", to a
    formula about `x.field`. Unless they are given, 0 has every field 0, and = compares every
    field. Raises InputError, with values that show why, if the definition makes no sense.
    """
    base = built_in(over) if isinstance(over, str) else over
    if not isinstance(base, Domain):
        raise InputError(f"{over!r} is not a domain", 'give a Domain, or a name such as "N"')
    names = fields.replace(",", " ").split() if isinstance(fields, str) else fields
    if not isinstance(names, Sequence) or not all(isinstance(field, str) for field in names):
        raise InputError("the fields must be a list of names")
    for what, text in (("name", name), ("universe", universe)):
        if not isinstance(text, str) or not text:
            raise InputError(f"the {what} must be a string that is not empty")
    named, relations = _formulas(constants, "constants"), _formulas(predicates, "predicates")
    from ._defined.build import build, entries
    from ._defined.definition import Text

    texts = [Text(field) for field in names]
    return build(name, base, texts, Text(universe), entries(named), entries(relations))


def _formulas(given: object, what: str) -> Mapping[str, str]:
    if given is None:
        return {}
    if isinstance(given, Mapping) and all(isinstance(t, str) for i in given.items() for t in i):
        return given
    raise InputError(f"the {what} must map strings to formulas, which are strings too")


def load_domain(
    path: str | os.PathLike[str], domains: Mapping[str, Domain] | None = None
) -> Domain:
    """The domain that a .domain file defines. Its `over` line may name one of `domains`."""
    return _load(Path(path), domains or {}, ())


def domain_named(
    text: str, directory: Path | None = None, custom: Mapping[str, Domain] | None = None
) -> Domain:
    """The domain written `text` after `domain`. A path is relative to `directory`.

    Raises InputError, which has a place only if the fault is inside a .domain file.
    """
    return _named(text, directory or Path(), custom or {}, ())


def _named(
    text: str, directory: Path, custom: Mapping[str, Domain], reading: tuple[Path, ...]
) -> Domain:
    text = text.strip()
    if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'":
        text = text[1:-1]
    if text in custom:
        if not isinstance(custom[text], Domain):
            raise InputError(f"the domain given as '{text}' is not an instance of Domain")
        return custom[text]
    if re.search(r"[/\\.]", text):
        return _load(directory / text, custom, reading)
    try:
        return built_in(text)
    except InputError as error:
        if os.path.isfile(directory / (text + _SUFFIX)):
            raise InputError(error.cause, f"for the file, write {text}{_SUFFIX}") from None
        raise InputError(error.cause, did_you_mean(text, custom) or error.hint) from None


def _load(path: Path, custom: Mapping[str, Domain], reading: tuple[Path, ...]) -> Domain:
    if not os.path.isfile(path):
        beside = (
            [other.name for other in path.parent.glob(f"*{_SUFFIX}")]
            if os.path.isdir(path.parent)
            else []
        )
        hint = did_you_mean(path.name, beside) or "a path is relative to the file that names it"
        raise InputError(f"there is no domain file {path}", hint)
    real = path.resolve()
    if real in reading:
        cycle = " over ".join(file.name for file in (*reading[reading.index(real) :], real))
        raise InputError(f"a domain is defined over itself: {cycle}", "start from a built-in one")
    from ._defined.file import read_domain

    return read_domain(path, lambda text: _named(text, path.parent, custom, (*reading, real)))


def stored_domain(
    stored: object, labels: Sequence[str], custom: Mapping[str, Domain] | None = None
) -> Domain:
    """The domain that a stored transducer describes with "domain" and "labels". Reads no file."""
    for domain in (custom or {}).values():
        if isinstance(domain, Domain) and domain.stored() == stored:
            if domain.labels == tuple(labels):
                return domain
            if not domain.labels:
                return with_labels(domain, labels)
    if isinstance(stored, dict):
        return with_labels(_stored_definition(stored, custom), labels)
    if not isinstance(stored, str):
        raise InputError("a stored domain is a name, or an object that defines one")
    try:
        domain = built_in(stored)
    except InputError as error:
        coded = f"if it is a Domain class, load this in Python with domains={{{stored!r}: ...}}"
        raise InputError(error.cause, f"{error.hint}; {coded}") from None
    return with_labels(domain, labels)


def with_only(domain: Domain, constants: Sequence[str]) -> Domain:
    """The domain without the constants that a file has added to it, except for these."""
    if len(domain.constants) == 1:
        return domain
    try:
        fewer = stored_domain(domain.stored(), domain.labels).with_constants(constants)
    except InputError:  # A domain that is written in Python declares its own constants.
        return domain
    same = type(fewer) is type(domain) and len(fewer.constants) < len(domain.constants)
    return fewer if same else domain


def _stored_definition(stored: dict[str, Any], custom: Mapping[str, Domain] | None) -> Domain:
    for key in stored:
        if key not in _STORED_KEYS:
            raise InputError(
                f'the domain has an unknown key "{key}"', did_you_mean(key, _STORED_KEYS)
            )
    for key in ("name", "over", "fields"):
        if key not in stored:
            raise InputError(f'the domain has no "{key}"')
    rest = dict(stored)
    labels = rest.pop("labels", [])
    if not isinstance(labels, list):
        raise InputError("the domain's labels must be a list of names")
    return interpret(stored_domain(rest.pop("over"), labels, custom), **rest)
