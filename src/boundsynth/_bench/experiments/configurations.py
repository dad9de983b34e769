"""The [[configurations]] of an experiment: the ways to solve each problem."""

from __future__ import annotations

import hashlib
import inspect
import itertools
import os
import posixpath
import re
import shutil
from dataclasses import dataclass, replace
from pathlib import Path

from ..._base.errors import InputError, did_you_mean
from ..._base.switches import NAMES, switches_without
from ...encodings._registry import BUILT_IN, encoding_named, solver_for
from .embedded_files import File, read_file
from .sections import PLACEHOLDER, Section

PLACEHOLDERS = ("python", "spec", "k", "seed", "timeout", "memory")
_OWN = ("encoding", "solver", "without", "max_states", "shortest", "realizability")


@dataclass(frozen=True)
class Configuration:
    name: str
    command: tuple[str, ...]
    """With placeholders. Its paths are relative to `directory`."""
    files: tuple[File, ...] = ()
    directory: str = "run"
    installed: tuple[str, ...] = ()
    """Digests of the files that it uses where they are installed."""
    any_size: bool = False
    external: bool = False
    encoding: str | None = None
    solver: str | None = None
    without: str | None = None
    shortest: bool = False


def configurations_of(section: Section) -> list[Configuration]:
    section.allow(["name", *_OWN, "any_size", "command", "files"])
    if "command" in section.values:
        for key in (key for key in _OWN if key in section.values):
            raise InputError(f"'{key}' does not apply to a command", "put it among the arguments")
        return [_external(section)]
    if "files" in section.values:
        raise InputError("'files' goes with 'command' here", "list specifications under [[specs]]")
    return _cross_product(section)


def _cross_product(section: Section) -> list[Configuration]:
    encodings = section.several("encoding", str) or ["auto"]
    solvers = section.several("solver", str)
    switches = [_switches(text) for text in section.several("without", str) or ["none"]]
    goals = _goals(section)
    name, max_states = section.one("name", str), section.one("max_states", int)
    if max_states is not None and max_states < 1:
        raise InputError(f"'max_states' must be at least 1, not {max_states}")
    found = []
    for (encoding, solver), off, goal in itertools.product(
        _pairs(section, encodings, solvers), switches, goals
    ):
        # A name stands for all that its section fixes, and is followed by what varies.
        words = (
            (name, name),
            (_label(encoding), not name or len(encodings) > 1),
            (solver, len(solvers) > bool(name)),
            (f"without {off}", off and len(switches) > bool(name)),
            (goal.replace("_", " "), goal and len(goals) > bool(name)),
        )
        options = ["--solver", solver, *(["--without", off] if off else [])]
        options += [f"--{goal.replace('_', '-')}"] if goal else []
        options += ["--max-states", str(max_states)] if max_states else []
        label = " ".join(str(word) for word, shown in words if shown)
        own = _own(section, label, encoding, options)
        own = replace(own, any_size=goal in ("any_size", "realizability"), solver=solver)
        found.append(replace(own, without=off, shortest=goal == "shortest"))
    return found


def _goals(section: Section) -> list[str]:
    """The key that is true in each combination, or "" for the fewest states."""
    keys = ("any_size", "shortest", "realizability")
    choices = [[key * on for on in section.several(key, bool)] or [""] for key in keys]
    chosen = [[*filter(None, combination)] for combination in itertools.product(*choices)]
    if all(len(goals) > 1 for goals in chosen):
        raise InputError(f"'{chosen[0][0]}' and '{chosen[0][1]}' ask for different things")
    return ["".join(goals) for goals in chosen if len(goals) < 2]


def _switches(text: str) -> str:
    switches = switches_without("" if text == "none" else text)
    off = [name for name in NAMES if not getattr(switches, name)]
    return "all" if len(off) == len(NAMES) else ",".join(sorted(off))


def _label(encoding: str) -> str:
    return Path(encoding).stem if encoding.endswith(".py") else encoding


