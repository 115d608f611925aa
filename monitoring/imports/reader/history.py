"""The interface through which the file reader asks about the readings that a project has stored."""

from datetime import date
from decimal import Decimal

from methodologies.common.readings.totals import Stream


class EarlierReadings:
    """A project's stored readings. This base class has none, and serves for files that are read without a project."""

    def last_register(self, stream: Stream, serial: str, before: date) -> tuple[date, Decimal] | None:
        """Return the date and value of the last running total stored before `before` for the meter `serial`."""
        return None

    def last_day(self, stream: Stream, before: date) -> date | None:
        """Return the end of the stream's last period before that day."""
        return None

    def daily_use(self, stream: Stream) -> float | None:
        """Return the mean daily use in the asset's stored periods of the stream's measure, in the stream's unit."""
        return None

    def is_metered(self, stream: Stream) -> bool:
        """Return whether the stream's use is continuous, as a building's electricity is and a bus's fills are not."""
        return False
