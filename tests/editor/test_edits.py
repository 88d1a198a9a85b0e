"""An edit changes only what it names, and all that is shown follows from the present state."""

import difflib
from pathlib import Path

import pytest
from service_support import PULSE, RAILWAY, Editor

import hepta_kit as hk
from support import write

# Its spelling is on purpose not the one that the editor would choose.
WORKED_ON = (
    PULSE
    + """
[[gadget]]
name = "gate"   # with a comment
Summary = "A valve with marks."
marks.middle = "0"
parameters.side.right.cells.V = "1(1)"
parameters.side.left = { cells = { V = ["1(5)"] } }
[gadget.ports.in]   # where it starts
track = ['3(7)', '1(7)', '0']
direction = "IN"
colours = "S"
[gadget.ports.out]   # where it ends
direction = "out"
track = ['0', '1(3)', '3(3)']

[[scenario]]
name = "through the gate"
gadget = "gate"
enter.in = ["S"]   # a list
leave.out = "S"
max_steps = 500

[[gadget]]
name = "two"
summary = "Two in a row."
inputs.in = ["S"]
outputs = "out"
parameters.n = { 1 = { SIDE = "right" }, 2 = { SIDE = "right" } }
parts.first = "wire"   # plain
parts.second = { gadget = "gate", side = "SIDE" }
wires = [
  "in->first.in",   # tight
  "first.out -> second.in",
  "second.out -> out",
]
"""
)


def changed_lines(before, after):
    diff = difflib.unified_diff(before.splitlines(), after.splitlines(), n=0, lineterm="")
    return [line for line in list(diff)[2:] if not line.startswith("@@")]


def save_as_offered(editor):
    drawn_as = editor.refresh()["drawnAs"]
    return editor.save_gadget(**drawn_as, overwrite=True)


@pytest.mark.parametrize(
    "text", [WORKED_ON, pytest.param(RAILWAY, marks=pytest.mark.slow)], ids=["own", "plugins"]
)
def test_whatever_is_opened_and_saved_unchanged_leaves_the_text_as_it_is(text):
    editor = Editor(text)
    for gadget in editor.gadgets()["gadgets"]:
        name = gadget["name"]
        settings = [
            {each["name"]: choice}
            for each in gadget["parameters"]
            for choice in each["choices"] or ()
        ]
        for arguments in [{}, *settings]:
            if gadget["isCircuit"]:
                editor.open_wiring(gadget=name, arguments=arguments)
                editor.save_wiring(name=name, overwrite=True)
            else:
                editor.open_gadget(gadget=name, arguments=arguments)
                save_as_offered(editor)
            assert editor.text() == text, (name, arguments)
    if text == WORKED_ON:
        for scenario in editor.work.rules.scenarios:
            editor.describe_scenario(**editor.scenario(name=scenario.name), was=scenario.name)
            editor.open_scenario(name=scenario.name)
            editor.seek(step=99)
            editor.save_scenario(name=scenario.name)
    for row in editor.rule_rows(query="", limit=5)["rows"]:
        editor.set_rule(number=row["number"], text=row["text"])
    state = editor.refresh()
    for each in state["states"]:
        editor.set_state(letter=each["letter"], name=each["name"], colour=each["colour"])
    assert editor.set_track(**state["track"])["isSaved"]


def test_a_pattern_keeps_its_marks_its_run_and_its_comments():
    text = (
        "# mine\r\n[run]\r\nstep = 7\r\n[cells]\r\nT = [\r\n  '0',  # middle\r\n  '1(1)',\r\n]\r\n"
        '[marks]\r\na.R0 = "0"\r\n'
    )
    Path("p.toml").write_bytes(text.encode("utf-16"))
    editor = Editor(PULSE)
    editor.open_pattern(name="p")
    editor.go_to(address="0")
    editor.save_cells(name="p")
    assert Path("p.toml").read_bytes() == text.encode("utf-16")
    editor.dab("V", "1(1)")
    editor = editor.relaunch()
    assert editor.save_cells(name="p", overwrite=True)["unsaved"] == []
    saved = Path("p.toml").read_bytes().decode("utf-16")
    assert changed_lines(text, saved) == ["-  '1(1)',", '+V = ["1(1)"]']


