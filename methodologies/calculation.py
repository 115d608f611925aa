"""Calculate a project: each period's reductions, and its claim after the small-scale limit and any deficit."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from methodologies.common.checks import IGNORED, Checks, warning
from methodologies.common.claim.limits import RemainingLimit
from methodologies.common.claim.settlement import settle
from methodologies.common.data_review.estimates import estimates_in
from methodologies.common.data_review.review import DataReview
from methodologies.common.data_review.tabulating import CalculatedPeriod
from methodologies.common.days import ONE_DAY, Span
from methodologies.common.estimate.ex_ante import ExAnteEstimate
from methodologies.common.grids.margins import calculated_grids
from methodologies.common.inputs.project import WHOLE_PROJECT, Project
from methodologies.common.inputs.readings import Measure
from methodologies.common.inputs.records import readings_address, stated
from methodologies.common.inputs.renaming import Renaming
from methodologies.common.readings.ledger import Ledger
from methodologies.common.readings.totals import EstimatedReading, HasEstimates, ListedReadings, ReadingSource
from methodologies.common.requirements.assessment import CalculatedProject, assess
from methodologies.common.sums import add_up, combined, subtract
from methodologies.common.year import Emissions, PartEmissions, Year
from methodologies.design import Design
from methodologies.registry import methodology_of
from methodologies.results import PartResult, PeriodResult, Result, Status, YearResult
from methodologies.trace.figures import Figure, Place
from methodologies.trace.quantities import EXACT
from methodologies.trace.sources import Address
from methodologies.trace.wording import write_day

LATE_START = warning(
    "period.late_start",
    "Monitoring starts late",
    "The first monitoring period starts after the crediting period does.",
)
EMPTY = warning("period.empty", "Nothing to calculate", "No asset is in the project on any day of the period.")

_TOTALS = {
    "baseline": ("BE", "Baseline emissions"),
    "project": ("PE", "Project emissions"),
    "leakage": ("LE", "Leakage"),
    "reductions": ("ER", "Emission reductions"),
}


def calculate(project: Project, readings: ReadingSource | None = None) -> Result:
    """Calculate a project. The readings come from `readings` if it is given, and otherwise from `project.readings`."""
    source = readings or ListedReadings(project.readings)
    estimates = sorted(source.estimates()) if isinstance(source, HasEstimates) else []
    return _Run(project, Ledger(source)).result(estimates)


def calculate_periods(project: Project, readings: ReadingSource) -> list[PeriodResult]:
    """Calculate only the periods, to preview a change. Skip the data review, the estimate and the requirements."""
    return _Run(project, Ledger(readings)).periods()


class _Run:
    """The state of one calculation. The unused small-scale limit and the deficit pass from each period to the next."""

    def __init__(self, project: Project, ledger: Ledger) -> None:
        self._project = project
        self._ledger = ledger
        self._methodology = methodology_of(project)
        self._allowance = RemainingLimit(self._methodology.limit, project.crediting_period.span)
        self._grids = calculated_grids(project)
        self._outlook: ExAnteEstimate | None = None
        self._calculated: list[CalculatedPeriod] = []
        self._deficit: list[Figure] = []
        if project.deficit:
            label = "Deficit from the earlier crediting period"
            self._deficit = [stated(Place(), Address("deficit"), "D_in", label, project.deficit)]

    def periods(self) -> list[PeriodResult]:
        periods: list[PeriodResult] = []
        for number, period in enumerate(self._project.periods, start=1):
            can_claim = all(earlier.status is Status.COMPLETE for earlier in periods)
            periods.append(self._period(number, period.span, can_claim=can_claim))
        return periods

    def result(self, estimates: Sequence[EstimatedReading]) -> Result:
        self._outlook = ExAnteEstimate(self._project, self._methodology, self._year_of) or None
        periods = self.periods()
        if review := self._review(estimates):
            periods = [
                replace(
                    period,
                    checks=review.checks_of(period.number),
                    estimated=estimates_in(review.source, period.number, estimates),
                )
                for period in periods
            ]
        elif first_ids := Renaming.to_first_ids(self._project):
            periods = [
                replace(period, checks=[replace(check, first_ids=first_ids) for check in period.checks])
                for period in periods
            ]
        years = [year for period in periods for year in self._years(period.number, period.span, Checks())]
        checks = [check for period in periods for check in period.checks]
        of_estimate = list(self._outlook.checks) if self._outlook else []
        facts = CalculatedProject(self._project, self._ledger, years, checks, self._methodology.parameters, of_estimate)
        assessments = assess(self._methodology.requirements, facts)
        design = Design(self._outlook, list(self._grids.values()))
        return Result(
            self._project, self._methodology, periods, assessments, self._fingerprint(estimates), design, review
        )

    def _review(self, estimates: Sequence[EstimatedReading]) -> DataReview | None:
        if self._methodology.profile is None:
            return None
        with self._ledger.off_the_record():
            return DataReview(self._project, self._methodology.profile, self._ledger, self._calculated, estimates)

    def _years(self, number: int, span: Span, checks: Checks) -> list[Year[Project]]:
        place = Place().at("period", number)
        return [
            self._year_of(days, place.at("year", days.first.year, str(days.first.year)), checks)
            for days in span.years()
        ]

    def _year_of(self, span: Span, place: Place, checks: Checks) -> Year[Project]:
        return Year(self._project, self._ledger, checks, span, place, self._methodology.fuel_policy, self._grids)

    def _fingerprint(self, estimates: Sequence[EstimatedReading]) -> str:
        definition = self._project.model_dump(mode="json", exclude={"readings"}, exclude_defaults=True)
        inputs: list[object] = [definition, self._ledger.digest()]
        for (stream, span, _, amount, _), reason in estimates:
            inputs.append([*stream.as_json().values(), *map(str, span), str(amount.normalize(EXACT)), reason])
        return hashlib.sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()

    def _period(self, number: int, span: Span, *, can_claim: bool) -> PeriodResult:
        checks = Checks()
        if number == 1:
            self._check_start(span, checks)
        years = self._years(number, span, checks)
        emissions = [self._methodology.calculate_year(year) for year in years]
        results = [self._year(year, emitted) for year, emitted in zip(years, emissions, strict=True)]
        if not any(emitted.parts for emitted in emissions):
            section = self._project.asset_sections()[0]
            checks.add(EMPTY, f"The project has no {section} that count {span.during}.", Address(section), span)
        calculated = CalculatedPeriod(number, span, list(zip(years, emissions, strict=True)), checks, None)
        if checks.blocked:
            self._calculated.append(calculated)
            return PeriodResult(number, span, Status.BLOCKED, list(checks))

        place = Place().at("period", number, f"Period {number}")
        figures = {
            name: add_up(place, name, symbol, label, [result.figures[name] for result in results])
            for name, (symbol, label) in _TOTALS.items()
        }
        self._calculated.append(replace(calculated, reductions=figures["reductions"]))
        if can_claim:
            figures |= self._claim(place, span, figures["reductions"], list(zip(years, results, strict=True)), checks)
        parts = _breakdown(place, [part for emitted in emissions for part in emitted.parts])
        status = Status.COMPLETE if can_claim else Status.WAITING
        activity = [figure for emitted in emissions for figure in emitted.activity]
        against = self._outlook.against(place, span, figures, activity, checks) if self._outlook else None
        return PeriodResult(number, span, status, list(checks), figures, results, parts, against)

    def _check_start(self, span: Span, checks: Checks) -> None:
        if skipped := Span(self._project.crediting_period.start, span.first - ONE_DAY):
            checks.add(
                LATE_START,
                f"The first period starts on {write_day(span.first)}, so the crediting period is not monitored "
                f"{skipped.during}. Show that those days had no emissions above the baseline.",
                Address("periods"),
                skipped,
            )
        before = Span.between(None, span.first - ONE_DAY)
        if self._ledger.log(WHOLE_PROJECT, Measure.LEAKAGE).used_in(before):
            checks.add(
                IGNORED,
                f"There is leakage from before {write_day(span.first)}, when the first period starts, and it counts "
                "in no period. Date it in the first period, or say why it does not count.",
                readings_address(WHOLE_PROJECT, Measure.LEAKAGE),
            )

    def _year(self, year: Year[Project], emissions: Emissions) -> YearResult:
        read = year.read(self._ledger.log(WHOLE_PROJECT, Measure.LEAKAGE), year.span)
        leakage = add_up(year.place, "leakage", "LE_y", "Leakage", [*emissions.leakage, *read], "t")
        if not (emissions.leakage or read):
            leakage = leakage.noting("The methodology counts no leakage for this project, and none has been entered.")
        figures = {"baseline": emissions.baseline, "project": emissions.project, "leakage": leakage}
        figures["reductions"] = self._methodology.reductions(year.place, **figures)
        figures["limit"] = self._allowance.for_year(year.number)
        if estimated := self._outlook.for_days(year.place, year.span) if self._outlook else None:
            figures["estimated"] = estimated
        if emissions.savings:
            figures["savings"] = emissions.savings
        return YearResult(year.span, figures, emissions.terms)

    def _claim(
        self,
        place: Place,
        span: Span,
        reductions: Figure,
        years: Sequence[tuple[Year[Project], YearResult]],
        checks: Checks,
    ) -> dict[str, Figure]:
        """Apply the small-scale limit, the deficit and rounding to a period's reductions. Return the figures by name.

        This also sets `figures["claimable"]` on each year's result, and carries the limit and the deficit forward.
        """
        limited = [
            (year.place, self._allowance.take(year, result.figures["reductions"], result.figures.get("savings")))
            for year, result in years
        ]
        settlement = settle(place, span, limited, self._deficit, checks)
        self._deficit = [settlement.left] if settlement.left.value else []
        for (_, result), claim in zip(years, settlement.claims, strict=True):
            result.figures["claimable"] = claim

        within = combined(
            place, "within_limit", "ER_limited", "Reductions within the limit", [figure for _, figure in limited]
        )
        net = subtract(
            place, "after_deficit", "ER_net", "Reductions after the limit and the deficit", within, settlement.change
        )
        claim = add_up(place, "claimable", "C", "Claim", settlement.claims)
        return {
            "above_limit": subtract(
                place, "above_limit", "ER_above", "Above the small-scale limit", reductions, within
            ),
            "deficit_change": settlement.change,
            "deficit_left": settlement.left,
            "rounding": subtract(place, "rounding", "ER_rounded", "Lost in rounding to whole tonnes", net, claim),
            "claimable": claim,
        }


def _breakdown(place: Place, parts: Sequence[PartEmissions]) -> list[PartResult]:
    """Return the result of each part (route, vehicle group, process or building), summed over a period's years."""
    by_subject: defaultdict[str, list[PartEmissions]] = defaultdict(list)
    for part in parts:
        by_subject[part.subject.id].append(part)
    results = []
    for years in by_subject.values():
        subject = years[0].subject
        here = subject.within(place)
        figures = {"project": combined(here, "project", "PE_i", "Project emissions", [year.project for year in years])}
        if baselines := [year.baseline for year in years if year.baseline]:
            baseline = combined(here, "baseline", "BE_i", "Baseline emissions", baselines)
            difference = subtract(here, "difference", "ER_i", "Baseline less project", baseline, figures["project"])
            figures |= {"baseline": baseline, "difference": difference}
        results.append(PartResult(subject, figures))
    return results
