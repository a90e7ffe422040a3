import os
import shutil

import pytest

from support.browser import chromium


@pytest.fixture(scope="session")
def browser():
    if not shutil.which("chromium"):
        missing = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        missing("there is no chromium on PATH")
    with chromium() as started:
        yield started


@pytest.fixture
def visit(browser):
    """Open a page from disk. An error in its console, or a request for anything else, fails."""
    faults, contexts = [], []

    def open_page(path, address="", width=1280, **options):
        context = browser.new_context(viewport={"width": width, "height": 900}, **options)
        contexts.append(context)
        page = context.new_page()
        page.on("pageerror", faults.append)
        page.on("dialog", faults.append)
        page.on("console", lambda message: faults.append(message.text))
        own = (path.as_uri(), "data:")
        page.on("request", lambda asked: asked.url.startswith(own) or faults.append(asked.url))
        page.goto(path.as_uri() + address)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []
