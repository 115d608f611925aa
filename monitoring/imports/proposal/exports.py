"""Recognising this application's own exports by their headings, so that nothing about them has to be guessed."""

from contextlib import suppress

from monitoring.imports.kinds import ImportKind
from monitoring.imports.proposal.evidence import Proposal
from monitoring.imports.reader.mapping import Habits, Mapping, Pick, Target
from monitoring.imports.reader.sheets import Sheet
from monitoring.imports.reader.units import unit_named
from monitoring.imports.reader.words import fold

EXACT_FIT = 2.0  # more than any guess has


def proposal_for_export(sheet: Sheet, kind: ImportKind) -> Proposal | None:
    """Return the mapping of an exported list of entries, or None unless the sheet has just the export's columns."""
    targets = {fold(target.label): target for target in kind.exported_targets}
    fields = {}
    for name in sheet.columns:
        label, _, bracketed = name.removesuffix(")").rpartition(" (")
        if target := targets.get(fold(name)):
            fields[target.key] = Pick(column=name)
        elif (target := targets.get(fold(label))) and (pick := _with_unit(target, name, bracketed)):
            fields[target.key] = pick
        else:
            return None
    if len(fields) < len(sheet.columns) or any(not (t.key in fields or t.is_repeated) for t in targets.values()):
        return None
    return Proposal(sheet, exported_mapping(sheet, fields), EXACT_FIT)


def _with_unit(target: Target, column: str, unit: str) -> Pick | None:
    if not target.measured:
        return Pick(column=column) if unit == target.counted_in else None
    with suppress(ValueError):
        return Pick(column=column, unit=unit_named(unit))
    return None


def exported_mapping(sheet: Sheet, fields: dict[str, Pick]) -> Mapping:
    """Return the mapping for an export. A spreadsheet that writes decimal commas saves it with another separator."""
    usual = Habits(decimal_mark="." if sheet.split_at == "," else None)
    return Mapping(fields=fields, exported=True, stored="update", usual=usual)
