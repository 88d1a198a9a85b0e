"""The editor never loses work, and never invents any. All is tried in Chromium."""

import json
import os
import re
import resource
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

import hepta_kit as hk
from editor_support import (
    add_rule,
    button,
    choose,
    combobox,
    confirm,
    expect_cell,
    expect_refusal,
    expect_view_at,
    holding_back,
    menu,
    message,
    paint,
    panel,
    point,
    press_in_dialog,
    region,
    retype,
    save,
    saved,
    saved_pattern,
    scenario,
    status,
    tab,
    textbox,
    visit,
)
from support import HEPTA, ROOT, hepta, need, write

pytestmark = pytest.mark.slow

# Nothing moves, and a lone T, V, A or H has no rule. T and V are also the keys of two tools.
SMALL = """\
[states]
W = "#ffffff"
T = "#f0c000"
V = "#3060d0"
A = "#30a050"
H = "#c03030"

[rules]
1 = "W-WWWWWWW:W"
2 = "W-WWWWWWT:W"
3 = "W-WWWWWWV:W"

[[scenario]]
name = "one cell"
cells = { A = ["1(1)"] }
"""
RAILWAY = 'extends = "margenstern6-complete"\n'


@pytest.fixture
def editor(page, launch):
    """The process and the address of an editor that `page` has open, on the small rule set."""
    process, url = launch(write("r.toml", SMALL))
    visit(page, url)
    return process, url


def relaunch(page, launch, process, *arguments):
    process.kill()
    process.wait()
    process, url = launch("r.toml", *arguments)
    visit(page, url)
    return process


def rules_in(name="r.toml"):
    return [str(rule) for rule in hk.load_rules(name)]


def send(page, gadget, label):
    tab(page, "Gadgets")
    combobox(page, "Gadget").select_option(gadget)
    button(page, label).click()


def test_a_run_of_a_circuit_is_saved_as_a_scenario_that_passes(page, launch):
    visit(page, launch(write("r.toml", RAILWAY))[1])
    send(page, "flip-flop", "Send B into in")
    expect(status(page, "On the plane")).to_have_text("flip-flop, B at in")
    button(page, "Step").click()
    expect(status(page, "Time")).to_have_text("step 1")
    menu(page, "File", "Save this run as a scenario…")
    press_in_dialog(page, "Add", Name="too soon")
    expect_refusal(page, "first play on until nothing moves")

    choose(page, "Steps a second", "fastest")
    page.keyboard.press(" ")
    expect(status(page, "Time")).to_contain_text("still")
    menu(page, "File", "Save this run as a scenario…")
    confirm(page, "Add", Name="flips")
    tab(page, "Scenarios")
    expect(status(page, "Verdict")).to_have_text("39 of 39 scenarios pass")
    save(page)
    # A flip-flop sends the locomotive out by the selected side, and then selects the other.
    scenario = hk.load_rules("r.toml").scenario("flips")
    assert (scenario.leave, scenario.after) == ({"left": "B"}, {"selected": "right"})
    assert hepta("check", "r.toml").status == 0


def test_work_that_cannot_be_checked_is_neither_green_nor_saved(page, launch):
    broken = SMALL + '[[scenario]]\nname = "lost"\ngadget = "no-such-gadget"\n'
    draft = {"format": 1, "base": SMALL, "text": broken, "scene": None}
    write(".r.toml.draft", json.dumps(draft))
    visit(page, launch(write("r.toml", SMALL))[1])
    expect(status(page, "Verdict")).to_have_text("The check cannot run")
    button(page, "Save").click()
    expect(message(page)).to_contain_text(re.compile("not saved.*no-such-gadget"))
    assert Path("r.toml").read_text() == SMALL


def test_a_table_with_a_conflict_can_still_be_saved(page, launch):
    conflicting = SMALL.replace('3 = "W-WWWWWWV:W"', '3 = "W-TWWWWWW:V"')
    visit(page, launch(write("r.toml", conflicting))[1])
    add_rule(page, "T-WWWWWWW:V")
    save(page)
    assert rules_in()[3:] == ["T-WWWWWWW:V"]


