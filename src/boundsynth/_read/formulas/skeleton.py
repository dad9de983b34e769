"""The temporal skeleton of a formula is translated, and comes back as edges with guards.

This is exact: a word fixes the truth of every guard in every round, whatever the translator
knows of them.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ..._base.budget import Budget, OutOfBudget
from ..._base.errors import InputError
from ..._logic.counted import Counted
from ..._logic.formula import FALSE, TRUE, And, Atom, Formula, Iff, Not, Or, Signal, Term, leaves
from ..._logic.labels import Labels
from ..._logic.temporal import Ltl, Temporal, bottom_up
from ..._logic.text.tokens import Token
from ..._ltl import Translator, costs
from ..._ltl.order import leaf_order
from ..._model.sharing import operands_of

MAX_STEPS = 20_000_000
"""For the automaton of one guarantee under the assumptions. A formula that needs more is refused
while the user still waits for it."""
MAX_FILE_STEPS = 3 * MAX_STEPS
"""For all guarantees together, so that many hard ones do not add up without bound."""


@dataclass(frozen=True)
class Automaton:
    """A Büchi automaton. An edge has a source, a target, a guard, and whether it accepts."""

    initial: list[int]
    edges: list[tuple[int, int, Formula, bool]]
    copies: Sequence[tuple[tuple[str, Term], ...]] = ()
    """What each edge assigns to the variables that hold data, if there are any."""


def automata(formulas: Sequence[tuple[Ltl, Token]]) -> list[Automaton]:
    """An automaton for the words of each formula. The token is where its errors point."""
    skeleton = _Skeleton([formula for formula, _ in formulas])
    budget, left = Budget(MAX_STEPS), MAX_FILE_STEPS
    bdd = Counted(budget, leaf_order(skeleton.formulas), costs.NODE)
    translator = Translator(bdd, budget)
    labels = Labels(bdd, [skeleton.meaning[leaf] for leaf in bdd.leaves], budget)
    found = []
    for abstract, (_, place) in zip(skeleton.formulas, formulas, strict=True):
        budget.left = min(MAX_STEPS, left)
        left -= budget.left
        try:
            buchi = translator.buchi(abstract)
            for guard in bottom_up([abstract], guards=False):
                if not isinstance(guard, Temporal):
                    labels.prefer(bdd.of(guard), skeleton.written[id(guard)])
            edges = [
                (source, edge.target, labels.formula(edge.label), not edge.promises)
                for source, leaving in enumerate(buchi.edges)
                for edge in leaving
            ]
        except OutOfBudget:
            raise too_hard(place) from None
        found.append(Automaton(buchi.initial, edges))
        left += budget.left
    return found


def too_hard(place: Token) -> InputError:
    return place.error(
        "the automaton for this formula, with the assumptions, is past the limits on its size "
        "and on the steps to build it",
        "split it into several guarantees, use fewer assumptions, or write it as transitions",
    )


def _parts(guard: Formula) -> Iterator[Formula]:
    pending = [guard]
    while pending:
        yield (part := pending.pop())
        pending += operands_of(part)


class _Skeleton:
    """Formulas over fresh propositions.

    A part of a guard becomes one proposition if its leaves occur nowhere but in copies of it.
    Then the translator misses nothing, has smaller diagrams, and the part stays as it was written.
    """

    def __init__(self, formulas: list[Ltl]) -> None:
        nodes = bottom_up(formulas, guards=False)
        guards = {node for node in nodes if not isinstance(node, Temporal)}
        self._occurrences = Counter(part for guard in guards for part in _parts(guard))
        self._abstracted: dict[Formula, Formula] = {}
        self.meaning: dict[Formula, Formula] = {}
        self.written: dict[int, Formula] = {}
        """The guard behind each guard of the skeleton, by the identity of the latter."""
        made: dict[int, Ltl] = {}
        for node in nodes:
            if isinstance(node, Temporal):
                made[id(node)] = replace(node, operands=tuple(made[id(f)] for f in node.operands))
            else:
                made[id(node)] = self._abstract(node)
                self.written[id(made[id(node)])] = node
        self.formulas = [made[id(formula)] for formula in formulas]

    def _abstract(self, guard: Formula) -> Formula:
        found = self._abstracted.get(guard)
        if found is None:
            if guard in (TRUE, FALSE):
                found = guard
            elif isinstance(guard, Not):
                found = Not(self._abstract(guard.operand))
            elif isinstance(guard, Atom | Signal) or self._is_separate(guard):
                found = Signal(f"p{len(self.meaning)}")
                self.meaning[found] = guard
            elif isinstance(guard, Iff):
                found = Iff((self._abstract(guard.operands[0]), self._abstract(guard.operands[1])))
            else:
                parts = tuple(map(self._abstract, guard.operands))
                found = And(parts) if isinstance(guard, And) else Or(parts)
            self._abstracted[guard] = found
        return found

    def _is_separate(self, guard: Formula) -> bool:
        copies = self._occurrences[guard]
        inside = Counter(leaves(guard))
        return all(self._occurrences[leaf] == count * copies for leaf, count in inside.items())
