from typing import Any

from pydantic import BaseModel, ConfigDict, model_validator


class Input(BaseModel):
    """An optional key that was not stated stays None, so that a default is never mistaken for an entry."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _null_is_absent(cls, data: Any) -> Any:
        if isinstance(data, dict) and None in data.values():
            return {key: value for key, value in data.items() if value is not None or key not in cls.model_fields}
        return data
