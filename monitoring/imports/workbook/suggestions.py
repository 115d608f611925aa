"""Likely values for what a workbook's preview asks. The form shows them, and none is used until the user sends it."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import polars as pl

from methodologies.common.inputs.declared import declared_inputs, references_of
from methodologies.trace.document import Json
from monitoring.imports import vocabulary
from monitoring.imports.kinds import ImportKind
from monitoring.imports.reader.entries import Entries
from monitoring.imports.reader.labels import recogniser
from monitoring.imports.reader.mapping import Target
from monitoring.imports.reader.numbers import is_missing
from monitoring.imports.reader.terms import phrases
from monitoring.imports.reader.units import outside_brackets, unit_in
from monitoring.imports.reader.words import says
from monitoring.imports.reader.workbooks import MERGED, NUMBER
from monitoring.imports.workbook.combining import CombinedReadings
from monitoring.imports.workbook.draft import Draft
from monitoring.imports.workbook.mapping import NeededValue
from monitoring.imports.workbook.usual_inputs import UsualInput, usual_inputs
from monitoring.values.spelling import meanings_of
from projects.definition import inputs_of

_OF_THE_BASELINE = phrases(
    "old, baseline, replaced, replaces, previous, former, before, conventional, diesel, petrol, gasoline"
)
_OF_THE_PROJECT = phrases("new, project, lng, ev, electric, hybrid")
_IN_READINGS = "what the readings measure"


@dataclass(frozen=True)
class _Suggestion:
    source: str  # it follows "Suggested from"
    values: dict[str, Any]  # by id


class Suggestions:
    """The suggestions for one draft: from columns that are not read, from the readings, and from the assets."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._noted: dict[tuple[str, str], _Suggestion] = {}  # by section and key

    def _usual(self, section: str) -> Mapping[str, UsualInput]:
        definition = self._draft.definition
        return usual_inputs(inputs_of(definition.methodology, definition.model(section)))

    def note_columns(self, section: str, read: Entries, unread: Sequence[str], entries: Sequence[Json]) -> set[str]:
        """Note what a list's `unread` columns say of its new `entries`, or of the new records that they refer to.

        So a fleet's column "Old L/100km" gives each group's baseline consumption. Return the columns that serve.
        """
        definition, by_id = self._draft.definition, {entry["id"]: entry for entry in entries}
        references = references_of(inputs_of(definition.methodology, definition.model(section)))
        used: set[str] = set()
        for key, about in {"id": section, **{one.key: one.type.refers_to for one in references}}.items():
            ids = {at: by_id.get(row.get("id"), {}).get(key) for at, row in read.stated.items()}
            new = {one for one in set(ids.values()) if one and not self._draft.stored.find(about, one)}
            rows = {at: record_id for at, record_id in ids.items() if record_id and record_id in new}
            cells = {column: _one_for_each(read.rows.cells(column), rows) for column in unread if column not in used}
            wanted = [one for one in self._usual(about).values() if key != "id" or not read.pick(one.key)]
            used.update(self._match(about, wanted, cells, is_own_list=key == "id"))
        return used

    def _match(
        self, section: str, wanted: Sequence[UsualInput], cells: Mapping[str, Mapping[str, str]], *, is_own_list: bool
    ) -> Iterator[str]:
        """Give each input the column that fits it best, unless two fit it equally. Yield the columns that are given."""
        targets = ImportKind(self._draft.definition, section).targets if any(cells.values()) else {}
        fits: dict[tuple[str, str], int] = {}
        values: dict[tuple[str, str], dict[str, Any]] = {}
        for usual in (usual for usual in wanted if usual.key in targets):
            for column, by_id in cells.items():
                if by_id and (fit := _fit(column, usual, targets[usual.key], is_own_list=is_own_list)):
                    own = {record_id: _value(cell, column, targets[usual.key]) for record_id, cell in by_id.items()}
                    if None not in own.values():
                        fits[usual.key, column], values[usual.key, column] = fit, own
        while fits:
            key, column = max(fits, key=fits.__getitem__)
            if sum(other == key and fit == fits[key, column] for (other, _), fit in fits.items()) == 1:
                self._noted[section, key] = _Suggestion(f"the column “{column}”", values[key, column])
                yield column
            fits = {pair: fit for pair, fit in fits.items() if key != pair[0] and column != pair[1]}

    def note_readings(self, readings: CombinedReadings) -> None:
        """Note what each asset has readings of once it is in the project, for an input such as a building's `uses`."""
        if not len(readings.frame):
            return
        project, streams = self._draft.definition.validated(), readings.streams
        last_days = readings.frame.filter(pl.col("digits") != 0).group_by("stream").agg(pl.max("end")).rows()
        for section in project.asset_sections():
            for usual in (usual for usual in self._usual(section).values() if usual.declared.type.kind == "list"):
                counts = {asset.id: asset.counts for asset in getattr(project, section)}
                measured: dict[str, set[str]] = {}
                for stream, last_day in ((streams[position], day) for position, day in last_days):
                    if stream.asset in counts and last_day >= counts[stream.asset].first:
                        measured.setdefault(stream.asset, set()).add(stream.fuel or stream.measure)
                options = usual.declared.options(project) or {}
                values = {asset: [one for one in options if one in own] for asset, own in measured.items()}
                self._noted[section, usual.key] = _Suggestion(_IN_READINGS, values)

    def of_record(self, section: str, record_id: str) -> dict[str, Any]:
        """Return the values that are suggested for a record so far, by key."""
        noted = ((key, one.values) for (about, key), one in self._noted.items() if about == section)
        return {key: values[record_id] for key, values in noted if record_id in values}

    def add_to(self, asked: Sequence[NeededValue], made: Mapping[str, Sequence[str]]) -> None:
        keys = {(needed.section, needed.key) for needed in asked}
        for needed in asked:
            suggestion = self._noted.get((needed.section, needed.key))
            if suggestion is None and "." in needed.key and needed.section in made:
                suggestion = self._from_assets(needed, keys)
            if suggestion:
                values = {one: suggestion.values.get(one) for one in needed.ids}
                needed.suggested = {one: value for one, value in values.items() if value not in (None, [])}
                needed.suggested_from = suggestion.source if needed.suggested else ""

    def _from_assets(self, needed: NeededValue, asked: set[tuple[str, str]]) -> _Suggestion | None:
        """Return the commonest value of the same name among the assets that refer to each made record.

        So the capacity of a route's buses is suggested for its baseline bus.
        """
        definition, name = self._draft.definition, needed.key.rpartition(".")[2]
        for section in definition.methodology.inputs.asset_sections():
            model, seen = definition.model(section), dict[str, Counter[Any]]()
            declared = declared_inputs(inputs_of(definition.methodology, model))
            if name not in declared or (section, name) in asked:
                continue
            references = [one.key for one in declared.values() if one.type.refers_to == needed.section]
            for entry in definition.entries[section].values():
                for record_id in (entry[key] for key in references if name in entry and key in entry):
                    seen.setdefault(record_id, Counter())[entry[name]] += 1
            if seen:
                values = {record_id: counts.most_common(1)[0][0] for record_id, counts in seen.items()}
                return _Suggestion(f"the {model.plural()} in your file", values)
        return None


