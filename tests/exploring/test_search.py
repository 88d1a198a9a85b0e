"""A search finds what trying every pattern finds."""

from itertools import product

import pytest

import hepta_kit as hk
from exploring_support import (
    GLIDER,
    TILINGS,
    assert_is_as_described,
    life_like,
    random_table,
    stepped,
)


def by_brute_force(rules, radius):
    """Return the identity of each object in a disc, by its code."""
    cells = hk.disc(radius, rules.tiling.center)
    letters = rules.states.letters
    after = {}
    for states in product(letters, repeat=len(cells)):
        pattern = hk.Pattern(dict(zip(cells, states, strict=True)), tiling=rules.tiling).under(
            rules
        )
        try:
            after[frozenset(pattern.cells.items())] = frozenset(
                stepped(pattern, rules).cells.items()
            )
        except hk.MissingRuleError:
            continue
    objects = {}
    for start in filter(None, after):
        phases = [start]
        while phases[-1] in after and phases[-1] not in phases[:-1]:
            phases.append(after[phases[-1]])
        inside = [phase for phase in phases if all(cell.level <= radius for cell, _ in phase)]
        if len(inside) > 1 and phases[-1]:
            pattern = hk.Pattern(dict(start), tiling=rules.tiling)
            try:
                identity = hk.identify(pattern, rules, max_steps=len(inside) - 1)
            except hk.MissingRuleError:
                continue
            if identity.code and identity.settles_at == 0 and identity.period < len(inside):
                objects[identity.code] = identity
    return objects


def assert_agrees_with_brute_force(rules, radius, kinds=("still", "oscillator", "glider")):
    expected = by_brute_force(rules, radius)
    for kind in kinds:
        result = hk.search(rules, kind, radius=radius, all=True)
        codes = sorted(code for code, identity in expected.items() if identity.kind == kind)
        assert sorted(found.code for found in result.objects) == codes
        assert result.status == ("found" if codes else "impossible")
        for found in result.objects:
            assert_is_as_described(found, rules)
            run = hk.run(found.pattern, rules, found.period)
            assert max(cell.level for phase in run for cell in phase) <= radius
    return {identity.kind for identity in expected.values()}


@pytest.mark.slow
@pytest.mark.parametrize("tiling", TILINGS, ids=str)
def test_all_objects_are_listed_once(tiling):
    radius = 2 if tiling.sides == 3 else 1
    kinds = set()
    for seed, symmetry in enumerate(["rotation", "rotation", "rotation-reflection", "permutation"]):
        kinds |= assert_agrees_with_brute_force(random_table(tiling, seed, symmetry), radius)
    assert "still" in kinds


@pytest.mark.slow
def test_gliders_are_listed_once():
    # Of the cells behind the sides of a front, only the one straight ahead cannot see its rear.
    # Rears R and S take turns, and a front with the rear T never changes it.
    blank = "W" * 11
    texts = [f"W-F{blank}:F", f"F-R{blank}:S", f"F-S{blank}:R", f"F-T{blank}:T"]
    texts += [f"{rear}-F{blank}:W" for rear in "RST"]
    tiling = hk.find_tiling("4,5", "vertices")
    rules = hk.RuleSet(hk.States.of("WFRST"), on_missing="keep", tiling=tiling).with_rules(texts)
    assert assert_agrees_with_brute_force(rules, 1, ["glider"]) >= {"glider"}
    # The glider with the rear T is back after two steps too, but its period is 1.
    steady = hk.RuleSet(hk.States.of("WFT"), on_missing="keep", tiling=tiling)
    steady = steady.with_rules(text for text in texts if not {"R", "S"} & set(text))
    assert hk.search(steady, "glider", radius=2, period=2).status == "impossible"


@pytest.mark.parametrize("name", ["B4/S23@3,9v", "B3/S03@3,9v", "B4/S12/C3@3,7v"])
def test_many_neighbours_are_counted(name):
    assert assert_agrees_with_brute_force(life_like(name), 1)


@pytest.mark.parametrize("on_missing", ["error", "keep"])
def test_a_missing_rule_is_never_made_up(on_missing):
    whole = random_table(hk.find_tiling("5,4"), 1)
    holed = hk.RuleTable(
        whole.states, whole.rules[:9] + whole.rules[11:], on_missing=on_missing, tiling=whole.tiling
    )
    assert assert_agrees_with_brute_force(holed, 1)


def test_where_the_sides_differ_each_place_counts_and_nothing_glides():
    rules = random_table(hk.find_tiling("4,5"), 2, "none")
    assert assert_agrees_with_brute_force(rules, 1, ["still", "oscillator"])
    with pytest.raises(hk.InputError, match="nothing counts as a glider"):
        hk.search(rules, "glider", radius=1)


@pytest.mark.slow
def test_the_glider_of_b2_s34_needs_three_rings_and_has_no_other_period():
    rules = life_like("B2/S34")
    [glider] = hk.search(rules, "glider", radius=3).objects
    assert (glider.code, glider.period) == (GLIDER, 4)
    assert hk.search(rules, "glider", radius=2, period=4).status == "impossible"


def test_a_period_is_the_least_one():
    rules = life_like("B2/S34")
    assert hk.search(rules, "oscillator", radius=1, period=2).status == "found"
    for kind, period in [("oscillator", 4), ("oscillator", 1), ("still", 2)]:
        assert hk.search(rules, kind, radius=1, period=period).status == "impossible"


def test_a_search_that_is_not_finished_claims_nothing():
    result = hk.search(life_like("B3/S"), "still", radius=2, budget=1e-9)
    assert (result.status, result.objects) == ("out of time", ())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"kind": "gliders"}, "did you mean 'glider'"),
        ({"radius": 9}, "the limit on cells times the period"),
        ({"period": 0}, "at least 1"),
        ({"budget": float("nan")}, "more than 0 seconds"),
    ],
)
def test_unusable_arguments_are_refused(arguments, cause):
    with pytest.raises(hk.InputError, match=cause):
        hk.search(life_like("life"), **{"kind": "still", "radius": 1, **arguments})
