"""What the reader may ask about the readings that a project has stored."""

from datetime import date
from decimal import Decimal

from methodologies.common.readings.totals import Stream


class EarlierReadings:
    """This one knows of none, as for files that are read with no project."""

    def last_register(self, stream: Stream, serial: str, before: date) -> tuple[date, Decimal] | None:
        """Return the day and the value of the register's last reading before that day."""
        return None

    def last_day(self, stream: Stream, before: date) -> date | None:
        """Return the end of the stream's last period before that day."""
        return None

    def daily_use(self, stream: Stream) -> float | None:
        """Return the mean of a day in the asset's stored periods of that measure, in the stream's unit."""
        return None

    def is_metered(self, stream: Stream) -> bool:
        """Return whether it is used day after day, as a building's electricity is and a bus's fills are not."""
        return False
