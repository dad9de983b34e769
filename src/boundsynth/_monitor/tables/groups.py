"""A line on trees of cells: which trees it needs, and the search for values in them."""

from __future__ import annotations

import itertools
from collections.abc import Container, Iterator, Mapping, Sequence
from typing import Any

from ..._logic.formula import Atom, Leaf, Signal, Term
from ..._model.datatypes import Typing
from ...domains._protocol import Value
from ..letters import Alphabet, Record, comparison, domain_of, judge_of, unlabelled
from ..lines.circuit import Circuit
from ..lines.machine import Effect, Machine, State
from ..lines.theory import linked
from ..tuning import MOST_LINKED_NAMES
from .cells import Span
from .follower import Finding, Sought, Trail
from .table import Late, Level, Table, Test
from .values import chosen, cuts_around, fits_a_tree

Relations = Sequence[tuple[Atom, bool]]


class Leaves:
    """Those of a circuit, by what it takes to know them."""

    def __init__(self, circuit: Circuit, names: Sequence[str]) -> None:
        self.circuit, self.names = circuit, names
        self.ground: list[Leaf] = []
        self.of_name: dict[str, list[Atom]] = {name: [] for name in names}
        self.between: list[Atom] = []
        self.late: list[Leaf] = []
        for leaf in circuit.leaves_of(circuit.functions):
            terms = leaf.terms if isinstance(leaf, Atom) else ()
            own = [term for term in terms if isinstance(term, str) and term in names]
            if leaf in circuit.parts or not circuit.held.keys().isdisjoint(terms):
                self.late.append(leaf)
            elif not own or isinstance(leaf, Signal):
                self.ground.append(leaf)
            else:
                (self.between if own[1:] else self.of_name[own[0]]).append(leaf)

    @property
    def atoms(self) -> list[Atom]:
        return [*self.between, *itertools.chain(*self.of_name.values())]

    def fit_trees(self, typing: Typing) -> bool:
        compared = {term for atom in self.between for term in atom.terms}
        return (
            all(fits_a_tree(judge_of(typing, atom), atom.predicate) for atom in self.atoms)
            and all(fits_a_tree(typing.domain_of(name), "=") for name in self.names)
            and len(compared) <= MOST_LINKED_NAMES
            and all(self._is_pinned(name, typing) for name in self.names)
        )

    def elsewhere(self, name: str) -> list[int]:
        """The circuit's functions where a name equals no value of the round."""
        bdd = self.circuit.bdd
        false = {bdd.level(atom): 0 for atom in self.of_name[name] if atom.predicate == "="}
        return list(map(bdd.substitution(false.get), self.circuit.functions))

    def _is_pinned(self, name: str, typing: Typing) -> bool:
        """Whether the name equals a value of the round wherever a cell needs to know its value."""
        circuit, parts = self.circuit, self.circuit.parts
        asking = {
            leaf
            for leaf in self.late
            if name in (leaf.terms if isinstance(leaf, Atom) else parts[leaf].names)
        }
        copying = [n for n, write in enumerate(circuit.writes) if write.value == name]
        if not asking and not copying:
            return True
        functions = self.elsewhere(name)
        unasked = asking.isdisjoint(circuit.leaves_of(functions))
        copied = any(circuit.conditions_in(functions)[n] for n in copying)
        return unasked and not copied and not typing.domain_of(name).labels

    def in_order(self, ordered: Container[str]) -> list[str]:
        """First a name outside whose values of the round the others do not matter."""
        left, order = list(self.names), []

        def rank(name: str) -> tuple[bool, bool]:
            others = {atom for other in left if other != name for atom in self.of_name[other]}
            return not others.isdisjoint(read[name]), name in ordered

        read = {name: self.circuit.leaves_of(self.elsewhere(name)) for name in left}
        while left:
            order.append(min(left, key=rank))
            left.remove(order[-1])
        return order


def ordered_links(lines: Sequence[Leaves]) -> set[str]:
    """The names that are compared with each other in a group in which some are ordered."""
    ordered = {t for line in lines for a in line.atoms if a.predicate == "<" for t in a.terms}
    groups = linked(atom.terms for line in lines for atom in line.between)
    return {name for group in groups if not ordered.isdisjoint(group) for name in group}


