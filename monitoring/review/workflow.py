"""A review's states, and the moves between them."""

from dataclasses import dataclass

from django.core.exceptions import PermissionDenied
from django.http import Http404

from methodologies.common.inputs.fields import shown
from methodologies.project_file import Fault, RefusedError
from methodologies.project_file.faults import fault_at, first_faults
from methodologies.results import HEADLINE
from methodologies.trace.document import Json
from methodologies.trace.wording import write_list
from monitoring.integrity import chain
from monitoring.models import UNDER_WAY, Engagement, Event, Period, Review, State
from monitoring.models.reviews import CONCLUDED, OPEN
from monitoring.review import findings, marks, obstacles, reopening, revalidation
from monitoring.review.access import ReviewParticipant, Side
from monitoring.review.answers import covers_of, holding_answers
from monitoring.review.double_counting import record_claims
from monitoring.review.independence import audit_work
from monitoring.review.materiality import materiality_of
from monitoring.review.notices import notify
from monitoring.submissions.estimates import freeze_estimate
from monitoring.submissions.opinions import standing_validation
from monitoring.submissions.snapshot import SubmissionSnapshot
from projects.access import Actor
from projects.definition import Definition, refusal
from projects.models import Project
from projects.services import locked, recording


@dataclass(frozen=True)
class Action:
    """A step that one side can take, which moves a review from one of the `sources` states to `target`."""

    label: str
    side: Side
    sources: tuple[State, ...]
    target: State
    done: str  # the step in the past tense, to follow a user's name
    asks: str = ""  # the label of the text that the step requires, if any


_DEVELOPER, _VERIFIER, _TECHNICAL = Side.DEVELOPER, Side.VERIFIER, (State.TECHNICAL_REVIEW,)
ACTIONS = {
    "submit": Action("Submit", _DEVELOPER, (State.DRAFT,), State.SUBMITTED, "submitted it"),
    "resubmit": Action("Resubmit", _DEVELOPER, (State.CHANGES_REQUESTED,), State.RESUBMITTED, "resubmitted it"),
    "start": Action(
        "Start the review", _VERIFIER, (State.SUBMITTED, State.RESUBMITTED), State.IN_REVIEW, "started the review"
    ),
    "request_changes": Action(
        "Request changes",
        _VERIFIER,
        (State.IN_REVIEW,),
        State.CHANGES_REQUESTED,
        "requested changes",
        "The changes that you request",
    ),
    "refer": Action(
        "Send to technical review",
        _VERIFIER,
        (State.IN_REVIEW,),
        State.TECHNICAL_REVIEW,
        "sent it to technical review",
        "Your conclusion",
    ),
    "approve": Action(
        "Give a positive opinion", _VERIFIER, _TECHNICAL, State.POSITIVE, "gave a positive opinion", "The opinion"
    ),
    "reject": Action(
        "Give a negative opinion", _VERIFIER, _TECHNICAL, State.NEGATIVE, "gave a negative opinion", "The opinion"
    ),
    "send_back": Action(
        "Send it back", _VERIFIER, _TECHNICAL, State.IN_REVIEW, "sent it back for more work", "What is still needed"
    ),
    "withdraw": Action("Withdraw", _DEVELOPER, OPEN, State.WITHDRAWN, "withdrew it", "Reason"),
    "reopen": Action("Reopen", _DEVELOPER, (State.POSITIVE,), State.REOPENED, "reopened it", "Reason"),
    "retract": Action("Retract the opinion", _VERIFIER, CONCLUDED, State.REOPENED, "retracted the opinion", "Reason"),
}
OPINIONS = {"approve": True, "reject": False}
SUBMITTING = ("submit", "resubmit")


def waits_for(review: Review) -> Side | None:
    if review.state in (State.DRAFT, State.CHANGES_REQUESTED):
        return Side.DEVELOPER
    return Side.VERIFIER if review.state in UNDER_WAY else None


def actions_for(seat: ReviewParticipant, *, strict: bool = False) -> list[str]:
    """Return the names of the actions that the review's state allows this user. Obstacles may still prevent them."""
    review = seat.review
    names = (name for name, step in ACTIONS.items() if step.side is seat.side and review.state in step.sources)
    barred = set(OPINIONS) if why_not_reviewer(seat, strict=strict) else set()
    if review.retracted_in:
        barred.add("retract")
    return [name for name in names if seat.may_act and name not in barred]


