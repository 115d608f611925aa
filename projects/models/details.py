from django.db import models

from methodologies.trace.document import Json
from projects.models.entries import Entry, Record, quantity, text
from projects.models.project import Project


class Details(Entry):
    """A project's name, methodology, dates and other top-level keys of its file that are not sections."""

    section = "details"
    single = True
    paths = {
        "crediting_start": "crediting_period.start",
        "crediting_years": "crediting_period.years",
        "crediting_number": "crediting_period.number",
    }

    project = models.OneToOneField(Project, models.PROTECT, related_name="details")
    name = text()
    description = models.TextField(null=True)
    narrative = models.JSONField(null=True)
    made_up = models.BooleanField(null=True)
    methodology = text()
    methodology_version = text(null=True)
    start_date = models.DateField()
    validation_start = models.DateField(null=True)
    crediting_start = models.DateField()
    crediting_years = models.PositiveSmallIntegerField()
    crediting_number = models.PositiveSmallIntegerField(null=True)
    programme = models.BooleanField(null=True)
    programme_name = text(null=True)
    deficit = quantity(null=True)
    gas_region = text(null=True)
    gwp = text(null=True)

    class Meta:
        verbose_name = verbose_name_plural = "project details"

    def __str__(self) -> str:
        return str(self.name)


class Scrapped(Entry):
    """A row of the scrapping register: old equipment that was destroyed, and the organisation that witnessed it."""

    section = "scrapped"
    comes_in_lists = True
    known_by = ("equipment",)

    equipment = text()
    date = models.DateField()
    units = models.PositiveIntegerField(null=True)
    monitor = text()

    class Meta:
        verbose_name = "scrapped unit"

    @classmethod
    def title_of(cls, data: Json) -> str:
        return f"the scrapping of {data['equipment']}"


class Answer(Entry):
    """A developer's explanation of a warning."""

    section = "answers"

    subject = text()
    explanation = models.TextField()
    covers = models.JSONField()

    @classmethod
    def title_of(cls, data: Json) -> str:
        return f"the answer to “{data['subject']}”"


class Declaration(Record):
    section = "declarations"

    met = models.BooleanField()
    justification = models.TextField()

    @classmethod
    def title_of(cls, data: Json) -> str:
        return f"the declaration “{data['id'].replace('_', ' ')}”"
