import subprocess

import pytest
from playwright.sync_api import expect, sync_playwright

from support import HEPTA, need

expect.set_options(timeout=30_000)
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


@pytest.fixture
def launch():
    """Starts `hepta edit`, and gives its process and address."""
    processes = []

    def start(*arguments):
        command = [HEPTA, "edit", *arguments, "--no-browser"]
        processes.append(subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
        return processes[-1], processes[-1].stdout.readline().strip()

    yield start
    for process in processes:
        process.kill()
        process.communicate()


@pytest.fixture
def page():
    chromium = need("chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE)
        page, problems = browser.new_page(viewport={"width": 1280, "height": 720}), []
        page.on("pageerror", lambda error: problems.append(error))
        page.on("request", lambda r: "127.0.0.1" in r.url or problems.append(r.url))
        yield page
        browser.close()
    assert not problems
