"""The totals that a preview shows."""

from datetime import date

import polars as pl

from methodologies.common.readings.totals import Stream
from monitoring.imports.summing import totals

STREAMS = [Stream("B1", "fuel", "lng", "", "", "", "kg"), Stream("B1", "service", "", "", "", "", "km")]
DAY = date(2024, 1, 5)
READINGS = pl.DataFrame({"stream": [0, 0, 1], "digits": [2, 3, 70], "amount": [2.0, 3.0, 70.0]}).with_columns(
    decimals=0, start=DAY, end=DAY
)


def test_each_total_names_the_columns_that_it_came_from():
    found = totals(READINGS.with_columns(column=pl.Series([1, 0, 2])), STREAMS, ["Depot", "Road", "Km"])
    assert [(total.amount, total.columns) for total in found] == [("5", ["Depot", "Road"]), ("70", ["Km"])]


def test_readings_are_summed_without_headings():
    assert [(total.amount, total.columns) for total in totals(READINGS, STREAMS)] == [("5", []), ("70", [])]
