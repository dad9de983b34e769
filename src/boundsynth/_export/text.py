"""Transducers as aligned text."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from .._logic.formula import IN, OUT, ZERO, Finite, Signal
from .._logic.text.printing import format_name, format_term, format_value
from .._logic.text.tokens import fold, is_bare
from .._model.datatypes import DATA, DataType
from .._model.interface import Port, Variable
from .._model.transducer import Given, Link, Rule, Transducer
from .chains import chains_of

_KEYWORDS = ("store", "output", "set", "else")
_WIDEST = 60
"""A longer cell overflows, so that one long guard does not push all other lines apart."""
_LONGEST_LINE = 120
"""If a typed or assigning machine has a longer line, each of its actions gets a line of its own."""
_MOST_IN_A_LINE = 8
"""If a transition gives more data outputs, each output and register gets a line of its own."""


def describe(transducer: Transducer) -> str:
    """The declarations, then a line for each transition. Wires and long actions take more."""
    chains, definitions = chains_of(transducer)
    usual = transducer.model == "store" and not transducer.interface.declares_ports
    named = type_names(transducer)
    # Where `in` and `out` could have either of several types, they are declared.
    implied = (Port(IN), Port(OUT)) if IN in named and transducer.types[1:] else ()
    header = [
        *(_data_types(transducer) if transducer._has_data else ()),
        ("model", "" if usual else transducer.model),
        ("inputs", declarations((*implied[:1], *transducer.interface.inputs), named)),
        ("outputs", declarations((*implied[1:], *transducer.interface.outputs), named)),
        ("registers", _registers(transducer.registers, named)),
        ("initial", format_name(transducer.initial)),
    ]
    for name, formula in definitions.items():
        header.append(("define", f"{name} = {transducer._text(formula)}"))
    links = (link for chain in chains.values() for link in chain)
    if transducer._chooses or any(map(_is_wide, transducer.transitions)):
        body = aligned([row for link in links for row in _listed(transducer, link)])
        return "\n".join([*(f"{word} {rest}" for word, rest in header if rest), "", *body])
    blocks = [_rows(transducer, link) for link in links]
    body = aligned([row for rows in blocks for row in rows])
    wordy = transducer.interface.is_typed or (not usual and transducer._has_data)
    if wordy and any(_width(line) > _LONGEST_LINE for line in body):
        body = aligned([row for rows in blocks for row in _stacked(rows)])
    return "\n".join([*(f"{word} {rest}" for word, rest in header if rest), "", *body])


def credit(transducer: Transducer, quoted: Callable[[str], str]) -> str:
    """The words with which an export says where it comes from."""
    origin = f" from {quoted(transducer._origin)}" if transducer._origin else ""
    return f"by boundsynth{origin}"


def type_names(transducer: Transducer) -> dict[str, str]:
    """The name of the type of each port and register, if the machine has types and data."""
    types = transducer.types if transducer._has_data else ()
    return {member: _type_name(each) for each in types for member in each.members}


def _type_name(datatype: DataType) -> str:
    """No formula has it, so `X` needs no quotes."""
    return datatype.name if is_bare(datatype.name) else format_name(datatype.name)


def _data_types(transducer: Transducer) -> Iterator[tuple[str, str]]:
    for each in transducer.typing.types:
        domain, plain = each.domain, each.name == DATA and not each.bits
        name, stored, below = domain.name, domain.stored(), list[str]()
        if not name.isalnum() or stored != name or (domain.labels and not plain):
            from .definitions import definition_lines, domain_name

            name, below = (
                domain_name(name),
                definition_lines(stored, () if plain else domain.labels),
            )
        if plain:
            yield "domain", "\n".join([name, *below])
            yield "labels", _names(domain.labels)
        else:
            bits = f" bits {each.bits}" if each.bits else ""
            yield "type", "\n".join([f"{_type_name(each)} = {name}{bits}", *below])


def _registers(registers: Sequence[str], named: Mapping[str, str]) -> str:
    if not named:
        return _names(registers)
    return ", ".join(f"{format_name(name)}: {named[name]}" for name in registers)


def declarations(variables: Sequence[Variable], named: Mapping[str, str]) -> str:
    """Inputs or outputs as a specification declares them. `named` is from `type_names`."""

    def declared(variable: Variable) -> str:
        name = (format_term if isinstance(variable, Port) else format_name)(variable.name)
        if not isinstance(variable, Finite):
            kind = named.get(variable.name, DATA)
            return f"{name}: {kind}" if isinstance(variable, Port) else name
        if isinstance(variable.values, range):
            return f"{name}: {variable.values[0]}..{variable.values[-1]}"
        return f"{name}: {{{', '.join(map(format_name, variable.values))}}}"

    typed = not all(isinstance(variable, Signal) for variable in variables)
    return (", " if typed else " ").join(map(declared, variables))


def _gets(transducer: Transducer, rule: Rule, name: str, paper: bool) -> str:
    """A value, or `if c then a else b`."""

    def value(given: Given) -> str:
        if isinstance(given, int):
            return format_value(transducer._finite_outputs[name].values[given])
        return format_term(given)

    *cases, (_, last) = transducer.written_options(rule, name)
    tests = (
        f"if {transducer._text(when, paper)} then {value(given)} else " for when, given in cases
    )
    return "".join([*tests, value(last)])


def answers(transducer: Transducer, rule: Rule, paper: bool = False) -> list[str]:
    """`name = value` for each word and range, and for each port that is not simply 0."""
    shown = {port for port, term in rule.copies if term != ZERO}
    return [
        f"{(format_name if isinstance(v, Finite) else format_term)(v.name)} = "
        + _gets(transducer, rule, v.name, paper)
        for v in transducer._written
        if isinstance(v, Finite) or (v.name in shown and not isinstance(v, Signal))
    ]


def assignments(transducer: Transducer, rule: Rule, paper: bool = False) -> list[str]:
    changed = dict.fromkeys(r for r, term in rule.copies if r in transducer._held and term != r)
    return [f"{format_name(r)} := {_gets(transducer, rule, r, paper)}" for r in changed]


def true_outputs(transducer: Transducer, rule: Rule) -> list[str]:
    """The output signals that are true whatever the input is."""
    signals = {v.name for v in transducer.interface.outputs if isinstance(v, Signal)}
    return [name for name in rule.signals if name in signals]


def aligned(rows: Sequence[Sequence[str]], rooms: list[int] | None = None) -> list[str]:
    """Rows as lines in columns. A column that is empty throughout takes no room.

    `rooms` keeps the widths from one call to the next.
    """
    columns = [column for column in zip(*rows, strict=True) if any(column)]
    rooms = [] if rooms is None else rooms
    rooms += [0] * (len(columns) - len(rooms))
    padded = []
    for place, column in enumerate(columns):
        widths = [_width(cell) for cell in column]
        room = rooms[place] = max([rooms[place], *(width for width in widths if width <= _WIDEST)])
        padded.append([c + " " * (room - w) for c, w in zip(column, widths, strict=True)])
    return ["  ".join(row).rstrip() for row in zip(*padded, strict=True)]


def _head(transducer: Transducer, link: Link) -> list[str]:
    keyword, rule = link
    guard = keyword if keyword == "else" else f"{keyword} {transducer._text(rule.guard)}"
    return [f"{format_name(rule.source)} -> {format_name(rule.target)}", guard]


def _rows(transducer: Transducer, link: Link) -> list[list[str]]:
    """The columns are in the order in which a round can be read: `store` shows a register after
    its update, and `assign` before."""
    rule, typed = link.rule, transducer.interface.is_typed
    store, do, output = "", "", ", ".join(answers(transducer, rule))
    if transducer.model != "store":
        do = ", ".join(assignments(transducer, rule))
    elif transducer.interface.declares_ports:
        store = ", ".join(assignments(transducer, rule))
    else:
        store = _names(register for register, _ in rule.updates)
        output = output if typed else _names(str(register) for _, register in rule.shows)
    always = _names(true_outputs(transducer, rule))
    wires = [f"{format_name(name)} if {transducer._text(wire)}" for name, wire in rule.wires]
    first, *further = [always, *wires] if always or not wires else wires
    actions = {"store": store, "output": output, "set": first, "do": do}
    row = [
        *_head(transducer, link),
        *(rest and f"{word} {rest}" for word, rest in actions.items()),
    ]
    return [row, *(["", "", "", "", f"set {wire}", ""] for wire in further)]


def _is_wide(rule: Rule) -> bool:
    return len(rule.shows) > _MOST_IN_A_LINE


def _listed(transducer: Transducer, link: Link) -> list[list[str]]:
    """A line for the guard, and one for each output and register."""
    rule = link.rule
    changes, always = assignments(transducer, rule), true_outputs(transducer, rule)
    stores = transducer.model == "store"
    actions = [
        *(f"store {change}" for change in changes if stores),
        *(f"output {answer}" for answer in answers(transducer, rule)),
        *([f"set {_names(always)}"] if always else []),
        *(f"set {format_name(name)} if {transducer._text(wire)}" for name, wire in rule.wires),
        *(f"do {change}" for change in changes if not stores),
    ]
    return [_head(transducer, link), *(["", f"   {a}"] for a in actions)]


def _stacked(rows: list[list[str]]) -> list[list[str]]:
    actions = (action for column in list(zip(*rows, strict=True))[2:] for action in column)
    return [rows[0][:2], *(["", f"   {action}"] for action in actions if action)]


def _names(names: Iterable[str]) -> str:
    """Without quotes, a word that starts an action would end the list."""
    return " ".join(f'"{n}"' if fold(n) in _KEYWORDS else format_name(n) for n in names)


def _width(text: str) -> int:
    """The columns that a terminal gives the text."""
    if text.isascii():
        return len(text)
    spacing = (c for c in text if not unicodedata.combining(c))
    return sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in spacing)
