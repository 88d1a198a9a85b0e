"""A short job in Firefox, driven through geckodriver, as Playwright needs a build of its own."""

import json
import subprocess
import time
from urllib.request import ProxyHandler, Request, build_opener

import pytest

import hepta_kit as hk
from editor_support import centres
from support import need

pytestmark = pytest.mark.slow

OFFLINE = {
    "network.dns.disabled": True,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
}
SECONDS_TO_GIVE_UP = 120
# WebDriver's own codes for keys.
ENTER = "\ue007"
ESCAPE = "\ue00c"

# This waits until something of a role is showing under a name, and can be used.
FIND = """
const [role, name, done] = arguments;
const tag = role === "button" || role === "dialog" ? role : `[role=${role}]`;
const isWanted = (node) =>
  node.checkVisibility() && !node.disabled && (node.ariaLabel ?? node.innerText).startsWith(name);
const look = () => {
  const scope = (role === "button" && document.querySelector("dialog[open]")) || document;
  const found = [...scope.querySelectorAll(tag)].find(isWanted);
  if (found) done(found);
  else requestAnimationFrame(look);
};
look();
"""


class Firefox:
    """The few commands of the WebDriver protocol that the job needs."""

    def __init__(self, address):
        self.address = address
        options = {"binary": need("firefox-esr"), "args": ["-headless"], "prefs": OFFLINE}
        wanted = {"moz:firefoxOptions": options, "timeouts": {"script": 1000 * SECONDS_TO_GIVE_UP}}
        session = self.send("session", {"capabilities": {"alwaysMatch": wanted}})
        self.address += f"/session/{session['sessionId']}"

    def send(self, command, body=None, method="POST"):
        url = f"{self.address}/{command}".rstrip("/")
        data = None if body is None else json.dumps(body).encode()
        request = Request(url, data, {"Content-Type": "application/json"}, method=method)
        with build_opener(ProxyHandler({})).open(request) as response:
            return json.load(response)["value"]

    def evaluate(self, expression, *arguments):
        return self.send("execute/sync", {"script": f"return {expression}", "args": arguments})

    def wait_until(self, expression, *arguments):
        deadline = time.monotonic() + SECONDS_TO_GIVE_UP
        while not self.evaluate(expression, *arguments):
            assert time.monotonic() < deadline, expression

    def find(self, role, name):
        return self.send("execute/async", {"script": FIND, "args": [role, name]})

    def expect(self, role, name, text):
        node = self.find(role, name)
        self.wait_until("arguments[0].innerText.includes(arguments[1])", node, text)

    def press_button(self, name):
        [reference] = self.find("button", name).values()
        self.send(f"element/{reference}/click", {})

    def click_cell(self, address):
        plane = self.find("application", "The plane")
        size = self.evaluate("Math.min(arguments[0].clientWidth, arguments[0].clientHeight)", plane)
        offset = (size / 2 - 10) * centres(hk.HEPTAGRID)[address]
        place = {"origin": plane, "x": round(offset.real), "y": -round(offset.imag)}
        click = [{"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp")]
        self._act("pointer", [{"type": "pointerMove", **place}, *click])

    def close_dialog(self, title, key):
        self.find("dialog", title)
        self._act("key", [{"type": kind, "value": key} for kind in ("keyDown", "keyUp")])
        self.wait_until("!document.querySelector('dialog')")

    def _act(self, device, actions):
        self.send("actions", {"actions": [{"type": device, "id": device, "actions": actions}]})


@pytest.fixture
def firefox():
    command = [need("geckodriver"), "--port=0", "--websocket-port=0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as driver:
        try:
            # Its first line ends with the address that it listens on.
            browser = Firefox(f"http://{driver.stdout.readline().split()[-1]}")
            yield browser
            browser.send("", method="DELETE")
        finally:
            driver.kill()


def test_a_wire_is_made_run_and_saved(firefox, launch):
    firefox.send("url", {"url": launch("wire.toml")[1]})
    firefox.expect("status", "Hint", "Drag")
    firefox.press_button("Start with a wire")
    firefox.expect("status", "Hint", "where the track starts")
    ends = ["3(7)", "3(3)"]
    for end in ends:
        firefox.click_cell(end)
    firefox.press_button("Mark the ends")
    for end in ends:
        firefox.click_cell(end)
        firefox.close_dialog("Port", ENTER)
    firefox.press_button("Save it as a gadget")
    firefox.close_dialog("Save the drawing as a gadget", ENTER)
    firefox.press_button("Add a scenario")
    firefox.close_dialog("What should happen", ENTER)
    firefox.press_button("Search for them")
    firefox.expect("status", "Outcome", "S left by out. The gadget is as it was.")
    firefox.press_button("Accept")

    firefox.press_button("File")
    firefox.press_button("History")
    firefox.expect("dialog", "History", "1 gadget, 1 scenario")
    firefox.close_dialog("History", ESCAPE)
    assert firefox.evaluate("document.activeElement.innerText") == "File"
    firefox.press_button("Save")
    firefox.close_dialog("Save the rule set", ENTER)
    assert hk.check(hk.load_rules("wire.toml")).passed
