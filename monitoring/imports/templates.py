"""The CSV template that users can fill in, for each kind of import."""

import csv
from collections.abc import Iterator
from datetime import timedelta

from django.http import HttpResponse
from django.utils.http import content_disposition_header

from methodologies.common.days import Span
from methodologies.common.inputs.readings import QUANTITIES, Measure
from monitoring.imports.kinds import ImportKind
from monitoring.imports.reader.mapping import Target
from monitoring.values.cell_text import inert

EXAMPLE = "Made-up example"

# None has three decimals, so its decimal mark is never taken for a thousands separator, in any locale.
_AMOUNTS = ("1250.5", "980.25", "1075.75", "1130.5")
_LEFT_BLANK = ("meter", "gas", "route", "product")


def template(kind: ImportKind) -> HttpResponse:
    rows = list(_of_entries(kind) if kind.model else _of_readings(kind))
    disposition = content_disposition_header(as_attachment=True, filename=f"{kind.key}-template.csv")
    response = HttpResponse(
        "\ufeff", content_type="text/csv; charset=utf-8", headers={"Content-Disposition": disposition}
    )
    writer = csv.writer(response)
    writer.writerow(map(inert, [*rows[0], "Note"]))
    if not kind.model or kind.model.comes_in_lists:  # made-up rows of other kinds would not fit the project
        writer.writerows([*map(inert, row.values()), EXAMPLE] for row in rows)
    return response


def _of_readings(kind: ImportKind) -> Iterator[dict[str, str]]:
    """Yield rows for two months of each measure that the project's first asset needs."""
    expected = [series for series in kind.definition.plan if series.subject.id and series.measure != Measure.ODOMETER]
    units = {
        (series.measure, series.fuel): series.unit
        for series in expected
        if series.subject == expected[0].subject and series.due
    }
    first = Span.month_of(kind.definition.validated().crediting_period.start)
    for position, ((measure, fuel), unit) in enumerate((units or {(kind.measures[0], ""): ""}).items()):
        for later, month in enumerate((first, Span.month_of(first.last + timedelta(days=1)))):
            yield {
                "Asset": expected[0].subject.id if expected else "A1",
                "Start": str(month.first),
                "End": str(month.last),
                "Measure": measure,
                "Fuel": fuel,
                "Value": _AMOUNTS[(2 * position + later) % len(_AMOUNTS)],
                "Unit": unit or QUANTITIES[measure].example.partition(" ")[2],
                **{kind.targets[key].label: "" for key in _LEFT_BLANK if key in kind.targets},
            }


def _of_entries(kind: ImportKind) -> Iterator[dict[str, str]]:
    for number in (1, 2):
        yield dict(_column(kind, target, number) for target in kind.targets.values() if not target.is_repeated)


def _column(kind: ImportKind, target: Target, number: int) -> tuple[str, str]:
    if target.measured:
        amount, _, unit = target.measured.example.partition(" ")
        return f"{target.label} ({unit})", amount if target.is_asked_for or target.key == "co2" else ""
    day = kind.definition.validated().start_date + timedelta(days=31)
    usual = {
        "day": str(day.replace(day=13 + number)),
        "number": "12.5",
        "whole": "12",
        "text": f"{kind.noun.capitalize()} {number}" if target.key in ("id", "equipment", "name") else "Example",
    }
    value = target.example or next(iter(target.options), usual.get(target.kind, ""))
    return target.label, value if target.needed or target.example else ""