def _title(definition: Definition, period: int) -> str:
    return f"Verification of period {obstacles.period_keys(definition).index(period) + 1}"


def begin_review(
    *, actor: Actor, project: Project, engagement: int, period: int | None = None, repeat: bool = False
) -> Review:
    """Create a draft verification of `period` (counted from 1), or a draft validation if `period` is None.

    With `repeat`, a validated design is validated again. The earlier opinion holds until the new one is positive.
    The verifier cannot see the review until it is submitted.
    """
    with locked(actor=actor, project=project):
        definition = Definition.of(project)
        keys = obstacles.period_keys(definition)
        if not (engaged := project.engagements.filter(pk=engagement, ended_at=None).first()):
            raise RefusedError(
                [fault_at(("engagement",), "The project has no such engagement, or it has ended.", None)]
            )
        if period is not None and not 1 <= period <= len(keys):
            raise RefusedError([fault_at(("period",), f"The project has {len(keys)} {Period.plural()}.", None)])
        key = None if period is None else keys[period - 1]
        earlier = standing_validation(project) if repeat and period is None else None
        if repeat and not earlier:
            raise RefusedError([fault_at(("repeat",), "Only a validation with a positive opinion is repeated.", None)])
        if other := project.reviews.filter(period=key, state__in=OPEN if repeat else (*OPEN, State.POSITIVE)).first():
            raise refusal(f"There is a {other.title.lower()} already: {other.get_state_display().lower()}.")
        title = "Repeated validation" if repeat else "Validation"
        review = project.reviews.create(
            engagement=engaged, period=key, title=title if key is None else _title(definition, key)
        )
        if earlier:
            revalidation.begin_repeat(actor, review, earlier)
        return review


def answer_warnings(*, seat: ReviewParticipant, answers: dict[str, str]) -> None:
    """Save the developer's answers by warning code. They are drafts until the next submission."""
    with seat.acting(Side.DEVELOPER) as review:
        if waits_for(review) is not Side.DEVELOPER:
            raise refusal("Warnings are answered before a submission.")
        warnings = obstacles.candidate(review).warnings
        if unknown := answers.keys() - warnings.keys() - review.answers.keys():
            raise RefusedError(
                first_faults(Fault(shown(code)[1:-1], "The period has no such warning.") for code in sorted(unknown))
            )
        review.answers |= {code: text.strip() for code, text in answers.items()}
        review.answered |= {code: covers_of(warnings.get(code, ())) for code in answers}
        review.save()


def act(*, seat: ReviewParticipant, name: str, text: str = "", seen: int | None = None, strict: bool = False) -> Event:
    """Perform `ACTIONS[name]`, such as "submit" or "approve", and return the `Event` that records it.

    `seen` is the revision that the user was looking at. If the project has changed since, submitting is refused.
    With `strict`, the gates on completeness and independence hold whatever the organisation has set.
    """
    if name not in ACTIONS:
        raise Http404
    action, text = ACTIONS[name], text.strip()
    with seat.acting(action.side) as review:
        if name in OPINIONS and (why := why_not_reviewer(seat, strict=strict)):
            raise PermissionDenied(why)
        if name not in actions_for(seat):
            raise refusal(f"“{action.label}” is not possible now. Its state is: {review.get_state_display().lower()}.")
        if action.asks and not text:
            raise RefusedError([fault_at(("text",), "This is needed.", None)])
        opinion = None
        if name in SUBMITTING:
            _submit(review, seen, strict=strict)
        elif name in OPINIONS:
            opinion = _give_opinion(seat, positive=OPINIONS[name], strict=strict)
        elif name == "reopen":
            reopening.reopen(seat, text)
        elif name == "retract":
            reopening.retract(seat, text)
        if name in ("withdraw", "reject"):
            revalidation.abandon_repeat(seat.actor, review)
        event = move(seat.actor, review, name, text, opinion)
        if name == "approve":
            revalidation.replace_retracted(seat.actor, review)
        return event


