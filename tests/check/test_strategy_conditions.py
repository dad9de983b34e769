"""Each condition that the check of a strategy rests on, with strategies written by hand.

Most tests put a case that must pass beside a similar one that must not.
"""

from itertools import pairwise

import pytest

import boundsynth
from boundsynth._check.strategies import defeating_transitions
from boundsynth._check.strategies.form import Answer, Challenge, Strategy, questions
from boundsynth._logic.bdd import Bdd
from boundsynth._logic.formula import Signal
from boundsynth._model.splits import observed_typing
from boundsynth.domains import built_in

SIGNALS = "inputs a\noutputs x\ninitial p\n"
NATURALS = "domain N\nregisters r s\n" + SIGNALS
ZERO, FIVE = -1, -2


def answer(to, when="", keeps=(), shows=()):
    """`when` is "x", "!x", or empty for both."""
    return keeps, shows, when, to


def send(*answers, values=(0,), true=""):
    """A challenge whose test is that of some values of the registers and the input."""
    return values, frozenset(true.split()), answers


def defeats(spec, *states, k=0, against="k", outputs=(), domain=None, unfinished=False, **options):
    spec = boundsynth.parse(spec, **options)
    bdd, claimed, domain = Bdd(), domain or spec.domain, spec.domain
    asked = questions(observed_typing(spec, False), (0,) * (k + 1))
    signals = {"": 1, "x": bdd.literal(Signal("x")), "!x": bdd.literal(Signal("x"), False)}

    def challenge(values, true, answers):
        slots = [*map(domain.value, values), *map(domain.value_of, reversed(domain.constants))]
        test = (domain.evaluate(p, [slots[s] for s in at]) for p, at in asked)
        replies = (Answer(keeps, shows, signals[when], to) for keeps, shows, when, to in answers)
        return Challenge(tuple(test), true, tuple(replies))

    listed = ([state] if isinstance(state, tuple) else state for state in states)
    written = tuple(tuple(challenge(*each) for each in state) for state in listed)
    strategy = Strategy(claimed, (0,) * k, outputs, bdd, written)
    registers = k if against == "k" else against
    return defeating_transitions(spec, strategy, registers, unfinished=unfinished) is not None


def for_ever(**how):
    return send(answer(0), **how)


@pytest.mark.parametrize("head", [SIGNALS, NATURALS + "p -> t if in < r\n"])
@pytest.mark.parametrize(("other", "defeated"), [(0, True), (2, False), (3, True)])
def test_a_larger_even_priority_saves_the_system(head, other, defeated):
    spec = f"{head}p -> q if a\nq -> p if a\npriority 1 p\npriority {other} q"
    assert defeats(spec, for_ever(true="a")) == defeated


@pytest.mark.parametrize("head", [SIGNALS, NATURALS + "p -> t if in < r\n"])
def test_the_odd_priority_must_recur(head):
    spec = f"{head}p -> p if !a\np -> q if a\nq -> p\npriority 1 q"
    assert defeats(spec, for_ever(true="a"))
    assert not defeats(spec, for_ever())
    assert not defeats(spec, send(answer(1), true="a"), send(answer(1)))


def test_one_run_must_reject_again_and_again_and_not_each_run_once():
    spec = f"{SIGNALS}p -> p\np -> q\nq -> s\ns -> s if a\ns -> fail if !a\npriority 1 q\n"
    states = send(answer(0, "x"), answer(1, "!x"), true="a"), send(answer(0))
    assert defeats(spec + "s -> q if a", *states)
    assert not defeats(spec, *states)


@pytest.mark.parametrize(("domain", "top", "defeated"), [("Q+", 4, 1), ("N", 5, 1), ("N", 4, 0)])
def test_a_gap_must_have_room_for_the_run(domain, top, defeated):
    places = ["p", "q", "s", "t", "fail"]
    rises = (f"{a} -> {b} if r < in < {top} do r := in\n" for a, b in pairwise(places))
    spec = f"domain {domain}\nregisters r\ninitial p\n{''.join(rises)}"
    assert defeats(spec, for_ever(values=[1])) == defeated


