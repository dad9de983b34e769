"""From the printed form to a transducer with complete guards."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ..._base.errors import InputError
from ..._base.files import doubting_encoding
from ..._guards.lists import tidied
from ..._logic.bdd import Bdd
from ..._logic.formula import FALSE, TRUE, Formula, conjoin, negate
from ..._logic.text.printing import format_name
from ..._model.sharing import atoms_in, diagrams_of, is_small, room_for
from ..._model.transducer import Link, Listing, Transducer
from ..._model.well_typed import with_own_vocabulary
from ..._model.wellformed import find_fault
from ...domains import Domain
from ..lint.remarks import Remark, format_remarks
from ..lint.satisfiability import Satisfiability
from . import ORDER, is_machine
from .header import Header, take_name
from .lines import Statement, statements_in
from .rules import RuleReader, Written

_MOST_TIDIED = 1000
"""Rules of a machine whose complete guards are shortened. Each takes about a millisecond."""
_MOST_BITS = 16
"""Input bits up to which long guards get a diagram just for a warning. With more it may explode."""


def read_printed(
    text: str, name: str, domains: Mapping[str, Domain] | None = None
) -> tuple[Transducer, list[str]]:
    """The transducer in the text of a file, and the warnings about it."""
    with doubting_encoding(text):
        try:
            machine, remarks = _read(statements_in(text), Path(name).parent, domains)
        except InputError as error:
            if error.file is not None:
                raise
            hint = error.hint if is_machine(text) else ORDER
            raise InputError(error.cause, hint, name, error.line, error.column) from None
    return machine, [*format_remarks(name, remarks)]


def _read(
    statements: Sequence[Statement], directory: Path, domains: Mapping[str, Domain] | None
) -> tuple[Transducer, list[Remark]]:
    header = Header([s for s in statements if s.keyword not in ("", "define")], directory, domains)
    lines = [statement for statement in statements if not statement.keyword]
    if not lines:
        hint = "a rule is 'p -> q if GUARD', and then its actions"
        last = statements[-1].number if statements else 1
        raise InputError("there is no transducer here: it has no rules", hint, None, last, 1)
    states = dict.fromkeys(take_name(s.cursor(), "the name of a state").text for s in lines)
    shell = header.shell([*states], lines[0].tokens[0])
    reader = RuleReader(shell, header.names_data)
    for statement in (statement for statement in statements if statement.keyword == "define"):
        with statement.blamed():
            reader.define(statement)
    chains: dict[str, list[Written]] = {state: [] for state in states}
    for statement in lines:
        with statement.blamed():
            written = reader.rule(statement)
        chains[written.rule.source].append(written)
    listed = [written for chain in chains.values() for written in chain]
    with statements[0].blamed():
        machine = with_own_vocabulary(replace(shell, transitions=tuple(w.rule for w in listed)))
    try:
        with room_for(len(shell.input_bits)):
            return _completed(machine, chains)
    except RecursionError:
        raise listed[0].place.error("the guards are too large to be checked", None) from None


def _completed(
    machine: Transducer, chains: Mapping[str, Sequence[Written]]
) -> tuple[Transducer, list[Remark]]:
    """With complete guards, and without the rules that never apply."""
    kept: list[Written] = []
    remarks: list[Remark] = []
    possible = Satisfiability(machine.domain)
    as_written: dict[str, list[Link]] = {}
    for state, chain in chains.items():
        guards = _complete_guards(chain)
        small = is_small([written.rule.guard for written in chain])
        if small and len(machine.transitions) <= _MOST_TIDIED and guards != [TRUE]:
            short = zip(chain, guards, tidied(machine, guards), strict=True)
            guards = [old if w.keyword == "if" and new != FALSE else new for w, old, new in short]
        if small and atoms_in(guards):
            applies = [*map(possible.can_hold, guards)]
        elif small or len(machine.input_bits) <= _MOST_BITS:
            applies = [diagram != 0 for diagram in diagrams_of(Bdd(), guards)]
        else:
            applies = [guard != FALSE for guard in guards]
        for written, guard, alive in zip(chain, guards, applies, strict=True):
            if alive or not any(applies):
                kept.append(written._replace(rule=replace(written.rule, guard=guard)))
            else:
                own = written.rule.guard
                shadowed = written.keyword != "if" and (not small or possible.can_hold(own))
                remarks.append((written.place, _never(written.keyword, shadowed)))
        if all(applies) and chain[1:] and chain[-1].keyword == "else":
            as_written[state] = [Link(keyword, rule) for keyword, rule, _ in chain]
    rules = tuple(written.rule for written in kept)
    machine = replace(machine, transitions=rules, _listing=Listing(rules, as_written))
    if fault := find_fault(machine, [written.place.line or 0 for written in kept]):
        assert fault.transition is not None, "each state has a rule"
        raise kept[fault.transition].place.error(fault.cause, fault.hint)
    for state in _unreachable(machine):
        cause = f"the rules of {format_name(state)} are unreachable: no run gets to that state"
        remarks.append((chains[state][0].place, cause))
    return machine, remarks


def _complete_guards(chain: Sequence[Written]) -> list[Formula]:
    """`else` takes all that no other rule does, so it leaves nothing for a later `else if`."""
    guards: list[Formula] = []
    failed: list[Formula] = []
    default: int | None = None
    for keyword, rule, place in chain:
        if keyword == "else":
            if default is not None:
                hint = f"keep this one or that on line {chain[default].place.line}"
                raise place.error(f"the state {format_name(rule.source)} has a second 'else'", hint)
            default = len(guards)
            guards.append(FALSE)
        elif keyword == "else if" and default is not None:
            guards.append(FALSE)
        else:
            guards.append(conjoin([*failed, rule.guard]) if keyword == "else if" else rule.guard)
            failed.append(negate(rule.guard))
    if default is not None:
        guards[default] = conjoin(failed)
    return guards


def _never(keyword: str, shadowed: bool) -> str:
    if not shadowed:
        return "this rule is unreachable: its guard never holds"
    others = "the other" if keyword == "else" else "earlier"
    return f"this rule is shadowed, and never applies: {others} rules take all of its cases"


def _unreachable(machine: Transducer) -> Iterator[str]:
    reached, pending = {machine.initial}, [machine.initial]
    while pending:
        fresh = {rule.target for rule in machine._leaving[pending.pop()]} - reached
        reached |= fresh
        pending += fresh
    return (state for state in machine.states if state not in reached)
