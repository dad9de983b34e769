"""The states and edges of a formula's automaton (Couvreur, 1999).

A state is a condition on the letter and a set of terms that must all hold. Expanding a term says
what it asks of this round, what it leaves for the next, and which `U` it puts off: its promises.
A run accepts unless it makes one promise for ever. Sets are numbers, with a bit for each term and
one for its promise.
"""

from __future__ import annotations

from collections.abc import Callable

from .._base.graph import Numbering
from . import costs
from .automaton import Automaton, Edge, bits, explore
from .choices import Choice, Choices, both, either, only
from .rewriting import flat, split
from .terms import WINDOWS, Term, Terms


class Tableau:
    def __init__(self, terms: Terms) -> None:
        self.terms, self.bdd, self.budget = terms, terms.bdd, terms.budget
        self._excuses: dict[int, int] = {}
        """`G F guard` has one edge, and the guard excuses its promise. So n have one, not 2ⁿ."""
        self._bits: dict[Term, int] = {}
        self._members: dict[int, Term] = {}
        self._promises = 0
        self._included: dict[Term, int] = {}
        self._expansions: dict[Term, Choices] = {}
        self._products: dict[tuple[int, int], tuple[int, Choices]] = {}
        self._smallest: dict[int, tuple[int, int]] = {}
        self._compared: dict[int, tuple[int, int]] = {}
        self._states: Numbering[Choice] = Numbering()

    def automaton(self, term: Term) -> tuple[Automaton, Callable[[int, int], bool]]:
        """The automaton, and a test of whether one of its states asks for all that another does."""
        cases = flat("|", [term])
        # Cases that may come again are states anyway. Any other is cheaper inside one state.
        looping = all(part.kind in ("U", "W") for part in flat("&", cases))
        found = (self._state(*self._demand(case)) for case in (cases if looping else [term]))
        initial = [state for state in found if state is not None]
        number: Numbering[int] = Numbering()

        def harder(one: int, other: int) -> bool:
            (more, fewer), (less, letters) = (
                self._states.items[number.items[s]] for s in (one, other)
            )
            return self.bdd.implies(fewer, letters) and all(
                any(self.terms.implies(strong, weak) for strong in self._terms_of(more))
                for weak in self._terms_of(less & ~more)
            )

        return explore(self.bdd, initial, self._successors, self._excuses, number), harder

    def _terms_of(self, required: int) -> list[Term]:
        return [self._members[bit] for bit in bits(required)]

    def _successors(self, state: int) -> list[Edge]:
        required, letters = self._states.items[state]
        members = self._terms_of(required)
        # What stays for ever comes first, so that states share most of their products.
        members.sort(key=lambda t: (not t.universal, t.order()))
        waiting = _is_transient(members)
        key, product = -letters, only(0, label=letters)
        for term in members:
            rests = waiting and term.lasting
            step = key, self._bit(term) << rests
            if step not in self._products:
                factor = self._put_off(term) if rests else self._expand(term)
                self._products[step] = len(self._products), self._both(product, factor)
            key, product = self._products[step]
        self.budget.spend(2 * len(members) + costs.EDGE * len(product.labels))
        return [
            Edge(target, label, chosen & self._promises)
            for (chosen, ahead), label in product.labels.items()
            if (target := self._state(chosen & ~self._promises, ahead)) is not None
        ]

    def _bit(self, term: Term) -> int:
        """The bit of a term. The one above it is that of its promise."""
        if term not in self._bits:
            bit = self._bits[term] = 1 << 2 * len(self._bits)
            self._members[bit] = term
            self._promises |= bit << 1
        return self._bits[term]

    def _demand(self, term: Term) -> Choice:
        """The temporal conjuncts of a term with all that they include, and its guard."""
        guards, temporal = split(flat("&", [term]), lambda t: t.kind == "guard")
        required = 0
        for part in temporal:
            required |= self._bit(part) | self._includes(part)
        return required, self.bdd.all_of([guard.label for guard in guards])

    def _includes(self, term: Term) -> int:
        """The terms that every choice of this one's expansion expands too, as `G a` does `a`."""
        if term not in self._included:
            included = 0
            if term.kind in ("U", "W") and self._awaited(term) is None:
                hold, goal = term.operands
                included = self._demand(hold)[0]
                if goal is not self.terms.false:
                    included &= self._demand(goal)[0]
            self._included[term] = included
        return self._included[term]

    def _awaited(self, term: Term) -> int | None:
        """The label of `G F guard`."""
        goal = self.terms.under_recurring(term)
        return goal.label if goal and goal.kind == "guard" else None

    def _state(self, required: int, letters: int) -> int | None:
        """The number of a state that says the same, or None if no letter suits it."""
        if required not in self._smallest:
            self.budget.spend(costs.SPLIT * required.bit_count())
            members = [t for t in self._terms_of(required) if not self._is_implied(t, required)]
            kept = sum(map(self._bit, self._joined(members)))
            for term in members:
                kept &= ~self._includes(term)
            invariants = (self.terms.under_always(term) for term in members)
            given = self.bdd.all_of([t.label for t in invariants if t and t.kind == "guard"])
            self._smallest[required] = kept, given
        kept, given = self._smallest[required]
        letters = self.bdd.both(letters, given)
        return self._states((kept, letters)) if letters else None

    def _joined(self, members: list[Term]) -> list[Term]:
        """The members, with the `G[]` of one operand joined where no round lies between them."""
        joined: list[Term] = []
        for term in sorted(members, key=Term.order):
            first, last = term.bounds
            if term.kind == "G[]" and joined and joined[-1].number == term.number:
                start, end = joined[-1].bounds
                if first <= end + 1:
                    joined[-1] = self.terms.bounded("G[]", term.operands, start, max(end, last))
                    continue
            joined.append(term)
        return joined

    def _is_implied(self, term: Term, required: int) -> bool:
        """Whether another required term, whose number is not higher, implies this one.

        That an accepting run makes its terms true is shown by induction on their numbers. A higher
        one could rest on this one: `G X F a` implies `F a`, but only `F a` makes a promise.
        """
        bit = self._bits[term]
        compared, stronger = self._compared.get(bit, (0, 0))
        for other in bits(required & ~compared):
            rival = self._members[other]
            self.budget.spend(1)
            if other != bit and rival.number <= term.number and self.terms.implies(rival, term):
                stronger |= other
        self._compared[bit] = compared | required, stronger
        return bool(required & stronger)

    def _both(self, left: Choices, right: Choices) -> Choices:
        return both(self.bdd, self.budget, left, right)

    def _put_off(self, term: Term) -> Choices:
        bit = self._bit(term)
        return only(bit | bit << 1)

    def _expand(self, term: Term) -> Choices:
        if term not in self._expansions:
            self._expansions[term] = self._expansion(term)
        return self._expansions[term]

    def _expansion(self, term: Term) -> Choices:
        if term.kind == "guard":
            return only(0, label=term.label)
        if term.kind == "X":
            return only(*self._demand(term.operands[0]))
        if term.kind in WINDOWS:
            return self._counting_down(term)
        if term.kind == "turns":
            return self._taking_turns(term)
        if (awaited := self._awaited(term)) is not None:
            self._excuses[self._bit(term) << 1] = awaited
            return self._put_off(term)
        if term.kind == "&":
            product = only(0)
            for part in term.operands:
                product = self._both(product, self._expand(part))
            return product
        if term.kind == "|":
            return either(self.bdd, self.budget, [self._expand(part) for part in term.operands])
        hold, goal = term.operands
        promise = self._bit(term) << 1 if term.kind == "U" else 0
        staying = self._both(self._expand(hold), only(self._demand(term)[0] | promise))
        return either(self.bdd, self.budget, [self._expand(goal), staying])

    def _counting_down(self, window: Term) -> Choices:
        (operand,), (first, last) = window.operands, window.bounds
        now = self._expand(operand)
        if not last:
            return now
        rest = self.terms.bounded(window.kind, [operand], max(first - 1, 0), last - 1)
        waiting = only(self._bit(rest))
        if first:
            return waiting
        if window.kind == "G[]":
            return self._both(now, waiting)
        return either(self.bdd, self.budget, [now, waiting])

    def _taking_turns(self, term: Term) -> Choices:
        """All turns make one promise, except when the last of them is met."""
        turn, goals = term.bounds[0], term.operands
        after = (turn + 1) % len(goals)
        first, following = (self._bit(self.terms.bounded("turns", goals, t, t)) for t in (0, after))
        promise = first << 1
        met = self._both(self._expand(goals[turn]), only(following | (promise if after else 0)))
        return either(self.bdd, self.budget, [met, only(self._bit(term) | promise)])


def _is_transient(members: list[Term]) -> bool:
    """Whether a member must be met in finite time, and no other can bring it back.

    An accepting run is in such states only finitely often, so lasting terms can rest in them.
    """
    renewable = 0
    for term in members:
        if not term.cosafe:
            renewable |= term.parts
    return any(not renewable >> term.number & 1 for term in members)
