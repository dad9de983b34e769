"""What would help. Each hint rests on a transducer that has been found and checked."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from .._base.errors import InputError
from .._logic.formula import Atom, Constant
from .._logic.text.printing import format_term
from .._model.datatypes import joint_domain
from .._model.inference import with_vocabulary
from .._model.specification import Specification
from .._model.transducer import Transducer
from . import budgets
from .findings import Hint
from .games import Games, Won, least_k
from .machines import programmed
from .made_up import MadeUp


class _Search:
    """For a transducer: by the knowledge game within `most` registers, or by games for `ks`."""

    def __init__(self, spec: Specification, ks: Sequence[int], most: int) -> None:
        self._spec, self._ks, self._games = spec, ks, Games(budgets.HINT_STEPS, checking=False)
        self.quick = self._games.knowledge(spec, most) if spec.reads_data else None

    def machine(self) -> Transducer | None:
        spec, quick = self._spec, self.quick
        for k in self._ks:
            if quick and quick.k <= k:
                break
            outcome = self._games.outcome(spec, k, shortcuts=False)
            if isinstance(outcome, Won):
                # A program is far quicker to write and to check than the game's own machine.
                return (spec.reads_data and programmed(spec, k)) or outcome.machine() or quick
            if outcome is None:
                break
        return quick


def _exists(spec: Specification, k: int) -> bool:
    """Whether a transducer is found. The game with the fewest registers is the cheapest."""
    ks = [least_k(spec), k] if least_k(spec) + 1 < k else [k]
    search = _Search(spec, ks, k)
    return bool(search.quick or search.machine())


def _from(k: int) -> range:
    return range(k, k + budgets.MORE_REGISTERS_IN_A_GAME)


def with_more_registers(spec: Specification, k: int) -> Hint | None:
    search = _Search(spec, _from(k + 1), k + 1 + budgets.MORE_REGISTERS_BY_KNOWLEDGE)
    if (machine := search.machine()) is None:
        return None
    return Hint(machine.k, spec.model, spec.moore, f"With --k {machine.k} there is a transducer.")


def in_the_assign_model(spec: Specification, k: int, more: bool) -> Hint | None:
    """`more` says that no larger k is known to help in `store`."""
    ks: Sequence[int] = [k]
    if more:
        # Without constants, `store` can do with one more register what `assign` can, though perhaps
        # with far more states. So those games have been played already.
        ks = _from(k) if spec.domain.constants[1:] else []
    most = k + budgets.MORE_REGISTERS_BY_KNOWLEDGE * more
    machine = _Search(replace(spec, model="assign"), ks, most).machine()
    if machine is None:
        return None
    settings = "--model assign" + f" --k {machine.k}" * (machine.k > k)
    text = f"With {settings} there is a transducer."
    written = {term for rule in machine.transitions for _, term in rule.updates + rule.shows}
    constants = [name for name in spec.domain.constants[1:] if Constant(name) in written]
    if constants and more:
        text = (
            "In the store model a transducer outputs only 0 and values that it has read, so it "
            f"cannot output {' or '.join(constants)} by itself.\n{text}"
        )
    return Hint(max(machine.k, k), "assign", spec.moore, text)


def untyped(spec: Specification, k: int) -> Hint | None:
    """For the model `typed`, if it is the types or the vocabulary that stand in the way."""
    if not _exists(replace(spec, model="assign"), k):
        return None
    text = (
        "In the typed model a register has one type, and guards use only what the specification "
        "writes.\nWith --model assign there is a transducer."
    )
    return Hint(k, "assign", spec.moore, text)


def with_a_constant(spec: Specification, k: int, made_up: MadeUp) -> str | None:
    """It is no `Hint`, whose settings apply to the specification as it is."""
    own = spec.typing.domain_of(made_up.port)
    try:
        name = own.constant(own.show(made_up.value))
        types = with_vocabulary(spec.types, [Atom("=", (made_up.port, Constant(name)))])
        domain = joint_domain(types) if spec.is_sorted else own.with_constants([name])
    except InputError:  # Not every value of a domain can be written as a constant.
        return None
    named = replace(spec, domain=domain, types=types)
    if not _exists(named.in_model("assign" if spec.model == "store" else None), k):
        return None
    constant = format_term(Constant(name))
    line = f"guarantee {format_term(made_up.port)} = {constant} | true"
    model = " with --model assign" * (spec.model == "store")
    return f"If you name the constant {constant}, as in '{line}', there is a transducer{model}."


def as_mealy(spec: Specification, k: int) -> Hint | None:
    if not _exists(replace(spec, moore=False), max(k, least_k(spec))):
        return None
    text = (
        "A Moore machine sets its signals before it sees the round's inputs.\n"
        "As a Mealy machine (without --moore, or Moore in the file) there is a transducer."
    )
    return Hint(k, spec.model, False, text)
