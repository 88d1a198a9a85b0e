"""Track styles: how they paint, how they are written, and which bends they have."""

import random

import pytest

import hepta_kit as hk
from hepta_kit.model.bends import bends_of, is_clear, path_through, views_along
from support import hepta
from synthesis_support import load
from track_support import THREE_STATES, WIRE, blank_track, tiling

OUTSIDE = {2: {"Y": [5]}, 5: {"Y": [3]}}
SHARP = hk.TrackStyle("Y", "B", "W", milestones=OUTSIDE)
PLAIN = hk.TrackStyle("Y", "B", "R")
HEPTAGRID = hk.CENTER.tiling


def path(*addresses):
    return [hk.cell(address) for address in addresses]


def test_a_milestone_is_where_a_turn_of_its_position_would_lead():
    for before in hk.CENTER.neighbours:
        [after], [milestone] = (hk.walk(before, hk.CENTER, [turn]) for turn in (2, 5))
        assert SHARP.milestones_along([before, hk.CENTER, after]) == {milestone: "Y"}


def test_a_milestone_at_a_vertex_turns_with_the_track():
    center = tiling("{5,4}", "vertices").center
    style = hk.TrackStyle("Y", "B", milestones={2: {"B": [5]}})
    for side in range(5):
        before, beside, after = (center.neighbour((side + turn) % 5) for turn in range(3))
        [milestone] = style.milestones_along([before, center, after])
        assert milestone in center.neighbours[5:]
        assert {before, beside} <= set(milestone.neighbours[:5])


@pytest.mark.parametrize(
    ("name", "neighbours", "turns", "straight"),
    [
        ("{7,3}", "sides", (2, 3, 4, 5), (3, 4)),
        ("{8,3}", "sides", (2, 3, 4, 5, 6), (4, 4)),
        ("{5,4}", "sides", (1, 2, 3, 4), (2, 3)),
        ("{5,4}", "vertices", (2, 3), (2, 3)),
    ],
)
def test_by_default_a_track_takes_the_turns_at_which_it_does_not_touch_itself(
    name, neighbours, turns, straight
):
    plane = tiling(name, neighbours)
    assert (PLAIN.turns_on(plane), PLAIN.straight_turns(plane)) == (turns, straight)


def test_a_track_is_two_way_if_each_milestone_is_the_same_cell_backwards():
    assert SHARP.is_two_way()
    assert not hk.TrackStyle("Y", "B", milestones={2: {"Y": [5]}, 5: {"Y": [2]}}).is_two_way()
    assert not hk.TrackStyle("Y", "B", turns=[3]).is_two_way()


def test_what_cannot_be_a_track():
    sharp = path("1(1)", "0", "1(3)")
    assert SHARP.fault_along(sharp) is None
    assert "turns by 2 at cell 0" in hk.TrackStyle("Y", "B", turns=[3, 4]).fault_along(sharp)
    assert "twice" in PLAIN.fault_along(path("1(1)", "0", "1(1)"))
    # Position 1 of a turn of 2 is position 1 of the next turn of 2, too.
    curl = path("1(1)", "1(2)", "1(3)", "1(4)")[::-1]
    inside = hk.TrackStyle("Y", "B", milestones={2: {"B": [1]}, 3: {"R": [1]}})
    assert inside.fault_along(curl) is None
    assert "two states" in inside.fault_along([*curl[:3], *hk.walk(*curl[1:3], [3])])
    into_the_ring = hk.TrackStyle("Y", "B", turns=[1, 2], milestones={2: {"B": [1]}})
    assert "falls on the track" in into_the_ring.fault_along([*curl[:3], hk.CENTER])


@pytest.mark.parametrize("turns", [None, [3], [4], [2, 5], [3, 4, 5]])
@pytest.mark.parametrize("direction", ["in", "out"])
def test_a_lead_takes_only_the_turns_that_are_allowed(turns, direction):
    style = hk.TrackStyle("Y", "B", turns=turns)
    port = hk.Port("port", direction, ["1(3)", "0"], "B")
    assert style.fault_along(port.along(port.lead(5, style))) is None


