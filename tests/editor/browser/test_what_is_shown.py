"""What the page shows follows from the present state of the work, and so is never stale."""

import cmath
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
    colour_of,
    combobox,
    confirm,
    dialog,
    expect_cell,
    expect_view_at,
    holding_back,
    inspector,
    lay_track,
    make_first_wire,
    mark_port,
    menu,
    on_screen,
    paint,
    panel,
    plane,
    point,
    region,
    retype,
    save,
    saved,
    saved_pattern,
    scenario,
    settle,
    status,
    tab,
    textbox,
    visit,
)
from support import write

pytestmark = pytest.mark.slow

PULSE = hk.bundled_path("pulse.toml").read_text("utf-8")
RAILWAY = 'extends = "margenstern6-complete"\n'
NOTE_TEXTS_DRAWN = """
window.textsDrawn = new Set();
const { fillText } = CanvasRenderingContext2D.prototype;
CanvasRenderingContext2D.prototype.fillText = function (text, ...rest) {
  window.textsDrawn.add(text);
  fillText.call(this, text, ...rest);
};
"""


def test_a_newcomer_gets_a_working_wire_by_the_guide_alone(page, launch):
    visit(page, launch("wire.toml")[1])
    make_first_wire(page)
    page.keyboard.press("Control+s")
    confirm(page, "Save")
    rules = hk.load_rules("wire.toml")
    assert [(each.enter, each.leave) for each in rules.scenarios] == [({"in": "S"}, {"out": "S"})]
    assert hk.check(rules).passed


def test_fields_dialogs_and_the_header_follow_the_state(page, launch):
    visit(page, launch(write("r.toml", PULSE))[1])
    tab(page, "Rules")
    retype(page, "Rule 7", "T-TWWWWWW:T")
    page.keyboard.press("Enter")
    expect(textbox(page, "Rule 7")).to_have_value("T-WWWWWWT:T")
    tab(page, "States")
    retype(page, "Letter of V", "V")
    retype(page, "The states of a front", "s")
    page.keyboard.press("Enter")
    expect(textbox(page, "The states of a front")).to_have_value("S")

    tab(page, "Gadgets")
    choose(page, "Gadget", "valve")
    for side in ("right", "left"):
        choose(page, "side", side)
        button(page, "Edit the gadget").click()
        paint(page, "V", "8(2)")
        settle(page)
    save(page)
    expect(saved(page)).to_contain_text("except the drawing")
    for _ in range(2):
        button(page, "Undo").click()
    button(page, "Rename the gadget").click()
    confirm(page, "Rename", Name="gate")
    button(page, "Save the drawing as a gadget…").click()
    expect(textbox(dialog(page), "Name")).to_have_value("gate")
    expect(textbox(dialog(page), "Its value here")).to_have_value("right")
    confirm(page, "Cancel")

    save(page)
    Path("r.toml").unlink()
    page.evaluate("dispatchEvent(new Event('focus'))")
    expect(saved(page)).not_to_contain_text(re.compile("^saved"))


def test_a_changed_rule_stays_in_sight(page, launch):
    visit(page, launch(write("r.toml", RAILWAY))[1])
    tab(page, "Rules")
    retype(page, "Rule 3", "Y-WWWWWWW:M")
    page.keyboard.press("Enter")
    fields = panel(page).get_by_role("textbox", name=re.compile(r"^Rule \d"))
    settle(page)
    values = fields.evaluate_all("fields => fields.map((field) => field.value)")
    expect(fields.nth(values.index("Y-WWWWWWW:M"))).to_be_in_viewport()


def test_a_machines_complaint_goes_when_its_cause_is_corrected(page, launch):
    visit(page, launch("five-states")[1])
    tab(page, "Machines")
    retype(page, "Program", "goto nowhere")
    button(page, "Lay it out and run").click()
    expect(textbox(page, "Program")).to_be_focused()
    expect(page.get_by_role("alert").filter(has_text="nowhere")).to_have_count(1)
    retype(page, "Program", "inc x")
    expect(panel(page)).not_to_contain_text("nowhere")
    for name, correction in {"x starts at": "5", "Program": "inc y"}.items():
        retype(page, "x starts at", "many")
        button(page, "Lay it out and run").click()
        expect(panel(page)).to_contain_text("many")
        retype(page, name, correction)
        expect(panel(page)).not_to_contain_text("many")


