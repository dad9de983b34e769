"""Small specifications whose refutation is one of a wide contract. See docs/soundness.md."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

from .._base.budget import Budget
from .._check.checker import rejecting_run
from .._engines import predicates
from .._model.clause import Clause
from .._model.interface import Interface
from .._model.specification import Specification
from .._read.parts.contract import Contract
from .._read.parts.narrowing import narrowed, translated
from .._read.parts.ranges import with_ranges
from .solving import by_predicates

_SUSPECTING_NODES = 2_000_000
"""For all the games that look for a few guarantees to blame: a few seconds."""


def relaxed(contract: Contract, guarantees: Sequence[Clause], for_sizes: bool) -> Specification:
    """Some guarantees, untranslated, with all that could help a machine for the whole contract.

    If the whole has a machine, so has this, with no more registers. With `for_sizes` it has no more
    states either.
    """
    assumptions = contract.assumptions
    if not for_sizes:
        names = contract.names(guarantees)
        assumptions = [
            clause
            for group in contract.assumption_groups
            if not (names.isdisjoint(contract.names(group)) and _can_go(contract, group))
            for clause in group
        ]
    return narrowed(contract, [*assumptions, *guarantees], (), contract.spec.domain.constants)


def suspects(contract: Contract, guarantees: Sequence[Clause]) -> list[Clause] | None:
    """A few of them that lose the predicate game, if all do. It is only a guess at a core."""
    budget = Budget(_SUSPECTING_NODES)

    def loses(kept: Sequence[Clause]) -> bool:
        bare = narrowed(contract, [*contract.touching(contract.names(kept)), *kept])
        return budget.left > 0 and predicates.is_lost(with_ranges(bare)[0], budget)

    if not loses(guarantees):
        return None
    kept = list(guarantees)
    for clause in sorted(guarantees, key=lambda clause: -len(contract.names([clause]))):
        rest = [other for other in kept if other is not clause]
        if rest and loses(rest):
            kept = rest
    return kept


def has_no_spare(contract: Contract, core: Collection[int], most_k: float) -> bool:
    """Whether some lines can be met without any one of them, given that this holds of their
    conjuncts in one part. Their other conjuncts may conflict too, so those need machines."""
    spec = contract.spec
    lines = [c for c in spec.clauses if not c.assumed and c.lines[0] in core]
    if len(core) == 1 or len(lines) == len(core) == sum(
        c.lines[0] in core for c in contract.guarantees
    ):
        return True
    assumptions = [clause for clause in spec.clauses if clause.assumed]
    for line in core:
        others = (clause for clause in lines if clause.lines[0] != line)
        rest = Contract(replace(spec, clauses=(*assumptions, *others)))
        machines = [by_predicates(narrowed(rest, part.clauses), None) for part in rest.parts]
        if not all(machines) or sum(machine.k for machine in machines if machine) > most_k:
            return False
    return True


def _can_go(contract: Contract, group: Sequence[Clause]) -> bool:
    """Whether some assumptions about other inputs can be left out of a refutation.

    They can if the environment can meet them with a fixed lasso of constants. A machine learns
    nothing from such inputs that more states could not tell it, unless they show an untestable 0.
    """
    spec, names = contract.spec, contract.names(group)
    ports = {*spec.input_ports, *spec.output_ports}
    hiding = (ports.intersection(each.members) for each in spec.typing.types if each.hides_zero)
    reveals = any(members & names and not members <= names for members in hiding)
    return names <= set(spec.inputs) and not reveals and _met_by_constants(contract, group)


def _met_by_constants(contract: Contract, assumptions: Sequence[Clause]) -> bool:
    """Whether a machine without inputs can meet them, with their inputs as its outputs."""
    bare = narrowed(contract, [replace(clause, assumed=False) for clause in assumptions])
    bare = replace(bare, interface=Interface((), bare.interface.inputs))
    machine = by_predicates(bare, None)
    return machine is not None and rejecting_run(translated(bare), machine) is None