class Groups:
    """A `Follower` with a table for each way in which its names can compare with each other."""

    def __init__(self, leaves: Leaves, alphabet: Alphabet, ordered: Container[str] = ()) -> None:
        self.names, self._leaves, self._alphabet = leaves.names, leaves, alphabet
        self._circuit = circuit = leaves.circuit
        self._machine = Machine(circuit, alphabet.bit)
        self._mask = sum(map(alphabet.watch, leaves.ground))
        self._parts = {
            signal: Groups(Leaves(part.circuit, part.names), alphabet)
            for signal, part in circuit.parts.items()
        }
        self._ordered = {
            name
            for name, atoms in leaves.of_name.items()
            if name in ordered or any(atom.predicate == "<" for atom in atoms)
        }
        self._tests = {n: list(map(self._test, atoms)) for n, atoms in leaves.of_name.items()}
        self._places = {term: place for place, term in enumerate(circuit.held)}
        self._late = [(leaf, alphabet.bit(leaf), self._reader(leaf)) for leaf in leaves.late]
        self._sources = [self._source(write.value, write.variable) for write in circuit.writes]
        typing = alphabet.typing
        held = tuple(domain_of(typing, v).value_of(c.name) for v, c in circuit.held.items())
        late = Late(leaves.late, self._whole_letter, held, self._written)
        order = leaves.in_order(self._ordered)
        self._cases: list[tuple[Relations, Table]] = []
        for relations in _cases(leaves.between):
            fixed = sum(alphabet.bit(atom) for atom, truth in relations if truth)
            table = Table(self._machine, alphabet.row, self._levels(order, relations), fixed, late)
            self._cases.append((relations, table))

    @property
    def held(self) -> dict[str, Value]:
        """The data variables of a line without names."""
        return dict(zip(self._circuit.held, self._cases[0][1].root.held, strict=True))

    def step(self, letter: int, record: Record) -> bool:
        for part in self._parts.values():
            part.step(letter, record)
        letter &= self._mask
        breaks = False
        for _, table in self._cases:
            breaks = table.step(letter, record) or breaks
        if self._machine.is_full:
            self._machine.forget([g.state for _, table in self._cases for g in table.groups])
        return breaks

    def find(self, sought: Sought, assumptions: Sequence[Groups]) -> Iterator[Finding]:
        for state, spans, relations, table in self._cells({}, (), sought == "breaks"):
            cause = getattr(state, sought)
            if cause and (values := self._unbroken(assumptions, spans, relations)) is not None:
                own = {name: values[name] for name in self.names}
                yield Finding(cause, own, self._trail(table, spans, own))

    def _unbroken(
        self, assumptions: Sequence[Groups], spans: dict[str, Span], relations: Relations
    ) -> dict[str, Value] | None:
        values = chosen(self._alphabet.typing, spans, relations)
        if values is None or not assumptions:
            return values
        for state, narrower, more, _ in assumptions[0]._cells(spans, relations, False):
            if not state.is_broken:
                values = self._unbroken(assumptions[1:], narrower, more)
                if values is not None:
                    return values
        return None

    def _cells(
        self, spans: Mapping[str, Span], relations: Relations, breaking: bool
    ) -> Iterator[tuple[State, dict[str, Span], Relations, Table]]:
        """Each with the spans and relations that are left. Equal names follow by their relation."""
        for own, table in self._cases:
            names = [level.names[0] for level in table.levels]
            rest = {name: Span() for name in self.names} | dict(spans)
            for state, found in table.cells([rest[name] for name in names], breaking):
                yield state, rest | dict(zip(names, found, strict=True)), [*relations, *own], table

    def _trail(self, table: Table, spans: Mapping[str, Span], values: Mapping[str, Value]) -> Trail:
        keys: list[Value] = [None]
        if table.levels:
            first = table.levels[0]
            span, value = spans[first.names[0]], values[first.names[0]]
            keys = [value[1] if self._alphabet.typing.domain_of(first.names[0]).labels else value]
            if first.is_ordered:
                ends = (span.low, span.high)
                keys += [
                    v for v in table.trails if any(c in ends for c in cuts_around(first.domain, v))
                ]
        trail = tuple(record for key in keys for record in table.trails.get(key, ()))
        for part in self._parts.values():
            points = {name: Span(values[name]) for name in part.names}
            trail += part._trail(part._cases[0][1], points, values)
        return trail

    def _test(self, atom: Atom) -> Test:
        first = atom.terms[0] in self.names
        slot = self._alphabet.bare_slot(atom.terms[first], judge_of(self._alphabet.typing, atom))
        return Test(slot, self._alphabet.bit(atom), 0 if atom.predicate == "=" else 1 - 2 * first)

    def _levels(self, order: Sequence[str], relations: Relations) -> list[Level]:
        equal = [atom.terms for atom, truth in relations if truth and atom.predicate == "="]
        blocks = linked([*([name] for name in order), *equal])
        levels: list[Level] = []
        for names in sorted(blocks, key=lambda block: min(map(order.index, block))):
            domain = unlabelled(self._alphabet.typing.domain_of(names[0]))
            level = Level(names, domain, not self._ordered.isdisjoint(names))
            for name in names:
                level.tests += self._tests[name]
                level.leaves += self._leaves.of_name[name]
            level.unlike = [
                number
                for number, earlier in enumerate(levels)
                for atom, _ in relations
                if atom.predicate == "=" and not set(atom.terms).isdisjoint(names)
                if not set(atom.terms).isdisjoint(earlier.names)
            ]
            levels.append(level)
        return levels

    def _source(self, term: Term, beside: str) -> Any:
        """A function of a cell's letter and data variables that gives a term's value there.

        For a name that is None unless the letter says which value of the round it equals.
        """
        row = self._alphabet.row
        if isinstance(term, str) and term in self._places:
            return lambda _, held: held[self._places[term]]
        if isinstance(term, str) and term in self.names:
            pins = [test for test in self._tests[term] if not test.side]
            return lambda letter, _: next((row[t.slot] for t in pins if letter & t.bit), None)
        slot = self._alphabet.slot(term, domain_of(self._alphabet.typing, beside))
        return lambda *_: row[slot]

    def _reader(self, leaf: Leaf) -> tuple[Any, list[Any]]:
        """A function that gives a late leaf's truth, and the source of each of its arguments."""
        if isinstance(leaf, Signal):
            part = self._parts[leaf]
            return part._shows, [self._source(name, name) for name in part.names]
        beside = next(term for term in leaf.terms if isinstance(term, str))
        holds = comparison(judge_of(self._alphabet.typing, leaf), leaf.predicate)
        return holds, [self._source(term, beside) for term in leaf.terms]

    def _shows(self, *values: Value) -> bool:
        """Of a part: whether it holds in this round, for these values of its names."""
        given, table = dict(zip(self.names, values, strict=True)), self._cases[0][1]
        state, _ = next(table.cells([Span(given[level.names[0]]) for level in table.levels], False))
        return self._circuit.shown in state.raised

    def _whole_letter(self, letter: int, held: tuple[Value, ...]) -> int:
        for _, bit, (holds, sources) in self._late:
            values = [source(letter, held) for source in sources]
            if None not in values and holds(*values):  # Otherwise the leaf does not matter here.
                letter |= bit
        return letter

    def _written(
        self, state: State, effect: Effect, letter: int, held: tuple[Value, ...]
    ) -> tuple[Value, ...]:
        after = list(held)
        for number in self._machine.writes(state, effect):
            variable = self._circuit.writes[number].variable
            after[self._places[variable]] = self._sources[number](letter, held)
        return tuple(after)


def _cases(atoms: Sequence[Atom]) -> list[Relations]:
    """The ways in which atoms between names can be true and false together."""
    names = list(dict.fromkeys(term for atom in atoms for term in atom.terms))
    found: dict[tuple[bool, ...], None] = {}
    for ranks in itertools.product(range(len(names)), repeat=len(names)):
        pairs = [(a.predicate, [ranks[names.index(term)] for term in a.terms]) for a in atoms]
        found[tuple(x == y if predicate == "=" else x < y for predicate, (x, y) in pairs)] = None
    return [list(zip(atoms, truths, strict=True)) for truths in found]
