"""Whether a given transducer is of the kind that a specification asks for."""

from __future__ import annotations

from dataclasses import replace

from .._base.errors import InputError, did_you_mean
from .._logic.formula import Finite, Signal
from .._machines.registers import register_names, renamed
from .._model.interface import MODELS, Model, Port, Variable
from .._model.sharing import parts_of
from .._model.specification import Specification
from .._model.transducer import Transducer
from .._model.wellformed import mealy_state
from .._supervisor.registers import register_range
from ..domains import Domain
from ..domains._registry import with_only


def fitted(
    spec: Specification, transducer: Transducer, minimal: bool, model: Model | None
) -> tuple[Specification, Transducer]:
    """Both with one model, the same inputs, and one domain that has the constants of either.

    Raises InputError if they clash.
    """
    for name, thing, kind in (
        ("spec", spec, Specification),
        ("transducer", transducer, Transducer),
    ):
        if not isinstance(thing, kind):
            raise InputError(
                f"verify takes a specification and then a transducer, but {name} is {thing!r:.60}",
                "use boundsynth.load and boundsynth.load_transducer",
            )
    transducer = _without_spare_inputs(transducer, spec)
    _check_variables(spec, transducer)
    if spec.moore and (state := mealy_state(transducer)) is not None:
        raise InputError(
            f"the transducer is no Moore machine: the signals set in {state} vary",
            "give all transitions that leave a state the same signals",
        )
    model = _model(spec, transducer, minimal, model)
    domain = _domain(spec, transducer, minimal)
    spec = replace(spec, domain=domain, model=model)
    register_range(spec, transducer.k)
    interface = replace(transducer.interface, inputs=spec.interface.inputs)
    transducer = _apart(_recast(transducer, model), spec)
    return spec, replace(transducer, domain=domain, interface=interface)


def _without_spare_inputs(transducer: Transducer, spec: Specification) -> Transducer:
    """A signal that no rule reads, such as a circuit's clock, need not be the specification's."""
    inputs = transducer.interface.inputs
    spare = {v for v in inputs if isinstance(v, Signal) and v.name not in spec.inputs}
    if spare:
        conditions = (c for rule in transducer.transitions for c in rule.conditions)
        spare -= {part for part in parts_of(conditions) if isinstance(part, Signal)}
    kept = tuple(v for v in inputs if v not in spare)
    return replace(transducer, interface=replace(transducer.interface, inputs=kept))


def _apart(transducer: Transducer, spec: Specification) -> Transducer:
    """An input that the transducer ignores may have the name of one of its registers."""
    if set(spec.inputs).isdisjoint(transducer.registers):
        return transducer
    names = register_names(transducer.k, spec)
    return renamed(transducer, dict(zip(transducer.registers, names, strict=True)))


def _check_variables(spec: Specification, transducer: Transducer) -> None:
    """The transducer may ignore an input, but gives every output."""
    ours, theirs = transducer.interface, spec.interface
    for kind, given, declared in (
        ("input", ours.inputs, theirs.inputs),
        ("output", ours.outputs, theirs.outputs),
    ):
        named = {variable.name: variable for variable in declared}
        for variable in given:
            subject = f"the transducer's {kind} '{variable.name}'"
            if variable.name not in named:
                cause = f"{subject} is not an {kind} of the specification"
                raise InputError(cause, did_you_mean(variable.name, named))
            if variable != (wanted := named[variable.name]):
                raise InputError(
                    f"{subject} is {_type(variable)}, and the specification's is {_type(wanted)}",
                    "declare it in the same way in both",
                )
    for name in (name for name in spec.outputs if name not in transducer.outputs):
        raise InputError(f"the transducer has no output '{name}'", 'add it to "outputs"')
    if theirs.declares_ports and not ours.declares_ports and transducer._has_data:
        raise InputError(
            "the transducer has 'in' and 'out', and the specification has ports in their place",
            f"give it the ports {', '.join(spec.input_ports + spec.output_ports)}",
        )


def _type(variable: Variable) -> str:
    if not isinstance(variable, Finite):
        return "data" if isinstance(variable, Port) else "a signal"
    values = variable.values
    return f"{values[0]}..{values[-1]}" if isinstance(values, range) else f"{{{', '.join(values)}}}"


def _model(
    spec: Specification, transducer: Transducer, minimal: bool, asked: Model | None
) -> Model:
    """The model that the answer is about: the one that is wanted, if it has the transducer.

    A machine that assigns may be correct for any specification. But it would beat the machines
    that only store by means which they lack, so it is never called minimal among them.
    """
    if asked not in (None, *MODELS):
        raise InputError(f"model must be 'store' or 'assign', not {asked!r}")
    wanted = asked or spec.model
    if wanted == "assign" or transducer.model == "store" or not transducer._has_data:
        return wanted
    if minimal or asked:
        raise InputError(
            "the transducer is in the assign model, but the store model is asked for",
            "choose its own with --model assign, or in Python with model='assign'",
        )
    return transducer.model


def _recast(transducer: Transducer, model: Model) -> Transducer:
    """The same machine. To show a register after a store is to show what it is given."""
    if transducer.model == "store" and model == "assign":
        rules = tuple(
            replace(rule, shows=tuple((p, transducer.effect(rule)[p]) for p, _ in rule.shows))
            for rule in transducer.transitions
        )
        transducer = replace(transducer, transitions=rules)
    return replace(transducer, model=model)


def _domain(spec: Specification, transducer: Transducer, minimal: bool) -> Domain:
    """The specification's, as synthesis sees it, with the constants that the transducer mentions.

    Constants count even if no guard reads data, since registers that hold them can stand in for
    states. Only a specification that loses nothing by it takes on another domain.
    """
    mine, other = spec.domain, transducer.domain
    if not transducer._has_data:
        return mine
    if (mine.stored(), mine.labels) == (other.stored(), other.labels):
        return mine.with_constants(transducer._constants)
    compares = spec.reads_data or spec.registers
    if not compares and not (minimal and len(mine.constants) > 1):
        return with_only(other, transducer._constants)
    ours, theirs = ((d.name, *d.labels) for d in (other, mine))
    raise InputError(
        f"the transducer is over {' '.join(ours)}, and the specification over "
        + (" ".join(theirs) if ours != theirs else "another definition of it"),
        "give both the same domain and labels",
    )
