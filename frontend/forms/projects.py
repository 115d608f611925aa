"""Forms for creating a project, either empty or from an uploaded project file."""

from collections.abc import Iterator, Sequence
from typing import Any

from django import forms
from django.http import QueryDict

from frontend.forms import basics
from frontend.forms.document import DocumentForm, Group
from frontend.forms.entries.layout import Layout, as_in_file
from frontend.forms.fields import Choice
from methodologies.common.inputs.project import Project
from methodologies.project_file import MAX_FILE_BYTES, Fault, FaultListing
from methodologies.registry import METHODOLOGIES
from methodologies.trace.document import Json
from monitoring.reports.package.archive import MAX_PACKAGE_BYTES
from projects.models import Organisation

_NOT_DETAILS = ("organisation", "period", "fuels", "grid")


def _whose(organisations: Sequence[Organisation]) -> dict[str, Choice]:
    """Return a field for the organisation if the user works for several, and otherwise none."""
    options = {organisation.pk: organisation.name for organisation in organisations}
    return {"organisation": Choice("Organisation", options, needed=True)} if len(options) > 1 else {}


def chosen_organisation(form: forms.Form, organisations: Sequence[Organisation]) -> Organisation:
    return next(option for option in organisations if form.cleaned_data.get("organisation") in (None, option.pk))


class NewProjectForm(DocumentForm):
    """The form of a new project's details, with its usual fuels, its grid and its first period."""

    def __init__(
        self, organisations: Sequence[Organisation], typed: QueryDict | None, inputs: type[Project] = Project
    ) -> None:
        self._organisations, self._inputs = organisations, inputs
        self._methodology = next((known for known in METHODOLOGIES if known.inputs is inputs), None)
        super().__init__({}, typed)
        del self.fields["reason"]

    def groups(self) -> Iterator[Group]:
        if whose := _whose(self._organisations):
            yield Group("", whose)
        groups = list(Layout(None, {}, self.data, is_new=True).groups(self._inputs, skip=("evidence",)))
        yield from (group for group in groups if not group.legend)
        if methodology := self._methodology:
            yield basics.period_group()
            yield basics.fuel_group(methodology)
            yield from basics.grid_group(methodology)
        yield from (group for group in groups if group.legend)

    def details(self) -> Json:
        """Return the project's own keys."""
        return {key: value for key, value in self.document().items() if key not in _NOT_DETAILS}

    def lists(self) -> Json:
        """Return the project's first entries, by section."""
        values, methodology = self.document(), self._methodology
        if methodology is None:
            return {}
        return {
            "periods": [basics.first_period(values)],
            "fuels": basics.fuels_in(methodology, values),
            "grids": basics.grids_in(methodology, values),
        }

    def refuse(self, faults: Sequence[Fault]) -> None:
        super().refuse([basics.at_its_field(fault) for fault in faults])

    def finished(self, data: Json) -> Json:
        return as_in_file(self._inputs, data)


class ProjectFileForm(forms.Form):
    faults: Sequence[Fault] = ()

    file = forms.FileField(
        label="Project file or audit package",
        help_text=f"JSON of up to {MAX_FILE_BYTES // 2**20} MB, or zip of up to {MAX_PACKAGE_BYTES // 2**20:,} MB.",
        widget=forms.FileInput(attrs={"accept": ".json,application/json,.zip,application/zip"}),
        error_messages={"required": "Choose a project file.", "empty": "This file is empty."},
    )

    def __init__(self, *args: Any, organisations: Sequence[Organisation]) -> None:
        super().__init__(*args)
        self.fields.update(_whose(organisations))

    @property
    def listing(self) -> FaultListing:
        return FaultListing.of(self.faults)

    def refuse(self, faults: Sequence[Fault]) -> None:
        self.faults, name = faults, self.cleaned_data["file"].name
        self.add_error("file", f"{name} has {self.listing.count}, listed below. Nothing was stored.")