def test_painting_one_value_of_a_gadget_changes_one_line():
    editor = Editor(WORKED_ON)
    editor.open_gadget(gadget="gate", arguments={"side": "left"})
    editor.dab("V", "8(5)")
    assert "Your changes to gate are not in it" in editor.save()["notice"]
    assert editor.refresh()["unsaved"] == ["the drawing of gate"]
    assert save_as_offered(editor)["unsaved"] == []
    [_, new] = changed_lines(WORKED_ON, editor.text())
    assert new == '+parameters.side.left = { cells = { V = ["1(5)", "8(5)"] } }'


def test_the_value_that_is_offered_follows_undo_and_renaming():
    editor = Editor(WORKED_ON)
    editor.open_gadget(gadget="gate", arguments={"side": "left"})
    editor.dab("V", "8(5)")
    editor.open_gadget(gadget="gate", arguments={"side": "right"})
    assert editor.undo()["drawnAs"] == {"name": "gate", "parameter": "side", "value": "left"}
    assert editor.rename_gadget(was="gate", name="door")["drawnAs"]["name"] == "door"


@pytest.mark.parametrize("by_drawing", [False, True])
def test_a_renamed_port_takes_its_scenarios_its_circuits_and_the_board_along(by_drawing):
    editor = Editor(WORKED_ON)
    editor.open_wiring(gadget="two", arguments={})
    if by_drawing:
        editor.open_gadget(gadget="gate", arguments={})
        editor.mark("3(3)", "exit", "out")
        save_as_offered(editor)
    else:
        editor.rename_port(gadget="gate", was="out", name="exit")
    assert [line for line in changed_lines(WORKED_ON, editor.text()) if line[0] == "+"] == [
        "+[gadget.ports.exit]   # where it ends",
        '+leave.exit = "S"',
        '+  "second.exit -> out",',
    ]
    assert editor.wiring()["wiring"]["isSaved"]


@pytest.mark.parametrize("by_painting", [False, True])
def test_a_port_is_moved_for_every_value_and_the_marks_stay(by_painting):
    editor = Editor(WORKED_ON)
    editor.open_gadget(gadget="gate", arguments={"side": "left"})
    editor.centre(at=editor.tile("1(7)"))
    if by_painting:
        editor.dab("T", "8(7)", "21(7)")
        editor.mark("21(7)", "in", "in", overwrite=True)
    else:
        editor.lay("3(7)", "21(7)")
    save_as_offered(editor)
    gate = editor.work.rules.gadget("gate")
    for side, valve in (("left", "1(5)"), ("right", "1(1)")):
        track = ["21(7)", "8(7)", "3(7)", "1(7)", "0", "1(3)", "3(3)"]
        built = gate(side=side)
        assert built.pattern.by_address() == {**dict.fromkeys(track, "T"), valve: "V"}
        assert (built.port("in").end, built.pattern.marks["middle"]) == (
            hk.cell("21(7)"),
            hk.CENTER,
        )
    assert editor.text().count("#") == WORKED_ON.count("#")
    assert all(each["passed"] for each in editor.check()["scenarios"])


def test_a_moved_port_takes_along_the_cells_that_a_scenario_expects():
    editor = Editor(PULSE)
    bench = editor.work.rules.gadget("wire")().on_test_bench()
    scenario = '[[scenario]]\nname = "listed"\ngadget = "wire"\nenter.in = "S"\nleave.out = "S"\n'
    editor = Editor(f"{PULSE}{scenario}expect.T = {list(bench.by_address())}\n")
    editor.open_gadget(gadget="wire", arguments={})
    editor.lay("3(7)", "8(7)")
    save_as_offered(editor)
    assert all(each["passed"] for each in editor.check()["scenarios"])


def test_no_port_goes_without_a_word():
    editor = Editor(PULSE)
    editor.open_gadget(gadget="wire", arguments={})
    editor.refuses(
        "set_port", "called in already", at=editor.tile("3(3)"), name="in", direction="out"
    )
    assert len(editor.dab("W", "0")["ports"]) == 2
    assert "The port in is gone" in editor.dab("W", "1(7)")["notice"]


def test_a_rewired_circuit_keeps_its_summary_its_comments_and_where_its_boxes_were_put():
    editor = Editor(WORKED_ON)
    editor.open_wiring(gadget="two", arguments={})
    editor.join_ports(source="first.out", target="second.in", delay=" 2 ")
    editor.move_box(box="first", x=300, y=200)
    editor.save_wiring(name="two", overwrite=True)
    changes = [line for line in changed_lines(WORKED_ON, editor.text()) if "positions" not in line]
    assert changes == ['-  "first.out -> second.in",', '+  "first.out -> second.in, delay 2",']
    text = editor.text()
    editor = Editor(text, "s.toml")
    editor.open_wiring(gadget="two", arguments={})
    assert [(box["x"], box["y"]) for box in editor.wiring()["wiring"]["boxes"]][2] == (300, 200)
    editor.save_wiring(name="two")
    assert editor.text() == text


