"""Rows as readings. A row is accepted or rejected whole, however many readings it holds."""

import re
from collections.abc import Callable, Sequence
from collections.abc import Mapping as Lookup
from itertools import pairwise

import polars as pl

from methodologies.common.inputs.fields import FIRST_YEAR, LAST_YEAR
from methodologies.common.inputs.readings import QUANTITIES, TRAVEL, Measure
from methodologies.common.readings.totals import Stream
from methodologies.trace.units import meant_by
from methodologies.trace.wording import unit_options, write_count
from monitoring.imports.reader import dates
from monitoring.imports.reader.bills import without_shared_days
from monitoring.imports.reader.fields import BLANK, Fields
from monitoring.imports.reader.mapping import FILE_NAME, SHEET_NAME, WHOLE, Amount, Mapping, Pick, Question, Target
from monitoring.imports.reader.rows import Rows
from monitoring.imports.reader.sheets import Sheet, columns_in
from monitoring.imports.reader.units import unit_named

_PARTS = ("asset", "of", "fuel", "gas", "meter", "route", "unit")
TARGETS = {
    "asset": Target("asset", "Asset", "choice", needed=True, is_open=True),
    "date": Target("date", "Date", "day", needed=True),
    "end": Target("end", "End", "day"),
    "year": Target("year", "Year", "day"),
    "of": Target("of", "Measure", "choice", needed=True, is_open=True),
    "unit": Target("unit", "Unit", "choice", needed=True),
}


