"""Exploring: soups, the selection, exports, themes, tilings and the keyboard alone."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

import hepta_kit as hk
from editor_support import (
    add_states,
    button,
    choose,
    click_cells,
    colour_of,
    combobox,
    confirm,
    dialog,
    expect_cell,
    expect_refusal,
    group,
    menu,
    message,
    paint,
    panel,
    point,
    press_in_dialog,
    region,
    retype,
    saved,
    saved_pattern,
    status,
    tab,
    textbox,
    visit,
)
from support import write

pytestmark = pytest.mark.slow


def test_a_soup_is_counted_plotted_and_exported(page, launch):
    life = hk.load_rules("life")
    visit(page, launch("life")[1])
    button(page, "Try a random fill").click()
    for name, value in {"Radius": "4", "Density, %": "40", "Seed": "7"}.items():
        retype(page.get_by_role("form", name="Random fill"), name, value)
    button(page, "Fill").click()
    history = hk.run(hk.soup(life.states, 4, 7, 0.4), life, 2)
    for step, frame in enumerate(history):
        expect(status(page, "Population")).to_have_text(f"{len(frame)} cells")
        plot = page.get_by_role("img", name="The population up to")
        points = plot.locator("polyline").get_attribute("points").split()
        assert len(points) == step + 1
        button(page, "Step").click()

    page.keyboard.press("Control+e")
    expect(page.get_by_role("img", name="A preview")).to_be_visible()
    choose(page, "labels", "address")
    with page.expect_download() as download:
        button(page, "Download").click()
    assert ">1(3)<" in Path(download.value.path()).read_text()
    button(page, "Export…").click()
    choose(page, "Format", "latex")
    expect(region(page, "Preview")).to_contain_text("documentclass")
    choose(page, "fragment", "true")
    expect(region(page, "Preview")).not_to_contain_text("documentclass")
    page.keyboard.press("Escape")

    page.get_by_role("button", name="blinker").click()
    expect(status(page, "On the plane")).to_have_text("blinker")
    expect(message(page)).to_contain_text("Your drawing is set aside")


def test_cells_are_selected_turned_copied_and_pasted(page, launch):
    visit(page, launch("pulse")[1])
    paint(page, "V", "0")
    paint(page, "T", "1(1)")
    paint(page, "A", "21(4)")
    tab(page, "Explore")
    button(page, "Select").click()
    x, y = point(page, "0")
    _, above = point(page, "1(1)")
    page.mouse.move(x - 20, above - 10)
    page.mouse.down()
    page.mouse.move(x + 20, y + 10)
    page.mouse.up()
    expect(panel(page)).to_contain_text("2 cells selected")
    page.keyboard.press("Control+x")
    expect(status(page, "Population")).to_have_text("1 cell")
    page.keyboard.press("Control+v")
    click_cells(page, "8(2)")
    expect(status(page, "Population")).to_have_text("3 cells")
    pasted = {state: cell for cell, state in saved_pattern(page, "a.toml").cells.items()}
    assert hk.cell("8(2)") in (pasted["V"], pasted["T"])
    assert (hk.distance(pasted["V"], pasted["T"]), str(pasted["A"])) == (1, "21(4)")

    paint(page, "S", "1(1)")
    button(page, "Select").click()
    page.keyboard.press("Escape")
    page.keyboard.down("Shift")
    click_cells(page, "0", "1(1)", "1(3)", "1(6)")
    page.keyboard.up("Shift")
    page.keyboard.press("r")
    expect_cell(page, "1(2)", "S-")
    expect_cell(page, "1(1)", "W-")


def tab_to(page, control):
    """Press Tab until a control has the focus."""
    for _ in range(100):
        if control.evaluate("node => node === document.activeElement"):
            return
        page.keyboard.press("Tab")
    pytest.fail("Tab never reaches it")


def press(page, control):
    tab_to(page, control)
    page.keyboard.press("Enter")


def test_drawing_wiring_and_saving_with_the_keyboard_alone(page, launch):
    visit(page, launch(write("r.toml", 'extends = "margenstern6-complete"\n'))[1])
    for key in ("t", "Shift+ArrowUp", "Enter", "j"):
        page.keyboard.press(key)
    page.keyboard.type("8(4)\n")
    for key in ("Enter", "o", "Enter"):
        page.keyboard.press(key)
    expect(dialog(page)).to_be_visible()
    page.keyboard.type("way\n")
    expect(dialog(page)).to_have_count(0)
    for key in ("h", "]", "]"):
        page.keyboard.press(key)
    press(page, button(page, "Save the drawing as a gadget…"))
    page.keyboard.type("stub\n")
    expect(dialog(page)).to_have_count(0)

    page.keyboard.press("]")
    page.keyboard.press("ArrowRight")
    press(page, button(page, "New circuit"))
    tab_to(page, combobox(page, "Gadget to place"))
    page.keyboard.type("changer")
    press(page, button(page, "Place"))
    for name in ("From in", "To changer.in", "From changer.out", "To out"):
        press(page, button(page, name))
    expect(group(page, "Wires").get_by_role("combobox")).to_have_count(2)
    press(page, button(page, "Port in"))
    tab_to(page, textbox(page, "Takes"))
    page.keyboard.type("G\n")
    press(page, button(page, "Save as a gadget…"))
    page.keyboard.type("dye\n")
    expect(dialog(page)).to_have_count(0)
    page.keyboard.press("Control+s")
    expect(saved(page)).to_have_text("saved")

    rules = hk.load_rules("r.toml")
    stub = rules.gadget("stub")()
    assert set(stub.pattern.cells) == set(hk.shortest_path("1(1)", "8(4)"))
    assert str(stub.port("way").end) == "8(4)"
    assert hk.Railway(rules.gadget("dye").circuit(), rules).send("in") == {"out": "B"}


def test_the_dark_theme_follows_the_system_until_it_is_chosen(page, launch):
    page.emulate_media(color_scheme="dark")
    visit(page, launch("life")[1])
    expect(page.locator("html")).to_have_css("color-scheme", "dark")
    expect_cell(page, "0", "0-")
    assert max(bytes.fromhex(colour_of(page, "0")[1:])) < 64
    button(page, "Dark theme").click()
    button(page, "Hide this guide").click()
    # The next launch is on another port.
    visit(page, launch("life")[1])
    expect_cell(page, "0", "0-")
    assert colour_of(page, "0") == "#ffffff"
    expect(region(page, "Where to start")).to_be_hidden()


def test_a_rule_set_is_made_on_the_pentagrid(page, launch):
    pentagrid = hk.find_tiling("5,4")
    process, url = launch("p.toml")
    visit(page, url)
    add_states(page, "B")
    paint(page, "B", "1(7)")
    button(page, "Change the tiling…").click()
    confirm(page, "Change", Tiling="5,4")
    expect(panel(page)).to_contain_text("Tiling: {5,4}")
    page.mouse.click(*point(page, "1(3)", pentagrid))
    expect(button(page, "W-WWWWB becomes B")).to_be_visible()
    process.kill()
    process.wait()

    visit(page, launch("p.toml")[1])
    expect(region(page, "Missing rules")).to_contain_text("2 rules missing")
    button(page, "W-WWWWB becomes B").click()
    button(page, "B-WWWWW becomes W").click()
    button(page, "Step").click()
    expect(status(page, "Time")).to_contain_text("step 1")
    assert set(saved_pattern(page, "a.toml").cells) == set(hk.cell("1(3)", pentagrid).neighbours)
    button(page, "Export…").click()
    expect(page.get_by_role("img", name="A preview")).to_be_visible()
    page.keyboard.press("Escape")
    tab(page, "Circuits")
    expect(button(page, "New circuit")).to_be_enabled()
    menu(page, "File", "Drawings set aside…")
    press_in_dialog(page, "Bring it back")
    expect_refusal(page, "that drawing is on")
