"""Every text of the editor can be read, in a small and a large window and in both themes.

No list of menus, tabs or dialogs is given. The tour presses buttons, and looks at what they open.
"""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

import hepta_kit as hk
from editor_support import (
    button,
    choose,
    dialog,
    holding_back,
    paint,
    point,
    region,
    scenario,
    settle,
    status,
    tab,
    visit,
)
from support import ROOT, write

pytestmark = pytest.mark.slow

FIND_FAULTS = Path(__file__).with_name("legibility.js").read_text("utf-8").rstrip(";\n")
# Each differs from the one before in one respect, which halves the redrawing.
SETTINGS = [(800, 600, "light"), (800, 600, "dark"), (1440, 900, "dark"), (1440, 900, "light")]

MENU = ":popover-open, details[open]"
NAMES_OF_BUTTONS = """root => [...root.querySelectorAll("button:enabled, summary")]
  .filter((node) => node.checkVisibility() && node.role !== "tab")
  .map((node) => (node.ariaLabel ?? node.innerText).trim())"""
PRESS = """(root, name) => [...root.querySelectorAll("button:enabled, summary")]
  .find((node) => node.checkVisibility() && (node.ariaLabel ?? node.innerText).trim() === name)"""

# Users' names are longer than ours.
LONG_NAME = "the-side-on-which-the-valve-stands"
RULE_SET = f"""{hk.bundled_path("pulse.toml").read_text("utf-8").replace("side", LONG_NAME)}
[[scenario]]
name = "a stub of wire stays as it is"
cells = {{ T = ["0", "1(1)"] }}
"""


def one_of_each_kind(names):
    """Return the first and the last of each run of buttons such as "Remove rule 1", "… 2"."""
    kinds = {}
    for name in names:
        is_one_of_many = sum(other.split()[:1] == name.split()[:1] for other in names) > 3
        kind = name.split()[0] if is_one_of_many and not name.endswith("…") else name
        kinds.setdefault(kind, []).append(name)
    return list(dict.fromkeys(name for kind in kinds.values() for name in (kind[0], kind[-1])))


class Tour:
    """Goes through all that a page can open, and collects the texts that cannot be read."""

    def __init__(self, page):
        self.page = page
        self.faults = {}
        self.dialogs = set()
        self.pressed = set()
        self.settings = list(SETTINGS)

    def look(self, place, is_settled=True):
        for width, height, theme in self.settings:
            self.page.set_viewport_size({"width": width, "height": height})
            self.page.emulate_media(color_scheme=theme)
            if is_settled:
                settle(self.page)
            for fault in self.page.evaluate(FIND_FAULTS):
                self.faults.setdefault(fault, f"{place}, at {width} × {height}, {theme}")
        self.settings.reverse()

    def go(self):
        page = self.page
        self.press_all(page.get_by_role("banner"))
        for tool in page.get_by_role("navigation").get_by_role("button").all():
            tool.click()
            page.locator("canvas").first.click()
            self.look_into_dialog()
        for each in page.get_by_role("tab").all():
            each.click()
            self.look(f"the tab {each.inner_text()}")
            self.press_all(page.get_by_role("tabpanel"))

    def press(self, area, name):
        self.pressed.add(name)
        if control := area.evaluate_handle(PRESS, name).as_element():
            control.click()
            settle(self.page)

    def press_all(self, area):
        """Press the buttons of a part of the page, and then any that those have brought out."""
        known = set(area.evaluate(NAMES_OF_BUTTONS))
        waiting = one_of_each_kind(area.evaluate(NAMES_OF_BUTTONS))
        # What only opens a dialog comes first, as the others may take its button away.
        waiting.sort(key=lambda name: not name.endswith("…"))
        for name in waiting:
            if name in self.pressed or "theme" in name:
                continue
            self.press(area, name)
            if self.page.locator(MENU).count():
                self.look_into_menu(area, name)
            elif not self.look_into_dialog() and area.is_visible():
                new = [each for each in area.evaluate(NAMES_OF_BUTTONS) if each not in known]
                known.update(new)
                if len(new) > 1:
                    self.look(f"after {name}")
                waiting += one_of_each_kind(new)

    def look_into_menu(self, area, title):
        self.look(f"the menu {title}")
        items = self.page.locator(MENU).evaluate(NAMES_OF_BUTTONS)
        for item in items:
            if not self.page.locator(MENU).count():
                self.press(area, title)
            self.press(self.page.locator(MENU), item)
            self.look_into_dialog()

    def look_into_dialog(self):
        """Look at the dialog if one is open, and close it. Return whether one was."""
        settle(self.page)
        opened = dialog(self.page)
        if not opened.count():
            return False
        title = opened.get_by_role("heading").first.inner_text()
        if title not in self.dialogs:
            self.dialogs.add(title)
            # With an empty name, most dialogs show a refusal as well as all else.
            for name in opened.get_by_role("textbox", name="name").all():
                name.fill("")
                name.press("Enter")
            self.look(f"the dialog {title}")
        if opened.count():
            self.page.keyboard.press("Escape")
        return True


