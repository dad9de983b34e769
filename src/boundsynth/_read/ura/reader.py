"""The reader of `.ura` files."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from ..._base.errors import did_you_mean
from ..._logic.text.grouping import doubts, parenthesised
from ..._logic.text.tokens import Token
from ..._model.specification import FAIL, Listed, Specification
from ...domains import Domain
from ..formulas.clauses import ClauseReader
from ..lint.remarks import format_remarks
from ..lint.satisfiability import Satisfiability
from ..lint.vacuity import never_rejects
from .data import Data
from .definitions import read_definitions
from .lines import as_written, with_plain_breaks
from .slips import automaton_remarks, respelled_ids
from .statements import Statements, read_statements
from .steps import Step, StepReader, require_domain, rounds

_START = Token("end", "", 1, 1)


def read_ura(
    text: str, name: str, directory: Path | None, custom: Mapping[str, Domain] | None
) -> Specification:
    """The specification in `text`. Errors have a line and a column; the caller adds the file."""
    text = with_plain_breaks(text)
    statements = read_statements(text)
    data = Data(statements, directory, custom)
    domain = data.domain
    reader = StepReader(domain, statements)
    definitions = read_definitions(statements, reader)
    reader.define(definitions)
    reader.sorts = data.sorts
    steps = reader.steps()
    clause_reader = ClauseReader(
        domain,
        statements.signals,
        statements.names("forall"),
        statements.names("registers"),
        partial(require_domain, statements),
        statements.ports,
    )
    clause_reader.define(definitions)
    clause_reader.sorts = data.sorts
    source = text.split("\n") if statements.formulas else []
    clauses = [
        clause_reader.clause(keyword.word == "assume", rest, text=as_written(source, rest))
        for keyword, *rest in statements.formulas
    ]
    _check_states(statements, steps)
    spec = Specification(
        domain=domain,
        interface=statements.interface,
        registers=statements.names("registers", "forall"),
        runs=Listed(
            tuple(dict.fromkeys(token.text for token in statements.initial)),
            tuple(rounds(statements, steps)),
        ),
        forall=statements.names("forall"),
        model=statements.chosen_model,
        name=name,
        text=text,
    )
    spec = data.completed(
        spec, reader.constants | clause_reader.constants, clause_reader.comparisons
    )
    guards = Satisfiability(spec.domain)
    remarks = automaton_remarks(statements, steps, guards) + reader.remarks
    remarks += (
        doubt for d in definitions.values() for doubt in doubts(d.body, reader.finites.words)
    )
    remarks += reader.finites.remarks + clause_reader.finites.remarks
    remarks += respelled_ids(spec.domain, (clause_reader.respelled | reader.respelled).values())
    if clauses:
        from ..formulas import with_formulas
        from ..parts.wide import as_wide

        spec, more = as_wide(spec, clauses) or with_formulas(spec, clauses, guards)
        remarks += more
    if never_rejects(spec, guards):
        place = clauses[-1].start if clauses else statements.initial[0]
        why = ": no run can reach 'fail' or keep returning to a rejecting state" * (not clauses)
        remarks.append((place, f"nothing can violate this specification{why}"))
    notes = tuple(
        f"line {d.name.line}: define {d.head} = {parenthesised(d.body)}"
        for d in definitions.values()
    )
    return replace(spec, warnings=format_remarks(name, remarks), notes=notes + spec.notes)


def _check_states(statements: Statements, steps: Sequence[Step]) -> None:
    if steps and not statements.initial:
        source = steps[0].source
        raise source.error("there is no initial state", f"add a line: initial {source.text}")
    if not statements.initial and not statements.formulas:
        raise _START.error(
            "there is no specification here: no transition and no formula",
            "add 'initial q' and transitions such as 'q -> fail if …', or a 'guarantee' line",
        )
    ends = [token.text for step in steps for token in (step.source, step.target)]
    states = {FAIL, *ends, *(token.text for token in statements.initial)}
    for state, (_, token) in statements.priorities.items():
        if state not in states:
            hint = did_you_mean(state, sorted(states)) or "add its transitions, or remove it"
            raise token.error(f"the state {token} occurs in no transition", hint)
