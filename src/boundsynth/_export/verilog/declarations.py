"""What a module declares before its logic, whether it is a transducer or a checker."""

from __future__ import annotations

import json
from collections.abc import Iterable

from ..._model.datatypes import DATA
from ..._model.interface import Variable
from ..._model.transducer import Transducer
from .nets import Nets, Vector


def legend(machine: Transducer, nets: Nets) -> list[str]:
    """For comments: how values are held, and which names had to change."""
    lines = []
    for own in nets.vectors:
        count, signed = own.layout.components, own.layout.signed
        form = f"{'a signed' if signed else 'an unsigned'} {own.width}-bit integer"
        if count > 1:
            form = f"{count} fields, the first in the high bits, each {form}"
        name = own.datatype.name
        named = f"{json.dumps(name)}, which is " * (name != DATA)
        lines.append(f"A value of {named}{own.datatype.domain.name}{',' * bool(named)} is {form}.")
    # No comment starts with a user's name: one that starts with a tool's is an order to it.
    for v in machine.interface.finite:
        if isinstance(v.values, range):
            values = f"from {v.values[0]} to {v.values[-1]}"
        else:
            values = ", ".join(f"{n} for {json.dumps(w)}" for n, w in enumerate(v.values))
        lines.append(f"The port {nets.names[v.name]} is {values}.")
    for name in (*machine.inputs, *machine.outputs, *machine.registers):
        if nets.names[name] not in (name, f"\\{name} "):
            lines.append(f"Here {nets.names[name]} stands for {json.dumps(name)}.")
    return lines


def header(
    nets: Nets, inputs: Iterable[Variable], outputs: Iterable[Variable], more: Iterable[str] = ()
) -> list[str]:
    """`more` has further parameters, each with its value."""
    ports = [f"input  wire {nets.clock}", f"input  wire {nets.reset}"]
    for direction, variables in (("input ", inputs), ("output", outputs)):
        for kind, identifier in (net for v in variables for net in nets.typed(v)):
            ports.append(f"{direction} wire {kind}{' ' * bool(kind)}{identifier}")
    shared = [own.layout.width for own in nets.vectors if not own.datatype.bits]
    widths = {nets.width: str(shared[0])} if shared else {}
    for own in nets.vectors:
        widths.setdefault(own.width, str(own.datatype.bits or nets.width))
    settings = [*(f"{name} = {value}" for name, value in widths.items()), *more]
    listed = ", ".join(f"parameter {setting}" for setting in settings)
    parameter = f" #({listed})" * bool(widths)
    return [f"module {nets.module}{parameter} (", ",\n".join(f"    {p}" for p in ports), ");"]


def constants(nets: Nets) -> list[str]:
    lines = nets.parameters()
    for own in (own for own in nets.vectors if own.layout.least_width > 1):
        least = own.layout.least_width
        lines += [
            "// Verilog-2005 has no $error. A module that does not exist stops the build.",
            f"generate if ({own.width} < {least}) begin : {nets.names.fresh('too_narrow')}",
            f"    the_constants_need_a_WIDTH_of_at_least_{least} error ();",
            "end endgenerate",
        ]
    return lines


def comparator(nets: Nets, own: Vector) -> list[str]:
    if own.below not in nets.read:
        return []
    a, b, i = map(nets.names.fresh, "abi")
    left, right = (f"{v}[{i}*{own.width} +: {own.width}]" for v in (a, b))
    if own.layout.signed:
        left, right = f"$signed({left})", f"$signed({right})"
    return [
        "// The componentwise order.",
        f"function {own.below}(input {own.word} {a}, input {own.word} {b});",
        f"    integer {i};",
        "    begin",
        f"        {own.below} = {a} != {b};",
        f"        for ({i} = 0; {i} < {own.layout.components}; {i} = {i} + 1)",
        f"            if ({left} > {right}) {own.below} = 1'b0;",
        "    end",
        "endfunction",
    ]
