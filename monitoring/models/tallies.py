from django.db import models

from monitoring.models.readings import Stream


class Tally(models.Model):
    """What a stream's readings come to at present. It is renewed in the transaction that changes any of them."""

    stream = models.OneToOneField(Stream, models.PROTECT, primary_key=True, related_name="tally")
    changed_in = models.PositiveIntegerField()  # it holds for this revision and all later ones
    superseded_in = models.PositiveIntegerField(default=0)  # the last revision that superseded any of them
    last_number = models.PositiveIntegerField(default=0)  # the highest that any of its readings has had
    readings = models.PositiveIntegerField(default=0)  # with those that are left out
    left_out = models.PositiveIntegerField(default=0)
    with_evidence = models.PositiveIntegerField(default=0)
    estimated = models.PositiveIntegerField(default=0)
    first = models.DateField(null=True)
    last = models.DateField(null=True)
    size = models.PositiveIntegerField(default=0)  # the number of totals, which is what a calculation's time follows
    totals = models.TextField(default="[]")

    class Meta:
        verbose_name_plural = "tallies"

    def __str__(self) -> str:
        return f"{self.readings} readings of stream {self.stream_id}"
