"""Fitting a file's readings to what the project knows of its vehicles: their own routes, and their days in service.

A fitted reading may be stored already in another form, since earlier releases fitted nothing, and a vehicle may have
moved or retired since. So the other forms are kept in further columns, for `monitoring.imports.matching`.
"""

import re
from collections.abc import Callable

import polars as pl

from methodologies.common.days import Span
from methodologies.common.inputs.readings import Measure
from methodologies.common.inputs.vehicles import InService
from methodologies.common.readings.totals import Stream
from methodologies.trace.titles import with_noun
from methodologies.trace.wording import write_count
from monitoring.imports.reader import dates
from monitoring.imports.reader.days import END
from monitoring.imports.reader.mapping import ABOUT_THE_SHEET, Amount
from monitoring.imports.reader.readings import Readings
from monitoring.readings.routes import own_routes
from projects.definition import Definition

_DAYS = {"first": pl.Date, "last": pl.Date}


class VehicleReadings:
    """The steps that fit the readings of `read`, and the notes that tell of them. They may add to `read.streams`."""

    def __init__(self, read: Readings, definition: Definition) -> None:
        self._read = read
        self._routes = own_routes(definition) if "route" in read.targets and read.pick("route") else {}
        assets = definition.validated().identifiable()
        self._service = {asset.id: asset.counts for asset in assets if isinstance(asset, InService)}

    def within_service(self, readings: pl.DataFrame) -> pl.DataFrame:
        """Cut each month, quarter or year to its vehicle's days in service, as the monthly table does.

        Days that the file states are kept. If any reading is cut, `uncut_start` and `uncut_end` have the former days.
        """
        read = self._read
        if not self._service or read.pick(END.key) or read.pick("month") or read.covers == "day":
            return readings
        spans = [self._service.get(stream.asset, Span.between(None, None)) for stream in read.streams]
        service = pl.DataFrame([tuple(span) for span in spans], _DAYS, orient="row")[readings["stream"]]
        first, last = service["first"], service["last"]
        start, end = pl.col("start"), pl.col("end")
        # A month's odometer value is dated on the month's last day.
        is_odometer = pl.col("stream").is_in(read.odometers)
        ends_early = last.is_between(readings["end"].dt.month_start(), readings["end"], closed="left")
        is_partial = pl.col("is_interval") & (start <= last) & (end >= first) & ((start < first) | (end > last))
        is_cut = readings.select(is_partial | (is_odometer & ends_early)).to_series()
        candidates = readings.with_row_index().filter(is_cut)
        is_cut.scatter(candidates["index"].filter(self._have_stated_days(candidates)), False)
        if not is_cut.any():
            return readings
        return readings.with_columns(
            uncut_start=start,
            uncut_end=end,
            start=pl.when(is_cut).then(start.clip(first, last)).otherwise(start),
            end=pl.when(is_cut).then(end.clip(first, last)).otherwise(end),
        )

    def _have_stated_days(self, readings: pl.DataFrame) -> pl.Series:
        """Return whether the file gives each reading's days, and not just its month, quarter or year."""
        read, stated = self._read, pl.repeat(False, len(readings), eager=True)
        for column in readings["column"].unique():
            texts = self._date_texts(read.mapping.amounts[column]).gather(readings["at"])
            with_days = [text for text in texts.unique() if _has_a_day(text)]
            stated |= (readings["column"] == column) & texts.is_in(with_days)
        return stated & ~readings["is_interval"] if read.covers == "month" else stated

    def _date_texts(self, amount: Amount) -> pl.Series:
        """Return each line's date as the file writes it. `Readings.dated` would turn a year into a range of days."""
        read = self._read
        pick = read.pick(read.start_of(amount).key)
        if read.pick("year"):
            return read.dated(pick)
        texts = read.texts(pick)
        if pick and pick.column in ABOUT_THE_SHEET:
            return texts.replace({name: dates.date_in_name(name) or "" for name in texts.unique()})
        return texts

    def on_routes(self, readings: pl.DataFrame, *, is_repeat: bool) -> pl.DataFrame:
        """Give each reading its row's route, unless that only repeats its vehicle's own on all of its days.

        Such a reading names no route, so that it follows the vehicle if a route change is entered later.
        `named_stream` is the reading's stream with the row's route. `plain_stream` is that with no route, if an
        earlier import may have stored the reading so. `is_repeat` says that the files were imported before.
        """
        if not self._routes:
            return readings
        read = self._read
        positions = {stream: position for position, stream in enumerate(read.streams)}
        # The reader keeps fuel of all routes in one stream, so a value that it took from several rows has no route.
        is_fuel = pl.col("stream").is_in([at for stream, at in positions.items() if stream.measure == Measure.FUEL])
        is_of_one_row = ~pl.col("as_read").str.contains('"parts"').fill_null(False) if "as_read" in readings else True
        of_fuel = pl.when(is_fuel & is_of_one_row).then(read.routes.gather(readings["at"])).otherwise(pl.lit(""))
        keys = readings.select("stream", of_fuel.fill_null("").alias("route"), "start", "end")
        pairs, pieces = [], []
        for position, route in keys.select("stream", "route").unique(maintain_order=True).rows():
            stream = read.streams[position]
            named, plain = stream._replace(route=route or stream.route), stream._replace(route="")
            pairs.append((position, route, *(positions.setdefault(one, len(positions)) for one in (named, plain))))
            own = self._routes.get(stream.asset, {})
            pieces += [(position, route, *days) for days, own_route in own.items() if own_route == named.route]
        read.streams = list(positions)
        key = {"stream": pl.UInt32, "route": pl.String}
        streams = pl.DataFrame(pairs, key | {"named": pl.UInt32, "plain": pl.UInt32}, orient="row")
        streams = keys.join(streams, list(key), "left", maintain_order="left")
        beside = keys.with_row_index().join(pl.DataFrame(pieces, key | _DAYS, orient="row"), list(key))

        def where(condition: pl.Expr) -> pl.Expr:
            return pl.int_range(pl.len(), dtype=pl.UInt32).is_in(beside.filter(condition)["index"].implode())

        is_own = where((pl.col("first") <= pl.col("start")) & (pl.col("end") <= pl.col("last")))
        was_own = where(pl.col("first") <= pl.col("end"))
        return readings.with_columns(
            stream=pl.when(is_own).then(streams["plain"]).otherwise(streams["named"]),
            named_stream=streams["named"],
            plain_stream=pl.when(is_fuel | was_own | is_repeat).then(streams["plain"]),
        )

    def note(self, added: pl.DataFrame, stored_uncut: pl.DataFrame) -> None:
        """Tell what was done to the `added` readings, and of the rows that are stored for days out of service."""
        notes = self._read.rows.notes
        if "uncut_start" in added:
            cut = added.filter((pl.col("start") != pl.col("uncut_start")) | (pl.col("end") != pl.col("uncut_end")))
            if len(cut):
                notes.append(
                    f"{write_count(len(cut), 'reading is', 'readings are')} for a period in which the vehicle entered "
                    f"or left service. Each counts in full, on its days in service, such as {self._example(cut)}."
                )
        if len(stored_uncut):
            notes.append(
                f"{write_count(len(stored_uncut), 'reading is', 'readings are')} stored already with days on which "
                "the vehicle was not in service, so only a share counts. To count it all, change the dates in the "
                f"list of readings, such as to {self._example(stored_uncut)}."
            )
        if self._routes:
            self._note_routes(added)

    def _note_routes(self, added: pl.DataFrame) -> None:
        read = self._read

        def of_streams(is_wanted: Callable[[Stream], bool]) -> pl.DataFrame:
            wanted = [position for position, stream in enumerate(read.streams) if is_wanted(stream)]
            return added.filter(pl.col("stream").is_in(wanted))

        if repeating := (added["stream"] != added["named_stream"]).sum():
            read.rows.notes.append(
                f"{write_count(int(repeating), 'reading has', 'readings have')} the vehicle's own route, and will "
                "follow the vehicle if you move it to another."
            )
        elsewhere = of_streams(lambda stream: bool(stream.route) and stream.asset in self._routes)
        if len(elsewhere):
            # A sheet with a column for each month has one route for the whole year, even if the vehicle moved.
            of_moved = of_streams(lambda stream: stream.route in self._routes.get(stream.asset, {}).values())
            is_doubtful = len(of_moved) > 0 and read.mapping.asks
            shown = of_moved if is_doubtful else elsewhere
            route = with_noun("route", read.streams[shown["stream"][0]].route)
            text = (
                f"{write_count(len(elsewhere), 'reading names', 'readings name')} a route that is not the vehicle's "
                f"own on those days, such as {self._example(shown)} on {route}. Each counts on the route that it names."
            )
            if is_doubtful:
                read.rows.warnings.append(f"{text} To follow the route changes instead, choose no column for “Route”.")
            else:
                read.rows.notes.append(text)

    def _example(self, readings: pl.DataFrame) -> str:
        position, start, end = readings.select("stream", "start", "end").row(0)
        return f"{Span(start, end).brief} for {self._read.streams[position].asset}"


def _has_a_day(text: str) -> bool:
    """Return whether a date's text is a day or a range of days, as "1-31 Mar 2024" is and "Mar 2024" is not."""
    spans = dates.meanings_of(text).values()
    is_a_day = bool(spans) and all(span.days == 1 for span in spans)
    return is_a_day or len(re.findall(r"\d+", text)) > 2
