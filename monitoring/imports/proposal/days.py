"""Proposing the columns that date a sheet's readings."""

import re
import statistics
from collections.abc import Callable, Mapping

from monitoring.imports import vocabulary
from monitoring.imports.proposal.evidence import MOSTLY, Column, Columns, leaders, which_column
from monitoring.imports.reader import dates, terms, years
from monitoring.imports.reader.mapping import FILE_NAME, HEADING, SHEET_NAME, TITLE, Across, Pick, Question, Target
from monitoring.imports.reader.numbers import is_missing
from monitoring.imports.reader.words import says_only

_PLACES = (SHEET_NAME, TITLE, FILE_NAME)


class DayColumns:
    """The choice of the columns that date a sheet's rows.

    `fields` maps keys such as "date" and "end" to their columns. If several columns are equally likely to be the date,
    `close` has a question for the user instead.
    """

    def __init__(
        self, columns: Columns, targets: Mapping[str, Target], across: Across | None, asset: Pick | None
    ) -> None:
        self._columns, self._targets = columns, targets
        self._assets = columns.all.get(asset.column or "") if asset else None
        self.fields: dict[str, Pick] = {}
        self.close: dict[str, Question] = {}
        if across == "dates":
            self._date_by_headings()
        elif not (self._date_by_column() or self._date_by_parts()):
            self._about_the_sheet("date", _has_date)
            if "date" not in self.fields:
                self._about_the_sheet("date", years.whole_year_in)

    def _pick(self, key: str, column: Column | None) -> bool:
        if column:
            self.fields[key] = Pick(column=self._columns.take(column))
        return column is not None

    def _about_the_sheet(self, key: str, has: Callable[[str], object]) -> None:
        """Map the field `key`, such as "month", to the sheet's name, title or file name: the first that `has` accepts.

        A title such as "Printed 3 May 2022" is passed over, since it does not date the readings.
        """
        for place in _PLACES:
            text = self._columns.sheet.about(place)
            if has(text) and not (place == TITLE and re.search(r"(?i)print|export|generated|created|run|as of", text)):
                self.fields[key] = Pick(column=place)
                return

    def _year_column(self) -> Column | None:
        named = self._columns.named(self._targets["year"])
        return next((column for column in named if column.has_years and not column.says(vocabulary.OF_THE_ASSET)), None)

    def _month_column(self, *, may_have_year: bool = False) -> Column | None:
        for column in self._columns.free:
            has_months = column.share(years.months_in) >= MOSTLY or (may_have_year and column.has_dates)
            if has_months and (column.says((*terms.MONTH, *terms.PERIOD, "quarter")) or not column.has_numbers):
                return column
        return None

    def _pick_year(self) -> None:
        if not self._pick("year", self._year_column()):
            self._about_the_sheet("year", years.year_in)

    def _date_by_headings(self) -> None:
        keys = self._columns.all[HEADING]
        self.fields["date"] = Pick(column=HEADING)
        if keys.has_years and not keys.share(lambda key: not key.isdecimal() and dates.meanings_of(key)):
            if self._pick("date", self._month_column()):  # months down, and years across
                self.fields["year"] = Pick(column=HEADING)
        elif keys.share(str.isdecimal) and self._columns.sheet.timed == "day":
            month = self._month_column(may_have_year=True)
            if not self._pick("month", month):
                self._about_the_sheet("month", _has_date)
            elif month and not month.has_dates:
                self._pick_year()
        elif not keys.share(dates.meanings_of):
            self._pick_year()

    def _date_by_parts(self) -> bool:
        """Map the columns of a date that is split into day, month and year. Return whether the field "date" was set."""
        month = self._month_column()
        day = next((column for column in self._columns.free if _has_days_of_a_month(column)), None)
        if month is None and day:
            self._about_the_sheet("month", _has_date)
            return self._pick("date", day)
        if month is None:
            return self._pick(
                "date",
                self._year_column() or next(iter(self._columns.named(self._targets["date"], exactly=True)), None),
            )
        if self._pick("date", day):
            self._pick("month", month)
        else:
            self._pick("date", month)
        self._pick_year()
        return True

    def _score(self, column: Column, *, has_end: bool) -> float:
        score = 2.0 * bool(column.naming(self._targets["date"]))
        score += (3 if has_end else 1) * column.says(terms.STARTS) + column.says(("transaction", "read", "reading"))
        score -= (
            3 * column.says(vocabulary.NO_READING_DAY) * (not column.says((*terms.STARTS, *terms.MONTH, *terms.PERIOD)))
        )
        return score - 2 * (2 * column.filled.total() < len(column.cells))

    def _date_by_column(self) -> bool:
        free = self._columns.free
        dated = [col for col in free if col.has_dates and not col.unit and not col.says(vocabulary.OF_THE_ASSET)]
        dated = [
            col
            for col in dated
            if not col.has_numbers or col.naming(self._targets["date"]) or col.naming(self._targets["end"])
        ]
        ends = [col for col in free if col.naming(self._targets["end"]) and (col in dated or not col.filled)]
        ends = [col for col in ends if not col.says(terms.STARTS)]
        starts = [col for col in dated if col not in ends]
        scores = {col: self._score(col, has_end=bool(ends)) for col in starts}
        # Beside a bill's end, the day on which it was issued is not its start.
        is_no_start = any(col.filled for col in ends) and max(scores.values(), default=0) < 2 and not self._has_times()
        if is_no_start or not scores:
            start = next((col for col in ends if col.filled), None)
        elif max(scores.values()) < 0 and self._month_column():
            return False
        else:
            start = self._one_of(leaders(scores, lead=1), starts)
        if start is None:
            return bool(self.close)
        self._pick("date", start)
        self._pick("end", next((end for end in ends if end is not start and self._is_end_of_bills(start, end)), None))
        self._pick("delivered", next((col for col in starts if col is not start and _fills_gaps(col, start)), None))
        if "end" not in self.fields:
            self._pick(
                "days",
                next(
                    (col for col in self._columns.named(self._targets["days"], exactly=True) if col.has_numbers),
                    None,
                ),
            )
        return True

    def _one_of(self, rivals: list[Column], dated: list[Column]) -> Column | None:
        """Return the column that dates the rows, or None after raising a question because the rivals disagree.

        A column of days wins over a column of months only if an asset has several days in one month.
        """
        months = [column for column in dated if column.says((*terms.MONTH, *terms.PERIOD)) and _has_periods(column)]
        if months and not any(column.says((*terms.STARTS, *terms.EVENTS)) for column in rivals):
            days = [column for column in rivals if column not in months]
            rivals = days if days and self._has_several_days(months[0], days[0]) else months[:1]
        if any(_differ(rivals[0], other) for other in rivals[1:]):
            self.close["fields.date"] = which_column(self._targets["date"], rivals)
            return None
        return rivals[0]

    def _has_several_days(self, months: Column, days: Column) -> bool:
        assets = self._assets.cells if self._assets else [""] * len(days.cells)
        rows = set(zip(assets, months.cells, days.cells, strict=True))
        return len(rows) > len({row[:2] for row in rows})

    def _has_times(self) -> bool:
        cells = (cell for column in self._columns.all.values() for cell in column.filled)
        return any(re.search(dates.TIME_OF_DAY, cell) for cell in cells)

    def _is_end_of_bills(self, start: Column, end: Column) -> bool:
        """Return whether `start` and `end` bound billing periods, and not sessions such as an overnight charge."""
        if not self._has_times():
            return True
        pairs = (map(dates.meanings_of, pair) for pair in zip(start.cells, end.cells, strict=True))
        lengths = [
            min(abs((last.last - first.first).days) for first in one.values() for last in other.values())
            for one, other in pairs
            if one and other
        ]
        return bool(lengths) and statistics.median(lengths) > 1


def _has_date(text: str) -> bool:
    year = years.year_in(text)
    return bool(dates.date_in_name(text)) and not (year and year.is_split and years.says_fiscal(text))


def _has_days_of_a_month(column: Column) -> bool:
    return column.has_numbers and says_only(column.name, terms.DAY)


def _has_periods(column: Column) -> bool:
    def is_period(text: str) -> bool:
        return any(span.days > 1 or span.first.day == 1 for span in dates.meanings_of(text).values())

    return column.share(is_period) > 0.9


def _differ(one: Column, other: Column) -> bool:
    pairs = (map(dates.meanings_of, pair) for pair in zip(one.cells, other.cells, strict=True))
    return any(first and second and set(first.values()).isdisjoint(second.values()) for first, second in pairs)


def _fills_gaps(column: Column, start: Column) -> bool:
    """Return whether `column` has a heading such as "Delivery date" and dates a row in which `start` is blank.

    This finds deliveries that are listed among bills, since a delivery has no start date.
    """
    pairs = zip(column.cells, start.cells, strict=True)
    return column.says(terms.EVENTS) and any(is_missing(first) and not is_missing(day) for day, first in pairs)
