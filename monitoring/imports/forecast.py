"""The forecast of an import: what storing it would do to the claim, and which errors and warnings it would raise.

A forecast takes a whole calculation, so it is made only when someone opens the preview. An API client that just stores
the import does not wait for one.
"""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from uuid import UUID

import polars as pl
from django.db.models import Q, Sum

from methodologies.calculation import calculate
from methodologies.common.data_review.answers import total_in_doubt
from methodologies.common.days import Span
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.totals import EstimatedReading, Stream, Total
from methodologies.results import is_empty, so_far
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case
from monitoring.calculations.recalculation import MOST_TOTALS_AT_ONCE, recalculate
from monitoring.data_review.implausible import newly_implausible
from monitoring.imports.blockers import blockers
from monitoring.imports.preview import Forecast, Preview
from monitoring.imports.staging import StagedImport
from monitoring.jobs import runner
from monitoring.models import Import, Job, Reading
from monitoring.models.readings import among
from monitoring.readings.tallying import sums_of
from monitoring.readings.totals import StoredReadings
from monitoring.review.answers import with_answers_of_reviews
from monitoring.submissions.verified import as_verified, drift_of
from monitoring.values.amounts import join_amount
from projects.definition import Definition
from projects.locks import unless_busy
from projects.models import Project

MOST_CHECKS = 20
_MOST_VALUES = 5
_READINGS_FOR_A_TOTAL = 20  # about so many daily readings make one of a calculation's totals


class _WithImport:
    """The project's readings, less those that the import removes, and with those that it adds."""

    def __init__(self, project: Project, staged: StagedImport) -> None:
        self._streams, self._added = staged.outline.streams, staged.readings
        gone = Q(number__in=among(staged.outline.superseded))
        thinned = Reading.objects.numbered(project, staged.outline.superseded).values_list("stream", flat=True)
        self._thinned = set(project.streams.filter(pk__in=among(set(thinned))).parts().values())
        self._stored = StoredReadings(project, project.revision)
        self._left = StoredReadings(project, project.revision, pk__in=among(set(thinned))).without(gone, 0)

    def totals(self) -> Iterator[Total]:
        yield from (total for total in self._stored.totals() if total.stream not in self._thinned)
        yield from self._left.totals()
        if self._added.is_empty():
            return
        odometers = [position for position, stream in enumerate(self._streams) if stream.measure == Measure.ODOMETER]
        for position, sums in sums_of(self._added.with_columns(stream_id="stream"), odometers):
            for first, last, is_interval, amount, count in sums:
                span = Span(date.fromisoformat(first), date.fromisoformat(last))
                yield Total(self._streams[position], span, is_interval, Decimal(amount), count)

    def daily(self, stream: Stream, month: Span) -> Iterator[Total]:
        yield from (self._left if stream in self._thinned else self._stored).daily(stream, month)
        if self._added.is_empty() or stream not in self._streams:
            return
        is_wanted = (pl.col("stream") == self._streams.index(stream)) & pl.col("start").is_between(*month)
        events = self._added.filter(is_wanted, ~pl.col("is_interval"), pl.col("excluded").is_null())
        for day, digits, decimals in events.select("start", "digits", "decimals").rows():
            yield Total(stream, Span(day, day), False, join_amount(digits, decimals))

    def estimates(self) -> Iterator[EstimatedReading]:
        yield from (estimate for estimate in self._stored.estimates() if estimate.total.stream not in self._thinned)
        yield from self._left.estimates()


def ensure_forecast(item: Import) -> bool:
    """Add the forecast to a preview that has no open question, and return whether a job is still making it.

    An import that is refused for changing a verified period gets a forecast too, which says which period that is.
    """
    if item.state not in (Import.State.READY, Import.State.NEEDS_ANSWER):
        return False
    project, preview = item.project, Preview.model_validate(item.preview)
    if (
        preview.questions
        or preview.effect.is_nothing
        or (preview.forecast and preview.forecast.revision == project.revision)
    ):
        return False
    if preview.forecast:
        _keep(item, None)
    if not StagedImport.is_current(item.folder, project):
        return False
    size = project.streams.aggregate(size=Sum("tally__size", default=0))["size"]
    if size + preview.effect.added / _READINGS_FOR_A_TOTAL <= MOST_TOTALS_AT_ONCE:
        _make(item)
        return False
    asked = {"number": str(item.pk), "preview": str(item.job_id)}
    job = project.jobs.filter(kind=Job.Kind.FORECAST, arguments=asked).first()
    if not job:
        with unless_busy():  # the page asks again, and then starts it
            job = runner.start(project, Job.Kind.FORECAST, uploaded_bytes=item.size, **asked)
    item.refresh_from_db(fields=["preview"])  # the job may have finished by now
    return not job or job.is_active


def forecast_job(job: Job, report: runner.Report, *, number: str, preview: str) -> None:
    if item := job.project.imports.filter(pk=number, job=UUID(preview), change=None).first():
        _make(item)


def _make(item: Import) -> None:
    project = item.project
    if not (staged := StagedImport.load(item.folder, project)):
        return
    before = recalculate(project).result["periods"]
    definition = staged.outline.applied_to(Definition.of(project))
    after = as_verified(project, calculate(definition.validated(), _WithImport(project, staged)).as_json()["periods"])
    raised, settled = _only_in(after, before), _only_in(before, after)
    forecast = Forecast(
        revision=project.revision,
        claim_before=so_far(before, "claimable"),
        claims=[period["claimable"] for period in after],
        implausible=[
            sentence_case(f"{value.subject}: the {value.what} {value.verdict}")
            for value in newly_implausible(Definition.of(project), definition)[:_MOST_VALUES]
        ],
        was_empty=is_empty(before),
        claim_after=so_far(after, "claimable"),
        tonnes_in_doubt=total_in_doubt(with_answers_of_reviews(project, after)),
        blocked=[period["number"] for period in after if period["status"] == "blocked"],
        verified_moved=[
            now["number"]
            for now, then in zip(after, before, strict=False)
            if "verified" in now and drift_of(now) != drift_of(then)
        ],
        blockers=blockers(definition, after),
        checks=[check | {"covers": []} for check in raised[:MOST_CHECKS]],
        raised=len(raised),
        settled=len(settled),
    )
    _keep(item, forecast)


def _keep(item: Import, forecast: Forecast | None) -> None:
    item.preview = item.preview | {"forecast": forecast and forecast.model_dump(mode="json")}
    with unless_busy():
        Import.objects.filter(pk=item.pk, job=item.job_id, change=None).update(preview=item.preview)


def _only_in(periods: list[Json], others: list[Json]) -> list[Json]:
    """Return the errors and warnings that `periods` has and `others` lacks, the most tonnes at stake first.

    Checks are compared by the hashes in their `covers`, so a check whose message alone changed does not count as new.
    """
    known = {figures for period in others for check in period["checks"] for figures in check.get("covers", ())}
    checks = {check["message"]: check for period in periods for check in period["checks"]}
    new = (check for check in checks.values() if not known.issuperset(check.get("covers", ())))
    return sorted(
        new, key=lambda check: (check["tonnes_at_stake"] is None, -(check["tonnes_at_stake"] or 0), check["severity"])
    )