def move(actor: Actor, review: Review, name: str, text: str, opinion: Json | None = None) -> Event:
    action = ACTIONS[name]
    review.state = action.target
    review.save()
    fields = {"action": name, "state": review.state, "submission": review.submission, "text": text, "opinion": opinion}
    event = review.events.create(user=actor.user, **fields)
    chain.seal(review.project, event)
    for side in Side if review.submission else ():
        if side is not action.side or name in ("refer", "retract"):
            notify(actor, review.engagement, side, f"{review.title}: {actor.user} {action.done}.", review)
    return event


def _refuse(found: list[obstacles.Obstacle]) -> None:
    if found:
        raise RefusedError([Fault("", obstacle.message, obstacle.code) for obstacle in found])


def _submit(review: Review, seen: int | None, *, strict: bool) -> None:
    if seen is not None and seen != review.project.revision:
        raise refusal("The project has changed since you opened this page. Look at it again.")
    frozen = obstacles.candidate(review)
    _refuse(list(obstacles.to_submission(review, frozen, strict=strict)))
    if review.period is not None:
        review.title = _title(frozen.definition, review.period)
    review.submission = review.submissions.create(
        number=review.submissions.count() + 1,
        calculation=frozen.calculation,
        answers={
            code: text for code, text in holding_answers(review, frozen).items() if text and code in frozen.warnings
        },
        evidence=sorted({file["sha256"] for file in frozen.attachments()}),
    )
    chain.seal(review.project, review.submission)
    record_claims(review.submission, frozen)
    marks.clear_changed(review, frozen)
    for finding in review.findings.exclude(proposed=""):
        findings.assess(finding, review.submission, frozen)


def first_reviewers(review: Review) -> set[int]:
    """Return the ids of the user who last started the review and the user who last sent it to technical review.

    These users may not give the opinion, so that a second person checks their work.
    """
    latest = (review.events.filter(action=name).order_by("pk").last() for name in ("start", "refer"))
    return {event.user_id for event in latest if event}


def why_not_reviewer(seat: ReviewParticipant, *, strict: bool = False) -> str:
    """Return why the user may not give the opinion on a review that is in technical review, or else ""."""
    review, user = seat.review, seat.actor.user.pk
    if review.state != State.TECHNICAL_REVIEW:
        return ""
    if user in first_reviewers(review):
        return "The technical review is for a second person of the verifier, who has not led this review."
    if (strict or review.engagement.verifier.strict_reviews) and (deeds := audit_work(review).get(user)):
        return f"The technical review is for someone who took no part in the audit. You {write_list(deeds)}."
    return ""


def _give_opinion(seat: ReviewParticipant, *, positive: bool, strict: bool) -> Json:
    review, project = seat.review, seat.review.project
    _refuse(list(obstacles.to_opinion(review, positive=positive, strict=strict)))
    undone = obstacles.left_undone(review)
    if deeds := audit_work(review).get(seat.actor.user.pk):
        undone.append(f"The technical reviewer was not independent of the audit: they {write_list(deeds)}.")
    frozen = SubmissionSnapshot.of(review)
    if positive and frozen.period:
        with recording(actor=seat.actor, project=project, summary=f"Verified period {len(frozen.periods)}") as change:
            review.verified_in = change.revision
            review.save()
    elif positive:
        freeze_estimate(seat.actor, frozen)
    figures = frozen.period and {
        **{name: frozen.period[name] for name in ("start", "end", *HEADLINE)},
        "years": [{name: year[name] for name in ("year", *HEADLINE)} for year in frozen.period["years"]],
        "materiality": materiality_of(review, frozen).as_json(),
    }
    return {
        "positive": positive,
        "verifier": review.engagement.verifier.name,
        "revision": frozen.revision,
        "fingerprint": frozen.calculation.fingerprint,
        "period": figures,
        "findings": {finding.label: finding.state for finding in findings.findings_of(review)},
        "checked": sorted(review.marks.values_list("target", flat=True)),
        "left_undone": undone,
        "chain_head": str(chain.head_of(project)),
    }


def withdraw_all(actor: Actor, engagement: Engagement) -> None:
    for review in engagement.reviews.filter(state__in=ACTIONS["withdraw"].sources):
        revalidation.abandon_repeat(actor, review)
        move(actor, review, "withdraw", "The engagement was ended.")
