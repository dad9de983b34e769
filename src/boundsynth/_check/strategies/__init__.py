"""The check of the environment's strategy, on the specification as it was read.

It shares nothing with the game, the automaton for W^QF or its reductions. Finding the useful and
the hopeless states, and guessing the top priority, are written again here on purpose: with one
copy, one defect could mislead both the game and its check.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from ..._base.budget import Budget
from ..._model.specification import Specification
from ..._model.splits import observed_typing
from ...domains._slots import abstractions
from ..runs import odd_priorities
from .answers import Replies
from .following import Following
from .form import Challenge, Strategy
from .places import Places
from .plays import Plays
from .rounds import rounds_of


def defeating_transitions(
    spec: Specification,
    strategy: Strategy,
    k: int | Sequence[int | None] | None,
    budget: float = math.inf,
    unfinished: bool = False,
) -> frozenset[int] | None:
    """If the strategy defeats every k-register transducer: the indices of the transitions that its
    rejecting runs take. With `k` None, it must defeat those with any number of registers. A list
    has such a bound for each data type, and a single bound holds for each.

    An `unfinished` strategy may stop where the input signals alone can go on to make a run reject.
    That proves as much, but the strategy is not one to show.

    Raises OutOfBudget past `budget` steps.
    """
    steps = Budget(budget)
    typings = (observed_typing(spec, reduce) for reduce in (True, False))
    typing = next((each for each in typings if each.domain == strategy.domain), None)
    if typing is None:
        return None
    registers = k if isinstance(k, Sequence) else [k] * len(typing.types)
    states = _complete_states(Replies(spec, typing, strategy, registers), strategy)
    if states is None:
        return None
    places = Places(spec, strategy.diagrams, unfinished)
    beyond = {index for index, t in enumerate(spec.transitions) if t.source in places.failed}
    for level in abstractions(strategy.domain):
        types = level.types
        discrete = bool(odd_priorities(spec.transitions) and types.points(types.empty(), ()))
        for monitored in (False, True)[: 1 + discrete] if level.has_only_real_plays else ():
            following = Following(spec, typing, strategy, states, places, types, monitored, steps)
            rounds, used = rounds_of(following, strategy.diagrams)
            if Plays(following, rounds, steps).are_rejected():
                return frozenset(used | beyond)
    return None


def _complete_states(replies: Replies, strategy: Strategy) -> dict[int, list[Challenge]] | None:
    """The states that plays can reach, if each has a reply to every answer."""
    if not (replies.reads_only_listed_outputs() and replies.starts_with_all_values()):
        return None
    states: dict[int, list[Challenge]] = {}
    pending = [0] if strategy.states else []
    while pending:
        if (state := pending.pop()) not in states:
            if (challenges := replies.complete(state)) is None:
                return None
            states[state] = challenges
            pending += (a.target for c in challenges for a in c.answers if a.target is not None)
    return states
