"""An estimate as stretches of days over which it is even: calculated from the plans, or as it was registered."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from methodologies.common.data_review.plans import PlannedUse
from methodologies.common.days import ONE_DAY, Span
from methodologies.common.estimate import equations
from methodologies.common.estimate.planning import ESTIMATE, KNOWN_IN_ADVANCE, EstimateMethod, PlannedEmissions
from methodologies.common.inputs.plans import EstimatedStretch, Plan
from methodologies.common.inputs.project import Project
from methodologies.common.inputs.records import stated
from methodologies.common.sums import add_up, days_in
from methodologies.common.upstream import UpstreamLeakage, upstream_of
from methodologies.common.year import Year
from methodologies.trace.figures import Figure, Place
from methodologies.trace.sources import Address

SIDES = {
    "baseline": ("BE_est", "Estimated baseline emissions"),
    "project": ("PE_est", "Estimated project emissions"),
    "leakage": ("LE_est", "Estimated leakage"),
}
_MORE = {"activity": ("A_est", "Planned activity"), "savings": ("ES_est", "Estimated energy savings")}


@dataclass(frozen=True)
class EstimateInterval:
    span: Span
    parts: dict[str, Sequence[Figure] | None]  # by the names of `SIDES`, "activity" and "savings". None is not known.
    break_even: Sequence[Figure] = ()
    is_planned: bool = False  # or else registered
    uses: Sequence[PlannedUse] = ()


def year_place(number: int) -> Place:
    return ESTIMATE.at("year", number, str(number))


def planned_stretches(
    project: Project, planning: EstimateMethod, year_of: Callable[[Span, Place], Year[Project]]
) -> Iterator[EstimateInterval]:
    plans: list[Plan] = getattr(project, planning.section)
    windows = [(plan, planning.window(project, plan) & project.crediting_period.span) for plan in plans]
    for days in project.crediting_period.span.years() if plans else ():
        cuts = {day for _, window in windows if window for day in (window.first, window.last + ONE_DAY) if day in days}
        for first, after in pairwise(sorted({days.first, *cuts, days.last + ONE_DAY})):
            span, place = Span(first, after - ONE_DAY), year_place(first.year).at("from", first)
            year = year_of(span, place)
            yield _stretch(
                year, [(plan, planning.estimate(year, plan)) for plan, window in windows if first in window], planning
            )


def _stretch(
    year: Year[Project], running: Sequence[tuple[Plan, PlannedEmissions]], planning: EstimateMethod
) -> EstimateInterval:
    place, own = year.place, [each for _, each in running]
    replaced, burnt = ([use for each in own for use in getattr(each, side)] for side in ("replaced", "burnt"))
    upstream = upstream_of(year, replaced, burnt, all_lng=planning.all_lng) if own else None
    parts: dict[str, Sequence[Figure] | None] = {
        "baseline": [each.baseline for each in own],
        "project": [each.project for each in own],
        "leakage": [*(figure for each in own for figure in each.leakage), *([upstream.leakage] if upstream else [])],
        "activity": [each.activity for each in own],
        "savings": [each.savings for each in own if each.savings],
    }
    baseline, project = (
        add_up(place, f"all_{name}", *SIDES[name], parts[name] or (), "t") for name in ("baseline", "project")
    )
    found = [
        _break_even(plan.within(place).at("use", at), use, baseline, project, upstream)
        for plan, each in running
        for at, use in enumerate(each.uses)
        if project.value > 0 and use.value
    ]
    uses = [use for plan, planned in running if (use := planned.as_use(plan, year.span.days))]
    return EstimateInterval(year.span, parts, found, is_planned=True, uses=uses)


def _break_even(
    place: Place, use: Figure, baseline: Figure, project: Figure, upstream: UpstreamLeakage | None
) -> Figure:
    names = ("break_even", f"{use.symbol.partition('_')[0]}_break-even", use.label)
    if upstream is None:
        figure = equations.break_even.named(*names)(place, use, baseline, project)
    else:
        more = (upstream.baseline_methane, upstream.project_methane, upstream.warming_potential, upstream.lng)
        figure = equations.break_even_with_leakage.named(*names)(place, use, baseline, project, *more)
    return figure.noting("At this use the reductions vanish, if all the uses of all plans rise in the same proportion.")


def registered_stretches(rows: Sequence[EstimatedStretch]) -> Iterator[EstimateInterval]:
    for position, row in enumerate(rows):
        place, parts = ESTIMATE.at("registered", title=row.span.brief), dict[str, Sequence[Figure] | None]()
        is_idle = not (row.baseline.amount or row.project.amount)
        for name, (symbol, label) in (SIDES | _MORE).items():
            value, address = getattr(row, name), Address("registered_estimate", field=f"{position}.{name}")
            parts[name] = (
                [stated(place, address, symbol, f"{label}, as registered", value)] if value else [] if is_idle else None
            )
        yield EstimateInterval(row.span, parts)


@dataclass(frozen=True)
class EstimateForDays:
    """The estimate for some days."""

    figures: dict[str, Figure]  # by the names of `SIDES`
    activity: Sequence[Figure] | None
    savings: Sequence[Figure] | None


def expected_over(stretches: Sequence[EstimateInterval], span: Span, place: Place) -> EstimateForDays | None:
    """None unless the estimate has all of those days."""
    if span.without(each.span for each in stretches):
        return None
    own = [_cut(each, each.span & span, place) for each in stretches if each.span & span]

    def parts(name: str) -> list[Figure] | None:
        found = [each.parts[name] for each in own]
        return None if None in found else [figure for figures in found for figure in figures or ()]

    figures = {name: add_up(place, name, *names, parts(name) or (), "t") for name, names in SIDES.items()}
    if any(each.is_planned for each in own):
        figures["baseline"] = figures["baseline"].noting(KNOWN_IN_ADVANCE)
    return EstimateForDays(figures, parts("activity"), parts("savings"))


def _cut(stretch: EstimateInterval, days: Span, place: Place) -> EstimateInterval:
    if days == stretch.span:
        return stretch
    here = place.at("part", days.first, days.brief)
    counted = (
        days_in(here, "days", "d", "Days", days),
        days_in(here, "all_days", "d_all", "Days of the estimate", stretch.span),
    )

    def part(name: str, at: int, whole: Figure) -> Figure:
        return equations.for_some_days.named(f"{name}_{at}", whole.symbol, whole.label)(here, whole, *counted)

    parts = {
        name: figures and [part(name, *each) for each in enumerate(figures)] for name, figures in stretch.parts.items()
    }
    return replace(stretch, span=days, parts=parts)
