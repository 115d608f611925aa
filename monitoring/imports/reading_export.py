"""The export of readings as a CSV file that can be edited and imported back."""

import csv
import io
from collections.abc import Iterator, Sequence
from itertools import islice

from django.db.models import QuerySet
from django.http import StreamingHttpResponse

from methodologies.common.readings.totals import Stream
from monitoring.imports.exporting import BYTE_ORDER_MARK, CSV, as_download
from monitoring.imports.reader.exported_readings import HEADINGS, ORIGIN
from monitoring.imports.reader.mapping import WHOLE
from monitoring.imports.reader.references import REFERENCE, References
from monitoring.models import Reading, Source
from monitoring.values.amounts import join_amount
from monitoring.values.cell_text import guarded
from projects.models import Project

_AT_ONCE = 5000
_SELDOM_USED = ("gas", "product", "route")


def export_readings(project: Project, readings: QuerySet[Reading], name: str = "readings") -> StreamingHttpResponse:
    """Return the readings in their order, as a download that is written while it is sent."""
    return StreamingHttpResponse(
        _chunks(_rows(project, readings)), content_type=CSV, headers=as_download(f"{name}.csv")
    )


def _chunks(rows: Iterator[Sequence[object]]) -> Iterator[str]:
    yield BYTE_ORDER_MARK
    while batch := list(islice(rows, _AT_ONCE)):
        csv.writer(text := io.StringIO()).writerows(batch)
        yield text.getvalue()


def _rows(project: Project, readings: QuerySet[Reading]) -> Iterator[Sequence[object]]:
    streams, references = project.streams.parts(), References.of(project.pk)
    used = [part for part in _SELDOM_USED if any(getattr(stream, part) for stream in streams.values())]
    named = ["asset", "of", "fuel", "meter", *used]
    yield [
        *(HEADINGS[key] for key in (*named, "date", "end", "value", "unit", "excluded", "estimated")),
        ORIGIN,
        REFERENCE.label,
    ]
    names = {pk: [_name(stream, key) for key in named] for pk, stream in streams.items()}
    sources = {source.pk: source for source in Source.objects.filter(change__project=project)}
    columns = ("stream", "number", "start", "end", "is_interval", "digits", "decimals", "excluded", "estimated")
    rows = readings.prefetch_related(None).values_list(*columns, "source", "row").iterator(_AT_ONCE)
    for stream, number, start, end, is_interval, digits, decimals, excluded, estimated, source, row in rows:
        yield [
            *names[stream],
            start,
            end if is_interval else "",
            f"{join_amount(digits, decimals):f}",
            streams[stream].unit,
            excluded and guarded(excluded),
            estimated and guarded(estimated),
            sources[source].place_of(row) if source and row else "",
            references.written(number),
        ]


def _name(stream: Stream, key: str) -> str:
    if key == "asset" and not stream.asset:
        return WHOLE
    return guarded(stream.measure if key == "of" else getattr(stream, key))
