"""A short job in Firefox, which Playwright drives through the browser's own WebDriver BiDi port."""

import pytest
from playwright.sync_api import expect, sync_playwright

import hepta_kit as hk
from editor_support import button, confirm, dialog, make_first_wire, menu, visit
from support import need

pytestmark = pytest.mark.slow

OFFLINE = {
    "network.dns.disabled": True,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
}
# Firefox has no command to emulate these, so Playwright must leave them alone.
NO_EMULATION = dict.fromkeys(
    ["color_scheme", "contrast", "forced_colors", "reduced_motion"], "null"
)


@pytest.fixture
def firefox_page():
    firefox = need("firefox-esr")
    with sync_playwright() as playwright:
        browser = playwright.firefox.launch(
            channel="moz-firefox", executable_path=firefox, firefox_user_prefs=OFFLINE
        )
        yield browser.new_page(**NO_EMULATION)
        browser.close()


def test_a_wire_is_made_run_and_saved(firefox_page, launch):
    page = firefox_page
    errors = []
    page.on("pageerror", lambda error: errors.append(error))
    visit(page, launch("wire.toml")[1])
    make_first_wire(page)

    menu(page, "File", "History…")
    expect(dialog(page).get_by_role("radio").first).to_be_checked()
    page.keyboard.press("Escape")
    expect(button(page, "File")).to_be_focused()
    page.keyboard.press("Control+s")
    confirm(page, "Save")
    assert hk.check(hk.load_rules("wire.toml")).passed
    assert not errors
