"""Models of engagements, their reviews, and the submissions that are reviewed."""

import uuid

from django.db import models

from monitoring.models.calculations import Calculation
from projects.models import Organisation, Project, User
from projects.models.history import Permanent


class Engagement(models.Model):
    """The appointment of a verifier to review a project."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="engagements")
    verifier = models.ForeignKey(Organisation, models.PROTECT, related_name="engagements")
    title = models.CharField(max_length=200)  # the project's name when engaged, since a verifier sees no drafts
    started_at = models.DateTimeField(auto_now_add=True)
    ended_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["project", "verifier"], condition=models.Q(ended_at=None), name="engaged_once"
            )
        ]

    def __str__(self) -> str:
        return f"{self.verifier} for {self.title}"


class State(models.TextChoices):
    DRAFT = "draft"
    SUBMITTED = "submitted"
    IN_REVIEW = "in_review", "In review"
    CHANGES_REQUESTED = "changes_requested", "Changes requested"
    RESUBMITTED = "resubmitted"
    TECHNICAL_REVIEW = "technical_review", "In technical review"
    POSITIVE = "positive", "Positive opinion"
    NEGATIVE = "negative", "Negative opinion"
    WITHDRAWN = "withdrawn"
    REOPENED = "reopened"


UNDER_WAY = (State.SUBMITTED, State.IN_REVIEW, State.CHANGES_REQUESTED, State.RESUBMITTED, State.TECHNICAL_REVIEW)
OPEN = (State.DRAFT, *UNDER_WAY)
CONCLUDED = (State.POSITIVE, State.NEGATIVE, State.REOPENED)  # an opinion has been given, and may have ended since


class Review(models.Model):
    """The validation of a project's design, or the verification of one monitoring period."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    project = models.ForeignKey(Project, models.PROTECT, related_name="reviews")
    engagement = models.ForeignKey(Engagement, models.PROTECT, related_name="reviews")
    period = models.BigIntegerField(null=True)  # the primary key of the period's entry; null for a validation
    title = models.CharField(max_length=200)
    state = models.CharField(max_length=20, choices=State, default=State.DRAFT)
    created_at = models.DateTimeField(auto_now_add=True)
    moved_at = models.DateTimeField(auto_now=True)
    submission = models.ForeignKey("Submission", models.PROTECT, null=True, related_name="+")  # the newest one
    answers = models.JSONField(default=dict)  # the developer's draft answers, by the warning's code
    answered = models.JSONField(default=dict)  # by code: the `covers` of the warnings that each draft was written for
    # A positive opinion fixes the period's figures from revision `verified_in` up to, but not in, `reopened_in`.
    verified_in = models.PositiveIntegerField(null=True)
    reopened_in = models.PositiveIntegerField(null=True)  # where any opinion ceased to hold, whichever side ended it
    # The revision in which the verifier retracted its opinion. The state is then "reopened", which API v1 knows.
    retracted_in = models.PositiveIntegerField(null=True)

    def __str__(self) -> str:
        return self.title

    def get_state_display(self) -> str:  # type: ignore[no-redef]
        return "Opinion retracted" if self.retracted_in else State(self.state).label

    def opinion_event(self) -> "Event | None":
        """Return the step in which the opinion was given, even if it no longer holds, or None."""
        return self.events.filter(opinion__isnull=False).order_by("pk").first()

    @property
    def kind(self) -> str:
        return "validation" if self.period is None else "verification"


class Submission(Permanent):
    """A revision as handed to the verifier. Its calculation ends at the reviewed period, so it has no later drafts."""

    review = models.ForeignKey(Review, models.PROTECT, related_name="submissions")
    number = models.PositiveSmallIntegerField()
    calculation = models.ForeignKey(Calculation, models.PROTECT, related_name="+")
    answers = models.JSONField()
    evidence = models.JSONField()  # the hashes of its files
    made_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["review", "number"], name="submitted_once")]

    def __str__(self) -> str:
        return f"submission {self.number} of the {self.review.title.lower()}"


class Event(Permanent):
    """A review's move from one state to the next. An opinion is stored as the event that gives it."""

    review = models.ForeignKey(Review, models.PROTECT, related_name="events")
    action = models.CharField(max_length=20)
    state = models.CharField(max_length=20, choices=State)
    submission = models.ForeignKey(Submission, models.PROTECT, null=True, related_name="+")
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    made_at = models.DateTimeField(auto_now_add=True)
    text = models.TextField(blank=True)
    opinion = models.JSONField(null=True)  # what the opinion rests on, with the `chain_head` before this event

    def __str__(self) -> str:
        return f"the step “{self.get_state_display()}” of the {self.review.title.lower()}"

    @property
    def is_opinion_of_release_1(self) -> bool:
        """Return whether this is an opinion of release 1, whose figures and report stand as they were given."""
        return bool(self.opinion) and "left_undone" not in self.opinion


class Notice(models.Model):
    user = models.ForeignKey(User, models.CASCADE, related_name="notices")
    engagement = models.ForeignKey(Engagement, models.CASCADE, related_name="+")
    review = models.ForeignKey(Review, models.CASCADE, null=True, related_name="+")
    text = models.TextField()
    made_at = models.DateTimeField(auto_now_add=True)
    is_read = models.BooleanField(default=False)

    def __str__(self) -> str:
        return self.text
