"""Checking tracks that have milestones, and locomotives that are any word of states."""

import random
import re

import attrs
import pytest

import hepta_kit as hk
from support import ROOT, hepta
from synthesis_support import BARE, load
from track_support import BENDS, MILESTONES, PUBLISHED, THREE_STATES, WIRE, WITNESS, blank_track

FOUND = f"extends = '{ROOT / 'rulesets/three_states/found.toml'}'\n"


@pytest.mark.parametrize("engine", [None, "sparse"])
def test_a_published_track_with_no_rules_for_a_dead_end_passes_every_gentle_bend(engine):
    findings = hk.check(load(blank_track() + WIRE + BENDS), engine)
    assert findings.passed
    assert engine or findings.unused == []


@pytest.mark.parametrize("engine", [None, "sparse"])
def test_the_rule_that_the_published_table_lacks_is_named_and_found(engine):
    rules = load(blank_track(rules=PUBLISHED) + BENDS)
    [missing] = hk.try_scenario(rules, "bends", engine).missing
    assert f"{missing.neighbourhood}:B" == WITNESS
    assert hk.replay(rules, "bends").missing[0].neighbourhood == missing.neighbourhood
    assert list(map(str, hk.complete(rules).added)) == [WITNESS]


def test_what_passes_the_bends_carries_a_locomotive_along_any_track():
    rules = load(blank_track() + BENDS)
    chance = random.Random(0)
    path = [hk.cell("1(1)"), hk.CENTER, *hk.walk("1(1)", "0", chance.choices([3, 4], k=40))]
    idle = hk.Pattern(rules.track.paint(path))
    start = idle.painted({path[5]: "R", path[6]: "B"})
    end = hk.run(start, rules, 30, on_missing="keep")[-1]
    assert end == idle.painted({path[35]: "R", path[36]: "B"}).in_states(rules.states)


def test_a_bend_that_goes_wrong_is_named():
    wrong = [rule.replace("R-WBWBBBB:W", "R-WBWBBBB:R") for rule in (*PUBLISHED, WITNESS)]
    outcome = hk.try_scenario(load(blank_track(rules=wrong) + BENDS), "bends")
    assert re.match(r"B through the turns [34 ]+: ", outcome.faults[0])


def test_a_replay_lets_the_locomotive_run_off_the_end_of_its_lead():
    history = hk.replay(load(blank_track() + WIRE), "through", steps=40)
    rears = [list(frame.cells.values()).count("R") for frame in history]
    assert (len(history), len(history.fired), history.missing) == (41, 40, ())
    assert rears == sorted(rears, reverse=True)
    assert (rears[0], rears[-1]) == (1, 0)


def test_a_cell_of_such_a_run_can_be_explained():
    load(blank_track() + WIRE)
    result = hepta("explain", "spec.toml", "0", "--scenario", "through", "--step", 5, "--json")
    assert (result.json["state"], result.json["cause"]["rule"]) == ("B", "W-WBWBBBB:B")


def test_a_working_track_that_lacks_its_declaration_gets_a_hint():
    declared = load(blank_track() + WIRE).gadget("wire")()
    drawn = [str(cell) for cell, state in declared.on_test_bench().cells.items() if state == "B"]
    near = [address for address in drawn if hk.cell(address).level <= 5]
    load(blank_track(milestones="") + WIRE.replace("ports.in", f"cells.B = {near}\nports.in"))
    result = hepta("check", "spec.toml")
    assert (result.status, "hint: the ports' tracks have milestones" in result.out) == (1, True)
    suggested = "\n".join(re.findall(r"milestones\.\d = .*", result.out))
    assert hk.check(load(blank_track(milestones=suggested + "\n") + WIRE)).passed


def test_a_blank_track_with_nothing_beside_it_gets_a_hint():
    load(blank_track(milestones="") + WIRE)
    assert "this track is blank" in hepta("check", "spec.toml", "--json").json["hint"]
    load(blank_track(MILESTONES, PUBLISHED) + WIRE)
    assert hepta("check", "spec.toml", "--json").json["hint"] is None


def test_a_failing_gadget_with_unknown_cells_is_sent_to_synthesis():
    load(THREE_STATES + WIRE)
    assert "try  hepta rules complete spec.toml" in hepta("check", "spec.toml").out
    load(THREE_STATES + WIRE.replace("ports.in", 'unknown = ["1(6)"]\nports.in'))
    assert "try  hepta rules synthesize spec.toml" in hepta("check", "spec.toml").out


def test_bends_that_need_milestones_get_a_hint():
    gentle = load(THREE_STATES + "turns = [3, 4]\n" + BENDS)
    lines = "".join(f'{rule.number} = "{rule}"\n' for rule in hk.complete(gentle).added)
    load(THREE_STATES + BENDS + "[rules]\n" + lines)
    assert "the track works with  turns = [3, 4]" in hepta("check", "spec.toml").out


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (THREE_STATES + BENDS + 'cells.B = ["0"]', "spec.toml:13: .*so it has no cells"),
        ('[states]\nW = "#ffffff"\n' + BENDS, r"spec.toml:3: .*need a \[track\] table"),
        (THREE_STATES + "turns = [2]\n" + BENDS, "no track can be laid"),
        (
            THREE_STATES + "turns = [2]\nmilestones.2.Y = [5]\n" + WIRE,
            "no lead can be laid at port",
        ),
    ],
)
def test_tracks_that_cannot_be_laid_are_refused(text, message):
    with pytest.raises(hk.InputError, match=message):
        hk.check(load(text))


def test_a_scenario_made_in_python_is_held_to_the_same_limits():
    with pytest.raises(hk.InputError, match="steps must be from 0"):
        hk.Scenario("long", steps=10**12)
    with pytest.raises(hk.InputError, match="lays its own tracks"):
        hk.try_scenario(load(blank_track() + WIRE), hk.Scenario("both", "wire", bends=True))


TWO_WAY = """
[[gadget]]
name = "line"
ports.in = { direction = "in", track = ["67(5)", "25(5)", "9(5)", "3(5)", "1(5)"], rear = "WBW" }
ports.back = { direction = "out", track = ["1(5)", "3(5)", "9(5)", "25(5)", "67(5)"] }
ports.plain = { direction = "out", track = ["0", "1(1)", "3(1)", "9(1)", "25(1)"] }
ports.double = { direction = "out", track = ["0", "1(1)", "3(1)", "9(1)", "25(1)"], rear = "WBW" }
[[scenario]]
name = "along"
gadget = "line"
enter.in = "B"
leave.double = "B"
"""


def test_a_double_locomotive_is_counted_once_and_not_as_it_enters():
    rules = load(FOUND + TWO_WAY)
    assert hk.try_scenario(rules, "along").passed
    as_two = attrs.evolve(rules.scenario("along"), leave={"plain": "BB"})
    [fault] = hk.try_scenario(rules, as_two).faults
    assert fault.endswith("got B by 'double'")


@pytest.mark.parametrize("rear", ["R", "W", "RR", "FR", "RFR", "WFW", "RTFR", "RWR"])
def test_a_locomotive_may_be_any_word(rear):
    rules = load(BARE.replace('["R"]', f'"{rear}"') + "turns = [3, 4]\n" + BENDS)
    completion = hk.complete(rules)
    assert completion.status == "complete"
    assert hk.check(rules.with_rules(completion.added)).passed
