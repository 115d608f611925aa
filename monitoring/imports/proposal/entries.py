"""Guessing the columns of a list of entries, such as buses. Headings suggest fields, and the cells must fit them."""

from collections.abc import Sequence
from dataclasses import replace

from methodologies.common.inputs.fields import Measured
from monitoring.imports import vocabulary
from monitoring.imports.kinds import ImportKind
from monitoring.imports.proposal.evidence import MOSTLY, Column, Columns, Proposal, leaders, which_column
from monitoring.imports.reader import terms
from monitoring.imports.reader.entries import YEAR_OF_MONTHS, unit_target
from monitoring.imports.reader.labels import recogniser
from monitoring.imports.reader.mapping import HEADING, VALUES, Mapping, Pick, Question, Target
from monitoring.imports.reader.references import REFERENCE
from monitoring.imports.reader.sheets import Sheet, columns_in
from monitoring.imports.reader.tables import table_of
from monitoring.imports.reader.units import unit_in
from monitoring.imports.reader.words import fold
from monitoring.values.cell_text import unguarded

_NUMERIC = ("quantity", "number", "whole")
_MAY_BE_NUMBERS = ("id", "identifier", "number", "equipment")
_MOST_SHEETS = 20
_UNIT = Target("unit", "Unit", "choice")


def propose_entries(sheets: Sequence[Sheet], kind: ImportKind, stated: Mapping) -> Proposal:
    is_by_month = YEAR_OF_MONTHS in kind.targets.values()
    has_columns_by_year = any(target.is_repeated for target in kind.targets.values())
    goes_across = (sheets[0].timed == "year" and not has_columns_by_year) or (is_by_month and sheets[0].timed)
    across = stated.across or ("dates" if goes_across else None)
    columns = Columns(table_of(sheets[0], stated.model_copy(update={"across": across}), lambda text: None))
    fields: dict[str, Pick] = {}
    close: dict[str, Question] = {}
    if HEADING in columns.all:
        columns.take(columns.all[HEADING])
        if is_by_month:
            fields["date"] = Pick(column=HEADING)
            number = next(key for key, target in kind.targets.items() if target.needed and target.kind in _NUMERIC)
            fields |= {number: Pick(column=columns.take(columns.all[VALUES]))} if VALUES in columns.all else {}
        elif "year" in kind.targets:
            fields["year"] = Pick(column=HEADING)
    if kind.is_referenced and REFERENCE.label in columns.all:
        fields[REFERENCE.key] = Pick(column=columns.take(columns.all[REFERENCE.label]))
    scores = {key: _scores(target, columns) for key, target in kind.targets.items() if key not in fields}
    while scores := {key: own for key, by_column in scores.items() if (own := _still_free(by_column, columns))}:
        key = max(scores, key=lambda key: max(scores[key].values()))
        target, own = kind.targets[key], scores.pop(key)
        if len(rivals := _rivals(target, own)) > 1:
            close[f"fields.{key}"] = which_column(target, rivals, unit=lambda column: column.unit and column.unit.name)
        else:
            fields[key] = _pick(target, rivals[0], columns)
    if is_by_month and "year" in fields and "date" not in fields:  # the list has whole years
        fields["date"] = fields.pop("year")
    is_update = _is_mostly_stored(kind, fields, columns)
    if not is_update:
        fields |= _only_day(kind, fields, columns)
    for target in kind.targets.values():
        fields |= _further_picks(target, fields.get(target.key), columns)
        if target.needed and len(target.options) == 1 and target.kind == "choice" and target.key not in fields:
            fields[target.key] = Pick(value=next(iter(target.options)))
    needed = [key for key, target in kind.targets.items() if target.is_asked_for]
    found = sum(key in fields or f"fields.{key}" in close for key in needed)
    doubted = [
        column.name
        for column in columns.free
        if column.has_numbers or column.has_dates or column.says(terms.SORTS_ROWS)
    ]
    mapping = Mapping(fields=fields, across=across, doubted=doubted)
    fit = found / len(needed) if needed else float(bool(fields))
    read = {pick.column for pick in fields.values() if pick.column}
    if is_update and (fit < 1 or len(needed) <= 1) and len(read) > len(kind.known_by):
        # The file has only some columns of the stored entries, so it is there to change them.
        mapping = mapping.model_copy(update={"stored": "update"})
        fit = max(fit, len(read) / sum(bool(column.filled) or name in read for name, column in columns.all.items()))
    return Proposal(sheets[0], mapping, fit, close)


def updates_stored(sheets: Sequence[Sheet], kind: ImportKind, mapping: Mapping) -> bool:
    """Return whether the sheets are mostly about entries that the project has, and so may lack required columns."""
    if not kind.model:
        return False
    chosen = [sheet for sheet in sheets if sheet.is_chosen(mapping) and all(map(sheet.has, columns_in(mapping)))]
    return any(_is_mostly_stored(kind, mapping.fields, Columns(sheet)) for sheet in chosen[:_MOST_SHEETS])


