"""The Track tool, ports and the search, with plain tracks, milestones and blank tracks."""

import pytest
from service_support import PULSE, Editor

import hepta_kit as hk

STATES = "states = { W = {}, Y = {}, B = {}, R = {} }\n"
# Those of three-states, which are the same in both directions.
SHARP_BENDS = {"2": {"Y": [5]}, "5": {"Y": [3]}}
# A row of milestones on the left of a blank track, which is therefore one-way.
ON_THE_LEFT = {"3": {"Y": [5]}, "4": {"Y": [6]}, "2": {"Y": [5]}}


def with_track(**track):
    editor = Editor(STATES)
    editor.set_track(**{"state": "Y", "colours": "B", "rear": "R", **track})
    return editor


def milestones_of(path, milestones):
    """Work out the milestones from their definition: so many sides on from the cell before."""
    found = {}
    for before, here, after in zip(path, path[1:], path[2:], strict=False):
        sides = list(here.neighbours)
        entry = sides.index(before)
        for state, positions in milestones.get(str((sides.index(after) - entry) % 7), {}).items():
            found |= {str(sides[(entry + position) % 7]): state for position in positions}
    return found


def test_the_form_writes_turns_and_milestones_and_keeps_those_that_it_is_not_given():
    editor = with_track(turns=[2, 3, 4, 5], milestones=SHARP_BENDS)
    assert "turns" not in editor.text()
    track = editor.set_track(state="Y", colours="B", rear="W")["track"]
    assert (track["turns"], track["milestones"]) == ([2, 3, 4, 5], SHARP_BENDS)
    track = editor.edit_state(letter="Y", new_letter="Z", name="", colour="#ffff00")["track"]
    assert track["milestones"] == {"2": {"Z": [5]}, "5": {"Z": [3]}}
    track = editor.set_track(state="Z", colours="B", rear="W", turns=[3, 4], milestones={})["track"]
    assert (track["turns"], track["milestones"]) == ([3, 4], {})


@pytest.mark.parametrize("end", ["5(2)", "8(3)", "12(4)", "6(6)"])
def test_a_track_laid_in_two_pieces_has_the_milestones_of_one(end):
    editor = with_track(milestones=SHARP_BENDS)
    editor.lay("8(1)", "0")
    preview = editor.preview_track(start=editor.tile("0"), end=editor.tile(end), state="")
    before = editor.refresh()["cells"]
    after = editor.lay("0", end)["cells"]
    [path] = editor.work.scene.paths
    assert (str(path[0]), str(path[-1])) == ("8(1)", end)
    assert editor.drawn() == {
        **milestones_of(path, SHARP_BENDS),
        **dict.fromkeys(map(str, path), "Y"),
    }
    assert dict(preview["cells"]) == {i: s for i, s in enumerate(after) if s != before[i]}


def test_a_track_takes_only_the_turns_that_it_may():
    editor = with_track(turns=[3, 4], milestones={"3": {"R": [5]}})
    editor.lay("8(1)", "8(4)")
    [path] = editor.work.scene.paths
    for before, here, after in zip(path, path[1:], path[2:], strict=False):
        assert (here.neighbours.index(after) - here.neighbours.index(before)) % 7 in (3, 4)
    editor.clear()
    editor.refuses(
        "draw_track",
        "turns only by 3, 4",
        start=editor.tile("1(1)"),
        end=editor.tile("1(3)"),
        state="",
    )


def test_a_blank_track_is_outlined_takes_ports_its_own_way_round_and_is_saved_whole():
    editor = with_track(state="W", milestones=ON_THE_LEFT)
    state = editor.lay("8(1)", "8(4)")
    [path] = editor.work.scene.paths
    assert state["trackCells"] == sorted(editor.tile(cell)[1] for cell in path)
    assert editor.drawn() == milestones_of(path, ON_THE_LEFT) != {}
    editor = editor.relaunch()
    editor.refuses("set_port", "one-way", at=editor.tile("8(1)"), name="out", direction="out")
    editor.refuses("set_port", "last cell", at=editor.tile("0"), name="in", direction="in")
    editor.mark("8(1)", "in", "in")
    editor.mark("8(4)", "out", "out")
    editor.save_gadget(name="wire")
    editor.clear()
    opened = editor.open_gadget(gadget="wire", arguments={})
    assert (opened["trackCells"], opened["cells"]) == (state["trackCells"], state["cells"])


