"""Domains by name."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

from .._errors import InputError, did_you_mean
from ._equality import Equality
from ._order import Order
from ._protocol import Domain

_NAMES = ("eq", "Q", "Q+", "N", "Z")


def domain_named(
    text: str, directory: Path | None = None, custom: Mapping[str, Domain] | None = None
) -> Domain:
    """The domain written `text` after `domain`. Raises InputError, without a place, if none."""
    if custom and text in custom:
        return custom[text]
    for name in _NAMES:
        if name.casefold() == text.casefold():
            return Equality() if name == "eq" else Order(name)
    raise InputError(f"unknown domain '{text}'", did_you_mean(text, _NAMES))


def with_labels(domain: Domain, labels: Sequence[str]) -> Domain:
    """The domain whose values each carry one of `labels` as well."""
    if labels:
        raise InputError("labels are not supported")
    return domain


def stored_domain(
    stored: object, labels: Sequence[str], custom: Mapping[str, Domain] | None = None
) -> Domain:
    """The domain that a stored transducer describes with "domain" and "labels"."""
    return with_labels(domain_named(str(stored), None, custom), labels)
