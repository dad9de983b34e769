"""The guards of a transducer that is being read, from either of its forms."""

from __future__ import annotations

from .._base.errors import InputError
from .._logic.formula import IN, OUT, Atom, Finite, Formula, Signal
from .._logic.text.parsing import parse_guard
from .._logic.text.tokens import tokenize
from .._model.interface import Port
from .._model.sharing import parts_of, rebuilt
from .._model.transducer import Transducer


class GuardReader:
    """`shell` has the declarations. Errors have a column where there is one."""

    def __init__(self, shell: Transducer) -> None:
        self._shell = shell
        declared = shell.interface.inputs + shell.interface.outputs
        ports = shell.interface.declares_ports
        # Outputs are let through the parser so that the message can say why they are wrong.
        self._variables = shell.registers if ports else (IN, OUT, *shell.registers)
        self._ports = [v.name for v in declared if isinstance(v, Port)]
        self._tested: list[Signal | Finite] = [v for v in declared if not isinstance(v, Port)]
        self._sorts = {member: each for each in shell.types for member in each.members}
        self._late = set(shell.output_bits)
        self._definitions: dict[str, Formula] = {}
        self._guards: dict[str, Formula] = {}

    def knows(self, name: str) -> bool:
        shell = self._shell
        return name in self._definitions or name in shell.inputs + shell.outputs + shell.registers

    def define(self, name: str, formula: Formula) -> None:
        self._definitions[name] = formula

    def read(self, text: str, offset: int = 0) -> Formula:
        """`offset` is the number of characters before the text in its line."""
        if text not in self._guards:
            try:
                self._guards[text] = self._parsed(text)
            except InputError as error:
                column = offset + (error.column or 1)
                raise InputError(error.cause, error.hint, column=column) from None
        return self._guards[text]

    def _parsed(self, text: str) -> Formula:
        shell, definitions = self._shell, self._definitions
        # Only the definitions that the text mentions are declared, since there can be very many.
        mentioned = {token.text: token for token in reversed(tokenize(text))}
        tested = [*self._tested, *(Signal(name) for name in mentioned if name in definitions)]
        guard = parse_guard(text, shell.domain, self._variables, tested, self._ports, self._sorts)
        for leaf in parts_of([guard]):
            terms = leaf.terms if isinstance(leaf, Atom) else ()
            late = [port for port in shell.output_ports if port in terms]
            if isinstance(leaf, Signal) and leaf.name in self._late:
                late = [leaf.name.partition("\0")[0]]
            if late:
                raise InputError(
                    f"a guard cannot read '{late[0]}', which the transducer has yet to choose",
                    "it may read the inputs and the registers",
                    column=mentioned[late[0]].column if late[0] in mentioned else None,
                )

        def expand(_: Formula, new: Formula) -> Formula:
            return definitions.get(new.name, new) if isinstance(new, Signal) else new

        return rebuilt([guard], expand)[0] if definitions else guard
