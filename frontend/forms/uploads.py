from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile

from methodologies.common.inputs import project as inputs
from methodologies.project_file import MAX_FILE_BYTES, Fault, RefusedError, read_project
from methodologies.trace.wording import write_count
from projects.models import Organisation


class OrganisationForm(forms.Form):
    """Asks whose project it is, of those who work for several organisations."""

    def __init__(self, *args: Any, organisations: Sequence[Organisation], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._organisations = {str(each.pk): each for each in organisations}
        if len(organisations) > 1:
            self.fields["organisation"] = forms.ChoiceField(
                choices=self._organisations.items(),
                widget=forms.RadioSelect,
                error_messages={"required": "Choose the organisation."},
            )

    @property
    def organisation(self) -> Organisation:
        return self._organisations[self.cleaned_data.get("organisation") or next(iter(self._organisations))]


class ProjectFileForm(OrganisationForm):
    source: inputs.Project
    faults: Sequence[Fault] = ()

    file = forms.FileField(
        label="Project file",
        help_text=f"JSON, of up to {MAX_FILE_BYTES // 2**20} MB.",
        widget=forms.FileInput(attrs={"accept": ".json,application/json"}),
        error_messages={"required": "Choose a project file.", "empty": "This file is empty."},
    )

    def clean_file(self) -> "UploadedFile[bytes]":
        file: UploadedFile[bytes] = self.cleaned_data["file"]
        try:
            self.source = read_project(file.read(MAX_FILE_BYTES + 1))
        except RefusedError as refusal:
            self.faults = refusal.faults
            faults = write_count(len(self.faults), "fault")
            raise forms.ValidationError(f"{file.name} has {faults}, listed below. Nothing was stored.") from None
        return file
