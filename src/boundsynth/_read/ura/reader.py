"""The reader of `.ura` files."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ..._base.errors import did_you_mean
from ..._logic.text.definitions import Declared
from ..._logic.text.grouping import doubts, parenthesised
from ..._logic.text.parsing import Scope
from ..._logic.text.tokens import Token
from ..._model.specification import FAIL, Listed, Specification
from ...domains import Domain
from ..lint.remarks import format_remarks
from ..lint.satisfiability import Satisfiability
from ..lint.vacuity import never_rejects
from .data import Data
from .definitions import read_definitions
from .formulas import FormulaReader
from .lines import with_plain_breaks
from .loops import with_values
from .slips import automaton_remarks, respelled_ids
from .sorting import read_statements
from .statements import Statements
from .steps import Step, StepReader, rounds
from .variables import VariableReader

_START = Token("end", "", 1, 1)


def read_ura(
    text: str,
    name: str,
    directory: Path | None,
    custom: Mapping[str, Domain] | None,
    parameters: Mapping[str, int] | None = None,
) -> Specification:
    """The specification in `text`. Errors have a line and a column; the caller adds the file."""
    text = with_plain_breaks(text)
    statements = read_statements(text, parameters)
    data = Data(statements, directory, custom)
    reader, clause_reader = StepReader(data.domain, statements), FormulaReader(statements, data)
    declared = _declared(statements, reader)
    reader.declare(declared)
    definitions = read_definitions(statements, reader)
    reader.define(definitions)
    reader.sorts = data.sorts
    steps = reader.steps()
    clause_reader.declare(declared)
    clause_reader.define(definitions)
    source = text.split("\n") if statements.formulas or statements.updates else []
    variable_reader = VariableReader(statements, clause_reader, source)
    variables = variable_reader.variables()
    written = clause_reader.clauses(source, variables)
    quantified = tuple(clause for clause in written if clause.assumed and clause.bound)
    clauses = [clause for clause in written if not (clause.assumed and clause.bound)]
    clauses += variable_reader.clauses
    _check_states(statements, steps)
    bound = (name for clause in clauses for name in clause.bound)
    forall = tuple(dict.fromkeys((*statements.names("forall"), *bound)))
    spec = Specification(
        domain=data.domain,
        interface=statements.interface,
        registers=(*statements.names("registers"), *forall, *statements.data_variables),
        runs=Listed(
            tuple(dict.fromkeys(token.text for token in statements.initial)),
            tuple(rounds(statements, steps)),
        ),
        forall=forall,
        model=statements.chosen_model,
        name=name,
        text=text,
        variables=variables,
        quantified=quantified,
    )
    constants = reader.constants | clause_reader.constants
    spec = data.completed(spec, constants, clause_reader.comparisons, clause_reader.bound_names)
    guards = Satisfiability(spec.domain)
    remarks = automaton_remarks(statements, steps, guards) + reader.remarks
    remarks += (
        doubt for d in definitions.values() for doubt in doubts(d.body, reader.finites.words)
    )
    remarks += reader.finites.remarks + clause_reader.finites.remarks
    remarks += respelled_ids(spec.domain, (clause_reader.respelled | reader.respelled).values())
    remarks += variable_reader.remarks
    if variables and steps:
        from ..formulas.written import with_variables

        spec = with_variables(spec, guards, statements.declared["var"][0])
    if clauses or not statements.initial:
        from ..formulas.deferred import with_formulas
        from ..parts.size import is_large

        wide = None
        if is_large(replace(spec, clauses=tuple(clauses))):
            from ..parts.wide import as_wide

            wide = as_wide(spec, clauses)
        spec, more = wide or with_formulas(spec, clauses, guards)
        remarks += more
    if quantified:
        from ..formulas.slots import with_quantified

        remarks += (remark for clause in quantified for remark in clause.remarks)
        spec = with_quantified(replace(spec, notes=(*spec.notes, *(c.note for c in quantified))))
    if never_rejects(spec, guards):
        place = clauses[-1].start if clauses else (statements.initial or [_START])[0]
        why = ": no run can reach 'fail' or keep returning to a rejecting state" * (
            not clauses and bool(statements.initial)
        )
        remarks.append((place, f"nothing can violate this specification{why}"))
    notes = tuple(
        f"line {d.name.line}: define {d.head} = {parenthesised(d.body)}"
        for d in definitions.values()
    )
    return replace(spec, warnings=format_remarks(name, remarks), notes=notes + spec.notes)


def with_parameters(text: str, parameters: Mapping[str, int]) -> str:
    """The file with these values in place of its own, and every line where it was."""
    text = with_plain_breaks(text)
    return with_values(text, read_statements(text, parameters).parameters, parameters)


def _declared(statements: Statements, scope: Scope) -> Declared:
    known = statements.numbers.declared
    finite = {name: variable.values for name, variable in scope.finites.declared.items()}
    typed = (
        values
        for values in (*known.types.values(), *known.open.values())
        if isinstance(values, tuple)
    )
    words = {*scope.finites.words, *itertools.chain.from_iterable(typed)}
    words -= {token.text for token in statements.given_names}
    return replace(known, finite=finite, words=words, rigid=statements.names("forall"))


def _check_states(statements: Statements, steps: Sequence[Step]) -> None:
    if steps and not statements.initial:
        source = steps[0].source
        raise source.error("there is no initial state", f"add a line: initial {source.text}")
    if not (statements.initial or statements.formulas or statements.updates or statements.repeats):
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
