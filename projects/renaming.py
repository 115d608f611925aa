"""The edits that give a record another id. `monitoring.lifecycle.renaming` stores them, and moves the readings."""

from methodologies.common.inputs.fields import shown
from methodologies.common.inputs.renaming import Renaming, ids_of
from methodologies.project_file import RefusedError
from methodologies.project_file.faults import fault_at
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case
from projects.definition import Definition, inputs_of
from projects.entries import checked_edits
from projects.models import Declaration, Edit, Entry, Record


def can_be_renamed(model: type[Entry]) -> bool:
    """Return whether the model's entries have ids of the user's own. A declaration has its requirement's."""
    return issubclass(model, Record) and model is not Declaration


def sections_sharing_ids(definition: Definition, section: str) -> list[str]:
    """Return the section and the others in which none of its ids may appear."""
    inputs = inputs_of(definition.methodology, definition.model(section))
    return [section, *getattr(inputs, "shares_ids_with", ())]


def id_refusal(message: str) -> RefusedError:
    return RefusedError([fault_at(("id",), message, None)])


def with_id(data: Json, new_id: str) -> Json:
    """Return a record's data with another id, and with every id that it has had among its former ids."""
    return data | {"id": new_id, "former_ids": list(dict.fromkeys(ids_of(data)))}


def edits_to_rename(definition: Definition, section: str, entry: int, renamed: Json) -> list[Edit]:
    """Return the edit that replaces a record with `renamed`, and then one for each entry that refers to it.

    Raise `RefusedError` if the new id cannot be used.
    """
    old_id, new_id, inputs = definition.entries[section][entry]["id"], renamed["id"], definition.methodology.inputs
    _require_free(definition, section, entry, new_id)
    _require_unused(definition, Renaming(inputs, {section: {new_id: old_id}}))
    following = definition.translations(Renaming(inputs, {section: {old_id: new_id}}))
    del following[section, entry]
    return checked_edits(definition, {(section, entry): renamed} | following)


def _require_free(definition: Definition, section: str, entry: int, new_id: str) -> None:
    for name in sections_sharing_ids(definition, section):
        for pk, data in definition.entries[name].items():
            if (name, pk) != (section, entry) and new_id in ids_of(data):
                title = definition.model(name).title_of(data)
                if data["id"] == new_id:
                    raise id_refusal(sentence_case(f"{title} has this id already. Choose another id."))
                raise id_refusal(
                    f"{shown(new_id)} is a former id of {title}, and imports and the API still use it for that. "
                    "Choose another id."
                )


def _require_unused(definition: Definition, back: Renaming) -> None:
    """Refuse an id that an entry uses with another meaning, as a plan may use “diesel” for IPCC's type of fuel."""
    for other, pk in definition.translations(back):
        title = definition.model(other).title_of(definition.entries[other][pk])
        raise id_refusal(f"This word already has another meaning in {title}. Choose another id.")
