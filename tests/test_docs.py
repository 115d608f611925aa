import re
from pathlib import Path

import pytest

from methodologies.calculation import calculate
from methodologies.catalogue import catalogue_of
from methodologies.project_file import read_project
from methodologies.registry import METHODOLOGIES

DOCS = Path(__file__).parents[1] / "docs"


def test_the_manual_lists_each_of_our_readings():
    manual = (DOCS / "calculation.md").read_text(encoding="utf-8")
    titles = {each.title for methodology in METHODOLOGIES for each in catalogue_of(methodology).interpretations}

    assert {title for title in titles if title not in manual} == set()


def test_the_manuals_project_file_calculates():
    example = re.search(r"```json\n(.*?)```", (DOCS / "project-file.md").read_text(encoding="utf-8"), re.DOTALL)[1]

    [period] = calculate(read_project(example.encode())).as_json()["periods"]

    assert period["reductions"] == pytest.approx(10 * 77.4 - 9 * 56.1)
