"""Recordings, and the file that the player's exporter makes of one."""

import json
import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hepta_kit as hk
from hepta_kit.drawing import atlas, recording
from support import hepta, patterns, rule_sets, write


def played(recorded, quiescent):
    """The cells of each frame, by address."""
    states = {}
    for frame in recorded.frames:
        states |= {recorded.addresses[cell]: state for cell, state in frame.items()}
        yield {address: state for address, state in states.items() if state != quiescent}


def data_of(page):
    return json.loads(re.search('type="application/json">(.*?)</script>', page)[1])


@settings(max_examples=25)
@given(rule_sets(), st.data(), st.integers(1, 3))
def test_a_recording_has_the_frames_of_the_reference_stepper(rules, data, every):
    start = data.draw(patterns(rules.states))
    recorded = hk.Recording.of_run(start, rules, 4, every=every)
    last = recorded.steps[-1]
    history = hk.run(start, rules, last)
    expected = [history[step].by_address() for step in recorded.steps]
    assert list(played(recorded, rules.states.quiescent)) == expected
    assert recorded.steps[:-1] == tuple(range(0, last, every))
    if last == 4:
        assert hk.Recording.of_history(history, every=every) == recorded
        return
    with pytest.raises(hk.MissingRuleError) as caught:
        hk.run(start, rules, 4)
    assert recorded.missing == caught.value.missing


@pytest.mark.parametrize("name", ["7,3", "5,4", "4,5", "3,7", "4,7"])
@settings(max_examples=30)
@given(
    st.lists(st.sampled_from([0, 0, 1, -1, -1]), max_size=60),
    st.lists(st.integers(0, 6), min_size=1, max_size=6),
)
def test_two_nearby_cells_are_joined_by_links_that_stay_near_them(name, sons, sides):
    tiling = hk.find_tiling(name)
    start = tiling.center
    for son in sons:
        if start.sons:
            start = start.sons[son % len(start.sons)]
    end = start
    for side in sides:
        end = end.neighbour(side)
    indices = atlas.with_ancestors([start, end])
    by_index = list(indices)
    # A link may pass half-way round a corner.
    reach = len(sides) + tiling.cells_at_vertex // 2
    reached = [start]
    for place in reached:
        for link in atlas.links(place, indices):
            other = by_index[link.other]
            if other not in reached and hk.distance(start, other) <= reach:
                reached.append(other)
    assert end in reached


def test_a_run_that_lacks_a_rule_is_written_up_to_there_and_fails():
    pattern = write("p.toml", 'cells = { M = ["0"] }')
    arguments = ("--pattern", pattern, "--steps", 5, "-o", "run.html")
    assert hepta("export", "player", "margenstern6", *arguments).status == 1
    data = data_of(Path("run.html").read_text("utf-8"))
    assert (data["steps"]["last"], data["missing"]) == (0, ["M-WWWWWWW"])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--steps", 1_000_001], "0 to 1,000,000 steps"),
        (["--steps", 1, "--projection", "band"], "no other projection"),
        (["--radius", 2], "no radius"),
    ],
)
def test_what_a_player_cannot_show_is_refused(options, cause):
    pattern = write("p.toml", 'cells = { 1 = ["0"] }')
    result = hepta("export", "player", "life", "--pattern", pattern, *options, "-o", "run.html")
    assert (result.status, cause in result.err, Path("run.html").exists()) == (2, True, False)


def test_a_player_cannot_number_the_sectors():
    with pytest.raises(hk.InputError, match="no numbers"):
        hk.export("player", hk.load_rules("life"), hk.Pattern(), view=hk.View(labels="number"))


def test_frames_cannot_be_no_steps_apart():
    with pytest.raises(hk.InputError, match="at least 1"):
        hk.Recording.of_run(hk.Pattern(), hk.load_rules("life"), 1, every=0)


@pytest.fixture
def spreading():
    """Every cell that touches one live cell or more comes alive. So step t fills t rings."""
    rules = hk.RuleSet(hk.States.of("WB"), on_missing="keep")
    return rules.with_rules(["W-BWWWWWW:B", "W-BBWWWWW:B"])


def test_a_growing_run_is_stopped_as_it_passes_the_limit_on_cells(spreading, monkeypatch):
    monkeypatch.setattr(recording, "MAX_ATLAS_CELLS", 29)
    with pytest.raises(hk.InputError, match="has used 85 by step 3"):
        hk.Recording.of_run(hk.Pattern({"0": "B"}), spreading, 6)


def test_a_step_is_not_finished_once_it_has_passed_the_limit(spreading, monkeypatch):
    start = hk.Pattern({"0": "B"})
    at_once = hk.Recording.of_run(start, spreading, 3)
    monkeypatch.setattr(recording, "_CHANGES_AT_A_TIME", 1)
    assert hk.Recording.of_run(start, spreading, 3) == at_once
    monkeypatch.setattr(recording, "MAX_ATLAS_CELLS", 29)
    # Two rings hold 29 cells, and a cell of the second touches three or four of the third.
    with pytest.raises(hk.InputError, match=r"has used 3[23] by step 2"):
        hk.Recording.of_run(start, spreading, 6)


def test_a_step_that_lacks_a_rule_uses_no_cells(monkeypatch):
    monkeypatch.setattr(recording, "_CHANGES_AT_A_TIME", 1)
    monkeypatch.setattr(recording, "MAX_ATLAS_CELLS", 3)
    rules = hk.RuleSet(hk.States.of("WB")).with_rules(["W-B******:B"])
    recorded = hk.Recording.of_run(hk.Pattern({"0": "B", "1(1)": "B"}), rules, 1)
    assert (recorded.steps, len(recorded.missing)) == ((0,), 2)


def test_the_cells_that_lead_to_a_far_one_count_towards_the_limit(spreading, monkeypatch):
    monkeypatch.setattr(atlas, "MAX_ATLAS_CELLS", 3)
    hk.Recording.of_run(hk.Pattern({"2(1)": "B"}), spreading, 0)
    with pytest.raises(hk.InputError, match="3 cells at most"):
        hk.Recording.of_run(hk.Pattern({"5(1)": "B"}), spreading, 0)


def test_a_run_of_too_many_changes_is_refused(spreading, monkeypatch):
    monkeypatch.setattr(recording, "MAX_RECORDED_CHANGES", 28)
    start = hk.Pattern({"0": "B"})
    with pytest.raises(hk.InputError, match="more by step 2"):
        hk.Recording.of_run(start, spreading, 6)
    with pytest.raises(hk.InputError, match="28 changes"):
        hk.Recording.of_history(hk.run(start, spreading, 2))


def test_a_report_goes_without_a_player_that_would_be_too_large(monkeypatch, caplog):
    monkeypatch.setattr(recording, "MAX_RECORDED_CHANGES", 1)
    hk.write_report(hk.load_rules("life"), "out")
    assert "has no player" in caplog.text
    assert "<iframe" not in Path("out/index.html").read_text("utf-8")
