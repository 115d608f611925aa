"""Detecting that a spreadsheet has exchanged day and month, which it does wherever the day is 12 or less."""

from datetime import date, timedelta

import polars as pl

from monitoring.imports.reader.dates import look_swapped, swapped

_ENOUGH = 3
_MARGIN = timedelta(days=20)


def sign_of_swapping(days: pl.Series) -> str:
    """Return a sentence on why day and month look swapped, or "" if they do not. `days` are in the rows' order."""
    days = days.drop_nulls()
    different = set(days.unique())
    if not any(swapped(day) != day for day in different):
        return ""
    if look_swapped(different):
        return "Several months have no date after the 12th."
    if _are_months_in_january(different):
        return "All dates are in the first days of January, as the first days of each month would become."
    as_written = _breaks(days)
    fixed = _breaks(days.replace_strict({day: swapped(day) for day in different})) if as_written else 0
    if as_written >= _ENOUGH and 4 * fixed <= as_written:
        return "The rows are in the order of their dates only when they are swapped back."
    if as_written and fixed <= 1.5 * as_written and _stray(different, 1 if fixed < as_written else _ENOUGH):
        return "Those dates stray outside the months of all the others, and fit in when they are swapped back."
    return ""


def are_twelve_days_of_january(days: pl.Series) -> bool:
    """Return whether the dates are exactly 1 to 12 January.

    The first days of twelve months look like that once day and month are swapped, so it is suspicious in bills.
    """
    different = days.unique()
    return len(different) == 12 and all(day.month == 1 and day.day <= 12 for day in different)


def _breaks(days: pl.Series) -> int:
    """Return how many steps from one date to the next go backwards, or forwards if the list is mostly newest first."""
    steps = days.cast(pl.Int32).diff()
    return int(min((steps < 0).sum(), (steps > 0).sum()))


def _are_months_in_january(days: set[date]) -> bool:
    if any(day.month > 1 or day.day > 12 for day in days):
        return False
    return len({day.year for day in days}) > 1 and len({day.day for day in days}) > _ENOUGH


def _stray(days: set[date], enough: int) -> bool:
    sure = [day for day in days if day.day > 12]
    if len(sure) < _ENOUGH:
        return False
    first, last = min(sure) - _MARGIN, max(sure) + _MARGIN
    outside = sum(not first <= day <= last for day in days)
    return outside >= enough and 5 * sum(not first <= swapped(day) <= last for day in days) <= outside
