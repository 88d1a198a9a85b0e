"""Synthesis of tracks: first wires, milestones, and tables that may not grow."""

from pathlib import Path

import pytest

import hepta_kit as hk
from support import hepta
from synthesis_support import BARE, load
from track_support import BENDS, PUBLISHED, THREE_STATES, WIRE, blank_track


@pytest.mark.parametrize(
    ("name", "neighbours"),
    [("{7,3}", "sides"), ("{5,4}", "sides"), ("{5,4}", "vertices"), ("{8,3}", "sides")],
)
def test_a_first_wire_is_found_from_an_empty_table_on_any_tiling(name, neighbours):
    wire = """
        [[gadget]]
        name = "wire"
        ports.in = { direction = "in", track = ["1(1)", "0"] }
        ports.out = { direction = "out", track = ["0", "1(4)"] }
        [[scenario]]
        name = "through"
        gadget = "wire"
        enter.in = "F"
        leave.out = "F"
    """
    rules = load(f'tiling = "{name}"\nneighbours = "{neighbours}"' + BARE + wire)
    for added in (hk.complete(rules).added, hk.synthesize(rules, attempts=1).added):
        findings = hk.check(rules.with_rules(added))
        assert (findings.passed, findings.unused) == (True, [])


def test_a_front_with_nothing_behind_it_is_explained_without_a_search():
    result = hk.synthesize(load(THREE_STATES.replace('["W"]', "[]") + WIRE))
    assert (result.status, result.attempts, result.conflicting) == ("impossible", 0, ("through",))
    assert "put a state behind the locomotive's front" in result.summary


def test_a_blank_track_with_no_milestones_is_told_how_to_get_some():
    result = hk.synthesize(load(blank_track(milestones="") + BENDS))
    assert (result.status, "--milestones" in result.advice) == ("impossible", True)


def test_sharp_bends_need_milestones_and_get_them_if_asked():
    load(THREE_STATES + BENDS)
    refused = hepta("rules", "synthesize", "spec.toml", "--json")
    assert (refused.json["status"], refused.json["conflicting"]) == ("impossible", ["bends"])
    assert "--milestones" in refused.err

    flags = ["--milestones", "--attempts", 1, "--write", "--json"]
    result = hepta("rules", "synthesize", "spec.toml", *flags)
    rules = hk.load_rules("spec.toml")
    assert sorted(result.json["milestones"]) == ["2", "5"]
    assert [len(rules.track.milestones_at(turn)) for turn in (2, 3, 4, 5)] == [1, 0, 0, 1]
    assert rules.track.is_two_way()
    assert hk.check(rules).passed


def test_a_published_table_gives_its_milestones_back():
    before = load(blank_track(milestones="") + WIRE + BENDS)
    flags = ["--no-new-rules", "--milestones", "--write", "--json"]
    result = hepta("rules", "synthesize", "spec.toml", *flags)
    after = hk.load_rules("spec.toml")
    assert (result.status, result.json["added"], after.rules) == (0, [], before.rules)
    assert [len(after.track.milestones_at(turn)) for turn in (3, 4)] == [2, 2]
    assert hk.check(after).passed


def test_no_milestones_may_serve_a_table():
    rules = load(blank_track(milestones="", rules=PUBLISHED[:20]) + "milestones.3.B = [2]\n" + WIRE)
    result = hk.synthesize(rules, new_rules=False, milestones=True)
    assert (result.status, "no milestones serve" in result.summary) == ("impossible", True)
    with pytest.raises(hk.InputError, match=r"need a \[track\] table"):
        hk.synthesize(hk.load_rules("life"), milestones=True)


AROUND = ["1(2)", "1(3)", "1(5)", "1(6)", "1(7)", "2(1)", "4(1)", "2(2)", "2(4)", "4(4)", "2(5)"]
GAP = WIRE.replace("ports.in", f"unknown = {AROUND}\nports.in")


@pytest.mark.parametrize("on_missing", ["error", "keep"])
def test_with_no_new_rules_only_the_unknown_cells_are_chosen(on_missing):
    before = load(f'on_missing = "{on_missing}"\n' + blank_track() + GAP)
    result = hepta("rules", "synthesize", "spec.toml", "--no-new-rules", "--write", "--json")
    assert (result.status, result.json["added"]) == (0, [])
    assert sorted(result.json["cells"]["wire"]) == sorted(AROUND)
    assert "unknown" not in Path("spec.toml").read_text()
    after = hk.load_rules("spec.toml")
    assert (after.rules, hk.check(after).passed) == (before.rules, True)


def test_with_no_new_rules_a_rule_that_is_lacking_is_named():
    rules = load(blank_track(rules=[r for r in PUBLISHED if r != "W-WBWBBBB:B"]) + WIRE)
    result = hk.synthesize(rules, new_rules=False)
    assert (result.status, result.added) == ("impossible", ())
    assert "a straight track needs the rule" in result.advice
    assert hk.synthesize(rules, attempts=1).status == "found"


TAPE = """
[[gadget]]
name = "tape"
ports.in = { direction = "in", track = ["0", "1(5)", "3(5)", "9(5)", "25(5)"], rear = "REAR" }
tape.line = ["25(5)", "67(5)"]
tape.turns = [4]
tape.piece.cells.Y = ["67(5)"]
tape.cap.cells.Y = ["67(5)", "68(5)"]
[[scenario]]
name = "it grows"
gadget = "tape"
enter.in = "B"
after.value = 1
"""


def test_a_tape_that_no_rule_could_let_grow_is_refused_at_once():
    # Beside a track, B B W shows a blank cell all that it could see from outside a pattern.
    result = hk.synthesize(load(THREE_STATES + TAPE.replace("REAR", "BW")))
    assert (result.status, result.attempts, result.blocked_by) == ("impossible", 0, ("tape",))
    assert "the tape cannot grow" in result.summary

    double = THREE_STATES + TAPE.replace("REAR", "WBW")
    assert hk.synthesize(load(double), attempts=1).status == "found"
    spent = load(double + '[rules]\n1 = "W-WWWWWBB:W"')
    assert "the tape cannot grow" in hk.synthesize(spent).summary
