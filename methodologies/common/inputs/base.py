from itertools import islice
from typing import Any

from pydantic import ConfigDict, model_validator

from methodologies.common.inputs.stopping import MOST_FAULTS, StopsEarly


class Input(StopsEarly):
    """An optional key that was not stated stays None, so that a default is never mistaken for an entry."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _keys_to_check(cls, data: Any) -> Any:
        """Leave out the known keys that are null, and the unknown ones beyond `MOST_FAULTS`."""
        if not isinstance(data, dict):
            return data
        if len(data) > MOST_FAULTS:
            fields = cls.model_fields
            unknown = islice((key for key in data if key not in fields), MOST_FAULTS)
            data = {key: data[key] for key in (*fields, *unknown) if key in data}
        if None in data.values():
            return {key: value for key, value in data.items() if value is not None or key not in cls.model_fields}
        return data
