"""A click or a key acts once, and on what the user can see."""

import re

import pytest
from playwright.sync_api import expect

import hepta_kit as hk
from editor_support import (
    button,
    choose,
    click_cells,
    combobox,
    dialog,
    expect_cell,
    holding_back,
    lay_track,
    menu,
    paint,
    panel,
    plane,
    region,
    retype,
    save,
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


@pytest.fixture
def pulse(page, launch):
    """The address of an editor that `page` has open, on a copy of the tutorial's rule set."""
    _, url = launch(write("r.toml", PULSE))
    visit(page, url)
    return url


def double_click(page, control):
    """Click twice in one place, with time for the page to answer the first click."""
    control.hover()
    for count in (1, 2):
        page.mouse.down(click_count=count)
        page.mouse.up(click_count=count)
        settle(page)


def saved_rules(page):
    save(page)
    return hk.load_rules("r.toml")


def test_a_double_click_acts_once(page, pulse):
    double_click(page, button(page, "Delete a spark runs along"))
    tab(page, "Rules")
    double_click(page, button(page, "Remove rule 29"))
    paint(page, "S", "0")
    paint(page, "A", "8(4)")
    double_click(page, page.get_by_role("button", name=re.compile("^[SA]-W+ becomes T")).first)
    expect(region(page, "Missing rules")).to_contain_text("1 rule missing")

    # Under the dialog's button is the plane, and Paint is in hand.
    menu(page, "File", "Save this step as a pattern…")
    double_click(page, button(dialog(page), "Cancel"))
    assert len(saved_pattern(page, "p.toml")) == 2
    rules = saved_rules(page)
    assert len(rules.scenarios) == 2
    assert sorted({rule.number for rule in rules}) == [*range(1, 29), *range(30, 49)]

    tab(page, "Scenarios")
    scenario(page, "a valve on the left").click()
    settle(page)
    double_click(page, button(page, "Step"))
    expect(status(page, "Time")).to_contain_text("step 2")


def test_keys_go_to_the_board_while_it_hides_the_plane(page, pulse):
    paint(page, "T", "0", "1(1)")
    page.keyboard.press("Control+a")
    tab(page, "Circuits")
    button(page, "New circuit").click()
    button(page, "Place").click()
    button(page, "Part wire").click()
    before = button(page, "Part wire").bounding_box()
    page.keyboard.press("ArrowDown")
    assert button(page, "Part wire").bounding_box()["y"] > before["y"]
    for key in ("Delete", "ArrowRight", "Space", "Control+x"):
        page.keyboard.press(key)
        settle(page)
    expect(button(page, "Part wire")).to_have_count(0)
    page.keyboard.press("Delete")
    button(page, "File").click()
    expect(button(page, "Clear the plane")).to_be_disabled()
    page.keyboard.press("Escape")

    tab(page, "Explore")
    settle(page)
    expect(status(page, "Population")).to_have_text("2 cells")
    expect(status(page, "Time")).to_contain_text("step 0")


def test_a_list_keeps_only_the_keys_that_it_needs(page, launch):
    visit(page, launch("margenstern6-complete")[1])
    button(page, "Stamp").click()
    choose(page, "Gadget", "fixed-switch")
    combobox(page, "Gadget").focus()
    page.keyboard.press("r")
    expect(combobox(page, "Gadget")).to_have_value("fixed-switch")
    click_cells(page, "0")
    turned = hk.load_rules("margenstern6-complete").gadget("fixed-switch")().placed(hk.CENTER, 1)
    assert saved_pattern(page, "p.toml").cells == turned.pattern.cells

    tab(page, "Explore")
    combobox(page, "Steps a second").focus()
    page.keyboard.press("Control+z")
    page.keyboard.press("Control+z")
    expect(status(page, "Population")).to_have_text("0 cells")


def test_a_dialog_is_sent_once_and_gives_the_focus_back(page, pulse):
    # The lone spark has no rule, and Enter is also the key that would give it one.
    paint(page, "S", "8(4)")
    lay_track(page, "3(7)", "0")
    button(page, "Port").click()
    click_cells(page, "3(7)")
    retype(page, "Name", " ")
    retype(page, "Colours", "S")
    page.keyboard.press("Enter")
    expect(textbox(page, "Name")).to_have_accessible_description(re.compile("needs a name"))
    expect(textbox(page, "Name")).to_be_focused()
    expect(textbox(page, "Colours")).to_have_value("S")

    sent = []
    page.on("request", lambda request: sent.append(request.url.rpartition("/")[2]))
    retype(page, "Name", "start")
    with holding_back(page, "set_port"):
        page.keyboard.press("Enter")
        page.keyboard.press("Enter")
    expect(dialog(page)).to_have_count(0)
    expect(plane(page)).to_be_focused()
    page.keyboard.press("Enter")
    settle(page)
    assert sent.count("set_port") == 1
    assert "accept_witnesses" not in sent

    page.keyboard.press("Escape")
    tab(page, "Gadgets")
    button(page, "Rename the gadget").press("Enter")
    page.keyboard.press("Escape")
    expect(button(page, "Rename the gadget")).to_be_focused()


def test_escape_and_enter_on_the_plane(page, pulse):
    tab(page, "Explore")
    button(page, "Track").click()
    click_cells(page, "8(2)")
    page.keyboard.press("Escape")
    click_cells(page, "0", "1(5)")
    expect(status(page, "Population")).to_have_text("2 cells")

    for key in ("Control+a", "Control+x"):
        page.keyboard.press(key)
    expect(status(page, "Population")).to_have_text("0 cells")
    button(page, "Move").hover()
    for key in ("Control+v", "Enter"):
        page.keyboard.press(key)
    expect(status(page, "Population")).to_have_text("2 cells")
    expect_cell(page, "0", "T-")


def test_typing_does_not_replace_another_tabs_edit_unseen(page, new_page, pulse):
    other = new_page(beside=page)
    visit(other, pulse)
    for each in (page, other):
        tab(each, "Rules")
    retype(page, "Rule 7", "T-WWWWWWT:A")
    retype(other, "Rule 7", "T-WWWWWWT:V")
    other.keyboard.press("Enter")
    expect(panel(page).get_by_role("alert")).to_contain_text("changed to: T-WWWWWWT:V")
    page.keyboard.press("Enter")
    settle(page)
    assert str(saved_rules(other)[7]) == "T-WWWWWWT:V"

    button(page, "Replace it").click()
    expect(textbox(other, "Rule 7")).to_have_value("T-WWWWWWT:A")