class Readings(Fields):
    """`frame` has one line for each: its row `at`, its `column` and `stream` as positions, its days and its digits."""

    def __init__(self, sheets: Sequence[Sheet], mapping: Mapping, targets: Lookup[str, Target] = TARGETS) -> None:
        by_month = any(amount.column is None for amount in mapping.amounts)
        super().__init__(Rows(sheets, columns_in(mapping), by_month=by_month), mapping)
        self._targets = targets
        self._streams: dict[Stream, int] = {}
        amounts = [
            (each, column)
            for each in mapping.amounts
            for column in ([each.column] if each.column else self.rows.months)
        ]
        self.columns = [column for _, column in amounts]
        self._named = self._read_names()
        self.settle_mark([self.rows.cells(column) for column in self.columns])
        self.settle_order(targets[key] for key in ("date", "end"))
        days = self._read_days() if any(each.column for each in mapping.amounts) else None
        parts = [
            self._read_column(position, amount, column, days if amount.column else self._days_of_month(column))
            for position, (amount, column) in enumerate(amounts)
        ]
        self._frame = pl.concat(parts)
        self._reject_blank_rows()
        self._skip_totals()
        if by_month:
            self._warn_of_unread_months()

    @property
    def streams(self) -> list[Stream]:
        return list(self._streams)

    @property
    def frame(self) -> pl.DataFrame:
        """Of the rows that are accepted so far."""
        return self._frame.filter(self.rows.sound().gather(self._frame["at"]) & pl.col("digits").is_not_null())

    def reject_streams(self, faults: Lookup[int, str], place: str | None) -> None:
        """Their rows, each with its stream's fault. With no place, that is in the column of the value."""
        own = self._frame.filter(pl.col("stream").is_in(list(faults)))
        for (column,), part in own.group_by("column", maintain_order=True):
            self.rows.reject(part["at"], place or self.columns[column], part["stream"].replace_strict(dict(faults)))

    def _read_names(self) -> pl.DataFrame:
        readers: dict[str, Callable[[str], str]] = {"unit": unit_named}
        picked = (key for key in _PARTS if key in self._targets and self.pick(key))
        named = {key: self.labelled(self._targets[key], readers.get(key)) for key in picked}
        absent = {key: pl.lit(None, pl.String) for key in _PARTS if key not in named}
        return pl.DataFrame(named | {"at": pl.int_range(len(self.rows), dtype=pl.UInt32, eager=True)}).with_columns(
            **absent
        )

    def dated(self, pick: Pick | None) -> pl.Series:
        """A month that stands alone has its year in another column."""
        texts = super().dated(pick)
        if not (self.pick("year") and pick):
            return texts
        is_month = texts.str.contains(r"^(\d\d?|[^\W\d]+\.?)$")
        return (texts + "/" + self.texts(self.pick("year"))).zip_with(is_month, texts)

    def _warn_of_unread_months(self) -> None:
        unread = (name for sheet in self.rows.sheets for name in sheet.columns if name not in self.rows.months)
        self.rows.warnings += [
            f"The column “{name}” is not read. If it is a month, let its heading say only that."
            for name in dict.fromkeys(unread)
            if name not in columns_in(self.mapping) and any(map(dates.month_named, re.findall(r"[^\W\d]+", name)))
        ]

    def _read_days(self) -> pl.DataFrame:
        begins, place = self.days(self._targets["date"]), self.place(self._targets["date"])
        days = begins.select(start="first", end="last")
        if self.pick("end"):
            ends = self.days(self._targets["end"])
            days = days.with_columns(end=pl.coalesce(ends["last"], "end"))
            self.rows.reject(days["end"] < days["start"], self.place(self._targets["end"]), "It ends before it starts.")
            series = self._named.select(pl.struct(_PARTS[:-1]).hash()).to_series()
            is_dated = ends["first"] == ends["last"]  # a month as the end is that whole month
            last, habit = without_shared_days(
                days.with_columns(series=series, end=pl.when(is_dated).then("end")), self.mapping
            )
            self.habits["ends"] = habit
            if shortened := (last < days["end"]).sum():
                self.rows.notes.append(
                    f"{write_count(int(shortened), 'bill ends', 'bills end')} on the day on which the next one starts. "
                    "That day counts for the later bill."
                )
            days = days.with_columns(end=pl.coalesce(last, "end"))
        outside = (days["start"].dt.year() < FIRST_YEAR) | (days["end"].dt.year() > LAST_YEAR)
        self.rows.reject(outside, place, f"It is not in the years {FIRST_YEAR} to {LAST_YEAR}.")
        is_long = days["end"] > days["start"]
        # Among bills, one for a single day is a bill too, and must cover its day.
        are_bills = self.pick("end") and 2 * is_long.sum() > len(days)
        return days.with_columns(is_interval=ends["last"].is_not_null() | is_long if are_bills else is_long)

    def _days_of_month(self, column: str) -> pl.DataFrame:
        if span := dates.meanings_of(column).get(None):
            first = pl.repeat(span.first, len(self.rows), eager=True)
        else:
            for sheet in self.rows.sheets:
                named = [month for month in map(dates.month_named, sheet.months) if month]
                if any(later < month for month, later in pairwise(named)):
                    raise sheet.file.refusal("Its months run over a year's end. Write the year in each heading.")
            years = self._years()
            first = pl.select(pl.date(pl.lit(years), dates.month_named(column) or 1, 1)).to_series()
        return pl.DataFrame({"start": first}).with_columns(end=pl.col("start").dt.month_end(), is_interval=True)

    def _years(self) -> pl.Series:
        years = self.texts(self.pick("year")).str.extract(r"(?:^|\D)((?:19[7-9]|20\d)\d)(?:\D|$)").cast(pl.Int32)
        if not self.pick("year"):
            raise self.rows.sheets[0].file.refusal("Its months have no year. Choose a column for it, or enter it.")
        self.rows.reject(years.is_null(), self.place(self._targets["year"]), "It has no year.")
        return years

    def _read_column(self, position: int, amount: Amount, column: str, days: pl.DataFrame | None) -> pl.DataFrame:
        assert days is not None
        numbers = self.numbers(self.rows.cells(column), column)
        measure = (amount.of or "").partition(".")[0]
        # Beside kilograms and kilometres, a column of units or of meters is about the kilograms.
        is_aside = measure in TRAVEL and any(each.of not in TRAVEL for each in self.mapping.amounts)
        named = self._named.with_columns(pl.lit(None, pl.String).alias(key) for key in ("unit", "meter") if is_aside)
        named = named.with_columns(
            of=pl.coalesce(pl.lit(amount.of, pl.String), "of"),
            unit=pl.coalesce(numbers["unit"], pl.lit(amount.unit and unit_named(amount.unit), pl.String), "unit"),
        )
        frame = pl.concat([named, days, numbers.select("digits", "decimals")], how="horizontal")
        frame = frame.filter(numbers["digits"].is_not_null() | numbers["fault"].is_not_null())
        if is_aside or not self.pick("unit"):
            self._require_unit(frame.filter(pl.col("digits").is_not_null()), amount, column)
        varying = ["asset", *(key for key in _PARTS[1:] if frame[key].ne_missing(frame[key].first()).any())]
        kinds = frame.select(_PARTS).unique(varying, keep="first", maintain_order=True)
        streams = [self._stream_of(*parts) for parts in kinds.fill_null("").rows()]
        keys = [self._streams.setdefault(stream, len(self._streams)) for stream in streams]
        kinds = kinds.select(
            *varying,
            stream=pl.Series(keys, dtype=pl.UInt32),
            is_odometer=pl.Series([stream.measure == Measure.ODOMETER for stream in streams], dtype=pl.Boolean),
        )
        frame, is_odometer = (
            frame.join(kinds, varying, "left", nulls_equal=True, maintain_order="left"),
            pl.col("is_odometer"),
        )
        return frame.select(
            "at",
            "stream",
            "end",
            "digits",
            "decimals",
            column=pl.lit(position, pl.UInt16),
            start=pl.when(is_odometer).then("end").otherwise("start"),  # an odometer is read at the end
            is_interval=pl.col("is_interval") & ~is_odometer,
        )

    def _require_unit(self, frame: pl.DataFrame, amount: Amount, column: str) -> None:
        lacking = frame.filter(pl.col("unit").is_null())
        self.rows.reject(lacking["at"], column, "It has no unit.")
        key = f"amounts.{self.mapping.amounts.index(amount)}.unit"
        if len(frame) and len(lacking) == len(frame) and all(each.key != key for each in self.questions):
            measures = [Measure(each) for each in Measure if each == (amount.of or each).partition(".")[0]]
            options = unit_options([each for measure in measures for each in QUANTITIES[measure].of])
            likely = [each for word in re.findall(r"\w+", column) for each in meant_by(word)]
            likely = likely or list(self._targets["unit"].options or options)
            options = {name: text for name, text in options.items() if name in likely and name != "100km"} or options
            self.questions.append(Question(key, f"What is the unit of “{amount.column or 'the months'}”?", options))

    @staticmethod
    def _stream_of(asset: str, of: str, fuel: str, gas: str, meter: str, route: str, unit: str) -> Stream:
        measure, _, named = of.partition(".")
        asset, fuel = "" if asset == WHOLE else asset, (named or fuel) if measure == Measure.FUEL else ""
        gas = gas if measure == Measure.REFRIGERANT else ""
        return Stream(asset, measure, fuel, gas, meter, route if measure in TRAVEL else "", unit)

    def _reject_blank_rows(self) -> None:
        is_blank = pl.repeat(True, len(self.rows), eager=True).scatter(self._frame["at"], False)
        self.rows.reject(is_blank, self.columns[0] if len(self.columns) == 1 else "", BLANK)
        if not self.rows.months and (blanks := int(self.rows.sound().sum()) * len(self.columns) - len(self.frame)):
            self.rows.notes.append(
                f"{write_count(blanks, 'cell is', 'cells are')} blank beside other values. A blank gives no reading."
            )

    def _skip_totals(self) -> None:
        dated, texts = self.pick("date"), self.texts(self.pick("asset"))
        are_dated = bool(dated and dated.column not in (None, FILE_NAME, SHEET_NAME) and not self.rows.months)
        is_known = self._named["asset"].is_in(list(self._targets["asset"].options)).fill_null(False)
        self.rows.skip_totals(pl.select(pl.when(~is_known).then(texts)).to_series(), are_dated=are_dated)
