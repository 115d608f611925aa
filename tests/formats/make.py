"""`python -m tests.formats.make FOLDER` keeps today's stored formats, from the examples. Run it once for a release."""

import json
import lzma
import os
import shutil
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import django

os.environ |= {"DJANGO_SETTINGS_MODULE": "config.settings", "DATABASE_URL": "", "REDIS_URL": ""}


def make(folder, data):
    from monitoring.examples import EXAMPLES
    from monitoring.examples.demo import set_up_demo
    from monitoring.lifecycle.project_files import export_project, file_text
    from projects.installation import migrate_if_needed
    from projects.models import Project, User
    from tests.formats.contents import contents

    migrate_if_needed()
    set_up_demo()
    User.objects.update(password="!")  # unusable
    folder.mkdir()
    with closing(sqlite3.connect(data / "tonnetrace.sqlite3")) as database:
        database.execute("VACUUM INTO ?", [str(data / "copy")])
    (folder / "tonnetrace.sqlite3.xz").write_bytes(lzma.compress((data / "copy").read_bytes()))
    shutil.make_archive(folder / "evidence", "xztar", data, "evidence")
    (folder / "contents.json").write_text(json.dumps(contents(), indent=1) + "\n")
    project = Project.objects.get(details__name=EXAMPLES["dye-works"]()["name"])
    (folder / "project.json").write_text(file_text(export_project(project)), encoding="utf-8")


with tempfile.TemporaryDirectory() as os.environ["TONNETRACE_DATA"]:
    django.setup()
    make(Path(sys.argv[1]), Path(os.environ["TONNETRACE_DATA"]))
