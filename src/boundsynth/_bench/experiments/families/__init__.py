"""Families of specifications that grow with a number n, as .ura text."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import TypeAlias

from ..._base.errors import InputError, did_you_mean
from . import typed

Lines: TypeAlias = Iterator[str]

MAX_N = 200
"""Far beyond what can be solved, and small enough for the stack's n² transitions to be read."""

_BUFFER = ("inputs push pop", "outputs valid", "registers r", "initial n0", "")


def _delay(n: int) -> Lines:
    yield from ("registers r", "initial idle", "", "idle -> idle", "idle -> t1 do r := in")
    yield from (f"t{age} -> t{age + 1}" for age in range(1, n))
    yield f"t{n} -> fail if out != r"


def _filling(n: int) -> Lines:
    """What queues and stacks share: the number of items, and the signal `valid`."""
    yield "# Pop wins over push, and a push is ignored when it is full. A pop that gives an item"
    yield "# sets valid. State n<i>: there are i items."
    yield from ("n0 -> fail if valid", "n0 -> n0 if !push | pop")
    for items in range(1, n + 1):
        yield f"n{items - 1} -> n{items} if push & !pop"
        yield f"n{items} -> fail if valid <-> !pop"
        yield f"n{items} -> n{items - 1} if pop"
        yield f"n{items} -> n{items} if !pop{' & !push' * (items < n)}"


def _queue(n: int) -> Lines:
    yield from (
        *_BUFFER,
        *_filling(n),
        "",
        "# State at<i>: the item in r has i others ahead of it.",
    )
    for ahead in range(n):
        yield f"n{ahead} -> at{ahead} if push & !pop do r := in"
        yield f"at{ahead} -> at{ahead} if !pop"
        yield f"at{ahead} -> at{ahead - 1} if pop" if ahead else "at0 -> fail if pop & out != r"


def _stack(n: int) -> Lines:
    yield from (*_BUFFER, *_filling(n), "", "# State at<i>of<j>: the item in r is number i of j.")
    for place in range(1, n + 1):
        yield f"n{place - 1} -> at{place}of{place} if push & !pop do r := in"
        yield f"at{place}of{place} -> fail if pop & out != r"
        for items in range(place, n + 1):
            here = f"at{place}of{items}"
            yield f"{here} -> {here} if !pop{' & !push' * (items < n)}"
            if items < n:
                yield f"{here} -> at{place}of{items + 1} if push & !pop"
            if items > place:
                yield f"{here} -> at{place}of{items - 1} if pop"


def _sliding_max(n: int) -> Lines:
    yield from ("registers r", "initial idle", "", "idle -> idle", "idle -> fail if out < in")
    for age in range(1, n):
        yield "idle -> t1 do r := in" if age == 1 else f"t{age - 1} -> t{age}"
        yield f"t{age} -> fail if out < r"
    yield "idle -> u1 if in > 0 do r := in"
    yield from (f"u{age} -> u{age + 1} if in < r" for age in range(1, n))
    yield f"u{n} -> fail if in < r & out >= r"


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


def _priority_arbiter(n: int) -> Lines:
    yield from ("registers r", "initial idle", "rejecting waiting", "", "idle -> idle")
    yield "idle -> waiting if out < in do r := in"
    yield "waiting -> waiting if out < r"
    if n > 1:
        yield "idle -> granted1 if out >= in do r := out"
        yield "waiting -> granted1 if out >= r do r := out"
    for times in range(1, n):
        yield f"granted{times} -> fail if out != r"
        if times + 1 < n:
            yield f"granted{times} -> granted{times + 1}"


@dataclass(frozen=True)
class Family:
    lines: Callable[[int], Lines]
    task: str
    domain: str | None
    """The default. None if the family has no data."""
    ordered: bool = False
    least: int = 1


FAMILIES = {
    "delay": Family(_delay, "The output is the input from {n} rounds before.", "eq"),
    "queue": Family(_queue, "A first-in, first-out queue with room for {n}.", "eq"),
    "stack": Family(_stack, "A last-in, first-out stack with room for {n}.", "eq"),
    "sliding-max": Family(
        _sliding_max,
        "The output is at least the last {n} inputs, and below a positive one after {n} smaller.",
        "N",
        ordered=True,
    ),
    "nth-largest": Family(
        _nth_largest,
        "The output has rank {n} from the top among the inputs so far and {n} zeros.",
        "N",
        ordered=True,
    ),
    "arbiter": Family(
        _arbiter, "Each request of {n} clients is granted eventually, one client at a time.", None
    ),
    "priority-arbiter": Family(
        _priority_arbiter,
        "Each ID is eventually answered by one at least as high, {n} times in a row.",
        "N",
        ordered=True,
    ),
    "words": Family(typed.words, "A store for one item, with {n} operations.", "eq", least=2),
    "range": Family(typed.levels, "An alarm with hysteresis, on {n} levels.", None, least=3),
    "deadline": Family(typed.deadline, "Two clients are served in turn within {n} rounds.", None),
    "port-queue": Family(typed.queue, "A queue with room for {n}, with ports.", "eq"),
    "wires": Family(typed.wires, "Each of {n} outputs copies its own input.", None),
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
    head = [f"# {family.task.format(n=n)}"]
    if family.domain is not None:
        from ...domains import built_in

        chosen = built_in(family.domain if domain is None else domain)
        if family.ordered and not chosen.total:
            raise InputError(f"{name} needs a total order, unlike {domain}", "use N, Z, Q or Q+")
        head.append(f"domain {chosen.name}")
    elif domain is not None:
        raise InputError(f"{name} has no data", "leave out the domain")
    return "\n".join([*head, *family.lines(n), ""])
