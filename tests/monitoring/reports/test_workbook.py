import json
import math
import re
from datetime import date, timedelta
from functools import partial

import numpy as np
import openpyxl
import pytest

from methodologies import registry
from methodologies.calculation import calculate
from methodologies.common.data_review.pivot import ALL_ENERGIES, Pivot, PivotQuantity, all_energies, pivots_of
from methodologies.project_file import validate_project
from methodologies.results import HEADLINE
from methodologies.trace.wording import sentence_case
from monitoring.reports.dossier import Dossier
from monitoring.reports.workbook import write_workbook
from tests.cases import NAMES, case, expected
from tests.methodologies.rules.test_estimates import BUSES
from tests.methodologies.rules.test_grids import document as with_a_grid
from tests.monitoring.reports import calc
from tests.toy.pumps import PUMPS

COMPLETE = [
    (name, number)
    for name in NAMES
    for number, period in enumerate(expected(name), start=1)
    if period["status"] == "complete"
]
# The position of a reading, and a factor by its place in the file and its label in the workbook. Each gains a tenth.
CHANGES = {
    "buses-city": (-1, ("fuels", 0, "ncv"), "Fuel diesel"),
    "vehicles-sampled": (-2, ("grids", 0, "factor"), "Grid"),
    "switch-programme": (-3, ("fuels", 2, "ncv"), "Fuel lng"),
    "buildings-campus": (-1, ("grids", 1, "factor"), "Grid generator"),
}
UNCHANGED = [
    *(f"{name}-{number}" for name, number in COMPLETE),
    *("grid", "estimate", "daily", "monthly", "checked", "checked-monthly", "stations", "pumps"),
]
SORTABLE = ("Activity", "Energy", "Intensity", "Tonnes by asset", "Cross-checks", "Driver logs", "Invoices")
AWKWARD = ("=1+1", "<b>", "<r><t>x</t></r>", "@SUM(A1)", "_x0041_")


def dossier_of(document, number=None):
    return Dossier.of_file(calculate(validate_project(document)), number)


def write(document, path, number=None):
    write_workbook(dossier := dossier_of(document, number), path)
    return dossier


def headline(dossier):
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


def checked():
    """The daily case with driver logs, invoices in two units, fuel by volume, an estimate and a bus that comes late."""
    document = daily()
    document["buses"][1]["in_service"] = "2013-01-20"
    document["fuels"][1] |= {
        "density": "0.45 kg/L",
        "deliveries": [{"date": "2013-01-05", "quantity": "6 t"}, {"date": "2013-03-05", "quantity": "10000 L"}],
    }
    document["readings"] += [
        {"asset": "B1", "measure": "distance", "start": "2013-01-01", "end": "2013-01-31", "quantity": "5000 km"},
        {"asset": "B1", "measure": "distance", "date": "2013-02-10", "quantity": "1000 km"},
        {"asset": "B1", "measure": "distance", "date": "2013-02-20", "quantity": "2000 mi"},
        {
            "asset": "B2",
            "measure": "fuel",
            "fuel": "lng",
            "date": "2013-03-03",
            "quantity": "100 L",
            "estimated": "Lost",
        },
    ]
    return document


def stations():
    document = case("vehicles-v16-charging")
    document["vehicle_groups"][0]["charging_invoices"] = [
        {"start": "2023-12-01", "end": "2024-01-31", "electricity": "62 MWh"},
        *[{"start": "2024-02-01", "end": "2024-02-29", "electricity": "30000 kWh"}] * 2,
    ]
    return document


def pumps():
    """A project of the toy methodology, whose bills span months."""
    days = {"start": "2022-01-01", "end": "2022-03-31"}
    return {
        "format": 1,
        "name": "Waterworks",
        "methodology": "TOY-1",
        "methodology_version": "1",
        "start_date": "2022-01-01",
        "crediting_period": {"start": "2022-01-01", "years": 7},
        "periods": [days],
        "grids": [{"id": "grid", "factor": "0.5 t/MWh"}],
        "pumps": [{"id": pump, "grid": "grid", "installed": "2022-01-01", "old_use": "0.5 kWh/m3"} for pump in "AB"],
        "readings": [
            {"asset": pump, "measure": measure, "quantity": quantity, **days}
            for pump in "AB"
            for measure, quantity in (("output", "300000 m3"), ("electricity", "120 MWh"))
        ],
    }


def a_tenth_more(quantity):
    number, unit = quantity.split()
    return f"{float(number) * 1.1:.6f} {unit}"


def sort(sheets, book):
    for name in sheets:
        calc.reverse(book[name])


