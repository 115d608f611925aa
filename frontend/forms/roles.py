"""The roles of an import's columns. A role says what a column holds, such as "field:date" or "values:electricity"."""

from methodologies.common.inputs.readings import Measure
from methodologies.trace.document import Json
from methodologies.trace.wording import mid_sentence
from monitoring.imports.kinds import ImportKind
from monitoring.imports.reader.mapping import VALUES
from monitoring.imports.reader.units import scaled_unit_in
from monitoring.imports.reader.words import fold

FIELD, AMOUNT, SINCE = "field:", "values:", "since"
_NAMES = {"date": "Date or start", "of": "What is measured", "fuel": "Which fuel"}


def roles_of(kind: ImportKind) -> dict[str, str]:
    """Return the roles that a column can be given, each with its name."""
    names = {} if kind.model else _NAMES
    fields = {FIELD + key: names.get(key, target.label) for key, target in kind.targets_with_units.items()}
    if kind.model:
        return fields
    amounts = {AMOUNT + of: f"Values: {mid_sentence(name)}" for of, name in kind.targets["of"].options.items()}
    for fuel in kind.definition.validated().fuels:
        amounts[f"{AMOUNT}{Measure.FUEL}.{fuel.id}"] = f"Values: {fuel.id} ({fuel.ipcc.name})"
    if AMOUNT + Measure.FUEL in amounts:
        amounts[AMOUNT + Measure.FUEL] = "Values: the fuel that each row names"
    return amounts | {AMOUNT: "Values: as each row says"} | fields


def name_of(role: str, offered: dict[str, str]) -> str:
    """Return a role's display name from `offered`, or a fallback if the role is not in it."""
    if role == SINCE:
        return "Register's earlier reading"
    return offered.get(role, role.partition(":")[2])


def is_same(named: str | None, column: str) -> bool:
    """Return whether a name in a mapping refers to the column, ignoring differences such as letter case."""
    return named is not None and fold(named) == fold(column)


def role_in(mapping: Json, column: str) -> str | None:
    """Return the column's role in the mapping: the first if it has several, or None if it has none."""
    for amount in mapping.get("amounts", ()):
        if is_same(amount.get("column", VALUES), column):
            return AMOUNT + str(amount.get("of", ""))
        if is_same(amount.get("since"), column):
            return SINCE
    keys = (key for key, pick in mapping.get("fields", {}).items() if is_same(pick.get("column"), column))
    return next((FIELD + key for key in keys), None)


def with_roles(mapping: Json, roles: dict[str, str | None], kind: ImportKind) -> Json:
    """Return a copy of `mapping` with `roles`, a dict of column name to role, applied. None stops a column being read.

    A newly assigned column of amounts takes its unit from its heading, as in "Energy (kWh)".
    """
    fields, amounts = dict(mapping.get("fields", {})), [dict(item) for item in mapping.get("amounts", ())]
    for column, role in roles.items():
        old = role_in(mapping, column) or ""
        if old.startswith(FIELD):
            del fields[old.removeprefix(FIELD)]
        if not (role or "").startswith(AMOUNT):
            amounts = [item for item in amounts if not is_same(item.get("column", VALUES), column)]
        for item in (item for item in amounts if is_same(item.get("since"), column)):
            del item["since"]
    for column, role in roles.items():
        unit, scale = scaled_unit_in(column)
        stated = ({"unit": unit.name} if unit else {}) | ({"scaled": True} if unit and scale > 1 else {})
        if role and role.startswith(FIELD):
            measured = kind.targets_with_units[role.removeprefix(FIELD)].measured
            fits = unit and measured and measured.fits(unit)
            fields[role.removeprefix(FIELD)] = {"column": column} | (stated if fits else {})
        elif role and role.startswith(AMOUNT):
            amount = next((item for item in amounts if is_same(item.get("column", VALUES), column)), None)
            if amount is None:
                amounts.append(amount := stated | ({} if column == VALUES else {"column": column}))
            amount["of"] = role.removeprefix(AMOUNT) or None
            if amount["of"] not in (None, Measure.OUTPUT):
                amount.pop("product", None)
    return mapping | {"fields": fields, "amounts": amounts}
