"""The [[specs]] of an experiment: which specifications, for which k, with which known answers."""

from __future__ import annotations

import glob
import itertools
import math
import os
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path

from ..._base.errors import InputError, did_you_mean
from ..._base.files import doubting_encoding, read_text
from ..._model.interface import MODELS, Model
from ..._read.formats import has_parameters, with_parameters
from ..._read.parameters import parameters_from
from ..records import digest
from .embedded_files import File, specification_files
from .families import family_named, generate
from .known import rows_of, size_in
from .sections import PLACEHOLDER, Section

_SHARED = ("k", "group", "only", "skip", "moore", "forbidden", "model")
_SOURCES = {"files": ("parameters",), "table": ("tier", "verdict"), "family": ("n", "domain")}
_MAX_INSTANCES = 10_000
"""Combinations of parameters. Each is read before any run, so more is a slip in a range."""


@dataclass(frozen=True)
class Problem:
    name: str
    files: tuple[File, ...]
    source: Path | None = None
    """None if it was generated."""
    k: int | tuple[int, int] | None = None
    """A pair asks for the least that works. None until the specification has been read."""
    group: str | None = None
    moore: bool = False
    forbidden: bool = False
    expected_verdict: str | None = None
    expected_states: int | None = None
    known_states: int | None = None
    """Of a machine that works, and need not be the least."""
    known_transitions: int | None = None
    model: Model | None = None
    parameters: tuple[tuple[str, int], ...] = ()
    """They are written into `files` already, so that every tool sees them."""
    default_k: bool = False
    """Whether `k` is just the command's default range, beyond which it may find a machine."""

    @cached_property
    def digest(self) -> str:
        """The same for problems that differ only in k, or in what they are called."""
        contents = [file.content for file in self.files]
        return digest(contents, self.moore, self.forbidden, *filter(None, [self.model]))

    @property
    def flags(self) -> list[str]:
        """What boundsynth is told beside the file."""
        model = ["--model", self.model] if self.model else []
        return ["--moore"] * self.moore + ["--forbidden"] * self.forbidden + model

    @property
    def k_text(self) -> str:
        return "{}..{}".format(*self.k) if isinstance(self.k, tuple) else str(self.k)


def problems_of(section: Section) -> list[Problem]:
    section.allow([*_SOURCES, *(key for keys in _SOURCES.values() for key in keys), *_SHARED])
    given = [source for source in _SOURCES if source in section.values]
    if len(given) != 1:
        raise InputError("it needs exactly one of 'files', 'table' and 'family'")
    for source, keys in _SOURCES.items():
        for key in (key for key in keys if key in section.values and source not in given):
            raise InputError(f"'{key}' goes with '{source}', not with '{given[0]}'")
    found = {"files": _from_files, "table": _from_table, "family": _from_family}[given[0]](section)
    only, skip = section.several("only", str) or ["*"], section.several("skip", str)
    moore, forbidden = (bool(section.one(flag, bool)) for flag in ("moore", "forbidden"))
    group, models = section.one("group", str), _models(section)
    problems = [
        replace(p, group=group or p.group, moore=moore, forbidden=forbidden, model=model)
        for p in found
        if any(fnmatchcase(p.name, pattern) for pattern in only)
        if not any(fnmatchcase(p.name, pattern) for pattern in skip)
        for model in models
    ]
    if not problems:
        raise InputError(
            "no specification is left", "check 'only', 'skip', 'tier', 'verdict' and 'k'"
        )
    return problems


def _models(section: Section) -> list[Model | None]:
    given = section.several("model", str)
    for name in (name for name in given if name not in MODELS):
        raise InputError(f"unknown model '{name}'", "the models are store, assign and typed")
    return [model for model in MODELS if model in given] or [None]


def _of_file(path: Path, parameters: Mapping[str, int]) -> Problem:
    first, *below = specification_files(path)
    if not parameters:
        return Problem(path.name, (first, *below), path)
    text = with_parameters(first.content.decode(), str(path), parameters)
    name = f"{path.name} {','.join(f'{name}={value}' for name, value in parameters.items())}"
    files = (replace(first, content=text.encode()), *below)
    return Problem(name, files, path, parameters=tuple(parameters.items()))


def _for_each(problem: Problem, ks: Sequence[int]) -> list[Problem]:
    return [replace(problem, k=k) for k in ks] or [problem]


def _from_files(section: Section) -> Iterator[Problem]:
    given = section.values.get("parameters", {})
    if not isinstance(given, dict):
        raise InputError("'parameters' must be a table", 'write parameters = { n = "2..5" }')
    ranges = [replace(section, values=given).numbers(name) for name in given]
    if math.prod(map(len, ranges)) > _MAX_INSTANCES:
        raise InputError(f"'parameters' has more than {_MAX_INSTANCES:,} combinations")
    for pattern in section.several("files", str):
        for path, values in itertools.product(
            _matches(section, pattern), itertools.product(*ranges)
        ):
            problem = _of_file(path, dict(zip(given, values, strict=True)))
            yield from _for_each(problem, section.numbers("k"))


