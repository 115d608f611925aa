"""Registers: meters that show a running total, so that the use is the difference between two readings.

As with an odometer, a reading is the value at the end of its day, and a difference covers the days after the first
reading up to the second. The readings as they were read are kept with each difference.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import pairwise
from statistics import median

from methodologies.common.days import ONE_DAY, Span
from methodologies.trace.wording import write_day
from monitoring.imports.reader.mapping import Answer, Question
from monitoring.values.as_read import AsRead

RESTART = "(restart)"  # the key of the 0 with which a year starts
LEAP = 20  # times the usual use of a day
_ENOUGH_TO_JUDGE = 4


@dataclass(frozen=True)
class RegisterReading:
    """The value that a register showed on a day. `at` is its line, or None if it is not from these files."""

    day: date
    value: Decimal
    at: int | None = None
    key: str = ""  # names the reading in the mapping's `registers`
    place: str = "stored earlier"


@dataclass(frozen=True)
class RegisterUse:
    """The use between two readings of a register. `at` is the line of the later reading."""

    at: int
    days: Span
    amount: Decimal
    as_read: AsRead


def top_of(value: Decimal) -> Decimal:
    """Return the power of ten at which a register with as many digits as the value rolls over to 0."""
    return Decimal(10) ** len(str(int(value)))


def with_restarts(readings: Sequence[RegisterReading], first_month: int) -> list[RegisterReading]:
    """Return the readings of a year-to-date total, with a 0 inserted before the first reading of each year."""
    result: list[RegisterReading] = []
    for reading in readings:
        year = reading.day.year - (reading.day.month < first_month)
        eve = date(year, first_month, 1) - ONE_DAY
        if reading.at is not None and (not result or result[-1].day <= eve):
            result.append(RegisterReading(eve, Decimal(0), key=RESTART, place="the start of the year"))
        result.append(reading)
    return result


class Register:
    """A calculation of the `uses` between one register's readings, which must be in time order.

    `explained(key)` gives the user's explanation of an odd reading, such as "rollover" or "misread". A fall or a leap
    that is not explained, and is no plain rollover, is added to `questions`.
    """

    def __init__(self, readings: Sequence[RegisterReading], explained: Callable[[str], str | None]) -> None:
        self._explained = explained
        self.misread = [reading for reading in readings if explained(reading.key) == "misread"]
        self._readings = [reading for reading in readings if explained(reading.key) != "misread"]
        rates = [_rate(one, other) for one, other in pairwise(self._readings) if other.value > one.value]
        self._usual, self._is_known = median(rates) if rates else None, len(rates) >= _ENOUGH_TO_JUDGE
        self.questions: list[Question] = []
        self.notes: list[str] = []
        self.uses = list(self._by_day())

    def _by_day(self) -> Iterator[RegisterUse]:
        """Yield one `RegisterUse` for each day with readings, ending at that day's last reading.

        The first day only gives the starting value, so any use between its readings is added to the next `RegisterUse`.
        """
        if not self._readings:
            return
        since, amount, rollover = self._readings[0], Decimal(0), None
        for index, (before, after) in enumerate(pairwise(self._readings), 1):
            step = self._step(index, before, after)
            if step is None:
                if before.day > since.day and before.at is not None:
                    yield _use(since, before, amount, rollover)
                since, amount, rollover = after, Decimal(0), None
                continue
            amount += step
            rollover = top_of(before.value) if after.value < before.value else rollover
            ends_day = index + 1 == len(self._readings) or self._readings[index + 1].day > after.day
            if ends_day and after.day > since.day and after.at is not None:
                yield _use(since, after, amount, rollover)
                since, amount, rollover = after, Decimal(0), None

    def _step(self, at: int, before: RegisterReading, after: RegisterReading) -> Decimal | None:
        """Return the use between two readings, or None where it cannot be known."""
        step, answer = after.value - before.value, self._explained(after.key)
        if answer == "replaced":
            if after.day > before.day and after.key != RESTART:
                unknown = Span(before.day + ONE_DAY, after.day)
                self.notes.append(
                    f"The meter was replaced before {after.place}, so the use {unknown.during} is not known. "
                    "Enter it from the old meter's last reading and the new one's first."
                )
            return None
        if step >= 0:
            is_leap = self._is_known and self._usual and _rate(before, after) > LEAP * self._usual
            if is_leap and after.day > before.day and not answer and not self._falls_after(at):
                self._ask(at, before, after)
            return step
        if answer == "rollover" or self._fits_rollover(before, after):
            self.notes.append(f"The register rolled over at {top_of(before.value):,f} before {after.place}.")
            return step + top_of(before.value)
        self._ask(at, before, after)
        return None

    def _falls_after(self, at: int) -> bool:
        return at + 1 < len(self._readings) and self._readings[at + 1].value < self._readings[at].value

    def _fits_rollover(self, before: RegisterReading, after: RegisterReading) -> bool:
        top = top_of(before.value)
        rate = _rate(before, replace(after, value=after.value + top))
        is_near_top = before.value >= top * Decimal("0.9")
        return bool(self._usual and is_near_top and self._usual / 2 <= rate <= 2 * self._usual)

    def _ask(self, at: int, before: RegisterReading, after: RegisterReading) -> None:
        def answer(meaning: str, reading: RegisterReading, why: str) -> Answer:
            return Answer(meaning, {"registers": {reading.key: why}})

        has_fallen = after.value < before.value
        answers = {
            "replaced": answer("The meter was replaced: leave those days without a reading", after, "replaced"),
            "misread": answer(f"{after.value:,f} is misread: skip it", after, "misread"),
        }
        if has_fallen:
            use = after.value + top_of(before.value) - before.value
            answers["rollover"] = answer(f"It rolled over: {use:,f} was used", after, "rollover")
            if before.at is not None and (at < 2 or self._readings[at - 2].value <= after.value):
                answers["misread-before"] = answer(f"{before.value:,f} is misread: skip it", before, "misread")
        else:
            answers["right"] = answer(f"It is right: {after.value - before.value:,f} was used", after, "right")
        text = (
            f"The register {'falls' if has_fallen else 'leaps'} from {before.value:,f} on {write_day(before.day)} "
            f"to {after.value:,f} on {write_day(after.day)}, in {after.place}. Why?"
        )
        self.questions.append(Question.of(f"registers.{after.key}", text, answers))


def _rate(before: RegisterReading, after: RegisterReading) -> Decimal:
    return (after.value - before.value) / max((after.day - before.day).days, 1)


def _use(since: RegisterReading, until: RegisterReading, amount: Decimal, rollover: Decimal | None) -> RegisterUse:
    assert until.at is not None
    as_read = AsRead(
        value=f"{until.value:f}",
        before=f"{since.value:f}",
        before_at=since.place,
        rollover=None if rollover is None else f"{rollover:f}",
    )
    return RegisterUse(until.at, Span(since.day + ONE_DAY, until.day), amount, as_read)


def looks_cumulative(series: Sequence[Sequence[tuple[date, float]]]) -> bool:
    """Return whether the series of (date, value) look like running totals.

    They must rise at least eight times, or a few times at a steady rate. A rare fall is allowed in a long, steady
    series, since it may be a rollover or a misreading.
    """
    rises = falls = 0
    evenness: list[bool] = []
    are_high: list[bool] = []  # a register that has run for long stands far above its steps
    for values in series:
        steps = [(later - value, value, max((end - day).days, 1)) for (day, value), (end, later) in pairwise(values)]
        rates = [step / days for step, _, days in steps if step > 0 and step not in (1, 2)]  # 1 or 2 proves nothing
        rises += len(rates)
        are_high += [value >= 20 * step for step, value, _ in steps]
        for step, value, _ in steps:
            if step < 0:  # a register falls to a fraction, and a use by a little
                falls += 1 if -step > value / 2 else 2 + len(steps) // 100
        usual = median(rates) if rates else 0
        evenness += [usual / 2 <= rate <= 2 * usual for rate in rates] if len(rates) > 2 else []
    if falls:
        return rises >= 8 and rises >= 7 * falls and sum(evenness) >= 0.6 * rises
    is_steady = all(evenness) and len(evenness) >= (3 if all(are_high) else 5)
    return rises >= 8 or is_steady
