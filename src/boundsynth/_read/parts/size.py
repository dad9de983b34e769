"""Whether a specification is large enough to be taken apart. Small ones import no more."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ..._logic.formula import Formula, Signal
from ..._logic.temporal import Temporal, bottom_up
from ..._logic.text.nodes import PAST
from ..._model.clause import Clause
from ..._model.inference import constants_of
from ..._model.sharing import atoms_in, parts_of
from ..._model.specification import Specification
from ..._model.variables import StateVariable

# Below all four, the search on the whole takes about a second at most, and proves more.
_MANY_PORTS = 5
_MANY_BITS = 10
_MANY_CONSTANTS = 6
_MANY_PAST_OPERATORS = 12
_MANY_PORTS_BESIDE_VARIABLES = 8
"""Of a file with data variables, which no check on latches follows. With fewer the search on the
whole ends, and it can share registers between guarantees."""


def is_large(spec: Specification) -> bool:
    """Written transitions are not split. Signals without the past have the symbolic engine."""
    held = tuple(variable.name for variable in spec.variables if variable.is_data)
    if spec.quantified or spec.initial or spec.registers != spec.forall + held:
        return False
    if all(clause.assumed for clause in spec.clauses):
        return False
    if held:
        return len(spec.input_ports + spec.output_ports) >= _MANY_PORTS_BESIDE_VARIABLES
    past, guards = past_operators(spec.clauses), guards_of(spec.clauses, spec.variables)
    atoms = atoms_in(guards)
    if not (spec.interface.declares_ports or ((past or spec.variables) and not atoms)):
        return False
    return (
        len(spec.input_ports + spec.output_ports) >= _MANY_PORTS
        or len({part for part in parts_of(guards) if isinstance(part, Signal)}) >= _MANY_BITS
        or len(constants_of(atoms)) >= _MANY_CONSTANTS
        or past >= _MANY_PAST_OPERATORS
    )


def guards_of(clauses: Iterable[Clause], variables: Iterable[StateVariable] = ()) -> list[Formula]:
    """The largest parts without a temporal operator, in some clauses and updates."""
    updates = (formula for variable in variables for formula in variable.formulas)
    parts = bottom_up([*(clause.formula for clause in clauses), *updates], guards=False)
    return [part for part in parts if not isinstance(part, Temporal)]


def past_operators(clauses: Sequence[Clause]) -> int:
    parts = bottom_up([clause.formula for clause in clauses], guards=False)
    return sum(isinstance(part, Temporal) and part.operator in PAST for part in parts)
