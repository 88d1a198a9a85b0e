"""The player, opened as a file in a real browser and worked with the mouse and the keyboard."""

from io import BytesIO
from pathlib import Path

import pytest
from PIL import Image, ImageColor
from playwright.sync_api import expect, sync_playwright

import hepta_kit as hk
from hepta_kit.drawing.poincare import tiles
from support import AWKWARD, hepta, need, write

expect.set_options(timeout=30_000)
# Where the printed pictures put each cell. The player works its places out in another way.
CENTRES = {tile.cell: tile.center for tile in tiles(0, radius=3)}
MARGIN = 4
SMALLEST_CHECKED = 0.03


@pytest.fixture(scope="module")
def browser():
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=need("chromium"), args=quiet)
        yield browser
        browser.close()


@pytest.fixture
def visit(browser):
    """Opens a file. A script error, or a request for anything but a file, fails the test."""
    context = browser.new_context(viewport={"width": 900, "height": 760}, offline=True)
    problems = []

    def note_request(request):
        if not request.url.startswith("file:"):
            problems.append(request.url)

    def open_file(path):
        page = context.new_page()
        page.on("pageerror", lambda error: problems.append(error))
        page.on("console", lambda message: problems.append(message.text))
        page.on("request", note_request)
        page.goto(Path(path).resolve().as_uri())
        return page

    yield open_file
    context.close()
    assert not problems


def point(page, z):
    """Where a point of the unit disc is on the screen, with no zoom."""
    box = page.locator("#disc").bounding_box()
    offset = z * (min(box["width"], box["height"]) / 2 - MARGIN)
    return box["x"] + box["width"] / 2 + offset.real, box["y"] + box["height"] / 2 - offset.imag


def expect_cell(page, z, text):
    page.mouse.move(*point(page, z))
    expect(page.locator("#pointed")).to_have_text(text)


def expect_step(page, step):
    expect(page.locator("#step")).to_contain_text(f"step {step} of")


def assert_shows(page, pattern, rules, motion=lambda place: place):
    """Every cell near the middle has the colour of its state, on the screen."""
    screen = Image.open(BytesIO(page.screenshot())).convert("RGB")
    middle = complex(*point(page, 0))
    radius = point(page, 1)[0] - middle.real
    for tile in tiles(SMALLEST_CHECKED, tiling=rules.tiling):
        pixel = middle + radius * tile.center.conjugate()
        state = pattern.cells.get(motion(tile.cell), rules.states.quiescent)
        colour = ImageColor.getrgb(rules.states[state].colour)
        assert screen.getpixel((pixel.real, pixel.imag)) == colour, tile.cell


@pytest.mark.slow
def test_scrubbing_shows_the_frames_of_the_reference_stepper(visit):
    life = hk.load_rules("life")
    start = hk.soup(life.states, 3, 1)
    hk.save_pattern(start, "soup.toml")
    options = ("--pattern", "soup.toml", "--steps", 4, "-o", "run.html")
    assert hepta("export", "player", "life", *options).status == 0
    history = hk.run(start, life, 4)
    page = visit("run.html")
    expect_step(page, 0)
    assert_shows(page, history[0], life)
    for key, step in [("End", 4), (",", 3), ("Home", 0), (".", 1)]:
        page.keyboard.press(key)
        expect_step(page, step)
        assert_shows(page, history[step], life)
    page.get_by_label("Time").click()
    expect_step(page, 2)
    assert_shows(page, history[2], life)
    page.get_by_role("button", name="Play").click()
    expect_step(page, 4)
    expect(page.get_by_role("button", name="Play")).to_be_visible()


@pytest.mark.slow
@pytest.mark.parametrize("name", ["7,3", "5,4", "4,5", "3,7", "11,3"])
def test_scattered_cells_a_thousand_rings_out_are_drawn_in_their_places(visit, name):
    tiling = hk.find_tiling(name)
    rules = hk.RuleSet(hk.States.of("WB"), tiling=tiling)
    # Round a line of first sons, neighbours have no common ancestor but cell 0.
    far = tiling.center
    for _ in range(1000):
        far = far.sons[0]
    motion = hk.Motion(far, 2)
    checked = [tile.cell for tile in tiles(SMALLEST_CHECKED, tiling=tiling)]
    scattered = hk.Pattern({motion(place): "B" for place in checked[4::7]})
    hk.export("player", rules, scattered, "far.html", view=hk.View(far, 2))
    page = visit("far.html")
    expect_step(page, 0)
    assert_shows(page, scattered, rules, motion)


