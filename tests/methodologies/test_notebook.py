import json
from datetime import date

import pytest

from methodologies.notebook import RefusedError, calculate, load
from tests.cases import FOLDER, NAMES, case, expected


@pytest.mark.parametrize("name", NAMES)
def test_the_years_are_those_of_the_case(name):
    years = calculate(load(FOLDER / f"{name}.json")).years()

    for number, period in enumerate(expected(name), start=1):
        rows = years.filter(period=number)
        assert set(rows["status"]) == {period["status"]}
        if period["status"] == "blocked":
            assert rows["reductions"].to_list() == [None]
        else:
            assert rows["reductions"].sum() == pytest.approx(period["reductions"], abs=1e-3)


def test_the_data_review_has_each_month_and_its_doubt():
    project = case("buses-one-route") | {"periods": [{"start": "2013-01-01", "end": "2013-12-31"}], "readings": []}
    project["buses"] = project["buses"][:1]
    for month in range(1, 13):
        read = {"asset": "B1", "date": f"2013-{month:02}-28"}
        project["readings"] += [
            read | {"measure": "distance", "quantity": "5000 km"},
            read | {"measure": "fuel", "fuel": "lng", "quantity": "160 kg" if month == 6 else "1600 kg"},
        ]

    result = calculate(project)

    [doubted] = result.data_review().filter(quantity="lng").drop_nulls("doubt").to_dicts()
    assert (doubted["asset"], doubted["month"], doubted["value"], doubted["unit"]) == (
        "B1",
        date(2013, 6, 1),
        160,
        "kg",
    )
    assert result.checks().filter(start=date(2013, 6, 1))["too_high"].to_list() == [True]


def test_an_explanation_goes_as_deep_as_asked():
    result = calculate(case("buses-one-route"))
    key = result.years()["key"][0]

    assert "| ER_y = BE_y − PE_y − LE_y" in result.explain(key)
    assert "readings: " not in result.explain(key)
    assert "readings: " in result.explain(key, depth=9)
    with pytest.raises(KeyError, match=f"Did you mean “{key}”"):
        result.explain(key[:-1])


def test_faults_are_named_in_a_file_and_in_a_changed_project(tmp_path):
    project = case("buses-one-route")
    project["buses"][0]["power"] = "191"
    (tmp_path / "project.json").write_text(json.dumps(project))

    for attempt in (lambda: load(tmp_path / "project.json"), lambda: calculate(project)):
        with pytest.raises(RefusedError, match=r"buses\[0\].power"):
            attempt()
