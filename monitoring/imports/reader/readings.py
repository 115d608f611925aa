"""Turning rows into readings. A row is accepted or rejected whole, however many readings it holds."""

import re
from collections.abc import Mapping as Lookup
from collections.abc import Sequence
from itertools import pairwise

import polars as pl

from methodologies.common.days import Span
from methodologies.common.inputs.readings import TRAVEL as TRAVEL  # programs import it from here
from methodologies.common.inputs.readings import Measure
from methodologies.trace.wording import write_count, write_day, write_stated
from monitoring.imports.reader import covering, dates, differences, doubles, multipliers, netting, sums, unread
from monitoring.imports.reader.cells import Cells
from monitoring.imports.reader.days import DELIVERED, END, START, last_possible_day, reject_future
from monitoring.imports.reader.history import EarlierReadings
from monitoring.imports.reader.mapping import Mapping, Target
from monitoring.imports.reader.products import doubt_about_products
from monitoring.imports.reader.sheets import Sheet
from monitoring.imports.reader.table_doubts import doubt_tables
from monitoring.values.amounts import join_amount

TARGETS = {
    "asset": Target("asset", "Asset", "choice", needed=True, is_open=True),
    "date": START,
    "end": END,
    "days": Target("days", "Number of days", "whole"),
    "delivered": DELIVERED,
    "month": Target("month", "Month", "day"),
    "year": Target("year", "Year", "day"),
    "of": Target("of", "Measure", "choice", needed=True, is_open=True),
    "unit": Target("unit", "Unit", "choice", needed=True),
    "product": Target("product", "Product", "text", is_open=True),
    "multiplier": Target("multiplier", "Multiplier", "number"),
    "serial": Target("serial", "Register's number", "text"),
}


