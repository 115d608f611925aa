"""Warnings about mistakes in a group's numbers of vehicles sold, which scale its whole claim."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from statistics import median

from methodologies.common.checks import doubt
from methodologies.common.year import Year
from methodologies.electric_vehicles.v16.in_operation import sold
from methodologies.electric_vehicles.v16.inputs import Sale, VehicleGroupV16, VehicleProjectV16
from methodologies.trace.what_if import Substitution
from methodologies.trace.wording import write_count, write_day

ODD_SALES = doubt(
    "sales.doubtful",
    "Sales look wrong",
    "A group's sales are entered twice, rise like running totals, are from before the project, are fewer than its "
    "sample, or have a row that is over four times those around it.",
)
_LEAP = 4
_NEIGHBOURS = 3  # on either side
_FEWEST_RUNNING_TOTALS = 5
# Counts look cumulative if their median rise exceeds this share of the first count. Running totals rise by about 100%
# of it, and real growth in sales is far below this share.
_RUNNING_STEP = 0.3
_SMALLEST_DOUBTED = 10  # smaller counts are often equal, or far apart, by chance

# A group's sales, sorted by date and keyed by their index in `group.sales`.
Sales = Mapping[int, Sale]
# A warning's message, and the probably correct count of each suspect row, by its index in `group.sales`.
Suspicion = tuple[str, dict[int, float]]


def doubt_sales(year: Year[VehicleProjectV16], group: VehicleGroupV16, drawn: int) -> None:
    sales = dict(sorted(enumerate(group.sales), key=lambda numbered: numbered[1].date))
    running = list(_running_totals(sales))
    explained = {position for _, counts in running for position in counts}
    leaps = _leaps({position: sale for position, sale in sales.items() if position not in explained})
    for message, counts in (*_early(sales, year.project), *_doubles(sales), *running, *leaps):
        if any(sales[position].date <= year.span.last for position in counts):
            by_key = {sold(group, position).key: count for position, count in counts.items()}
            about = group.address(f"sales.{next(iter(counts))}")
            year.checks.add(ODD_SALES, f"{group.title} {message}", about, expected=_from_keys(by_key))
    if sales and (total := sum(sale.count for sale in group.sales if sale.date <= year.span.last)) < drawn:
        message = f"has {total:,} sold by {write_day(year.span.last)}, fewer than the {drawn:,} of its sample."
        year.checks.add(ODD_SALES, f"{group.title} {message} Enter all of its sales.", group.address("sales"))


def _from_keys(values: Mapping[str, float]) -> Substitution:
    return lambda figure: values.get(figure.key)


def _early(sales: Sales, project: VehicleProjectV16) -> Iterator[Suspicion]:
    if early := [position for position, sale in sales.items() if sale.date < project.start_date and sale.count]:
        vehicles = write_count(sum(sales[position].count for position in early), "vehicle")
        message = f"counts {vehicles} sold before the project started on {write_day(project.start_date)}."
        yield f"{message} Remove those sales.", dict.fromkeys(early, 0)


def _doubles(sales: Sales) -> Iterator[Suspicion]:
    """Yield one `Suspicion` for all rows that seem to be entered twice.

    These have the same count (10 or more) as another row of the same date, or as the only other row of their month.
    """
    rows_in = Counter(sale.date.replace(day=1) for sale in sales.values())
    seen, doubles = set(), []
    for position, sale in sales.items():
        month = sale.date.replace(day=1)
        key = (month if rows_in[month] == 2 else sale.date, sale.count)
        if key in seen and sale.count >= _SMALLEST_DOUBTED:
            doubles.append(position)
        seen.add(key)
    if doubles:
        rows, first = write_count(len(doubles), "row"), write_day(sales[doubles[0]].date)
        message = f"has {rows} of sales with the same number as another of the same month, the first on {first}."
        yield f"{message} Remove any that were entered twice.", dict.fromkeys(doubles, 0)


def _running_totals(sales: Sales) -> Iterator[Suspicion]:
    """Yield a `Suspicion` where counts look cumulative (100, 210, 330, …), over all rows or else within a year."""
    by_year: defaultdict[int, list[int]] = defaultdict(list)
    for position, sale in sales.items():
        by_year[sale.date.year].append(position)
    runs = [list(sales)] if _rises_like_totals([sale.count for sale in sales.values()]) else by_year.values()
    for run in runs:
        counts = [sales[position].count for position in run]
        if _rises_like_totals(counts):
            message = (
                f"has sales that only rise, from {counts[0]:,} on {write_day(sales[run[0]].date)} to {counts[-1]:,} on "
                f"{write_day(sales[run[-1]].date)}. If these are running totals, enter each month's own sales."
            )
            yield (
                message,
                {at: later - earlier for at, (earlier, later) in zip(run, pairwise([0, *counts]), strict=True)},
            )


def _rises_like_totals(counts: Sequence[int]) -> bool:
    if len(counts) < _FEWEST_RUNNING_TOTALS:
        return False
    steps = [later - earlier for earlier, later in pairwise(counts)]
    return min(steps) >= 0 and median(steps) > _RUNNING_STEP * counts[0]


def _leaps(sales: Sales) -> Iterator[Suspicion]:
    counts = [sale.count for sale in sales.values()]
    for rank, (position, sale) in enumerate(sales.items()):
        around = [*counts[max(rank - _NEIGHBOURS, 0) : rank], *counts[rank + 1 : rank + 1 + _NEIGHBOURS]]
        around = [count for count in around if count]
        if len(around) >= 2 and sale.count > _LEAP * (usual := median(around)) and sale.count >= _SMALLEST_DOUBTED:
            message = (
                f"has {sale.count:,} vehicles sold by {write_day(sale.date)}, and about {usual:,.0f} in the rows "
                "around. Look for a slipped digit, or a year's total among the months."
            )
            yield message, {position: usual}
