"""A stored revision of a project, or a submission, as the source of documents."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import polars as pl
from django.db.models import QuerySet
from django.http import Http404

from methodologies.trace.wording import write_day
from monitoring.calculations.recalculation import past_calculation, recalculate, source_of
from monitoring.data_review.tables import table_of
from monitoring.models import Calculation, ImportedOpinion, Reading, Review, Source, State, Submission
from monitoring.readings.bulk import frame_of
from monitoring.reports.dossier import DRAFT, READINGS, Dossier, Issue, ListedReadingRows
from monitoring.review.changes import since_validation
from monitoring.review.findings import evidence_of
from monitoring.submissions.opinions import is_superseded, retracted_beneath
from monitoring.submissions.snapshot import SubmissionSnapshot
from monitoring.values.as_read import describe
from projects.models import Project


@dataclass(frozen=True)
class ReportedVersion:
    project: Project
    calculation: Calculation
    review: Review | None = None  # set if this is a review's newest submission

    @classmethod
    def of(cls, project: Project, revision: int) -> "ReportedVersion":
        stored = recalculate(project) if revision == project.revision else past_calculation(project, revision)
        if stored is None:
            raise Http404
        return cls(project, stored)

    @classmethod
    def of_review(cls, review: Review) -> "ReportedVersion":
        return cls(review.project, SubmissionSnapshot.of(review).calculation, review)

    def dossier(self, number: int | None = None) -> Dossier:
        """Return the `Dossier`, for monitoring period `number` if one is given.

        If that period is verified, the dossier is made from the submission that was verified.
        """
        calculation, project = self.calculation, self.project
        periods = calculation.result["periods"]
        if number and not self.review and (verified := periods[number - 1].get("verified")):
            return ReportedVersion.of_review(project.reviews.get(pk=verified["review"])).dossier(number)
        submission = self._submission(number)
        changed = since_validation(SubmissionSnapshot(calculation, project)) if number or self.review else []
        return Dossier(
            source_of(project.at(calculation.revision), calculation.through),
            calculation.result,
            calculation.trace,
            number,
            calculation.fingerprint,
            calculation.code_version,
            lambda: self.listing,
            calculation.revision,
            str(project.organisation),
            _status(submission) if submission else DRAFT,
            submission.answers if submission else {},
            [(change.title, change.before, change.after) for change in changed],
            lambda: table_of(calculation),
            _issue(submission) if submission else None,
        )

    def design(self) -> Dossier:
        """Return the `Dossier` for the design summary, which shows the design as validated, if it has been.

        If this version is itself a submission, or there is no positive validation yet, this version's data is used.
        """
        validation = self.reviews().filter(period=None, state=State.POSITIVE).order_by("created_at").last()
        return (ReportedVersion.of_review(validation) if validation and not self.review else self).dossier()

    def _submission(self, number: int | None) -> Submission | None:
        if self.review:
            return self.review.submission
        sent = Submission.objects.filter(review__project=self.project, calculation__revision=self.calculation.revision)
        return sent.filter(calculation__through=number or 0).order_by("pk").last()

    @cached_property
    def listing(self) -> ListedReadingRows:
        project = self.project
        readings = frame_of(
            Reading.objects.in_revision(self.calculation.revision).filter(stream__in=project.streams.listed())
        )
        sources = {file.pk: file for file in Source.objects.filter(change__project=project)}

        def of_source(texts: dict[int, str]) -> pl.Expr:
            return pl.col("source_id").replace_strict(texts, default=None, return_dtype=pl.String)

        nouns = of_source({pk: "row" if file.sha256 else "reading" for pk, file in sources.items()})
        names = of_source({pk: str(file) for pk, file in sources.items()})
        place = pl.format("{}, {} {}", names, nouns, "row")
        as_read = {text: describe(text) for text in readings["as_read"].drop_nulls()}
        working = pl.col("as_read").replace_strict(as_read, default=None, return_dtype=pl.String)
        place = pl.coalesce(pl.format("{}: {}", place, working), place)
        origin = pl.when(pl.col("replaces").is_null()).then(place).otherwise(pl.format("Changed from {}", place))
        rows = readings.with_columns(
            stream="stream_id", amount=_AMOUNT, origin=origin.fill_null("Entered by hand or API")
        )
        files = readings.select(pl.col("number").cast(pl.Int64), file=names)
        return ListedReadingRows(project.streams.parts(), rows.select(READINGS.names()).cast(READINGS), files)

    def evidence(self) -> dict[str, str]:
        """Return the evidence files' names by hash. A submission has only those that its verifier may open."""
        files = self.project.evidence_files.order_by("pk")
        visible = files.filter(sha256__in=evidence_of(self.review)) if self.review else files
        return dict(visible.values_list("sha256", "name"))

    def reviews(self) -> QuerySet[Review]:
        """Return the reviews whose newest submission is of this revision or an earlier one.

        If this version is a submission, only reviews in its engagement count, so a verifier sees no other verifier's
        work.
        """
        reviews = self.project.reviews.filter(submission__calculation__revision__lte=self.calculation.revision)
        return reviews.filter(engagement=self.review.engagement_id) if self.review else reviews

    def imported_opinions(self) -> Sequence[ImportedOpinion]:
        return [] if self.review else list(self.project.imported_opinions.select_related("report").order_by("pk"))


def _issue(submission: Submission) -> Issue:
    """Return the version and date of a submission's report. The count goes on where a new review follows an old one."""
    review = submission.review
    sent = Submission.objects.filter(review__project=review.project_id, review__period=review.period)
    return Issue(sent.filter(pk__lte=submission.pk).count(), submission.made_at.date())


def _status(submission: Submission) -> str:
    review = submission.review
    if review.submission_id != submission.pk:
        return "Submitted, and since replaced"
    if review.state == State.POSITIVE:
        status = f"{'Verified' if review.period else 'Validated'} by {review.engagement.verifier}"
        if retracted_beneath(review):
            return f"{status}, but it rests on a retracted opinion"
        return f"{status}, and since superseded" if is_superseded(review) else status
    ended = review.state in (State.NEGATIVE, State.WITHDRAWN, State.REOPENED)
    submitted = f"Submitted on {write_day(submission.made_at)}"
    return f"{submitted} ({review.get_state_display().lower()})" if ended else submitted


def _exact_amount() -> pl.Expr:
    decimals = pl.col("decimals").cast(pl.Int64)
    digits = pl.col("digits").cast(pl.String).str.zfill(decimals + 1)
    whole = digits.str.slice(0, digits.str.len_bytes().cast(pl.Int64) - decimals)
    return pl.when(decimals > 0).then(pl.format("{}.{}", whole, digits.str.tail(decimals))).otherwise(digits)


_AMOUNT = _exact_amount()
