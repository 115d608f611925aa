"""The one place where rows of readings are written, for a change that is under way."""

from collections.abc import Callable, Collection, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor

import polars as pl
from django.db.models import Max

from methodologies.common.inputs import readings as inputs
from methodologies.common.readings import totals
from monitoring.integrity import chain
from monitoring.models import Reading, Stream, among
from monitoring.readings import bulk
from monitoring.readings.tallying import Tallies
from monitoring.values.amounts import split_amount
from monitoring.values.digests import digest_of_readings
from projects.models import Change, Project


def write(
    change: Change,
    added: Sequence[Reading] | pl.DataFrame,
    superseded: Collection[int] = (),
    report: Callable[[float], None] = lambda share: None,
) -> None:
    """The new ones get their numbers here. A frame is far quicker than model instances."""
    project = change.project
    old = Reading.objects.numbered(project, superseded)
    thinned = set(old.values_list("stream", flat=True).distinct())
    old.update(superseded_in=change.revision)
    first = project.streams.aggregate(last=Max("tally__last_number", default=0))["last"] + 1
    unwritten = None
    if isinstance(added, pl.DataFrame):
        added = unwritten = added.with_columns(number=pl.int_range(first, first + len(added)), added_in=change.revision)
    else:
        for number, reading in enumerate(added, first):
            reading.number = number
        Reading.objects.bulk_create(added, batch_size=5000)
        streams = among({reading.stream_id for reading in added})
        added = bulk.frame_of(Reading.objects.filter(stream__in=streams, number__gte=first))
    tallies = Tallies(change, added, thinned)
    with ThreadPoolExecutor(1) as beside:  # while the database is busy with a frame's rows
        summed, digest = beside.submit(tallies.add_new), beside.submit(digest_of_readings, added)
        if unwritten is not None:
            bulk.insert(unwritten, report)
    summed.result()
    tallies.save()
    chain.seal_readings(change, added, superseded, digest.result())


def stream_keys(project: Project, wanted: Iterable[totals.Stream]) -> dict[totals.Stream, int]:
    """Their primary keys. Streams that are new are made."""
    wanted = list(dict.fromkeys(wanted))
    assets = {stream.asset for stream in wanted}
    near = project.streams.filter(asset__in=assets) if len(assets) < 100 else project.streams.all()
    keys = {parts: pk for pk, parts in near.parts().items()}
    new = {each: Stream(project_id=project.pk, **each._asdict()) for each in wanted if each not in keys}
    Stream.objects.bulk_create(new.values(), batch_size=1000)
    return keys | {parts: stream.pk for parts, stream in new.items()}


def rows_for(change: Change, readings: Sequence[inputs.Reading]) -> list[Reading]:
    """Not yet written."""
    parts = [totals.Stream.of(reading) for reading in readings]
    keys, rows = stream_keys(change.project, parts), []
    for reading, stream in zip(readings, parts, strict=True):
        digits, decimals = split_amount(reading.quantity.amount)
        rows.append(
            Reading(
                stream_id=keys[stream],
                start=reading.span.first,
                end=reading.span.last,
                is_interval=reading.date is None,
                digits=digits,
                decimals=decimals,
                added_in=change.revision,
                evidence=[each.model_dump() for each in reading.evidence] or None,
                excluded=reading.excluded,
                estimated=reading.estimated,
            )
        )
    return rows
