"""Opens a page in a real Chromium, and records its errors and requests."""

import os
import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
CHROMIUM = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, NAMES)), None)
needs_chromium = pytest.mark.skipif(
    not CHROMIUM and not os.environ.get("CI"), reason="needs Chromium on the PATH"
)


@contextmanager
def opened(place):
    """Yields the page of a file or a server, and a list of everything that must not happen on it."""
    served = str(place).startswith("http://")
    address, faults = place if served else Path(place).absolute().as_uri(), []

    def is_own(url):
        return url.removeprefix("blob:").startswith(f"{address}/") if served else url == address

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=CHROMIUM, args=["--disable-background-networking"]
        )
        page = browser.new_context(viewport={"width": 1360, "height": 900}).new_page()
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda request: is_own(request.url) or faults.append(request.url))
        page.goto(address)
        yield page, faults
        browser.close()