def change(name, book):
    position, (section, at, key), subject = CHANGES[name]
    number = len(case(name)["readings"]) + position + 1
    [reading] = [row for row in book["Readings"].rows if row[6].value == f"Reading {number} of the project file"]
    stated = float(case(name)[section][at][key].split()[0])
    [factor] = [row for row in book["Parameters"].rows if (row[1].value, row[3].value) == (subject, stated)]
    for row in (reading, factor):
        row[3].value *= 1.1


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    """By name: the workbook, Calc's copy of it, and the product's dossier. Calc is slow to start, so it runs once."""
    folder, figures = tmp_path_factory.mktemp("books"), {}
    for name, number in COMPLETE:
        figures[f"{name}-{number}"] = write(case(name), folder / f"{name}-{number}.xlsx", number)
    for name in CHANGES:
        figures[f"{name}-changed"] = write(case(name), folder / f"{name}-changed.xlsx")
    figures["grid"] = write(with_a_grid(operating_margin="simple_adjusted", hydro=1200), folder / "grid.xlsx")
    planned = case("buses-city") | {"planned_buses": [BUSES], "programme": True}
    figures["estimate"] = write(planned, folder / "estimate.xlsx")
    figures["daily"] = write(daily(), folder / "daily.xlsx")
    for name in ("checked", "sorted", "readings-sorted"):
        figures[name] = write(checked(), folder / f"{name}.xlsx")
    figures["stations"] = write(stations(), folder / "stations.xlsx")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(registry, "METHODOLOGIES", (*registry.METHODOLOGIES, PUMPS))
        figures["pumps"] = write(pumps(), folder / "pumps.xlsx")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("monitoring.reports.workbook.readings.MOST_ROWS", 100)
        figures["monthly"] = write(daily(), folder / "monthly.xlsx")
        patch.setattr("monitoring.reports.workbook.readings.MOST_ROWS", 10)
        patch.setattr("monitoring.reports.workbook.workings.LONGEST_SUM", 40)
        figures["checked-monthly"] = write(checked(), folder / "checked-monthly.xlsx")
    changes = {f"{name}-changed": partial(change, name) for name in CHANGES}
    changes |= {"sorted": partial(sort, SORTABLE), "readings-sorted": partial(sort, ["Readings"])}
    done = calc.recalculated(list(folder.iterdir()), folder, changes)
    return {name: (folder / f"{name}.xlsx", done / f"{name}.xlsx", own) for name, own in figures.items()}


def in_the_data_review(dossier):
    """The review's figures by sheet, asset and energy: one for each month and one for all, or NaN."""
    table, number, figures = dossier.load_table(), dossier.period["number"], {}
    pivots = pivots_of(table, number)
    pivots += [Pivot(table, number, shown, all_energies(table)) for shown in list(PivotQuantity)[1:]]
    for pivot in pivots:
        sheet = pivot.shown.capitalize()
        what = "" if sheet == "Activity" else pivot.energy.label
        for row in pivot.rows:
            asset = table.rows[row]
            if asset.is_asset or sheet != "Activity":
                name = asset.id if asset.is_asset else sentence_case(asset.title)
                figures[sheet, name, what] = [*pivot.values[row], pivot.row_totals[row]]
        has_one_unit = len({pivot.units[row] for row in pivot.rows}) == 1  # or else the total is that of all energies
        if (totals := pivot.totals(pivot.rows)).unit and has_one_unit:
            figures[sheet, "All assets", what] = [*totals.by_month, totals.overall]
    return figures


def assert_months_are_the_data_reviews(path, dossier):
    expected, found = in_the_data_review(dossier), {}
    for sheet in ("Activity", "Energy", "Intensity"):
        cells = calc.values(path).items()
        headings = [value for (title, cell), value in cells if title == sheet and re.fullmatch("[A-Z]+4", cell)]
        for record in calc.records(path, sheet):
            key = (sheet, record["Asset"], "" if sheet == "Activity" else record["Of"])
            found.setdefault(key, [record.get(heading) for heading in headings[4:-1]])  # a first product leads
    for key, of_review in expected.items():
        if key not in found and key[2] == ALL_ENERGIES:  # it is left out where there is only one
            continue
        shown, figures = found.get(key, [None] * len(of_review)), list(of_review)
        numbers = [value if isinstance(value, int | float) else math.nan for value in shown]
        if key[1] == "All assets":  # the sum of nothing is 0 in a spreadsheet
            numbers, figures = np.nan_to_num(numbers).tolist(), np.nan_to_num(figures).tolist()
        if key[0] == "Energy" or np.isnan(figures[-1]):
            numbers[-1], figures[-1] = np.nan_to_num(numbers[-1]), np.nan_to_num(figures[-1])
        assert numbers == pytest.approx(figures, rel=1e-9, abs=1e-9, nan_ok=True), key


