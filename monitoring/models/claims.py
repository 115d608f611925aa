from django.db import models

from monitoring.models.reviews import Submission


class ClaimedAsset(models.Model):
    """An asset and the days that a submission claims for it, indexed so that double counting is quick to find."""

    # Null for a verified claim whose organisation has been removed. Its asset must still not be claimed again.
    submission = models.ForeignKey(Submission, models.PROTECT, null=True, related_name="claimed_assets")
    identity = models.CharField(max_length=64, db_index=True)  # a hash of the kind and the normalised identifier
    first = models.DateField()
    last = models.DateField()

    def __str__(self) -> str:
        return self.identity
