"""Warnings about sales and charging stations, which set a claim without being any one vehicle's readings."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from statistics import fmean, median

from methodologies.common.checks import doubt
from methodologies.common.days import Span, joined, write_months
from methodologies.common.inputs.readings import Measure
from methodologies.common.year import Year
from methodologies.electric_vehicles.v16.in_operation import sold
from methodologies.electric_vehicles.v16.inputs import VehicleGroupV16, VehicleProjectV16
from methodologies.factors.ranges import threshold
from methodologies.trace.figures import Figure
from methodologies.trace.units import unit
from methodologies.trace.what_if import substituting
from methodologies.trace.wording import write_count, write_day, write_quantity

ODD_SALES = doubt(
    "sales.doubtful",
    "Sales look wrong",
    "A group's sales are entered twice, rise like running totals, are from before the project, or have a row that is "
    "over four times those around it.",
)
ODD_CHARGING = doubt(
    "stations.doubtful",
    "The stations' electricity looks too high",
    "A month has over 1.6 times the electricity per day of those around it, or the year's would take each vehicle "
    "over 1.5 times as far as the sample's went.",
)
ABOVE_INVOICES = doubt(
    "stations.invoices",
    "More electricity than was invoiced",
    "On the days that invoices cover, the stations' readings are over 4% above them.",
)
_INVOICE_EXCESS = threshold("invoice_shortfall")
_SALES_LEAP, _CHARGING_LEAP, _FARTHER_THAN_SAMPLE = 4, 1.6, 1.5
_NEIGHBOURS = 3  # on either side
_FEWEST_RUNNING_TOTALS = 6


def _usual_around(values: Sequence[float], position: int) -> float:
    """Return the median of a value's neighbours that are above 0, or 0 if there are too few of them."""
    around = [*values[max(position - _NEIGHBOURS, 0) : position], *values[position + 1 : position + 1 + _NEIGHBOURS]]
    around = [value for value in around if value > 0]
    return median(around) if len(around) >= _NEIGHBOURS else 0


def about_sales(year: Year[VehicleProjectV16], group: VehicleGroupV16) -> None:
    positions = sorted(range(len(group.sales)), key=lambda position: group.sales[position].date)
    sales = [group.sales[position] for position in positions]
    counts = [sale.count for sale in sales]

    def warn(expected: dict[int, float], message: str) -> None:
        """Warn of the rows at these ranks in time, with the counts that they should have, if any counts yet."""
        if any(sales[rank].date <= year.span.last for rank in expected):
            by_key = {sold(group, positions[rank]).key: count for rank, count in expected.items()}
            about = group.address(f"sales.{positions[min(expected)]}")
            year.checks.add(ODD_SALES, message, about, expected=lambda figure: by_key.get(figure.key))

    if early := [rank for rank, sale in enumerate(sales) if sale.date < year.project.start_date and sale.count]:
        vehicles = write_count(sum(counts[rank] for rank in early), "vehicle")
        start = write_day(year.project.start_date)
        message = f"{group.title} counts {vehicles} sold before the project started on {start}. Remove those sales."
        warn(dict.fromkeys(early, 0), message)
    first_rank = {(sale.date, sale.count): rank for rank, sale in reversed(list(enumerate(sales)))}
    if twice := [rank for rank, sale in enumerate(sales) if first_rank[sale.date, sale.count] != rank and sale.count]:
        message = (
            f"{group.title} has {write_count(len(twice), 'sale')} with the same date and number as another, the first "
            f"on {write_day(sales[twice[0]].date)}. Remove any that were entered twice."
        )
        warn(dict.fromkeys(twice, 0), message)
    steps = [later - earlier for earlier, later in pairwise([0, *counts])]
    if len(counts) >= _FEWEST_RUNNING_TOTALS and min(steps) > 0 and counts[-1] > _SALES_LEAP * counts[0]:
        message = (
            f"Every sale of {group.title} is larger than the one before, from {counts[0]:,} to {counts[-1]:,}. "
            "If these are running totals, enter each month's own sales in their place."
        )
        warn(dict(enumerate(steps)), message)
        return
    for rank, sale in enumerate(sales):
        if (usual := _usual_around(counts, rank)) and sale.count > _SALES_LEAP * usual:
            message = (
                f"{group.title} has {sale.count:,} vehicles sold by {write_day(sale.date)}, where the sales around "
                f"have about {usual:,.0f}. Look for a slipped digit, or a year's total among the months."
            )
            warn({rank: usual}, message)


