"""The browsers that the machine has. Playwright's own builds are not downloaded."""

import shutil

from playwright.sync_api import Browser, Playwright

#: Chromium's shell has the same engine, and is quicker as it opens no browser window for each test.
PROGRAMS = {
    "chromium": ("chromium-headless-shell", "chromium", "chromium-browser"),
    "firefox": ("firefox-esr", "firefox"),
}


class NoBrowserError(Exception):
    pass


def launch(playwright: Playwright, name: str = "chromium") -> Browser:
    first = PROGRAMS[name][0]
    if not (path := next(filter(None, map(shutil.which, PROGRAMS[name])), None)):
        raise NoBrowserError(f"There is no {first} on PATH. On Debian: apt-get install {first}")
    if name == "firefox":
        # That channel speaks WebDriver BiDi, and so needs no build of Playwright's own.
        return playwright.firefox.launch(channel="moz-firefox", executable_path=path)
    return playwright.chromium.launch(executable_path=path)
