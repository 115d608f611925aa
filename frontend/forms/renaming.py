from collections.abc import Iterator

from django.http import QueryDict

from frontend.forms.document import DocumentForm, Group
from frontend.forms.fields import Text


class RenameForm(DocumentForm):
    """A form that asks for a record's new id. It starts with the present one, since most changes are small."""

    def __init__(self, present_id: str, typed: QueryDict | None = None) -> None:
        super().__init__({"id": present_id}, typed)

    def groups(self) -> Iterator[Group]:
        yield Group("", {"id": Text("New id", needed=True)})
