"""The verifier's conclusion on each requirement, and its assessment of earlier reviews' forward action requests.

A requirement is met exactly while it has a mark. A `Conclusion` adds the means of verification, and the other verdicts.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field

from methodologies.common.inputs.fields import shown
from methodologies.project_file import Fault, RefusedError
from methodologies.project_file.faults import fault_at, first_faults
from monitoring.integrity import chain
from monitoring.models import Conclusion, Finding, Message, Review
from monitoring.review import findings, marks, targets
from monitoring.review.access import ReviewParticipant, Side
from monitoring.submissions.snapshot import SubmissionSnapshot
from projects.models import User

Verdict, Means = Conclusion.Verdict, Conclusion.Means


@dataclass(frozen=True)
class Assessment:
    """What is concluded about one requirement now. Two are equal if they say the same, whoever wrote them."""

    verdict: str = ""  # a `Verdict`, or blank while there is no conclusion
    means: tuple[str, ...] = ()  # in the order of `Means`
    note: str = ""
    user: User | None = field(default=None, compare=False)
    digest: str = field(default="", compare=False)  # the hash of the requirement in the newest submission
    lapsed: Conclusion | None = field(default=None, compare=False)  # the one that a resubmission has overtaken

    @classmethod
    def of(cls, verdict: str | None, means: Collection[str] | None, note: str | None) -> "Assessment":
        """Return an assessment from what a user has sent, in the form in which it is stored and compared."""
        return cls(verdict or "", tuple(name for name in Means.values if name in (means or ())), (note or "").strip())

    @property
    def verdict_label(self) -> str:
        return Verdict(self.verdict).label if self.verdict else ""

    @property
    def means_label(self) -> str:
        return ", ".join(Means(means).label for means in self.means).capitalize()


def target_of(requirement: str) -> str:
    return f"requirement:{requirement}"


def assessments_of(review: Review, frozen: SubmissionSnapshot) -> dict[str, Assessment]:
    """Return the assessment of each of the submission's requirements, by the requirement's id."""
    newest = {row.requirement: row for row in review.conclusions.select_related("user").order_by("pk")}
    ticks = review.marks.filter(target__startswith=target_of("")).select_related("user")
    marked_by = {mark.target: mark.user for mark in ticks}
    assessments = {}
    for requirement in frozen.requirements:
        target = targets.require(frozen, target_of(requirement["id"]))
        assessments[target.name] = _assessment(newest.get(target.name), target.digest, marked_by.get(target.key))
    return assessments


def _assessment(row: Conclusion | None, digest: str, marked_by: User | None) -> Assessment:
    is_current = row is not None and row.digest == digest
    if row and is_current and (row.verdict == Verdict.MET) == bool(marked_by):
        return Assessment(row.verdict, tuple(row.means), row.note, row.user, digest)
    if marked_by:
        return Assessment(Verdict.MET, user=marked_by, digest=digest)
    return Assessment(digest=digest, lapsed=None if is_current else row)


def conclude(*, seat: ReviewParticipant, assessments: Mapping[str, Assessment]) -> None:
    """Save the verifier's assessments, by the requirement's id: all of them, or none if any is refused."""
    with seat.acting(Side.VERIFIER) as review:
        findings.require_reviewing(review)
        assert review.submission
        frozen = SubmissionSnapshot.of(review)
        present = assessments_of(review, frozen)
        if faults := first_faults(faults_in(assessments, present)):
            raise RefusedError(faults)
        for requirement, assessment in assessments.items():
            if assessment == present[requirement]:
                continue
            if assessment.verdict == Verdict.MET:
                marks.mark(seat=seat, target=target_of(requirement))
            elif present[requirement].verdict == Verdict.MET:
                marks.unmark(seat=seat, target=target_of(requirement))
            row = review.conclusions.create(
                submission=review.submission,
                requirement=requirement,
                digest=present[requirement].digest,
                verdict=assessment.verdict,
                means=list(assessment.means),
                note=assessment.note,
                user=seat.actor.user,
            )
            chain.seal(review.project, row)


def faults_in(assessments: Mapping[str, Assessment], present: Mapping[str, Assessment]) -> Iterator[Fault]:
    """Yield a fault for each assessment that is of no requirement, or that is new and does not say what it rests on."""
    for requirement, assessment in assessments.items():
        if requirement not in present:
            yield fault_at((requirement,), f"The submitted version has no requirement {shown(requirement)}.", None)
        elif assessment == present[requirement] or assessment.note:
            continue
        elif assessment.verdict in (Verdict.NOT_MET, Verdict.NOT_APPLICABLE):
            yield fault_at((requirement, "note"), f"Say why it is {assessment.verdict_label.lower()}.", None)
        elif assessment.verdict == Verdict.MET and not assessment.means:
            yield fault_at((requirement, "means"), "Choose how you checked it, or say so in the note.", None)


def carried_requests(review: Review) -> list[tuple[Finding, Message | None]]:
    """Return each FAR that an earlier review left to this one, with the verifier's last message on it in this one."""
    carried = []
    for finding in findings.findings_of(review):
        if finding.review_id != review.pk:
            here = (message for message in reversed(finding.thread) if message.review_id == review.pk)
            carried.append((finding, next((message for message in here if message.side == Side.VERIFIER), None)))
    return carried


def left_to_conclude(review: Review, frozen: SubmissionSnapshot) -> Iterator[str]:
    """Yield a sentence for the requirements that have no conclusion, and for each carried FAR with no assessment."""
    assessments = assessments_of(review, frozen)
    if count := sum(not assessment.verdict for assessment in assessments.values()):
        yield f"{count} of {len(assessments)} requirements {'has' if count == 1 else 'have'} no conclusion."
    for finding, assessment in carried_requests(review):
        if assessment is None:
            yield f"{finding} ({finding.title}), from the {finding.review.title.lower()}, has not been assessed."


def objections(review: Review, frozen: SubmissionSnapshot) -> Iterator[str]:
    """Yield a sentence for each requirement that the verifier has concluded is not met."""
    assessments = assessments_of(review, frozen)
    for requirement in frozen.requirements:
        if assessments[requirement["id"]].verdict == Verdict.NOT_MET:
            yield f"The requirement “{requirement['title']}” is concluded as not met."
