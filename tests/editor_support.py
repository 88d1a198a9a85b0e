"""Using the editor's page with the mouse and the keyboard.

Controls are found as a user finds them: by their role and their name.
"""

import re
from contextlib import contextmanager
from functools import cache

from playwright.sync_api import expect

import hepta_kit as hk
from hepta_kit.drawing.poincare import tiles

# A page that has run this script can say when it has had all its answers, and hold requests back.
WATCH_REQUESTS = """
const plainFetch = window.fetch;
window.requestsOnTheirWay = 0;
window.gates = {};
window.fetch = async (...given) => {
  window.requestsOnTheirWay += 1;
  try {
    await window.gates[given[0]]?.reach();
    const response = await plainFetch(...given);
    const body = await response.blob();
    const text = await body.text();
    return Object.assign(response, { blob: async () => body, json: async () => JSON.parse(text) });
  } finally {
    window.requestsOnTheirWay -= 1;
  }
};
"""
_SHUT_GATE = """(address) => {
  const [reached, opened] = [Promise.withResolvers(), Promise.withResolvers()];
  const reach = () => {
    reached.resolve();
    return opened.promise;
  };
  window.gates[address] = { reach, reached: reached.promise, open: opened.resolve };
}"""
_OPEN_GATE = "(address) => window.gates[address].reached.then(window.gates[address].open)"
_PIXEL = """(canvas, [x, y]) => {
  const { left, top } = canvas.getBoundingClientRect();
  return [...canvas.getContext("2d").getImageData(x - left, y - top, 1, 1).data.slice(0, 3)];
}"""
_UNTIL_SETTLED = """async () => {
  const frame = () => new Promise(requestAnimationFrame);
  for (let quietFrames = 0; quietFrames < 2; ) {
    await frame();
    quietFrames = window.requestsOnTheirWay > 0 ? 0 : quietFrames + 1;
  }
}"""


def settle(page):
    """Wait until the page has had every answer, and has drawn it."""
    page.evaluate(_UNTIL_SETTLED)


@contextmanager
def holding_back(page, request):
    """Keep requests of one kind from the server, as a slow machine would, until the block ends."""
    address = f"/api/{request}"
    page.evaluate(_SHUT_GATE, address)
    yield
    page.evaluate(_OPEN_GATE, address)


# Finding things.


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def textbox(page, name):
    return page.get_by_role("textbox", name=name, exact=True)


def combobox(page, name):
    return page.get_by_role("combobox", name=name, exact=True)


def status(page, name):
    return page.get_by_role("status", name=name, exact=True)


def region(page, name):
    return page.get_by_role("region", name=name, exact=True)


def group(page, name):
    return page.get_by_role("group", name=name, exact=True)


def dialog(page):
    return page.get_by_role("dialog")


def panel(page):
    """Return the panel of the tab that is open."""
    return page.get_by_role("tabpanel")


def plane(page):
    return page.get_by_role("application", name="The plane")


def saved(page):
    return status(page, "Whether it is saved")


def message(page):
    return status(page, "Message")


def inspector(page):
    return page.get_by_role("note", name="The outlined cell")


def scenario(page, name):
    return page.get_by_role("button", name=re.compile(f"^(passes|fails) {re.escape(name)}")).first


@cache
def centres(tiling):
    return {str(tile.cell): tile.center for tile in tiles(0.005, tiling=tiling)}


def on_screen(page, place):
    """Return where a point of the unit disc, given as a complex number, is on the screen."""
    box = plane(page).bounding_box()
    offset = place * (min(box["width"], box["height"]) / 2 - 10)
    return box["x"] + box["width"] / 2 + offset.real, box["y"] + box["height"] / 2 - offset.imag


def point(page, address, tiling=hk.CENTER.tiling):
    """Return where a cell is on the screen, in the home view."""
    return on_screen(page, centres(tiling)[address])


def colour_of(page, address):
    """Return the colour in which a cell is drawn, as `#rrggbb`."""
    settle(page)
    return "#" + bytes(plane(page).evaluate(_PIXEL, point(page, address))).hex()


