"""How often a parameter was read, in words, from the dates of its readings."""

import polars as pl

from methodologies.trace.wording import write_count

# The fewest and the most days from one reading to the next. Bills are seldom read on the same day of each month.
_RHYTHMS = {
    "daily": (1, 1),
    "weekly": (6, 8),
    "monthly": (26, 35),
    "every two months": (55, 66),
    "quarterly": (85, 97),
    "twice a year": (175, 190),
    "yearly": (355, 376),
}
_MOSTLY = 0.75


def write_frequency(readings: pl.DataFrame) -> str:
    """Return words such as "Monthly" or "Mostly daily" for readings that are sorted by `stream` and `start`.

    A reading that covers days is measured by their number, and a dated one by the days since its stream's last.
    """
    start = pl.col("start")
    covered = readings.filter("is_interval").select(days=(pl.col("end") - start).dt.total_days() + 1)
    dated = readings.filter(~pl.col("is_interval")).select(days=start.diff().over("stream").dt.total_days())
    days = pl.concat([covered, dated.drop_nulls()])["days"].sort()
    if days.is_empty():
        return "Once"
    for rhythm, (fewest, most) in _RHYTHMS.items():
        share = days.is_between(fewest, most).sum() / len(days)
        if share == 1:
            return rhythm.capitalize()
        if share >= _MOSTLY:
            return f"Mostly {rhythm}"
    if days[-1] == 0:
        return "Several readings on one day"
    if days[0] == days[-1]:
        return f"One reading for {write_count(days[0], 'day')}"
    return f"At intervals of {days[0]:,} to {write_count(days[-1], 'day')}"