def test_no_save_replaces_a_file_that_the_rule_set_extends(page, launch):
    write("base.toml", SMALL)
    visit(page, launch(write("r.toml", 'extends = "base.toml"\n'))[1])
    menu(page, "File", "Save the rule set as…")
    press_in_dialog(page, "Save", **{"File name": "base.toml"})
    expect_refusal(page, "base.toml would not load")
    menu(page, "File", "Save this step as a pattern…")
    press_in_dialog(page, "Save", **{"File name": "base.toml"})
    expect_refusal(page, "base.toml is part of the rule set")
    assert Path("base.toml").read_text() == SMALL


def test_typing_stays_in_its_field_while_the_last_edit_is_shown(page, editor):
    paint(page, "T", "0")
    expect(region(page, "Missing rules")).to_be_visible()
    tab(page, "States")
    retype(page, "Name of T", "track")
    retype(page, "Name of V", "a")
    expect(button(page, "Paint with T")).to_have_attribute("title", re.compile("track"))
    page.keyboard.type("sh")

    tab(page, "Rules")
    retype(page, "Rule 2", "W-WWWWWWT:A")
    with page.expect_response("**/api/rule_rows"):
        retype(page, "Rule 3", "W-WWW")
    page.keyboard.type("WWWV:H")
    save(page)
    assert [state.name for state in hk.load_rules("r.toml").states][1:3] == ["track", "ash"]
    assert rules_in() == ["W-WWWWWWW:W", "W-WWWWWWT:A", "W-WWWWWWV:H"]


def test_shortcuts_and_held_keys_add_no_rules(page, editor):
    paint(page, "T", "0")
    paint(page, "V", "8(4)")
    expect(region(page, "Missing rules")).to_contain_text("2 rules missing")
    for key, tool in (("t", "Track"), ("v", "Move")):
        page.keyboard.press(key)
        expect(button(page, tool)).to_have_attribute("aria-pressed", "true")
    page.keyboard.press("a")
    expect(button(page, "Addresses")).to_have_attribute("aria-pressed", "true")
    page.keyboard.down("Shift")
    page.keyboard.down("T")
    page.keyboard.down("T")
    page.keyboard.up("T")
    page.keyboard.up("Shift")
    save(page)
    assert rules_in()[3:] == ["T-WWWWWWW:T"]


def test_saving_takes_what_is_still_being_typed(page, editor):
    tab(page, "Rules")
    retype(page, "New rule", "T-WWWWWWW:V")
    retype(page, "Rule 2", "W-WWWWWWT:A")
    expect(saved(page)).to_have_text("unsaved changes")
    save(page)
    expected = ["W-WWWWWWW:W", "W-WWWWWWT:A", "W-WWWWWWV:W", "T-WWWWWWW:V"]
    assert rules_in() == expected

    retype(page, "Rule 3", "W-TWWWWWW:H")
    page.keyboard.press("Control+s")
    expect(message(page)).to_contain_text("Nothing was written")
    expect(panel(page).get_by_role("alert")).to_contain_text("rule 2")
    expect(saved(page)).to_have_text("unsaved changes")
    page.keyboard.press("Escape")
    expect(textbox(page, "Rule 3")).to_have_value("W-WWWWWWV:W")
    expect(saved(page)).to_have_text("saved")
    assert rules_in() == expected


def test_a_page_that_is_out_of_date_changes_nothing(page, new_page, editor):
    _, url = editor
    same_browser = new_page(beside=page)
    other_browser = new_page()
    for other in (same_browser, other_browser):
        visit(other, url)
        tab(other, "Rules")
        expect(textbox(other, "Rule 3")).to_have_value("W-WWWWWWV:W")
    tab(page, "Rules")
    button(page, "Remove rule 3").click()
    add_rule(page, "T-WWWWWWW:V")
    expect(textbox(same_browser, "Rule 3")).to_have_value("T-WWWWWWW:V")

    button(other_browser, "Remove rule 3").click()
    expect(message(other_browser)).to_contain_text("behind another tab")
    expect(textbox(other_browser, "Rule 3")).to_have_value("T-WWWWWWW:V")
    save(page)
    assert rules_in()[2:] == ["T-WWWWWWW:V"]


