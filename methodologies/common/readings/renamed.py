"""Readings under other ids, so that two versions can be compared although records were renamed between them."""

from collections.abc import Iterable, Iterator
from functools import cached_property

from methodologies.common.days import Span
from methodologies.common.inputs.renaming import Renaming
from methodologies.common.readings.totals import ReadingSource, Stream, Total


def renamed_stream(stream: Stream, renaming: Renaming) -> Stream:
    return Stream(**renaming.reading(stream._asdict())) if renaming else stream


def renamed_totals(totals: Iterable[Total], renaming: Renaming) -> Iterator[Total]:
    streams: dict[Stream, Stream] = {}
    for total in totals:
        if total.stream not in streams:
            streams[total.stream] = renamed_stream(total.stream, renaming)
        yield total._replace(stream=streams[total.stream])


class RenamedReadings:
    """A `ReadingSource` that gives another's readings with their ids translated."""

    def __init__(self, source: ReadingSource, renaming: Renaming) -> None:
        self._source, self._renaming = source, renaming

    @cached_property
    def _originals(self) -> dict[Stream, Stream]:
        streams = {total.stream for total in self._source.totals()}
        return {renamed_stream(stream, self._renaming): stream for stream in streams}

    def totals(self) -> Iterable[Total]:
        return renamed_totals(self._source.totals(), self._renaming)

    def daily(self, stream: Stream, month: Span) -> Iterable[Total]:
        return renamed_totals(self._source.daily(self._originals[stream], month), self._renaming)
