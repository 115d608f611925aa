"""The reference cases. Two implementations other than this one agree on their expected results."""

import pytest

from methodologies.calculation import calculate
from methodologies.project_file import validate_project
from tests.cases import NAMES, case, expected

FIGURES = ("baseline", "project", "leakage", "reductions")


def assert_figures(found, wanted):
    assert [found[name] for name in FIGURES] == pytest.approx([wanted[name] for name in FIGURES], abs=0.001)
    assert found["claimable"] == wanted["claimable"]


@pytest.mark.parametrize("name", NAMES)
def test_case(name):
    periods = calculate(validate_project(case(name))).as_json()["periods"]

    for period, wanted in zip(periods, expected(name), strict=True):
        assert period["status"] == wanted["status"]
        for severity in ("error", "warning"):
            found = {check["code"] for check in period["checks"] if check["severity"] == severity}
            assert found >= set(wanted.get(f"{severity}s", []))
        if wanted["status"] == "blocked":
            assert [period[name] for name in (*FIGURES, "claimable", "years")] == [None] * 5 + [[]]
            continue
        assert_figures(period, wanted)
        for year, wanted_year in zip(period["years"], wanted["years"], strict=True):
            assert year["year"] == wanted_year["year"]
            assert_figures(year, wanted_year)
