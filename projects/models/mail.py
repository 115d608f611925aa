from django.db import models
from django.utils import timezone


class Mail(models.Model):
    """A message that waits for the mail server. It is deleted once it has gone, since it may hold a secret link."""

    to = models.EmailField()
    subject = models.CharField(max_length=200)
    text = models.TextField()
    created_at = models.DateTimeField(auto_now_add=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    due_at = models.DateTimeField(default=timezone.now)  # of the next attempt

    def __str__(self) -> str:
        return self.subject