def test_a_row_that_is_yet_to_be_redrawn_removes_no_other_rule(page, editor):
    tab(page, "Rules")
    expect(button(page, "Remove rule 3")).to_be_visible()
    # The list's next answer is held back, as a slow machine would.
    with holding_back(page, "rule_rows"):
        button(page, "Remove rule 3").click()
        add_rule(page, "T-WWWWWWW:V")
        button(page, "Remove rule 3").click()
        expect(message(page)).to_contain_text("rule 3 is now T-WWWWWWW:V")


def test_two_editors_on_one_file_keep_their_work_apart(page, launch):
    typed = {"T-WWWWWWW:V", "V-WWWWWWW:T"}
    write("r.toml", SMALL)
    processes = []
    for rule in typed:
        process, url = launch("r.toml")
        processes.append(process)
        visit(page, url)
        expect(saved(page)).to_have_text("saved")
        add_rule(page, rule)
    for process in processes:
        process.kill()
        process.wait()

    recovered = set()
    for notice in ("More unsaved work is in", "Another editor has unsaved work"):
        visit(page, launch("r.toml")[1])
        expect(message(page)).to_contain_text(notice)
        tab(page, "Rules")
        recovered.add(textbox(page, "Rule 4").input_value())
    assert recovered == typed


def test_a_drawing_outlasts_other_scenes_and_launches(page, launch, editor):
    process, _ = editor
    paint(page, "T", "0")
    save(page)
    scenario(page, "one cell").click()
    expect(message(page)).to_contain_text("Your drawing is set aside")
    paint(page, "V", "0")
    expect_cell(page, "0", "V-")

    write("p.toml", 'cells = { H = ["0"] }')
    process = relaunch(page, launch, process, "--pattern", "p.toml")
    expect_cell(page, "0", "H-")
    relaunch(page, launch, process)
    expect_cell(page, "0", "V-")
    menu(page, "File", "Drawings set aside…")
    confirm(page, "Bring it back")
    expect_cell(page, "0", "T-")

    menu(page, "File", "Drawings set aside…")
    confirm(page, "Discard it")
    menu(page, "File", "Save this step as a pattern…")
    confirm(page, "Save")
    expect(message(page)).to_contain_text("Saved pattern.toml")


def test_a_format_2_draft_is_recovered(page, launch):
    Path(".r.toml.draft").write_bytes((ROOT / "tests/samples/format-2/editor.draft").read_bytes())
    visit(page, launch(write("r.toml", 'extends = "pulse"\n'))[1])
    expect(saved(page)).to_have_text("unsaved changes")
    expect_cell(page, "1(1)", "T-")
    menu(page, "File", "Drawings set aside…")
    confirm(page, "Bring it back")
    expect_view_at(page, "1(3)")


@pytest.mark.skipif(sys.platform != "linux", reason="needs prlimit")
def test_an_edit_stands_when_the_history_cannot_be_written(page, launch, editor):
    process, _ = editor
    # To a process that may write only empty files, the disk is as good as full.
    usual = resource.prlimit(process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (0, usual[1]))
    add_rule(page, "T-WWWWWWW:V")
    expect(textbox(page, "Rule 4")).to_have_value("T-WWWWWWW:V")
    expect(page.get_by_role("alert")).to_contain_text("Unsaved work will be lost")
    with page.expect_download() as download:
        menu(page, "File", "Download the rule set")
    assert "T-WWWWWWW:V" in Path(download.value.path()).read_text()

    resource.prlimit(process.pid, resource.RLIMIT_FSIZE, usual)
    add_rule(page, "V-WWWWWWW:T")
    expect(page.get_by_role("alert")).to_be_hidden()
    relaunch(page, launch, process)
    tab(page, "Rules")
    expect(textbox(page, "Rule 4")).to_have_value("T-WWWWWWW:V")


