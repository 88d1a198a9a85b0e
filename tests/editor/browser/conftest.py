import pytest
from playwright.sync_api import expect, sync_playwright

from editor_support import WATCH_REQUESTS
from support import need

# Only a failing test waits this long, so it can allow for a very busy machine.
MILLISECONDS_TO_GIVE_UP = 120_000
expect.set_options(timeout=MILLISECONDS_TO_GIVE_UP)
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


@pytest.fixture(scope="module")
def browser():
    chromium = need("chromium")
    with sync_playwright() as playwright:
        # Without a graphics card, Chromium would emulate one, at several times the cost.
        browser = playwright.chromium.launch(
            executable_path=chromium, args=[*OFFLINE, "--disable-gpu"]
        )
        yield browser
        browser.close()


@pytest.fixture
def new_page(browser):
    """Opens pages that share nothing, unless one is `beside` another, as a tab of its browser.

    A script error, a complaint in the console or a request to any other host fails the test.
    """
    contexts = []
    problems = []

    def note_outside_request(request):
        if "127.0.0.1" not in request.url:
            problems.append(request.url)

    def note_complaint(line):
        # Every refusal is logged as a resource that failed to load.
        if line.type == "error" and "Failed to load resource" not in line.text:
            problems.append(line.text)

    def open_page(beside=None):
        if beside:
            context = beside.context
        else:
            context = browser.new_context(viewport={"width": 1280, "height": 720})
            context.add_init_script(WATCH_REQUESTS)
            context.set_default_timeout(MILLISECONDS_TO_GIVE_UP)
            contexts.append(context)
        page = context.new_page()
        page.on("pageerror", lambda error: problems.append(error))
        page.on("console", note_complaint)
        page.on("request", note_outside_request)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not problems


@pytest.fixture
def page(new_page):
    return new_page()
