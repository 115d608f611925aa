"""The only code that writes rows of readings. It runs inside a change that is being recorded."""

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
    within: Collection[int] | None = None,
) -> None:
    """Number and insert the `added` readings, and mark the readings with the numbers in `superseded` as superseded.

    It also updates each stream's `Tally` and appends to the hash chain. A frame is far quicker to store than model
    instances. If the streams of the superseded readings are known, give their keys in `within`, to search no others.
    """
    project = change.project
    old = Reading.objects.numbered(project, superseded, within)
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
    with ThreadPoolExecutor(1) as executor:  # sum and hash while the database inserts the frame's rows
        summed, digest = executor.submit(tallies.add_new), executor.submit(digest_of_readings, added)
        if unwritten is not None:
            bulk.insert(unwritten, report)
    summed.result()
    tallies.save()
    chain.seal_readings(change, added, superseded, digest.result())


def stream_keys(project: Project, wanted: Iterable[totals.Stream]) -> dict[totals.Stream, int]:
    """Return primary keys by stream, including every wanted stream. Create those that do not exist yet."""
    wanted = list(dict.fromkeys(wanted))
    assets = {stream.asset for stream in wanted}
    candidates = project.streams.filter(asset__in=assets) if len(assets) < 100 else project.streams.all()
    keys = {parts: pk for pk, parts in candidates.parts().items()}
    new = {parts: Stream(project_id=project.pk, **parts._asdict()) for parts in wanted if parts not in keys}
    Stream.objects.bulk_create(new.values(), batch_size=1000)
    return keys | {parts: stream.pk for parts, stream in new.items()}


def rows_for(change: Change, readings: Sequence[inputs.Reading]) -> list[Reading]:
    """Return unsaved `Reading` rows for validated readings, creating any streams that they need."""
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
                evidence=[file.model_dump() for file in reading.evidence] or None,
                excluded=reading.excluded,
                estimated=reading.estimated,
            )
        )
    return rows
