"""Running patterns and scenarios in the editor, and mending their rules, in Chromium."""

import json
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

import hepta_kit as hk
from editor_support import (
    add_states,
    button,
    choose,
    combobox,
    confirm,
    dialog,
    expect_cell,
    expect_view_at,
    inspector,
    menu,
    paint,
    panel,
    point,
    region,
    saved,
    scenario,
    status,
    tab,
    textbox,
    visit,
)
from support import hepta, write

pytestmark = pytest.mark.slow


def missing_neighbourhoods(page):
    return re.findall(r"(\S+) at \d+ cells? becomes", region(page, "Missing rules").inner_text())


def play_answering(page, answers):
    """Play to the end, giving the listed next states and letting other cells keep theirs."""
    time = status(page, "Time")
    while "still" not in time.inner_text():
        if "no rule" not in time.inner_text():
            page.keyboard.press(" ")
            expect(time).to_contain_text(re.compile("no rule|still"))
            continue
        listed = missing_neighbourhoods(page)
        first = listed[0]
        has_answer = answers.keys() & listed
        page.keyboard.press(answers.get(first, first[0]).lower() if has_answer else "Enter")
        expect(button(page, f"{first} becomes {first[0]}")).to_have_count(0)


def test_mending_the_published_table(page, launch):
    visit(page, launch("margenstern6")[1])
    expect(status(page, "Verdict")).to_have_text("29 of 38 scenarios pass")
    choose(page, "Steps a second", "500/s")
    scenario(page, "increment 1").click()
    expect(status(page, "On the plane")).to_have_text("increment 1")
    button(page, "Play").click()
    expect(status(page, "Time")).to_have_text("step 3 · no rule")
    assert missing_neighbourhoods(page) == ["W-WBYYMYY"]
    play_answering(page, {"Y-WYMWBYM": "B", "B-WYMWRYM": "R", "R-WYYMWMB": "Y"})
    expect(status(page, "Verdict")).to_have_text("37 of 38 scenarios pass")
    button(page, "Find the rules").click()
    expect(status(page, "Verdict")).to_have_text("38 of 38 scenarios pass")
    expect(page.get_by_role("button", name="just fixed")).to_contain_text("decrement 0")
    button(page, "Accept").click()
    page.keyboard.press("Control+s")
    confirm(page, "Save", **{"File name": "mended.toml"})
    expect(saved(page)).to_have_text("saved")
    assert hepta("check", "mended.toml").status == 0
    assert hk.compare_rules(
        hk.load_rules("mended.toml"), hk.load_rules("margenstern6-complete")
    ).same
    assert [path.name for path in Path().glob("[!.]*")] == ["mended.toml"]


def test_a_moving_signal_from_nothing(page, launch):
    visit(page, launch("new.toml")[1])
    add_states(page, "YBGRM")
    tab(page, "Scenarios")
    choose(page, "Steps a second", "500/s")
    button(page, "Track").click()
    for address in ("0", "8(5)", "0", "8(1)"):
        page.mouse.click(*point(page, address))
    expect_cell(page, "1(1)", "Y-")
    button(page, "Paint").click()
    paint(page, "B", "1(5)")
    paint(page, "R", "3(5)")
    expect_cell(page, "3(5)", "R-")
    moves = {"Y-WWWBWWY": "B", "B-WWWRWWY": "R", "R-WWWYWWB": "Y", "R-WWWYWWY": "Y"}
    play_answering(page, moves | {"B-WWWYWWR": "R", "R-WWWBWWY": "Y"})
    expect(status(page, "Time")).to_have_text("step 5 · still")
    menu(page, "File", "Save this run as a scenario…")
    confirm(page, "Add", Name="spark")
    expect(status(page, "Verdict")).to_have_text("1 of 1 scenario passes")
    button(page, "Export…").click()
    combobox(page, "Subject").select_option("run")
    with page.expect_download() as download:
        button(page, "Download").click()
    assert "t = 5" in ElementTree.parse(download.value.path()).getroot().itertext()
    button(page, "Save").click()
    confirm(page, "Save")
    expect(saved(page)).to_have_text("saved")
    assert hk.replay(hk.load_rules("new.toml"), "spark")[2].get("1(1)") == "B"


def test_undo_reload_a_killed_server_and_an_outside_change(page, launch):
    original = '# mine\nextends = "margenstern6-complete"\n'
    process, url = launch(write("r.toml", original))
    visit(page, url)
    paint(page, "M", "0")
    tab(page, "Rules")
    page.get_by_role("searchbox", name="Search the rules").fill("99")
    button(page, "Remove rule 99").click()
    tab(page, "Scenarios")
    expect(page.get_by_role("button", name="just broke")).to_contain_text("fork, B")
    page.keyboard.press("Control+z")
    page.keyboard.press("Control+z")
    expect(saved(page)).to_have_text("saved")
    expect_cell(page, "0", "W-")
    button(page, "Redo").click()
    button(page, "Redo").click()
    expect(saved(page)).to_have_text("unsaved changes")
    visit(page, url)
    expect(status(page, "Verdict")).to_have_text("37 of 38 scenarios pass")
    process.kill()
    theirs = write("r.toml", original + "# theirs\n")
    visit(page, launch("r.toml")[1])
    expect(status(page, "Verdict")).to_have_text("37 of 38 scenarios pass")
    expect_cell(page, "0", "M-")
    button(page, "Save").click()
    expect(dialog(page)).to_contain_text("has changed on disk")
    confirm(page, "Cancel")
    assert Path(theirs).read_text().endswith("# theirs\n")
    button(page, "Save").click()
    confirm(page, "Overwrite it")
    expect(saved(page)).to_have_text(re.compile("^saved, except the drawing"))
    assert Path("r.toml").read_text() == original + "without = [99]\n"


