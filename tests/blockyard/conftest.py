"""Headless Chromium, for the tests of pages."""

import os
import shutil

import pytest
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None and not os.environ.get("BLOCKYARD_REQUIRE_BROWSER"):
        pytest.skip("Chromium is not installed, so the pages are not tested in a browser")
    assert path, "BLOCKYARD_REQUIRE_BROWSER is set, but Chromium is not on the PATH"
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=path, args=quiet) as started:
        yield started


@pytest.fixture
def visit(browser, here):
    """Opens page.html. Any console error, or request for anything else, fails the test."""
    page, faults = browser.new_page(reduced_motion="reduce"), []
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", faults.append)
    page.on("request", lambda request: request.url.endswith("/page.html") or faults.append(request.url))

    def open_it(width=1280):
        page.set_viewport_size({"width": width, "height": 800})
        page.goto((here / "page.html").as_uri())
        return page

    yield open_it
    page.close()
    assert faults == []
