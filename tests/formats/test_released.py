"""What a release stored still opens whole. Each folder here is one release's, and is never changed."""

import json
import lzma
import shutil
from pathlib import Path

import pytest

from methodologies.calculation import calculate
from methodologies.project_file import read_project, write_project
from tests.installation import Installation

RELEASES = sorted(each.parent for each in Path(__file__).parent.glob("*/contents.json"))
SHOW = "import json; from tests.formats.contents import contents; print(json.dumps(contents()))"
REVIEWS = """
from monitoring.models import Review
from monitoring.review.materiality import materiality_of
from monitoring.review.risk import RiskRanking
from monitoring.submissions.snapshot import SubmissionSnapshot
for review in Review.objects.exclude(period=None).order_by("created_at"):
    frozen = SubmissionSnapshot.of(review)
    if review.opinion_event():
        print(round(RiskRanking(frozen).covered(review), 3))
    print(materiality_of(review, frozen).is_projection_exceeded)
"""
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda each: each.name)


@each_release
def test_its_database_migrates_and_opens_whole(release, tmp_path):
    (tmp_path / "tonnetrace.sqlite3").write_bytes(lzma.decompress((release / "tonnetrace.sqlite3.xz").read_bytes()))
    shutil.unpack_archive(release / "evidence.tar.xz", tmp_path)
    installation = Installation(tmp_path)

    migrated, shown, audit = (
        installation.run(*each) for each in (["migrate"], ["shell", "-v0", "-c", SHOW], ["audit"])
    )

    assert migrated.returncode == 0, migrated.stderr
    assert json.loads(shown.stdout) == json.loads((release / "contents.json").read_bytes())
    assert (audit.returncode, audit.stdout.splitlines()[-1]) == (0, "7 projects checked, 0 faults.")
    # The verified period's share checked is the one that release 1 printed. The review under way is assessed anew.
    assert installation.run("shell", "-v0", "-c", REVIEWS).stdout.split() == ["0.007", "False", "True"]


@each_release
def test_its_project_file_opens_whole(release):
    content = (release / "project.json").read_bytes()

    project = read_project(content)

    claims = [each["claimable"] for each in calculate(project).as_json()["periods"]]
    assert write_project(project) == json.loads(content)
    assert claims == json.loads((release / "contents.json").read_bytes())[project.name]["claims"]
