import os
import subprocess
import sys

import pytest


class Installation:
    """The real command, on a data folder of its own."""

    command = (sys.executable, "manage.py")

    def __init__(self, folder):
        own = ("DJANGO_SETTINGS_MODULE", "DATABASE_URL")
        self.folder = folder
        self.env = {key: value for key, value in os.environ.items() if key not in own}
        self.env["TONNETRACE_DATA"] = str(folder)

    def run(self, *arguments, **options):
        command = [*self.command, *map(str, arguments)]
        return subprocess.run(command, env=self.env, capture_output=True, text=True, check=False, **options)

    def start(self, *arguments):
        return subprocess.Popen([*self.command, *arguments], env=self.env, stdout=subprocess.PIPE, text=True)


@pytest.fixture
def installation(tmp_path, monkeypatch, request):
    monkeypatch.chdir(request.config.rootpath)
    return Installation(tmp_path / "data")
