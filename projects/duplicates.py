"""What a duplicate of a record takes over from its original."""

from methodologies.common.inputs.base import EntryInput
from methodologies.common.inputs.declared import declared_inputs
from methodologies.trace.document import Json

FORMER_IDS = "former_ids"
_SAMPLE_KEYS = ("samples", "sample_seeds")


def _identity_keys(inputs: type[EntryInput]) -> set[str]:
    """Return the keys besides the id that tell one record from another, such as a vehicle's VIN."""
    return {FORMER_IDS, *(key for key, declared in declared_inputs(inputs).items() if declared.spec.unique)}


def own_keys(inputs: type[EntryInput]) -> set[str]:
    """Return the keys whose values belong to one record alone, and so are never set for many at once."""
    names = ("id", "name") if "id" in inputs.model_fields else ()
    return {*names, *_identity_keys(inputs), *_SAMPLE_KEYS}


def as_pattern(inputs: type[EntryInput], data: Json) -> Json:
    """Return an entry without its identifiers and drawn samples, so that it can stand for another of its kind.

    A group that is monitored by a sample stays so, with none drawn yet.
    """
    dropped = {*_identity_keys(inputs), *_SAMPLE_KEYS}
    kept = {key: value for key, value in data.items() if key not in dropped}
    return kept | {"samples": {}} if "samples" in data else kept


def duplicate_of(inputs: type[EntryInput], data: Json) -> Json:
    """Return the values with which a record's duplicate starts.

    The sources of its values come along with their files. The record's own evidence is about the original alone.
    """
    return {key: value for key, value in as_pattern(inputs, data).items() if key not in ("id", "name", "evidence")}
