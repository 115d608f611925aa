"""The forms that duplicate a project, and that copy fuels and grids from another."""

from collections.abc import Iterator

from django.core.validators import MaxLengthValidator, ProhibitNullCharactersValidator
from django.http import QueryDict

from frontend.forms.document import DocumentForm, Group
from frontend.forms.entries import forms_of
from frontend.forms.entries.base import ProjectContext
from frontend.forms.fields import Choice, Choices, Field, Text, Tick
from methodologies.trace.wording import write_count
from monitoring.lifecycle.duplicating import Extent
from monitoring.lifecycle.supplies import FUELS, GRIDS, SUPPLIES, is_blank

_LONGEST_NAME = 200
_GRID_HINT = "A calculated grid brings its power plants, and the fuels that they burn."
_EXTENTS = {
    Extent.DESIGN: "Nothing more. I will enter or import other assets",
    Extent.SIMILAR_ASSETS: "The assets and meters as a pattern for other ones, without their identifiers",
    Extent.SAME_ASSETS: "The same assets and meters, with their identifiers",
    Extent.READINGS: "The same assets and meters, with all their readings",
}


class DuplicateProjectForm(DocumentForm):
    def __init__(self, name: str, typed: QueryDict | None) -> None:
        suggested = f"{name[: _LONGEST_NAME - 7]} (copy)"
        super().__init__({"name": suggested, "extent": Extent.DESIGN}, typed)
        del self.fields["reason"]

    def groups(self) -> Iterator[Group]:
        validators = [MaxLengthValidator(_LONGEST_NAME), ProhibitNullCharactersValidator()]
        double_counting = (
            "With the same assets, only one of the two projects can submit a period. If the assets have identifiers, "
            "such as VINs, archive the other project before you submit."
        )
        yield Group(
            "",
            {
                "name": Text("Name of the new project", needed=True, validators=validators),
                "extent": Choice("What do you want besides the design?", _EXTENTS, double_counting, needed=True),
                "evidence": Tick("Copy the evidence files", "Those that are attached to what is copied."),
                "declarations": Tick(
                    "Copy the eligibility declarations", "Check afterwards that each is true of the new project."
                ),
            },
        )


class CopySuppliesForm(DocumentForm):
    """Asks which of the fuels and grids of `origin` to copy into the project `target`."""

    def __init__(self, target: ProjectContext, origin: ProjectContext, typed: QueryDict | None) -> None:
        self._target, self._origin = target, origin
        super().__init__({"replace": False}, typed)

    def groups(self) -> Iterator[Group]:
        items: dict[str, Field] = {}
        has_taken_ids = False
        for section in SUPPLIES:
            if self._origin.records(section) and self._is_used(section):
                hint = _GRID_HINT if section == GRIDS else ""
                items[section] = Choices(section.capitalize(), self._options(section), hint)
                has_taken_ids |= bool(self._taken(section))
        if deliveries := len(self._origin.records("deliveries")):
            label = f"Copy the fuels' deliveries too ({deliveries:,} in all)"
            hint = "Their values go before a fuel's own. Copy them only if this project uses the same deliveries."
            items["deliveries"] = Tick(label, hint)
        if has_taken_ids:
            options = {False: "Keep this project's, and do not copy it", True: "Replace this project's with the copy"}
            hint = "Replacing also replaces a grid's power plants, and a fuel's deliveries if you copy those."
            items["replace"] = Choice("If this project already has the id", options, hint, needed=True)
        yield Group("", items)

    @property
    def has_choices(self) -> bool:
        return any(section in self.fields for section in SUPPLIES)

    def _taken(self, section: str) -> set[str]:
        """Return the origin's ids under which this project has values of its own."""
        theirs = {data["id"]: data for data in self._origin.records(section)}
        ours = (data for data in self._target.records(section) if data["id"] in theirs)
        return {data["id"] for data in ours if not is_blank(self._target.definition, section, data, theirs[data["id"]])}

    def _is_used(self, section: str) -> bool:
        return forms_of(self._target.project.methodology)[section].applies(self._target)

    def _options(self, section: str) -> dict[str, str]:
        """Return a label for each of the origin's records, with the values that it states."""
        source, taken, options = self._origin.source, self._taken(section), {}
        # The target's columns, since its methodology decides which defaults the copy gets.
        columns = self._target.project.methodology.columns_of(section)
        shown = [columns[key] for key in (("ncv", "ef") if section == FUELS else ("factor",))]
        for record in getattr(source, section):
            values = [column.value(source, record) for column in shown]
            facts = [f"{value.text} ({value.note})" if value.note else value.text for value in values]
            if section == FUELS:
                facts.insert(0, record.ipcc.name)
            if record.sources:
                facts.append(write_count(len(record.sources), "source"))
            options[record.id] = f"{record.label}: {', '.join(facts)}"
            if record.id in taken:
                options[record.id] += ". This project already has this id"
        return options

    def clean(self) -> None:
        if not any(self.cleaned_data.get(section) for section in SUPPLIES):
            self.add_error(None, "Tick at least one fuel or grid.")