@pytest.mark.parametrize(("domain", "defeated"), [("Q+", True), ("N", False)])
def test_an_endless_descent_needs_dense_values(domain, defeated):
    spec = f"domain {domain}\nregisters r\ninitial p\np -> q do r := in\n"
    spec += "q -> q if in < r do r := in\npriority 1 q"
    assert defeats(spec, for_ever(values=[1])) == defeated
    assert defeats(spec, for_ever(values=[1]), domain=built_in("Q+")) == defeated


def test_a_real_run_counts_though_it_is_not_tame():
    spec = NATURALS + "p -> q if s < r < in | s = r do r := in\nq -> p if s < in < r do s := in\n"
    assert defeats(spec + "priority 1 q", for_ever(values=[1]))


def test_runs_keep_to_the_test_and_the_signals_that_are_sent():
    spec = f"domain eq\n{SIGNALS}p -> fail if a & in != 0"
    assert defeats(spec, send(answer(None), values=[1], true="a"))
    assert not defeats(spec, send(answer(None), values=[0], true="a"))
    assert not defeats(spec, send(answer(None), values=[1]))


def test_only_forall_names_start_with_any_value():
    spec = "domain eq\n{} r\ninitial p\np -> fail if r != 0"
    assert defeats(spec.format("forall"), send(answer(None)))
    assert not defeats(spec.format("registers"), send(answer(None)))


def test_a_claim_that_a_run_has_failed_is_checked():
    spec = f"{SIGNALS}p -> q if a\nq -> fail if a"
    assert defeats(spec, send(answer(1), true="a"), send(answer(None), true="a"))
    assert not defeats(spec, send(answer(None), true="a"))
    assert not defeats(spec)
    assert defeats("initial fail")


def test_a_play_whose_runs_have_all_ended_is_not_rejected():
    assert not defeats(f"{SIGNALS}p -> fail if a", for_ever())


@pytest.mark.parametrize(
    ("lines", "trapped"),
    [
        ("p -> p\npriority 1 p", True),
        ("p -> p if !x\np -> fail if x\npriority 1 p", True),
        ("p -> p if !x\np -> fail if x", False),
        ("p -> p if x\npriority 1 p", False),
        ("p -> q\nq -> q if x\npriority 1 p q", False),
    ],
)
def test_a_state_counts_as_failed_only_if_every_word_is_rejected_from_it(lines, trapped):
    assert defeats(SIGNALS + lines) == trapped


def test_every_valuation_of_the_outputs_needs_a_reply_that_wins():
    both = f"{SIGNALS}p -> fail if x & !a\np -> q if !x\nq -> fail if a"
    then = send(answer(None), true="a")
    assert defeats(both, send(answer(None, "x"), answer(1, "!x")), then)
    assert not defeats(both, send(answer(None, "x")))
    assert not defeats(both, send(answer(None)))
    assert not defeats(both, send(answer(1, "x"), answer(None, "!x")), then)


@pytest.mark.parametrize("order", ["qs", "sq"])
def test_one_answer_for_several_valuations_must_win_against_each(order):
    spec = SIGNALS + "p -> {} if x\np -> {} if !x\nq -> fail if a\ns -> fail if ".format(*order)
    states = send(answer(1)), send(answer(None), true="a")
    assert defeats(spec + "a", *states)
    assert not defeats(spec + "a & x", *states)


def test_a_prefix_with_fewer_runs_is_followed_though_it_comes_later():
    spec = SIGNALS + "".join(f"p -> {place} if x\n" for place in "qs")
    spec += "".join(f"p -> {place} if !x\n{place} -> s\n" for place in "tuv")
    states = send(answer(2, "x"), answer(1, "!x")), send(answer(2)), send(answer(None), true="a")
    assert defeats(spec + "q -> fail if a\ns -> fail if a", *states)
    assert not defeats(spec + "q -> fail if a\ns -> fail if x", *states)


def test_a_loop_through_several_states_must_reject():
    spec = f"{SIGNALS}p -> p\np -> fail if a & !x"
    assert not defeats(spec, send(answer(1, "x"), answer(None, "!x"), true="a"), send(answer(0)))


