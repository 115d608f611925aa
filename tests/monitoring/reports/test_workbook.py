import re
from datetime import date, timedelta

import openpyxl
import pytest

from methodologies.calculation import calculate
from methodologies.project_file import validate_project
from methodologies.results import HEADLINE
from monitoring.reports.dossier import Dossier
from monitoring.reports.workbook import write_workbook
from tests.cases import NAMES, case, expected
from tests.methodologies.rules.test_estimates import BUSES
from tests.methodologies.rules.test_grids import document as with_a_grid
from tests.monitoring.reports import calc

COMPLETE = [
    (name, number)
    for name in NAMES
    for number, period in enumerate(expected(name), start=1)
    if period["status"] == "complete"
]
# The position of a reading, and a factor by its place in the file and its label in the workbook. Each gains a tenth.
CHANGES = {
    "buses-city": (-1, ("fuels", 0, "ncv"), "Fuel diesel"),
    "vehicles-sampled": (-2, ("grids", 0, "factor"), "Grid grid"),
    "switch-programme": (-3, ("fuels", 2, "ncv"), "Fuel lng"),
    "buildings-campus": (-1, ("grids", 1, "factor"), "Grid generator"),
}
AWKWARD = ("=1+1", "<b>", "<r><t>x</t></r>", "@SUM(A1)", "_x0041_")


def write(document, path, number=None):
    result = calculate(validate_project(document))
    write_workbook(dossier := Dossier.of_file(result, number), path)
    return {name: dossier.period[name] for name in HEADLINE}


def daily():
    """Events, one-day bills and odometers in two units, with a period and a late calibration that cut months."""
    document = case("buses-one-route") | {"periods": [{"start": "2013-01-01", "end": "2013-04-10"}], "readings": []}
    document["meters"] = [
        {"id": "M", "max_error": 0.02, "calibrations": [{"date": "2013-02-15", "valid_until": "2014-01-01"}]}
    ]
    for count in range(-1, 130):
        day, lng = (
            str(date(2013, 1, 1) + timedelta(count)),
            {"measure": "fuel", "fuel": "lng", "quantity": f"{50 + count % 7} kg"},
        )
        odometer = f"{1000 + 170 * count} km" if count < 70 else f"{700 + 110 * count} mi"
        document["readings"] += [
            {"asset": "B1", "measure": "odometer", "date": day, "quantity": odometer},
            {"asset": "B2", "measure": "distance", "start": day, "end": day, "quantity": f"{160 + count % 5} km"},
            {"asset": "B1", "date": day, "meter": "M", **lng},
            {"asset": "B2", "date": day, **lng},
        ]
    del document["readings"][4 * 95 : 4 * 110 : 4]
    return document


def a_tenth_more(quantity):
    number, unit = quantity.split()
    return f"{float(number) * 1.1:.6f} {unit}"


def change(path, book):
    if not path.stem.endswith("changed"):
        return
    name = path.stem.removesuffix("-changed")
    position, (section, at, key), subject = CHANGES[name]
    number = len(case(name)["readings"]) + position + 1
    [reading] = [row for row in book["Readings"].rows if row[6].value == f"Reading {number} of the project file"]
    stated = float(case(name)[section][at][key].split()[0])
    [factor] = [row for row in book["Parameters"].rows if (row[1].value, row[3].value) == (subject, stated)]
    for row in (reading, factor):
        row[3].value *= 1.1


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    """By name: the workbook, Calc's copy of it, and the product's figures. Calc is slow to start, so it runs once."""
    folder, figures = tmp_path_factory.mktemp("books"), {}
    for name, number in COMPLETE:
        figures[f"{name}-{number}"] = write(case(name), folder / f"{name}-{number}.xlsx", number)
    for name in CHANGES:
        figures[f"{name}-changed"] = write(case(name), folder / f"{name}-changed.xlsx")
    figures["grid"] = write(with_a_grid(operating_margin="simple_adjusted", hydro=1200), folder / "grid.xlsx")
    planned = case("buses-city") | {"planned_buses": [BUSES], "programme": True}
    figures["estimate"] = write(planned, folder / "estimate.xlsx")
    figures["daily"] = write(daily(), folder / "daily.xlsx")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("monitoring.reports.workbook.readings.MOST_ROWS", 100)
        figures["monthly"] = write(daily(), folder / "monthly.xlsx")
    done = calc.recalculated(list(folder.iterdir()), folder, change)
    return {name: (folder / f"{name}.xlsx", done / f"{name}.xlsx", own) for name, own in figures.items()}


@pytest.mark.xdist_group("calc")
class TestInCalc:
    @pytest.mark.parametrize(
        "name", [*(f"{name}-{number}" for name, number in COMPLETE), "grid", "estimate", "daily", "monthly"]
    )
    def test_the_formulas_alone_give_every_cached_value_and_the_products_figures(self, books, name):
        written, recalculated, figures = books[name]
        cached, found = calc.values(written), calc.values(recalculated)
        numbers = {cell: value for cell, value in cached.items() if isinstance(value, int | float)}

        assert calc.named(recalculated) == pytest.approx(figures, rel=1e-10, abs=1e-9)
        assert {cell: found.get(cell) for cell in numbers} == pytest.approx(numbers, rel=1e-9, abs=1e-9)
        assert [value for (sheet, _), value in found.items() if sheet == "Summary" and value in ("Yes", "No")] == [
            "Yes"
        ]

    @pytest.mark.parametrize("name", CHANGES)
    def test_a_changed_reading_and_factor_give_what_the_product_gives(self, books, name):
        (position, (section, at, key), _), document = CHANGES[name], case(name)
        for holder, field in ((document["readings"][position], "quantity"), (document[section][at], key)):
            holder[field] = a_tenth_more(holder[field])
        period = calculate(validate_project(document)).as_json()["periods"][-1]
        _, recalculated, before = books[f"{name}-changed"]

        assert calc.named(recalculated) == pytest.approx({name: period[name] for name in HEADLINE}, rel=1e-9)
        assert period["reductions"] != pytest.approx(before["reductions"])
        assert "No" in calc.values(recalculated).values()

    def test_every_step_is_a_short_formula_with_no_factor_inside(self, books):
        for written, *_ in books.values():
            book = openpyxl.load_workbook(written, read_only=True)
            formulas = [
                row[3] for row in book["Calculation"].iter_rows(min_row=5, values_only=True) if row[3] is not None
            ]
            assert all(
                str(each).startswith("=") and len(each) < 200 and not re.search(r"\d\.\d", each) for each in formulas
            )
            functions = {name for each in formulas for name in re.findall(r"([A-Z.]+)\(", each)}
            assert functions <= {"SUM", "MIN", "MAX", "IF", "INT", "ROUND", "SQRT", "AVERAGE", "STDEV", "TINV"}

    def test_too_many_readings_become_monthly_totals_and_it_says_so(self, books):
        texts = [value for value in calc.values(books["monthly"][0]).values() if isinstance(value, str)]

        assert "Total of 31 readings" in texts
        assert any("monthly totals" in each and "audit package" in each for each in texts)


@pytest.mark.parametrize("text", AWKWARD)
def test_a_name_stays_text(tmp_path, text):
    document = case("buses-one-route") | {"name": text}
    document["readings"].append(document["readings"][0] | {"excluded": text})

    write(document, path := tmp_path / "book.xlsx")

    cells = [cell for sheet in openpyxl.load_workbook(path) for row in sheet for cell in row]
    own = [cell for cell in cells if str(cell.value).strip().replace("_x005F", "") == text]
    assert [cell.data_type for cell in own] == ["s"] * 3  # the title, the facts and the reason
