import attrs
import pytest

import hepta_kit as hk
from support import hepta


def test_frames_give_back_the_rules_of_the_fork(whole):
    frames = hk.replay(whole, "fork, B").frames
    implied = hk.rules_from_frames(whole.without_rules([99, 101, 104, 105]), frames)
    assert set(map(str, implied)) == {"Y-WWBWYWY:B", "B-WWRWYWY:R", "R-WWYWBWB:Y", "W-WWWWBRB:W"}


@pytest.mark.parametrize(
    ("after", "clash"),
    [
        ({"0": "Y", "1(1)": "Y"}, r"cell 1\(2\) of frame 0 needs W-WWWWWWY:W, but cell 1\(1\)"),
        ({"0": "Y", "8(1)": "Y"}, "a quiescent cell among quiescent ones"),
        ({}, r"cell 0 of frame 0 needs Y-WWWWWWW:W, but the table has Y-WWWWWWW:Y  \(rule 1"),
    ],
)
def test_impossible_frames_name_the_clash(after, clash):
    rules = hk.RuleSet(hk.States.of("WY")).with_rules(["Y-WWWWWWW:Y"])
    with pytest.raises(hk.ClashError, match=clash):
        hk.rules_from_frames(rules, [hk.Pattern({"0": "Y"}), hk.Pattern(after)])


def test_diff_lists_what_the_completion_adds(whole):
    changes = hepta("rules", "diff", "margenstern6", "margenstern6-complete", "--json").json[
        "changes"
    ]
    assert {f"{c['neighbourhood']}:{c['after']}" for c in changes} == set(
        map(str, whole.rules[510:])
    )


def test_diff_ignores_spelling_order_and_declared_symmetry():
    life = hk.load_rules("life")
    written_out = hk.RuleSet(hk.States.of("10", "0"), symmetry="none", on_missing="keep")
    assert hk.compare_rules(life, written_out.with_rules(["B3/S23"])).same
    assert len(hk.compare_rules(life, written_out.with_rules(["B3/S236"])).changes) == 7


def test_diff_sees_the_choice_for_missing_rules(whole):
    keeping = attrs.evolve(whole, on_missing="keep")
    assert not hk.compare_rules(whole, keeping).same
    assert hk.compare_rules(
        keeping, attrs.evolve(keeping, rules=[r for r in whole if r.changes_state])
    ).same


def test_explain_gives_the_rule_and_the_last_change():
    result = hepta(
        "explain", "margenstern6", "0", "--step", 9, "--scenario", "fork, B", "--json"
    ).json
    assert (result["state"], result["cause"]["number"], result["last_change"]["number"]) == (
        "Y",
        98,
        104,
    )
