"""An ex-ante estimate as spans of days with a constant daily rate, either calculated from plans or as registered."""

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
    """The estimate for a span of days over which it is spread evenly."""

    span: Span
    parts: dict[str, Sequence[Figure] | None]  # keyed by `SIDES`, "activity" and "savings"; None if unknown
    break_even: Sequence[Figure] = ()
    is_planned: bool = False  # False for a row of a registered estimate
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
    place, results = year.place, [planned for _, planned in running]
    replaced, burnt = ([use for result in results for use in getattr(result, side)] for side in ("replaced", "burnt"))
    upstream = upstream_of(year, replaced, burnt, all_lng=planning.all_lng) if results else None
    parts: dict[str, Sequence[Figure] | None] = {
        "baseline": [result.baseline for result in results],
        "project": [result.project for result in results],
        "leakage": [
            *(figure for result in results for figure in result.leakage),
            *([upstream.leakage] if upstream else []),
        ],
        "activity": [result.activity for result in results],
        "savings": [result.savings for result in results if result.savings],
    }
    baseline, project = (
        add_up(place, f"all_{name}", *SIDES[name], parts[name] or (), "t") for name in ("baseline", "project")
    )
    break_evens = [
        _break_even(plan.within(place).at("use", index), use, baseline, project, upstream)
        for plan, planned in running
        for index, use in enumerate(planned.uses)
        if project.value > 0 and use.value
    ]
    uses = [use for plan, planned in running if (use := planned.as_use(plan, year.span.days))]
    return EstimateInterval(year.span, parts, break_evens, is_planned=True, uses=uses)


def _break_even(
    place: Place, use: Figure, baseline: Figure, project: Figure, upstream: UpstreamLeakage | None
) -> Figure:
    names = ("break_even", f"{use.symbol.partition('_')[0]}_break-even", use.label)
    if upstream is None:
        figure = equations.break_even.named(*names)(place, use, baseline, project)
    else:
        leakage_terms = (upstream.baseline_methane, upstream.project_methane, upstream.warming_potential, upstream.lng)
        figure = equations.break_even_with_leakage.named(*names)(place, use, baseline, project, *leakage_terms)
    return figure.noting("At this use the reductions vanish, if all the uses of all plans rise in the same proportion.")


def registered_stretches(rows: Sequence[EstimatedStretch]) -> Iterator[EstimateInterval]:
    for position, row in enumerate(rows):
        place, parts = ESTIMATE.at("registered", title=row.span.brief), dict[str, Sequence[Figure] | None]()
        is_idle = not (row.baseline.amount or row.project.amount)
        for name, (symbol, label) in (SIDES | _MORE).items():
            value, address = getattr(row, name), Address("registered_estimate", field=f"{position}.{name}")
            if value:
                parts[name] = [stated(place, address, symbol, f"{label}, as registered", value)]
            else:
                parts[name] = [] if is_idle else None
        yield EstimateInterval(row.span, parts)


@dataclass(frozen=True)
class EstimateForDays:
    figures: dict[str, Figure]  # by the names of `SIDES`
    activity: Sequence[Figure] | None
    savings: Sequence[Figure] | None


def expected_over(stretches: Sequence[EstimateInterval], span: Span, place: Place) -> EstimateForDays | None:
    """Return the estimate for the span, or None if the stretches do not cover all of its days."""
    if span.without(stretch.span for stretch in stretches):
        return None
    pieces = [_cut(stretch, stretch.span & span, place) for stretch in stretches if stretch.span & span]

    def parts(name: str) -> list[Figure] | None:
        by_piece = [piece.parts[name] for piece in pieces]
        return None if None in by_piece else [figure for figures in by_piece for figure in figures or ()]

    figures = {name: add_up(place, name, *names, parts(name) or (), "t") for name, names in SIDES.items()}
    if any(piece.is_planned for piece in pieces):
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
        name: figures and [part(name, *pair) for pair in enumerate(figures)] for name, figures in stretch.parts.items()
    }
    return replace(stretch, span=days, parts=parts)
