"""Using the editor's page with the mouse and the keyboard."""

import re
from functools import cache

from playwright.sync_api import expect

import hepta_kit as hk
from hepta_kit.drawing.poincare import tiles


@cache
def centres(tiling):
    return {str(tile.cell): tile.center for tile in tiles(0.005, tiling=tiling)}


def point(page, address, tiling=hk.CENTER.tiling):
    """Where a cell is on the screen, in the home view."""
    box = page.locator("#disc").bounding_box()
    radius = min(box["width"], box["height"]) / 2 - 10
    offset = radius * centres(tiling)[address]
    return box["x"] + box["width"] / 2 + offset.real, box["y"] + box["height"] / 2 - offset.imag


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def visit(page, url):
    page.goto(url)
    expect(page.locator("#hint")).to_contain_text("Drag")


def menu(page, title, item):
    page.get_by_text(title, exact=True).first.click()
    button(page, item).click()


def confirm(page, name, **fields):
    for label, value in fields.items():
        type_over(page.locator("dialog").get_by_label(label), value)
    page.locator("dialog").get_by_role("button", name=name, exact=True).click()
    expect(page.locator("dialog")).to_have_count(0)


def paint(page, letter, *addresses):
    page.locator(f'#palette [data-letter="{letter}"]').click()
    click_cells(page, *addresses)


def click_cells(page, *addresses):
    for address in addresses:
        page.mouse.click(*point(page, address))


def expect_cell(page, address, text):
    page.mouse.move(*point(page, address))
    expect(page.locator("#inspector")).to_contain_text(re.compile(f"^{re.escape(address + text)}"))


def tab(page, name):
    page.get_by_role("tab", name=name).click()


def type_over(field, text):
    field.click()
    field.page.keyboard.press("Control+a")
    if text:
        field.page.keyboard.type(text)
    else:
        field.page.keyboard.press("Delete")


def retype(page, label, text):
    type_over(page.get_by_label(label, exact=True).locator("visible=true"), text)


def choose(page, label, text):
    """Pick from a list with the mouse and the arrow keys."""
    scope = page.locator("dialog") if page.locator("dialog").count() else page
    choices = scope.get_by_role("combobox", name=label, exact=True)
    expect(choices.get_by_text(text, exact=True)).to_be_attached()
    choices.click()
    page.keyboard.press("Home")
    for _ in range(choices.locator("option").all_text_contents().index(text)):
        page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(choices.locator("option:checked")).to_have_text(text)


def save(page):
    """Press Ctrl+S, and wait until the server has written the file."""
    with page.expect_response("**/api/save") as answer:
        page.keyboard.press("Control+s")
    assert answer.value.ok
    expect(page.locator("#saved")).to_have_text("saved")


def add_states(page, letters):
    tab(page, "States")
    for letter in letters:
        retype(page, "New state", letter)
        page.keyboard.press("Enter")
        expect(page.get_by_label(f"Name of {letter}")).to_be_visible()


def lay_track(page, start, end):
    button(page, "Track").click()
    click_cells(page, start, end)


def mark_port(page, address, name, direction):
    button(page, "Port").click()
    click_cells(page, address)
    expect(page.locator("dialog")).to_be_visible()
    choose(page, "Direction", direction)
    confirm(page, "OK", Name=name)


def scenario(page, name):
    return page.locator(".scenario", has_text=name).first


def wish(page, name, gadget, choices):
    """Say what should happen."""
    tab(page, "Scenarios")
    button(page, "Say what should happen…").click()
    expect(page.locator("dialog")).to_be_visible()
    choose(page, "Gadget", gadget)
    for label, text in choices.items():
        choose(page, label, text)
    confirm(page, "Add", Name=name)
