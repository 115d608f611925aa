"""Rows as readings. A row is accepted or rejected whole, however many readings it holds."""

import re
from collections.abc import Callable, Sequence
from collections.abc import Mapping as Lookup

import polars as pl

from methodologies.common.days import Span
from methodologies.common.inputs.readings import QUANTITIES, TRAVEL, Measure
from methodologies.common.readings.totals import Stream
from methodologies.trace.units import meant_by
from methodologies.trace.wording import unit_options, write_count, write_day, write_stated
from monitoring.amounts import join_amount
from monitoring.as_read import AsRead
from monitoring.imports.reader import dates, differences, doubles, multipliers, periods, reversals, unread
from monitoring.imports.reader.days import BY_HEADING, DELIVERED, END, START, DatedFields, reject_future
from monitoring.imports.reader.fields import BLANK
from monitoring.imports.reader.history import History
from monitoring.imports.reader.labels import recogniser
from monitoring.imports.reader.mapping import ABOUT_THE_SHEET, HEADING, WHOLE, Amount, Covers, Mapping, Question, Target
from monitoring.imports.reader.numbers import AMOUNT, amounts_in, with_amounts
from monitoring.imports.reader.rows import Rows
from monitoring.imports.reader.sheets import Sheet, columns_in
from monitoring.imports.reader.subtotals import skip_subtotals
from monitoring.imports.reader.table_doubts import doubt_tables
from monitoring.imports.reader.units import unit_named

_PARTS = ("asset", "of", "fuel", "gas", "meter", "route", "unit")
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
    "multiplier": Target("multiplier", "Multiplier", "number"),
    "serial": Target("serial", "Register's number", "text"),
}
_REAL_TIME = r"[1-9]\d?:\d\d|:[1-9]\d|:0[1-9]"  # any but midnight, which programs add to a plain date
_LONGEST_BILL = 3660  # days


