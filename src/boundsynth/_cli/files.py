"""The commands that run or write things, and give no verdict."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import click

from .._base import inputs
from .._base.errors import InputError
from . import options
from .console import UNKNOWN, YES, show, tell
from .delivery import Delivery

if TYPE_CHECKING:
    from .._model.specification import Specification
    from .._model.transducer import Transducer
    from .._read.formulas.slots import Side
    from .._runtime.limits import Limits

Content: TypeAlias = str | bytes | InputError
"""Of a file, or why it has none."""

_CONSTRAINTS = {".cnf": "sat", ".dimacs": "sat", ".smt2": "smt", ".qdimacs": "qbf"}


@click.command()
@click.argument("file")
@options.outputs("What to write: .json .txt .dot .svg .png .pdf .py .c .v .sv .hoa .aag .aig")
@options.width
@options.parameters
@options.limiting
def export(**given: Any) -> int:
    """Write the transducer in FILE in other formats, or draw the specification in it.

    The transducer is a stored or printed one, an AIGER circuit or a HOA Mealy machine. For a
    specification, .sv is a checker module, with which formal tools and simulators check any design.
    A HOA file counts as a specification if only pictures are asked for, and for .sv if it has
    an acceptance condition.
    """
    from .._read.parameters import parameters_from
    from .._runtime.supervise import within
    from . import reading

    if not (paths := given["outputs"]):
        raise click.UsageError("Missing option '-o'.")
    parameters = parameters_from(given["parameters"])

    def make(limits: Limits) -> list[Content]:
        data, name = reading.bytes_of(given["file"], limits)
        return within(limits, _exports, data, name, parameters, paths, given["width"])

    return _write(given, paths, make)


def _holds_transducer(data: bytes, name: str, paths: Sequence[str]) -> bool:
    from .._base.files import decode
    from .._export import EXTENSIONS
    from .._read.controllers import is_controller
    from .._read.formats import format_of
    from .._read.printed import is_machine

    asked = {Path(path).suffix.lower() for path in paths}
    fits_specification = asked.issubset(EXTENSIONS["specification"])
    if not is_controller(data):
        text = decode(data, name)
        if format_of(text) == "ura" and is_machine(text):
            return not (fits_specification and name.lower().endswith(".ura"))
        unlike_bosy = text.lstrip().startswith("{") and '"guarantees"' not in text
        return unlike_bosy or '"boundsynth-transducer"' in text
    if data.lstrip().startswith((b"aig", b"REALIZABLE")) or format_of(decode(data, name)) != "hoa":
        return True
    if ".sv" in asked and re.search(r"Acceptance:\s*0\s+t\b", decode(data, name)):
        return True
    return not fits_specification


def _exports(
    data: bytes, name: str, parameters: dict[str, int], paths: Sequence[str], width: int | None
) -> list[Content]:
    from .._base.files import decode
    from .._export import check_target, render
    from .._read.controllers import parse_transducer
    from .._read.formats import parse_file

    thing: Specification | Transducer
    if stored := _holds_transducer(data, name, paths):
        if parameters:
            raise InputError("a transducer has no parameters", "leave out -p", name)
        thing, warnings = parse_transducer(data, name)
        for warning in warnings:
            tell(f"warning: {warning}")
    else:
        thing = parse_file(decode(data, name), name, parameters=parameters or None)

    def content(path: str) -> Content:
        def warn(text: str) -> None:
            tell(f"warning: {path}: {text}")

        try:
            check_target("transducer" if stored else "specification", path, None)
            return render(
                thing, Path(path).suffix.lower(), name=Path(path).stem, width=width, warn=warn
            )
        except InputError as error:
            return InputError(error.cause, error.hint, path)

    return [content(path) for path in paths]


def _write(
    given: dict[str, Any], paths: Sequence[str], make: Callable[[Limits], Sequence[Content]]
) -> int:
    """Make a content for each path within the limits, or without paths one for standard output."""
    from .._base.files import write_atomically
    from .._runtime.supervise import Stopped
    from . import reading

    try:
        with reading.limited(given) as limits:
            contents = make(limits)
    except Stopped as stop:
        tell(f"stopped before anything was written: {stop.reason}")
        return UNKNOWN
    delivery = Delivery()
    for path, content in zip(paths or [""], contents, strict=True):
        with delivery.attempt():
            if isinstance(content, InputError):
                raise content
            if not paths:
                show(str(content), end="")
            else:
                write_atomically(path, content)
    return delivery.exit_code(YES)


def _specification(given: dict[str, Any], paths: Sequence[str], limits: Limits) -> Specification:
    """Read SPEC, and refuse before the work a k or a file that will not do."""
    from .._supervisor.registers import check_alphabet, register_range
    from . import reading

    spec = reading.specification(given["spec"], given, limits)
    spec = _ordinary(spec, given["approximate"], given["slots"], limits)
    for path in paths:
        inputs.protect(path)
    check_alphabet(spec, register_range(spec, given["k"])[0], limits)
    return spec


def _ordinary(
    spec: Specification, side: Side | None, slots: int | None, limits: Limits
) -> Specification:
    """No automaton says what a quantified assumption does, so the user chooses one that is near."""
    from .._read.formulas.slots import first_slots, try_approximation
    from .._runtime.supervise import within

    if not spec.quantified:
        return spec
    place = spec.name, spec.quantified[0].lines[0]
    if side is None:
        raise InputError(
            "no automaton says what this assumption about every value does",
            "add '--approximate harder' for one whose machines are all correct, or "
            "'--approximate easier' for one that has every correct machine",
            *place,
        )
    if found := within(limits, try_approximation, spec, slots or first_slots(spec), side):
        return found
    raise InputError("this is past the limits on an automaton's size", "use fewer --slots", *place)


_approximate = click.option(
    "--approximate",
    type=click.Choice(["harder", "easier"]),
    help="What to write in place of a specification with 'assume forall'.",
)
_slots = click.option(
    "--slots",
    type=click.IntRange(1, 50),
    metavar="N",
    help="For how many values at once it follows that assumption.",
)
_registers = click.option(
    "--k",
    "-k",
    type=click.IntRange(min=0),
    required=True,
    metavar="N",
    help="The transducer's registers.",
)


@click.command()
@click.argument("spec", required=False)
@_registers
@_approximate
@_slots
@options.outputs("Write .hoa .dot .svg .png or .pdf. [default: HOA on standard output]")
@options.limiting
@options.reading
@options.switching
@options.talking
def automaton(**given: Any) -> int:
    """Write the universal co-Büchi automaton for SPEC and k registers."""
    from .._export import check_target
    from .._runtime.supervise import within
    from .._search.problem import Problem, options_of
    from .._supervisor import jobs

    how = options_of("auto", None, given["without"], 0)
    paths = given["outputs"]
    for path in paths:
        check_target("automaton", path, None)

    def make(limits: Limits) -> Sequence[Content]:
        extensions = [Path(path).suffix.lower() for path in paths] or [".hoa"]
        spec = _specification(given, paths, limits)
        problem = Problem(spec, given["k"], None, how, memory=limits.memory)
        return within(limits, jobs.automaton_files, problem, extensions)

    return _write(given, paths, make)


@click.command()
@click.argument("spec", required=False)
@_registers
@_approximate
@_slots
@click.option("--states", type=click.IntRange(min=1), required=True, metavar="N", help="The size.")
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    help="Write .cnf .smt2 or .qdimacs. [default: standard output]",
)
@click.option("--encoding", metavar="NAME", help="[default: sat-binary, or as the file needs]")
@options.limiting
@options.reading
@options.switching
@options.talking
def constraints(**given: Any) -> int:
    """Write a formula, as DIMACS, SMT-LIB or QDIMACS, that is satisfiable exactly if a k-register
    transducer with at most that many states realises SPEC."""
    from .._runtime.supervise import within
    from .._search.problem import Problem, options_of
    from .._supervisor import jobs
    from ..encodings._registry import kind_of

    path = given["output"]
    kind = path and _CONSTRAINTS.get(Path(path).suffix.lower())
    encoding = given["encoding"] or (kind if kind in ("smt", "qbf") else "sat-binary")
    how = options_of(encoding, None, given["without"], 0)
    if path and kind != (needed := kind_of(encoding)):
        wanted = next((suffix for suffix in _CONSTRAINTS if _CONSTRAINTS[suffix] == needed), ".cnf")
        raise InputError(f"the encoding {encoding} writes {wanted} files", "rename the file", path)
    paths = [path] if path else []

    def make(limits: Limits) -> list[Content]:
        spec = _specification(given, paths, limits)
        problem = Problem(spec, given["k"], None, how, memory=limits.memory)
        return [within(limits, jobs.constraints, problem, given["states"])]

    return _write(given, paths, make)
