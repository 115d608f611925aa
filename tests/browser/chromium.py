"""Finding and starting the machine's own Chromium, for the tests and for the manual's pictures."""

import os
import shutil

NAMES = ("chromium", "chromium-browser", "google-chrome")
MISSING = "No Chromium: put it on PATH, or set CHROMIUM."


def find_chromium():
    return os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, NAMES)), None)


def launch(playwright, path):
    return playwright.chromium.launch(executable_path=path, args=["--disable-background-networking"])
