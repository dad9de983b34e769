"""Transducers without data in AIGER (Biere, "The AIGER format", 2007)."""

from __future__ import annotations

import json

from ..._base.errors import InputError
from ..._model.choices import bits_as_wires
from ..._model.spelling import bit_names
from ..._model.transducer import Transducer
from ..text import credit, declarations
from .numbering import small_circuit


def aiger(transducer: Transducer, binary: bool) -> bytes:
    symbols = _symbols(transducer)
    circuit, codes = small_circuit(bits_as_wires(transducer))
    latches = (len(codes) - 1).bit_length()
    if latches:
        symbols += "The states, by the values of the latches from the first to the last:\n"
        symbols += "".join(
            f"  {f'{code:0{latches}b}'[::-1]} is {json.dumps(state)}\n"
            for state, code in codes.items()
        )
    inputs, outputs = len(transducer.input_bits), len(transducer.output_bits)
    counts = inputs + latches + circuit.size, inputs, latches, outputs, circuit.size
    lines = [" ".join(["aig" if binary else "aag", *map(str, counts)])]
    lines += [] if binary else [str(2 * node) for node in range(1, inputs + 1)]
    for node, following in enumerate(circuit.roots[outputs:], inputs + 1):
        lines.append(str(following) if binary else f"{2 * node} {following}")
    lines += map(str, circuit.roots[:outputs])
    packed = bytearray("\n".join([*lines, ""]).encode())
    for node, (left, right) in circuit.graph.gates.items():
        if binary:
            packed += _varying(2 * node - left) + _varying(left - right)
        else:
            packed += f"{2 * node} {left} {right}\n".encode()
    return bytes(packed) + symbols.encode()


def check_names(names: tuple[str, ...]) -> None:
    for name in names:
        if "\n" in name or "\r" in name:
            raise InputError(f"AIGER cannot hold the line break in the name {name!r}", "write .hoa")


def _varying(number: int) -> bytes:
    """Seven bits a byte, the lowest first. The high bit says that more follow."""
    groups = [number >> shift & 0x7F for shift in range(0, max(1, number.bit_length()), 7)]
    return bytes([*(group | 0x80 for group in groups[:-1]), groups[-1]])


def _symbols(transducer: Transducer) -> str:
    check_names(transducer.inputs + transducer.outputs)
    names = bit_names(transducer.input_bits + transducer.output_bits)
    lines = [
        *(f"i{position} {names[bit]}" for position, bit in enumerate(transducer.input_bits)),
        *(f"o{position} {names[bit]}" for position, bit in enumerate(transducer.output_bits)),
        "c",
        f"Written {credit(transducer, json.dumps)}.",
    ]
    if finite := transducer.interface.finite:
        lines.append("Bit i of the position of x's value, counted from 0, is x_i:")
        lines += [f"  {declarations([variable], {})}" for variable in finite]
    return "\n".join([*lines, ""])
