"""Services that raise a verifier's findings and add messages to their threads."""

from collections.abc import Iterable, Sequence

from django.core.files.uploadedfile import UploadedFile
from django.db.models import Q
from django.http import Http404

from methodologies.project_file import Fault, RefusedError
from methodologies.project_file.faults import fault_at
from methodologies.trace.document import Json
from monitoring.integrity import chain
from monitoring.models import UNDER_WAY, Finding, Message, Review, State, Submission
from monitoring.review import effects, proposals, succession, targets
from monitoring.review.access import ReviewParticipant, Side
from monitoring.review.differences import right_values
from monitoring.review.notices import notify
from monitoring.review.reading_sets import MISSING
from monitoring.submissions.snapshot import SubmissionSnapshot
from projects import evidence
from projects.definition import refusal

Uploads = Sequence["UploadedFile[bytes]"]

_CONCLUDED = (State.POSITIVE, State.NEGATIVE, State.REOPENED)
_VERBS = {
    Finding.State.OPEN: "commented on",
    Finding.State.ANSWERED: "answered",
    Finding.State.CLOSED: "closed",
    Finding.State.WITHDRAWN: "withdrew",
}


def findings_of(review: Review) -> list[Finding]:
    """Return the review's findings and, for a verification, the forward action requests left by earlier reviews."""
    carried = Q(review__project=review.project_id, review__state__in=_CONCLUDED, kind=Finding.Kind.FAR)
    candidates = Finding.objects.filter(Q(review=review) | carried if review.period else Q(review=review))
    ordered = (
        candidates.select_related("review")
        .prefetch_related("messages__user", "messages__review", "misstatements")
        .order_by("kind", "number")
    )
    is_open = review.state in (State.DRAFT, *UNDER_WAY)
    return [
        finding
        for finding in ordered
        if any(message.review_id == review.pk for message in finding.thread) or (is_open and _is_unsettled(finding))
    ]


def _is_unsettled(request: Finding) -> bool:
    """Return whether a forward action request is pending, or was closed by a later review that no longer holds."""
    closed_in = request.thread[-1].review
    is_void = closed_in.pk != request.review_id and closed_in.state in (State.WITHDRAWN, State.REOPENED)
    return request.is_pending or is_void


def finding_in(review: Review, label: str) -> Finding:
    if match := next((finding for finding in findings_of(review) if finding.label == label.upper()), None):
        return match
    raise Http404


def thread_in(review: Review, finding: Finding) -> list[Message]:
    """Return the finding's messages that are visible in `review`.

    These are the ones written in `review`. A forward action request from an earlier review also shows those written in
    any other review that has been submitted.
    """
    is_carried = finding.review_id != review.pk
    return [
        message
        for message in finding.thread
        if message.review_id == review.pk or (is_carried and message.review.submission_id)
    ]


def evidence_of(review: Review) -> set[str]:
    """Return the hashes of the files that the review's verifier may open."""
    submitted = {sha256 for hashes in review.submissions.values_list("evidence", flat=True) for sha256 in hashes}
    messages = (message for finding in findings_of(review) for message in thread_in(review, finding))
    return submitted | {file["sha256"] for message in messages for file in message.evidence}


def require_reviewing(review: Review) -> None:
    if review.state != State.IN_REVIEW:
        raise refusal(f"That is done while it is in review. Its state is: {review.get_state_display().lower()}.")


def raise_finding(
    *,
    seat: ReviewParticipant,
    kind: str,
    title: str,
    text: str,
    target: str = "",
    proposed: str = "",
    files: Uploads = (),
) -> Finding:
    """Raise a finding as the verifier. `proposed` is the target's right value: a number, with its unit if any.

    For a set of readings, it is the percentage by which they should change, or the amount that is missing.
    """
    with seat.acting(Side.VERIFIER) as review:
        require_reviewing(review)
        assert review.submission
        frozen = SubmissionSnapshot.of(review)
        pinned = targets.require(frozen, target) if target else None
        proposal = proposals.checked(frozen, pinned, proposed) if proposed else ""
        if pinned and proposal and pinned.kind == MISSING:
            _require_first(review, pinned)
        number = Finding.objects.filter(review__project=review.project, kind=kind).count() + 1
        finding = review.findings.create(
            submission=review.submission,
            kind=kind,
            number=number,
            title=title,
            target=pinned.key if pinned else "",
            about=str(pinned or ""),
            proposed=proposal,
        )
        chain.seal(review.project, finding)
        if proposal:
            assess(finding, review.submission, frozen)
        _write(seat, finding, text, files, Finding.State.OPEN, "raised")
    return finding


