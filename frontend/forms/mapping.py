"""The base of the forms that edit an import's mapping: the settings that say how its files' columns are read."""

from dataclasses import dataclass

from django.http import QueryDict

from frontend.forms.document import DocumentForm
from frontend.forms.entries.base import ProjectContext
from methodologies.trace.document import Json
from monitoring.imports.kinds import ImportKind
from monitoring.imports.preview import Preview
from monitoring.imports.reader.mapping import Target


@dataclass(frozen=True)
class ImportContext:
    """The facts that a form needs about its import: the project, the kind of import and the preview."""

    setting: ProjectContext
    kind: ImportKind
    preview: Preview
    field: str = ""  # the key of the mapping's field that the form is about, if any

    def target(self, key: str) -> Target:
        """Return the `Target`, a field that an import can fill, for `key`.

        If the project no longer has it, as when a fuel was removed, return a plain text target in its place.
        """
        return self.kind.targets_with_units.get(key) or Target(key, key, "text")


class MappingForm(DocumentForm):
    title: str
    about = ""
    style = "mapping"

    def __init__(self, subject: ImportContext, stored: Json, typed: QueryDict | None = None) -> None:
        self.subject = subject
        super().__init__(stored, typed)
        del self.fields["reason"]

    def mapping(self) -> Json:
        """Return the import's mapping with the form's changes. Raise `RefusedError` if they are not acceptable."""
        return self.document()