def test_a_later_state_needs_all_its_replies_too():
    spec = f"{SIGNALS}p -> q if !a\nq -> fail if x"
    assert not defeats(spec, send(answer(1)), send(answer(None, "x")))


def test_only_a_moore_machine_shows_its_outputs_first():
    spec = f"{SIGNALS}p -> fail if a <-> x"
    peeking = [send(answer(None, "x"), true="a"), send(answer(None, "!x"))]
    assert defeats(spec, peeking, moore=True)
    assert not defeats(spec, peeking[:1], moore=True)
    assert not defeats(spec, peeking)


@pytest.mark.parametrize(("inner", "defeated"), [("a", True), ("", False)])
def test_a_loop_that_avoids_the_busiest_state_must_reject_too(inner, defeated):
    spec = f"{SIGNALS}p -> p if !a\np -> q if a\nq -> q if a\nq -> p if !a\npriority 1 q"
    hub = send(answer(0, "x"), answer(1, "!x"), true="a")
    assert defeats(spec, hub, send(answer(0, "x"), answer(1, "!x"), true=inner)) == defeated


@pytest.mark.parametrize("end", ["{0} -> {0} if a\npriority 1 {0}\n", "{0} -> fail if in = 0\n"])
def test_a_loop_must_reject_after_every_prefix(end):
    spec = f"domain eq\n{SIGNALS}p -> q if x\np -> s if !x\ns -> s if a\n" + end.format("q")
    spec += "q -> fail if !a & in = 0\ns -> fail if !a & in = 0\n"
    states = send(answer(1)), send(answer(1, "x"), answer(2, "!x"), true="a"), send(answer(None))
    assert defeats(spec + end.format("s"), *states)
    assert not defeats(spec, *states)


DELAY = "domain eq\nregisters r\ninitial p\np -> q if in != 0 do r := in\nq -> fail if out != r"


def test_the_system_may_keep_any_of_its_values():
    """It wins against a system that drops the first input, and claims no more."""
    dropped = send(answer(1, keeps=(0,), shows=(0,)), values=[0, 1])
    then = send(answer(None, keeps=(0,), shows=(0,)), values=[0, 0])
    assert not defeats(DELAY, dropped, then, k=1, outputs=("out",))
    assert defeats(DELAY, *_drops(), outputs=("out",), model="assign")


def _drops():
    first = send(answer(1, shows=(0,)), answer(1, shows=(ZERO,)), values=[1])
    return first, send(answer(None, shows=(ZERO,)))


@pytest.mark.parametrize("registers", [1, None])
def test_a_win_against_few_registers_is_none_against_more(registers):
    assert not defeats(DELAY, *_drops(), against=registers, outputs=("out",), model="assign")


def test_an_answer_cannot_write_to_the_specifications_registers():
    spec = "domain eq\nregisters r\ninitial p\np -> q\nq -> fail if r = 5"
    assert not defeats(spec, send(answer(1, keeps=(FIVE,))), send(answer(None)), model="assign")


def test_runs_see_what_the_system_shows():
    shown = send(*(answer(None, shows=(slot,)) for slot in (0, ZERO)), values=[1])
    spec, options = "domain eq\ninitial p\np -> fail if out = 0", {"model": "assign"}
    assert defeats(spec + " | out = in", shown, outputs=("out",), **options)
    assert not defeats(spec, shown, outputs=("out",), **options)


def test_a_test_must_fit_what_the_system_has_kept():
    first = send(*(answer(1, keeps=(slot,), shows=(slot,)) for slot in (0, 1)), values=[0, 1])
    then = send(answer(None, keeps=(0,), shows=(0,)), values=[0, 0])
    assert not defeats(DELAY, first, then, k=1, outputs=("out",))


def test_a_machine_that_stores_may_keep_a_constant():
    stored = send(answer(None, keeps=(1,), shows=(1,)), values=[0, 1])
    assert not defeats("domain eq\ninitial p\np -> fail if out != 0", stored, k=1, outputs=("out",))


def test_a_reply_is_for_the_values_that_it_keeps():
    """Both replies say that the input was dropped, so one that is kept has none."""
    first = send(*(answer(1, keeps=(0,), shows=(s,)) for s in (0, 1)), values=[0, 1])
    then = send(answer(None, keeps=(0,), shows=(0,)), values=[0, 0])
    assert not defeats(DELAY, first, then, k=1, outputs=("out",), model="assign")


