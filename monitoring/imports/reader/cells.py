"""The first step in importing readings: each cell of values becomes a reading, exactly as its row states it."""

import re
from collections.abc import Callable, Sequence
from collections.abc import Mapping as Lookup

import polars as pl

from methodologies.common.inputs.readings import QUANTITIES, TRAVEL, Measure
from methodologies.common.readings.totals import Stream
from methodologies.factors.warming import usual_gas_name
from methodologies.trace.units import meant_by
from methodologies.trace.wording import unit_options, write_count
from monitoring.imports.reader.days import BY_HEADING, DELIVERED, END, START, DatedFields
from monitoring.imports.reader.fields import BLANK
from monitoring.imports.reader.history import EarlierReadings
from monitoring.imports.reader.labels import recogniser
from monitoring.imports.reader.mapping import ABOUT_THE_SHEET, HEADING, WHOLE, Amount, Mapping, Question, Target
from monitoring.imports.reader.rows import Rows
from monitoring.imports.reader.sheets import Sheet, columns_in
from monitoring.imports.reader.subtotals import skip_subtotals
from monitoring.imports.reader.units import unit_named
from monitoring.values.amount_columns import AMOUNT

_PARTS = ("asset", "of", "fuel", "gas", "meter", "route", "product", "unit")


class Cells(DatedFields):
    """The readings of some sheets as written, before credit notes, running totals and multipliers are dealt with.

    `as_written` is a frame with a row for each value: its line (`at`), indexes into `columns` and `streams`, its
    `start` and `end`, and its number as `digits` and `decimals`. It includes negative values, and the values of rows
    that are rejected or skipped.
    """

    def __init__(
        self, sheets: Sequence[Sheet], mapping: Mapping, targets: Lookup[str, Target], history: EarlierReadings
    ) -> None:
        self.columns = [amount.name for amount in mapping.amounts]
        named = list(dict.fromkeys([*columns_in(mapping), *self.columns]))
        super().__init__(Rows(sheets, named, mapping=mapping, recognise=recogniser(targets["asset"])), mapping)
        self.targets, self.history = targets, history
        self.streams: list[Stream] = []
        self._positions: dict[Stream, int] = {}
        self._named = self._read_names()
        values = [*self.columns, *(amount.since for amount in mapping.amounts if amount.since)]
        self.settle_mark([self.rows.cells(column) for column in values])
        self.as_written = self._read_cells()
        self._reject_blank_rows()
        self._skip_totals()

    @property
    def odometers(self) -> list[int]:
        """Return the positions of the streams that are odometers."""
        return [index for index, stream in enumerate(self.streams) if stream.measure == Measure.ODOMETER]

    def sound(self, frame: pl.DataFrame) -> pl.DataFrame:
        """Return those of the readings whose rows are accepted so far."""
        is_sound = self.rows.sound().gather(frame["at"]) & frame["digits"].is_not_null()
        return frame if is_sound.all() else frame.filter(is_sound)

    def keys(self, frame: pl.DataFrame) -> pl.Series:
        """Return each reading's key, "sheet:row:column", as used in the mapping's `leave_out` and `registers`."""
        places = self.rows.places[frame["at"]].with_columns(column=self.headings(frame))
        return places.select(key=pl.format("{}:{}:{}", "sheet", "row", "column")).to_series()

    def headings(self, frame: pl.DataFrame) -> pl.Series:
        """Return the heading of the column that each of these readings is from."""
        headings = pl.repeat("", len(frame), dtype=pl.String, eager=True)
        for position, column in enumerate(self.columns):
            headings = self.rows.heading_of(column, frame["at"]).zip_with(frame["column"] == position, headings)
        return headings

    def start_of(self, amount: Amount) -> Target:
        """Return the field that gives `amount` its dates: `START`, or `BY_HEADING` if headings like "Jan 2022" do."""
        is_implied = amount.column is None and self.mapping.across is None
        return BY_HEADING if is_implied or not self.pick(START.key) else START

    def is_aside(self, amount: Amount) -> bool:
        """Return whether `amount` is a travel column, such as an odometer, in a file that also has fuel or the like.

        The row's unit, meter and multiplier then belong to the other measure, and are not applied to this column.
        """
        return amount.of in TRAVEL and any(other.of not in TRAVEL for other in self.mapping.amounts)

    def _read_names(self) -> pl.DataFrame:
        readers: dict[str, Callable[[str], str]] = {"unit": unit_named, "gas": usual_gas_name}
        picked = (key for key in _PARTS if key in self.targets and self.pick(key))
        named = {key: self.labelled(self.targets[key], readers.get(key)) for key in picked}
        absent = {key: pl.lit(None, pl.String) for key in _PARTS if key not in named}
        return pl.DataFrame(named | {"at": pl.int_range(len(self.rows), dtype=pl.UInt32, eager=True)}).with_columns(
            **absent
        )

    def _read_cells(self) -> pl.DataFrame:
        starts = list(dict.fromkeys(self.start_of(amount).key for amount in self.mapping.amounts))
        targets = {target.key: target for target in (START, BY_HEADING) if target.key in starts}
        self.settle_order([*targets.values(), END, DELIVERED])
        series = self._named.select(pl.struct(_PARTS[:-1]).hash()).to_series()
        days = {key: self.spans(target, series) for key, target in targets.items()}
        frames = [
            self._read_column(position, amount, amount.name, days[self.start_of(amount).key])
            for position, amount in enumerate(self.mapping.amounts)
        ]
        return pl.concat(frames)

    def _read_column(self, position: int, amount: Amount, column: str, days: pl.DataFrame) -> pl.DataFrame:
        may_be_credit = not (amount.is_register or amount.since or amount.of == Measure.ODOMETER)
        numbers, is_aside = self.numbers(self.rows.cells(column), column, signed=may_be_credit), self.is_aside(amount)
        named = self._named.with_columns(pl.lit(None, pl.String).alias(key) for key in ("unit", "meter") if is_aside)
        named = named.with_columns(
            of=pl.coalesce(pl.lit(self._measure_of(amount), pl.String), "of"),
            product=pl.coalesce(pl.lit(amount.product, pl.String), "product"),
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
        keys = [self._positions.setdefault(stream, len(self._positions)) for stream in streams]
        self.streams = list(self._positions)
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

    def _measure_of(self, amount: Amount) -> str | None:
        """Return what a column measures, under the present id of a fuel that was renamed since the mapping was made."""
        measure, _, fuel = (amount.of or "").partition(".")
        aliases = self.targets["fuel"].aliases if "fuel" in self.targets else {}
        present = [key for key, names in aliases.items() if fuel in names]
        return f"{measure}.{present[0]}" if len(present) == 1 and fuel not in aliases else amount.of

    def _require_unit(self, frame: pl.DataFrame, amount: Amount, column: str) -> None:
        lacking = frame.filter(pl.col("unit").is_null())
        self.rows.reject(lacking["at"], column, "It has no unit.")
        key = f"amounts.{self.mapping.amounts.index(amount)}.unit"
        if len(frame) and len(lacking) == len(frame) and all(question.key != key for question in self.questions):
            measures = [Measure(measure) for measure in Measure if measure == (amount.of or measure).partition(".")[0]]
            options = unit_options([unit for measure in measures for unit in QUANTITIES[measure].of])
            likely = [unit for word in re.findall(r"\w+", column) for unit in meant_by(word)]
            likely = likely or list(self.targets["unit"].options or options)
            options = {name: text for name, text in options.items() if name in likely and name != "100km"} or options
            values = f"the values in “{amount.column}”" if amount.column else "the values"
            self.questions.append(Question(key, f"What is the unit of {values}?", options))

    @staticmethod
    def _stream_of(asset: str, of: str, fuel: str, gas: str, meter: str, route: str, product: str, unit: str) -> Stream:
        measure, _, named = of.partition(".")
        asset, fuel = "" if asset == WHOLE else asset, (named or fuel) if measure == Measure.FUEL else ""
        gas = gas if measure == Measure.REFRIGERANT else ""
        # Without a project, as for `tonnetrace read`, the measure is not known.
        product = " ".join(product.split()) if measure in (Measure.OUTPUT, "") else ""
        return Stream(asset, measure, fuel, gas, meter, route if measure in TRAVEL else "", unit, product)

    def _reject_blank_rows(self) -> None:
        is_blank = pl.repeat(True, len(self.rows), eager=True).scatter(self.as_written["at"], False)
        if self.rows.parts:  # a row is blank only if it is so under every heading
            is_blank = ~self.rows.anywhere_in_row(~is_blank)
        self.rows.reject(is_blank, self.columns[0] if len(self.columns) == 1 and not self.rows.parts else "", BLANK)
        if self.rows.parts:
            cells = self.rows.counts().accepted * self.rows.cells(HEADING).filter(self.rows.sound()).n_unique()
        else:
            cells = int(self.rows.sound().sum())
        # With sheets for different months, a month that one sheet lacks is no blank.
        blanks = cells * len(self.columns) - len(self.sound(self.as_written))
        if blanks > 0 and not (self.rows.parts and len(self.rows.taken) > 1):
            self.rows.notes.append(
                f"{write_count(blanks, 'cell is', 'cells are')} blank. No reading is stored for a blank."
            )

    def _skip_totals(self) -> None:
        dated, asset = self.pick(START.key), self.pick("asset")
        are_dated = bool(dated and dated.column not in (None, HEADING, *ABOUT_THE_SHEET))
        is_known = self._named["asset"].is_in(list(self.targets["asset"].options)).fill_null(False)
        self.rows.skip_totals(pl.select(pl.when(~is_known).then(self.texts(asset))).to_series(), are_dated=are_dated)
        summed = self.as_written.filter(~pl.col("stream").is_in(self.odometers))
        first = summed.filter(pl.col("column") == pl.col("column").min()).select("at", AMOUNT)
        values = pl.repeat(None, len(self.rows), dtype=pl.Float64, eager=True).scatter(first["at"], first["amount"])
        skip_subtotals(self, values, self._named["asset"], [asset.column or ""] if asset else [])