def about_unused_readings(year: Year[VehicleProjectV16], group: VehicleGroupV16, measures: Iterable[Measure]) -> None:
    for measure in measures:
        if year.ledger.log(group, measure).used_in(year.span):
            why = f"has readings of {measure} for the whole group, but only those of its sample count"
            year.checks.ignored(group, "approach", why)
    if group.charging_invoices and not group.is_by_charging:
        year.checks.ignored(group, "approach", "has charging invoices, but its distance does not come from stations")


def about_stations(year: Year[VehicleProjectV16], group: VehicleGroupV16, charged: Figure) -> None:
    """Check the stations' electricity of each month against the months around, and the year's against invoices."""
    log, total = year.ledger.log(group, Measure.ELECTRICITY), charged.to("MWh")

    def less(excess: float) -> float:
        return charged.value * (1 - excess / total)

    months = [month & year.span for month in year.span.months()]
    daily = [log.amount([month], "MWh") / month.days for month in months]
    for position, month in enumerate(months):
        if (usual := _usual_around(daily, position)) and daily[position] > _CHARGING_LEAP * usual:
            seen, expected = (write_quantity(rate * month.days, "MWh", 4) for rate in (daily[position], usual))
            message = (
                f"The stations of {group.title} have {seen} in {write_months([month])}, where the months around "
                f"suggest {expected}. Look for readings that are doubled or in a wrong unit."
            )
            right = substituting(charged, less((daily[position] - usual) * month.days))
            year.checks.add(ODD_CHARGING, message, log.address, month, expected=right)

    covered, invoiced = invoiced_in(group, year.span)
    if (read := log.amount(covered, "MWh")) > invoiced * (1 + _INVOICE_EXCESS):
        message = (
            f"The stations of {group.title} have {write_quantity(read, 'MWh', 4)} on the invoiced days "
            f"{year.span.during}, and the invoices {write_quantity(invoiced, 'MWh', 4)}. Correct the readings, "
            "or enter the invoices that are missing."
        )
        right = substituting(charged, less(read - invoiced))
        year.checks.add(ABOVE_INVOICES, message, group.address("charging_invoices"), year.span, expected=right)


def invoiced_in(group: VehicleGroupV16, span: Span) -> tuple[list[Span], float]:
    """Return the days of the span that invoices cover, and the MWh that they give for those days."""
    parts = [(invoice, days) for invoice in group.charging_invoices if (days := invoice.span & span)]
    invoiced = sum(invoice.electricity.to(unit("MWh")) * days.days / invoice.span.days for invoice, days in parts)
    return joined(days for _, days in parts), invoiced


def about_charged_distance(
    year: Year[VehicleProjectV16], group: VehicleGroupV16, distance: Figure, daily: Sequence[Figure], days: Figure
) -> None:
    """Check the distance that the stations' electricity gives against the one that the sample and the fleet give."""
    expected = fmean(rate.value for rate in daily) * days.value
    if distance.value > _FARTHER_THAN_SAMPLE * expected:
        message = (
            f"The stations' electricity gives {group.title} {write_quantity(distance.value, 'km', 3)} "
            f"{year.span.during}, where its vehicles in operation would drive {write_quantity(expected, 'km', 3)} at "
            "the sample's rate. Check the readings' unit, that the group's sales or vehicles are all entered, and that "
            "no other vehicles charge there."
        )
        about = year.ledger.log(group, Measure.ELECTRICITY).address
        year.checks.add(ODD_CHARGING, message, about, year.span, expected=substituting(distance, expected))
