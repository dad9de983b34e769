"""Encodings and solvers by name. Nothing is imported before it is asked for."""

from __future__ import annotations

import importlib
import os
import shutil
import sys
import types
from pathlib import Path
from typing import TypeAlias

from .._base.address_space import is_out_of_memory
from .._base.errors import InputError, did_you_mean
from .._base.files import read_text
from ._protocol import DEFAULT_SAT_SOLVER, Encoding

EncodingChoice: TypeAlias = str | os.PathLike[str] | type[Encoding]

ENTRY_POINTS = "boundsynth.encodings"
DEPQBF = "depqbf"
BUILT_IN = {
    "auto": "_auto:Auto",
    "sat-binary": "_sat:SatBinary",
    "sat-unary": "_sat:SatUnary",
    "lazy": "_lazy:Lazy",
    "smt": "_smt:Smt",
    "qbf": "_qbf:Qbf",
}
_NEEDS = {"sat": "a SAT solver", "smt": "an SMT solver", "qbf": "DepQBF or a SAT solver"}


def encoding_named(choice: EncodingChoice) -> type[Encoding]:
    """A built-in encoding, the one in a Python file, or one that a package registers."""
    if isinstance(choice, type):
        return _checked(choice, choice.__name__)
    name = os.fspath(choice)
    if name in BUILT_IN:
        module, attribute = BUILT_IN[name].split(":")
        return _checked(
            getattr(importlib.import_module(f".{module}", __package__), attribute), name
        )
    if name.endswith(".py"):
        return _from_file(name)
    from importlib.metadata import entry_points

    registered = entry_points(group=ENTRY_POINTS)
    if name not in registered.names:
        known = [*BUILT_IN, *sorted(registered.names)]
        hint = did_you_mean(name, known) or f"use {', '.join(known)}, or the path of a .py file"
        raise InputError(f"unknown encoding '{name}'", hint)
    try:
        found = registered[name].load()
    except Exception as error:
        if is_out_of_memory(error):
            raise
        raise InputError(f"the encoding '{name}' cannot be loaded: {error}") from error
    return _checked(found, name)


def _checked(found: object, name: str) -> type[Encoding]:
    if not (isinstance(found, type) and issubclass(found, Encoding)) or found.__abstractmethods__:
        raise InputError(
            f"{name} is not an encoding", "subclass boundsynth.encodings.Encoding and define solve"
        )
    return found


def _from_file(path: str) -> type[Encoding]:
    source = read_text(path)
    module = types.ModuleType(f"boundsynth_plugin_{Path(path).stem}")
    module.__file__ = path
    sys.modules[module.__name__] = module  # Dataclasses look their module up.
    try:
        exec(compile(source, path, "exec"), vars(module))
    except Exception as error:
        if is_out_of_memory(error):
            raise
        import traceback

        frames = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == path]
        line = frames[-1] if frames else getattr(error, "lineno", None)
        raise InputError(f"{type(error).__name__}: {error}", None, path, line) from error
    found = [
        value
        for name, value in vars(module).items()
        if isinstance(value, type) and issubclass(value, Encoding)
        if value.__module__ == module.__name__ and not name.startswith("_")
    ]
    if len(found) != 1:
        raise InputError(
            f"the file defines {len(found)} encodings",
            "define one subclass of boundsynth.encodings.Encoding whose name has no leading _",
            path,
        )
    return _checked(found[0], found[0].__name__)


def kind_of(encoding: EncodingChoice) -> str:
    if isinstance(encoding, str) and encoding in BUILT_IN:
        return encoding if encoding in ("smt", "qbf") else "sat"
    return encoding_named(encoding).kind


def solver_for(encoding: EncodingChoice, solver: str | None) -> str:
    """The full name of the solver to use. Raises InputError if the two cannot work together."""
    kind = kind_of(encoding)
    quantified = {DEPQBF: DEPQBF} if kind == "qbf" and shutil.which(DEPQBF) else {}
    if solver is None:
        return "z3" if kind == "smt" else DEPQBF if quantified else DEFAULT_SAT_SOLVER
    known = _smt_solvers() if kind == "smt" else _sat_solvers() | quantified
    if solver.lower() not in known:
        label = encoding.__name__ if isinstance(encoding, type) else os.fspath(encoding)
        raise InputError(
            f"the encoding {label} needs {_NEEDS.get(kind, _NEEDS['sat'])}, and none "
            f"called '{solver}' is installed",
            f"use one of {', '.join(sorted(set(known.values())))}",
        )
    return known[solver.lower()]


def _smt_solvers() -> dict[str, str]:
    from pysmt.logics import QF_UFLIA
    from pysmt.shortcuts import get_env

    return {name: name for name in get_env().factory.all_solvers(logic=QF_UFLIA)}


def _sat_solvers() -> dict[str, str]:
    from importlib.util import find_spec

    from pysat.solvers import SolverNames

    # These two wrap packages that PySAT does not bring along.
    missing = {n for n, package in (("cryptosat", "pycryptosat"),) if not find_spec(package)}
    known = {"cadical": DEFAULT_SAT_SOLVER}
    for name, aliases in vars(SolverNames).items():
        if not name.startswith("_") and name not in missing:
            known.update(dict.fromkeys(aliases, name if name in aliases else aliases[-1]))
    return known
