"""Which engine's machine is the answer, by a rule that does not depend on which is faster.

The rules engine counts its steps. A program that it finds *soon* is the answer at once, where soon
is about what the table would cost. Otherwise the table's machine says how many steps a shorter one
is worth, and a program counts only if it was found within those.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from .._model.specification import Specification
from .._model.splits import splits
from .._model.transducer import Transducer
from .._search.findings import by_length, length
from . import tuning

_COUNTED_REGISTERS = 20
"""With more, the count is past `MOST_SOON_STEPS` anyway."""


def soon(spec: Specification, k: int) -> int:
    """It grows with a rough count of the tests and actions in the table's alphabet."""
    split, typing = next(splits(spec, min(k, _COUNTED_REGISTERS))), spec.typing
    steps = tuning.STEPS_PER_MOVE
    for sort, each in enumerate(typing.types):
        k = split.count(sort)
        inputs, outputs = (
            sum(typing.index(port) == sort for port in ports)
            for ports in (spec.input_ports, spec.output_ports)
        )
        orders = max(len(each.predicates) - 1, 0)
        steps *= math.factorial(k + inputs + (not each.hides_zero))
        steps *= tuning.TESTS_PER_PREDICATE**orders
        if spec.model == "store":
            steps *= (1 + inputs) ** k * max(k, 1) ** outputs
        else:
            steps *= (k + inputs + len(each.sources)) ** (k + outputs)
    return int(min(max(steps, tuning.LEAST_SOON_STEPS), tuning.MOST_SOON_STEPS))


def budget(spec: Specification, k: int) -> int:
    """The most steps that can count."""
    return max(soon(spec, k), tuning.MOST_WORTH_STEPS)


def _worth(table: Transducer) -> int:
    plain = tuning.PLAIN_TRANSITION * len(table.transitions) + tuning.SPARE_CONDITIONS
    return min(tuning.STEPS_PER_CONDITION * (length(table) - plain), tuning.MOST_WORTH_STEPS)


@dataclass(frozen=True)
class Contest:
    """For one k, and the least size that is not refuted."""

    soon: int
    steps: int = 0
    """What the search for a program has spent on its first one, or so far."""
    program: Transducer | None = None
    programs_ended: bool = False
    table: Transducer | None = None
    table_ended: bool = False

    def winner(self) -> Transducer | None:
        """None until it is settled."""
        if self.program and (self.steps <= self.soon or (self.table_ended and not self.table)):
            return self.program
        if self.table is None:
            return None
        if self.steps > max(self.soon, _worth(self.table)):
            return self.table
        if self.program:
            return min(self.program, self.table, key=by_length)
        return self.table if self.programs_ended else None

    def shortest(self) -> Transducer | None:
        """The table's machine counts only if there is no program."""
        return self.program or (self.table if self.programs_ended else None)