class Readings(DatedFields):
    """`frame` has one line for each: its line `at`, its `column` and `stream` as positions, its days and its digits.

    The cells are read first. Then totals and reversals are taken out, dates become periods, registers become use,
    multipliers are applied, and the parts of one period are added up.
    """

    def __init__(
        self,
        sheets: Sequence[Sheet],
        mapping: Mapping,
        targets: Lookup[str, Target] = TARGETS,
        history: History | None = None,
    ) -> None:
        self.columns = [amount.name for amount in mapping.amounts]
        named = list(dict.fromkeys([*columns_in(mapping), *self.columns]))
        super().__init__(Rows(sheets, named, mapping=mapping, recognise=recogniser(targets["asset"])), mapping)
        self.targets, self.history = targets, history or History()
        self.covers: Covers | None = None  # of the rows that have one date
        self._streams: dict[Stream, int] = {}
        self._named = self._read_names()
        values = [*self.columns, *(amount.since for amount in mapping.amounts if amount.since)]
        self.settle_mark([self.rows.cells(column) for column in values])
        self._frame = self._read_cells()
        self._reject_blank_rows()
        self._skip_totals()
        self._faulty = self._frame.filter(~self._is_sound(self._frame))
        self._frame = self._worked_out(self._frame.filter(self._is_sound(self._frame)))
        self._check_days()
        self._raise_doubts()

    @property
    def streams(self) -> list[Stream]:
        return list(self._streams)

    @property
    def frame(self) -> pl.DataFrame:
        """Of the rows that are accepted so far."""
        return self._frame.filter(self._is_sound(self._frame))

    def _is_sound(self, frame: pl.DataFrame) -> pl.Series:
        return self.rows.sound().gather(frame["at"]) & frame["digits"].is_not_null()

    def keys(self, frame: pl.DataFrame) -> pl.Series:
        """Return the key by which a mapping names each of these readings: its sheet, its row and its column."""
        places = self.rows.places[frame["at"]].with_columns(column=self.headings(frame))
        return places.select(key=pl.format("{}:{}:{}", "sheet", "row", "column")).to_series()

    def headings(self, frame: pl.DataFrame) -> pl.Series:
        """Return the heading of the column that each of these readings is from."""
        found = pl.repeat("", len(frame), dtype=pl.String, eager=True)
        for position, column in enumerate(self.columns):
            found = self.rows.heading_of(column, frame["at"]).zip_with(frame["column"] == position, found)
        return found

    def reject_streams(self, faults: Lookup[int, str], place: str | None) -> None:
        """Their rows, each with its stream's fault. With no place, that is in the column of the value."""
        own = pl.concat([self._cells, self._faulty.select(self._cells.columns)]).filter(
            pl.col("stream").is_in(list(faults))
        )
        for (column,), part in own.group_by("column", maintain_order=True):
            self.rows.reject(part["at"], place or self.columns[column], part["stream"].replace_strict(dict(faults)))

    def understood(self, lines: Sequence[int]) -> dict[tuple[int, str], str]:
        """Return what the cells of some lines were taken for. Values and dates are as they would be stored."""
        found = super().understood(lines)
        for each in self._frame.filter(pl.col("at").is_in(list(lines))).rows(named=True):
            amount, days = self.mapping.amounts[each["column"]], Span(each["start"], each["end"])
            quantity = f"{join_amount(each['digits'], each['decimals']):f} {self.streams[each['stream']].unit}"
            found[each["at"], amount.name] = write_stated(quantity) if self.streams[each["stream"]].unit else quantity
            if each["is_interval"] and self.pick(END.key):
                found[each["at"], self.place(END)] = write_day(days.last)
            elif each["is_interval"]:
                found[each["at"], self.place(self._start_of(amount))] = days.brief
        return found

    def _read_names(self) -> pl.DataFrame:
        readers: dict[str, Callable[[str], str]] = {"unit": unit_named}
        picked = (key for key in _PARTS if key in self.targets and self.pick(key))
        named = {key: self.labelled(self.targets[key], readers.get(key)) for key in picked}
        absent = {key: pl.lit(None, pl.String) for key in _PARTS if key not in named}
        return pl.DataFrame(named | {"at": pl.int_range(len(self.rows), dtype=pl.UInt32, eager=True)}).with_columns(
            **absent
        )

    def _start_of(self, amount: Amount) -> Target:
        """Return the field that dates a column. Where a mapping only implies dates across the header, they do."""
        is_implied = amount.column is None and self.mapping.across is None
        return BY_HEADING if is_implied or not self.pick(START.key) else START

    def _read_cells(self) -> pl.DataFrame:
        starts = list(dict.fromkeys(self._start_of(amount).key for amount in self.mapping.amounts))
        targets = {target.key: target for target in (START, BY_HEADING) if target.key in starts}
        self.settle_order([*targets.values(), END, DELIVERED])
        series = self._named.select(pl.struct(_PARTS[:-1]).hash()).to_series()
        days = {key: self.spans(target, series) for key, target in targets.items()}
        frames = [
            self._read_column(position, amount, amount.name, days[self._start_of(amount).key])
            for position, amount in enumerate(self.mapping.amounts)
        ]
        return pl.concat(frames)

    def _is_aside(self, amount: Amount) -> bool:
        """Beside kilograms and kilometres, a column of units, meters or multipliers is about the kilograms."""
        return amount.of in TRAVEL and any(each.of not in TRAVEL for each in self.mapping.amounts)

    def _read_column(self, position: int, amount: Amount, column: str, days: pl.DataFrame) -> pl.DataFrame:
        may_be_credit = not (amount.is_register or amount.since or amount.of == Measure.ODOMETER)
        numbers, is_aside = self.numbers(self.rows.cells(column), column, signed=may_be_credit), self._is_aside(amount)
        named = self._named.with_columns(pl.lit(None, pl.String).alias(key) for key in ("unit", "meter") if is_aside)
        named = named.with_columns(
            of=pl.coalesce(pl.lit(amount.of, pl.String), "of"),
            unit=pl.coalesce(numbers["unit"], pl.lit(amount.unit and unit_named(amount.unit), pl.String), "unit"),
        )
        frame = pl.concat([named, days, numbers.select("digits", "decimals")], how="horizontal")
        frame = frame.filter(numbers["digits"].is_not_null() | numbers["fault"].is_not_null())
        if self.rows.parts and column not in self.rows.parts:  # its cell is repeated in each of its row's lines
            frame = frame.filter(
                self.rows.places[frame["at"]].select(pl.struct(pl.all()).is_first_distinct()).to_series()
            )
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
            as_read=pl.lit(None, pl.String),
        )

    def _require_unit(self, frame: pl.DataFrame, amount: Amount, column: str) -> None:
        lacking = frame.filter(pl.col("unit").is_null())
        self.rows.reject(lacking["at"], column, "It has no unit.")
        key = f"amounts.{self.mapping.amounts.index(amount)}.unit"
        if len(frame) and len(lacking) == len(frame) and all(each.key != key for each in self.questions):
            measures = [Measure(each) for each in Measure if each == (amount.of or each).partition(".")[0]]
            options = unit_options([each for measure in measures for each in QUANTITIES[measure].of])
            likely = [each for word in re.findall(r"\w+", column) for each in meant_by(word)]
            likely = likely or list(self.targets["unit"].options or options)
            options = {name: text for name, text in options.items() if name in likely and name != "100km"} or options
            self.questions.append(Question(key, f"What is the unit of {amount.in_words}?", options))

    @staticmethod
    def _stream_of(asset: str, of: str, fuel: str, gas: str, meter: str, route: str, unit: str) -> Stream:
        measure, _, named = of.partition(".")
        asset, fuel = "" if asset == WHOLE else asset, (named or fuel) if measure == Measure.FUEL else ""
        gas = gas if measure == Measure.REFRIGERANT else ""
        return Stream(asset, measure, fuel, gas, meter, route if measure in TRAVEL else "", unit)

    def _reject_blank_rows(self) -> None:
        is_blank = pl.repeat(True, len(self.rows), eager=True).scatter(self._frame["at"], False)
        if self.rows.parts:  # a row is blank only if it is so under every heading
            is_blank = ~self.rows.anywhere_in_row(~is_blank)
        self.rows.reject(is_blank, self.columns[0] if len(self.columns) == 1 and not self.rows.parts else "", BLANK)
        if not self.rows.parts and (blanks := int(self.rows.sound().sum()) * len(self.columns) - len(self.frame)):
            self.rows.notes.append(
                f"{write_count(blanks, 'cell is', 'cells are')} blank beside other values. A blank gives no reading."
            )

    def _skip_totals(self) -> None:
        dated, asset = self.pick(START.key), self.pick("asset")
        are_dated = bool(dated and dated.column not in (None, HEADING, *ABOUT_THE_SHEET))
        is_known = self._named["asset"].is_in(list(self.targets["asset"].options)).fill_null(False)
        self.rows.skip_totals(pl.select(pl.when(~is_known).then(self.texts(asset))).to_series(), are_dated=are_dated)
        odometers = [at for at, stream in enumerate(self.streams) if stream.measure == Measure.ODOMETER]
        summed = self._frame.filter(~pl.col("stream").is_in(odometers))
        first = summed.filter(pl.col("column") == pl.col("column").min()).select("at", AMOUNT)
        values = pl.repeat(None, len(self.rows), dtype=pl.Float64, eager=True).scatter(first["at"], first["amount"])
        skip_subtotals(self, values, self._named["asset"], [asset.column or ""] if asset else [])

    def _worked_out(self, frame: pl.DataFrame) -> pl.DataFrame:
        self._cells = frame.select("at", "stream", "column")
        columns = [frame.filter(pl.col("column") == position) for position in range(len(self.columns))]
        for position, amount in enumerate(self.mapping.amounts):
            if question := differences.doubt_about_use(self, columns[position], position):
                self.ask(question)
            path = ("amounts", str(position))
            question = multipliers.question_about_scale(self.rows.taken, amount.column, amount.unit, path)
            if question and amount.scaled is None and not amount.times:
                self.ask(question)
        registers, uses = [], []
        for amount, own in zip(self.mapping.amounts, columns, strict=True):
            if amount.since:
                uses.append(differences.within_rows(self, own, amount))
            elif amount.is_register and amount.of != Measure.ODOMETER:
                registers.append(differences.between_rows(self, own, amount.name).select(frame.columns))
            else:
                uses.append(self._netted(own, amount.name))
        frame = pl.concat([self._as_periods(pl.concat([frame.clear(), *uses])), *registers])
        columns = [
            multipliers.multiplied(
                self, frame.filter(pl.col("column") == position), amount, by_row=not self._is_aside(amount)
            )
            for position, amount in enumerate(self.mapping.amounts)
        ]
        frame = pl.concat(columns)
        return doubles.without_doubles(self, frame.filter(self._is_sound(frame)))

    def _netted(self, frame: pl.DataFrame, column: str) -> pl.DataFrame:
        """Return one column's readings without the negative ones, and less those where the mapping nets them."""
        is_marked = reversals.marked_as_reversals(self).gather(frame["at"])
        frame = frame.with_columns(digits=pl.when(is_marked).then(-pl.col("digits").abs()).otherwise("digits"))
        if not (frame["digits"] < 0).any():
            return frame
        own = frame.filter((pl.col("digits") < 0).any().over("stream"))
        amounts = dict(zip(own["at"], amounts_in(own), strict=True))
        bookings = [
            reversals.Booking(at, stream, day, amounts[at]) for at, stream, day in own["at", "stream", "start"].rows()
        ]
        netted = reversals.settle(self, bookings, column)
        gone = {at: reason for at, (rest, reason) in netted.items() if not rest}
        others = self._cells.filter(pl.col("at").is_in(list(gone)))["at"]
        for at in others.filter(others.is_unique()):  # a row that has other readings still counts for those
            self.rows.skip(pl.Series([at]), column, gone[at])
        lowered = own.filter(pl.col("at").is_in([at for at in netted if at not in gone]))
        texts = [
            AsRead(value=f"{amounts[at]:f}", credit=f"{amounts[at] - netted[at][0]:f}").model_dump_json(
                exclude_none=True
            )
            for at in lowered["at"]
        ]
        lowered = with_amounts(lowered, [netted[at][0] for at in lowered["at"]])
        kept = frame.filter((pl.col("digits") >= 0) & ~pl.col("at").is_in(list(netted)))
        return pl.concat([kept, lowered.with_columns(as_read=pl.Series(texts, dtype=pl.String))]).sort("at")

    def _as_periods(self, frame: pl.DataFrame) -> pl.DataFrame:
        """Return the readings as the periods or the events that the mapping says they are, or else that they seem."""
        if self.mapping.covers == "event":
            self.covers = "event"
            return frame.with_columns(end="start", is_interval=False)
        odometers = [at for at, stream in enumerate(self.streams) if stream.measure == Measure.ODOMETER]
        has_one_date = ~frame["is_interval"] & ~frame["stream"].is_in(odometers)
        if (self.pick(END.key) and not self.mapping.covers) or not has_one_date.any():
            return frame
        single, others = frame.filter(has_one_date), frame.filter(~has_one_date)
        start = self._start_of(self.mapping.amounts[single["column"][0]])
        heading = self.place(start)
        if self.pick("days") and self.mapping.covers in (None, "ending", "starting"):
            return pl.concat([others, self._by_count_of_days(single, heading)])
        self.covers = self.mapping.covers or self._judged(single, start)
        self.habits["covers"] = self.covers
        if self.covers == "event":
            return frame
        stored_until = lambda stream, day: self.history.last_day(self.streams[stream], day)  # noqa: E731
        return pl.concat([others, periods.as_periods(single, self.covers, stored_until)])

    def _judged(self, single: pl.DataFrame, start: Target) -> Covers:
        pick = self.pick(start.key)
        if pick and pick.column in ABOUT_THE_SHEET:  # such as a file for each day
            return "event"
        is_metered = any(self.history.is_metered(self.streams[at]) for at in single["stream"].unique())
        if self.mapping.across == "times":
            return "day" if is_metered else "event"
        has_times = bool(self.texts(pick).head(1000).str.contains(_REAL_TIME).any())
        verdict = periods.judge(
            single, periods.Signs(self.place(start), has_times, is_metered, self.mapping.usual.covers)
        )
        if not verdict.is_sure and not any(
            amount.is_register is None and self._is_doubted(at) for at, amount in enumerate(self.mapping.amounts)
        ):
            self.ask(periods.question_about(single, self.place(start)))
        return verdict.covers

    def _is_doubted(self, position: int) -> bool:
        """Return whether it is open that the column is a register, in which case its dates need no question."""
        key = f"amounts.{position}.is_register"
        return any(each.key == key for each in (*self.questions, *self.rows.offers))

    def _by_count_of_days(self, single: pl.DataFrame, heading: str) -> pl.DataFrame:
        place = self.place(self.targets["days"])
        counts = self.numbers(self.cells(self.pick("days")), place).select(AMOUNT).to_series().gather(single["at"])
        is_usable = (counts.is_between(1, _LONGEST_BILL) & (counts == counts.round())).fill_null(False)
        self.rows.reject(single["at"].filter(~is_usable), place, "It has no whole number of days.")
        single = single.with_columns(days=counts).filter(is_usable).cast({"days": pl.Int64})
        forward = self.mapping.covers == "starting" or (
            not self.mapping.covers and periods.counts_forward(single, heading)
        )
        self.covers = "starting" if forward else "ending"
        return periods.with_counted_days(single, forward=forward).drop("days")

    def _check_days(self) -> None:
        frame, first_day = self._frame, self.mapping.first_day
        if first_day:
            early = frame.filter(pl.col("end") < first_day)["at"].unique()
            self.rows.skip(early, "", f"It ends before {write_day(first_day)}.")
        used = frame.filter(pl.col("digits") > 0)  # a period of 0 may run years ahead
        reject_future(self, self._start_of(self.mapping.amounts[0]), used["at"], used["start"])

    def _raise_doubts(self) -> None:
        doubt_tables(self)
        doubles.doubt_about_sums(self, self.frame)
        for question in (*unread.doubts_about_rows(self, are_readings=True), unread.doubt_about_multiplier(self)):
            if question:
                self.ask(question)
        if self.mapping.goes_across == "dates":
            self.rows.warnings += [
                f"The column “{name}” is not read. If it is a month, let its heading say only that."
                for name in unread.unread_columns(self)
                if any(map(dates.month_named, re.findall(r"[^\W\d]+", name)))
            ]
