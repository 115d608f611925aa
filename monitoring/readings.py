"""Storing readings."""

from collections.abc import Sequence

from methodologies.common.inputs import readings as inputs
from methodologies.common.readings.totals import Total
from monitoring.models import Reading, Stream
from monitoring.models.readings import split_amount
from projects.models import Change


def store_readings(change: Change, readings: Sequence[inputs.Reading]) -> None:
    """As part of a change that is under way. Each remembers its place in the list."""
    totals = [Total.of(reading) for reading in readings]
    streams = {stream.parts: stream for stream in change.project.streams.all()}
    new = {
        parts: Stream(project=change.project, **parts._asdict())
        for parts in dict.fromkeys(total.stream for total in totals)
        if parts not in streams
    }
    Stream.objects.bulk_create(new.values(), batch_size=1000)
    streams |= new
    rows = []
    for row, total in enumerate(totals, start=1):
        digits, decimals = split_amount(total.amount)
        rows.append(
            Reading(
                stream_id=streams[total.stream].pk,
                start=total.span.first,
                end=total.span.last,
                is_interval=total.is_interval,
                digits=digits,
                decimals=decimals,
                added_in=change.revision,
                row=row,
            )
        )
    Reading.objects.bulk_create(rows, batch_size=5000)
