"""An experiment file, read and checked into the runs that it asks for."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from ... import __version__
from ..._base.errors import InputError, did_you_mean
from ..._base.files import doubting_encoding, encoding_warnings, read_text
from ..._runtime.limits import memory_size
from ..records import digest
from . import preflight
from .configurations import PLACEHOLDERS, Configuration, configurations_of
from .problems import Problem, distinguished, problems_of
from .sections import PLACEHOLDER, Section, parse_toml

_KEYS = ("timeout", "memory", "seeds", "baseline", "variables", "specs", "configurations")
_DEFAULT_SECONDS, _DEFAULT_MEMORY = 60.0, "4G"
"""For each run, so that a small grid ends on a laptop. The manual promises both."""
_MAX_RUNS = 1_000_000
"""All runs are listed in memory first. A larger grid is a slip in a range."""


@dataclass(frozen=True)
class Run:
    """All that a worker needs, files included."""

    problem: Problem
    configuration: Configuration
    seed: int
    timeout: float
    memory: int
    baseline: bool = False
    release: str = __version__

    @cached_property
    def key(self) -> str:
        """It changes with anything that could change the result, but not with a new label."""
        p, c = self.problem, self.configuration
        shipped = [(file.path, file.content) for file in c.files]
        return digest(
            p.name, p.digest, p.k_text, c.command, shipped, c.installed, c.any_size,
            self.seed, self.timeout, self.memory, self.release, *["any k"] * self.chooses_k,
        )  # fmt: skip

    @property
    def chooses_k(self) -> bool:
        """Whether boundsynth is given no k. Another tool is always given the range."""
        return self.problem.default_k and self.configuration.encoding is not None

    @property
    def labels(self) -> dict[str, Any]:
        """The fields of a record that can be brought up to date without running again."""
        p = self.problem
        return {
            "configuration": self.configuration.name,
            "baseline": self.baseline,
            "group": p.group,
            "expected_verdict": p.expected_verdict,
            "expected_states": p.expected_states,
            "known_states": p.known_states,
            "known_transitions": p.known_transitions,
        }


def read_experiment(
    path: Path, given: Mapping[str, Path], warn: Callable[[str], None] = lambda text: None
) -> list[Run]:
    """The runs, problem by problem. Raises InputError for whatever can be told before running."""
    text = read_text(path)
    top = Section(parse_toml(text, path), path, {})
    with doubting_encoding(text), top.blamed():
        top.allow(_KEYS)
        top = replace(top, variables=_variables(top, given))
        timeout, memory = _limits(top)
        seeds = top.numbers("seeds") or [0]
        configurations = _configurations(top)
        baseline = _baseline(top, [c.name for c in configurations])
        problems = _problems(top)
        if len(problems) * len(configurations) * len(seeds) > _MAX_RUNS:
            raise InputError(f"the grid has more than {_MAX_RUNS:,} runs", "split it up")
        if any(c.external for c in configurations) and any(p.flags for p in problems):
            raise InputError("a command cannot be told of 'moore', 'forbidden' or 'model'")
        problems = distinguished(preflight.checked(problems, timeout, memory))
        runs = [
            Run(problem, c, seed, timeout, memory, c.name == baseline)
            for problem in problems
            for seed in seeds
            for c in configurations
        ]
        first: dict[str, str] = {}
        for run in runs[: len(configurations)]:
            name = run.configuration.name
            if first.setdefault(run.key, name) != name:
                cause = f"the configurations '{first[run.key]}' and '{name}' are the same"
                raise InputError(cause, "drop one; to repeat runs, use 'seeds'")
    labels = (label for run in runs for label in (run.configuration.name, run.problem.group or ""))
    for warning in encoding_warnings(text, str(path), labels):
        warn(warning)
    return runs


def _variables(top: Section, given: Mapping[str, Path]) -> dict[str, Path]:
    defaults = top.values.get("variables", {})
    if not isinstance(defaults, dict) or not all(isinstance(v, str) for v in defaults.values()):
        raise InputError("[variables] gives each name a path in quotes")
    used = {match[1] for match in PLACEHOLDER.finditer(repr(top.values))}.union(defaults)
    for name in (*defaults, *given):
        if name in PLACEHOLDERS:
            raise InputError(f"{{{name}}} is built in, and cannot be set", "choose another name")
        if name not in used:
            hint = did_you_mean(name, used.difference(PLACEHOLDERS))
            raise InputError(f"--set names {{{name}}}, which the experiment does not use", hint)
    return {name: top.file.parent / text for name, text in defaults.items()} | dict(given)


def _limits(top: Section) -> tuple[float, int]:
    timeout = top.one("timeout", float)
    if timeout is not None and not 0 < timeout < math.inf:
        raise InputError(f"'timeout' must be a positive number of seconds, not {timeout:g}")
    return timeout or _DEFAULT_SECONDS, memory_size(top.values.get("memory", _DEFAULT_MEMORY))


def _configurations(top: Section) -> list[Configuration]:
    found: list[Configuration] = []
    for section in top.sections("configurations") or [replace(top, values={})]:
        with section.blamed():
            found += configurations_of(section)
    for name, count in Counter(c.name for c in found).items():
        if count > 1:
            raise InputError(f"{count} configurations are called '{name}'", "give each a 'name'")
    return found


def _baseline(top: Section, names: list[str]) -> str:
    name = top.one("baseline", str) or names[0]
    if name not in names:
        hint = did_you_mean(name, names) or f"use one of: {'; '.join(names)}"
        raise InputError(f"the baseline '{name}' is not a configuration", hint)
    return name


def _problems(top: Section) -> list[Problem]:
    found: list[Problem] = []
    for section in top.sections("specs"):
        with section.blamed():
            found += problems_of(section)
    if not found:
        raise InputError("there are no specifications", 'add [[specs]] with files = "*.ura"')
    return found
