"""The base class and the context of the forms that change an import's mapping."""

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
        """Return the target with that key, or a text stand-in if the project has since lost it, as with a fuel."""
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