class Readings(Cells):
    """The readings of some sheets, as they would be stored.

    Once the cells are parsed, credit notes are subtracted, dates become periods, running totals become use, multipliers
    are applied, and the values for one period are added up. `frame` has each reading's line (`at`), indexes into
    `columns` and `streams`, its `start` and `end`, and its number as `digits` and `decimals`.
    """

    def __init__(
        self,
        sheets: Sequence[Sheet],
        mapping: Mapping,
        targets: Lookup[str, Target] = TARGETS,
        history: EarlierReadings | None = None,
    ) -> None:
        super().__init__(sheets, mapping, targets, history or EarlierReadings())
        written = self.sound(self.as_written)
        bounds = written["column"].search_sorted(pl.Series(range(len(self.columns) + 1), dtype=pl.UInt16))
        columns = [written[first:last] for first, last in pairwise(bounds)]  # slices, which take no memory
        self._doubt_columns(columns)
        uses, differences_of_registers = self._uses(columns)
        dated, self.covers = covering.with_periods(self, pl.concat([written.clear(), *uses]))
        frame = self._multiplied(pl.concat([dated, *differences_of_registers]))
        frame = doubles.without_doubles(self, self.sound(frame), self.covers)
        self._frame = frame if frame["as_read"].count() else frame.drop("as_read")
        self.as_written = self.as_written.select("at", "stream", "column", "digits")  # all that is needed of it now
        self._check_days()
        self._doubt_rows()

    @property
    def frame(self) -> pl.DataFrame:
        """Return the readings of the rows that are accepted so far."""
        return self.sound(self._frame)

    @property
    def routes(self) -> pl.Series:
        """Return the route that each line names, or null. Of the streams, only those of travel have it."""
        return self._named["route"]

    def reject_streams(self, faults: Lookup[int, str], place: str | None) -> None:
        """Reject every row of the streams in `faults`, which maps a stream's index to the reason.

        The reason is reported against the column `place` or, if that is None, against the column of the value.
        """
        faulty = self.as_written.filter(pl.col("stream").is_in(list(faults)))
        for (column,), part in faulty.group_by("column", maintain_order=True):
            self.rows.reject(part["at"], place or self.columns[column], part["stream"].replace_strict(dict(faults)))

    def understood(self, lines: Sequence[int]) -> dict[tuple[int, str], str]:
        """Return how the cells of the given lines were interpreted, with values and dates as they would be stored."""
        texts = super().understood(lines)
        for row in self._frame.filter(pl.col("at").is_in(list(lines))).rows(named=True):
            amount, days = self.mapping.amounts[row["column"]], Span(row["start"], row["end"])
            quantity = f"{join_amount(row['digits'], row['decimals']):f} {self.streams[row['stream']].unit}"
            texts[row["at"], amount.name] = write_stated(quantity) if self.streams[row["stream"]].unit else quantity
            if row["is_interval"] and self.pick(END.key):
                texts[row["at"], self.place(END)] = write_day(days.last)
            elif row["is_interval"]:
                texts[row["at"], self.place(self.start_of(amount))] = days.brief
        return texts

    def _doubt_columns(self, columns: Sequence[pl.DataFrame]) -> None:
        for position, amount in enumerate(self.mapping.amounts):
            if question := differences.doubt_about_use(self, columns[position], position):
                self.ask(question)
            path = ("amounts", str(position))
            question = multipliers.question_about_scale(self.rows.taken, amount.column, amount.unit, path)
            if question and amount.scaled is None and not amount.times:
                self.ask(question)

    def _uses(self, columns: Sequence[pl.DataFrame]) -> tuple[list[pl.DataFrame], list[pl.DataFrame]]:
        """Return two lists of frames: use stated within a row, and use found by subtracting one row from the next."""
        of_rows, between_rows = [], []
        for amount, frame in zip(self.mapping.amounts, columns, strict=True):
            if amount.since:
                of_rows.append(differences.within_rows(self, frame, amount))
            elif amount.is_register and amount.of != Measure.ODOMETER:
                between_rows.append(differences.between_rows(self, frame, amount).select(frame.columns))
            else:
                of_rows.append(netting.without_negatives(self, frame, amount.name))
        return of_rows, between_rows

    def _multiplied(self, frame: pl.DataFrame) -> pl.DataFrame:
        if not (self.pick("multiplier") or any(amount.times or amount.scaled for amount in self.mapping.amounts)):
            return frame
        amounts = enumerate(self.mapping.amounts)
        return pl.concat(multipliers.multiplied(self, frame.filter(column=index), amount) for index, amount in amounts)

    def _check_days(self) -> None:
        frame, first_day = self._frame, self.mapping.first_day
        if first_day:
            early = frame.filter(pl.col("end") < first_day)["at"].unique()
            self.rows.skip(early, "", f"It ends before {write_day(first_day)}.")
        used = frame.filter(pl.col("end") > last_possible_day(), pl.col("digits") > 0)  # a 0 may be dated later
        reject_future(self, self.start_of(self.mapping.amounts[0]), used["at"], used["start"])
        for line, end in self.sound(used).head(1).select("at", "end").rows():
            self.rows.warnings.append(
                f"The period in {self.rows.place_of(line)} runs to {write_day(end)}, which is yet to come. Its value "
                "would be spread over all of those days."
            )

    def _doubt_rows(self) -> None:
        doubt_tables(self)
        doubles.doubt_about_copies(self)
        sums.doubt_about_sums(self, self.frame)
        about_rows = unread.doubts_about_rows(self, are_readings=True)
        for question in (*about_rows, unread.doubt_about_multiplier(self), doubt_about_products(self)):
            if question:
                self.ask(question)
        if self.mapping.goes_across == "dates":
            self.rows.warnings += [
                f"The column “{name}” is not read. If it is a month, change its heading to just the month and year."
                for name in unread.unread_columns(self)
                if any(map(dates.month_named, re.findall(r"[^\W\d]+", name)))
            ]
        if self.mapping.across == "times":
            self._warn_of_part_days()

    def _warn_of_part_days(self) -> None:
        written = self.sound(self.as_written)
        counts = (
            self.rows.places[written["at"]]
            .with_columns(written["at"])
            .group_by("sheet", "row")
            .agg(pl.len(), pl.min("at"))
        )
        # The day on which the clocks go forward is an hour short.
        short = counts.filter(pl.col("len") < 0.95 * pl.col("len").median()).sort("at")
        if len(short):
            self.rows.warnings.append(
                f"{write_count(len(short), 'day has', 'days have')} blanks among its times, such as "
                f"{self.rows.place_of(short['at'][0])}. Each would count with only the values that it has."
            )
