"""Transducers, specifications and automata as files. A writer is imported when it is needed."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypeAlias

from .._base.errors import InputError, did_you_mean
from .._base.files import write_atomically
from .._model.datatypes import Typing
from .._model.specification import Specification
from .._model.transducer import Transducer
from .text import describe

if TYPE_CHECKING:
    from .finite import LabelledAutomaton

__all__ = ["EXTENSIONS", "check_target", "inline_svg", "render", "write"]

Kind: TypeAlias = Literal["transducer", "specification", "automaton"]
Exportable: TypeAlias = "Transducer | Specification | LabelledAutomaton"

_DRAWN = (".svg", ".png", ".pdf")
_VERILOG = (".v", ".sv")
_WITHOUT_DATA = (".hoa", ".ehoa", ".aag", ".aig")
EXTENSIONS: dict[Kind, tuple[str, ...]] = {
    "transducer": (".json", ".txt", ".dot", *_DRAWN, ".py", ".c", *_VERILOG, *_WITHOUT_DATA),
    "specification": (".dot", *_DRAWN, ".sv"),
    "automaton": (".hoa", ".ehoa", ".dot", *_DRAWN),
}


def write(thing: Exportable, path: str | os.PathLike[str], *, width: int | None = None) -> None:
    """Write a file in the format that its extension names. `width` is for Verilog and C."""
    check_target(_kind(thing), path, None)
    target = Path(path)
    try:
        content = render(thing, target.suffix.lower(), name=target.stem, width=width)
    except InputError as error:
        raise InputError(error.cause, error.hint, os.fspath(path)) from None
    write_atomically(target, content)


def check_target(
    kind: Kind,
    path: str | os.PathLike[str],
    spec: Specification | None,
    *,
    k: int = 0,
    width: int | None = None,
) -> None:
    """Raise now the InputError that `write` would raise after a long synthesis.

    `spec` is what the transducer will be synthesised from, and `k` its least number of registers.
    """
    target = Path(path)
    extension = target.suffix.lower()
    try:
        _check_extension(kind, extension)
        if target.is_dir():
            raise InputError("this is a directory", "give the name of a file")
        if not target.parent.is_dir():
            raise InputError(f"the directory {target.parent} does not exist", "create it first")
        if extension in _DRAWN:
            from .pictures import graphviz

            graphviz.program()
        if kind == "transducer" and spec is not None:
            _check_specification(spec, k, extension, width)
    except InputError as error:
        raise InputError(error.cause, error.hint, os.fspath(path)) from None


def render(
    thing: Exportable,
    extension: str,
    *,
    name: str = "transducer",
    width: int | None = None,
    warn: Callable[[str], None] = lambda _: None,
) -> str | bytes:
    """A file's content, as bytes if it is not text. `name` names a Python class or a module."""
    _check_extension(_kind(thing), extension)
    if extension == ".dot" or extension in _DRAWN:
        from .pictures import graphviz
        from .pictures.notation import picture_of

        picture = picture_of(thing)
        if extension == ".dot":
            return graphviz.to_dot(picture)
        drawn = graphviz.draw(picture, extension[1:])
        return drawn.decode() if extension == ".svg" else drawn
    if isinstance(thing, Specification):
        from .checker.module import checker_module

        return checker_module(thing, name, width, warn)
    if not isinstance(thing, Transducer):
        from .hoa.writer import automaton_hoa

        return automaton_hoa(thing)
    return _render_transducer(thing, extension, name, width)


def inline_svg(thing: Exportable) -> str | None:
    """A picture for `_repr_svg_`. None, which makes Jupyter show text, if there can be none."""
    try:
        return str(render(thing, ".svg"))
    except InputError:
        return None


def _render_transducer(
    transducer: Transducer, extension: str, name: str, width: int | None
) -> str | bytes:
    if transducer._has_data:
        _check_types(transducer.typing, extension, width)
    if extension == ".txt":
        return f"{describe(transducer)}\n"
    if extension == ".json":
        from .._stored.transducer import dumps

        return dumps(transducer)
    if extension == ".py":
        from .python.module import python_module

        return python_module(transducer, name)
    if extension == ".c":
        from .c.module import c_source

        return c_source(transducer, name, width)
    if extension in _VERILOG:
        from .verilog.module import verilog_module

        return verilog_module(transducer, name, width)
    if extension in (".aag", ".aig"):
        from .aiger.writer import aiger

        written = aiger(transducer, binary=extension == ".aig")
        return written if extension == ".aig" else written.decode()
    from .hoa.writer import transducer_hoa

    return transducer_hoa(transducer, name)


def _kind(thing: Exportable) -> Kind:
    if isinstance(thing, Transducer):
        return "transducer"
    return "specification" if isinstance(thing, Specification) else "automaton"


def _check_extension(kind: Kind, extension: str) -> None:
    if extension not in EXTENSIONS[kind]:
        subject = f"{'an' if kind == 'automaton' else 'a'} {kind}"
        cause = f"{subject} cannot be written as {extension}"
        choices = f"end the name with one of {' '.join(EXTENSIONS[kind])}"
        close = did_you_mean(extension[1:], (known[1:] for known in EXTENSIONS[kind]))
        raise InputError(
            cause if extension else "the name has no extension to choose a format by",
            f"{close} Otherwise {choices}" if close else choices,
        )


def _check_specification(spec: Specification, k: int, extension: str, width: int | None) -> None:
    if extension in (".aag", ".aig"):
        from .aiger.writer import check_names

        check_names(spec.inputs + spec.outputs)
    if k > 0 or spec.interface.declares_ports or spec.reads_data:
        _check_types(spec.typing, extension, width)


def _check_types(typing: Typing, extension: str, width: int | None) -> None:
    if extension in _WITHOUT_DATA:
        raise InputError(
            f"{'HOA' if 'hoa' in extension else 'AIGER'} has only Boolean signals, and cannot "
            "hold a transducer with ports, registers or tests on data",
            "write .v for a circuit, or .c, .py or .json",
        )
    if extension in _VERILOG:
        from .verilog.values import verilog_layouts

        verilog_layouts(typing, width)
    elif extension == ".c":
        from .c.types import c_layouts

        c_layouts(typing, width)
    elif extension == ".py":
        from .python.domains import Dialects

        Dialects(typing)
