"""Sorting a workbook's sheets into parts, and guessing what each part holds."""

import hashlib
import math
import re
from collections.abc import Iterator, Sequence

from methodologies.common.inputs.declared import references_of
from methodologies.common.inputs.usual_fuels import UsualFuel
from methodologies.project_file import RefusedError
from methodologies.trace.document import Json
from monitoring.imports import proposal, vocabulary
from monitoring.imports.kinds import READINGS, ImportKind, kinds_of
from monitoring.imports.proposal.evidence import MOSTLY, Column, Columns
from monitoring.imports.proposal.exports import is_monthly_table
from monitoring.imports.proposal.fuels import names_fuel
from monitoring.imports.reader import terms
from monitoring.imports.reader.labels import recogniser
from monitoring.imports.reader.mapping import ABOUT_THE_SHEET, Mapping
from monitoring.imports.reader.numbers import is_missing
from monitoring.imports.reader.sheets import MAX_COLUMNS, TOTAL, Sheet, columns_in
from monitoring.imports.reader.tables import table_of
from monitoring.imports.reader.units import unit_in
from monitoring.imports.reader.words import fold, says, says_only
from monitoring.imports.workbook.mapping import SKIPPED, UNKNOWN
from monitoring.models import Period
from projects.definition import Definition, inputs_of
from projects.models import Fuel

_MEASURE_WORDS = {**vocabulary.MEASURE_HEADINGS, **vocabulary.FUEL_LABELS, "coal": ("coal",), "oil": ("oil",)}
_OF_EXPLANATIONS = ("instructions", "read me", "readme")
_OF_ASSETS = ("fleet", "assets")
_OF_LISTS = terms.phrases("list, register, inventory, roster, master, details, liste, lista")
_OF_READING_DATES = (*terms.DAY, *terms.MONTH, *terms.PERIOD, *terms.WEEK, *terms.REGISTER, "date", "bill", "of")
_LEAST_FIT_OF_READINGS = 0.5  # they have values, though their dates may yet have to be pointed out
_MOST_FUEL_NAMES = 12  # a column with more different texts than this does not name fuels


def name_of(sheet: Sheet) -> str:
    """Return the name of a workbook's sheet, or that of a text file without its extension."""
    return re.sub(r"(?i)\.(csv|tsv|txt)$", "", sheet.key)


def is_for_people(sheet: Sheet) -> bool:
    """Return whether the sheet's name says that it explains the workbook, and holds no data."""
    return says(name_of(sheet), _OF_EXPLANATIONS)


def _mentioned(sheet: Sheet) -> set[str]:
    """Return the measures, fuels and units that the sheet's name and titles mention."""
    texts = [name_of(sheet), *sheet.titles]
    mentioned = {key for key, words in _MEASURE_WORDS.items() if any(says(text, words) for text in texts)}
    return mentioned | {unit.name for text in texts if (unit := unit_in(text))}


def with_its_name(sheet: Sheet) -> Sheet:
    """Return the sheet with a text file's name among its titles, where a name such as "km.csv" says what it holds."""
    if not sheet.name and not sheet.titles and _mentioned(sheet):
        sheet.titles = [name_of(sheet)]
    return sheet


def layout_of(sheet: Sheet) -> str:
    """Return a key for the sheet's headings, and for the measures and units that its name and titles mention.

    The sheets "km" and "LNG" may have the very same headings, and must not be read alike.
    """
    mentioned = set() if is_monthly_table(sheet) else _mentioned(sheet)  # that table's sheets are read together
    headings = proposal.layout_of([sheet], with_titles=False)
    return hashlib.sha256(" ".join([headings, *sorted(mentioned), str(sheet.hidden)]).encode()).hexdigest()


def grouped(sheets: Sequence[Sheet]) -> list[list[int]]:
    """Return the positions of the sheets of each layout."""
    groups: dict[str, list[int]] = {}
    for position, sheet in enumerate(sheets):
        groups.setdefault(layout_of(sheet), []).append(position)
    return list(groups.values())


