"""Why there is no transducer: a core and its play, whether k matters, and what would help."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from .._model.specification import Specification
from .._search.findings import Explained
from . import budgets, hints
from .core import Conflict, Shrinking
from .findings import Diagnosis, Quote
from .first_round import first_round_notes
from .games import Games, Lost
from .inquiry import Answer, Core, Question
from .made_up import MadeUp, made_up_value
from .plays import shown_play
from .registers import loses_on_few_values
from .requirements import Requirement, Requirements


def about_the_core(
    spec: Specification, k: int, explained: Explained, harder: Specification
) -> Iterator[tuple[Question, Answer]]:
    """If `spec` only approximates the user's from the easy side, hints are found for `harder`."""
    requirements = Requirements(spec)
    given = Lost(lambda: explained.play, explained.used, lambda: explained.every_k)
    games = Games(_core_steps(requirements, explained))
    shrinking = Shrinking(requirements, k, given, games)
    minimal = shrinking.minimise()
    real = shrinking.conflict
    minimal = minimal and shrinking.minimise_with_own_constants()
    every_k = explained.every_k or not real.spec.reads_data or real.lost.every_k()
    found = Diagnosis(every_k=every_k)
    conflict = shrinking.conflict
    smaller = len(conflict.members) < len(requirements.every)
    made_up = None
    if (minimal or smaller) and (shown := shown_play(conflict, requirements, k, games)):
        notes = first_round_notes(conflict, shown.play)
        if conflict is not real:
            constants = ", ".join(conflict.spec.domain.constants)
            notes.append(f"Alone, these lines give a transducer no constant but {constants}.")
        quotes = _quotes(conflict, requirements)
        found = replace(
            found, conflict=quotes, minimal=minimal, play=shown.play, notes=tuple(notes)
        )
        made_up = made_up_value(shown.judge, shown.play)
    elif explained.play:
        made_up = made_up_value(spec, explained.play)
    if made_up:
        found = replace(found, model_limits=(_cannot_make_up(spec, made_up),))
    yield Question.CORE, Core(found, real.spec.reads_data, real.spec.output_reader is not None)
    yield Question.CONSTANT, made_up and hints.with_a_constant(harder, k, made_up)
    if not every_k:
        specs = [spec] if real.spec is spec else [real.spec, spec]
        yield Question.FEW_VALUES, loses_on_few_values(specs, Games(budgets.EVERY_K_STEPS))


def about_settings(
    spec: Specification, k: int, questions: Iterable[Question], more_registers_help: bool
) -> Iterator[tuple[Question, Answer]]:
    for question in questions:
        match question:
            case Question.REGISTERS:
                hint = hints.with_more_registers(spec, k)
                more_registers_help = hint is not None
            case Question.ASSIGN:
                hint = hints.in_the_assign_model(spec, k, not more_registers_help)
            case Question.UNTYPED:
                hint = hints.untyped(spec, k)
            case _:
                hint = hints.as_mealy(spec, k)
        yield question, hint


def _cannot_make_up(spec: Specification, made_up: MadeUp) -> str:
    return (
        "A transducer cannot make up values: it outputs only constants of the specification and "
        f"values that it has read.\nIn round {made_up.round} below, {made_up.port} needs another "
        f"value, such as {spec.typing.domain_of(made_up.port).show(made_up.value)}."
    )


def _core_steps(requirements: Requirements, explained: Explained) -> int:
    spec, suspects = requirements.spec, set(requirements.every)
    if explained.used is not None:
        suspects = requirements.behind(spec.transitions[index] for index in explained.used)
    if sum(suspect.clause is None for suspect in suspects) > budgets.CORE_TRANSITIONS:
        return 0
    # Transitions without data or formulas are most likely some tool's, and worth one game.
    return budgets.CORE_STEPS if spec.reads_data or spec.clauses else budgets.AUTOMATON_EDGES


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