def test_only_a_machine_that_assigns_can_show_a_constant():
    spec = "domain eq\ninitial p\np -> fail if out != 5"
    held = [answer(None, keeps=(0,), shows=(0,))]
    assert defeats(spec, send(*held, values=[0, 0]), k=1, outputs=("out",))
    assert not defeats(spec, send(*held, values=[0, 0]), k=1, outputs=("out",), model="assign")


def test_a_strategy_must_know_every_constant():
    plain = "domain eq\ninitial p\np -> fail if out = 0"
    shown, options = send(answer(None, shows=(ZERO,))), {"outputs": ("out",), "model": "assign"}
    domain = boundsynth.parse(plain).domain
    assert defeats(plain, shown, **options)
    assert not defeats(plain + "\nq -> t if in = 5", shown, domain=domain, **options)


@pytest.mark.parametrize("lines", ["fail if out = 0", "q do r := out\nq -> fail if r = 0"])
def test_an_output_that_the_specification_reads_must_be_listed(lines):
    spec = f"domain eq\nregisters r\ninitial p\np -> {lines}\np -> t if in = 5"
    assert not defeats(spec, for_ever(), model="assign")


def test_equal_values_with_other_labels_are_different_choices():
    spec = "domain eq\nlabels u v\ninitial p\np -> fail if label(out) = u"
    shown = answer(None, shows=(ZERO,))
    options = {"outputs": ("out",), "model": "assign"}
    assert defeats(spec, send(shown, values=["u:0"]), **options)
    assert not defeats(spec, send(shown, values=["v:0"]), **options)


def _typed(lines):
    """A specification that compares values of `x` with each other, but never with 0."""
    return boundsynth.parse(f"model typed\ndomain eq\ninputs x: data\n{lines}\ninitial p\n")


def _any_test(spec, split, *answers):
    """One challenge, in which all values differ."""
    typing = observed_typing(spec)
    asked = questions(typing, (*split, *map(typing.index, spec.input_ports)))
    challenge = Challenge((False,) * len(asked), frozenset(), answers)
    return Strategy(typing.domain, split, (), Bdd(), ((challenge,),))


def test_a_zero_that_guards_cannot_name_is_a_value_worth_keeping():
    spec = _typed("registers r\np -> q do r := x\nq -> q if x != r\npriority 1 q")
    assert spec.typing.types[0].hides_zero
    kept = [Answer((slot,), (), 1, 0) for slot in (ZERO, 0, 1)]
    assert defeating_transitions(spec, _any_test(spec, (0,), *kept[1:]), 1) is None


def test_a_machine_with_a_register_can_tell_whether_the_first_input_is_zero():
    spec = _typed("registers r\np -> fail if x != r")
    blind = _any_test(spec, (), Answer((), (), 1, None))
    assert defeating_transitions(spec, blind, 0) is not None
    assert defeating_transitions(spec, blind, 1) is None


def test_each_type_has_its_own_bound():
    lines = "inputs y: data\nregisters r s\np -> p if x != 0 & y != 0 do r := x, s := y"
    spec = _typed(lines + "\npriority 1 p")
    assert len(spec.typing.types) == 2
    forgetful = _any_test(spec, (), Answer((), (), 1, 0))
    assert defeating_transitions(spec, forgetful, [0, 0]) is not None
    for bounds in ([1, 0], [0, 1]):
        assert defeating_transitions(spec, forgetful, bounds) is None


@pytest.mark.parametrize(
    ("onwards", "priority", "defeated"),
    [
        ("if a", 1, True),
        ("if a", 2, False),
        ("if a & x", 1, False),
        ("if a <-> x", 1, False),
        ("if a & in < r do r := in", 1, False),
    ],
)
def test_an_unfinished_strategy_stops_only_where_signals_can_go_on(onwards, priority, defeated):
    spec = f"{NATURALS}p -> q\nq -> q {onwards}\npriority {priority} q"
    assert defeats(spec, send(answer(None)), unfinished=True) == defeated
    assert not defeats(spec, send(answer(None)))