def _matches(section: Section, pattern: str) -> list[Path]:
    path = section.path(pattern)
    if path.exists() or not re.search(r"[*?[]", pattern):
        return [path]
    # Only what the user typed is a pattern: the directory's own name may have brackets.
    variable = PLACEHOLDER.match(pattern)
    root = section.path(variable[0] if variable else "")
    rest = pattern[variable.end() :].lstrip("/\\") if variable else pattern
    found = (root / name for name in sorted(glob.glob(rest, root_dir=root, recursive=True)))
    if files := [file for file in found if file.is_file()]:
        return files
    raise InputError(f"no file matches '{pattern}'", "paths are relative to the experiment file")


def _from_family(section: Section) -> Iterator[Problem]:
    if "n" not in section.values:
        raise InputError("a family needs 'n'", 'add, say, n = "1..4"')
    for name in section.several("family", str):
        for domain in section.several("domain", str) or (family_named(name).domain,):
            for n in section.numbers("n"):
                file = File(f"spec/{name}{n}.ura", generate(name, n, domain).encode())
                problem = Problem(f"{name}{n}" + (f"_{domain}" if domain else ""), (file,))
                yield from _for_each(replace(problem, group=name), section.numbers("k", n))


def _from_table(section: Section) -> Iterator[Problem]:
    table = section.path(section.one("table", str) or "")
    text = read_text(table)
    rows, tiers, ks = list(rows_of(text, table)), section.several("tier", str), section.numbers("k")
    verdicts = section.several("verdict", str)
    known = sorted({row["tier"] for _, row in rows if "tier" in row})
    for tier in (tier for tier in tiers if tier not in known):
        raise InputError(f"no row has the tier '{tier}'", did_you_mean(tier, known))
    for line, row in rows:
        verdict = row.get("verdict", "realizable" if size_in(row, "states") else "?")
        if (tiers and row["tier"] not in tiers) or (verdicts and verdict not in verdicts):
            continue
        with doubting_encoding(text):
            path = table.parent / row["spec"]
            found = _of_file(path, _parameters_in(row, path, table, line))
        problem = replace(
            found,
            group=row.get("tier"),
            expected_verdict=None if verdict == "?" else verdict,
            expected_states=size_in(row, "min_states"),
            known_states=size_in(row, "states"),
            known_transitions=size_in(row, "transitions"),
        )
        if "k" not in row:
            yield from _for_each(problem, ks)
        elif not ks or int(row["k"]) in ks:
            yield replace(problem, k=int(row["k"]))


def _parameters_in(row: dict[str, str], path: Path, table: Path, line: int) -> dict[str, int]:
    """Beside a file without parameters, a column of this name is only a remark."""
    if row.get("parameters", "") in ("", "-") or not has_parameters(read_text(path)):
        return {}
    try:
        return parameters_from([row["parameters"]])
    except InputError as error:
        raise InputError(error.cause, error.hint, str(table), line) from None


def distinguished(problems: Sequence[Problem]) -> list[Problem]:
    """Each problem once, and different specifications under different names."""
    merged: dict[tuple[str, str, str], Problem] = {}
    for p in problems:
        first = merged.setdefault(key := (p.name, p.digest, p.k_text), p)
        said = [(q.expected_verdict, q.expected_states) for q in (first, p)]
        if any(len({*pair} - {None}) > 1 for pair in zip(*said, strict=True)):
            raise InputError(f"{p.name} with k = {p.k_text} has two different expected answers")
        merged[key] = replace(
            first,
            expected_verdict=first.expected_verdict or p.expected_verdict,
            expected_states=first.expected_states or p.expected_states,
            known_states=first.known_states or p.known_states,
            known_transitions=first.known_transitions or p.known_transitions,
        )
    found = list(merged.values())
    for longer in (_with_flags, _with_directory, _with_digest):
        digests = defaultdict(set)
        for p in found:
            digests[p.name].add(p.digest)
        found = [replace(p, name=longer(p)) if len(digests[p.name]) > 1 else p for p in found]
    return found


def _with_flags(p: Problem) -> str:
    model = f" ({p.model})" if p.model else ""
    return p.name + " (moore)" * p.moore + " (forbidden)" * p.forbidden + model


def _with_directory(p: Problem) -> str:
    return f"{Path(os.path.abspath(p.source)).parent.name}/{p.name}" if p.source else p.name


def _with_digest(p: Problem) -> str:
    return f"{p.name} ({p.digest[:6]})"