class Sorter:
    """A guesser of what sheets hold. The kind that explains the most columns wins, and readings win a tie."""

    def __init__(self, definition: Definition) -> None:
        self._kinds = kinds_of(definition)

    def kind_of(self, sheets: Sequence[Sheet]) -> str:
        if sheets[0].hidden or is_for_people(sheets[0]):
            return SKIPPED
        scores = {UNKNOWN: 0.0}
        for key, kind in self._kinds.items():
            try:
                scores[key] = self._as_list(sheets, kind) if kind.model else self._as_readings(sheets)
            except RefusedError:  # unless it is a list's export, it is taken for readings, whose preview says why
                scores[key] = 0 if kind.model else MAX_COLUMNS
        return max(scores, key=scores.__getitem__)

    def best_for(self, key: str, groups: Sequence[Sequence[Sheet]]) -> list[str]:
        """Return that kind for the groups of sheets that fit it best, and `UNKNOWN` for the others."""
        fits = [-1 if sheets[0].hidden else proposal.weigh(sheets, self._kinds[key]).fit for sheets in groups]
        return [key if fit == max(fits) else UNKNOWN for fit in fits]

    def _as_readings(self, sheets: Sequence[Sheet]) -> float:
        proposed = proposal.weigh(sheets, self._kinds[READINGS])
        if proposed.fit < _LEAST_FIT_OF_READINGS:
            return 0
        if proposed.mapping.exported:
            return math.inf
        if proposed.mapping.across:
            return len(sheets[0].columns)
        if self._is_called_a_list(sheets[0]):
            return 0
        read = {key for key, pick in proposed.mapping.fields.items() if pick.column not in (None, *ABOUT_THE_SHEET)}
        has_dates = "fields.date" in proposed.close or any(column.has_dates for column in Columns(sheets[0]).free)
        if not (has_dates or read & {"date", "month", "year", "asset"}):
            return 0  # with neither dates nor assets, it is a table of facts, such as a plant's data
        is_dated = "date" in proposed.mapping.fields or "fields.date" in proposed.close
        return len(columns_in(proposed.mapping)) + len(proposed.close) if is_dated else 1

    def _is_called_a_list(self, sheet: Sheet) -> bool:
        """Return whether the sheet has each thing once, and is named like a list, as "Fleet list" and "Vehicles" are.

        One month's readings also have each asset once. Their name has a unit, or their date is headed "Month" or so.
        """
        assets = self._kinds[self._kinds[READINGS].asset_sections[0]]
        name, columns = name_of(sheet), Columns(sheet).free
        if not says(name, (*_OF_LISTS, *_OF_ASSETS, assets.plural)) or unit_in(name) or sheet.timed:
            return False
        dated = [column for column in columns if column.has_dates]
        if not dated or any(says_only(column.name, _OF_READING_DATES) for column in dated):
            return False
        is_one_event = len(dated) == 1 or not any(column.says(terms.ENDS) for column in dated)
        return is_one_event and any(map(_could_be_ids, columns[:2]))

    def _as_list(self, sheets: Sequence[Sheet], kind: ImportKind) -> float:
        assert kind.model
        sheet, inputs = sheets[0], inputs_of(kind.definition.methodology, kind.model)
        is_asset = kind.key == kind.asset_sections[0]
        names = (kind.noun if kind.model.single else kind.plural, kind.key, *(_OF_ASSETS if is_asset else ()))
        is_named = fold(name_of(sheet)) in map(fold, names)
        proposed = proposal.weigh(sheets, kind)
        if proposed.mapping.exported:
            return math.inf
        if not (is_named or (inputs.applies(kind.definition.validated()) and kind.key != Period.section)):
            return 0
        picks = proposed.mapping.fields
        explained = len(columns_in(proposed.mapping)) + len(proposed.close)
        if proposed.mapping.across:
            return len(sheet.columns) + 1 if is_named else 0
        is_likely = (
            is_named or (is_asset and self._is_called_a_list(sheet)) or (proposed.fit > MOSTLY and explained > 1)
        )
        if "id" in kind.targets:
            ids = Columns(sheet).all.get(picks["id"].column or "") if "id" in picks else None
            if ids is None or len(ids.filled) <= MOSTLY * ids.filled.total():  # a list has each id once
                return 0
            are_known = ids.share(lambda text: kind.definition.find(kind.key, text)) > MOSTLY
            is_likely = is_likely or (explained > 1 and (are_known or (is_asset and explained > 2)))
        if not (is_likely and explained):
            return 0
        return explained + 2.5 * is_named + 0.5 * (says(name_of(sheet), (kind.noun, *names)) and not is_named)


