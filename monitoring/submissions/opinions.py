"""Which positive opinions hold, and which earlier ones each of them rests on."""

from collections.abc import Sequence

from django.db.models import F, Q, QuerySet, Subquery

from methodologies.trace.document import Json
from monitoring.models import Event, Review, State
from monitoring.models.reviews import CONCLUDED, OPEN
from monitoring.submissions.snapshot import SubmissionSnapshot
from monitoring.submissions.verified import verified_reviews
from projects.models import Change, Project

_DESIGN = 0  # a validation's place among the subjects of reviews, which are otherwise the periods' numbers


def _events(project: Project) -> QuerySet[Event]:
    """Return the steps that gave or ended a positive opinion, oldest first, each with its review's `subject`."""
    events = Event.objects.filter(review__project=project, action__in=("approve", "reopen", "retract"))
    with_subject = events.annotate(subject=F("submission__calculation__through"))
    return with_subject.select_related("review").defer("opinion").order_by("pk")


def _in_force(events: Sequence[Event]) -> dict[int, Review]:
    """Return, by subject, the review with the newest positive opinion that still held after `events`."""
    ended = {event.review_id for event in events if event.action != "approve"}
    return {event.subject: event.review for event in events if event.review_id not in ended}  # type: ignore[attr-defined]


def standing_validation(project: Project) -> Review | None:
    """Return the newest validation whose positive opinion holds, if there is one."""
    return _in_force(list(_events(project))).get(_DESIGN)


def is_superseded(review: Review) -> bool:
    """Return whether the review is a positive validation that a repeated one has replaced."""
    return review.period is None and review.state == State.POSITIVE and review != standing_validation(review.project)


def open_validation(project: Project) -> Review | None:
    """Return the validation that is being prepared or reviewed, if there is one."""
    return project.reviews.filter(period=None, state__in=OPEN).first()


def basis_of(review: Review) -> dict[int, Review]:
    """Return the validation (as 0) and the earlier periods' verifications (by number) that a review rests on.

    They are the positive ones that held when its opinion was given or, if it has none, those that hold now.
    """
    if review.submission is None:
        return {}
    events, subject = _events(review.project), len(SubmissionSnapshot.of(review).periods)
    if given := review.opinion_event():
        events = events.filter(pk__lt=given.pk)
    return {number: other for number, other in _in_force(list(events)).items() if number < subject}


def validation_behind(frozen: SubmissionSnapshot) -> Review | None:
    """Return the validation with whose design a version is compared.

    A submission with an opinion keeps the one that the opinion rested on. Any other version has the one that holds now
    or, if none does, the last that did.
    """
    project = frozen.present
    review = project.reviews.filter(submission__calculation=frozen.calculation.pk).order_by("created_at").last()
    if review and review.state in CONCLUDED:
        return basis_of(review).get(_DESIGN)
    last = _events(project).filter(action="approve", review__period=None).last()
    return standing_validation(project) or (last.review if last else None)


def retracted_beneath(review: Review) -> list[Review]:
    """Return the reviews that a positive opinion rests on, whose own have been retracted and not given anew."""
    if review.state != State.POSITIVE:
        return []
    basis = (other for _, other in sorted(basis_of(review).items()))
    return [other for other in basis if other.retracted_in and not _is_replaced(review.project, other)]


def _is_replaced(project: Project, retracted: Review) -> bool:
    """Return whether a positive opinion on the same subject was given after the retraction, and holds."""
    if retracted.period is not None:
        return verified_reviews(project).filter(period=retracted.period).exists()
    retraction = Subquery(retracted.events.filter(action="retract").values("pk"))
    return _events(project).filter(review__period=None, review__state=State.POSITIVE, pk__gt=retraction).exists()


def with_retractions(project: Project, periods: Sequence[Json]) -> list[Json]:
    """Return `periods`, with the titles of any `retracted_beneath` a verified one as its `rests_on_retracted`."""
    if not project.reviews.filter(retracted_in__lte=project.revision).exists():
        return list(periods)
    marked = []
    for period in periods:
        verified = period.get("verified")
        beneath = retracted_beneath(project.reviews.get(pk=verified["review"])) if verified else []
        titles = [other.title for other in beneath if (other.retracted_in or 0) <= project.revision]
        marked.append(period | {"verified": period["verified"] | {"rests_on_retracted": titles}} if titles else period)
    return marked


def frees_estimate(change: Change) -> bool:
    """Return whether a change may alter the frozen estimate: it ends a validation's opinion, or one is repeated."""
    return change.project.reviews.filter(Q(state__in=OPEN) | Q(reopened_in=change.revision), period=None).exists()
