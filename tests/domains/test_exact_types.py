"""Types against real values, where the type of real values is worked out from scratch."""

import itertools
import random

import pytest

from boundsynth._logic.formula import ZERO, Atom, Not
from boundsynth.domains import built_in
from boundsynth.domains._satisfy import atoms_over, satisfy


def all_types(types, count):
    level = [types.empty()]
    for _ in range(count):
        level = [longer for known in level for longer in types.extend(known)]
    return level


def ranks(numbers):
    return tuple(map(sorted(set(numbers)).index, numbers))


def lengths(words):
    pairs = ((a, b) for i, a in enumerate(words) for b in words[: i + 1])
    return ranks([0, *(max(n for n in range(len(a) + 1) if b.startswith(a[:n])) for a, b in pairs)])


def words(alphabet, longest):
    return ["".join(w) for n in range(longest + 1) for w in itertools.product(alphabet, repeat=n)]


def order_of(types, known, count):
    pairs = itertools.product(range(-1, count), repeat=2)
    return tuple(types.holds(known, p, pair) for pair in pairs for p in "<=")


def test_the_types_of_three_binary_strings_are_those_of_real_strings():
    pool = words("ab", 5)
    # Swapping the letters at each depth makes the first string all a.
    triples = itertools.product(words("a", 5), pool, pool)
    assert set(all_types(built_in("clen(2)"), 3)) == set(map(lengths, triples))


@pytest.mark.parametrize("letters", [2, 3, 4])
def test_exactly_as_many_strings_can_part_at_one_place_as_there_are_letters(letters):
    domain = built_in(f"clen({letters})")
    known = domain.empty()
    for count in range(1, letters + 2):
        parted = lengths("abcde"[:count])
        assert (parted in domain.extend(known)) == (count <= letters)
        known = parted


@pytest.mark.parametrize("name", ["prefix(2)", "clen(3)", "clen(4)"])
def test_long_plays_of_real_strings_have_their_exact_types(name):
    domain, rng = built_in(name), random.Random(1)
    held = [""] * 4
    for _ in range(150):
        start = rng.choice(held)[: rng.randint(0, 6)]
        longer = [*held, start + "".join(rng.choices(domain.alphabet, k=rng.randint(0, 3)))]
        assert lengths(longer) in domain.extend(lengths(held))
        slots = tuple(rng.sample(range(5), 4))
        held = [longer[slot] for slot in slots]
        assert domain.select(lengths(longer), slots) == lengths(held)


@pytest.mark.parametrize("name", ["prefix(3)", "clen(2)"])
def test_z3_finds_strings_for_a_play_of_thirty_rounds(name):
    domain, rng = built_in(name), random.Random(2)
    known, held, literals = domain.select(domain.empty(), (-1, -1)), [ZERO, ZERO], []
    for number in range(30):
        known, held = rng.choice(domain.extend(known)), [*held, f"x{number}"]
        for atom, slots in atoms_over(domain, held).items():
            literals.append(atom if domain.holds(known, atom.predicate, slots) else Not(atom))
        slots = tuple(rng.sample(range(3), 2))
        known, held = domain.select(known, slots), [held[slot] for slot in slots]
    values = satisfy(domain, literals).values
    for literal in literals:
        atom = literal if isinstance(literal, Atom) else literal.operand
        arguments = [values.get(term, "") for term in atom.terms]
        assert domain.evaluate(atom.predicate, arguments) == (atom is literal)


def test_z3_has_room_for_the_deepest_tree_and_gives_the_shortest_strings():
    def shorter(*terms):
        return Atom("clen<", terms)

    # Every string parts from the last one at a depth of its own, and ends at yet another.
    names = [f"x{i}" for i in range(6)]
    chain = [shorter(ZERO, ZERO, "x0", "last")]
    for name, following in zip(names, [*names[1:], "last"], strict=True):
        chain += [shorter(name, "last", name, name), shorter(name, name, following, "last")]
    assert len(satisfy(built_in("clen(2)"), chain).values["last"]) == 13


@pytest.mark.parametrize(("name", "line"), [("N^2", range(4)), ("Z^2", range(-2, 3))])
def test_pairs_have_as_many_types_as_real_pairs(name, line):
    count = 3 if name == "N^2" else 2
    real = {
        tuple(ranks([*component, 0]) for component in zip(*values, strict=True))
        for values in itertools.product(itertools.product(line, repeat=2), repeat=count)
    }
    assert len(all_types(built_in(name), count)) == len(real)


def test_the_coarsest_types_of_tuples_are_all_preorders():
    # The numbers of preorders on 2, 3, 4 and 5 labelled points: 0 is one of the points.
    posets = built_in("Z^2").coarser()[0]
    assert [len(all_types(posets, n)) for n in range(1, 5)] == [4, 29, 355, 6942]


def test_the_coarsest_types_of_strings_are_their_prefix_orders():
    domain = built_in("prefix(2)")
    trees = domain.coarser()[0]
    coarse = [order_of(trees, known, 3) for known in all_types(trees, 3)]
    assert sorted(coarse) == sorted({order_of(domain, t, 3) for t in all_types(domain, 3)})


@pytest.mark.parametrize(("name", "height"), [("N^5", sum), ("Z^4", sum), ("prefix(3)", len)])
def test_the_graded_order_follows_the_real_heights(name, height):
    """Otherwise its monitor could exclude a play that real values follow."""
    domain, rng = built_in(name), random.Random(3)
    graded, zero = domain.coarser()[1], domain.value_of("0")

    def fits(known, values):
        count, values = len(values), [*values, zero]
        pairs = itertools.product(range(-1, count), repeat=2)
        order = tuple(domain.evaluate(p, [values[s] for s in pair]) for pair in pairs for p in "<=")
        ((origin,),) = graded.points(known, ())
        own = [max(graded.points(known, (s,))[0] - {origin}, default=origin) for s in range(count)]
        same_heights = ranks([*own, origin]) == ranks([*map(height, values)])
        return same_heights and order_of(graded, known, count) == order

    held, known = [zero] * 3, graded.select(graded.empty(), (-1,) * 3)
    for _ in range(100):
        held.append(domain.sample(rng))
        (known,) = (longer for longer in graded.extend(known) if fits(longer, held))
        slots = tuple(rng.sample(range(4), 3))
        held, known = [held[slot] for slot in slots], graded.select(known, slots)
        assert fits(known, held)


def test_long_tuples_cost_nothing_until_their_types_are_asked_for():
    domain = built_in("N^5000")
    assert [len(all_types(types, 2)) for types in domain.coarser()] == [7, 9]
    assert [len(all_types(types, 2)) for types in domain.narrower()[:3]] == [6, 36, 216]