def likeliest_list_of_assets(groups: Sequence[Sequence[Sheet]], kinds: Sequence[str]) -> int | None:
    """Return the position of a group that has each thing once, with one date, whatever its headings say.

    A project with no assets needs such a list. Only a workbook with readings in other sheets is likely to have it.
    """
    for wanted in (UNKNOWN, READINGS):
        for position, (sheets, kind) in enumerate(zip(groups, kinds, strict=True)):
            if kind != wanted or READINGS not in (*kinds[:position], *kinds[position + 1 :]):
                continue
            columns = Columns(sheets[0]).free
            has_one_date = sum(column.has_dates for column in columns) == 1
            if has_one_date and _could_be_ids(columns[0]) and not (sheets[0].timed or _mentioned(sheets[0])):
                return position
    return None


def _could_be_ids(column: Column) -> bool:
    return len(column.filled) == column.filled.total() > 0 and not (column.has_dates or column.unit)


def further_picks(sheet: Sheet, kind: ImportKind, fields: Json) -> Json:
    """Return picks for the required fields of a list of records for which the proposal `fields` found no column.

    The id is then the first column. A reference is the column that is headed like it, though it names no record yet.
    """
    assert kind.model
    columns, taken = Columns(sheet).free, {pick.get("column") for pick in fields.values()}
    picks = {}
    if "id" not in fields and _could_be_ids(columns[0]):
        picks["id"] = columns[0].name
    elif "id" not in fields:
        return {}
    free = [column for column in columns if column.name not in {*taken, *picks.values()}]
    days = [key for key, target in kind.targets.items() if target.kind == "day" and target.is_asked_for]
    dated = [column.name for column in free if column.has_dates]
    if "id" in picks and len(days) == len(dated) == 1 and days[0] not in fields:
        picks[days[0]] = dated[0]
    for reference in references_of(inputs_of(kind.definition.methodology, kind.model)):
        named = [column.name for column in free if column.says((reference.key, reference.spec.label))]
        has_column = "column" in fields.get(reference.key, {})
        if len(named) == 1 and reference.type.refers_to != Fuel.section and not has_column:
            picks[reference.key] = named[0]
    return {key: {"column": column} for key, column in picks.items()}


def mentions(sheet: Sheet, fuel: UsualFuel, known: Sequence[str]) -> bool:
    """Return whether the sheet names the fuel. A text that names a fuel whose id is `known` is taken to mean that."""
    words = (fuel.id, fuel.label, *vocabulary.FUEL_LABELS.get("lng" if fuel.lng else fuel.type, ()))
    return any(names_fuel(text, words) and not names_fuel(text, known) for text in _descriptions(sheet))


def _descriptions(sheet: Sheet) -> Iterator[str]:
    yield from (name_of(sheet), *sheet.titles, *sheet.columns)
    for column in Columns(sheet).free:
        if len(column.filled) <= _MOST_FUEL_NAMES and not column.has_numbers:
            yield from column.filled


def assets_named(sheets: Sequence[Sheet], kind: ImportKind, stated: Mapping) -> list[str]:
    """Return the different texts in the column of assets of sheets of readings, or none if they have no such column."""
    mapping = stated if stated.fields else proposal.weigh(sheets, kind, stated).mapping
    pick = mapping.fields.get("asset")
    if not (pick and pick.column):
        return []
    names: list[str] = []
    for sheet in sheets:
        table = table_of(sheet, mapping, recogniser(kind.targets["asset"]))
        cells = table.cells([pick.column])
        if pick.column not in ABOUT_THE_SHEET:
            cells = cells.filter(~cells["row"].is_in(list(sheet.footnotes)))
        names += cells["0"].unique(maintain_order=True).str.strip_chars("\x01\x02").to_list()
    return [name for name in names if not (is_missing(name) or re.match(rf"(?i){TOTAL}\b", name))]
