"""Making an automaton in the editor, from nothing, in Chromium."""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

import hepta_kit as hk
from editor_support import (
    add_rule,
    add_states,
    button,
    choose,
    click_cells,
    confirm,
    describe_scenario,
    dialog,
    expect_cell,
    group,
    holding_back,
    lay_track,
    mark_port,
    message,
    paint,
    panel,
    region,
    retype,
    save,
    saved,
    scenario,
    status,
    tab,
    textbox,
    visit,
)
from support import hepta, write

pytestmark = pytest.mark.slow

PULSE = hk.bundled_path("pulse.toml").read_text("utf-8")
FAILING = re.compile(r"\d+ failing")
SCHEMES = ["T-{S=1,T=1,W=5}:S", "S-{A=1,T=1,W=5}:A", "A-{T=1-2,S=0-1,W=5,A=0,V=0}:T"]


def save_gadget(page, name, parameter="", value=""):
    tab(page, "Gadgets")
    button(page, "Save the drawing as a gadget…").click()
    fields = {"Name": name, "Parameter, if any": parameter, "Its value here": value}
    confirm(page, "Add", **fields)


def find_and_accept(page, score):
    button(page, "Find the rules").click()
    expect(region(page, "The answer on trial")).to_contain_text("new rules")
    expect(status(page, "Verdict")).to_have_text(score)
    button(page, "Accept").click()
    expect(region(page, "The answer on trial")).to_be_hidden()


def test_the_tutorials_automaton_from_an_empty_file(page, launch):
    visit(page, launch("pulse.toml")[1])
    guide = region(page, "Where to start")
    expect(guide).to_contain_text("Step 1 of 7")
    button(page, "Add states").click()
    expect(textbox(page, "New state")).to_be_focused()
    # X is a slip, and Q was meant to be V.
    add_states(page, "TXSAQ")
    button(page, "Remove the state X").click()
    retype(page, "Letter of Q", "V")
    page.keyboard.press("Enter")
    expect(group(page, "States to paint with").get_by_role("button")).to_have_text(list("WTSAV"))

    for rear in "VA":
        retype(page, "The track's state", "T")
        retype(page, "The states of a front", "S")
        retype(page, "The states behind it", rear)
        page.keyboard.press("Enter")
        expect(panel(page)).to_contain_text(f"S, followed by {rear}")
    expect(guide).to_contain_text("Step 3 of 7")

    lay_track(page, "3(7)", "0")
    lay_track(page, "0", "3(3)")
    mark_port(page, "3(7)", "in", "in")
    mark_port(page, "3(3)", "out", "out")
    save_gadget(page, "wire")
    describe_scenario(
        page, "a spark runs along", "wire", {"Goes in at in": "S", "Comes out at out": "S"}
    )
    expect(status(page, "Verdict")).to_have_text("0 of 1 scenario passes")

    for scheme in SCHEMES:
        add_rule(page, scheme)
    tab(page, "Scenarios")
    find_and_accept(page, "1 of 1 scenario passes")

    tab(page, "Gadgets")
    button(page, "Edit the gadget").click()
    expect(status(page, "On the plane")).to_have_text("wire")
    paint(page, "V", "1(1)")
    save_gadget(page, "valve", "side", "right")
    paint(page, "W", "1(1)")
    paint(page, "V", "1(5)")
    save_gadget(page, "valve", "side", "left")
    entering = {"Goes in at in": "S"}
    describe_scenario(
        page, "passes", "valve", {"side at first": "right", **entering, "Comes out at out": "S"}
    )
    describe_scenario(page, "stops", "valve", {"side at first": "left", **entering})
    find_and_accept(page, "3 of 3 scenarios pass")
    page.keyboard.press("Control+s")
    confirm(page, "Save")
    expect(saved(page)).to_have_text("saved")

    rules = hk.load_rules("pulse.toml")
    bundled = hk.load_rules("pulse")
    assert rules.states.letters == "WTSAV"
    for side in ("right", "left"):
        drawn = rules.gadget("valve")(side=side).pattern
        assert drawn == bundled.gadget("valve")(side=side).pattern.in_states(bundled.states)
    assert hepta("check", "pulse.toml").status == 0
    assert all(hk.try_scenario(rules, each).passed for each in bundled.scenarios)


def test_a_track_is_begun_while_the_one_before_is_still_on_its_way(page, launch):
    visit(page, launch("five-states")[1])
    with holding_back(page, "draw_track"):
        lay_track(page, "3(3)", "1(3)")
        button(page, "Track").click()
        click_cells(page, "3(6)")
    expect_cell(page, "1(3)", "Y-")
    click_cells(page, "1(6)")
    expect_cell(page, "3(6)", "Y-")


