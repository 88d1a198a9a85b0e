"""Using the editor's page with the mouse and the keyboard."""

import re

from playwright.sync_api import expect

from hepta_kit.drawing.poincare import tiles

CENTRES = {str(tile.cell): tile.center for tile in tiles(0.005)}


def point(page, address):
    """Where a cell is on the screen, in the home view."""
    box = page.locator("#disc").bounding_box()
    radius = min(box["width"], box["height"]) / 2 - 10
    offset = radius * CENTRES[address]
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
        page.locator("dialog").get_by_label(label).fill(value)
    page.locator("dialog").get_by_role("button", name=name, exact=True).click()
    expect(page.locator("dialog")).to_have_count(0)


def paint(page, letter, *addresses):
    page.locator(f'#palette [data-letter="{letter}"]').click()
    for address in addresses:
        page.mouse.click(*point(page, address))


def expect_cell(page, address, text):
    page.mouse.move(*point(page, address))
    expect(page.locator("#inspector")).to_contain_text(re.compile(f"^{re.escape(address + text)}"))
