"""What a verifier has left to do before a positive opinion, and who may give it."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.urls import reverse

from frontend.shown.states import StatusBadge
from frontend.shown.tasks import Task
from methodologies.trace.wording import write_list
from monitoring.models import Review, State
from monitoring.review.access import ReviewParticipant
from monitoring.review.independence import possible_reviewers
from monitoring.review.obstacles import Cause, Obstacle

_MOST_SENTENCES, _MOST_NAMES = 4, 5
_DONE, _TO_DO = StatusBadge("Done", "good"), StatusBadge("To do", "todo")
_CLEAR, _STOPS = StatusBadge("No obstacle", "good"), StatusBadge("Obstacle", "error")
_FAULTS = (Cause.NOT_MET, Cause.MATERIALITY, Cause.DOUBLE_COUNTING, Cause.CHANGED)


@dataclass(frozen=True)
class _Topic:
    """A line of the task list: the obstacles that are dealt with on one page."""

    title: str
    causes: tuple[Cause, ...]
    url: str
    done: str = ""  # what the line says if there is no obstacle; without it, the line is then left out
    done_state: StatusBadge = _DONE


def _topics(review: Review) -> list[_Topic]:
    def url(name: str, *args: str) -> str:
        return reverse(name, args=[review.pk, *args])

    def of_period(text: str) -> str:
        return text if review.period else ""

    steps = {State.TECHNICAL_REVIEW.value: "send_back", State.IN_REVIEW.value: "request_changes"}
    return [
        _Topic("Earlier opinions", (Cause.VALIDATION, Cause.EARLIER_PERIOD), reverse("queue")),
        _Topic(
            "Conclusions",
            (Cause.CONCLUSION, Cause.NOT_MET),
            url("review-requirements"),
            "Each requirement has a conclusion.",
        ),
        _Topic(
            "Sample",
            (Cause.SAMPLE,),
            f"{url('review-risk')}#sample",
            of_period("Each sampled reading has been checked."),
        ),
        _Topic("Findings", (Cause.FINDING,), url("findings"), "No CAR or CL is pending.", _CLEAR),
        _Topic(
            "Materiality",
            (Cause.MATERIALITY,),
            url("findings"),
            of_period("The errors found so far are not material."),
            _CLEAR,
        ),
        _Topic("Double counting", (Cause.DOUBLE_COUNTING,), f"{url('review')}#double-counting"),
        _Topic(
            "Changes since the submission",
            (Cause.CHANGED,),
            url("review-act", steps[review.state]) if review.state in steps else url("review"),
        ),
        _Topic("Audit record", (Cause.RECORD,), url("review-record"), "Each part is written."),
    ]


def all_tasks(review: Review, obstacles: Sequence[Obstacle]) -> list[Task]:
    """Return the verifier's task list, given the obstacles to a positive opinion."""
    tasks = []
    for topic in _topics(review):
        alike = [obstacle for obstacle in obstacles if obstacle.cause in topic.causes]
        sentences = [obstacle.message for obstacle in alike[:_MOST_SENTENCES]]
        if len(alike) > _MOST_SENTENCES:
            sentences.append(f"And {len(alike) - _MOST_SENTENCES:,} more.")
        state = _TO_DO if alike else topic.done_state
        if any(obstacle.cause in _FAULTS for obstacle in alike):
            state = _STOPS
        if about := " ".join(sentences) or topic.done:
            tasks.append(Task(topic.causes[0].name.lower(), topic.title, about, topic.url, state))
    return tasks


def open_tasks(review: Review, obstacles: Sequence[Obstacle]) -> list[Task]:
    return [task for task in all_tasks(review, obstacles) if task.calls_for_work]


@dataclass(frozen=True)
class Reviewers:
    """The members of the verifier who can still give the opinion, as one of its members is told."""

    others: str  # such as "a@example.org or 2 others"; empty if nobody but the user can
    includes_user: bool

    @classmethod
    def of(cls, seat: ReviewParticipant) -> "Reviewers":
        """Name only the colleagues whom the user may see, and count the rest."""
        membership = seat.actor.membership(seat.review.engagement.verifier_id)
        members = list(possible_reviewers(seat.review))
        visible = set(seat.actor.colleagues(membership))
        others = [member for member in members if member != membership]
        names = [str(member.user) for member in others if member in visible][:_MOST_NAMES]
        if unnamed := len(others) - len(names):
            names.append("another colleague" if unnamed == 1 else f"{unnamed} other colleagues")
        return cls(write_list(names, "or") if names else "", membership in members)
