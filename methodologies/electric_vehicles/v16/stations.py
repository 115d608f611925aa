"""Warnings about the electricity of charging stations, from which approach 2 works out a group's distance."""

from collections.abc import Sequence
from statistics import fmean

from methodologies.common.checks import doubt
from methodologies.common.days import ONE_DAY, Span, joined, write_months
from methodologies.common.inputs.readings import Measure
from methodologies.common.year import Year
from methodologies.electric_vehicles.v16.inputs import VehicleGroupV16, VehicleProjectV16
from methodologies.factors.ranges import threshold
from methodologies.trace.figures import Figure
from methodologies.trace.units import unit
from methodologies.trace.what_if import Substitution, substituting
from methodologies.trace.wording import write_quantity

ODD_CHARGING = doubt(
    "stations.doubtful",
    "The stations' electricity looks too high",
    "A month has over 1.6 times the daily electricity per vehicle of the month before and the month after, or the "
    "year's would take each vehicle over 1.5 times as far as the sample's went.",
)
ABOVE_INVOICES = doubt(
    "stations.invoices",
    "More electricity than was invoiced",
    "On the days that invoices cover, the stations' readings are over 4% above them.",
)
_INVOICE_EXCESS = threshold("invoice_shortfall")
_MONTHLY_LEAP, _FARTHER_THAN_SAMPLE = 1.6, 1.5


def invoiced_in(group: VehicleGroupV16, span: Span) -> tuple[list[Span], float]:
    """Return the parts of `span` that the group's charging invoices cover, and the MWh invoiced for those days.

    An invoice with half of its days in `span` counts half. Invoices with the same days and amount count once.
    """
    invoices = sorted({(invoice.span, invoice.electricity.to(unit("MWh"))) for invoice in group.charging_invoices})
    parts = [(days, amount * days.days / billed.days) for billed, amount in invoices if (days := billed & span)]
    return joined(days for days, _ in parts), sum(amount for _, amount in parts)


class StationChecks:
    """Warns if charging stations' readings are too high for the adjacent months, the invoices or the fleet's size."""

    def __init__(self, year: Year[VehicleProjectV16], group: VehicleGroupV16, charged: Figure) -> None:
        self._year, self._group, self._charged = year, group, charged
        self._log = year.ledger.log(group, Measure.ELECTRICITY)

    def against_other_months(self) -> None:
        for month in self._year.span.months():
            around = (Span.month_of(month.first - ONE_DAY), Span.month_of(month.last + ONE_DAY))
            usual, rate = max(map(self._per_vehicle_day, around)), self._per_vehicle_day(month)
            if usual and rate > _MONTHLY_LEAP * usual:
                read, days = self._log.amount([month], "MWh"), month & self._year.span
                message = (
                    f"The stations of {self._group.title} have {write_quantity(read, 'MWh', 4)} in "
                    f"{write_months([month])}, where the months around suggest "
                    f"{write_quantity(read * usual / rate, 'MWh', 4)}. Look for readings that are doubled or in a "
                    "wrong unit."
                )
                right = self._without(self._log.amount([days], "MWh") * (1 - usual / rate))
                self._year.checks.add(ODD_CHARGING, message, self._log.address, days, expected=right)

    def against_invoices(self) -> None:
        span = self._year.span
        covered, invoiced = invoiced_in(self._group, span)
        if (read := self._log.amount(covered, "MWh")) > invoiced * (1 + _INVOICE_EXCESS):
            message = (
                f"The stations of {self._group.title} have {write_quantity(read, 'MWh', 4)} on the invoiced days "
                f"{span.during}, and the invoices {write_quantity(invoiced, 'MWh', 4)}. Correct the readings, or "
                "enter the invoices that are missing."
            )
            about = self._group.address("charging_invoices")
            self._year.checks.add(ABOVE_INVOICES, message, about, span, expected=self._without(read - invoiced))

    def against_the_fleet(self, distance: Figure, daily_distances: Sequence[Figure]) -> None:
        span = self._year.span
        expected = fmean(daily.value for daily in daily_distances) * self._vehicle_days(span)
        if distance.value > _FARTHER_THAN_SAMPLE * expected:
            message = (
                f"The stations' electricity gives {self._group.title} {write_quantity(distance.value, 'km', 3)} "
                f"{span.during}, where all of its vehicles would drive {write_quantity(expected, 'km', 3)} at the "
                "sample's rate. Check the readings' unit, that the group's sales or vehicles are all entered, and "
                "that no other vehicles charge there."
            )
            right = substituting(distance, expected)
            self._year.checks.add(ODD_CHARGING, message, self._log.address, span, expected=right)

    def _vehicle_days(self, span: Span) -> int:
        """Sum the days in service of the group's vehicles within `span`, not multiplied by the share still in use."""
        if self._group.sales:
            return sum(sale.count * (Span.between(sale.date, None) & span).days for sale in self._group.sales)
        return sum((vehicle.counts & span).days for vehicle in self._year.project.members[self._group.id])

    def _per_vehicle_day(self, month: Span) -> float:
        # A month's sales are dated on its last day, but those vehicles charge before it too.
        vehicles = self._vehicle_days(Span(month.last, month.last))
        return self._log.amount([month], "MWh") / month.days / vehicles if vehicles else 0

    def _without(self, excess: float) -> Substitution:
        """Return a `Substitution` that lowers the year's electricity by `excess` MWh, to show a warning's effect."""
        total = self._charged.to("MWh")
        return substituting(self._charged, self._charged.value * (1 - excess / total) if total else 0)