def expect_cell(page, address, text):
    page.mouse.move(*point(page, address))
    expect(inspector(page)).to_contain_text(re.compile(f"^{re.escape(address + text)}"))


def expect_view_at(page, address):
    """Expect a cell in the middle. The page shows only the end of a long address."""
    ending = re.compile(re.escape(str(address)[-7:]) + "$")
    expect(textbox(page, "Go to an address")).to_have_attribute("placeholder", ending)


# Using the controls.


def visit(page, url):
    page.goto(url)
    expect(status(page, "Hint")).to_contain_text("Drag")


def tab(page, name):
    page.get_by_role("tab", name=name).click()


def menu(page, title, item):
    button(page, title).click()
    button(page, item).click()


def retype(page, name, text):
    """Type over what a field holds, and leave the cursor in it."""
    textbox(page, name).fill(text)


def choose(page, name, text):
    scope = dialog(page) if dialog(page).count() else page
    combobox(scope, name).select_option(label=text)


def press_in_dialog(page, name, **fields):
    for label, value in fields.items():
        textbox(dialog(page), label).fill(value)
    button(dialog(page), name).click()


def confirm(page, name, **fields):
    """Fill a dialog in, press one of its buttons, and see it close."""
    press_in_dialog(page, name, **fields)
    expect(dialog(page)).to_have_count(0)


def expect_refusal(page, reason):
    """Expect the dialog to stay open with a reason, and then close it."""
    expect(dialog(page).get_by_role("alert")).to_contain_text(reason)
    confirm(page, "Cancel")


def save(page):
    """Press Ctrl+S, and wait until the server has written the file."""
    with page.expect_response("**/api/save") as answer:
        page.keyboard.press("Control+s")
    assert answer.value.ok
    expect(saved(page)).to_have_text(re.compile("^saved"))


# Doing the editor's jobs.


def click_cells(page, *addresses):
    for address in addresses:
        page.mouse.click(*point(page, address))


def paint(page, letter, *addresses):
    button(page, f"Paint with {letter}").click()
    click_cells(page, *addresses)


def add_states(page, letters):
    tab(page, "States")
    for letter in letters:
        retype(page, "New state", letter)
        page.keyboard.press("Enter")
        expect(textbox(page, f"Name of {letter}")).to_be_visible()


def add_rule(page, text):
    tab(page, "Rules")
    retype(page, "New rule", text)
    page.keyboard.press("Enter")
    expect(textbox(page, "New rule")).to_have_value("")


def lay_track(page, start, end):
    button(page, "Track").click()
    click_cells(page, start, end)


def mark_port(page, address, name, direction):
    button(page, "Port").click()
    click_cells(page, address)
    combobox(dialog(page), "Direction").select_option(direction)
    confirm(page, "OK", Name=name)


def saved_pattern(page, name):
    menu(page, "File", "Save this step as a pattern…")
    confirm(page, "Save", **{"File name": name})
    return hk.load_pattern(name)


def describe_scenario(page, name, gadget, choices):
    tab(page, "Scenarios")
    button(page, "Say what should happen…").click()
    for label, text in {"Gadget": gadget, **choices}.items():
        combobox(dialog(page), label).select_option(label=text)
    confirm(page, "Add", Name=name)


def make_first_wire(page):
    """Go from an empty rule set to a working wire by the guide, with nothing to type."""
    guide = region(page, "Where to start")
    button(guide, "Start with a wire").click()
    expect(status(page, "Hint")).to_contain_text("where the track starts")
    ends = ["3(7)", "3(3)"]
    click_cells(page, *ends)
    button(guide, "Mark the ends").click()
    for end in ends:
        click_cells(page, end)
        confirm(page, "OK")
    for step in ("Save it as a gadget", "Add a scenario"):
        button(guide, step).click()
        confirm(page, "Add")
    button(guide, "Search for them").click()
    expect(status(page, "Outcome")).to_have_text("S left by out. The gadget is as it was.")
    button(page, "Accept").click()
    expect(region(page, "The answer on trial")).to_be_hidden()
