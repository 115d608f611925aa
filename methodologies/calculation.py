"""A whole project: each period year by year, then the limit, the deficit and the claim."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Sequence

from methodologies.common.checks import Checks, warning
from methodologies.common.claim import settle
from methodologies.common.days import ONE_DAY, Span
from methodologies.common.inputs.project import Project, WholeProject
from methodologies.common.inputs.readings import Measure
from methodologies.common.limits import Allowance
from methodologies.common.readings.ledger import Ledger
from methodologies.common.readings.totals import ListedReadings, ReadingSource
from methodologies.common.requirements import Facts, assess
from methodologies.common.sums import add_up, combined, subtract
from methodologies.common.year import Emissions, Part, Year
from methodologies.registry import methodology_of
from methodologies.results import PartResult, PeriodResult, Result, Status, YearResult
from methodologies.trace.figures import Figure, Place
from methodologies.trace.sources import Address
from methodologies.trace.wording import write_day

LATE_START = warning(
    "period.late_start",
    "Monitoring starts late",
    "The first monitoring period starts after the crediting period does.",
)

_PROJECT = WholeProject("project")
_TOTALS = {
    "baseline": ("BE", "Baseline emissions"),
    "project": ("PE", "Project emissions"),
    "leakage": ("LE", "Leakage"),
    "reductions": ("ER", "Emission reductions"),
}


def calculate(project: Project, readings: ReadingSource | None = None) -> Result:
    """Calculate a project, with the readings that it lists or with those of another source."""
    return _Run(project, Ledger(readings or ListedReadings(project.readings))).result()


def calculate_periods(project: Project, readings: ReadingSource) -> list[PeriodResult]:
    """Just the figures, for trying out what a change would do."""
    return _Run(project, Ledger(readings)).periods()


class _Run:
    def __init__(self, project: Project, ledger: Ledger) -> None:
        self._project = project
        self._ledger = ledger
        self._methodology = methodology_of(project)
        self._allowance = Allowance(self._methodology.limit, project.crediting_period.span)
        self._deficit: list[Figure] = []

    def periods(self) -> list[PeriodResult]:
        periods: list[PeriodResult] = []
        for number, period in enumerate(self._project.periods, start=1):
            can_claim = all(earlier.status is Status.COMPLETE for earlier in periods)
            periods.append(self._period(number, period.span, can_claim=can_claim))
        return periods

    def result(self) -> Result:
        periods = self.periods()
        years = [year for period in periods for year in self._years(period.number, period.span, Checks())]
        checks = [check for period in periods for check in period.checks]
        facts = Facts(self._project, self._ledger, years, checks, self._methodology.parameters)
        assessments = assess(self._methodology.requirements, facts)
        return Result(self._project, self._methodology, periods, assessments, self._fingerprint())

    def _years(self, number: int, span: Span, checks: Checks) -> list[Year[Project]]:
        place, policy = Place().at("period", number), self._methodology.fuel_policy
        places = ((days, place.at("year", days.first.year, str(days.first.year))) for days in span.years())
        return [Year(self._project, self._ledger, checks, days, here, policy) for days, here in places]

    def _fingerprint(self) -> str:
        definition = self._project.model_dump(mode="json", exclude={"readings"}, exclude_defaults=True)
        return hashlib.sha256(json.dumps([definition, self._ledger.digest()], sort_keys=True).encode()).hexdigest()

    def _period(self, number: int, span: Span, *, can_claim: bool) -> PeriodResult:
        checks = Checks()
        if number == 1:
            self._check_start(span, checks)
        years = self._years(number, span, checks)
        emissions = [self._methodology.calculate_year(year) for year in years]
        results = [self._year(year, each) for year, each in zip(years, emissions, strict=True)]
        if checks.blocked:
            return PeriodResult(number, span, Status.BLOCKED, list(checks))

        place = Place().at("period", number, f"Period {number}")
        figures = {
            name: add_up(place, name, symbol, label, [each.figures[name] for each in results])
            for name, (symbol, label) in _TOTALS.items()
        }
        if can_claim:
            figures |= self._claim(place, span, figures["reductions"], list(zip(years, results, strict=True)), checks)
        parts = _breakdown(place, [part for each in emissions for part in each.parts])
        status = Status.COMPLETE if can_claim else Status.WAITING
        return PeriodResult(number, span, status, list(checks), figures, results, parts)

    def _check_start(self, span: Span, checks: Checks) -> None:
        if skipped := Span(self._project.crediting_period.start, span.first - ONE_DAY):
            checks.add(
                LATE_START,
                f"The first period starts on {write_day(span.first)}, so the crediting period is not monitored "
                f"{skipped.during}. Show that those days had no emissions above the baseline.",
                Address("periods"),
                skipped,
            )

    def _year(self, year: Year[Project], emissions: Emissions) -> YearResult:
        read = year.read(self._ledger.log(_PROJECT, Measure.LEAKAGE), year.span)
        leakage = add_up(year.place, "leakage", "LE_y", "Leakage", [*emissions.leakage, *read], "t")
        if not (emissions.leakage or read):
            leakage = leakage.noting("The methodology counts no leakage for this project, and none has been entered.")
        figures = {"baseline": emissions.baseline, "project": emissions.project, "leakage": leakage}
        figures["reductions"] = self._methodology.reductions(year.place, **figures)
        figures["limit"] = self._allowance.for_year(year.number)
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
        """The steps from a period's reductions to its claim. Each year's result gains its own claim."""
        limited = [
            (year.place, self._allowance.take(year, result.figures["reductions"], result.figures.get("savings")))
            for year, result in years
        ]
        settlement = settle(place, span, limited, self._deficit, checks)
        self._deficit = [settlement.left] if settlement.left.value else []
        for (_, result), claim in zip(years, settlement.claims, strict=True):
            result.figures["claimable"] = claim

        within = combined(
            place, "within_limit", "ER_limited", "Reductions within the limit", [each for _, each in limited]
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


def _breakdown(place: Place, parts: Sequence[Part]) -> list[PartResult]:
    """Each route, group, process or building over all the years of a period."""
    by_subject: defaultdict[str, list[Part]] = defaultdict(list)
    for part in parts:
        by_subject[part.subject.id].append(part)
    results = []
    for years in by_subject.values():
        subject = years[0].subject
        here = subject.within(place)
        figures = {"project": combined(here, "project", "PE_i", "Project emissions", [each.project for each in years])}
        if baselines := [each.baseline for each in years if each.baseline]:
            baseline = combined(here, "baseline", "BE_i", "Baseline emissions", baselines)
            difference = subtract(here, "difference", "ER_i", "Baseline less project", baseline, figures["project"])
            figures |= {"baseline": baseline, "difference": difference}
        results.append(PartResult(subject, figures))
    return results
