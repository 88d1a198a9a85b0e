from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hepta_kit as hk
from support import write


def expand(rules, text):
    return {str(rules.minimal_rule(rule)) for rule in rules.notation().expand(text)}


def test_meta_rules_give_the_papers_pairs(published):
    for scheme, numbers in {"Y-WWWHWFY:Y": (216, 239), "F-WYYWRHR:H": (245, 251)}.items():
        assert expand(published, scheme) == {str(published[number]) for number in numbers}


@pytest.mark.parametrize(
    "text", ["Y WWWBWWY B", "y-wwwbwwy:b", "Y,W,W,W,B,W,W,Y,B", "YWWWBWWYB", "Y – BWWYWWW → B"]
)
def test_spellings(published, text):
    assert expand(published, text) == {"Y-WWWBWWY:B"}


@given(
    st.lists(st.sampled_from(["W", "Y", "*", "[YB]"]), min_size=7, max_size=7),
    st.sampled_from(hk.Symmetry),
)
def test_wildcards_cover_exactly_their_product(terms, symmetry):
    rules = hk.RuleSet(hk.States.of("WYB"), symmetry=symmetry)
    words = product(*("WYB" if term == "*" else term.strip("[]") for term in terms))
    expected = {rules.minimal("B-" + "".join(word)) + ":B" for word in words}
    assert expand(rules, f"B-{''.join(terms)}:=") == expected


@pytest.mark.parametrize("symmetry", hk.Symmetry)
def test_life_counts_its_neighbours(symmetry):
    life = hk.RuleSet(hk.States.of("01"), symmetry=symmetry).with_rules(["B3/S23"])
    for state, *word in product("01", repeat=8):
        lives = word.count("1") == 3 or (state, word.count("1")) == ("1", 2)
        assert life.match(f"{state}-{''.join(word)}").next_state == str(int(lives))


def test_counts_can_join_states_and_ranges():
    rules = hk.RuleSet(hk.States.of("WYB"), symmetry="permutation")
    assert expand(rules, "W-{YB=1-2|7,B=0}:Y") == {"W-WWWWWWY:Y", "W-WWWWWYY:Y", "W-YYYYYYY:Y"}


def test_schemes_conflict_only_where_they_meet_and_name_their_lines():
    head = '[states]\nW = "#fff"\nY = "#ff0"\nB = "#00f"\n[rules]\n1 = "Y-{B=1}:B"\n'
    assert not hk.load_rules(write("a.toml", head + '2 = "Y-B**B***:Y"')).conflicts
    [conflict] = hk.load_rules(write("b.toml", head + '\n2 = "Y-B**Y***:Y"')).conflicts
    assert "b.toml:6" in str(conflict)
    assert "from Y-B**Y***:Y, b.toml:8" in str(conflict)


def test_a_scheme_can_conflict_with_itself(published):
    mirror = hk.RuleSet(
        published.states, symmetry="rotation-reflection", variables=published.variables
    )
    assert mirror.with_rules(["Y-FWWHWWW:F"]).conflicts


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Y-WWWBWW:B", "has 6 letters"),
        ("Y-WWWXWWY:B", "'X' is not a state"),
        ("Y-WWWBWWY:F", "variable of the neighbourhood"),
        ("Y-WWWBWWY:*", "next state must be"),
        ("Y-{B=9}:B", "not a count"),
        ("Y-{B=4,G=4}:B", "no neighbourhood fits"),
        ("B3/S23", "for two states"),
    ],
)
def test_a_bad_scheme_names_its_cause(published, text, cause):
    with pytest.raises(hk.InputError, match=cause):
        expand(published, text)


def test_a_vast_scheme_is_refused():
    with pytest.raises(hk.InputError, match="limit"):
        hk.RuleSet(hk.States.of("0123456789ABCDEF")).with_rules(["*-*******:="])
