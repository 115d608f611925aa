"""Model fields that Django lacks."""

import json
from typing import Any

from django.db import models


class OrderedJSONField(models.Field):
    """JSON whose objects keep the order of their keys. It has no lookups by key.

    PostgreSQL sorts the keys of a `JSONField` by their length, so this is stored as text.
    """

    def from_db_value(self, value: str | None, *_: object) -> Any:
        return None if value is None else json.loads(value)

    def get_internal_type(self) -> str:
        return "TextField"

    def get_prep_value(self, value: Any) -> str | None:
        return None if value is None else json.dumps(value)