def _pairs(section: Section, encodings: list[str], solvers: list[str]) -> list[tuple[str, str]]:
    """Each encoding with the listed solvers of its kind. Nothing listed may go unused."""
    pairs: dict[tuple[str, str | None], str] = {}
    refusals: dict[str | None, InputError] = {}
    for encoding in encodings:
        choice = str(section.path(encoding)) if encoding.endswith(".py") else encoding
        if choice not in BUILT_IN:
            encoding_named(choice)
        for solver in solvers or (None,):
            try:
                pairs[encoding, solver] = solver_for(choice, solver)
            except InputError as error:
                refusals[solver] = refusals[encoding] = error
    for unused in (name for name in refusals if not any(name in pair for pair in pairs)):
        raise refusals[unused]
    return [(encoding, solver) for (encoding, _), solver in pairs.items()]


def _own(section: Section, name: str, encoding: str, options: list[str]) -> Configuration:
    files: tuple[File, ...] = ()
    installed: tuple[str, ...] = ()
    if encoding.endswith(".py"):
        source = section.path(encoding)
        encoding = source.name
        files = (replace(read_file(source, f"run/{encoding}"), executable=False),)
    elif encoding not in BUILT_IN:
        installed = _digests(inspect.getsourcefile(encoding_named(encoding)))
    command = (
        *("{python}", "-P", "-m", "boundsynth", "{spec}", "--k", "{k}", "--seed", "{seed}"),
        *("--timeout", "{timeout}", "--max-memory", "{memory}", "--json", "--quiet"),
        *(f"--encoding={encoding}", *options),
    )
    return Configuration(name, command, files, installed=installed, encoding=encoding)


def _digests(*paths: str | None) -> tuple[str, ...]:
    found = []
    for path in (path for path in paths if path and os.path.isfile(path)):
        try:
            with open(path, "rb") as stream:
                found.append(hashlib.file_digest(stream, "sha256").hexdigest())
        except OSError as error:
            raise InputError(f"cannot read it: {error.strerror}", None, path) from None
    return tuple(found)


def _external(section: Section) -> Configuration:
    name = section.one("name", str)
    if name is None:
        raise InputError("a command needs a 'name'")
    if not isinstance(section.values["command"], list):
        raise InputError("'command' must be a list", 'write ["{python}", "tool.py", "{spec}"]')
    command = [_argument(section, text) for text in section.several("command", str)]
    if not any("{spec}" in text for text in command):
        raise InputError("the command is not told what to solve", "add the argument {spec}")
    named = [text for text in command if not os.path.isabs(text) and _is_file(section, text)]
    if command[0] in named:
        command[0] = posixpath.join(".", command[0])
    if command[0] != "{python}" and not shutil.which(
        section.file.parent.absolute() / command[0] if "/" in command[0] else command[0]
    ):
        raise InputError(f"there is no program '{command[0]}', or it is not executable")
    extra = section.several("files", str)
    for text in (text for text in extra if os.path.isabs(text) or PLACEHOLDER.match(text)):
        raise InputError(f"'{text}' in 'files' must be relative to the experiment file")
    paths = sorted({posixpath.normpath(text) for text in (*named, *extra)})
    # Deep enough that every ".." stays inside the run's own directory.
    directory = "run" + "/_" * max((path.split("/").count("..") for path in paths), default=0)
    files = tuple(
        read_file(section.path(path), posixpath.normpath(f"{directory}/{path}")) for path in paths
    )
    installed = _digests(shutil.which(command[0]), *filter(os.path.isabs, command))
    any_size = bool(section.one("any_size", bool))
    return Configuration(name, tuple(command), files, directory, installed, any_size, external=True)


def _is_file(section: Section, text: str) -> bool:
    return os.path.isfile(section.file.parent / text)


def _argument(section: Section, text: str) -> str:
    """The argument with a leading variable filled in, and its path in normal form."""
    names = [match[1] for match in PLACEHOLDER.finditer(text)]
    if names and names[0] in section.variables and PLACEHOLDER.match(text):
        return os.path.abspath(section.path(text))
    for name in (name for name in names if name not in PLACEHOLDERS):
        known = ", ".join(f"{{{known}}}" for known in PLACEHOLDERS)
        hint = did_you_mean(name, PLACEHOLDERS) or f"use {known}, or add --set {name}=PATH"
        raise InputError(f"{{{name}}} has no value", hint)
    if _is_file(section, text):
        return posixpath.normpath(text)
    if not names and re.fullmatch(r"[^-\s]\S*\.(py|sh)", text):
        raise InputError(f"there is no file '{text}'", "paths are relative to the experiment file")
    return text
