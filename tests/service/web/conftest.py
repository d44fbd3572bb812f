import os

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.stack.browsers import NoBrowserError, launch

PATIENCE_MILLISECONDS = 60_000


@pytest.fixture(scope="module")
def browser():
    """Chromium, unless LOWPEAK_TEST_BROWSER is `firefox`. Per module, as Playwright holds the event loop."""
    expect.set_options(timeout=PATIENCE_MILLISECONDS)
    with sync_playwright() as playwright:
        try:
            launched = launch(playwright, os.environ.get("LOWPEAK_TEST_BROWSER") or "chromium")
        except NoBrowserError as error:
            pytest.skip(str(error))
        yield launched


@pytest.fixture
def page(browser):
    """Fails its test on a script error, a breach of the policy, or a request to anywhere else."""
    # Far from UTC, so that a date which is read as local time lands on the wrong day.
    context = browser.new_context(viewport={"width": 1280, "height": 900}, timezone_id="America/Los_Angeles")
    context.set_default_timeout(PATIENCE_MILLISECONDS)
    page, troubles = context.new_page(), []

    def on_console(message):
        if message.type in ("error", "warning") and "Failed to load resource" not in message.text:
            troubles.append(message.text)

    def on_request(request):
        if not request.url.startswith(("http://127.0.0.1:", "file:", "blob:", "data:")):
            troubles.append(request.url)

    page.on("console", on_console)
    page.on("request", on_request)
    page.on("pageerror", lambda error: troubles.append(error.stack))
    page.troubles = troubles
    yield page
    context.close()
    assert troubles == []


@pytest.fixture
def open_report(page, tmp_path):
    """Opens, from a file, the report of a project with everything at its earliest start."""
    from lowpeak.service.planning.solving import solve_project
    from lowpeak.service.validation.loading import load_options, load_project
    from lowpeak.service.web.report import render_report

    def solve_and_open(project):
        options = load_options({"algorithm": "early-start"})
        result = solve_project(load_project(project), options)
        path = tmp_path / "report.html"
        path.write_text(render_report(project, result), encoding="utf-8")
        page.goto(path.as_uri())
        return result

    return solve_and_open
