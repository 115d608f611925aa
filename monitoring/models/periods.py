from django.db import models

from projects.models import Entry


class Period(Entry):
    section = "periods"
    sorted_by = "start"

    start = models.DateField()
    end = models.DateField()

    class Meta:
        verbose_name = "monitoring period"