def test_a_circuits_parameter_its_values_and_its_ports_are_renamed_with_all_that_follows_them():
    scenario = '[[scenario]]\nname = "s"\ngadget = "two"\nwith.n = 2\nenter.in = "S"\n'
    text = WORKED_ON.replace('2 = { SIDE = "right" }', '2 = { SIDE = "left" }')
    editor = Editor(text.replace('gadget = "gate", side', 'gadget = "valve", side') + scenario)
    editor.open_wiring(gadget="two", arguments={})
    editor.set_circuit_parameter(name="mode", values="1 shut", was="n")
    editor.rename_box(box=".in", name="start")
    wiring = editor.wiring()["wiring"]
    assert wiring["parameters"] == {"mode": ["1", "shut"]}
    assert wiring["boxes"][-1]["settings"][0]["values"] == {"1": "right", "shut": "left"}
    editor.save_wiring(name="two", overwrite=True)
    renamed = editor.work.rules.scenario("s")
    assert (renamed.arguments, renamed.enter) == ({"mode": "shut"}, {"start": "S"})


def test_a_claim_of_a_circuit_is_shown_and_can_be_dropped():
    editor = Editor(WORKED_ON + "sequential = true\n")
    editor.open_wiring(gadget="two", arguments={})
    assert editor.wiring()["wiring"]["sequential"]
    editor.set_sequential(is_claimed=False)
    editor.save_wiring(name="two", overwrite=True)
    assert editor.text() == WORKED_ON


def test_the_board_is_unsaved_again_when_its_gadget_goes_and_its_parts_do_not_go_unasked():
    editor = Editor(WORKED_ON)
    editor.open_wiring(gadget="two", arguments={})
    assert editor.remove_gadget(name="two")["unsaved"] == ["the circuit on the board"]
    editor.remove_scenario(name="through the gate")
    editor.refuses("remove_gadget", "on the board has gate as a part", name="gate")


def test_the_plane_follows_a_scenario_that_is_changed_renamed_or_left_without_its_gadget():
    editor = Editor(PULSE)
    name = "a valve on the right lets it pass"
    editor.open_scenario(name=name)
    form = {**editor.scenario(name=name), "arguments": {"side": "left"}, "name": "new", "leave": {}}
    assert editor.describe_scenario(**form, was=name)["title"] == "new"
    assert editor.drawn()["1(5)"] == "V"
    assert editor.seek(step=99)["outcome"].startswith("Nothing came out")
    state = editor.remove_gadget(name="valve", overwrite=True)
    assert (state["population"], "no longer shows new" in state["notice"]) == (0, True)
    assert editor.undo()["title"] == "new"
    assert editor.remove_scenario(name="new")["title"] == ""


@pytest.mark.slow
def test_the_plane_follows_a_circuit_that_is_replaced_and_one_just_saved_takes_a_scenario():
    editor = Editor(RAILWAY)
    editor.new_wiring()
    editor.add_part(gadget="filter")
    editor.join_ports(source="in", target="filter.in")
    editor.join_ports(source="filter.out", target="out")
    editor.try_wiring(port="in", colour="B", arguments={})
    editor.save_wiring(name="mine")
    number = editor.seek(step=10**6)["circuit"]["number"]
    editor.save_scenario(name="passes")
    assert editor.work.rules.scenario("passes").leave == {"out": "B"}
    assert (
        editor.set_state(letter="Y", name="rail", colour="#ffff00")["circuit"]["number"] == number
    )
    editor.set_part_argument(part="filter", name="colour", value="G")
    editor.save_wiring(name="mine", overwrite=True)
    assert editor.seek(step=10**6)["outcome"].startswith("Nothing came out")
    editor.try_wiring(port="in", colour="B", arguments={})
    editor.set_part_argument(part="filter", name="colour", value="B")
    editor.save_wiring(name="mine", overwrite=True)
    assert editor.seek(step=10**6)["outcome"].startswith("B left by out")


