"""The `forall` names that a specification treats alike."""

from __future__ import annotations

from .._logic.bdd import Bdd
from .._logic.formula import Atom, Formula, Leaf, Term, replace_leaves
from .._model.specification import Specification


def interchangeable(spec: Specification) -> list[list[str]]:
    """Classes of two or more names of one type, whose permutations change no transition."""
    copied = {term for t in spec.transitions for pair in t.assignments for term in pair}
    bdd = Bdd()

    def diagram(guard: Formula, names: dict[Term, Term]) -> int:
        def renamed(leaf: Leaf) -> Formula:
            if not isinstance(leaf, Atom):
                return leaf
            terms = [names.get(term, term) for term in leaf.terms]
            if leaf.predicate == "=":
                terms.sort(key=repr)
            return Atom(leaf.predicate, tuple(terms))

        return bdd.of(replace_leaves(guard, renamed))

    def swaps(a: str, b: str) -> bool:
        guards = (t.guard for t in spec.transitions)
        return spec.typing.index(a) == spec.typing.index(b) and all(
            diagram(guard, {a: b, b: a}) == diagram(guard, {}) for guard in guards
        )

    # The swaps with one member generate all permutations of a class.
    classes: list[list[str]] = []
    for name in (name for name in spec.forall if name not in copied):
        if same := next((names for names in classes if swaps(names[0], name)), None):
            same.append(name)
        else:
            classes.append([name])
    return [names for names in classes if len(names) > 1]
