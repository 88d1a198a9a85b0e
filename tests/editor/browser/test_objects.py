"""A census in the Explore tab, and its objects."""

import pytest
from playwright.sync_api import expect

from editor_support import button, click_cells, paint, panel, retype, status, tab, visit

pytestmark = pytest.mark.slow


def test_a_glider_is_found_put_on_the_plane_and_identified(page, launch):
    visit(page, launch("B2/S34")[1])
    tab(page, "Explore")
    retype(page, "Soups", "200")
    button(page, "Take a census").click()
    # The first census on a machine has to compile its kernel.
    page.get_by_role("button", name="glider of period 4").click(timeout=300_000)
    click_cells(page, "0")
    expect(status(page, "Population")).to_have_text("8 cells")
    button(page, "Identify").click()
    expect(panel(page)).to_contain_text("The selection: glider of period 4")


def test_an_identity_goes_when_its_cells_change(page, launch):
    visit(page, launch("B2/S34")[1])
    tab(page, "Explore")
    paint(page, "1", "0")
    button(page, "Identify").click()
    expect(panel(page)).to_contain_text("The plane: dies")
    click_cells(page, "1(1)")
    expect(panel(page)).not_to_contain_text("The plane: dies")
