from django.db import models

from projects.models.people import User
from projects.models.project import Project


class Draft(models.Model):
    """An unfinished form as its user left it. A draft is in no revision of the project, and nobody else sees it."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="drafts")
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    address = models.CharField(max_length=1000)  # the URL of the form's page
    title = models.TextField()
    typed = models.TextField()  # the form's values, as a query string
    saved_at = models.DateTimeField(auto_now=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "user", "address"], name="one_draft")]

    def __str__(self) -> str:
        return self.title
