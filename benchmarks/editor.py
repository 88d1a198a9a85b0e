"""The editor in headless Chromium: frames while panning, with and without a machine, and edits."""

import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
VIEWPORT = {"width": 1280, "height": 720}

# The next state to give rule 99, and how many scenarios then pass. B is the right one.
EDITS = [("G", 37), ("B", 38)] * 3

# The pointer goes round a circle, with one move for each frame, so that the page is never idle.
TIME_FRAMES = """async (isPanning) => {
  const { disc } = await import("/static/plane/view.js");
  const box = disc.canvas.getBoundingClientRect();
  const nextFrame = () => new Promise(requestAnimationFrame);
  const gaps = [];
  const cells = [];
  let last = await nextFrame();
  for (let frame = 0; frame < 240; frame++) {
    const angle = frame / 15;
    const clientX = box.x + box.width / 2 + 150 * Math.cos(angle);
    const clientY = box.y + box.height / 2 + 150 * Math.sin(angle);
    if (isPanning) disc.canvas.dispatchEvent(new PointerEvent("pointermove", { clientX, clientY }));
    const now = await nextFrame();
    gaps.push(now - last);
    cells.push(disc.drawnCells);
    last = now;
  }
  return { gaps, cells };
}"""
VERDICT_STARTS_WITH = "text => document.getElementById('verdict').textContent.startsWith(text)"


def time_panning(page: Page, what: str) -> None:
    """Compare the frame rate during a drag with that of the idle page."""
    idle_gap = statistics.mean(page.evaluate(TIME_FRAMES, False)["gaps"])
    page.locator("#disc").hover()
    page.mouse.down()
    frames = page.evaluate(TIME_FRAMES, True)
    page.mouse.up()

    mean_gap = statistics.mean(frames["gaps"])
    slow_gap = statistics.quantiles(frames["gaps"], n=20)[-1]
    print(
        f"panning {what}, with {statistics.median(frames['cells']):,.0f} cells in view: "
        f"{1000 / mean_gap:.0f} frames a second, {idle_gap / mean_gap:.2f} of the idle rate; "
        f"95% of frames within {slow_gap:.0f} ms"
    )


def time_editing(page: Page) -> None:
    """Break a rule and mend it again, timing how soon the scenario list says so."""
    page.get_by_role("tab", name="Rules").click()
    page.get_by_label("Search the rules").fill("99")
    waits = []
    for next_state, passing in EDITS:
        page.get_by_role("textbox", name="Rule 99", exact=True).fill(f"Y-WWBWYWY:{next_state}")
        started = time.perf_counter()
        page.keyboard.press("Enter")
        page.wait_for_function(VERDICT_STARTS_WITH, arg=f"{passing} of")
        waits.append(time.perf_counter() - started)
    print(
        f"an edit shows on all 38 scenarios in {statistics.median(waits):.2f} s, "
        f"at worst {max(waits):.2f} of the 1 s target"
    )


def time_panning_on_machine(page: Page, style: str, speed: str) -> None:
    """Pan while `multiply` runs, with its schematic beside it, and see that it really does run."""
    page.get_by_role("tab", name="Machines").click()
    page.get_by_label("Example program").select_option("multiply")
    for register in "ab":
        page.get_by_label(f"{register} starts at").fill("60")
    page.locator("#machine-style").select_option(style)
    page.get_by_label("Steps a second").select_option(label=speed)
    page.get_by_role("button", name="Lay it out and run").click()
    expect(page.locator("#title")).to_contain_text(style, timeout=60_000)
    expect(page.locator(".symbol").first).to_be_visible(timeout=60_000)
    before = page.locator("#step").inner_text()
    time_panning(page, f"while a machine in the style {style} runs at {speed}")
    after = page.locator("#step").inner_text()
    if after == before or "still" in after:
        raise SystemExit("the machine did not run all the while")
    page.get_by_role("button", name="Pause").click()


def main() -> None:
    """Start an editor and a browser, and take the measurements."""
    hepta = Path(sys.executable).with_name("hepta")
    command = [hepta, "edit", "margenstern6-complete", "--no-browser"]
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server = subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True)
        try:
            chromium = shutil.which("chromium")
            browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE)
            page = browser.new_page(viewport=VIEWPORT, bypass_csp=True)
            page.goto(server.stdout.readline().strip())
            page.locator(".scenario", has_text="increment 8").click()
            expect(page.locator("#title")).to_have_text("increment 8")
            time_panning(page, "a register")
            time_editing(page)
            time_panning_on_machine(page, "compact", "20/s")
            time_panning_on_machine(page, "paper", "fastest")
        finally:
            server.kill()


if __name__ == "__main__":
    main()
