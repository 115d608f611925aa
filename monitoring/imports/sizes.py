"""Warnings about values and dates that are out of all proportion, as from a wrong column, unit, scale or year."""

from collections.abc import Collection

import polars as pl

from methodologies.common.inputs.readings import Measure
from methodologies.trace.quantities import Quantity
from methodologies.trace.units import ENERGY, MASS, unit
from methodologies.trace.wording import write_day, write_quantity
from monitoring.imports.reader.readings import Readings

_FAR_ABOVE, _FAR_BELOW = 30, 200  # times the stored mean. Summer's gas may well be a twentieth of that
_EXTREME = 50  # times the usual
_STREAMS_JUDGED = 10
_STRAY_DAYS = 700
_MOST_IN_A_DAY = {MASS: Quantity.parse("10 t"), ENERGY: Quantity.parse("100 MWh")}  # far above any tank or battery


def against_stored(read: Readings, added: pl.DataFrame) -> list[str]:
    """Return a warning if an asset's daily use in the new periods is far from that in its stored periods."""
    days = (pl.col("end") - pl.col("start")).dt.total_days() + 1
    periods = added.filter("is_interval", pl.col("digits") > 0)
    means = periods.group_by("stream").agg(pl.sum("amount") / days.sum()).sort("stream")
    for position, daily in means.head(_STREAMS_JUDGED).rows():
        stream = read.streams[position]
        usual = read.history.daily_use(stream)
        if usual and not usual / _FAR_BELOW < daily < usual * _FAR_ABOVE:
            here, stored = (write_quantity(amount, stream.unit, 3) for amount in (daily, usual))
            return [
                f"{stream.asset or 'The project'} has {here} of {stream.measure} a day here, and {stored} in its "
                "stored readings. Check the column, its unit and any scale."
            ]
    return []


def extreme(read: Readings, added: pl.DataFrame, outliers: pl.DataFrame) -> list[str]:
    """Return a warning if an outlier is too large to be real use, such as a lifetime total among charging sessions."""
    far = outliers.filter(pl.col("times") > _EXTREME).join(added, ["at", "column"], "semi").sort("times")
    return [
        f"The value in {read.rows.place_of(line)} is {times:,.0f} times the usual. It counts unless you exclude it."
        for line, times in far.tail(1).select("at", "times").rows()
    ]


def slips_of_unit(read: Readings, added: pl.DataFrame) -> list[str]:
    """Return a warning if a period's daily use is about 1,000 times off its stream's median, as with Wh for kWh."""
    days = (pl.col("end") - pl.col("start")).dt.total_days() + 1
    periods = added.filter("is_interval", pl.col("digits") > 0).with_columns(daily=pl.col("amount") / days)
    times = pl.col("daily") / pl.col("daily").median().over("stream")
    odd = periods.filter(pl.len().over("stream") > 2, times.log10().abs().is_between(2.7, 3.3))
    return [
        f"The value in {read.rows.place_of(line)} is about a thousand times off its asset's others. Check its unit."
        for line in odd["at"].head(1)
    ]


def too_much_for_a_vehicle(read: Readings, added: pl.DataFrame, vehicles: Collection[str]) -> list[str]:
    """Return a warning if a vehicle's median fill or charge is more than any vehicle could take."""
    limits: dict[int, float] = {}
    for position, stream in enumerate(read.streams):
        if stream.asset in vehicles and stream.measure in (Measure.FUEL, Measure.ELECTRICITY) and stream.unit:
            most = _MOST_IN_A_DAY.get(unit(stream.unit).dimension)
            limits |= {position: most.to(unit(stream.unit))} if most else {}
    if not limits or added["amount"].le(min(limits.values())).all():
        return []
    events = added.filter(~pl.col("is_interval")).group_by("stream").agg(pl.median("amount"), pl.min("at"))
    over = events.filter(
        pl.col("amount") > pl.col("stream").replace_strict(limits, default=None, return_dtype=pl.Float64)
    )
    return [
        f"{read.streams[stream].asset} usually has {write_quantity(amount, read.streams[stream].unit, 3)} on one day "
        f"here, from {read.rows.place_of(line)} on. No vehicle takes that much. Is it a running total, or for a period?"
        for stream, amount, line in over.sort("at").head(1).rows()
    ]


def stray_dates(read: Readings, added: pl.DataFrame) -> list[str]:
    """Return a warning if one day lies years away from all the others, as a mistyped year does."""
    days = added["start"].filter(~added["is_interval"]).unique().sort()
    if len(days) < 3:
        return []
    for day, neighbour, others in ((days[0], days[1], days[1:]), (days[-1], days[-2], days[:-1])):
        if abs((day - neighbour).days) > max(_STRAY_DAYS, (others[-1] - others[0]).days):
            place = read.rows.place_of(added.filter(start=day)["at"][0])
            return [f"{write_day(day)}, in {place}, is far from all the other dates. Check its year."]
    return []