def _require_first(review: Review, missing: targets.ReviewTarget) -> None:
    """Refuse a second amount for the same missing readings, since it could either repeat the first or add to it."""
    for other in review.findings.filter(target=missing.key, submission=review.submission).exclude(proposed=""):
        if other.state != Finding.State.WITHDRAWN:
            message = (
                f"{other} has an amount for these days already. Withdraw it and give the total, or choose other days."
            )
            raise RefusedError([fault_at(("proposed",), message, None)])


def assess(finding: Finding, submission: Submission, frozen: SubmissionSnapshot) -> None:
    """Store the finding's own effect on a submission, whose snapshot is `frozen`."""
    raised_on = SubmissionSnapshot.of(finding.review, finding.submission).revision
    tonnes, remark = effects.effect_of(frozen, finding.target, finding.proposed, raised_on)
    if raised_on < frozen.revision:
        # Its target may have moved, and the other findings tell which corrections were meant for this one.
        is_lost = targets.followed(frozen, finding.target) is None
        own = [value for value in right_values(finding.review, frozen).values() if finding in value.findings]
        is_alone = all(value.findings == [finding] and not value.found and value.proposal.outstanding for value in own)
        if own and (is_lost or is_alone):
            effect = effects.joint_effect(frozen, [value.proposal for value in own])
            tonnes, remark = effect.tonnes, effect.remark
    chain.seal(frozen.present, finding.misstatements.create(submission=submission, tonnes=tonnes, remark=remark))


def by_target(frozen: SubmissionSnapshot, raised: Iterable[Finding]) -> dict[str, list[Finding]]:
    """Return the findings by the keys that their targets have in this submission, after any renaming."""
    pinned = [finding for finding in raised if finding.target]
    numbers = targets.reading_numbers(finding.target for finding in pinned) if frozen.renaming else {}
    moved = succession.unchanged(frozen.project, frozen.revision, set(numbers.values())) if numbers else {}
    by_key: dict[str, list[Finding]] = {}
    for finding in pinned:
        reading = moved.get(numbers.get(finding.target, 0))
        key = f"reading:{reading.number}" if reading else targets.key_in(frozen, finding.target)
        by_key.setdefault(key, []).append(finding)
    return by_key


def may_write(seat: ReviewParticipant, finding: Finding) -> bool:
    """Return whether the user may add a message to the finding.

    Nobody may during technical review, so that the second reviewer sees exactly what the lead reviewer saw.
    """
    is_carried_into_draft = seat.review.state == State.DRAFT
    is_open = is_carried_into_draft or (seat.review.state in UNDER_WAY and seat.review.state != State.TECHNICAL_REVIEW)
    return seat.may_act and is_open and (finding.is_pending or seat.side is Side.VERIFIER)


def reply(*, seat: ReviewParticipant, label: str, text: str, files: Uploads = (), state: str | None = None) -> Finding:
    """Add a message to the finding with that `label`, such as "CAR-1", and set the finding's state.

    A developer's message makes the finding answered. A verifier's message opens the finding, even a closed one,
    unless the verifier passes another `state`.
    """
    with seat.acting(Side.VERIFIER if state else None) as review:
        finding = finding_in(review, label)
        if not may_write(seat, finding):
            raise refusal(f"{finding} is {finding.state}, and takes no message while the review is in this state.")
        if state == Finding.State.WITHDRAWN and finding.review_id != review.pk:
            raise refusal("An earlier review's request can be closed, and not withdrawn.")
        after = Finding.State(state or (Finding.State.ANSWERED if seat.side is Side.DEVELOPER else Finding.State.OPEN))
        _write(seat, finding, text, files, after, _VERBS[after])
    return finding_in(review, label)


def _attached(seat: ReviewParticipant, files: Uploads) -> list[Json]:
    try:
        stored = [evidence.accept(actor=seat.actor, project=seat.review.project, file=file) for file in files]
    except RefusedError as refused:
        raise RefusedError([Fault("files", refused.faults[0].message, location=("files",))]) from None
    return [
        {"name": evidence.plain_name(file.name), "sha256": kept.sha256}
        for file, kept in zip(files, stored, strict=True)
    ]


def _write(
    seat: ReviewParticipant, finding: Finding, text: str, files: Uploads, state: Finding.State, verb: str
) -> None:
    review = seat.review
    if not text.strip():
        raise RefusedError([fault_at(("text",), "This is needed.", None)])
    fields = {"user": seat.actor.user, "side": seat.side, "text": text.strip(), "evidence": _attached(seat, files)}
    chain.seal(review.project, Message.objects.create(finding=finding, review=review, state=state, **fields))
    if review.submission:
        other = Side.DEVELOPER if seat.side is Side.VERIFIER else Side.VERIFIER
        notify(seat.actor, review.engagement, other, f"{review.title}: {seat.actor.user} {verb} {finding}.", review)