@pytest.mark.slow
@pytest.mark.parametrize("neighbours", ["sides", "vertices"])
def test_a_report_on_the_pentagrid_plays_its_scenario(visit, neighbours):
    text = f"""tiling = "5,4"
    neighbours = "{neighbours}"
    symmetry = "permutation"
    states = {{ 0 = "#ffffff", 1 = "#24476b" }}
    rules = {{ 1 = "B2/S12" }}
    [[scenario]]
    name = "a pair"
    cells = {{ 1 = ["1(1)", "1(2)"] }}
    steps = 2
    expect = {{}}
    """
    rules = hk.load_rules(write("r.toml", text))
    hk.write_report(rules, "out")
    page = visit("out/players/scenario-1.html")
    page.keyboard.press(".")
    expect_step(page, 1)
    assert_shows(page, hk.replay(rules, "a pair")[1], rules)


@pytest.mark.slow
def test_a_pattern_that_would_be_out_of_sight_is_brought_to_the_middle(visit):
    hk.export("player", hk.load_rules("life"), hk.Pattern({"9000(3)": "1"}), "far.html")
    page = visit("far.html")
    page.mouse.move(*point(page, 0))
    expect(page.locator("#pointed")).to_contain_text("9000(3): 1")


@pytest.mark.slow
def test_panning_and_zooming(visit, whole):
    hk.export("player", whole, hk.replay(whole, "fork, B"), "fork.html")
    page = visit("fork.html")
    branch = CENTRES[hk.cell("1(2)")]
    expect_cell(page, branch, "1(2): Y, track")
    page.mouse.down()
    page.mouse.move(*point(page, 0), steps=4)
    page.mouse.up()
    expect_cell(page, -branch, "0: Y, track")
    expect_cell(page, 0, "1(2): Y, track")

    page.get_by_role("button", name="Reset view").click()
    expect_cell(page, 0.8 * branch, "1(2): Y, track")
    page.mouse.wheel(0, -400)
    expect(page.locator("#pointed")).to_have_text("0: Y, track")

    page.keyboard.press("h")
    for _ in range(4):
        page.keyboard.press("ArrowRight")
    expect_cell(page, -0.45, "0: Y, track")


@pytest.mark.slow
def test_the_view_cannot_be_lost_in_the_empty_plane(visit):
    life = hk.load_rules("life")
    hk.export("player", life, hk.Pattern({"0": "1"}), "dot.html")
    page = visit("dot.html")
    for _ in range(40):
        page.keyboard.press("ArrowUp")
    # Each press slides by 2 artanh 0.12, and the view stops within 2 arcosh √30, after 19.
    for _ in range(19):
        page.keyboard.press("ArrowDown")
    page.mouse.move(*point(page, 0))
    expect(page.locator("#pointed")).to_contain_text("0: 1")


@pytest.mark.slow
def test_following_keeps_the_front_in_the_middle(visit, whole):
    hk.export("player", whole, hk.replay(whole, "test track forwards, B"), "track.html")
    page = visit("track.html")
    page.get_by_label("Follow").check()
    # The paper's test track starts at 7(7), and has 1(2) as its seventeenth cell.
    page.keyboard.press(".")
    expect_cell(page, 0, "7(7): B, blue front")
    for _ in range(16):
        page.keyboard.press(".")
    expect_cell(page, 0, "1(2): B, blue front")
    page.keyboard.press("ArrowLeft")
    expect(page.get_by_label("Follow")).not_to_be_checked()


@pytest.mark.slow
def test_a_missing_rule_is_named_where_the_run_stops(visit, published):
    hk.export("player", published, hk.replay(published, "increment 1"), "stop.html")
    page = visit("stop.html")
    expect_step(page, 0)
    expect(page.get_by_role("status")).to_have_count(1)
    expect(page.get_by_role("status")).to_be_empty()
    page.keyboard.press("End")
    expect(page.get_by_role("status")).to_contain_text("no rule for W-WBYYMYY")


@pytest.mark.slow
def test_users_text_stays_text(visit):
    text = f"{AWKWARD} </script><!-- $script"
    states = hk.States([hk.State("W", "#fff"), hk.State("Y", "#fd4", text)], "W")
    rules = hk.RuleSet(states, on_missing="keep", title=text)
    hk.export("player", rules, hk.Pattern({"0": "Y"}), "text.html")
    page = visit("text.html")
    expect(page.get_by_role("heading")).to_have_text(text)
    expect(page.get_by_role("listitem")).to_have_text(["W", f"Y, {text}"])
    expect_cell(page, 0, f"0: Y, {text}")


@pytest.mark.slow
def test_a_gallery_plays_its_films(visit):
    plan = '[[figure]]\nname = "f"\npanel = [{ scenario = "a spark runs along" }]'
    hk.write_report(hk.load_rules(write("r.toml", f'extends = "pulse"\n{plan}')), "out")
    page = visit("out/index.html")
    page.get_by_text("Play the run “a spark runs along”").click()
    player = page.frame_locator("iframe")
    player.get_by_role("button", name="Step forward").click()
    expect_step(player, 1)
