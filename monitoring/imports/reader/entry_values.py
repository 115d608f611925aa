"""Getting, setting and comparing the values of an entry, at paths such as `("baseline_bus", "capacity")`."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from methodologies.common.inputs.fields import Location
from methodologies.trace.quantities import Quantity
from monitoring.imports.reader.mapping import Target

SPREADSHEET_DIGITS = 15  # a spreadsheet rounds every number to so many


def value_at(data: Any, path: Location) -> Any:
    """Return the value at `path`, or None if there is none. A whole number in the path is a list's index."""
    for step in path:
        data = (dict(enumerate(data)) if isinstance(data, list) else data or {}).get(step)
    return data


def with_values(stored: Any, values: Mapping[Location, Any]) -> Any:
    """Return a copy of the entry with `values` put at their paths.

    None removes a value, and with it any object or list that is left empty.
    """
    if () in values:
        return values[()]
    by_step: dict[str | int, dict[Location, Any]] = {}
    for path, value in values.items():
        by_step.setdefault(path[0], {})[path[1:]] = value
    is_list = any(isinstance(step, int) for step in by_step)
    parts: dict[Any, Any] = dict(enumerate(stored or ())) if is_list else dict(stored or {})
    for step, inner in by_step.items():
        parts[step] = with_values(parts.get(step), inner)
        if parts[step] in (None, {}, []):
            del parts[step]
    return [parts[index] for index in sorted(parts)] if is_list else parts


def items_in(text: str) -> list[str]:
    """Split a cell that holds a list. Commas and plus signs separate the items only if there is no semicolon."""
    return [item.strip() for item in re.split(";" if ";" in text else "[,+]", text) if item.strip()]


def comparable(target: Target, value: Any) -> object:
    """Return a form of the value that a trip through a spreadsheet does not change.

    In it, "12.50 t" equals "12.5 t", and a text's line breaks equal spaces.
    """
    if value is None or value in ("", []):
        return None
    if target.kind == "list":
        return frozenset(items_in(";".join([*value, ""])))
    if target.kind in ("number", "whole"):
        return f"{float(value):.{SPREADSHEET_DIGITS}g}"
    if target.kind == "quantity":
        with suppress(ValueError):
            quantity = Quantity.parse(value)
            return f"{float(quantity.amount):.{SPREADSHEET_DIGITS}g} {quantity.unit}"
    return " ".join(value.split()) if isinstance(value, str) else value
