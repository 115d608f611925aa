"""Reading the days of each line, from one date, from a start and an end, or from columns of day, month and year."""

from datetime import UTC, date, datetime, timedelta

import polars as pl

from methodologies.common.inputs.fields import FIRST_YEAR, LAST_YEAR, shown
from methodologies.trace.wording import write_count, write_day
from monitoring.imports.reader import dates, terms, years
from monitoring.imports.reader.bills import without_shared_days
from monitoring.imports.reader.fields import Fields
from monitoring.imports.reader.mapping import ABOUT_THE_SHEET, HEADING, Answer, Pick, Question, Target
from monitoring.imports.reader.numbers import by_text
from monitoring.imports.reader.words import says
from monitoring.imports.reader.workbooks import SEPARATOR

START = Target("date", "Date", "day", needed=True)
END = Target("end", "End", "day")
DELIVERED = Target("delivered", "Delivery date", "day")
BY_HEADING = Target("heading", "Date", "day", needed=True)  # for a mapping that implies dates across the header
_TEXT = pl.Schema({"text": pl.String})


class DatedFields(Fields):
    """`Fields` that can also work out the first and last day of each line."""

    def pick(self, key: str) -> Pick | None:
        return Pick(column=HEADING) if key == BY_HEADING.key and self.rows.parts else super().pick(key)

    def dated(self, pick: Pick | None) -> pl.Series:
        """Return each line's date as text, joined with any separate columns for the month and the year."""
        texts = super().dated(pick)
        if not pick:
            return texts
        heading = pick.column or ""
        if heading in ABOUT_THE_SHEET:  # a name with no date may still have a year
            texts = texts.replace({text: _year_of_name(text) for text in texts.unique()})
        if self.pick("year") or self.pick("month"):
            return self._joined(texts, heading)
        different = texts.filter(~self.rows.skipped()).unique(maintain_order=True).head(100).to_list()
        if years.are_years(different, heading):
            fiscal = self._fiscal_years(next(filter(years.is_year, different)), heading, None)
            return by_text(texts, lambda text: [years.whole_year(text, fiscal)], _TEXT)["text"]
        if heading == HEADING and different and not any(map(dates.meanings_of, different)):
            lacking = "days have no month" if self.rows.sheets[0].timed == "day" else "months have no year"
            raise self.rows.taken[0].file.refusal(f"Its {lacking}. Choose a column for it, or enter it.")
        return texts

    def _joined(self, texts: pl.Series, heading: str) -> pl.Series:
        months, named = self.texts(self.pick("month")), self.texts(self.pick("year"))
        year_pick, fiscal = self.pick("year"), years.CALENDAR
        example = next(filter(years.year_in, named.unique(maintain_order=True)), None)
        if year_pick and example:
            labels = (months if self.pick("month") else texts).filter(named == example).unique(maintain_order=True)
            if heading == HEADING and not self.pick("month"):
                labels = pl.Series(self.rows.months, dtype=pl.String)
            if any(map(years.months_in, labels.head(24))):
                fiscal = self._fiscal_years(example, year_pick.column or "", years.start_shown_by(labels.to_list()))
                fiscal = fiscal._replace(numbers_periods=says(heading, terms.PERIOD))

        def join(parts: str) -> list[str]:
            text, month, year = parts.split(SEPARATOR)
            return [years.joined_date(text, month, year, fiscal)]

        return by_text(texts + SEPARATOR + months + SEPARATOR + named, join, _TEXT)["text"]

    def _fiscal_years(self, example: str, heading: str, shown_start: int | None) -> years.FiscalYears:
        """Return the `FiscalYears` that say which months a year label such as `example` ("2021-22") covers.

        The mapping decides. Failing that, a label of two years starts in `shown_start`, the first month that the file
        lists. If a year looks fiscal and is still unsettled, ask the user and return calendar years meanwhile.
        """
        year = years.year_in(example)
        assert year
        if self.mapping.fiscal_start:
            return years.FiscalYears(self.mapping.fiscal_start, self.mapping.fiscal_ends)
        if year.is_split and shown_start:
            whole = dates.months_from(year.number, shown_start, 12)
            self.rows.notes.append(f"As the order of its months shows, the year {shown(example)} is {whole}.")
            return years.FiscalYears(shown_start)
        if year.is_fiscal or years.says_fiscal(heading) or shown_start:
            question = years.question_about(example[:60], year, shown_start)
            if not year.is_split and self.mapping.goes_across != "dates":
                self.ask(question)
            elif all(asked.key != question.key for asked in self.questions):
                self.questions.append(question)
        return years.CALENDAR

    def spans(self, start: Target, series: pl.Series) -> pl.DataFrame:
        """Return each line's `start`, `end` and `is_interval`.

        `series` is equal for lines of the same asset, measure and meter. A day on which one such bill ends and the next
        starts goes to the later bill.
        """
        begins = self._first_days(start)
        days = begins.select(start="first", end="last")
        is_dated = pl.repeat(False, len(days), eager=True)  # ends on a stated day, on which the next may start
        has_end = start is START and bool(self.pick(END.key))
        if has_end:
            ends = self.days(END)
            days, is_dated = days.with_columns(end=pl.coalesce(ends["last"], "end")), ends["first"] == ends["last"]
            self.rows.reject(days["end"] < days["start"], self.place(END), "It ends before it starts.")
        elif (is_long := days["end"] > days["start"]).any():
            is_dated = is_long & (days["end"] != days["end"].dt.month_end())
        if has_end or is_dated.any():
            days = self._without_shared_days(days, is_dated, series)
        self._check_years(start, days)
        is_long = days["end"] > days["start"]
        # Among bills, one for a single day is a bill too, and must cover its day.
        are_bills = has_end and 2 * is_long.sum() > len(days)
        return days.with_columns(is_interval=ends["last"].is_not_null() | is_long if are_bills else is_long)

    def _first_days(self, start: Target) -> pl.DataFrame:
        if not (start is START and self.pick(DELIVERED.key)):
            return self.days(start)
        begins, delivered = self.days(Target(START.key, START.label, "day")), self.days(DELIVERED)
        begins = begins.with_columns(pl.coalesce(name, delivered[name]) for name in begins.columns)
        self.require(START, begins["first"].is_null() & begins["fault"].is_null())
        return begins

    def _without_shared_days(self, days: pl.DataFrame, is_dated: pl.Series, series: pl.Series) -> pl.DataFrame:
        bills = days.with_columns(series=series, end=pl.when(is_dated).then("end"))
        last, self.habits["ends"] = without_shared_days(bills, self.mapping)
        if shortened := (last < days["end"]).sum():
            self.rows.notes.append(
                f"{write_count(int(shortened), 'bill ends', 'bills end')} on the day on which the next one starts. "
                "That day counts for the later bill."
            )
        return days.with_columns(end=pl.coalesce(last, "end"))

    def _check_years(self, start: Target, days: pl.DataFrame) -> None:
        texts, place, year = self.texts(self.pick(start.key)), self.place(start), days["start"].dt.year()
        if (is_buddhist := texts.head(100).str.contains(r"(^|\D)25\d\d(\D|$)") & year.head(100).is_not_null()).any():
            line = is_buddhist.arg_true()[0]
            self.rows.notes.append(f"The years are Buddhist: {shown(texts[line])} is in {year[line]}.")
        outside = ((year < FIRST_YEAR) | (days["end"].dt.year() > LAST_YEAR)).arg_true()
        reasons = [
            f"{shown(text)} is in the year {number}, and so not in the years {FIRST_YEAR} to {LAST_YEAR}."
            + (" Persian and Hijri dates cannot be read." if 1300 < number < 1500 else "")
            for text, number in zip(texts.gather(outside), year.gather(outside), strict=True)
        ]
        self.rows.reject(outside, place, pl.Series(reasons, dtype=pl.String))
        if not self.mapping.era and (short := next((line for line in outside if year[line] < 70), None)) is not None:
            answer = Answer(f"Read the year {year[short]:04} as {2000 + year[short]}", {"era": "short"})
            text = f"{shown(texts[short])}, in {self.rows.place_of(short)}, is in the year {year[short]}."
            self.offer(Question.of("era", text, {"short": answer}))


