"""What the forms that change an import's mapping have in common."""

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
    """What a form knows about its import."""

    setting: ProjectContext
    kind: ImportKind
    preview: Preview
    field: str = ""  # the one that it is about, if it is about one

    def target(self, key: str) -> Target:
        """The project may have lost it since, as with a fuel's column."""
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
        """Raises `RefusedError`."""
        return self.document()
