"""The specification's variables, and the earlier values that `prev` reads, as registers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ..._logic.ago import ago, origin
from ..._logic.formula import TRUE, Constant, Finite, Signal, terms_of
from ..._logic.temporal import Ltl, Temporal, bottom_up
from ..._model.sharing import atoms_in
from ..._model.variables import StateVariable
from ..verilog.values import finite_literal
from .formulas import Pasts
from .wiring import Block


def earlier_values(formulas: Iterable[Ltl]) -> dict[str, tuple[str, str]]:
    """As `Wiring` takes them."""
    guards = (f for f in bottom_up(list(formulas), guards=False) if not isinstance(f, Temporal))
    terms = (origin(term) for term in terms_of(atoms_in(guards)) if isinstance(term, str))
    return {
        str(ago(port, back)): (f"prev{back if back > 1 else ''}_{port}", port)
        for port, deepest in terms
        for back in range(1, deepest + 1)
    }


def keep(
    block: Block, pasts: Pasts, variables: Sequence[StateVariable], earlier: Iterable[str]
) -> None:
    """All are declared first, since any update may read any of them."""
    wiring = block.wiring
    for variable in variables:
        if isinstance(first := variable.initial, Constant):
            block.data(variable.name, first)
            continue
        ((kind, identifier),) = wiring.nets.typed(variable.kind)
        if isinstance(variable.kind, Finite):
            block.register(kind, identifier, wiring.nets.finite(variable.kind, first))
            block.declarations += wiring.index_of(variable.kind, always=True)
        else:
            block.register(kind, identifier, f"1'b{first}")
    for term in earlier:
        port, back = origin(term)
        block.data(term)
        block.copy(TRUE, [(term, ago(port, back - 1))])
    for variable in variables:
        for update in reversed(variable.updates):  # In Verilog the last assignment wins.
            condition = pasts.condition(update.condition)
            if not isinstance(update.value, tuple):
                block.copy(condition, [(variable.name, update.value)])
            elif update.value:
                bits = [wiring.text(pasts.condition(bit)).text for bit in update.value]
                block.update(
                    condition, [(wiring.nets.names[variable.name], _value(variable, bits))]
                )


def _value(variable: StateVariable, bits: Sequence[str]) -> str:
    """The bits spell an index, and the register of a range holds the number itself."""
    if isinstance(variable.kind, Signal):
        return bits[0]
    assert isinstance(variable.kind, Finite)
    values = variable.kind.values
    low = f" + {finite_literal(values, 0)}" if isinstance(values, range) and values[0] else ""
    return f"{{{', '.join(bits)}}}{low}"
