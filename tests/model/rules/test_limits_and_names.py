"""Schemes are counted before they are listed, long names are explained, and errors travel."""

import pickle
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hepta_kit as hk
from hepta_kit.model.rules import counting
from hepta_kit.model.rules.notation import Notation, Variable
from hepta_kit.model.rules.shape import Count, Shape
from support import hepta, write

NINE = hk.States.of("012345678")


@pytest.fixture
def nothing_listed(monkeypatch):
    monkeypatch.setattr(Shape, "words", lambda *_: pytest.fail("a scheme was listed"))


places = st.lists(st.sampled_from(["A", "B", "AB", "BCD", "ABCD"]), min_size=7, max_size=7)
counts = st.builds(Count, st.sampled_from(["A", "AB"]), st.frozensets(st.integers(0, 7)))
shapes = st.builds(Shape, st.just("AB"), places.map(tuple), st.just("A")) | st.builds(
    Shape, st.just("A"), st.just(("ABC",) * 7), st.just("A"), st.tuples(counts, counts)
)


@settings(max_examples=100)
@given(shapes, st.sampled_from(hk.Symmetry))
def test_the_count_is_that_of_a_brute_force_list(shape, symmetry):
    words = filter(shape.admits_counts, map("".join, product(*shape.neighbours)))
    distinct = set(map(symmetry.least, words))
    assert counting.rule_count(shape, symmetry) == len(shape.cell) * len(distinct)


@pytest.mark.parametrize(
    ("states", "symmetry", "scheme"),
    [
        ("012345678", "rotation", "*-*******:="),
        ("012345678", "rotation", "*-******0:="),
        ("012345678", "rotation-reflection", "*-{0=0-7}:="),
        ("0123456789ABCDEFGHIJ", "permutation", "*-*******:="),
        ("0123456789ABCDEFGHIJ", "permutation", "*-{0=0-3}:="),
        ("0123456789ABCDEFGHIJ", "none", "0-{0=1}:="),
    ],
)
def test_a_scheme_past_a_limit_is_refused_unlisted(nothing_listed, states, symmetry, scheme):
    with pytest.raises(hk.InputError, match="limit"):
        hk.RuleSet(hk.States.of(states), symmetry=symmetry).with_rules([scheme])


def test_too_many_choices_of_variables_are_refused_before_each_is_made(monkeypatch):
    monkeypatch.setattr(Notation, "_bindings", lambda *_: pytest.fail("they were made"))
    notation = Notation(NINE, "rotation", [Variable(name, NINE.letters) for name in "abcdef"])
    with pytest.raises(hk.InputError, match="1,000,000 rules"):
        notation.expand("0-abcdef*:0")


def test_the_limit_on_rules_is_exact(monkeypatch):
    # There are 315 necklaces of 7 beads in 3 colours.
    rules = hk.RuleSet(hk.States.of("WYB"))
    monkeypatch.setattr(counting, "MAX_RULES", 2 * 315)
    assert len(rules.with_rules(["Y-*******:=", "B-*******:="])) == 2 * 315
    with pytest.raises(hk.InputError, match="630 rules"):
        rules.with_rules(["Y-*******:=", "B-*******:=", "W-[YB]WWWWWW:W"])


def test_schemes_that_pass_the_limit_together_can_be_refused_unlisted(nothing_listed):
    # Each stands for (8 ** 7 + 6 * 8) / 7 = 299,600 rules, and covers 2,097,152 neighbourhoods.
    notation = Notation(hk.States.of("01234567"), "rotation")
    lines = [(f"{state}-*******:=", hk.Location("a.txt", state)) for state in range(1, 5)]
    notation.require_within_limits([("no rule at all", None), *lines[:2]])
    with pytest.raises(hk.InputError, match=r"a\.txt:3: .* 6,000,000"):
        notation.require_within_limits(lines)


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: hk.State("W0", "#fff"),
        lambda: hk.States.of("W0,Bl"),
        lambda: hk.States.of("WB", quiescent="W0"),
        lambda: hk.Pattern({"0": "Bl"}).in_states(hk.States.of("WB")),
        lambda: hk.Rule.parse("W0-W0W0W0W0W0W0Bl:Bl"),
        lambda: hk.RuleSet(hk.States.of("WB")).with_rules(["W0 W0 W0 W0 W0 W0 W0 Bl Bl"]),
        lambda: hk.RuleSet(hk.States.of("WB")).with_rules(["W,W,W,Bl,W,W,W,W,B"]),
        lambda: hk.RuleSet(hk.States.of("WB")).with_rules(["W-WWWWWWB:Bl"]),
    ],
)
def test_a_long_name_of_a_state_is_told_the_limit(attempt):
    with pytest.raises(hk.InputError, match=r"one character.*'(W0|Bl)' has 2"):
        attempt()


def test_a_long_name_in_a_file_is_found_by_its_line():
    result = hepta("check", write("a.toml", '[states]\nW = "#fff"\nBl = "#00f"\n'))
    assert result.status == 2
    assert "a.toml:3: a state's name is limited to one character" in result.err


@pytest.mark.parametrize(
    ("rules", "kind", "details"),
    [
        (["B-XWWWWWW:B"], hk.InputError, "problems"),
        (["B-WWWWWWW:B", "B-WWWWWWW:W"], hk.ConflictError, "conflicts"),
        ([], hk.MissingRuleError, "missing"),
    ],
)
def test_an_error_can_be_sent_to_another_process(rules, kind, details):
    with pytest.raises(kind) as caught:
        table = hk.RuleTable(hk.States.of("WB"), map(hk.Rule.parse, rules))
        hk.run(hk.Pattern({"0": "B"}), table, 1)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (type(copy), str(copy)) == (kind, str(caught.value))
    assert getattr(copy, details) == getattr(caught.value, details)
