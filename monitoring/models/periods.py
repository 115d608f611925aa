from contextlib import suppress
from datetime import date

from django.db import models

from methodologies.common.days import ONE_DAY
from methodologies.trace.document import Json
from methodologies.trace.wording import write_iso_day
from projects.models import Entry


class Period(Entry):
    section = "periods"
    sorted_by = "start"

    start = models.DateField()
    end = models.DateField()
    narrative = models.JSONField(null=True)

    class Meta:
        verbose_name = "monitoring period"

    @classmethod
    def title_of(cls, data: Json) -> str:
        return f"the monitoring period {write_iso_day(data['start'])} to {write_iso_day(data['end'])}"

    @classmethod
    def knock_on(cls, entries: dict[int, Json], pk: int, data: Json) -> dict[int, Json]:
        """Return the adjacent periods, by primary key, adjusted to meet period `pk`'s new dates in `data`.

        If a period's end moves to 30 June, the next period's start moves to 1 July.
        """
        moved: dict[int, Json] = {}
        for own, theirs, step in (("end", "start", ONE_DAY), ("start", "end", -ONE_DAY)):
            with suppress(KeyError, TypeError, ValueError, OverflowError):  # validation names a bad date
                old, new = (str(date.fromisoformat(period[own]) + step) for period in (entries[pk], data))
                moved |= {key: other | {theirs: new} for key, other in entries.items() if other[theirs] == old}
        return moved
