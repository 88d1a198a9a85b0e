"""The editor in headless Chromium: frames while panning, and the wait after an edit."""

import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]

# One move of the pointer for each frame, so that the page is never idle.
PAN = """async (isPanning) => {
  const { disc } = await import("/static/main.js");
  const box = disc.canvas.getBoundingClientRect();
  const frame = () => new Promise(requestAnimationFrame);
  const gaps = [], cells = [];
  for (let index = 0, last = await frame(); index < 240; index++) {
    const [x, y] = [150 * Math.cos(index / 15), 150 * Math.sin(index / 15)];
    const at = { clientX: box.x + box.width / 2 + x, clientY: box.y + box.height / 2 + y };
    if (isPanning) disc.canvas.dispatchEvent(new PointerEvent("pointermove", at));
    const now = await frame();
    gaps.push(now - last);
    cells.push(disc.drawnCells);
    last = now;
  }
  return { gaps, cells };
}"""


def panning(page: Page) -> None:
    idle = statistics.mean(page.evaluate(PAN, False)["gaps"])
    page.mouse.move(660, 350)
    page.mouse.down()
    result = page.evaluate(PAN, True)
    page.mouse.up()
    gaps = sorted(result["gaps"])
    mean = statistics.mean(gaps)
    print(
        f"panning with {statistics.median(result['cells']):,.0f} cells in view: "
        f"{1000 / mean:.0f} frames a second, {idle / mean:.2f} of the idle rate; "
        f"95% of frames within {gaps[len(gaps) * 95 // 100]:.0f} ms"
    )


def editing(page: Page) -> None:
    page.get_by_role("tab", name="Rules").click()
    page.get_by_label("Search the rules").fill("99")
    waits = []
    for result, passing in [("G", 37), ("B", 38)] * 3:
        page.get_by_label("Rule 99", exact=True).fill(f"Y-WWBWYWY:{result}")
        started = time.perf_counter()
        page.keyboard.press("Enter")
        page.wait_for_function(
            "text => document.getElementById('verdict').textContent.startsWith(text)",
            arg=f"{passing} of",
        )
        waits.append(time.perf_counter() - started)
    print(
        f"an edit shows on all 38 scenarios in {statistics.median(waits):.2f} s, "
        f"at worst {max(waits):.2f} of the 1 s target"
    )


def main() -> None:
    command = [
        Path(sys.executable).with_name("hepta"),
        "edit",
        "margenstern6-complete",
        "--no-browser",
    ]
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server = subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True)
        try:
            browser = playwright.chromium.launch(
                executable_path=shutil.which("chromium"), args=QUIET
            )
            page = browser.new_page(viewport={"width": 1280, "height": 720}, bypass_csp=True)
            page.goto(server.stdout.readline().strip())
            page.locator(".scenario", has_text="increment 8").click()
            expect(page.locator("#title")).to_have_text("increment 8")
            panning(page)
            editing(page)
        finally:
            server.kill()


if __name__ == "__main__":
    main()