def rounded(record):
    return [f"{value:.9g}" if isinstance(value, float) else str(value) for value in record.values()]


def tonnes_in(path):
    columns = [f"{name}, t CO₂e" for name in ("Baseline", "Project", "Leakage", "Reductions")]
    return {row["Asset"]: [row.get(column, 0) for column in columns] for row in calc.records(path, "Tonnes by asset")}


def assert_tonnes_add_up(path, dossier):
    *lines, total, summary, check = tonnes_in(path).values()
    figures = [dossier.period[name] for name in HEADLINE[:4]]

    assert np.sum(lines, axis=0) == pytest.approx(figures, rel=1e-9, abs=1e-9)
    assert total == pytest.approx(summary, rel=1e-9, abs=1e-9)
    assert check[0] == "Yes"


@pytest.mark.xdist_group("calc")
class TestInCalc:
    @pytest.mark.parametrize("name", UNCHANGED)
    def test_the_formulas_alone_give_every_cached_value_and_the_products_figures(self, books, name):
        written, recalculated, dossier = books[name]
        cached, found = calc.values(written), calc.values(recalculated)
        numbers = {cell: value for cell, value in cached.items() if isinstance(value, int | float)}
        words = {cell: value for cell, value in cached.items() if value in ("Yes", "No", "–")}

        assert calc.named(recalculated) == pytest.approx(headline(dossier), rel=1e-10, abs=1e-9)
        assert {cell: found.get(cell) for cell in numbers} == pytest.approx(numbers, rel=1e-9, abs=1e-9)
        assert {cell: found.get(cell) for cell in words} == words
        assert [value for (sheet, _), value in found.items() if sheet == "Summary" and value in ("Yes", "No")] == [
            "Yes"
        ]

    @pytest.mark.parametrize("name", CHANGES)
    def test_a_changed_reading_and_factor_give_what_the_product_gives(self, books, name):
        (position, (section, at, key), _), document = CHANGES[name], case(name)
        for holder, field in ((document["readings"][position], "quantity"), (document[section][at], key)):
            holder[field] = a_tenth_more(holder[field])
        after = dossier_of(document)
        _, recalculated, before = books[f"{name}-changed"]

        assert calc.named(recalculated) == pytest.approx(headline(after), rel=1e-9)
        assert after.period["reductions"] != pytest.approx(before.period["reductions"])
        assert_months_are_the_data_reviews(recalculated, after)
        assert_tonnes_add_up(recalculated, after)
        assert "No" in calc.values(recalculated).values()

    @pytest.mark.parametrize("name", UNCHANGED)
    def test_the_months_are_the_data_reviews_and_the_tonnes_add_up(self, books, name):
        _, recalculated, dossier = books[name]

        assert_months_are_the_data_reviews(recalculated, dossier)
        assert_tonnes_add_up(recalculated, dossier)
        assert ("Summary", "A3") not in calc.values(recalculated)  # no alarm

    def test_each_bus_has_its_own_tonnes(self, books):
        tonnes = tonnes_in(books["buses-one-route-1"][1])

        # By hand: km × t of diesel per km × GJ/t × t/GJ × two years' improvement; t of LNG × GJ/t × t/GJ.
        assert tonnes["B1"][:2] == pytest.approx([61000 * 0.00032 * 41.4 * 0.0726 * 0.99**2, 18.9 * 46.5 * 0.0543])

    @pytest.mark.parametrize(
        ("name", "lines"),
        [
            ("buses-programme-2", ["B1", "B2", "Whole fleet", "Leakage"]),
            ("vehicles-mixed-fleet-1", ["T1", "T2", "T3", "V1", "V2", "Group taxis", "Leakage"]),
            ("vehicles-sampled-2", ["Group scooters", "Leakage"]),
            ("vehicles-v16-depot-2", ["E1", "E2", "E3", "T1", "T2", "Group buses", "Leakage"]),  # biofuel
            ("buses-route-change-1", ["B1", "Leakage"]),
        ],
    )
    def test_what_is_not_of_one_asset_has_its_own_line(self, books, name, lines):
        assert list(tonnes_in(books[name][1]))[:-3] == lines

    @pytest.mark.parametrize("name", ["checked", "checked-monthly"])
    def test_readings_are_compared_with_logs_and_invoices(self, books, name):
        path = books[name][1]
        found = [(row["As read"], row["Logs or invoices"]) for row in calc.records(path, "Cross-checks")]

        # A bus's daily fills are 50 kg plus 0 to 6 in turn. The second bus is 19 days late, and has 100 L more.
        fills = [(50 + day % 7) / 1000 for day in range(100)]
        assert found == [
            pytest.approx((sum(fills) + sum(fills[19:]) + 0.045, 6 + 4.5)),
            pytest.approx((2 * sum(fills) + 0.045, 6 + 4.5)),
            pytest.approx((59 * 170, 5000 + 1000 + 2000 * 1.609344)),  # only January and February have logs
        ]
        assert all(row["Remark"].startswith("Does not count") for row in calc.records(path, "Other readings"))

    def test_stations_are_compared_with_their_invoices(self, books):
        [row] = calc.records(books["stations"][1], "Cross-checks")

        # Half of the first invoice's days lie in the period, and the third repeats the second.
        assert (row["Days compared"], row["Unit"]) == ("1 Jan 2024 to 29 Feb 2024", "MWh")
        assert row["Logs or invoices"] == pytest.approx(62 / 2 + 30)

    @pytest.mark.parametrize("sheet", SORTABLE)
    def test_sorting_the_reviewers_sheets_changes_no_figure(self, books, sheet):
        before, after = (calc.records(books[name][1], sheet) for name in ("checked", "sorted"))

        assert sorted(map(rounded, after)) == sorted(map(rounded, before))
        assert after != before or sheet == "Driver logs"  # it has one line

    def test_sorting_the_readings_raises_an_alarm_on_the_sheets(self, books):
        found = calc.values(books["readings-sorted"][1])

        for sheet in ("Summary", *SORTABLE, "Calculation", "Readings"):
            assert found[sheet, "A3"].startswith("FIGURES ARE WRONG: rows of the sheet Readings have moved.")

    @pytest.mark.parametrize(("name", "first"), [("checked", "Activity"), ("buildings-campus-1", "Energy")])
    def test_it_opens_on_the_months_with_filters_and_frozen_headings(self, books, name, first):
        written, saved_by_calc = map(openpyxl.load_workbook, books[name][:2])

        for book in (written, saved_by_calc):
            assert (book.sheetnames[0], book.active.title) == ("Summary", first)
            assert [sheet.title for sheet in book if sheet.sheet_view.tabSelected] == [first]
        for sheet in SORTABLE[:4]:
            assert (written[sheet].freeze_panes, written[sheet].auto_filter.ref[:3]) == ("B5", "A4:")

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


