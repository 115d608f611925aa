"""Write the sample workbook, and take the manual's pictures on a temporary installation."""

import sys
import tempfile
from contextlib import closing
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from tests.browser.chromium import MISSING, find_chromium, launch
from tests.browser.steps import fill, press
from tests.installation import EMAIL, PASSWORD, Installation
from tests.pictures import scenes
from tests.pictures.sample import write_sample

PATIENCE = 60_000  # milliseconds


def main():
    path = find_chromium() or sys.exit(MISSING)
    write_sample(scenes.SAMPLE)
    expect.set_options(timeout=PATIENCE)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        installation = Installation(Path(folder))
        verifier = ("--organisation", "Example Verifier", "--role", "verifier")
        installation.run("adduser", "verifier@example.org", *verifier).check_returncode()
        with installation.serving() as server, closing(launch(playwright, path)) as browser:
            installation.browser(server.address)  # which sets the password
            page = browser.new_page(base_url=server.address, viewport=scenes.WINDOW, reduced_motion="reduce")
            page.set_default_timeout(PATIENCE)
            page.goto("/")
            fill(page, {"Email address": EMAIL, "Password": PASSWORD})
            press(page, "Sign in")
            home = scenes.first_project(page)
            scenes.a_correction(page, home)
            scenes.planted_faults(page)


main()
