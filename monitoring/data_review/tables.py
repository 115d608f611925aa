"""The table of assets by months that belongs to a stored calculation."""

from functools import lru_cache
from uuid import UUID

from django.http import Http404

from methodologies.calculation import calculate
from methodologies.common.data_review.table import HISTORY, MonthlyTable
from monitoring.calculations.recalculation import source_of
from monitoring.models import Calculation
from monitoring.models.calculations import BULKY
from monitoring.readings.totals import StoredReadings


def table_of(calculation: Calculation) -> MonthlyTable:
    return _loaded(calculation.project_id, calculation.pk, calculation.seal)


def calculation_behind(calculation: Calculation, period: int) -> Calculation:
    """Return the calculation from which to read the table of assets by months for `period`.

    This is `calculation` itself, unless the period is verified. Then it is the calculation that was verified.
    """
    periods = calculation.result["periods"]
    if not HISTORY <= period <= len(periods):
        raise Http404
    if period != HISTORY and (verified := periods[period - 1].get("verified")):
        return Calculation.everything.defer(*BULKY).get(pk=verified["calculation"])
    return calculation


@lru_cache(maxsize=4)  # a user opens one view after another of the same table
def _loaded(project_id: UUID, pk: int, seal: str) -> MonthlyTable:
    """Load a calculation's table, or rebuild it from the revision's inputs if it was stored without one."""
    calculation = Calculation.everything.defer("packed_trace", "result").get(project=project_id, pk=pk)
    if calculation.packed_table is not None:
        return MonthlyTable.unpacked(bytes(calculation.packed_table))
    project, revision = calculation.project, calculation.revision
    review = calculate(source_of(project.at(revision), calculation.through), StoredReadings(project, revision)).review
    if review is None:
        raise Http404
    return MonthlyTable.unpacked(review.table.packed())
