"""Kinds, periods and speeds follow their definitions, and a code names one object."""

import math
import random
from itertools import combinations

import attrs
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import hepta_kit as hk
from exploring_support import (
    GLIDER,
    TILINGS,
    are_congruent,
    assert_is_as_described,
    life_like,
    random_motion,
    random_table,
    stepped,
)
from hepta_kit.drawing.poincare import tiles


def alive(*addresses):
    return hk.Pattern.from_states({"1": addresses})


@pytest.mark.parametrize("tiling", TILINGS, ids=str)
@settings(max_examples=12)
@given(seed=st.integers(0, 10**6), symmetry=st.sampled_from(["rotation", "rotation-reflection"]))
def test_a_code_survives_every_motion_and_step(tiling, seed, symmetry):
    chance = random.Random(seed)
    rules = random_table(tiling, seed % 3, symmetry)
    start = hk.soup(rules.states, 1 if tiling.sides > 6 else 2, seed, tiling=tiling)
    identity = hk.identify(start, rules, max_steps=40, max_cells=30)
    assume(identity.code)
    assert_is_as_described(identity, rules)
    copies = [
        stepped(start, rules, chance.randrange(9)).moved(random_motion(tiling, chance)),
        hk.load_pattern(identity.code),
    ]
    if symmetry == "rotation-reflection":
        copies.append(start.mirrored())
    for copy in copies:
        other = hk.identify(copy, rules)
        assert (other.code, other.period) == (identity.code, identity.period)


@pytest.mark.parametrize("tiling", TILINGS, ids=str)
def test_codes_are_equal_just_when_patterns_are_congruent(tiling):
    # One rule, which never fires here, keeps mirror images apart.
    word = "ABC".ljust(tiling.neighbour_count, "W")
    rules = hk.RuleTable(
        hk.States.of("WABC"), [hk.Rule("C", word, "W")], on_missing="keep", tiling=tiling
    )
    chance = random.Random(1)
    cells = hk.disc(2, tiling.center)[:9]
    patterns = [
        hk.Pattern(dict(zip(chance.sample(cells, 3), "AAB", strict=True)), tiling=tiling)
        for _ in range(14)
    ]
    patterns += [pattern.mirrored() for pattern in patterns[:3]]
    coded = [(pattern, hk.identify(pattern, rules).code) for pattern in patterns]
    for (first, code), (second, other) in combinations(coded, 2):
        assert (code == other) == are_congruent(first, second)


@pytest.mark.parametrize("declared", ["none", "rotation"])
def test_symmetries_count_though_they_are_not_declared(declared):
    life = life_like("B2/S34")
    words = [f"{number:07b}" for number in range(2**7)]
    rules = [hk.Rule(x, word, life.next_state(f"{x}-{word}")) for x in "01" for word in words]
    table = hk.RuleTable(life.states, rules, declared)
    glider = hk.load_pattern(GLIDER)
    assert not are_congruent(glider, glider.mirrored())
    assert {hk.identify(each, table).code for each in (glider, glider.mirrored())} == {GLIDER}


def test_where_the_sides_differ_a_code_keeps_the_place():
    rules = hk.RuleTable(hk.States.of("01"), [hk.Rule("1", "1100000", "0")], "none", "keep")
    here, there = (hk.identify(alive(address), rules) for address in ("0", "5(2)"))
    assert (here.kind, there.kind, here.code != there.code) == ("still", "still", True)
    assert hk.load_pattern(there.code) == alive("5(2)")


def test_the_glider_of_b2_s34():
    rules = life_like("B2/S34")
    start = stepped(hk.load_pattern(GLIDER), rules, 3)
    glider = hk.identify(start, rules)
    assert (glider.kind, glider.period, glider.populations) == ("glider", 4, (10, 8, 11, 10))
    assert_is_as_described(glider, rules)

    places = {tile.cell: tile.center for tile in tiles(0, radius=9)}

    def furthest(steps):
        cells = stepped(start, rules, steps).cells
        return max(2 * math.atanh(abs(places[cell])) for cell in cells)

    assert glider.speed == pytest.approx((furthest(12) - furthest(8)) / 4, rel=0.01)


def test_a_pattern_that_turns_on_the_spot_is_an_oscillator():
    # A satellite hops counter-clockwise round a hub, so every phase is a turned copy of the last.
    texts = ["S-HWWWWWW:W", "W-HSWWWWW:S"]
    rules = hk.RuleSet(hk.States.of("WHS"), on_missing="keep").with_rules(texts)
    identity = hk.identify(hk.Pattern({"0": "H", "1(1)": "S"}), rules)
    assert (identity.kind, identity.period, identity.speed) == ("oscillator", 7, 0)
    assert_is_as_described(identity, rules)


def test_a_pattern_is_what_it_settles_into():
    life = life_like("life")
    assert attrs.astuple(hk.identify(alive(), life), recurse=False)[:3] == ("dies", None, None)
    assert hk.identify(alive("1(7)", "0", "1(2)"), life).settles_at == 2
    triangle = alive("0", "1(1)", "1(2)")
    with_a_spark = hk.identify(triangle | alive("900(4)"), life)
    assert (with_a_spark.kind, with_a_spark.settles_at) == ("still", 1)
    assert with_a_spark.pattern == triangle


def test_what_never_repeats_is_unknown_and_soon():
    rules = life_like("B2/S34")
    glider = hk.load_pattern(GLIDER)
    assert "grown" in hk.identify(alive("0"), life_like("B1/S"), max_cells=99).reason
    assert "not repeated by step 3" in hk.identify(glider, rules, max_steps=3).reason
    left_behind = alive("0", "1(1)").moved(hk.Motion("900(4)"))
    parting = hk.identify(glider | left_behind, rules)
    assert (parting.kind, parting.code, "far apart" in parting.reason) == ("unknown", None, True)


def test_a_missing_rule_is_not_filled_in(published):
    with pytest.raises(hk.MissingRuleError):
        hk.identify(hk.Pattern({"0": "M"}), published)


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        (GLIDER[:-2], "cut short"),
        (GLIDER + "0", "mistyped"),
        ("s1_1_zz", "mistyped"),
        ("s1_AB_o0", "mistyped"),
        ("s1_1_g0_p5q4", "cannot be used on the heptagrid"),
        ("s1_Q_g0", "not a state"),
    ],
)
def test_a_code_that_does_not_fit_is_refused(code, cause):
    with pytest.raises(hk.InputError, match=cause):
        hk.load_pattern(code, hk.States.of("01"), tiling=hk.HEPTAGRID)
