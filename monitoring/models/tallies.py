from django.db import models

from monitoring.models.readings import Stream


class Tally(models.Model):
    """Cached monthly sums and counts of a stream's current readings, updated in the transaction that changes them."""

    stream = models.OneToOneField(Stream, models.PROTECT, primary_key=True, related_name="tally")
    changed_in = models.PositiveIntegerField()  # the tally is valid for this revision and all later ones
    superseded_in = models.PositiveIntegerField(default=0)  # the last revision that superseded a reading
    last_number = models.PositiveIntegerField(default=0)  # the highest number that any of the readings has had
    readings = models.PositiveIntegerField(default=0)  # the count, including excluded readings
    left_out = models.PositiveIntegerField(default=0)
    with_evidence = models.PositiveIntegerField(default=0)
    estimated = models.PositiveIntegerField(default=0)
    first = models.DateField(null=True)
    last = models.DateField(null=True)
    size = models.PositiveIntegerField(default=0)  # the number of totals, which decides a calculation's time
    totals = models.TextField(default="[]")

    class Meta:
        verbose_name_plural = "tallies"

    def __str__(self) -> str:
        return f"{self.readings} readings of stream {self.stream_id}"
