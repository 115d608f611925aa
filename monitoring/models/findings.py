"""Models of what a verifier finds and has checked. A `target` is explained in `monitoring.review.targets`."""

from django.db import models
from django.utils import timezone

from monitoring.models.reviews import Review, Submission
from projects.models import User
from projects.models.history import Permanent


class Finding(Permanent):
    class Kind(models.TextChoices):
        CAR = "CAR", "Corrective action request"
        CL = "CL", "Clarification request"
        FAR = "FAR", "Forward action request"

    class State(models.TextChoices):
        OPEN = "open"
        ANSWERED = "answered"
        CLOSED = "closed"
        WITHDRAWN = "withdrawn"

    review = models.ForeignKey(Review, models.PROTECT, related_name="findings")
    submission = models.ForeignKey(Submission, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=3, choices=Kind)
    number = models.PositiveIntegerField()  # counted within the project, separately for each kind
    title = models.CharField(max_length=200)
    target = models.TextField(blank=True)
    about = models.TextField(blank=True)  # the target in words, with its value when the finding was raised
    proposed = models.CharField(max_length=100, blank=True)

    def __str__(self) -> str:
        return f"{self.kind} {self.number}"

    @property
    def label(self) -> str:
        return f"{self.kind}-{self.number}"

    @property
    def thread(self) -> list["Message"]:
        return sorted(self.messages.all(), key=lambda message: message.pk)

    @property
    def state(self) -> "Finding.State":
        return self.State(self.thread[-1].state)

    @property
    def is_pending(self) -> bool:
        return self.state in (self.State.OPEN, self.State.ANSWERED)


class Message(Permanent):
    finding = models.ForeignKey(Finding, models.PROTECT, related_name="messages")
    # The review in which it was written. For a forward action request, that may be later than the finding's.
    review = models.ForeignKey(Review, models.PROTECT, related_name="+")
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    side = models.CharField(max_length=20)
    made_at = models.DateTimeField(auto_now_add=True)
    text = models.TextField(blank=True)
    evidence = models.JSONField(default=list)
    state = models.CharField(max_length=20, choices=Finding.State)  # the finding's state after this message

    def __str__(self) -> str:
        return f"a message in {self.finding}"


class Misstatement(Permanent):
    """The effect that a finding's proposed value would have on one submission's reductions."""

    finding = models.ForeignKey(Finding, models.PROTECT, related_name="misstatements")
    submission = models.ForeignKey(Submission, models.PROTECT, related_name="+")
    tonnes = models.FloatField(null=True)  # null where the effect cannot be calculated
    remark = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"the effect of {self.finding}"


class Mark(models.Model):
    """A verifier's tick on something checked. The mark is deleted when a resubmission changes the checked value."""

    review = models.ForeignKey(Review, models.CASCADE, related_name="marks")
    target = models.TextField()
    digest = models.CharField(max_length=64)  # the hash of the value that was checked
    found = models.CharField(max_length=100, blank=True)  # the value in the evidence
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    made_at = models.DateTimeField(auto_now=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["review", "target"], name="marked_once")]

    def __str__(self) -> str:
        return self.target


class EvidenceCheck(Permanent):
    """One check of a target by a verifier. Unlike its `Mark`, it outlasts an undo and a resubmission."""

    review = models.ForeignKey(Review, models.PROTECT, related_name="evidence_checks")
    submission = models.ForeignKey(Submission, models.PROTECT, related_name="+")
    target = models.TextField()
    found = models.CharField(max_length=100, blank=True)  # the value in the evidence, if the verifier entered it
    isolated = models.TextField(blank=True)  # why the difference cannot recur in other readings, if that is shown
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    made_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"a check of {self.target}"


class Sample(Permanent):
    """A random draw of readings to check. Every draw is kept, so that nobody can draw until they like the result."""

    review = models.ForeignKey(Review, models.PROTECT, related_name="samples")
    submission = models.ForeignKey(Submission, models.PROTECT, related_name="+")
    seed = models.BigIntegerField()
    size = models.PositiveSmallIntegerField()
    readings = models.JSONField()  # the readings' numbers, in the order of the draw
    # The newest sample at the time of the draw, if this one leaves out all the readings that had been drawn by then.
    extends = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    made_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"the sample with the seed {self.seed}"