def _one_for_each(column: pl.Series, rows: Mapping[int, str]) -> dict[str, str]:
    """Return the cell of each record whose filled rows all have the same one. `rows` has the record of each line."""
    seen: dict[str, set[str]] = {}
    for cell, record_id in zip(column.gather(list(rows)) if rows else (), rows.values(), strict=True):
        if cell and not is_missing(cell.lstrip(MERGED + NUMBER)):
            seen.setdefault(record_id, set()).add(cell.lstrip(MERGED))
    return {record_id: cells.pop() for record_id, cells in seen.items() if len(cells) == 1}


def _fit(heading: str, usual: UsualInput, target: Target, *, is_own_list: bool) -> int:
    """Return 2 if the heading names the input, 1 if the unit or the cells alone may show that it is meant, or else 0.

    In a list of assets, a column is about the project's own unless its heading says otherwise.
    """
    is_of_baseline, says_baseline = says(usual.label, _OF_THE_BASELINE), says(heading, _OF_THE_BASELINE)
    is_open_to_both = is_own_list and not (says_baseline or says(heading, _OF_THE_PROJECT))
    if is_of_baseline != says_baseline and not is_open_to_both:
        return 0
    key, spec = usual.declared.key, usual.declared.spec
    names = (key, spec.label, *phrases(spec.headings or key), *vocabulary.LIST_HEADINGS.get(key, ()))
    if says(outside_brackets(heading), names):
        return 2
    return int(target.kind == "choice" or bool(target.measured and target.measured.per))


def _value(cell: str, heading: str, target: Target) -> Any:
    """Return the cell as a value of the field, or None if it is not plainly one."""
    text, unit = cell.lstrip(NUMBER), unit_in(heading)
    if target.kind in ("choice", "flag"):
        option = recogniser(target)(text)
        return option == "yes" if option and target.kind == "flag" else option
    meanings = meanings_of(text)
    numbers = {meanings["."]} if cell.startswith(NUMBER) and "." in meanings else set(meanings.values())
    number = Decimal(numbers.pop()) if len(numbers) == 1 else None
    if target.measured:
        with suppress(ValueError):
            return str(target.measured.read(f"{number:f} {unit.name}" if unit and number is not None else text))
    if number is None or unit or target.usual_fraction:
        return None
    if target.kind == "whole" and number == int(number):
        return int(number)
    return float(number) if target.kind == "number" else None