def test_an_odometer_reading_on_both_sheets_is_an_input_once(tmp_path):
    document = daily()
    document["buses"][0]["in_service"] = "2013-01-20"

    write(document, path := tmp_path / "book.xlsx")

    book = openpyxl.load_workbook(path, read_only=True)
    as_read = [row[3] for row in book["Other readings"].iter_rows(min_row=5, values_only=True) if "odometer" in row[0]]
    assert as_read == [*range(830, 4000, 170), "=Readings!$D$5"]  # from 31 Dec to 19 Jan
    assert book["Readings"]["D5"].value == 1000 + 18 * 170


@pytest.mark.parametrize("text", AWKWARD)
def test_a_name_stays_text(tmp_path, text):
    document = case("buses-one-route") | {"name": text}
    document["readings"].append(document["readings"][0] | {"excluded": text})

    write(document, path := tmp_path / "book.xlsx")

    cells = [cell for sheet in openpyxl.load_workbook(path) for row in sheet for cell in row]
    own = [cell for cell in cells if str(cell.value).strip().replace("_x005F", "") == text]
    assert [cell.data_type for cell in own] == ["s"] * 3  # the title, the facts and the reason


@pytest.mark.parametrize("text", ["=1+1", '"&A1&"', "<r>*</r>"])
def test_ids_and_reasons_stay_text_in_the_reviewers_sheets(tmp_path, text):
    document = json.dumps(checked())
    for name in ("B1", "lng", "Lost"):
        document = re.sub(
            f'"(id|asset|fuel|estimated)": "{name}"', lambda key: f'"{key[1]}": {json.dumps(text)}', document
        )

    write(json.loads(document), path := tmp_path / "book.xlsx")

    book = openpyxl.load_workbook(path, read_only=True)
    for sheet in (*SORTABLE, "Workings", "Readings", "Other readings"):
        assert {cell.data_type for row in book[sheet] for cell in row if text in str(cell.value)} == {"s"}, sheet
