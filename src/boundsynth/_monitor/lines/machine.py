"""A circuit as a deterministic machine, whose states and steps are made when they first occur."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from ..._logic.formula import Leaf
from ..._model.sharing import room_for
from ..tuning import MOST_CACHED
from .circuit import Cause, Circuit


@dataclass(eq=False, slots=True)
class Effect:
    """What a letter does. Letters that do the same in every state have the same one."""

    functions: tuple[int, ...]
    """Those of the circuit, with the leaves filled in."""
    writes: bool
    """Whether it may update a data variable."""


@dataclass(eq=False, slots=True)
class State:
    raised: frozenset[int] = frozenset()
    """The levels of the memory that are true."""
    demand: int = 1
    breaks: Cause | None = None
    """Only in the round that breaks the line."""
    is_broken: bool = False
    """From that round on."""
    owes: Cause | None = None
    after: dict[Effect, State] = field(default_factory=dict)


class Effects(dict[int, Effect | None]):
    """The effect of each letter. None where it depends on leaves that are not yet known."""

    def __init__(self, find: Callable[[int], Effect | None]) -> None:
        self._find = find

    def __missing__(self, letter: int) -> Effect | None:
        found = self[letter] = self._find(letter)
        return found


class Machine:
    """`bit` gives the place of a leaf in a letter."""

    def __init__(self, circuit: Circuit, bit: Callable[[Leaf], int]) -> None:
        self.circuit, self._bdd = circuit, circuit.bdd
        self._functions = circuit.functions
        self.leaves = circuit.leaves_of(self._functions)
        self._bits = {self._bdd.level(leaf): bit(leaf) for leaf in self.leaves}
        self._places = {level: n for n, level in enumerate([*circuit.memory, *circuit.promises])}
        self._lasting = len(self._bdd.nodes)
        self._states: dict[tuple[frozenset[int], int], State] = {}
        self._effects: dict[tuple[int, ...], Effect] = {}
        self._tables: list[Effects] = []
        self._reads: dict[frozenset[tuple[int, bool]], dict[int, list[int]]] = {}
        self._firsts: dict[tuple[object, ...], Leaf | None] = {}
        self._cached = 0
        self.is_full = False
        """Whether it is time to `forget`."""
        self._spent = State(is_broken=True)
        self._breaking: dict[Cause, State] = {}
        self._stuck = [
            (level, truth)
            for level, update in circuit.memory.items()
            for truth in (False, True)
            if self._bdd.restrict(update, level, truth) == truth
        ]
        """Bits that keep a value for ever once they have it."""
        lasting = ((level, p.kind) for level, p in circuit.promises.items() if p.kind != "next")
        self._ending = {level: int(kind == "always") for level, kind in lasting}
        """Nothing is owed if it is enough that all invariants go on, and nothing else happens."""
        self.initial = self._state(frozenset(circuit.raised), circuit.demand)

    def effects(self, unknown: Iterable[Leaf] = ()) -> Effects:
        levels = {self._bdd.level(leaf) for leaf in unknown}

        def find(letter: int) -> Effect | None:
            functions = self._filled(letter, levels)
            self._note()
            with room_for(len(self._bdd.leaves)):
                if levels and not levels.isdisjoint(self._bdd.support(functions)):
                    return None
            writes = any(self.circuit.conditions_in(functions))
            return self._effects.setdefault(functions, Effect(functions, writes))

        self._tables.append(Effects(find))
        return self._tables[-1]

    def first_read(self, letter: int, unknown: Sequence[Leaf]) -> Leaf | None:
        """The first of some leaves that the effect of a letter depends on."""
        key = letter, *unknown
        if key not in self._firsts:
            levels = list(map(self._bdd.level, unknown))
            read = set(self._bdd.support(self._filled(letter, levels)))
            self._firsts[key] = next((self._bdd.leaves[n] for n in levels if n in read), None)
            self._note()
        return self._firsts[key]

    def writes(self, state: State, effect: Effect) -> list[int]:
        """The numbers of the circuit's writes that take place."""
        conditions = enumerate(self.circuit.conditions_in(effect.functions))
        return [n for n, f in conditions if self._bdd.holds(f, state.raised.__contains__)]

    def _filled(self, letter: int, unknown: Iterable[int]) -> tuple[int, ...]:
        """The circuit's functions, with all leaves filled in but those at some levels."""
        truths = {level: int(bool(letter & bit)) for level, bit in self._bits.items()}
        for level in unknown:
            truths.pop(level, None)
        with room_for(len(self._bdd.leaves)):
            return tuple(map(self._bdd.substitution(truths.get), self._functions))

    def step(self, state: State, effect: Effect) -> State:
        if effect not in state.after:
            with room_for(len(self._bdd.leaves)):
                state.after[effect] = self._successor(state, effect.functions)
            self._note()
        return state.after[effect]

    def forget(self, live: Sequence[State]) -> None:
        """Empty the caches. The states in use stay the same objects."""
        live = [state for state in dict.fromkeys(live) if not state.is_broken]
        for state in (*self._states.values(), *self._breaking.values(), self._spent):
            state.after.clear()
        self._states, self._effects, self._reads, self._firsts = {}, {}, {}, {}
        for effects in self._tables:
            effects.clear()
        with room_for(len(self._bdd.leaves)):
            demands = self._bdd.keep_only(self._lasting, [state.demand for state in live])
        for state, demand in zip(live, demands, strict=True):
            state.demand = demand
            self._states[state.raised, demand] = state
        self._cached, self.is_full = -self._bdd.size - len(live), False

    def _note(self) -> None:
        self._cached += 1
        self.is_full = self._cached + self._bdd.size + len(self._states) > MOST_CACHED

    def _successor(self, state: State, functions: Sequence[int]) -> State:
        if state.is_broken:
            return self._spent
        bdd, circuit, places = self._bdd, self.circuit, self._places
        held = state.raised.__contains__
        for alarm, (_, cause) in zip(functions[len(places) :], circuit.alarms, strict=False):
            if bdd.holds(alarm, held):
                return self._broken(cause)
        raised = frozenset(n for n in circuit.memory if bdd.holds(functions[places[n]], held))
        recalled = self._given(state.raised)
        demand = bdd.substitution(lambda level: recalled(functions[places[level]]))(state.demand)
        if not bdd.both(demand, self._given(raised)(functions[-1])):
            return self._broken(circuit.cause)
        return self._state(self._needed(raised, demand), demand)

    def _given(self, raised: frozenset[int]) -> Callable[[int], int]:
        if not (memory := self.circuit.memory):
            return lambda f: f
        return self._bdd.substitution(lambda n: int(n in raised) if n in memory else None)

    def _broken(self, cause: Cause) -> State:
        return self._breaking.setdefault(cause, State(breaks=cause, is_broken=True))

    def _state(self, raised: frozenset[int], demand: int) -> State:
        if (raised, demand) not in self._states:
            circuit = self.circuit
            debts = (cause for level, cause in circuit.debts.items() if level in raised)
            content = self._bdd.replaced(demand, self._ending) == 1
            owes = next(debts, None) if content else circuit.cause
            self._states[raised, demand] = State(raised, demand, owes=owes)
        return self._states[raised, demand]

    def _needed(self, raised: frozenset[int], demand: int) -> frozenset[int]:
        """Without the bits that nothing will read again, so that more values share a state."""
        if not raised:
            return raised
        circuit = self.circuit
        roots = self._bdd.support([demand, *self._functions[len(self._places) : -1]])
        roots += [*circuit.debts, *([] if circuit.shown is None else [circuit.shown])]
        stuck = {(level, truth) for level, truth in self._stuck if (level in raised) == truth}
        for pair in sorted(pair for pair in stuck if pair[1]):
            if pair[0] not in self._read_from(roots, frozenset(stuck - {pair})):
                stuck.remove(pair)
        kept = self._read_from(roots, frozenset(stuck)) | {level for level, _ in stuck}
        return raised & kept

    def _read_from(self, roots: Iterable[int], stuck: frozenset[tuple[int, bool]]) -> set[int]:
        """The variables that those in `roots` depend on, in any number of rounds."""
        reads = self._reads.setdefault(stuck, {})
        fixed = self._bdd.substitution({level: int(truth) for level, truth in stuck}.get)
        pending = [level for level in roots if level in self._places]
        found = set(pending)
        while pending:
            if (level := pending.pop()) not in reads:
                support = self._bdd.support([fixed(self._functions[self._places[level]])])
                reads[level] = [other for other in support if other in self._places]
            pending += [other for other in reads[level] if other not in found]
            found.update(reads[level])
        return found
