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
    """Starts `hepta edit`, and gives its process and address. `program` stands in for `hepta`."""
    processes = []

    def start(*arguments, program=(HEPTA,)):
        command = [*program, "edit", *arguments, "--no-browser"]
        process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        processes.append(process)
        return process, process.stdout.readline().strip()

    yield start
    for process in processes:
        process.kill()
        process.communicate()


@pytest.fixture(scope="module")
def browser():
    chromium = need("chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE)
        yield browser
        browser.close()


@pytest.fixture
def new_page(browser):
    """Opens pages that share nothing, unless one is `beside` another, as a tab of its browser.

    A script error, or a request to any other host, fails the test.
    """
    contexts = []
    problems = []

    def note_outside_request(request):
        if "127.0.0.1" not in request.url:
            problems.append(request.url)

    def open_page(beside=None):
        if beside:
            context = beside.context
        else:
            context = browser.new_context(viewport={"width": 1280, "height": 720})
            contexts.append(context)
        page = context.new_page()
        page.on("pageerror", lambda error: problems.append(error))
        page.on("request", note_outside_request)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not problems


@pytest.fixture
def page(new_page):
    return new_page()