def test_ports_and_leads_get_their_milestones_and_a_gadgets_cells_are_painted_last():
    wire = load(blank_track() + WIRE).gadget("wire")()
    way_in, way_out = wire.ports
    through = [*way_in.track, *way_out.track[1:]]
    assert dict(wire.pattern.cells) == wire.style.paint(through)
    leads = wire.leads()
    whole = [*reversed(leads["in"]), *through, *leads["out"]]
    assert dict(wire.on_test_bench().cells) == wire.style.paint(whole)

    of_the_end = wire.style.milestones_along([leads["in"][0], *through[:2]])
    [outer, *_] = of_the_end.keys() - wire.pattern.cells.keys()
    cells = f'cells.R = ["1(3)", "{outer}"]\nports.in'
    painted = load(blank_track() + WIRE.replace("ports.in", cells)).gadget("wire")()
    assert [painted.on_test_bench().get(cell) for cell in ("1(3)", outer)] == ["R", "R"]


def test_where_tracks_branch_the_turn_is_not_known():
    ports = [
        hk.Port("in", "in", ["1(1)", "0"], "B"),
        hk.Port("left", "out", ["0", "1(3)"], "B"),
        hk.Port("right", "out", ["0", "1(5)"], "B"),
    ]
    assert hk.Structure.laid(SHARP, ports[:2], hk.Pattern()).pattern.get("1(6)") == "Y"
    assert hk.Structure.laid(SHARP, ports, hk.Pattern()).pattern.get("1(6)") is None


def test_a_gadget_takes_over_the_milestones_of_one_that_it_extends():
    rules = load(blank_track() + WIRE + '[[gadget]]\nname = "more"\nextends = ["wire"]\n')
    assert rules.gadget("more")().pattern == rules.gadget("wire")().pattern


def test_turns_milestones_and_bends_survive_a_copy():
    rules = load(blank_track() + '[[scenario]]\nname = "all"\nbends = true\n')
    assert rules.track == hk.TrackStyle(
        "W", "B", "R", turns=[4, 3], milestones={4: {"B": [6, 3]}, 3: {"B": [2, 6]}}
    )
    assert hepta("rules", "new", "copy.toml", "--from", "spec.toml").status == 0
    copy = hk.load_rules("copy.toml")
    assert (copy.track, copy.scenarios) == (rules.track, rules.scenarios)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("turns = []", "at least one turn"),
        ("turns = [3, 7]", "a turn must be from 1 to 6, got 7"),
        ('turns = ["3"]', "must be a whole number"),
        ("milestones.1 = { Y = [3] }", "turn of 1, but a track may turn only by 2, 3, 4, 5"),
        ("milestones.2 = { Y = [2] }", "is on the track itself"),
        ("milestones.2 = { Y = [7] }", "must be at 1 to 6"),
        ("milestones.2 = { Y = [5], B = [5] }", "has two states"),
        ("milestones.2 = { W = [5] }", "a milestone cannot be W"),
        ("milestones.2 = { Q = [5] }", "'Q'"),
        ("milestones.sharp = { Y = [5] }", "listed by turn"),
        ("milestones = { 2 = { Y = [5] }, 02 = { Y = [4] } }", "given twice"),
    ],
)
def test_a_track_that_makes_no_sense_is_refused_at_its_line(line, message):
    with pytest.raises(hk.InputError, match=f"spec.toml:10: .*{message}"):
        load(THREE_STATES + line)


def test_a_track_goes_at_most_half_way_round_a_cell():
    assert is_clear(path_through((3, 2, 2, 3), PLAIN, HEPTAGRID), PLAIN)
    assert not is_clear(path_through((3, 2, 2, 2, 3), PLAIN, HEPTAGRID), PLAIN)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "neighbours", "style"),
    [
        ("{7,3}", "sides", PLAIN),
        ("{7,3}", "sides", SHARP),
        ("{7,3}", "sides", hk.TrackStyle("W", "B", turns=[3, 4], milestones={3: {"B": [2, 6]}})),
        ("{8,3}", "sides", PLAIN),
        ("{5,4}", "sides", PLAIN),
        ("{5,4}", "vertices", hk.TrackStyle("Y", "B", milestones={2: {"B": [8]}})),
        ("{4,5}", "sides", PLAIN),
    ],
)
def test_no_track_shows_a_cell_anything_that_the_bends_do_not(name, neighbours, style):
    plane = tiling(name, neighbours)
    shown = set()
    for turns in bends_of(style, plane):
        shown |= views_along(path_through(turns, style, plane), style)
    chance = random.Random(0)
    paths = [
        path_through(tuple(chance.choices(style.turns_on(plane), k=8)), style, plane)
        for _ in range(80)
    ]
    tracks = [each for each in paths if is_clear(each, style)]
    assert len(tracks) > 10
    assert all(views_along(track, style) <= shown for track in tracks)