def test_a_one_way_track_is_lengthened_the_way_that_it_runs_whichever_end_is_clicked_first():
    editor = with_track(state="W", milestones=ON_THE_LEFT)
    editor.lay("0", "8(4)")
    editor.lay("0", "8(1)")
    [path] = editor.work.scene.paths
    assert (str(path[0]), str(path[-1])) == ("8(1)", "8(4)")
    assert editor.drawn() == milestones_of(path, ON_THE_LEFT)


def first_wire(editor, end="8(4)"):
    editor.lay("8(1)", end)
    editor.mark("8(1)", "in", "in")
    editor.mark(end, "out", "out")
    editor.save_gadget(name="wire")
    journey = {"enter": {"in": "B"}, "leave": {"out": "B"}}
    editor.describe_scenario(name="runs", gadget="wire", arguments={}, after={}, **journey)
    return editor.search()


@pytest.mark.parametrize(
    ("track", "end"),
    [
        ({}, "8(4)"),
        ({"rear": "W", "milestones": SHARP_BENDS}, "8(3)"),
        ({"state": "W", "milestones": ON_THE_LEFT}, "8(4)"),
    ],
    ids=["plain", "milestones", "blank"],
)
def test_a_first_wire_is_found_and_runs(track, end):
    editor = with_track(**track)
    assert first_wire(editor, end)["isAnswer"]
    editor.try_answer()
    assert editor.seek(step=100)["outcome"] == "B left by out. The gadget is as it was."
    editor.accept_answer()
    editor.save()
    assert hk.check(hk.load_rules("r.toml")).passed


def test_a_locomotive_with_nothing_behind_its_front_is_explained_without_a_search():
    editor = Editor(STATES)
    assert "behind the front" in editor.set_track(state="Y", colours="B", rear="")["notice"]
    found = first_wire(editor)
    assert not found["isAnswer"]
    assert found["summary"].startswith("There is no answer")
    assert "put a state behind the locomotive's front" in found["summary"]


def test_a_search_leaves_the_unknown_cells_of_a_gadget_that_has_no_scenario():
    editor = Editor(PULSE + '[[gadget]]\nname = "later"\nunknown = ["0", "1(1)"]\n')
    editor.remove_rule(number=4)
    editor.search()
    editor.try_answer()
    editor.accept_answer()
    assert len(editor.open_gadget(gadget="later", arguments={})["unknown"]) == 2
    assert all(each["passed"] for each in editor.check()["scenarios"])


@pytest.mark.slow
def test_the_parts_of_three_states_run_and_are_saved_unchanged():
    text = hk.bundled_path("three_states/found.toml").read_text("utf-8")
    editor = Editor(text)
    for gadget in editor.work.rules.own_gadgets:
        if not gadget.netlist:
            state = editor.open_gadget(gadget=gadget.name, arguments={})
            assert editor.save_gadget(**state["drawnAs"])["isSaved"]


def test_a_search_leaves_the_unknown_cells_of_a_value_that_has_no_scenario():
    values = 'parameters.side.later = { X = "W", Y = "W", unknown = ["1(5)"] }\ncells = { X'
    editor = Editor(PULSE.replace("cells = { X", values))
    editor.remove_rule(number=4)
    editor.refuses("search", "side.later is unknown, but no scenario")


def test_a_scenario_of_every_bend_shows_one_of_its_tracks():
    editor = with_track(rear="W", milestones=SHARP_BENDS)
    editor = Editor(editor.text() + '[[scenario]]\nname = "bends"\nbends = true\n', "s.toml")
    assert editor.open_scenario(name="bends")["halt"] == "missing"
    editor.refuses("save_scenario", "first run", name="again")
    assert editor.search()["isAnswer"]
    editor.try_answer()
    assert editor.seek(step=100)["outcome"].startswith("B left by out")
