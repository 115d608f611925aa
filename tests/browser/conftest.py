"""A real browser on a real server. CI insists on one; elsewhere these tests skip without it."""

import os
from contextlib import ExitStack

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.chromium import MISSING, find_chromium, launch
from tests.people import PASSWORD


@pytest.fixture(scope="package")
def chromium():
    path = find_chromium()
    if not path:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(MISSING)
    # Playwright keeps an event loop in this thread, which Django would take for async code.
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        yield launch(playwright, path)


@pytest.fixture
def signed_in(chromium, live_server, database):
    """Gives a member's page. A script error, a missing file or a breach of the content policy fails the test."""
    problems = []

    def sign_in(member):
        page = contexts.enter_context(chromium.new_context(base_url=live_server.url)).new_page()
        page.set_default_timeout(15_000)
        page.on("pageerror", lambda error: problems.append(error.message))
        page.on("console", lambda line: "Content Security Policy" in line.text and problems.append(line.text))
        page.on(
            "response", lambda reply: "/static/" in reply.url and reply.status >= 400 and problems.append(reply.url)
        )
        page.goto("/")
        page.get_by_label("Email address").fill(member.email)
        page.get_by_label("Password").fill(PASSWORD)
        page.get_by_role("button", name="Sign in").click()
        return page

    with ExitStack() as contexts:
        yield sign_in
    assert problems == []


@pytest.fixture
def page(signed_in, owner):
    return signed_in(owner)
