"""Readings as a table."""

from collections.abc import Callable, Sequence
from urllib.parse import urlencode

from django.db.models import QuerySet
from django.http import HttpRequest

from frontend.shown.results import Results
from frontend.tables import PAGE_SIZE, Cell, Column, Table
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.totals import describe
from methodologies.trace.wording import sentence_case, write_stated
from monitoring.models import Reading
from monitoring.readings.listing import ORDER


def reading_table(
    request: HttpRequest,
    results: Results,
    name: str,
    caption: str,
    readings: QuerySet[Reading],
    quick: Callable[[int], Sequence[Reading] | None] | None = None,
    *,
    onward: str = "",
    size: int = PAGE_SIZE,
) -> Table[Reading]:
    """Return a table of the readings. After editing one of them, the user is redirected to `onward`."""

    def days(reading: Reading) -> Cell:
        note = "With evidence" if reading.evidence else ""
        if reading.superseded_in and not results.past:
            note = "No longer counts"
        exact = f"{reading.start}/{reading.end}" if reading.is_interval else str(reading.start)
        return Cell(reading.span.brief, f"{start}{reading.number}/{back}", note, exact)

    def quantity(reading: Reading) -> Cell:
        note = f"Estimated: {reading.estimated}" if reading.estimated else ""
        if reading.excluded:
            note = f"Left out: {reading.excluded}"
        return Cell(write_stated(reading.quantity), note=note, value=f"{reading.quantity} {note}".strip())

    def what(reading: Reading) -> Cell:
        stream = reading.stream
        if stream.measure == Measure.ODOMETER:
            text = f"Odometer {stream.meter}" if stream.meter else "Odometer"
        else:
            text = describe(stream.parts)
        return Cell(sentence_case(text), note=stream.route and f"On route {stream.route}")

    def origin(reading: Reading) -> Cell:
        text = f"Version {reading.added_in}"
        return Cell(
            text, versions and f"{versions}{reading.added_in}/", reading.origin, f"{text} {reading.origin}".strip()
        )

    def asset(reading: Reading) -> Cell:
        name = reading.stream.asset
        return Cell(name, f"{assets}?{urlencode({'id': name})}") if name else Cell("Whole project")

    # The URLs are reversed once and not for each row, since an export has very many rows.
    start, versions = (results.link(name, 1).removesuffix("1/") for name in ("reading", "version"))
    assets, back = results.address("asset"), f"?{urlencode({'next': onward})}" if onward else ""
    columns: list[Column[Reading]] = [
        Column("days", "Days", days, order="start"),
        Column("asset", "Asset", asset, order="stream__asset"),
        Column("measure", "Measure", what, minor=True, order="stream__measure"),
        Column("quantity", "Quantity", quantity, numeric=True),
        Column("version", "Source", origin, minor=not onward, order="added_in"),
    ]
    return Table(
        request,
        name,
        caption,
        columns,
        readings.prefetch_related("stream", "source").order_by(*ORDER),
        quick=quick,
        size=size,
    )
