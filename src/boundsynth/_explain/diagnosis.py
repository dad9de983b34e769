"""Why there is no transducer: a core and its play, whether k matters, and what would help."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from .._check.counterexample import Counterexample
from .._logic.temporal import guards_in
from .._model.specification import Specification
from .._search.findings import Explained
from . import hints
from .bad_prefix import breaking_round
from .beginning import first_round_notes
from .core import Conflict, Shrinking
from .findings import Diagnosis, Quote
from .games import Games, Lost
from .registers import loses_on_few_values
from .requirements import Requirement, Requirements, mentioned

_CORE_STEPS = 1_000_000
_AUTOMATON_CORE_STEPS = 150_000
"""For transitions without data or formulas, which some tool has most likely written."""
_MOST_TRANSITIONS = 30
"""Each needs a game of its own, and a core of more would tell a reader nothing."""
_HINT_STEPS = 100_000
_EVERY_K_STEPS = 25_000


def diagnoses(spec: Specification, k: int, explained: Explained) -> Iterator[Diagnosis]:
    """Ever more complete, so that a limit leaves what is known by then."""
    requirements = Requirements(spec)
    given = Lost(lambda: explained.play, explained.used, lambda: explained.every_k)
    shrinking = Shrinking(requirements, k, given, Games(_core_steps(requirements, explained)))
    minimal = shrinking.minimise()
    real = shrinking.conflict
    minimal = minimal and shrinking.minimise_with_own_constants()
    every_k = explained.every_k or not real.spec.reads_data or real.lost.every_k()
    found = Diagnosis(every_k=every_k)
    conflict = shrinking.conflict
    smaller = len(conflict.members) < len(requirements.every)
    if (minimal or smaller) and (play := conflict.lost.play()):
        play = _focused(play, conflict, requirements)
        notes = first_round_notes(conflict, play)
        if conflict is not real:
            constants = ", ".join(conflict.spec.domain.constants)
            notes.append(f"Alone, these lines give a transducer no constant but {constants}.")
        quotes = _quotes(conflict, requirements)
        found = replace(found, conflict=quotes, minimal=minimal, play=play, notes=tuple(notes))
    yield found
    if not found.every_k:
        specs = [real.spec, spec][: 1 + (real.spec is not spec)]
        if loses_on_few_values(specs, Games(_EVERY_K_STEPS)):
            found = replace(found, every_k=True)
        elif hint := hints.with_more_registers(spec, k, Games(_HINT_STEPS)):
            found = replace(found, hints=(hint,))
        yield found
    # The models differ in what they can show, and in how many states they need.
    stores = spec.model == "store" and real.spec.output_reader is not None
    if stores and (hint := hints.in_the_assign_model(spec, k, not found.hints, Games(_HINT_STEPS))):
        yield (found := replace(found, hints=(*found.hints, hint)))
    if spec.moore and (hint := hints.as_mealy(spec, k, Games(_HINT_STEPS))):
        yield replace(found, hints=(*found.hints, hint))


def _core_steps(requirements: Requirements, explained: Explained) -> int:
    spec, suspects = requirements.spec, set(requirements.every)
    if explained.used is not None:
        suspects = requirements.behind(spec.transitions[index] for index in explained.used)
    if sum(suspect.clause is None for suspect in suspects) > _MOST_TRANSITIONS:
        return 0
    return _CORE_STEPS if spec.reads_data or spec.clauses else _AUTOMATON_CORE_STEPS


def _quotes(conflict: Conflict, requirements: Requirements) -> tuple[Quote, ...]:
    """Of a formula that its reader has split, only the conjuncts in the conflict."""
    members = set(conflict.members)
    partial = {r.statement for r in requirements.every if r not in members}

    def quote(member: Requirement) -> Quote:
        if member.clause is None:
            return Quote(member.lines[0], member.text, "transition")
        text = member.clause.reading if member.statement in partial else member.text
        return Quote(member.lines[0], text, "guarantee")

    return tuple(dict.fromkeys(map(quote, conflict.members)))


def _chosen_names(play: Counterexample, conflict: Conflict, requirements: Requirements) -> set[str]:
    """The `forall` names that the play's own run is about."""
    blamed = [m for m in conflict.members if (m.text if m.clause else None) == play._guarantee]
    return set(play.forall).intersection(requirements.terms(blamed))


def _focused(
    play: Counterexample, conflict: Conflict, requirements: Requirements
) -> Counterexample:
    """With the variables of the conflict, and of the assumptions that share one with it."""
    terms = requirements.terms(conflict.members)
    names = {*play._spec.inputs, *play._spec.outputs, *play._spec.input_ports}
    names.update(play._spec.output_ports)
    columns = names.intersection(terms)
    columns.update(_chosen_names(play, conflict, requirements))
    for clause in requirements.assumptions if any(m.clause for m in conflict.members) else ():
        theirs = names.intersection(mentioned(guards_in(clause.formula)))
        columns |= theirs if not theirs.isdisjoint(terms) else set()
    broken = (m.clause for m in conflict.members if m.clause and m.text == play._guarantee)
    lengths = [breaking_round(conflict.spec, c, play) for c in broken if play.loop is not None]
    first = min(filter(None, lengths), default=None)
    return replace(play, _columns=tuple(sorted(columns)), _broken_in=first)
