"""From where a formula can still be met, so that a bad prefix is noticed in its last round.

This is the tableau of Clarke, Grumberg and Hamaguchi (1994), with the facts of `theory` as part of
a state. If the budget ends, less is known: first of the data, and then of the future.
"""

from __future__ import annotations

from collections.abc import Container
from contextlib import suppress

from ..._base.budget import OutOfBudget
from ..._logic.ago import ago, origin
from ..._logic.formula import Atom, Term, terms_of
from ..._model.datatypes import Typing
from ..tuning import LOOKAHEAD_STEPS
from .circuit import Circuit
from .theory import Theory


def hope_of(circuit: Circuit, typing: Typing, names: Container[str]) -> int:
    """The circuit's `hope`. `names` are the values that never change."""
    bdd = circuit.bdd
    terms = terms_of(leaf for leaf in bdd.leaves if isinstance(leaf, Atom))
    shift: dict[str, Term] = {
        str(ago(port, back)): ago(port, back - 1)
        for port, deepest in (origin(term) for term in terms if isinstance(term, str))
        for back in range(1, deepest + 1)
    }
    kinds = [promise.kind for promise in circuit.promises.values()]
    if kinds == ["always"] and not shift and not circuit.memory:
        return 1  # The round that has just passed could be repeated for ever.
    for with_data in (True, False)[not terms :]:
        with suppress(OutOfBudget), bdd.within(LOOKAHEAD_STEPS):
            theory = Theory(bdd)
            if with_data:
                theory.learn(typing, lambda term: term in names or term in shift, [shift])
            facts = theory.after(shift)
            return theory.simplified(bdd.replaced(_keepable(circuit, theory, facts), facts))
    return 1


def _keepable(circuit: Circuit, theory: Theory, facts: dict[int, int]) -> int:
    """The memories, facts and promises from which some infinite word keeps those promises.

    A promise that only ever helps need not be refuted when it is not made, and the other way round.
    """
    bdd, promises = circuit.bdd, circuit.promises
    duties, fairness = [theory.possible], []
    for level, promise in promises.items():
        made, again = bdd.variable(promise.now), bdd.variable(level)
        if True in promise.signs:
            duties.append(bdd.ite(made, promise.expansion, 1))
            if promise.kind == "eventually":
                fairness.append(bdd.ite(again, promise.settled, 1))
        if False in promise.signs:
            duties.append(bdd.ite(promise.expansion, made, 1))
            if promise.kind == "always":
                fairness.append(bdd.either(again, promise.settled))
    step = bdd.all_of(duties)
    state = {*circuit.memory, *facts, *(promise.now for promise in promises.values())}
    forwards = bdd.substitution({**circuit.memory, **facts}.get)
    renamed = bdd.substitution({p.now: bdd.variable(level) for level, p in promises.items()}.get)

    def before(goal: int, condition: int = 1) -> int:
        return renamed(bdd.exists(bdd.both(step, bdd.both(condition, forwards(goal))), state))

    alive, last = 1, 0
    while alive != last:
        last, alive = alive, bdd.both(alive, before(alive))
        for condition in fairness:
            reached, earlier = before(alive, condition), 0
            while reached != earlier:
                earlier, reached = reached, bdd.either(reached, before(reached))
            alive = bdd.both(alive, reached)
    return alive
