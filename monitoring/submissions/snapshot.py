"""The submission snapshot: a submitted revision of a project, as both sides of its review see it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from django.db.models import Max, QuerySet
from django.http import Http404

from methodologies.common.data_review.answers import open_warnings
from methodologies.common.days import Span
from methodologies.common.inputs.renaming import Renaming
from methodologies.common.requirements.assessment import Topic
from methodologies.results import span_of
from methodologies.trace.document import Json, Trace
from monitoring.models import Calculation, Reading, Review, Source, Submission
from monitoring.models.calculations import BULKY
from projects.definition import Definition
from projects.evidence import attachments_in
from projects.models import Project


def last_submitted(project: Project) -> int:
    """Return the newest revision that a verifier has been given, or 0."""
    submissions = Submission.objects.filter(review__project=project)
    return int(submissions.aggregate(last=Max("calculation__revision", default=0))["last"])


def _by_code(checks: Iterable[Json]) -> dict[str, list[Json]]:
    by_code: dict[str, list[Json]] = {}
    for check in checks:
        by_code.setdefault(check["code"], []).append(check)
    return by_code


@dataclass(frozen=True)
class SubmissionSnapshot:
    """A submitted revision with its calculation, which ends at the reviewed period (a validation has no periods)."""

    calculation: Calculation
    present: Project

    @classmethod
    def of(cls, review: Review, submission: Submission | None = None) -> "SubmissionSnapshot":
        """Return the snapshot of the given submission, or of the review's newest. Raise `Http404` if it has none."""
        if not (submission := submission or review.submission):
            raise Http404
        calculation = Calculation.everything.defer(*BULKY).get(pk=submission.calculation_id)
        calculation.project = review.project
        return cls(calculation, review.project)

    @property
    def revision(self) -> int:
        return self.calculation.revision

    @cached_property
    def project(self) -> Project:
        return self.present.at(self.revision)

    @cached_property
    def definition(self) -> Definition:
        return Definition.of(self.project)

    @cached_property
    def renaming(self) -> Renaming:
        """Return the translation of the ids in any of the project's submissions, earlier or later, into this one's."""
        newest = last_submitted(self.present)
        if newest <= self.revision:
            return self.definition.renaming
        return self.definition.renaming_from(Definition.of(self.present.at(newest))) | self.definition.renaming

    @property
    def trace(self) -> Trace:
        return self.calculation.trace

    @property
    def periods(self) -> list[Json]:
        return list(self.calculation.result["periods"])

    @property
    def period(self) -> Json | None:
        return self.periods[-1] if self.periods else None

    @property
    def span(self) -> Span:
        assert self.period
        return span_of(self.period)

    @property
    def reductions_key(self) -> str:
        """Return the trace key of the period's reductions. Raise `Http404` for a validation, which has none."""
        if self.period is None:
            raise Http404
        return str(self.period["keys"]["reductions"])

    @property
    def requirements(self) -> list[Json]:
        """Return the requirements that the verifier has to check in this review.

        A validation has no monitored readings yet, so it omits the requirements about monitoring that are computed.
        """
        requirements = self.calculation.result["requirements"]
        return [
            requirement
            for requirement in requirements
            if self.period or requirement["kind"] == "declared" or requirement["topic"] != Topic.MONITORING
        ]

    @property
    def warnings(self) -> dict[str, list[Json]]:
        """Return the reviewed period's warnings, grouped by code."""
        return _by_code(check for check in (self.period or {}).get("checks", ()) if check["severity"] == "warning")

    @property
    def open_warnings(self) -> dict[str, list[Json]]:
        """Return the warnings that have no answer in the project's `answers` section, grouped by code."""
        return _by_code(open_warnings(self.period) if self.period else ())

    def readings(self) -> QuerySet[Reading]:
        return Reading.objects.at(self.project, self.revision)

    def left_out(self) -> QuerySet[Reading]:
        """Return the excluded readings up to the period's end, including the historical ones behind the baseline."""
        excluded = Reading.objects.left_out(self.project, self.revision)
        return excluded.filter(start__lte=self.span.last) if self.period else excluded

    def attachments(self) -> Iterator[Json]:
        """Yield the name and hash of the revision's evidence files, and of the files that readings were imported from.

        The file of an import that had been undone by this revision is left out.
        """
        for section, pk in self.definition.places:
            yield from (file for _, file in attachments_in(self.definition.entries[section][pk]))
        for evidence in Reading.objects.with_evidence(self.project, self.revision).values_list("evidence", flat=True):
            yield from evidence or ()
        sources = Source.objects.filter(change__project=self.project, change__revision__lte=self.revision)
        for source in sources.exclude(sha256="").prefetch_related("change__reverted_by"):
            if not source.change.is_undone_in(self.revision):
                yield {"name": source.name, "sha256": source.sha256}
