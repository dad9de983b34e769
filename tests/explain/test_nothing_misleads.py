"""Explanations and warnings that once sent the reader the wrong way."""

import pytest
from harness import diagnosis_of, game, least

import boundsynth
from boundsynth._explain.vacuity import vacuity_warnings


def _parse(text):
    return boundsynth.parse(text.replace("; ", "\n"))


def _diagnosis(text, k=0):
    spec = _parse(text)
    return diagnosis_of(spec, k, game(spec, k).explained)


def test_the_second_line_says_whether_more_registers_may_help_and_the_play_comes_later():
    lines = str(boundsynth.synthesize(_parse("domain eq; guarantee G (out = prev(in))"), 1))
    _, second, *rest = lines.split("\n\n")[0].split("\n")
    assert second.endswith("More registers help.")
    assert "With --k 2 there is a transducer." in rest
    unexplained = boundsynth.Result(verdict=boundsynth.Verdict.UNREALIZABLE, k=3)
    assert str(unexplained).split("\n")[1].endswith("More registers may help.")


def test_a_forall_name_of_an_assumption_is_shown_and_warned_of():
    text = (
        "domain eq; inputs open, close, id: data; outputs ok; forall c; "
        "assume G (close & id = c -> Y O (open & id = c)); guarantee G (close -> Y O open)"
    )
    assert "for one value of 'c' only" in _parse(text).warnings[0]
    assert not _parse(text + "; guarantee G (id = c -> ok)").warnings
    shown = str(_diagnosis(text).play)
    assert "With c = 1:" in shown
    assert "Line 5 is assumed only for c = 1" in shown


def test_variables_that_assumptions_link_to_the_core_are_shown():
    play = _diagnosis(
        "inputs a b c d; outputs x; assume G (b -> c); assume G (a -> b); assume G d; "
        "guarantee G (a -> x); guarantee G !x"
    ).play
    assert str(play).split("\n")[0].split() == ["round", "a", "b", "c", "x"]


@pytest.mark.parametrize(
    ("define", "use", "warned"),
    [
        ("Y O (a & id = x)", "f(id)", True),
        ("Y O (a & id = x)", "f(key)", True),
        ("Y (x = op)", "f(op)", True),
        ("g(x); define g(y) = O (y = id)", "f(id)", True),
        ("Y O (a & id = x)", "f(c)", False),
        ("x = prev(x)", "f(id)", False),
        ("x = id", "O f(key)", False),
        ("O (x = 3)", "f(id)", False),
    ],
)
def test_an_argument_that_a_temporal_operator_captures(define, use, warned):
    spec = _parse(
        "domain eq; inputs a, id: data, key: data, op: {r, w}; outputs ok; forall c; "
        f"define f(x) = {define}; guarantee G (ok <-> {use})"
    )
    assert any("the value of that other round" in w for w in spec.warnings) == warned


@pytest.mark.parametrize(
    ("domain", "guarantees", "constant"),
    [
        ("Z", "G (y > 0)", "1"),
        ("Z", "G F (y < 0)", "-1"),
        ("eq", "G (y != x)", "1"),
        ("N", "G (b -> y > 0); guarantee G b; assume G F a", "1"),
        ("N", "G (y > x)", ""),
        ("eq", "G (y = x) & G (y != x)", None),
        ("eq", "G (y = prev(x))", None),
    ],
)
def test_values_that_cannot_be_made_up(domain, guarantees, constant):
    text = f"domain {domain}; inputs a, x: data; outputs b, y: data; guarantee {guarantees}"
    limits = _diagnosis(text).model_limits
    assert len(limits) == (0 if constant is None else 2 if constant else 1)
    if constant:
        line = f"guarantee y = {constant} | true"
        assert "cannot make up values" in limits[0] and line in limits[1]
        assert game(_parse(f"{text}; {line}"), 0).exists