def dialog_titles_in_source():
    scripts = (ROOT / "hepta_kit/editor/static").rglob("*.js")
    source = "".join(path.read_text("utf-8") for path in scripts)
    return set(re.findall(r'open(?:Command)?Dialog\(\s*(?:\{\s*title: )?"([^"]+)"', source))


def test_every_menu_tab_and_dialog_can_be_read(page, launch):
    write("p.toml", 'cells = { T = ["0"] }')
    write("program.txt", "inc a\n")
    visit(page, launch(write("a-rule-set-with-quite-a-long-name.toml", RULE_SET))[1])
    # A drawing that is set aside, and a change on disk, each have a dialog of their own.
    paint(page, "T", "0")
    scenario(page, "a spark runs along").click()
    write("a-rule-set-with-quite-a-long-name.toml", RULE_SET + "# changed\n")

    tour = Tour(page)
    tour.go()
    assert tour.faults == {}
    assert tour.dialogs == dialog_titles_in_source()


def test_what_appears_during_runs_can_be_read(page, launch):
    visit(page, launch("margenstern6")[1])
    tour = Tour(page)
    scenario(page, "increment 1").click()
    button(page, "Play").click()
    expect(region(page, "Missing rules")).to_be_visible()
    page.mouse.move(*point(page, "0"))
    tour.look("a run that lacks a rule")

    tab(page, "Machines")
    choose(page, "Example program", "double")
    choose(page, "Rule set", "margenstern6-complete")
    choose(page, "Steps a second", "fastest")
    with holding_back(page, "open_machine"):
        button(page, "Lay it out and run").click()
        expect(status(page, "Work in progress")).to_be_visible()
        tour.look("slow work", is_settled=False)
    expect(status(page, "Outcome")).to_have_text("The machine has halted.")
    tour.look("a machine")
    assert tour.faults == {}


FAULTY_PAGES = {
    "is clipped": '<p style="width: 30px; overflow: hidden; white-space: nowrap">some words</p>',
    "is covered": (
        '<p>some words</p><p style="position: fixed; inset: 0; margin: 0; background: red;'
        ' pointer-events: none"></p>'
    ),
    "is off the screen": '<p style="position: fixed; left: 99vw; width: 9em">some words</p>',
    "is too faint": "<style>p { color: #ccc; background: #fff }</style><p>some words</p>",
}


def test_each_kind_of_fault_is_found(page):
    for fault, html in FAULTY_PAGES.items():
        page.set_content(html)
        assert page.evaluate(FIND_FAULTS) == [f'"some words" {fault}']
    page.set_content('<select style="width: 40px"><option>some words</option></select>')
    assert page.evaluate(FIND_FAULTS) == ['"some words" is clipped']
