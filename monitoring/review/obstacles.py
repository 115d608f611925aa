"""The obstacles that prevent a submission or an opinion.

Obstacles of completeness, such as an unwritten part or an unchecked sample, hold only for a `strict` caller, which the
browser always is, or for an organisation with `strict_reviews`. Otherwise they are recorded as left undone.
"""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from enum import Enum

from methodologies.common.requirements.assessment import RequirementStatus
from methodologies.results import Status
from methodologies.trace.document import Json
from methodologies.trace.sources import Address
from methodologies.trace.wording import mid_sentence, write_list
from monitoring.calculations.recalculation import recalculate
from monitoring.lifecycle.renewing import deficit_not_carried
from monitoring.models import UNDER_WAY, Finding, Period, Review, State
from monitoring.review import conclusions, materiality, record, samples
from monitoring.review.answers import holding_answers
from monitoring.review.double_counting import clashes
from monitoring.review.earlier import left_to_recheck
from monitoring.review.findings import findings_of
from monitoring.review.revalidation import awaits_repeat
from monitoring.submissions.narrative import unwritten_parts
from monitoring.submissions.snapshot import SubmissionSnapshot
from monitoring.submissions.verified import departure
from projects.definition import Definition, refusal
from projects.models import Declaration

_UNSETTLED = {
    RequirementStatus.OPEN: "has no answer",
    RequirementStatus.NO_EVIDENCE: "has no evidence",
    RequirementStatus.UNMET: "is not met",
}


class Cause(Enum):
    """A kind of obstacle. The review's check page groups obstacles under these headings, in this order."""

    ERROR = "Errors"
    DOUBLE_COUNTING = "Double counting"
    ESTIMATE = "The estimate"
    DEFICIT = "The earlier crediting period"
    EARLIER_PERIOD = "Earlier periods"
    REQUIREMENT = "Declarations and requirements"
    SOURCE = "Sources, and reasons for defaults"
    EVIDENCE = "Files"
    UNWRITTEN = "Parts of the report that are not written"
    FINDING = "Findings"
    WARNING = "Warnings"
    VALIDATION = "Validation"
    MATERIALITY = "Materiality"
    CHANGED = "Changes since the submission"
    NOT_MET = "Requirements that are not met"
    CONCLUSION = "Conclusions"
    SAMPLE = "The sample"
    RECORD = "Audit record"


@dataclass(frozen=True)
class Obstacle:
    cause: Cause
    message: str
    about: Json | None = None  # the place in the inputs where it can be fixed

    @property
    def code(self) -> str:
        return self.cause.name.lower()


def period_keys(definition: Definition) -> list[int]:
    return [pk for pk, _ in definition.listed(Period.section)]


def candidate(review: Review) -> SubmissionSnapshot:
    """Calculate the project's current revision up to the review's period, and return it as it would be submitted."""
    project, keys = review.project, period_keys(Definition.of(review.project))
    if review.period is not None and review.period not in keys:
        raise refusal("Its monitoring period has been removed. Withdraw this review.")
    return SubmissionSnapshot(
        recalculate(project, through=0 if review.period is None else keys.index(review.period) + 1), project
    )


def _earlier_without(review: Review, frozen: SubmissionSnapshot, states: tuple[State, ...]) -> str:
    """List the earlier periods with no review in one of `states`, such as "period 1 and period 2", or return ""."""
    having = set(review.project.reviews.filter(state__in=states).values_list("period", flat=True))
    earlier = period_keys(frozen.definition)[: max(len(frozen.periods) - 1, 0)]
    return write_list([f"period {number}" for number, pk in enumerate(earlier, start=1) if pk not in having])


def to_submission(review: Review, frozen: SubmissionSnapshot, *, strict: bool = False) -> Iterator[Obstacle]:
    """Yield what prevents submitting `frozen`, which is the review's `candidate`."""
    period = frozen.period or {"checks": [], "status": Status.COMPLETE}
    yield from (
        Obstacle(Cause.ERROR, check["message"], check["about"])
        for check in period["checks"]
        if check["severity"] == "error"
    )
    if period["status"] == Status.WAITING:
        yield Obstacle(Cause.ERROR, "An earlier period is blocked, so this one has no claim.")
    if earlier := _earlier_without(review, frozen, (*UNDER_WAY, State.POSITIVE, State.NEGATIVE)):
        yield Obstacle(Cause.EARLIER_PERIOD, f"Submit {earlier} first.")
    answers = holding_answers(review, frozen)
    for code, alike in frozen.open_warnings.items():
        if not answers.get(code):
            yield Obstacle(Cause.WARNING, f"The warning “{alike[0]['title']}” ({code}) has no answer.")
    for unsettled in _unsettled(frozen):
        if unsettled["id"] == "sources":
            yield from (Obstacle(Cause.SOURCE, point["message"], point["about"]) for point in unsettled["points"])
        else:
            yield _of_requirement(frozen, unsettled)
    estimated = () if frozen.period else (frozen.calculation.result["estimate"] or {}).get("checks", ())
    for error in [check for check in estimated if check["severity"] == "error"][:1]:
        yield Obstacle(Cause.ESTIMATE, f"The estimate cannot be calculated. {error['message']}", error["about"])
    if awaits_repeat(frozen):
        message = "The estimate has changed, and the validation is being repeated. Wait for that, or withdraw it."
        yield Obstacle(Cause.VALIDATION, message)
    if frozen.period and (more := deficit_not_carried(review.project)):
        message = f"The earlier crediting period now leaves a deficit that is {more:,} t larger. Enter it."
        yield Obstacle(Cause.DEFICIT, message, asdict(Address("deficit")))
    yield from _counted_twice(frozen, with_drafts=True)
    uploaded = set(review.project.evidence_files.values_list("sha256", flat=True))
    for name in sorted({file["name"] for file in frozen.attachments() if file["sha256"] not in uploaded}):
        yield Obstacle(Cause.EVIDENCE, f"The file {name} is named as evidence, and has not been uploaded.")
    for finding in findings_of(review):
        if finding.state == Finding.State.OPEN and (finding.kind != Finding.Kind.FAR or finding.review_id != review.pk):
            yield Obstacle(Cause.FINDING, f"{finding} ({finding.title}) has no answer.")
    if strict or review.project.organisation.strict_reviews:
        yield from unwritten(frozen)


