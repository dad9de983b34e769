"""The reader of `.ura` files."""

from __future__ import annotations

import bisect
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import starmap
from pathlib import Path

from ..._base.errors import InputError, did_you_mean
from ..._logic.formula import Atom, atoms_of
from ..._logic.text.grouping import doubts, parenthesised
from ..._logic.text.tokens import Token
from ..._model.datatypes import DataType
from ..._model.inference import copy, inferred_types, with_vocabulary
from ..._model.specification import FAIL, Listed, Specification
from ...domains import Domain
from ...domains._registry import domain_named, with_labels
from ..formulas.clauses import ClauseReader
from ..limits import MAX_COMPARISONS, too_many
from ..lint.remarks import format_remarks
from ..lint.satisfiability import Satisfiability
from ..lint.vacuity import never_rejects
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
    domain = _domain(statements, directory, custom)
    reader = StepReader(domain, statements)
    definitions = read_definitions(statements, reader)
    reader.define(definitions)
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
    source = text.split("\n") if statements.formulas else []
    clauses = [
        clause_reader.clause(keyword.word == "assume", rest, text=as_written(source, rest))
        for keyword, *rest in statements.formulas
    ]
    _check_states(statements, steps)
    spec = Specification(
        domain=_with_constants(domain, reader.constants | clause_reader.constants),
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
    spec = replace(spec, types=_types(spec, domain, clause_reader.comparisons))
    guards = Satisfiability(spec.domain)
    remarks = automaton_remarks(statements, steps, guards) + reader.remarks
    remarks += (
        doubt for d in definitions.values() for doubt in doubts(d.body, reader.finites.words)
    )
    remarks += reader.finites.remarks + clause_reader.finites.remarks
    remarks += respelled_ids(spec.domain, (clause_reader.respelled | reader.respelled).values())
    if clauses:
        from ..formulas import with_formulas

        spec, more = with_formulas(spec, clauses, guards)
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


def _types(spec: Specification, bare: Domain, written: Iterable[Atom]) -> tuple[DataType, ...]:
    """From the text, since the translation of formulas adds a 0 here and drops an atom there."""
    copies = dict.fromkeys(pair for t in spec.transitions for pair in t.assignments)
    uses = [*written, *atoms_of(t.guard for t in spec.transitions), *starmap(copy, copies)]
    names = (*spec.input_ports, *spec.output_ports, *spec.registers)
    return with_vocabulary(inferred_types(bare, names, uses), uses)


def _domain(
    statements: Statements, directory: Path | None, custom: Mapping[str, Domain] | None
) -> Domain:
    declared = statements.declared
    ports = [t for t in declared["inputs"] + declared["outputs"] if t.text in statements.ports]
    registers = ports + declared["registers"] + declared["forall"]
    for token in registers + declared["labels"]:
        require_domain(statements, token)
    place = statements.domain
    if place is None:
        return domain_named("eq")
    try:
        domain = domain_named(place.text, directory, custom)
        if declared["labels"]:
            place = declared["labels"][0]
            domain = with_labels(domain, statements.names("labels"))
    except InputError as error:
        if error.file is not None and error.line is not None:
            raise
        cause = f"{error.file}: {error.cause}" if error.file else error.cause
        raise place.error(cause, error.hint) from None
    for token in registers:
        if token.text in domain.constants:
            raise token.error(f"{token} is a constant of {domain.name}", "choose another name")
    for token in declared["inputs"] + declared["outputs"]:
        if domain.predicates.get(token.text) == 0:
            raise token.error(f"{token} is a predicate of {domain.name}", "choose another name")
    return domain


def _with_constants(domain: Domain, constants: Mapping[str, Token]) -> Domain:
    """The domain with these constants. An error points at the first that it cannot take."""
    names = list(constants)

    def refuses(last: int) -> bool:
        try:
            domain.with_constants(names[: last + 1])
        except InputError:
            return True
        return False

    if len(names) > MAX_COMPARISONS:
        raise too_many(constants[names[MAX_COMPARISONS]], "constants", MAX_COMPARISONS)
    last = len(names) - 1
    if refuses(last):
        last = bisect.bisect_left(range(len(names)), True, key=refuses)
    try:
        return domain.with_constants(names[: last + 1])
    except InputError as error:
        raise constants[names[last]].error(error.cause, error.hint) from None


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