def test_refusals_name_the_cause_and_the_field():
    ranged = '[[scenario]]\nname = "r{k}"\ngadget = "two"\nfor = "k from 1 to 2"\nwith.n = "k"\n'
    editor = Editor(WORKED_ON + ranged)
    editor.refuses("describe_scenario", "one of a range", **editor.scenario(name="r1"), was="r1")
    editor.refuses("remove_state", "rule 3 is the scheme", letter="V", overwrite=True)
    editor.open_scenario(name="a spark runs along")
    editor.refuses("save_gadget", "press Edit under Gadgets", name="wire", overwrite=True)
    editor.dab("V", "8(5)")
    editor.refuses("save_gadget", "press Edit under Gadgets", name="wire", overwrite=True)
    track = {"state": "T", "colours": "S", "rear": "A"}
    port = {"at": editor.tile("3(7)"), "name": "in", "direction": "in"}
    for field, request, message, arguments in [
        ("colours", "set_track", "could not be seen", {**track, "colours": "T"}),
        ("rear", "set_track", "not a state", {**track, "rear": "Q"}),
        ("turns", "set_track", "from 1 to 6", {**track, "turns": [9]}),
        ("milestones.2", "set_track", "on the track", {**track, "milestones": {"2": {"V": [2]}}}),
        ("text", "set_rule", "rule 7 says that already", {"number": 4, "text": "T-TWWWWWW:T"}),
        ("name", "save_cells", "plain file name", {"name": "../p"}),
        ("name", "set_port", "only letters", {**port, "name": "a.b"}),
        ("colours", "set_port", "a locomotive is S", {**port, "colours": "V"}),
        ("value", "save_gadget", "give both", {"name": "g", "parameter": "p"}),
        ("seed", "fill_at_random", "whole number", {"radius": 1, "percent": 5, "seed": "x"}),
        ("name", "rename_port", "already", {"gadget": "gate", "was": "in", "name": "out"}),
    ]:
        assert editor.refuses(request, message, **arguments) == field


def test_a_plugins_gadget_does_not_lose_its_parameters():
    editor = Editor(RAILWAY)
    editor.open_gadget(gadget="filter", arguments={})
    editor.dab("M", "20(4)")
    drawn_as = editor.refresh()["drawnAs"]
    editor.refuses("save_gadget", "comes from a plugin", **drawn_as, overwrite=True)
    editor.open_wiring(gadget="dd-i", arguments={})
    editor.add_part(gadget="fork")
    editor.refuses("save_wiring", "builds it for any units", name="dd-i", overwrite=True)


def test_a_changed_rule_stays_in_view():
    editor = Editor(RAILWAY)
    editor.set_rule(number=3, text="M")
    assert [row["number"] for row in editor.rule_rows(query="", limit=4)["rows"]] == [1, 2, 3, 4]
    editor.add_rules(rules=["M-MMMMMMM:M"])
    last = editor.rule_rows(query="", limit=4)["rows"][-1]
    assert (last["text"], last["isFresh"]) == ("M-MMMMMMM:M", True)


def test_a_whole_turn_brings_a_selection_back_and_spares_what_it_passed_over():
    editor = Editor(PULSE)
    editor.dab("T", "0", "1(1)", "3(1)", "8(1)", "2(2)")
    editor.dab("V", "1(4)")
    before = editor.drawn()
    editor.select(cells=[editor.tile(each) for each in before if before[each] == "T"])
    turned = [editor.turn_selection()["cells"] for _ in range(7)]
    assert (editor.drawn(), len(set(turned))) == (before, 7)


def test_a_fill_after_a_paste_fills_the_disc():
    editor = Editor(PULSE)
    editor.dab("T", "0")
    editor.select_all()
    editor.copy()
    editor.paste(at=editor.tile("1(1)"), turn=0)
    assert editor.fill_at_random(radius=" 2 ", percent=100, seed=1)["population"] == 29


def test_what_is_far_from_the_middle_is_brought_into_view():
    write("p.toml", 'cells.V = ["100000(3)"]')
    editor = Editor(PULSE + '[[scenario]]\nname = "far"\ncells.V = ["100000(3)"]\n')
    assert editor.open_pattern(name="p.toml")["cells"][0] == "V"
    assert editor.open_scenario(name="far")["cells"][0] == "V"
    editor.paint(cells=[[editor.work.camera.number, 0]], state="A")
    editor = editor.relaunch()
    assert editor.refresh()["cells"][0] == "A"
    for request in (editor.fit, editor.select_all):
        assert editor.go_to(address="0")["outOfSight"] == 1
        assert request()["cells"][0] == "A"


