"""The faults for which a project file is refused, each with its place in the file and its message."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache, reduce
from itertools import islice
from operator import getitem
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from methodologies.common.inputs.fields import Location, shown
from methodologies.common.inputs.stopping import MOST_FAULTS
from methodologies.trace.wording import write_count

_MESSAGES = {
    "missing": "This key is required.",
    "string_type": "Must be text in quotation marks, not {value}.",
    "string_unicode": "Remove the broken character from this text.",
    "string_too_long": "Must have at most {max_length} characters.",
    "string_pattern_mismatch": "{value} is blank, or not of the right form.",
    "too_long": "Must have at most {max_length} in the list.",
    "bool_type": "Must be true or false, not {value}.",
    "int_type": "Must be a whole number, not {value}.",
    "float_type": "Must be a number, not {value}.",
    "finite_number": "Must be a number, not {value}.",
    "greater_than": "Must be above {gt:g}, not {value}.",
    "greater_than_equal": "Must be at least {ge:g}, not {value}.",
    "less_than": "Must be below {lt:g}, not {value}.",
    "less_than_equal": "Must be at most {le:g}, not {value}.",
    "literal_error": "Must be {expected}, not {value}.",
    "list_type": "Must be a list, in square brackets.",
    "too_short": "Must have at least {min_length} in the list.",
    "dict_type": "Must be an object, in curly brackets.",
    "model_type": "Must be an object, in curly brackets.",
    "value_error": "{error}",
}


@dataclass(frozen=True)
class Fault:
    place: str  # such as "buses[3].power", counting from 0, or "line 4, column 12"
    message: str
    record: str = ""  # the id or asset of the entry that it is in
    location: Location = ()  # `place` as a tuple, such as ("buses", 3, "power"); empty if it is not a JSON path
    kind: str = ""  # a key that groups similar faults in a listing, for messages that differ by an unquoted name
    more: int = 0  # in a listing: how many others of its kind it stands for

    @property
    def full_message(self) -> str:
        """Return the message, followed by "(And 3 more like it.)" if `more` is 3."""
        return f"{self.message} (And {self.more:,} more like it.)" if self.more else self.message

    def as_json(self) -> dict[str, Any]:
        index = next((step for step in self.location if isinstance(step, int)), None)
        written = {"place": self.place, "message": self.message, "record": self.record, "index": index}
        return written | {"more": self.more} if self.more else written

    def __str__(self) -> str:
        where = f"{self.place}{f' ({self.record})' if self.record else ''}"
        return f"{where}: {self.full_message}" if where else self.full_message


class RefusedError(ValueError):
    """A refusal of some input, with its faults. If there are `MOST_FAULTS` or more, checking may have stopped early."""

    def __init__(self, faults: Sequence[Fault]) -> None:
        super().__init__(f"{write_count(len(faults), 'fault')}, the first being {faults[0]}")
        self.faults = faults


def first_faults(faults: Iterable[Fault]) -> list[Fault]:
    """Return the first `MOST_FAULTS` faults, so that a check of a huge input stops early."""
    return list(islice(faults, MOST_FAULTS))


def write_place(location: Location) -> str:
    place = ""
    for step in location:
        if isinstance(step, int):
            place += f"[{step}]"
        elif step != "[key]":
            place += f".{step}" if re.fullmatch(r"[\w$-]{1,60}", step) else f"[{shown(step)}]"
    return place.removeprefix(".") or "file"


def fault_at(location: Location, message: str, document: Any) -> Fault:
    record = None
    with suppress(LookupError, TypeError, AttributeError):
        entry: Any = reduce(getitem, location[: 1 if isinstance(document, list) else 2], document)
        record = entry.get("id", entry.get("asset"))
    return Fault(write_place(location), message, shown(record)[1:-1] if isinstance(record, str) else "", location)


def faults_of(error: ValidationError, model: type[BaseModel], document: Any) -> list[Fault]:
    return [fault_at(details["loc"], _message(details, model), document) for details in error.errors(include_url=False)]


def _message(details: ErrorDetails, model: type[BaseModel]) -> str:
    if details["type"] == "extra_forbidden":
        *above, key = details["loc"]
        return _unknown_key(model, tuple(step for step in above if isinstance(step, str)), str(key))
    template = _MESSAGES.get(details["type"])
    if template is None:
        return f"{details['msg']}."
    # The input of a missing key is the whole object, which may be the whole file.
    value = shown(details["input"]) if "{value}" in template else ""
    return template.format(value=value, **details.get("ctx", {}))


def models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from models_in(argument)


@lru_cache(maxsize=256)
def _unknown_key(model: type[BaseModel], path: tuple[str, ...], key: str) -> str:
    for step in path:
        if step in model.model_fields:
            model = next(models_in(model.model_fields[step].annotation), model)
    if close := get_close_matches(key[:60].casefold(), model.model_fields, n=1):
        return f"This key is not known here. Did you mean “{close[0]}”?"
    return f"This key is not known here. The keys are: {', '.join(model.model_fields)}."