@pytest.mark.parametrize("assumption", ["G !stop", "G F stop", "G (a -> !stop)"])
@pytest.mark.parametrize("echo", ["o <-> a", "o <-> a & in = 0"])
def test_with_an_assumption_the_system_still_holds_out(echo, assumption):
    head = "domain eq; inputs a stop; outputs o"
    found = _diagnosis(
        f"{head}; assume {assumption}; guarantee G ({echo}); guarantee G (a & Y a & Y Y a -> !o)"
    )
    assert "Round 3 breaks" in str(found.play)


def test_only_a_written_implication_has_a_condition():
    def warnings(guarantee):
        spec = _parse(f"inputs a c; outputs g h; assume G a; {guarantee}")
        return list(vacuity_warnings(spec, least(spec, 0, 1)))

    assert not warnings("guarantee G (a | h) & F G (c -> g)")
    assert "can never occur" in warnings("define d = !a -> h; guarantee G d")[0]


@pytest.mark.parametrize(
    ("lines", "note"),
    [
        ("define p = q; define q = prev(a) | x", "prev(a) is false"),
        ("define f(v) = prev(v) | x; define p = f(a)", "prev(a) is false"),
        ("define p = PREV(n) = 3 | x", "PREV(n) is 2"),
        ("define p = y a | x", "Y of anything is false"),
    ],
)
def test_the_first_round_is_noted_however_it_is_written(lines, note):
    found = _diagnosis(f"inputs a, n: 2..3; outputs x; {lines}; guarantee G p; guarantee G !x")
    assert found.notes == (f"In the first round, {note}.",)


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        (
            "next(prev(prev(next(a) & b)))",
            "'next' looks ahead.* inside 'prev'",
        ),
        ("Y prev(next(next(a)))", "'next' looks ahead, which is not supported inside 'Y'"),
        ('in = "root"', "constants are numbers"),
        ("in = root", "'define root = 1'"),
    ],
)
def test_errors_name_the_cause(formula, message):
    with pytest.raises(boundsynth.InputError, match=message):
        _parse(f"domain eq; inputs a b; guarantee G ({formula})")


_RECORDS = "type Bid = N; inputs bid: Bid; outputs accept; var best: Bid; best := bid if accept; "
_ACCEPTS_TIES = (
    "type Bid = N; inputs bid: Bid; outputs accept; registers best: Bid; initial q; "
    "q -> q if bid >= best set accept do best := bid; q -> q else"
)


def _verified(tmp_path, text, minimal=False):
    (tmp_path / "machine.txt").write_text(_ACCEPTS_TIES.replace("; ", "\n"))
    machine = boundsynth.load_transducer(tmp_path / "machine.txt")
    return boundsynth.verify(_parse(_RECORDS + text), machine, minimal)


@pytest.mark.parametrize("wide", ["", "; inputs spare[12]"])
def test_verify_names_the_round_that_breaks_a_guarantee_under_an_assumption(tmp_path, wide):
    text = "assume G (bid > 0); guarantee G (accept <-> bid > best)"
    outcome = _verified(tmp_path, text + wide)
    bids = [played.values["bid"] for played in outcome.counterexample.rounds]
    tie = next(i for i in range(1, len(bids)) if bids[i] == max(bids[:i])) + 1
    assert f"Round {tie} breaks line 7, and the assumptions can still be met." in str(outcome)
    assert outcome.counterexample.loop is not None


def test_verify_keeps_the_loop_if_no_single_round_breaks_the_guarantee(tmp_path):
    assert "for ever" in str(_verified(tmp_path, "assume G (bid > 0); guarantee G F !accept"))


def test_one_state_is_not_compared_with_none(tmp_path):
    outcome = _verified(tmp_path, "guarantee G (accept <-> bid >= best)", minimal=True)
    assert str(outcome).endswith("and it has only one state.")


def test_a_play_without_a_core_is_not_said_to_be_the_longest_under_assumptions():
    spec = _parse("inputs a, b; outputs x; assume G F b; guarantee G (x <-> X a)")
    play = game(spec, 0).explained.play
    cut_short = boundsynth.Result(verdict=boundsynth.Verdict.UNREALIZABLE, k=0, explanation=play)
    assert "may give up early" in str(cut_short)
    assert "holds out longest" in str(boundsynth.synthesize(spec))