def test_a_long_plot_keeps_the_swing_of_a_short_period():
    states = "states = { W = {}, A = {}, B = {}, C = {}, D = {} }\non_missing = 'keep'\n"
    editor = Editor(states)
    editor.add_rules(rules=["W-WWWWWWA:D"])
    editor.add_rules(rules=["A-WWWWWWW:B", "B-DDDDDDD:C", "C-WWWWWWW:A", "D-BDWWWWD:W"])
    editor.dab("A", "0")
    while editor.seek(step=899)["step"] < 899:
        pass
    assert {count for step, count in editor.population()["plot"] if 600 < step < 610} == {1, 8}


def test_every_export_that_is_offered_is_made_under_a_name_of_its_own():
    editor = Editor(PULSE)
    editor.open_scenario(name="a spark runs along")
    exporters = {each["name"]: each for each in editor.geometry()["exporters"]}
    [labels] = [each for each in exporters["player"]["drawing"]["run"] if each["name"] == "labels"]
    for choice in labels["choices"]:
        assert editor.service.export("player", "run", drawing={"labels": choice})[1]
    first, second = (editor.service.export(name, "rules") for name in ("golly", "golly-moore"))
    assert first[0] != second[0]
    assert f"@RULE {second[0].removesuffix('.rule')}\n".encode() in second[1]


def test_a_film_of_every_thirtieth_step_covers_the_whole_run():
    editor = Editor(RAILWAY)
    editor.open_bundled_pattern(name="loop")
    while editor.seek(step=300)["step"] < 300:
        pass
    drawing = {"every": 30, "rings": 2}
    _, film, note = editor.service.export("svg", "run", drawing=drawing)
    camera = editor.work.camera.motion
    view = hk.View(camera.target, camera.orientation, radius=2, legend=True)
    run = hk.run(editor.work.scene.pattern, editor.work.rules, 300)
    assert (film.decode(), note) == (
        hk.export("svg", editor.work.rules, run, view=view, every=30),
        "",
    )


@pytest.mark.slow
def test_a_machine_says_what_it_was_started_with_and_names_its_parts_in_the_users_words():
    editor = Editor(PULSE)
    assert editor.machine_choices()["stylesFor"]["four-states"] == ["single"]
    editor.set_program(program="dec a else end\nend: halt")
    order = {"values": {"a": 2}, "rule_set": "four-states"}
    assert editor.refuses("open_machine", "does not suit", **order, style="paper") == "style"
    machine = editor.open_machine(values={"a": " 2 "}, rule_set="margenstern6-complete")["machine"]
    assert (machine["values"], machine["ruleSet"]) == ({"a": 2}, "margenstern6-complete")
    schematic = editor.schematic()["schematic"]
    shapes = [*schematic["tracks"], *(s for each in schematic["symbols"] for s in each["shapes"])]
    words = [shape["text"] for shape in shapes if shape["tag"] == "text"]
    assert {"a", "holds 2"} <= set(words)
    assert not [word for word in words if word.rpartition("-")[2].isdigit()]


def test_an_inherited_gadget_is_changed_in_a_copy_that_keeps_all_the_rest():
    write("base.toml", WORKED_ON)
    editor = Editor('extends = "base.toml"\n')
    before = editor.work.rules.gadget("gate")
    editor.open_gadget(gadget="gate", arguments={"side": "left"})
    editor.dab("V", "8(5)")
    save_as_offered(editor)
    after = editor.work.rules.gadget("gate")
    assert (after.summary, after(side="right")) == (before.summary, before(side="right"))
    assert after(side="left").pattern == before(side="left").pattern.painted({"8(5)": "V"})
    editor.refuses("rename_port", "base.toml.*by the old name", gadget="gate", was="in", name="a")


def test_a_drawing_that_hides_a_plugins_gadget_keeps_what_no_drawing_shows():
    editor = Editor(RAILWAY)
    before = editor.work.rules.gadget("fork")
    editor.open_gadget(gadget="fork", arguments={})
    editor.dab("M", "20(4)")
    save_as_offered(editor)
    after = editor.work.rules.gadget("fork")
    assert (after.summary, after.interchangeable) == (before.summary, before.interchangeable)
    assert after.interchangeable and after().pattern["20(4)"] == "M"


def test_a_pattern_that_is_mostly_repainted_is_still_a_tidy_file():
    editor = Editor(PULSE)
    for seed, percent in ((1, 90), (2, 5), (3, 90)):
        editor.fill_at_random(radius=4, percent=percent, seed=seed)
        editor.save_cells(name="p", overwrite=True)
        lines = Path("p.toml").read_text().splitlines()
        assert hk.load_pattern("p.toml").by_address() == editor.drawn()
        assert max(map(len, lines)) < 200
        assert not any(map(str.isspace, lines))
