"""Families of specifications that grow with a number n, as .ura text.

Most are a file in this folder, with a parameter n. The others have a list that grows within one
line, or signals such as `req0`, which users' transducers name and an array would call `req_0`.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from importlib.resources import files
from itertools import combinations
from typing import TypeAlias

from ...._base.errors import InputError, did_you_mean

Lines: TypeAlias = Iterator[str]

MAX_N = 200
"""Far beyond what can be solved, and small enough for the stack's n² transitions to be read."""


def _nth_largest(n: int) -> Lines:
    top = [f"top{rank}" for rank in range(1, n + 1)]
    yield from (f"registers {' '.join(top)}", "initial s", "")
    for place, register in enumerate(top):
        guard = f"{register} < in" + (f" <= {top[place - 1]}" if place else "")
        values = ["in", *top[place:-1]]
        shift = ", ".join(f"{r} := {value}" for r, value in zip(top[place:], values, strict=True))
        yield f"s -> s if {guard} do {shift}"
        yield f"s -> fail if {guard} & out != {values[-1]}"
    yield f"s -> s if in <= {top[-1]}"
    yield f"s -> fail if in <= {top[-1]} & out != {top[-1]}"


def _arbiter(n: int) -> Lines:
    for keyword, stem in (("inputs", "req"), ("outputs", "grant"), ("rejecting", "wait")):
        yield " ".join([keyword, *(f"{stem}{client}" for client in range(n))])
    yield from ("initial idle", "", "idle -> idle")
    yield from (f"idle -> fail if grant{i} & grant{j}" for i, j in combinations(range(n), 2))
    for i in range(n):
        yield f"idle -> wait{i} if req{i} & !grant{i}"
        yield f"wait{i} -> wait{i} if !grant{i}"


def _words(n: int) -> Lines:
    operations = ["put", *(f"skip{i}" for i in range(1, n - 1)), "get"]
    yield f"inputs op: {{{', '.join(operations)}}}, item: data"
    yield from ("outputs found, held: data", "registers r", "initial empty", "")
    yield "empty -> empty if op != put"
    yield "empty -> fail if found"
    yield "empty -> full if op = put do r := item"
    yield "full -> full if op = put do r := item"
    yield "full -> full if op != put"
    yield "full -> fail if !(found <-> op = get)"
    yield "full -> fail if op = get & held != r"


def _wires(n: int) -> Lines:
    for keyword, stem in (("inputs", "a"), ("outputs", "b")):
        yield " ".join([keyword, *(f"{stem}{i}" for i in range(n))])
    yield ""
    yield from (f"guarantee G (b{i} <-> a{i})" for i in range(n))


@dataclass(frozen=True)
class Family:
    domain: str | None
    """The default. None if the family has no data."""
    ordered: bool = False
    least: int = 1
    lines: Callable[[int], Lines] | None = None
    """None if a file has the family."""
    task: str = ""


FAMILIES = {
    "delay": Family("eq"),
    "queue": Family("eq"),
    "stack": Family("eq"),
    "sliding-max": Family("N", ordered=True),
    "nth-largest": Family(
        "N",
        ordered=True,
        lines=_nth_largest,
        task="The output has rank {n} from the top among the inputs so far and {n} zeros.",
    ),
    "arbiter": Family(
        None,
        lines=_arbiter,
        task="Each request of {n} clients is granted eventually, one client at a time.",
    ),
    "priority-arbiter": Family("N", ordered=True),
    "words": Family("eq", least=2, lines=_words, task="A store for one item, with {n} operations."),
    "range": Family(None, least=3),
    "deadline": Family(None),
    "port-queue": Family("eq"),
    "selectors": Family("eq"),
    "holders": Family("eq"),
    "wires": Family(None, lines=_wires, task="Each of {n} outputs copies its own input."),
}


def family_named(name: str) -> Family:
    if name not in FAMILIES:
        hint = did_you_mean(name, FAMILIES) or f"use {', '.join(FAMILIES)}"
        raise InputError(f"unknown family '{name}'", hint)
    return FAMILIES[name]


def generate(name: str, n: int, domain: str | None = None) -> str:
    """The text of a family's member, over a built-in domain."""
    family = family_named(name)
    if not family.least <= n <= MAX_N:
        raise InputError(f"n must be from {family.least} to {MAX_N}, not {n}")
    if family.domain is not None:
        from ....domains import built_in

        chosen = built_in(family.domain if domain is None else domain)
        if family.ordered and not chosen.total:
            raise InputError(f"{name} needs a total order, unlike {domain}", "use N, Z, Q or Q+")
        domain = chosen.name
    elif domain is not None:
        raise InputError(f"{name} has no data", "leave out the domain")
    if family.lines:
        head = [f"# {family.task.format(n=n)}", *[f"domain {domain}"] * bool(domain)]
        return "\n".join([*head, *family.lines(n), ""])
    text = (files(__name__) / f"{name}.ura").read_text("utf-8")
    return re.sub(
        "(?m)^domain .*", f"domain {domain}", re.sub("(?m)^(param n = ).*", rf"\g<1>{n}", text)
    )