def _is_mostly_stored(kind: ImportKind, fields: dict[str, Pick], columns: Columns) -> bool:
    stored = kind.stored_entries()
    if stored.is_single or not stored.entries:
        return bool(stored.entries)
    if REFERENCE.key in fields:
        return True
    if kind.known_by != ("id",):
        return False
    pick = fields.get("id")
    if not (pick and (column := columns.all.get(pick.column or "")) and column.filled):
        return False
    meant = stored.ids_for([unguarded(text) for text in column.filled])
    is_known = column.share(lambda text: unguarded(text) in meant or stored.has({"id": unguarded(text)})) >= MOSTLY
    return is_known and len(column.filled) > MOSTLY * column.filled.total()  # readings name each asset many times


def _only_day(kind: ImportKind, fields: dict[str, Pick], columns: Columns) -> dict[str, Pick]:
    """Return a pick for the one required date that no heading names, if just one column of dates is left for it."""
    days = [target for target in kind.targets.values() if target.kind == "day" and target.is_asked_for]
    lacking = [target for target in days if target.key not in fields]
    dated = [column for column in columns.free if column.has_dates]
    if len(lacking) != 1 or len(dated) != 1 or "id" not in fields or dated[0].says(terms.ENDS):
        return {}
    return {lacking[0].key: Pick(column=columns.take(dated[0]))}


def _still_free(scores: dict[Column, float], columns: Columns) -> dict[Column, float]:
    return {column: score for column, score in scores.items() if column in columns.free}


def _scores(target: Target, columns: Columns) -> dict[Column, float]:
    scores, recognise = {}, recogniser(target)
    widely_named = replace(target, headings=(*target.headings, *vocabulary.LIST_HEADINGS.get(target.key, ())))
    for column in columns.free:
        score = column.naming(target)
        # A column such as "Model" is the group only if it names groups.
        if not score and (target.kind != "choice" or not target.options or column.share(recognise) >= MOSTLY):
            score = column.naming(widely_named)
        if score and target.is_repeated:
            score += 0.5  # "Emission factor 2021" is that year's, and not the factor for all years
        if not score and target.kind == "quantity" and column.says(target.aliases.get(target.key, ())):
            score = 1.5
        if score and _bears_out(column, target, is_exact=score > 3):
            scores[column] = score + 0.5 * bool(column.unit)
    return scores


def _bears_out(column: Column, target: Target, *, is_exact: bool) -> bool:
    """Return whether a column's unit and cells suit `target`, as numbers suit a quantity.

    With `is_exact`, the heading is exactly the field's name, and the type of the cells is not checked.
    """
    if target.dispensable and not column.filled:
        return False
    if column.unit and not (target.measured and target.measured.fits(column.unit)):
        return is_exact and target.kind in _NUMERIC
    if is_exact:
        return True
    if target.kind in _NUMERIC:
        is_money = column.says(("cost", "price", "charge", "eui", "intensity"))
        return (column.has_numbers and not is_money) or (target.key == "year" and column.has_years)
    if target.kind == "day":
        return column.has_dates or column.has_years
    if target.kind == "flag":
        return column.share(recogniser(target)) >= MOSTLY
    return target.key in _MAY_BE_NUMBERS or not column.has_numbers or column.share(recogniser(target)) >= MOSTLY


def _rivals(target: Target, scores: dict[Column, float]) -> list[Column]:
    """Return the best-scoring column for `target`, or several if the user must choose.

    Only a required number can have several, as with the columns "Gross weight" and "Net weight".
    """
    ranked = leaders(scores, lead=3)
    if not (target.is_asked_for and target.kind in _NUMERIC) or fold(ranked[0].name).startswith(fold(target.label)):
        return ranked[:1]
    return [column for column in ranked if column.has_numbers] or ranked[:1]


def _pick(target: Target, column: Column, columns: Columns) -> Pick:
    if not (column.unit and target.measured and target.measured.fits(column.unit)):
        return Pick(column=columns.take(column))
    return Pick(column=columns.take(column), unit=column.unit.name, scaled=column.scale > 1 or None)


def _has_units_of(column: Column, measured: Measured) -> bool:
    return column.share(lambda text: (named := unit_in(f"({text})")) and measured.fits(named)) >= MOSTLY


def _further_picks(target: Target, pick: Pick | None, columns: Columns) -> dict[str, Pick]:
    """Return the `Pick`s, by field key, that can be added for `target` after the main columns are assigned.

    A mapped quantity gets its column of units. An unmapped yes/no field gets the inverse of an opposite column, such as
    "In operating margin" for `must_run`.
    """
    if pick and target.measured:
        of_unit = unit_target(target)
        shared = columns.named(_UNIT, exactly=True)
        if target.measured.per:  # a column of units is a ratio's only if its own cells say so
            shared = [column for column in shared if not pick.unit and _has_units_of(column, target.measured)]
        shared = [column for column in shared if not pick.unit or column.share(recogniser(of_unit))]
        found = [*columns.named(of_unit, exactly=True), *shared]
        return {of_unit.key: Pick(column=columns.take(found[0]))} if found else {}
    if pick:
        return {}
    for column in columns.free:
        if column.says(vocabulary.OPPOSITES.get(target.key, ())):
            turned = {"yes": "no", "no": "yes"}
            labels = {text: turned[flag] for flag, texts in vocabulary.FLAGS.items() for text in (flag, *texts)}
            return {target.key: Pick(column=columns.take(column), labels=labels)}
    return {}
