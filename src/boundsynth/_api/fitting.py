"""Whether a given transducer is of the kind that a specification asks for."""

from __future__ import annotations

from dataclasses import replace

from .._base.errors import InputError, did_you_mean
from .._logic.formula import Finite, Signal
from .._machines.registers import as_assigning, register_names, renamed
from .._model.datatypes import joint_domain, same_values
from .._model.inference import makes_sense, variables_of, with_vocabulary
from .._model.interface import MODELS, Model, Port, Variable
from .._model.sharing import parts_of
from .._model.specification import Specification
from .._model.transducer import Transducer
from .._model.well_typed import sorted_types, typed_for, use_text, uses_of
from .._model.wellformed import mealy_state
from .._supervisor.registers import register_range
from ..domains import Domain
from ..domains._registry import with_only
from ..domains._sum import Sum


def fitted(
    spec: Specification, transducer: Transducer, minimal: bool, asked: Model | None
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
    model = _model(spec, transducer, minimal, asked)
    spec, given = spec.in_model(model), transducer
    interface = replace(transducer.interface, inputs=spec.interface.inputs)
    transducer = replace(_apart(_recast(transducer, model), spec), interface=interface, types=())
    if spec.is_sorted:
        _check_domains(spec, given)
        try:
            return _sorted(spec, transducer)
        except InputError as error:
            if model != "typed":
                raise
            if minimal or asked:
                raise InputError(
                    error.cause, f"{error.hint}; for more, use the model assign"
                ) from None
            return fitted(spec, given, False, "assign")
    spec = replace(spec, domain=_domain(spec, given, minimal))
    register_range(spec, transducer.k)
    return spec, replace(transducer, domain=spec.domain)


def _sorted(spec: Specification, transducer: Transducer) -> tuple[Specification, Transducer]:
    """Both with the specification's types. Outside `typed`, those gain the machine's constants."""
    if spec.model != "typed":
        uses = uses_of(transducer)
        own = sorted_types(spec.typing, transducer, uses)
        for use in uses:
            takers = (each for each in own if {*each.members} >= {*variables_of(use)})
            if not any(makes_sense(each.domain, use) for each in takers):
                cause = f"the transducer has '{use_text(transducer, use)}', which its type lacks"
                raise InputError(cause, "give both the same types")
        pairs = zip(spec.types, with_vocabulary(own, uses), strict=True)
        types = tuple(replace(each, domain=wider.domain) for each, wider in pairs)
        spec = replace(spec, domain=joint_domain(types), types=types)
    register_range(spec, transducer.k)
    return spec, typed_for(spec, replace(transducer, domain=spec.domain))


def _check_domains(spec: Specification, transducer: Transducer) -> None:
    """A transducer without types may have the domain of any of the specification's."""
    ports = (*transducer.input_ports, *transducer.output_ports) if transducer._has_data else ()
    for port in ports:
        ours, theirs = transducer.typing.domain_of(port), spec.typing.of(port)
        fitting = [theirs] if transducer.types else spec.types
        if not any(same_values(ours, each.domain) for each in fitting):
            raise _other_domain(ours, theirs.domain, f"'s {port}" * (len(spec.types) > 1))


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
        raise InputError(f"model must be 'store', 'assign' or 'typed', not {asked!r}")
    wanted, own = asked or spec.model, transducer.model
    if wanted != "store" or transducer.model == "store" or not transducer._has_data:
        return wanted
    if minimal or asked:
        raise InputError(
            f"the transducer is in the {own} model, but the store model is asked for",
            f"choose its own with --model {own}, or in Python with model='{own}'",
        )
    return "assign"


def _recast(transducer: Transducer, model: Model) -> Transducer:
    """The same machine."""
    if transducer.model == "store" and model != "store":
        transducer = as_assigning(transducer)
    return replace(transducer, model=model)


def _domain(spec: Specification, transducer: Transducer, minimal: bool) -> Domain:
    """The specification's, as synthesis sees it, with the constants that the transducer mentions.

    Constants count even if no guard reads data, since registers that hold them can stand in for
    states. Only a specification that loses nothing by it takes on another domain.
    """
    mine, other = spec.domain, transducer.domain
    if not transducer._has_data:
        return mine
    if same_values(mine, other):
        return mine.with_constants(transducer._constants)
    compares = spec.reads_data or spec.registers
    if not compares and not isinstance(other, Sum) and not (minimal and len(mine.constants) > 1):
        return with_only(other, transducer._constants)
    raise _other_domain(other, mine)


def _other_domain(given: Domain, wanted: Domain, part: str = "") -> InputError:
    ours, theirs = ((d.name, *d.labels) for d in (given, wanted))
    return InputError(
        f"the transducer{part} is over {' '.join(ours)}, and the specification{part[:2]} over "
        + (" ".join(theirs) if ours != theirs else "another definition of it"),
        "give both the same domain and labels",
    )
