"""The monitoring report's tables of values by month and by delivery."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from methodologies.common.days import Span
from methodologies.common.inputs.supplies import Delivery
from methodologies.trace.document import Json
from methodologies.trace.wording import write_day, write_fixed, write_month, write_signed, write_stated, write_unit
from monitoring.reports.contents import sections
from monitoring.reports.contents.blocks import Blocks, aside, heading, table
from monitoring.reports.contents.monitored import title_of
from monitoring.reports.dossier import Dossier
from monitoring.reports.read_parameters import ReadParameter

_MOST_COLUMNS = 5


def by_month(parameters: Sequence[ReadParameter], span: Span) -> Blocks:
    """Yield tables with a column for each parameter, whose months and corrections add up to its value."""
    if not parameters:
        return
    yield heading("Values by month", 3)
    remarks = ["The months are as read, and may be rounded. A dash means that no reading counts in that month."]
    if any(parameter.is_shared_by_days for parameter in parameters):
        remarks.append("A bill or an odometer's distance is spread evenly over its days, and counts for those inside.")
    yield aside(" ".join(remarks), leads=True)
    for start in range(0, len(parameters), _MOST_COLUMNS):
        shown = parameters[start : start + _MOST_COLUMNS]
        columns = {"Month": 1.2} | {f"{title_of(parameter)}, {write_unit(parameter.unit)}>": 1 for parameter in shown}
        yield table(columns, _rows(shown, span), has_total=True)


def _rows(parameters: Sequence[ReadParameter], span: Span) -> Iterator[list[str]]:
    months = [parameter.by_month() for parameter in parameters]
    decimals = list(map(_decimals, parameters, months))

    def row(label: str, amounts: Sequence[float | None], *, signed: bool = False) -> list[str]:
        write = write_signed if signed else write_fixed
        pairs = zip(amounts, decimals, strict=True)
        return [label, *("–" if amount is None else write(amount, places) for amount, places in pairs)]

    for month in span.months():
        label = write_month(month.first) if month & span == month else (month & span).brief
        yield row(label, [amounts.get(month) for amounts in months])
    # A submitted figure stays as it was calculated, even if a later release would sum its readings otherwise.
    rests = [_rest(parameter.total, amounts) for parameter, amounts in zip(parameters, months, strict=True)]
    if any(rests):
        yield row("In the calculation, and in no month", rests, signed=True)
    if any(parameter.correction for parameter in parameters):
        yield row("Total as read", [parameter.total for parameter in parameters])
        yield row("Late calibration", [parameter.correction or None for parameter in parameters], signed=True)
    yield row("Total used", [parameter.total + parameter.correction for parameter in parameters])


def _rest(total: float, months: dict[Span, float]) -> float | None:
    added = math.fsum(months.values())
    return None if math.isclose(total, added, rel_tol=1e-9, abs_tol=1e-9) else total - added


def _decimals(parameter: ReadParameter, months: dict[Span, float]) -> int:
    """Return the fewest decimals that write a column exactly, or the most that are of use."""
    amounts = [*months.values(), parameter.total, parameter.correction]
    most = 2 if abs(parameter.total) >= 1000 else 4
    exact = (places for places in range(most) if all(abs(round(amount, places) - amount) < 1e-6 for amount in amounts))
    return next(exact, most)


def by_delivery(dossier: Dossier, values: Sequence[Json]) -> Blocks:
    """Yield a table for each fuel, of the deliveries that have a value among the figures `values`."""
    positions: defaultdict[str, set[int]] = defaultdict(set)
    for address in (figure["address"] for figure in values):
        if address["field"].startswith("deliveries."):
            positions[address["id"]].add(int(address["field"].split(".")[1]))
    for name, used in positions.items():
        listed = dossier.project.fuel[name].deliveries
        deliveries = sorted((listed[position] for position in sorted(used)), key=lambda delivery: delivery.date)
        yield heading(f"Deliveries of fuel “{name}”", 3)
        columns = {"Date": 1.2, "Quantity>": 1, "Calorific value>": 1, "CO₂ factor>": 1}
        yield from sections.some_of(columns, list(map(_delivery, deliveries)), "the workbook lists")


def _delivery(delivery: Delivery) -> list[str]:
    values = (delivery.quantity, delivery.ncv, delivery.ef)
    return [write_day(delivery.date), *(write_stated(str(value)) if value else "–" for value in values)]