def test_an_export_follows_what_another_tab_does(page, new_page, launch):
    _, url = launch("B2/S34")
    visit(page, url)
    paint(page, "1", "0")
    button(page, "Export…").click()
    choose(page, "Format", "pattern")
    preview = region(page, "Preview")
    expect(preview).to_contain_text("cells")
    expect(preview).not_to_contain_text("1(3)")
    other = new_page(beside=page)
    visit(other, url)
    paint(other, "1", "1(3)")
    expect(preview).to_contain_text("1(3)")


def test_a_machines_results_stand_only_beside_what_it_runs(page, launch):
    _, url = launch(write("r.toml", PULSE))
    visit(page, url)
    tab(page, "Machines")
    retype(page, "Program", "inc x")
    retype(page, "x starts at", "many")
    choose(page, "Rule set", "five-states")
    choose(page, "Steps a second", "fastest")
    button(page, "Lay it out and run").click()
    expect(textbox(page, "x starts at")).to_have_accessible_description(re.compile("many"))
    retype(page, "x starts at", "5")
    button(page, "Lay it out and run").click()
    expect(status(page, "x in the cells")).to_have_text("6")

    # A schematic that is out of sight has no size, which once made its locomotive infinite.
    tab(page, "Circuits")
    button(page, "New circuit").click()
    expect(region(page, "Wiring board")).to_be_visible()
    visit(page, url)
    tab(page, "Machines")
    expect(textbox(page, "x starts at")).to_have_value("5")
    expect(combobox(page, "Rule set")).to_have_value("five-states")
    expect(status(page, "x in the cells")).to_have_text("6")

    retype(page, "Program", "inc x\ninc")
    expect(panel(page).get_by_role("alert")).to_contain_text("line 2")
    expect(status(page, "x in the cells")).to_have_text("–")
    expect(status(page, "Progress")).to_have_text("Changed since it was laid out.")


def test_a_program_that_is_typed_during_slow_work_outlasts_a_kill(page, launch):
    page.set_viewport_size({"width": 800, "height": 600})
    process, url = launch(write("r.toml", PULSE))
    visit(page, url)
    with holding_back(page, "open_checked"):
        scenario(page, "a spark runs along").click()
        sign = status(page, "Work in progress")
        expect(sign).to_be_visible()
        assert sign.bounding_box()["y"] > plane(page).bounding_box()["y"]
        tab(page, "Machines")
        with page.expect_response("**/api/keep_typing"):
            retype(page, "Program", "inc precious")
        process.kill()
        process.wait()

    visit(page, launch("r.toml")[1])
    tab(page, "Machines")
    expect(textbox(page, "Program")).to_have_value("inc precious")
    button(page, "Save the program").click()
    confirm(page, "Save")
    choose(page, "Example program", "double")
    expect(textbox(page, "a starts at")).to_be_visible()
    button(page, "Open a program").click()
    confirm(page, "Open")
    expect(textbox(page, "Program")).to_have_value(re.compile("^inc precious"))


def test_a_fill_uses_the_seed_and_the_place_that_are_shown(page, launch):
    life = hk.load_rules("life")
    visit(page, launch("life")[1])
    tab(page, "Explore")
    button(page, "Fill").click()
    *_, before_last, last = hk.run(saved_pattern(page, "first.toml"), life, 100)
    assert before_last != last
    menu(page, "File", "Clear the plane")
    for name, value in {"Radius": "2", "Density, %": "40", "Seed": "7"}.items():
        retype(page.get_by_role("form", name="Random fill"), name, value)
    button(page, "Fill").click()
    menu(page, "File", "Clear the plane")
    # A selection, such as a paste leaves, is filled only by its own button.
    button(page, "Select").click()
    click_cells(page, "0")
    retype(page, "Seed", "7")
    button(page, "Fill").click()
    assert saved_pattern(page, "a.toml").cells == hk.soup(life.states, 2, 7, 0.4).cells
    button(page, "Next seed").click()
    expect(textbox(page, "Seed")).to_have_value("8")
    assert saved_pattern(page, "b.toml").cells == hk.soup(life.states, 2, 8, 0.4).cells


