"""Recognising this application's own exports by their headings, so that nothing about them has to be guessed."""

import re
from collections.abc import Sequence
from contextlib import suppress

from methodologies.common.days import Span
from monitoring.imports.kinds import ImportKind
from monitoring.imports.proposal.evidence import Proposal
from monitoring.imports.reader import dates
from monitoring.imports.reader.exported_readings import FORMER_HEADINGS, HEADINGS, PACKAGE_KIND
from monitoring.imports.reader.mapping import WHOLE, Amount, Habits, Mapping, Pick, Target
from monitoring.imports.reader.references import REFERENCE
from monitoring.imports.reader.sheets import Sheet
from monitoring.imports.reader.units import unit_named
from monitoring.imports.reader.words import fold

EXACT_FIT = 2.0  # more than any guess has
OF_RESULTS = (
    "It is an export of results, which are calculated from the project's data and cannot be imported. To change them, "
    "export the readings or a list such as the assets, and import that after editing it."
)
_IN_TONNES = re.compile(r"(Baseline|Project|Leakage|Difference|Reductions|Claim(able)?|Emissions|All|If 1% higher),\st")
_SHEETS_OF_THE_CALCULATION = {"Summary", "Calculation", "Parameters"}
_OF_A_PACKAGE = {
    **{key: key for key in ("asset", "fuel", "gas", "meter", "route", "product", "end", "value", "unit")},
    "of": "measure",
    "date": "start",
    "excluded": "left_out_because",
    "estimated": "estimated_because",
}
_OF_A_READING = {"value", "excluded", "estimated"}  # columns that no list of entries has
_BEFORE_MONTHS = ["asset", "routeorgroup", "unit"]


def refuse_results(sheets: Sequence[Sheet], kind: ImportKind) -> None:
    """Raise `RefusedError` if one of the sheets is an export of calculated figures, which could pass for readings."""
    for sheet in sheets:
        is_workbook = {other.name for other in sheets if other.file == sheet.file} >= _SHEETS_OF_THE_CALCULATION
        is_workbook = is_workbook and any(_says_who_made_it(other) for other in sheets)
        is_traced = "As read" in sheet.columns and any(name.startswith("Counted,") for name in sheet.columns)
        has_tonnes = any(map(_IN_TONNES.fullmatch, sheet.columns)) and not sheet.name
        if is_workbook or is_traced or (has_tonnes and kind.key != "registered_estimate"):
            raise sheet.file.refusal(OF_RESULTS)


def _says_who_made_it(sheet: Sheet) -> bool:
    return bool(sheet.source.lines.head(200).str.contains("Tonnetrace", literal=True).any())


def proposal_for_export(sheet: Sheet, kind: ImportKind) -> Proposal | None:
    """Return the mapping for a sheet that is an export of this kind, or None for any other sheet."""
    fields = _of_entries(sheet, kind) if kind.model else _of_readings(sheet)
    if not fields:
        return None
    amounts = [Amount(column=fields.pop("value").column)] if "value" in fields and not kind.model else []
    # A spreadsheet that writes decimal commas saves a CSV file with another separator.
    usual = Habits(decimal_mark="." if sheet.split_at == "," else None)
    mapping = Mapping(fields=fields, amounts=amounts, exported=True, stored="update", usual=usual)
    return Proposal(sheet, mapping, EXACT_FIT)


def is_monthly_table(sheet: Sheet) -> bool:
    """Return whether the sheet is the data review's table of assets by months."""
    return list(map(fold, sheet.columns))[:3] == _BEFORE_MONTHS and sheet.has("In doubt in")


def months_of_table(sheet: Sheet) -> dict[str, Span]:
    """Return the months of the data review's table by their headings, which a spreadsheet may have turned into days."""
    meanings = {name: list(dates.meanings_of(name).values()) for name in list(sheet.columns)[len(_BEFORE_MONTHS) :]}
    firsts = {name: [span.first for span in spans if span.first.day == 1] for name, spans in meanings.items()}
    return {name: Span.month_of(days[0]) for name, days in firsts.items() if days}


def _of_readings(sheet: Sheet) -> dict[str, Pick]:
    def picks(headings: dict[str, str]) -> dict[str, Pick]:
        names = {fold(name): name for name in sheet.columns}
        return {key: Pick(column=names[fold(name)]) for key, name in headings.items() if fold(name) in names}

    if is_monthly_table(sheet):
        return picks({"asset": "Asset", "unit": "Unit"})
    if sheet.has(PACKAGE_KIND) and sheet.has(_OF_A_PACKAGE["excluded"]):
        fields = picks(_OF_A_PACKAGE)
        return fields | {"asset": fields["asset"].model_copy(update={"blank": WHOLE})} if "asset" in fields else {}
    if list(sheet.columns) == [*FORMER_HEADINGS.values(), "Source"]:
        return picks(FORMER_HEADINGS)
    fields = picks(HEADINGS | {REFERENCE.key: REFERENCE.label})
    is_export = {"date", "excluded"} <= fields.keys() or (REFERENCE.key in fields and fields.keys() & _OF_A_READING)
    return fields if is_export else {}


def _of_entries(sheet: Sheet, kind: ImportKind) -> dict[str, Pick]:
    """Return the columns of an exported list of entries, or nothing unless the sheet has just the export's columns."""
    targets = {fold(target.label): target for target in kind.exported_targets}
    fields = {}
    for name in sheet.columns:
        label, _, bracketed = name.removesuffix(")").rpartition(" (")
        if target := targets.get(fold(name)):
            fields[target.key] = Pick(column=name)
        elif (target := targets.get(fold(label))) and (pick := _with_unit(target, name, bracketed)):
            fields[target.key] = pick
        else:
            return {}
    if len(fields) < len(sheet.columns) or any(not (t.key in fields or t.is_repeated) for t in targets.values()):
        return {}
    return fields


def _with_unit(target: Target, column: str, unit: str) -> Pick | None:
    if not target.measured:
        return Pick(column=column) if fold(unit) == fold(target.counted_in) else None
    with suppress(ValueError):
        return Pick(column=column, unit=unit_named(unit))
    return None