def test_a_crossing_is_synthesised_watched_rejected_and_accepted(page, launch):
    text = 'extends = "five-states"\n'
    visit(page, launch(write("r.toml", text))[1])
    for start, end in (("8(3)", "0"), ("8(6)", "0"), ("0", "1(1)")):
        lay_track(page, start, end)
    button(page, "Paint").click()
    paint(page, "Y", "2(1)", "6(1)", "16(1)", "4(1)", "11(1)", "29(1)")
    mark_port(page, "8(3)", "a", "in")
    mark_port(page, "8(6)", "b", "in")
    mark_port(page, "16(1)", "a-out", "out")
    mark_port(page, "29(1)", "b-out", "out")
    button(page, "Unknown").click()
    click_cells(page, "1(2)", "1(4)", "1(5)", "1(7)", "3(1)", "2(2)")
    save_gadget(page, "bridge")
    for port in "ab":
        fields = {f"Goes in at {port}": "B", f"Comes out at {port}-out": "B"}
        describe_scenario(page, f"from {port}", "bridge", fields)
    save(page)
    specified = Path("r.toml").read_text()
    expect(page.get_by_role("tab", name="Scenarios")).to_have_attribute("title", FAILING)

    choose(page, "Steps a second", "500/s")
    button(page, "Find the rules").click()
    expect(status(page, "Work in progress")).to_contain_text("Searching")
    button(page, "Cancel").click()
    expect(message(page)).to_contain_text("Cancelled")
    button(page, "Find the rules").click()
    expect(region(page, "The answer on trial")).to_contain_text("6 unknown cells", timeout=120_000)
    expect(status(page, "Outcome")).to_have_text("B left by a-out. The gadget is as it was.")
    scenario(page, "from b").click()
    expect(status(page, "Outcome")).to_have_text("B left by b-out. The gadget is as it was.")

    # An answer on trial is no part of the rule set.
    page.keyboard.press("Control+s")
    expect(message(page)).to_contain_text("first accept or reject")
    button(page, "Reject").click()
    expect(page.get_by_role("tab", name="Scenarios")).to_have_attribute("title", FAILING)
    expect(saved(page)).to_have_text("saved")
    assert Path("r.toml").read_text() == specified

    button(page, "Undo").click()
    button(page, "Accept").click()
    save(page)
    assert "unknown" not in Path("r.toml").read_text()
    rules = hk.load_rules("r.toml")
    assert hk.check(rules).passed
    # The tracks really cross: going round the gadget, each way in is opposite its way out.
    ports = sorted(rules.gadget("bridge").ports, key=lambda port: port.end.route)
    assert [port.name[0] for port in ports] in (list("abab"), list("baba"))


def test_gadgets_and_scenarios_are_renamed_replaced_and_deleted(page, launch):
    visit(page, launch(write("r.toml", PULSE))[1])
    button(page, "Edit a spark runs along").click()
    choose(page, "Comes out at out", "nothing")
    confirm(page, "Change", Name="it is lost")
    expect(scenario(page, "it is lost")).to_contain_text("expected nothing to leave")
    button(page, "Delete a valve on the left stops it").click()
    expect(status(page, "Verdict")).to_have_text("1 of 2 scenarios pass")

    tab(page, "Gadgets")
    choose(page, "Gadget", "wire")
    button(page, "Rename the gadget").click()
    retype(page, "Name", "valve")
    page.keyboard.press("Enter")
    expect(textbox(dialog(page), "Name")).to_have_accessible_description(
        re.compile("there is a gadget called 'valve' already")
    )
    confirm(page, "Rename", Name="lead")
    button(page, "Edit the gadget").click()
    expect(status(page, "On the plane")).to_have_text("lead")
    paint(page, "V", "1(1)")
    # The ports say where the gadget lies, wherever the view has gone.
    page.keyboard.press("Shift+ArrowUp")
    button(page, "Save the drawing as a gadget…").click()
    page.keyboard.press("Enter")
    confirm(page, "Replace it")

    choose(page, "Gadget", "valve")
    button(page, "Delete the gadget").click()
    expect(dialog(page)).to_contain_text("1 scenario would go with valve")
    confirm(page, "Delete them")
    save(page)
    rules = hk.load_rules("r.toml")
    assert [(each.name, each.gadget, each.leave) for each in rules.scenarios] == [
        ("it is lost", "lead", {})
    ]
    assert list(rules.gadgets) == ["lead"]
    assert rules.gadget("lead")().pattern.get("1(1)") == "V"
    assert Path("r.toml").read_text().startswith(PULSE.splitlines()[0])


def test_a_drawing_takes_a_states_new_letter(page, launch):
    visit(page, launch(write("r.toml", PULSE))[1])
    paint(page, "V", "0")
    tab(page, "States")
    retype(page, "Letter of V", "Q")
    page.keyboard.press("Enter")
    expect(textbox(page, "Letter of Q")).to_be_focused()
    expect_cell(page, "0", "Q-")
    button(page, "Remove the state Q").click()
    expect(message(page)).to_contain_text(re.compile("Q is still in use"))


def test_a_stamp_shows_its_ports_and_a_track_goes_round_it(page, launch):
    visit(page, launch(write("r.toml", PULSE))[1])
    button(page, "Stamp").click()
    choose(page, "Gadget", "valve")
    expect(button(page, "Send S into in")).to_be_visible()
    click_cells(page, "0")
    lay_track(page, "21(1)", "21(5)")
    save_gadget(page, "both")
    save(page)
    both = hk.load_rules("r.toml").gadget("both")()
    assert {port.name: str(port.end) for port in both.ports} == {"in": "3(7)", "out": "3(3)"}
    stamp = hk.load_rules("pulse").gadget("valve")().pattern.in_states(hk.States.of("WTV")).cells
    track = both.pattern.cells.keys() - stamp.keys()
    assert len(track) > hk.distance("21(1)", "21(5)")
    assert min(hk.distance(here, there) for here in track for there in stamp) >= 2
