"""Combining the readings of a workbook's parts into one staged import."""

from collections.abc import Sequence

import polars as pl

from methodologies.common.readings.totals import Stream
from methodologies.trace.document import Json
from methodologies.trace.wording import write_count, write_day
from monitoring.imports.staging import StagedImport
from monitoring.values.amount_columns import AMOUNT

_SAME_READING = ["stream", "start", "end", "is_interval", "amount"]


class CombinedReadings:
    """The readings of several parts, each given with its name. A reading that two parts have is taken once."""

    def __init__(self, parts: Sequence[tuple[str, StagedImport]]) -> None:
        self.sources: list[Json] = []
        self.superseded = sorted({number for _, staged in parts for number in staged.outline.superseded})
        self.repeats = 0
        self.warnings: list[str] = []
        self._positions: dict[Stream, int] = {}
        frames: list[pl.DataFrame] = []
        for name, staged in parts:
            frame = self._renumbered(staged)
            for (earlier_name, _), earlier in zip(parts, frames, strict=False):
                frame = self._without_repeats(frame, name, earlier, earlier_name)
            frames.append(frame)
        self.frame = pl.concat(frames, how="diagonal_relaxed").drop("amount") if frames else pl.DataFrame()

    @property
    def removed(self) -> int:
        """Return how many stored readings are superseded with no correction in their place."""
        return len(self.superseded) - (self.frame["replaces"].count() if "replaces" in self.frame.columns else 0)

    @property
    def streams(self) -> list[Stream]:
        return list(self._positions)

    @property
    def streams_in_use(self) -> list[Stream]:
        streams = self.streams
        return [streams[position] for position in self.frame["stream"].unique()] if len(self.frame) else []

    def _renumbered(self, staged: StagedImport) -> pl.DataFrame:
        positions = [self._positions.setdefault(stream, len(self._positions)) for stream in staged.outline.streams]
        frame = staged.readings.with_columns(
            AMOUNT,
            stream=pl.Series(positions, dtype=pl.UInt32).gather(staged.readings["stream"]),
            sheet=pl.col("sheet").cast(pl.UInt32) + len(self.sources),
        )
        self.sources += staged.outline.sources
        return frame

    def _without_repeats(self, frame: pl.DataFrame, name: str, earlier: pl.DataFrame, other: str) -> pl.DataFrame:
        """Drop the readings that an earlier part has too, and warn if the rest are of the same things and days."""
        new = frame.join(earlier, _SAME_READING, "anti", maintain_order="left")
        if repeats := len(frame) - len(new):
            self.repeats += repeats
            self.warnings.append(
                f"{name} has {write_count(repeats, 'reading')} that {other} has too. Each counts only once."
            )
        both = self._days_by_subject(new).join(self._days_by_subject(earlier), "subject")
        both = both.filter(pl.col("start") <= pl.col("end_right"), pl.col("start_right") <= pl.col("end"))
        for subject, start, _, other_start, _ in both.sort("subject").head(1).rows():
            stream = self.streams[subject]
            self.warnings.append(
                f"{other} and {name} both have {stream.fuel or stream.measure} for {stream.asset or 'the project'} "
                f"from {write_day(max(start, other_start))} on, and both would count. If one is a summary, skip it."
            )
        return new

    def _days_by_subject(self, frame: pl.DataFrame) -> pl.DataFrame:
        """Return the first and last day for each asset, measure and fuel, which is named by its first stream."""
        first: dict[object, int] = {}
        subjects = [
            first.setdefault((stream.asset, stream.measure, stream.fuel, stream.product), position)
            for stream, position in self._positions.items()
        ]
        subject = pl.Series("subject", subjects, dtype=pl.UInt32).gather(frame["stream"])
        return frame.with_columns(subject).group_by("subject").agg(pl.min("start"), pl.max("end"))
