"""What a duplicate of a record takes over from its original."""

from methodologies.trace.document import Json

# The keys that tell one asset from another.
IDENTITY_KEYS = ("identifier", "former_ids")
_SAMPLE_KEYS = ("samples", "sample_seeds")
# The keys whose values belong to one record alone, and so are never duplicated or set for many.
OWN_KEYS = ("id", "name", *IDENTITY_KEYS, *_SAMPLE_KEYS)


def without_draws(data: Json) -> Json:
    """Return a record without its drawn samples. One that is monitored by a sample stays so, with none drawn yet."""
    kept = {key: value for key, value in data.items() if key not in _SAMPLE_KEYS}
    return kept | {"samples": {}} if "samples" in data else kept


def duplicate_of(data: Json) -> Json:
    """Return the values with which a record's duplicate starts.

    The sources of its values come along with their files. The record's own evidence is about the original alone.
    """
    dropped = ("id", "name", "evidence", *IDENTITY_KEYS)
    return {key: value for key, value in without_draws(data).items() if key not in dropped}