def unwritten(frozen: SubmissionSnapshot) -> list[Obstacle]:
    """Return an obstacle for each part of the submission's report that the developer has not written."""
    return [Obstacle(Cause.UNWRITTEN, f"{part.title}: not written.", part.about) for part in unwritten_parts(frozen)]


def _unsettled(frozen: SubmissionSnapshot) -> list[Json]:
    """Return the requirements that stand in the way of this submission."""
    unsettled = [rule for rule in frozen.requirements if rule["standing"] in _UNSETTLED]
    if frozen.period is None:
        return unsettled
    waived = {rule.id for rule in frozen.definition.methodology.requirements if rule.validation_only}
    return [rule for rule in unsettled if rule["id"] not in waived]


def _counted_twice(frozen: SubmissionSnapshot, *, with_drafts: bool) -> Iterator[Obstacle]:
    for clash in clashes(frozen, with_drafts=with_drafts):
        about = clash.asset.address("identifier" if clash.identifier else "")
        yield Obstacle(Cause.DOUBLE_COUNTING, str(clash), asdict(about))


def _of_requirement(frozen: SubmissionSnapshot, requirement: Json) -> Obstacle:
    declarable = {rule.id for rule in frozen.definition.methodology.requirements if rule.takes_declaration}
    points = [point for point in requirement["points"] if point["standing"] != RequirementStatus.MET]
    declaration = {"section": Declaration.section, "id": requirement["id"], "field": ""}
    about = declaration if requirement["id"] in declarable else next((point["about"] for point in points), None)
    message = (
        f"“{requirement['title']}” {_UNSETTLED[requirement['standing']]}. {points[0]['message'] if points else ''}"
    )
    return Obstacle(Cause.REQUIREMENT, message.strip(), about)


def to_opinion(review: Review, *, positive: bool, strict: bool = False) -> Iterator[Obstacle]:
    """Yield what prevents a positive or a negative opinion on the review's newest submission."""
    frozen, project = SubmissionSnapshot.of(review), review.project
    if frozen.period and not project.reviews.filter(period=None, state=State.POSITIVE).exists():
        yield Obstacle(Cause.VALIDATION, "The project has no positive validation yet.")
    if earlier := _earlier_without(review, frozen, (State.POSITIVE, State.NEGATIVE)):
        yield Obstacle(Cause.EARLIER_PERIOD, f"There is no opinion yet on {earlier}.")
    if not positive:
        return
    yield from _counted_twice(frozen, with_drafts=False)
    pending = [str(raised) for raised in findings_of(review) if raised.is_pending and raised.kind != Finding.Kind.FAR]
    if pending:
        yield Obstacle(Cause.FINDING, f"{write_list(pending)} must be closed first.")
    yield from (Obstacle(Cause.MATERIALITY, message) for message in materiality.objections(review, frozen))
    yield from (Obstacle(Cause.NOT_MET, message) for message in conclusions.objections(review, frozen))
    if frozen.period and project.revision != frozen.revision and departure(frozen, project):
        yield Obstacle(
            Cause.CHANGED,
            "The developer has changed this period since submitting it, and must resubmit it or undo the change.",
        )
    if strict or review.engagement.verifier.strict_reviews:
        yield from unaudited(review, frozen)


def unaudited(review: Review, frozen: SubmissionSnapshot) -> Iterator[Obstacle]:
    """Yield an obstacle for each part of the audit that the verifier has not completed."""
    for cause, left in (
        (Cause.CONCLUSION, conclusions.left_to_conclude),
        (Cause.SAMPLE, samples.left_to_check),
        (Cause.FINDING, left_to_recheck),
        (Cause.RECORD, record.left_to_record),
    ):
        yield from (Obstacle(cause, message) for message in left(review, frozen))


def left_unwritten(frozen: SubmissionSnapshot) -> list[str]:
    """Return one sentence that names the parts that the developer has not written, or none if all are written."""
    titles = [mid_sentence(part.title) for part in unwritten_parts(frozen)]
    return [f"The developer has not written {'; '.join(titles)}."] if titles else []


def left_undone(review: Review) -> list[str]:
    """Return a sentence for each thing that the audit or the submission lacks.

    Once there is an opinion, these are the sentences that were stored with it. An opinion of release 1 has none.
    """
    if given := review.opinion_event():
        return list(given.opinion.get("left_undone", ()))
    if review.submission is None:
        return []
    frozen = SubmissionSnapshot.of(review)
    return [*(obstacle.message for obstacle in unaudited(review, frozen)), *left_unwritten(frozen)]
