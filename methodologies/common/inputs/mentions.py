"""Translating the ids that a result mentions: in figures' keys, in addresses and in messages.

A result is written with the ids of its own version. These functions tell what it would say with other ids.
"""

import re
from collections.abc import Mapping
from functools import lru_cache

from methodologies.common.inputs.renaming import Renaming
from methodologies.trace.figures import escaped
from methodologies.trace.sources import Address

# Apart from a record's own noun, the kinds of step in a figure's key that are followed by a fuel's id.
_FUEL_STEPS = ("use_of", "old_fuel", "values_of")
_NUMBER = re.compile(r"[0-9][0-9,.]*")


def renamed_key(key: str, renaming: Renaming) -> str:
    """Return a figure's key, such as "period:1/year:2025/bus:B1/distance", with its ids translated."""
    if not renaming:
        return key
    *steps, name = key.split("/")
    name = _with_fuel(name, r"(?:.*\.)?fuels\.", renaming.escaped_ids.get("fuels", {}))
    return "/".join([*(_renamed_step(step, renaming) for step in steps), name])


def _renamed_step(step: str, renaming: Renaming) -> str:
    kind, _, name = step.partition(":")
    for section, ids in renaming.escaped_ids.items():
        noun = renaming.noun_of(section)
        if name in ids and (kind == noun.replace(" ", "_") or (section == "fuels" and kind in _FUEL_STEPS)):
            return f"{kind}:{ids[name]}"
        plan, space, field = name.rpartition(escaped(" "))  # a plan's own fuel is named after the plan and its field
        if kind == "assumed" and noun == "plan" and plan in ids:
            return f"{kind}:{ids[plan]}{space}{field}"
    return step


def renamed_address(address: Address, renaming: Renaming) -> Address:
    ids = renaming.ids.get(address.section, {})
    if address.section == "readings":  # with no measure, they may be those of all the buses on a route
        ids = renaming.assets if address.field else {**renaming.ids.get("routes", {}), **renaming.assets}
    field = _with_fuel(address.field, r"(?:fuel|(?:.*\.)?fuels)\.", renaming.ids.get("fuels", {}))
    return Address(address.section, ids.get(address.id, address.id), field)


def _with_fuel(field: str, before: str, fuels: Mapping[str, str]) -> str:
    """Translate the fuel's id with which a dotted field ends, if the pattern `before` matches all the rest."""
    for old, new in fuels.items():
        if field.endswith(old) and re.fullmatch(before, start := field.removesuffix(old)):
            return start + new
    return field


def renamed_text(text: str, renaming: Renaming) -> str:
    """Return a message with the ids in it translated.

    An id that is a plain number is translated only after its noun, as in "route 12" or "buses 7 and 12".
    """
    if not renaming:
        return text

    def translated(match: re.Match[str]) -> str:
        name, start = match[0], text[: match.start()]
        sections = [section for section, ids in renaming.ids.items() if name in ids]
        named = [section for section in sections if _ends_with(renaming.noun_of(section)).search(start)]
        if not named and _NUMBER.fullmatch(name):
            return name
        return renaming.of((named or sections)[0], name)

    return renaming.pattern.sub(translated, text)


@lru_cache(maxsize=32)
def _ends_with(noun: str) -> re.Pattern[str]:
    return re.compile(rf"\b{noun}(?:e?s)? [(“]?(?:[\w-]+(?:, | and ))*$", re.IGNORECASE)