def _year_of_name(text: str) -> str:
    """Return the year in a file's or sheet's name that has no fuller date: "fills 2022.csv?" gives "2022".

    `Fields.dated` marks such a name with the final "?". A text without that mark, or without a year, is returned as is.
    """
    year = years.whole_year_in(text) if text.endswith("?") else None
    if year is None:
        return text
    return f"{year.number}-{year.number + 1}" if year.is_split else f"{'FY' if year.is_fiscal else ''}{year.number}"


def last_possible_day() -> date:
    """Return tomorrow's date in UTC, since that day may have begun in another time zone."""
    return datetime.now(UTC).date() + timedelta(days=1)


def reject_future(fields: Fields, target: Target, at: pl.Series, days: pl.Series) -> None:
    """Reject the lines whose days are yet to come."""
    today = last_possible_day()
    is_future = (days > today).fill_null(False)
    if not is_future.any():
        return
    at, days = at.filter(is_future), days.filter(is_future)
    fields.rows.reject(
        at,
        fields.place(target),
        days.replace_strict({day: f"{write_day(day)} is in the future." for day in days.unique()}),
    )
    text = fields.texts(fields.pick(target.key))[at[0]]
    buddhist = [span for span in dates.meanings_of(text, "buddhist").values() if span.first <= today]
    if not fields.mapping.era and days[0].year - today.year > 20 and buddhist:
        year = buddhist[0].first.year
        answers = {
            "buddhist": Answer(f"They are Buddhist years, so that is in {year}", {"era": "buddhist"}),
            "common": Answer("They are not: reject those rows", {"era": "common"}),
        }
        fields.ask(Question.of("era", f"{shown(text)} would be in {days[0].year}. Are the years Buddhist?", answers))