DIRECTION_OF_RED = """async (node) => {
  if (node.decode) await node.decode();
  const { width, height } = node.naturalWidth ? { width: 400, height: 400 } : node;
  const context = new OffscreenCanvas(width, height).getContext("2d");
  context.drawImage(node, 0, 0, width, height);
  const { data } = context.getImageData(0, 0, width, height);
  let [x, y] = [0, 0];
  for (let pixel = 0; pixel < width * height; pixel++) {
    if (data[4 * pixel] - data[4 * pixel + 2] < 100) continue;
    x += (pixel % width) - width / 2;
    y += Math.floor(pixel / width) - height / 2;
  }
  return Math.atan2(y, x);
}"""


def direction_of_red(picture):
    """Return the direction, from a picture's middle, in which its red pixels lie."""
    return cmath.rect(1, picture.evaluate(DIRECTION_OF_RED))


def test_an_export_is_the_picture_on_the_screen(page, launch):
    visit(page, launch("pulse")[1])
    paint(page, "S", "1(1)")
    button(page, "Move").click()
    # Cell 0 is slid right, up and back to the middle. The plane is curved, so that turns the view.
    right = 0.7
    up = 0.7j
    reached = (right + up) / (1 + up.conjugate() * right)
    for start, end in ((0, right), (0, up), (reached, 0)):
        page.mouse.move(*on_screen(page, start))
        page.mouse.down()
        for share in (0.5, 1):
            page.mouse.move(*on_screen(page, start + share * (end - start)))
            settle(page)
        page.mouse.up()
    dragged = direction_of_red(plane(page))
    assert abs(cmath.phase(dragged / -1j)) > cmath.pi / 7

    button(page, "Export…").click()
    choose(page, "legend", "false")
    settle(page)
    exported = direction_of_red(page.get_by_role("img", name="A preview"))
    assert abs(cmath.phase(exported / direction_of_red(plane(page)))) < 0.1
    assert abs(cmath.phase(exported / dragged)) <= cmath.pi / 7 + 0.1

    retype(page, "rings", "1")
    with page.expect_download() as download:
        button(page, "Download").click()
    assert Path(download.value.path()).stat().st_size < 20_000
    button(page, "Export…").click()
    choose(page, "Format", "player")
    expect(region(page, "Preview").get_by_role("figure")).to_contain_text("plays the run")


def test_far_cells_and_ports_can_be_found(page, launch):
    page.add_init_script(NOTE_TEXTS_DRAWN)
    visit(page, launch(write("r.toml", PULSE))[1])
    lay_track(page, "8(4)", "8(1)")
    mark_port(page, "8(4)", "entrance", "in")
    mark_port(page, "8(1)", "output", "out")
    settle(page)
    assert {"▸ entrance", "output ▸"} <= set(page.evaluate("[...window.textsDrawn]"))

    menu(page, "File", "Clear the plane")
    paint(page, "T", "1(3)")
    retype(page, "Go to an address", "7777777777(6)")
    page.keyboard.press("Enter")
    button(page, "Out of sight: go to the pattern").click()
    expect_view_at(page, "1(3)")
    # One cell now fills the view.
    page.mouse.move(*point(page, "1(1)"))
    expect(inspector(page)).to_contain_text(re.compile(r"^1\(3\)T-"))


WIRES_OUT_OF_PLACE = """(picture) => {
  const origin = picture.getBoundingClientRect();
  const pointsOn = (wire) =>
    Array.from({ length: 99 }, (_, step) =>
      wire.getPointAtLength((wire.getTotalLength() * (step + 1)) / 100));
  const points = [...picture.children].flatMap(pointsOn);
  const boxes = [...picture.nextElementSibling.children].map((box) => box.getBoundingClientRect());
  const isUnder = (x, y) =>
    boxes.some((box) => x > box.left && x < box.right && y > box.top && y < box.bottom);
  const isOff = (x, y) => x < 0 || y < 0 || x > origin.width || y > origin.height;
  return points.filter(({ x, y }) => isOff(x, y) || isUnder(x + origin.x, y + origin.y)).length;
}"""


