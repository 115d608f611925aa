"""Readings as a table."""

from collections.abc import Callable, Sequence
from functools import partial
from operator import attrgetter
from urllib.parse import urlencode

from django.db.models import QuerySet
from django.http import HttpRequest

from frontend.addresses import address
from frontend.shown.results import Results
from frontend.tables import PAGE_SIZE, Cell, Column, Selection, Table
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.totals import describe
from methodologies.trace.titles import with_noun
from methodologies.trace.wording import sentence_case, write_stated
from monitoring.imports.reading_export import export_readings
from monitoring.models import Reading
from monitoring.readings.listing import ORDER
from projects.models import Project


def reading_selection(project: Project, *, are_excluded: bool = False) -> Selection[Reading]:
    """Return what can be done with ticked readings. If the list has only excluded ones, they can be included again."""
    labels = {"include": "Include again"} if are_excluded else {"exclude": "Exclude"}
    labels["remove"] = "Remove"
    actions = [(label, address(project, f"{action}-selected-readings")) for action, label in labels.items()]
    return Selection(attrgetter("number"), actions, "number")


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
    selection: Selection[Reading] | None = None,
) -> Table[Reading]:
    """Return a table of the readings. After editing one of them, the user is redirected to `onward`."""

    def days(reading: Reading) -> Cell:
        note = "With evidence" if reading.evidence else ""
        if reading.superseded_in and not results.past:
            note = "Replaced or removed"
        return Cell(reading.span.brief, f"{start}{reading.number}/{back}", note)

    def quantity(reading: Reading) -> Cell:
        note = f"Estimated: {reading.estimated}" if reading.estimated else ""
        if reading.excluded:
            note = f"Excluded: {reading.excluded}"
        return Cell(write_stated(reading.quantity), note=note)

    def what(reading: Reading) -> Cell:
        stream = reading.stream
        if stream.measure == Measure.ODOMETER:
            text = f"Odometer {stream.meter}" if stream.meter else "Odometer"
        else:
            text = describe(stream.parts)
        return Cell(sentence_case(text), note=stream.route and f"On {with_noun('route', stream.route)}")

    def origin(reading: Reading) -> Cell:
        return Cell(f"Version {reading.added_in}", versions and f"{versions}{reading.added_in}/", reading.origin)

    def asset(reading: Reading) -> Cell:
        name = reading.stream.asset
        return Cell(name, f"{assets}?{urlencode({'id': name})}") if name else Cell("Whole project")

    # The URLs are reversed once and not for each row, which would be slow.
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
        exporter=partial(export_readings, results.project, name=name),
        selection=selection,
    )
