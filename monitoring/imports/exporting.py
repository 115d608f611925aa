"""Exports of entries as CSV files that can be edited and imported back."""

import csv
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django.http import HttpResponse
from django.utils.http import content_disposition_header

from methodologies.trace.document import Json
from monitoring.imports.kinds import ImportKind
from monitoring.imports.reader.entry_values import value_at
from monitoring.imports.reader.mapping import Target
from monitoring.imports.reader.references import REFERENCE, References
from monitoring.values.cell_text import guarded
from projects.definition import Definition
from projects.models import Project

CSV = "text/csv; charset=utf-8"
BYTE_ORDER_MARK = "\ufeff"  # without it, Excel assumes a local code page


def as_download(name: str) -> dict[str, str]:
    """Return the headers of a response that is saved under that name."""
    return {"Content-Disposition": content_disposition_header(as_attachment=True, filename=name) or ""}


def export_entries(
    project: Project, definition: Definition, section: str, entries: Sequence[tuple[int, Json]]
) -> HttpResponse:
    """Return the entries, given with their primary keys, with a column for each field that an import can fill."""
    response = HttpResponse(BYTE_ORDER_MARK, content_type=CSV, headers=as_download(f"{section}.csv"))
    csv.writer(response).writerows(entry_rows(project, ImportKind(definition, section), entries))
    return response


def entry_rows(project: Project, kind: ImportKind, entries: Sequence[tuple[int, Json]]) -> list[tuple[str, ...]]:
    """Return the headings and then each entry's cells."""
    references, columns = References.of(project.pk), []
    for target in kind.exported_targets:
        if target == REFERENCE:
            columns.append([target.label, *(references.written(pk) for pk, _ in entries)])
        else:
            columns.append(_column(target, [value_at(data, target.path) for _, data in entries]))
    return list(zip(*columns, strict=True))


def _column(target: Target, values: Sequence[Any]) -> list[str]:
    """Return a heading and its cells. A unit that all the values share is in the heading, so that they are numbers."""
    unit = target.counted_in
    if target.measured and len(units := {value.partition(" ")[2] for value in values if value}) == 1:
        unit, values = units.pop(), [value and value.partition(" ")[0] for value in values]
    heading = f"{target.label} ({unit})" if unit else target.label
    return [guarded(heading), *("" if value is None else _cell(target, value) for value in values)]


def _cell(target: Target, value: Any) -> str:
    match target.kind:
        case "flag":
            return "Yes" if value else "No"
        case "number" | "whole":
            return f"{Decimal(str(value)).normalize():f}"
        case "day" | "quantity":
            return str(value)
        case "list":
            has_separator = len(value) == 1 and ("," in value[0] or "+" in value[0])
            return guarded("; ".join(value) + (";" if has_separator else ""))
    return guarded(value)
