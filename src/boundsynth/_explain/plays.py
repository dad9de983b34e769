"""The play that is shown for a conflict, with the rounds and the variables that matter."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from .._check.counterexample import Counterexample
from .._logic.formula import Term
from .._logic.temporal import guards_in
from .._model.specification import Specification
from .bad_prefix import breaking_round, longest_play
from .core import Conflict
from .games import Games, Lost
from .replay import unassumed
from .requirements import Requirements, mentioned


class Shown(NamedTuple):
    play: Counterexample
    judge: Specification
    """What rejects the rounds that are shown: for a bad prefix, the guarantees alone."""


def shown_play(
    conflict: Conflict, requirements: Requirements, k: int, games: Games
) -> Shown | None:
    if (play := conflict.lost.play()) is None:
        return None
    spec = judge = conflict.spec
    guarantees = [member.clause for member in conflict.members if member.clause]
    if play.loop is not None and guarantees:
        together = unassumed(spec, guarantees)
        if together and requirements.assumptions and breaking_round(together, play):
            lost = conflict.lost if conflict.lost.play_with else games.outcome(spec, k)
            if isinstance(lost, Lost) and lost.play_with:
                play = longest_play(together, play, lost.play_with)
        blamed = [clause for clause in guarantees if clause.text == play._guarantee]
        alone = together if len(blamed) == len(guarantees) else unassumed(spec, blamed)
        if alone and play.loop is not None and (length := breaking_round(alone, play)):
            play, judge = replace(play, _broken_in=length), together or alone
    return Shown(replace(play, _columns=_columns(play, conflict, requirements)), judge)


def _columns(
    play: Counterexample, conflict: Conflict, requirements: Requirements
) -> tuple[str, ...]:
    """The variables of the conflict, and of the assumptions that are linked to it by variables.

    Each guarantee has `forall` values of its own, so of those only the broken one's are shown.
    """
    spec = play._spec
    variables: set[Term] = {*spec.inputs, *spec.outputs, *spec.input_ports, *spec.output_ports}
    variables.update(v.name for v in spec.interface.finite)
    blamed = [m for m in conflict.members if (m.text if m.clause else None) == play._guarantee]
    shown = variables & requirements.terms(conflict.members)
    shown |= requirements.terms(blamed).intersection(play.forall)
    variables.update(play.forall)
    assumptions = requirements.assumptions if play._guarantee is not None else ()
    rest = [variables & mentioned(guards_in(clause.formula)) for clause in assumptions]
    while linked := [names for names in rest if names & shown]:
        rest = [names for names in rest if not names & shown]
        shown.update(*linked)
    return tuple(sorted(map(str, shown)))
