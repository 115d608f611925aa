"""The base models of entries, which convert database rows to a project file's JSON and back.

A field's name is its key in the file, unless `paths` says otherwise. A null is a key that was not stated.
"""

from collections.abc import Callable
from datetime import date
from functools import cache
from typing import Any, ClassVar, Self

from django.db import models

from methodologies.trace.document import Json
from methodologies.trace.titles import with_noun
from projects.models.project import Project

QUANTITY = "A number with its unit"
# A function that returns the primary key of a project's record, given its model and id.
Resolver = Callable[[type["Record"], str], int]


def text(*, null: bool = False) -> "models.CharField[Any, Any]":
    return models.CharField(max_length=200, null=null)


def quantity(*, null: bool = False) -> "models.CharField[Any, Any]":
    """Return a column for a number with its unit, such as "42.7 GJ/t". Text keeps the digits that were entered."""
    return models.CharField(max_length=100, null=null, help_text=QUANTITY)


class Entry(models.Model):
    """One thing in a project that is entered, changed and removed as a whole."""

    section: ClassVar[str]  # its key in the project file
    single: ClassVar[bool] = False  # whether the file has one such entry, and not a list
    parent: ClassVar[str] = ""  # for a nested entry, the foreign key to its parent, such as a delivery's "fuel"
    sorted_by: ClassVar[str] = ""  # the key that orders the list; without one, entries stay in the order added
    paths: ClassVar[dict[str, str]] = {}
    comes_in_lists: ClassVar[bool] = False  # whether it can be imported from a table
    # For entries that have no id: the keys by which an import finds the one that a row corrects.
    known_by: ClassVar[tuple[str, ...]] = ()

    project = models.ForeignKey(Project, models.PROTECT, related_name="+")
    revision = models.PositiveIntegerField()  # the project's revision that last changed the entry
    evidence = models.JSONField(null=True)

    objects: ClassVar[models.Manager[Self]] = models.Manager()

    class Meta:
        abstract = True

    @classmethod
    @cache
    def mapped(cls) -> list[tuple["models.Field[Any, Any]", list[str]]]:
        """Return each model field that appears in the project file, paired with its JSON path as a list of keys.

        For example, the model field `key` is written as "id" in the file, so its path is `["id"]`.
        """
        fields = [field for field in cls._meta.fields if field.name not in ("id", "project", "revision")]
        fields.sort(key=lambda field: field.name == "evidence")  # last, where a reader expects it
        return [(field, {"key": "id", **cls.paths}.get(field.name, field.name).split(".")) for field in fields]

    @classmethod
    def parent_model(cls) -> "type[Entry] | None":
        return cls._meta.get_field(cls.parent).related_model if cls.parent else None  # type: ignore[return-value]

    @classmethod
    def noun(cls) -> str:
        return str(cls._meta.verbose_name)

    @classmethod
    def plural(cls) -> str:
        return str(cls._meta.verbose_name_plural)

    @classmethod
    def title_of(cls, data: Json) -> str:
        """Return the phrase that names the entry in a sentence, such as "the market share" or "bus B-113"."""
        return f"the {cls.noun()}"

    @classmethod
    def knock_on(cls, entries: dict[int, Json], pk: int, data: Json) -> dict[int, Json]:
        """Return new data, by primary key, for other entries that must change when entry `pk` becomes `data`.

        For example, moving a monitoring period's end moves the next period's start. By default there are none.
        """
        return {}

    @classmethod
    def load(cls, project: Project) -> dict[int, Json]:
        """Return the project's entries as JSON, by primary key."""
        columns = [f"{field.name}__key" if field.is_relation else field.name for field, _ in cls.mapped()]
        rows = cls.objects.filter(project=project).order_by("pk").values_list("pk", *columns)
        return {pk: cls._as_json(values) for pk, *values in rows}

    @classmethod
    def _as_json(cls, values: list[Any]) -> Json:
        data: Json = {}
        for (_, (*outer, key)), value in zip(cls.mapped(), values, strict=True):
            if value is not None:
                target = data
                for step in outer:
                    target = target.setdefault(step, {})
                target[key] = value.isoformat() if isinstance(value, date) else value
        return data

    @classmethod
    def of_json(cls, data: Json, resolve: Resolver, **own: Any) -> Self:
        """Return an unsaved row for validated data."""
        for field, (*outer, key) in cls.mapped():
            source = data
            for step in outer:
                source = source.get(step, {})
            value = source.get(key)
            own[field.attname] = resolve(field.related_model, value) if field.is_relation and value else value  # type: ignore[arg-type]
        return cls(**own)


class Record(Entry):
    """An entry with an id, by which other entries and readings refer to it."""

    key = models.CharField(max_length=100)
    former_ids = models.JSONField(null=True)
    name = text(null=True)

    class Meta:
        abstract = True
        constraints = [models.UniqueConstraint(fields=["project", "key"], name="%(class)s_key")]

    def __str__(self) -> str:
        return self.key

    @classmethod
    def title_of(cls, data: Json) -> str:
        return with_noun(cls.noun(), data["id"])


class InService(Record):
    """The base of buses and vehicles: a record with dates of entering and leaving service."""

    comes_in_lists = True

    identifier = text(null=True)
    in_service = models.DateField()
    retired = models.DateField(null=True)

    class Meta(Record.Meta):
        abstract = True