def test_wires_go_round_boxes_and_parameters_are_renamed(page, launch):
    visit(page, launch(write("r.toml", PULSE))[1])
    tab(page, "Circuits")
    button(page, "New circuit").click()
    for _ in range(3):
        button(page, "Place").click()
    sources = page.get_by_role("button", name=re.compile(r"^From \S+\.out"))
    targets = page.get_by_role("button", name=re.compile(r"^To \S+\.in"))
    expect(sources).to_have_count(3)
    for source, target in ((1, 0), (2, 2), (0, 1)):
        sources.nth(source).click()
        targets.nth(target).click()
    button(page, "From in").click()
    targets.nth(1).click()
    settle(page)
    wires = page.get_by_role("img", name="The wires")
    assert wires.evaluate("picture => picture.children.length") >= 3
    assert wires.evaluate(WIRES_OUT_OF_PLACE) == 0

    button(page, "Add a parameter…").click()
    confirm(page, "Set", Name="state", Values="open, shut")
    button(page, "Edit the parameter state").click()
    confirm(page, "Set", Name="mode")
    expect(page.get_by_role("button", name="Edit the parameter")).to_have_accessible_name(
        "Edit the parameter mode"
    )
    page.get_by_role("checkbox", name="Sequential").check()
    button(page, "Undo").click()
    expect(page.get_by_role("checkbox", name="Sequential")).not_to_be_checked()


def test_the_history_shows_earlier_states_and_brings_one_back(page, launch):
    process, url = launch(write("r.toml", PULSE))
    visit(page, url)
    paint(page, "S", "1(1)")
    add_rule(page, "S-WWWWWWW:T")
    for _ in range(2):
        button(page, "Undo").click()
    # This new branch leaves nothing to redo.
    paint(page, "V", "0")
    expect_cell(page, "0", "V-")
    process.kill()
    process.wait()

    visit(page, launch("r.toml")[1])
    menu(page, "File", "History…")
    entries = dialog(page).get_by_role("radio")
    expect(dialog(page).get_by_role("time").first).to_have_text(re.compile(r"\d:\d\d"))
    changes = region(dialog(page), "What would change")
    for entry in entries.all():
        entry.check()
        settle(page)
        if changes.count() and re.search(r"^\+.*S-WWWWWWW:T", changes.inner_text(), re.MULTILINE):
            break
    picture = dialog(page).get_by_role("img", name="The drawing")
    assert picture.evaluate(DIRECTION_OF_RED) != 0
    confirm(page, "Bring it back")
    assert saved_pattern(page, "p.toml").by_address() == {"1(1)": "S"}
    save(page)
    assert "S-WWWWWWW:T" in Path("r.toml").read_text()


def test_a_track_gets_turns_and_milestones_and_may_be_blank(page, launch):
    visit(page, launch("t.toml")[1])
    add_states(page, "YB")
    retype(page, "The track's state", "W")
    retype(page, "The states of a front", "B")
    button(page, "Set the track").click()
    button(page, "Turns and milestones…").click()
    for turn in (2, 5):
        dialog(page).get_by_role("checkbox", name=f"Turn {turn}").uncheck()
    choose(page, "Milestone at position 5 of turn 3", "Y")
    choose(page, "Milestone at position 2 of turn 4", "Y")
    confirm(page, "Set")
    expect(panel(page).get_by_role("figure")).to_have_text(["turn 3", "turn 4"])

    # The track comes into cell 0 from sector 1, so position 5 is in sector 6.
    button(page, "Track").click()
    click_cells(page, "1(1)")
    page.mouse.move(*point(page, "1(4)"))
    milestone = page.get_by_label("Colour of Y").input_value()
    assert [colour_of(page, each) for each in ("1(6)", "1(2)")] == [milestone, "#ffffff"]
    click_cells(page, "1(4)")
    button(page, "Move").click()
    assert colour_of(page, "0") != "#ffffff", "a blank track's cell has a dot"
    assert saved_pattern(page, "p.toml").by_address() == {"1(6)": "Y"}
    page.keyboard.press("Control+s")
    confirm(page, "Save")
    milestones = {3: {"Y": [5]}, 4: {"Y": [2]}}
    expected = hk.TrackStyle("W", "B", turns=[3, 4], milestones=milestones)
    assert hk.load_rules("t.toml").track == expected
