"""The table of assets by months, and its views."""

import numpy as np
import pytest

from methodologies.calculation import calculate
from methodologies.common.data_review.pivot import CellState, PivotQuantity, pivot_of
from methodologies.common.data_review.table import HISTORY, NO_DOUBT, MonthlyTable
from methodologies.project_file import validate_project
from tests.methodologies.data_review.depot import depot, reading_of
from tests.methodologies.rules import builders as b


def view(file, shown, period=1):
    """It goes through the stored form, as every page does."""
    table = MonthlyTable.unpacked(calculate(validate_project(file)).review.table.packed())
    return pivot_of(table, period, shown, None)


@pytest.mark.parametrize(
    ("shown", "unit", "january", "year"),
    [
        (PivotQuantity.ACTIVITY, "km", 5000, 60_000),
        (PivotQuantity.ENERGY, "kg", 1800, 21_600),
        (PivotQuantity.INTENSITY, "kg/100 km", 36, 36),
    ],
)
def test_a_row_is_in_the_users_units_with_its_total(shown, unit, january, year):
    pivot = view(depot(), shown)

    row = pivot.table.row_of["B1"]

    assert pivot.units[row].replace("\xa0", " ") == unit
    assert (pivot.values[row, 0], pivot.row_totals[row]) == pytest.approx((january, year))


def test_missing_zero_and_estimated_cells_are_told_apart():
    file = depot(lost=[("B1", "2021-03")])
    reading_of(file, "B1", "fuel", "2021-06")["quantity"] = "0 kg"
    reading_of(file, "B1", "fuel", "2021-09")["estimated"] = "The card reader failed."
    file["buses"][0]["retired"] = "2021-11-30"

    pivot = view(file, PivotQuantity.ENERGY)

    row = pivot.table.row_of["B1"]
    states = [CellState(pivot.states[row, month - 1]).name for month in (1, 3, 6, 9, 12)]
    assert states == ["READ", "MISSING", "ZERO", "ESTIMATED", "ABSENT"]
    assert np.flatnonzero(pivot.doubts[row] != NO_DOUBT).tolist() == [2, 5]


def test_the_doubtful_come_first():
    pivot = view(depot(in_miles=["B5"]), PivotQuantity.INTENSITY)

    [rows] = pivot.in_order(pivot.rows)

    assert [pivot.table.rows[row].id for row in rows] == ["B5", "B1", "B2", "B3", "B4", "B6"]


def test_a_bill_is_spread_over_its_days_in_the_history_too():
    pivot = view(b.shop(), PivotQuantity.ENERGY, HISTORY)

    assert len(pivot.columns) == 36
    assert pivot.values[0, 0] == pytest.approx(3000 * 31 / 1096)
    assert pivot.totals(pivot.rows).overall == pytest.approx(3000)


@pytest.mark.parametrize("file", [depot(), b.plant(), b.taxis(), b.shop()], ids=lambda file: file["methodology"])
def test_the_tables_tonnes_add_up_to_the_result(file):
    found = calculate(validate_project(file))

    table, [period] = found.review.table, found.as_json()["periods"]

    columns = table.columns_of(1)
    sums = table.baseline[:, columns].sum(), table.emissions[:, columns].sum()
    assert sums == pytest.approx((period["baseline"], period["project"]))