def test_the_rule_table(page, launch):
    visit(page, launch("margenstern6-complete")[1])
    tab(page, "Rules")
    page.get_by_role("searchbox", name="Search the rules").fill("M-*******:B")
    button(page, "Show where rule 277 fires").click()
    expect(status(page, "On the plane")).to_contain_text("increment")
    page.mouse.move(*point(page, "0"))
    expect(inspector(page)).to_contain_text("rule 277")
    expect(panel(page)).to_contain_text("9 uses")
    textbox(page, "Rule 277").fill("Y-BWWYWWW:G")
    page.keyboard.press("Enter")
    expect(panel(page).get_by_role("alert")).to_contain_text("rule 152")


def test_a_stamped_gadget_is_saved_with_ports_and_tried(page, launch):
    visit(page, launch(write("r.toml", 'extends = "margenstern6-complete"\n'))[1])
    button(page, "Stamp").click()
    combobox(page, "Gadget").select_option("fixed-switch")
    expect(button(page, "Send B into left")).to_be_visible()
    combobox(page, "Gadget").focus()
    page.keyboard.press("r")
    page.mouse.click(*point(page, "0"))
    button(page, "Port").click()
    expect_cell(page, "1(2)", "R-")
    for address, name, direction in (("4(3)", "a", "in"), ("3(6)", "z", "out")):
        page.mouse.click(*point(page, address))
        combobox(page, "Direction").select_option(direction)
        confirm(page, "OK", Name=name)
    menu(page, "File", "Save the start as a gadget…")
    confirm(page, "Add", Name="mine")
    combobox(page, "Gadget").select_option("mine")
    button(page, "Send G into a").click()
    expect(status(page, "On the plane")).to_have_text("mine, G at a")
    play_answering(page, {})
    expect(status(page, "Outcome")).to_have_text("G left by z. The gadget is as it was.")
    menu(page, "File", "Save this run as a scenario…")
    confirm(page, "Add", Name="through")
    button(page, "Save").click()
    expect(saved(page)).to_have_text("saved")
    rules = hk.load_rules("r.toml")
    assert (rules.scenario("through").leave, hk.try_scenario(rules, "through").passed) == (
        {"z": "G"},
        True,
    )


def test_dragging_far_out_lands_on_true_neighbours(page, launch):
    visit(page, launch("life")[1])
    far = hk.cell("7" * 400 + "(3)")
    textbox(page, "Go to an address").fill(str(far))
    page.keyboard.press("Enter")
    expect_view_at(page, far)
    page.mouse.move(*point(page, "1(1)"))
    page.mouse.down()
    page.mouse.move(*point(page, "0"), steps=8)
    page.mouse.up()
    expect_view_at(page, far.father)


def test_following_the_locomotive_of_a_built_machine(page, launch, whole):
    hepta("machine", "build", "move", "--set", "a=2", "-o", "move.toml")
    visit(page, launch("margenstern6-complete")[1])
    menu(page, "File", "Open a pattern…")
    confirm(page, "Open")
    expect(status(page, "On the plane")).to_have_text("move.toml")
    button(page, "Follow").click()
    for _ in range(12):
        page.keyboard.press("ArrowRight")
    expect(status(page, "Time")).to_have_text("step 12")
    centre = textbox(page, "Go to an address").get_attribute("placeholder").removeprefix("at ")
    frame = hk.run(hk.load_pattern("move.toml"), whole, 12)[12].by_address()
    assert {x for at, x in frame.items() if at.endswith(centre.lstrip("…"))} & {"B", "G"}
    choose(page, "Steps a second", "fastest")
    button(page, "Play").click()
    steps = hepta("machine", "run", "move", "--set", "a=2", "--json").json["steps"]
    expect(status(page, "Time")).to_have_text(f"step {steps:,} · still")
    page.get_by_role("slider", name="Timeline").fill("3")
    expect(status(page, "Time")).to_have_text("step 3")


def test_a_runaway_stops_and_the_editor_goes_on(page, launch):
    visit(page, launch(write("grow.txt", "symmetry: permutation\nB12/S01234567"))[1])
    paint(page, "1", "0")
    expect_cell(page, "0", "1-")
    choose(page, "Steps a second", "fastest")
    button(page, "Play").click()
    expect(status(page, "Time")).to_contain_text("too large")
    button(page, "To the start").click()
    expect(status(page, "Time")).to_have_text("step 0")


def test_names_are_text_and_help_opens(page, launch):
    name = "<img src=x onerror=alert(1)>"
    text = f'extends = "life"\n[[scenario]]\nname = {json.dumps(name)}\ncells = {{ 1 = ["0"] }}'
    visit(page, launch(write("r.toml", text))[1])
    scenario(page, name).click()
    expect(status(page, "On the plane")).to_have_text(name)
    assert page.get_by_role("img").count() == 0
    page.keyboard.press("?")
    expect(dialog(page)).to_contain_text("play or pause")
