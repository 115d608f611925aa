from django.db import models

from monitoring.models.reviews import Submission


class ClaimedAsset(models.Model):
    """An identifier that a submitted period has, so that it can be found without opening the frozen version."""

    # Null for a verified claim whose organisation has been removed. Its asset must still not be claimed again.
    submission = models.ForeignKey(Submission, models.PROTECT, null=True, related_name="claimed_assets")
    identity = models.CharField(max_length=64, db_index=True)  # a hash of its kind and its plain spelling
    first = models.DateField()
    last = models.DateField()

    def __str__(self) -> str:
        return self.identity
