"""The form of each kind of entry. A form is written by hand only where its page needs a layout of its own."""

from collections.abc import Iterator
from functools import cache

from frontend.forms.document import Group
from frontend.forms.entries.base import EntryForm
from frontend.forms.fields import Choice
from methodologies.common.methodology import Methodology
from projects.definition import inputs_of, sections_of
from projects.models import Declaration


class _DeclarationForm(EntryForm):
    """The form of a declaration. Its id is the requirement's id, so the user does not type one.

    For a computed requirement, the choices become "It is met all the same" and "It is not met".
    """

    id_hint = ""

    def own_groups(self) -> Iterator[Group]:
        [group] = super().own_groups()
        requirements = self.setting.definition.methodology.requirements
        if any(requirement.compute for requirement in requirements if requirement.id == self.stored.get("id")):
            answers = {True: "It is met all the same", False: "It is not met"}
            group.items = {**group.items, "met": Choice("Your answer", answers, needed=True)}
        yield group


_HANDWRITTEN: dict[str, type[EntryForm]] = {Declaration.section: _DeclarationForm}


@cache
def forms_of(methodology: Methodology) -> dict[str, type[EntryForm]]:
    """Return the form class of each of the methodology's sections."""
    return {
        section: type(
            f"{model.__name__}Form",
            (_HANDWRITTEN.get(section, EntryForm),),
            {"model": model, "inputs": inputs_of(methodology, model)},
        )
        for section, model in sections_of(methodology).items()
    }