def test_a_read_only_folder_is_reported_at_launch(page, launch, capfd):
    Path("locked").mkdir()
    write("locked/r.toml", SMALL)
    Path("locked").chmod(0o555)
    program = [HEPTA]
    if os.geteuid() == 0:
        # Root may write anywhere, unless it gives that power up.
        program = [need("setpriv"), "--bounding-set=-dac_override", HEPTA]
    visit(page, launch("locked/r.toml", program=program)[1])
    expect(page.get_by_role("alert")).to_contain_text("Permission denied")
    assert "Files cannot be written" in capfd.readouterr().err


def test_slow_work_shows_a_sign_and_can_be_cancelled(page, launch):
    visit(page, launch(write("r.toml", RAILWAY))[1])
    paint(page, "M", "0")
    tab(page, "Gadgets")
    combobox(page, "Gadget").select_option("dd-i")
    retype(page, "units", "60")
    page.keyboard.press("Tab")
    button(page, "Send B into call-60").click()
    button(page, "Send B into call-1").click()
    expect(status(page, "Work in progress")).to_contain_text("Setting up dd-i")
    with page.expect_response("**/api/cancel"):
        button(page, "Cancel").click()
    expect(message(page)).to_have_text("Cancelled. Nothing was changed.")
    # Commands go in order, so a second attempt at dd-i would come before this stroke.
    paint(page, "Y", "1(1)")
    expect_cell(page, "1(1)", "Y-")
    expect_cell(page, "0", "M-")
    expect(status(page, "Work in progress")).to_be_hidden()


def test_the_playback_bar_and_the_menus_in_a_small_window(page, launch):
    page.set_viewport_size({"width": 800, "height": 600})
    blinker = '[states]\nW = "#ffffff"\nA = "#30a050"\nH = "#c03030"\n[rules]\n'
    blinker += '1 = "W-*******:W"\n2 = "A-WWWWWWW:H"\n3 = "H-WWWWWWW:A"\n'
    visit(page, launch(write("r.toml", blinker))[1])
    assert page.get_by_role("slider", name="Timeline").bounding_box()["width"] > 200

    paint(page, "A", "0")
    expect_cell(page, "0", "A-")
    page.get_by_role("slider", name="Timeline").click()
    page.keyboard.press(" ")
    expect(button(page, "Pause")).to_be_visible()
    page.keyboard.press(" ")
    expect(button(page, "Play")).to_be_visible()

    for title, inside in (("File", "Clear the plane"), ("Export…", "Download")):
        button(page, title).click()
        expect(button(page, inside)).to_be_in_viewport(ratio=1)
        page.keyboard.press("Escape")
        expect(button(page, inside)).to_be_hidden()


def test_a_fast_stroke_leaves_no_gap(page, editor):
    paint(page, "T")
    page.mouse.move(*point(page, "8(1)"))
    page.mouse.down()
    page.mouse.move(*point(page, "8(5)"))
    page.mouse.up()
    painted = saved_pattern(page, "pattern.toml").cells
    reached = [hk.cell("8(1)")]
    for cell in reached:
        reached += [near for near in cell.neighbours if near in painted and near not in reached]
    assert hk.cell("8(5)") in reached


def test_the_page_works_where_the_system_calls_scripts_plain_text(page, launch):
    script = (
        "import mimetypes\n"
        "for suffix in ('.js', '.css', '.html'):\n"
        "    mimetypes.add_type('text/plain', suffix)\n"
        "from hepta_kit.cli.app import main\n"
        "main()"
    )
    visit(page, launch(write("r.toml", SMALL), program=[sys.executable, "-c", script])[1])
    expect(page.locator("body")).to_have_css("display", "grid")
