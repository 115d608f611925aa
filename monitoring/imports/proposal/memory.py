"""Reusing the mapping of the last import whose files had the same layout."""

import hashlib
import re
from collections.abc import Sequence

from monitoring.imports.preview import Preview
from monitoring.imports.reader import dates
from monitoring.imports.reader.headings import timed_headings
from monitoring.imports.reader.mapping import ABOUT_THE_SHEET, SKIP, Amount, Mapping, Pick
from monitoring.imports.reader.numbers import is_number
from monitoring.imports.reader.sheets import Sheet, columns_in, sheet_of
from monitoring.imports.reader.units import unit_in
from monitoring.imports.reader.words import fold

# These are not reused if they are set to a fixed value.
_OF_ONE_FILE = {"asset", "date", "end", "month", "year", "meter", "fuel", "product"}
_OF_THE_LAYOUT = (
    "across",
    "headed",
    "joined",
    "filters",
    "encoding",
    "separator",
    "covers",
    "era",
    "fiscal_start",
    "fiscal_ends",
    "negatives",
    "doubles",
    "one_product",
    "fuel_properties",
)


def main_sheet(sheets: Sequence[Sheet]) -> Sheet:
    return max(sheets, key=lambda sheet: (not sheet.hidden, sheet.size))


def layout_of(sheets: Sequence[Sheet], *, with_titles: bool = True) -> str:
    """Return a hash of the main sheet's headings. Dates are left out, so that next month's file has the same hash.

    If the sheet has a column for each month, its titles and name are hashed too, as only they say what it holds.
    """
    headings = timed_headings(list(main_sheet(sheets).columns))[1]
    return _layout(sheets, {name: heading.part for name, heading in headings.items()}, with_titles=with_titles)


def exact_layout_of(sheets: Sequence[Sheet]) -> str:
    """Return the older form of `layout_of`, which keeps the dates in headings, to match older imports."""
    return _layout(sheets, {}, with_titles=True)


def _layout(sheets: Sequence[Sheet], parts: dict[str, str], *, with_titles: bool) -> str:
    sheet = main_sheet(sheets)
    names = sorted({"" if name in sheet.months else fold(parts.get(name, name)) for name in sheet.columns})
    titles = (title for other in sheets if other.months and with_titles for title in (*other.titles, other.name))
    names += sorted({fold(re.sub(r"\b\d+\b", "", title)) for title in titles})
    return hashlib.sha256("\n".join(names).encode()).hexdigest()


def reused(earlier: Mapping, preview: Preview, proposed: Mapping) -> Mapping:
    """Return a copy of the `earlier` import's mapping to use on new files. `preview` is that import's preview.

    Settings for one file only, such as a fixed asset or date or the readings to exclude, are dropped or taken from
    `proposed`. Names that were skipped then stay skipped, but new unknown names are not skipped.
    """
    if proposed.exported or earlier.exported:
        return proposed

    def named(key: str, pick: Pick) -> Pick:
        skipped = {label.text: SKIP for label in preview.labels.get(key, ()) if label.skipped}
        new = proposed.fields.get(key, Pick())
        proposed_labels = new.labels if pick.column in ABOUT_THE_SHEET and new.column == pick.column else {}
        return pick.model_copy(update={"labels": proposed_labels | skipped | pick.labels, "skip_others": False})

    fields = {key: named(key, pick) for key, pick in earlier.fields.items() if pick.column or key not in _OF_ONE_FILE}
    fields |= {key: pick for key, pick in proposed.fields.items() if key in earlier.fields.keys() - fields.keys()}
    kept = {name: getattr(earlier, name) for name in _OF_THE_LAYOUT}
    return Mapping(
        fields=fields, amounts=earlier.amounts, usual=preview.habits, asks=True, stored=proposed.stored, **kept
    )


def fitted(
    mapping: Mapping, earlier: Mapping, preview: Preview, proposed: Mapping, sheets: Sequence[Sheet]
) -> tuple[Mapping, list[str]]:
    """Adapt the `earlier` import's choice of sheets, header row and last row to the new `sheets`.

    Return `mapping` with those set, and a warning if the place of the earlier last row cannot be found. If the titles
    have changed, measures and units are taken from `proposed`.
    """
    if preview.sheet is None:
        return mapping, []
    changes: dict[str, object] = {}
    left_out = {fold(summary.name) for summary in preview.sheets if not summary.is_read}
    changes["doubted"] = [
        name for name in proposed.doubted if fold(name) not in left_out and any(name == tab.key for tab in sheets)
    ]
    if earlier.sheets:
        before = {fold(name) for name in earlier.sheets}
        are_alike = [tab for tab in sheets if set(tab.columns) == set(_main_of(sheets, before).columns)]
        chosen = [
            tab.key
            for tab in sheets
            if fold(tab.key) in before or (tab in are_alike and not tab.hidden and fold(tab.key) not in left_out)
        ]
        changes["sheets"] = list(dict.fromkeys(chosen))
    mapping = mapping.model_copy(update=changes)
    sheet = main_sheet([tab for tab in sheets if tab.is_chosen(mapping)] or sheets)
    mapping = mapping.model_copy(update=_header_like(earlier, preview, mapping, sheet))
    sheet = sheet_of(sheet.source, mapping)
    if _telling(sheet.titles) != _telling(preview.sheet.titles):
        mapping = mapping.model_copy(update={"amounts": [_retitled(amount, proposed) for amount in mapping.amounts]})
    if not (earlier.last_row and preview.sheet.after_last):
        return mapping, []
    if last_row := _row_before(preview.sheet.after_last, sheet):
        return mapping.model_copy(update={"last_row": last_row}), []
    return mapping, [f"Last time, the rows after row {earlier.last_row:,} were skipped. This time, all rows are read."]


def _main_of(sheets: Sequence[Sheet], names: set[str]) -> Sheet:
    return main_sheet([sheet for sheet in sheets if fold(sheet.key) in names] or sheets)


def _header_like(earlier: Mapping, preview: Preview, mapping: Mapping, sheet: Sheet) -> dict[str, int | None]:
    """Return the `header_row` and `header_rows` at which `sheet` has the headings that `earlier` read.

    Return {} if `earlier` did not set them, or if those headings are not found.
    """
    if not (preview.sheet and (earlier.header_row or earlier.header_rows)):
        return {}
    wanted = {column.name for column in preview.sheet.columns} & set(columns_in(mapping))
    wanted -= {column.name for column in preview.sheet.columns if column.heading}
    for row in (earlier.header_row, None, sheet.next_table, sheet.header_row):
        rows = {"header_row": row, "header_rows": earlier.header_rows}
        tried = sheet_of(sheet.source, mapping.model_copy(update=rows))
        if all(map(tried.has, wanted)):
            return rows | {"header_row": earlier.header_row and tried.header_row}
    return {}


def _telling(titles: Sequence[str]) -> set[str]:
    """Return the titles' words without their dates, which change from file to file."""
    words = (word for title in titles for word in re.findall(r"[^\W\d]+", title))
    return {fold(word) for word in words if not dates.month_named(word)}


def _retitled(amount: Amount, proposed: Mapping) -> Amount:
    """Return `amount` with the newly `proposed` measure and unit of its column, for a sheet whose titles changed.

    If the column's heading names a unit, the titles matter less: `amount` changes only if the proposed measure differs.
    """
    new = next((other for other in proposed.amounts if other.column == amount.column), None)
    if new is None or (amount.column and unit_in(amount.column) and new.of in (None, amount.of)):
        return amount
    return amount.model_copy(update={"of": new.of or amount.of, "unit": new.unit or amount.unit})


def _row_before(cells: Sequence[str], sheet: Sheet) -> int | None:
    """Return the last row to read: the one above a footer, such as "Summary", that the earlier import cut off.

    `cells` are the first row of that earlier footer. Return None if they look like ordinary data, or unless exactly one
    row of `sheet` starts with the same text.
    """
    start = next((cell for cell in cells if cell), "")
    if (
        is_number(start)
        or dates.meanings_of(start)
        or (any(map(is_number, cells)) and any(map(dates.meanings_of, cells)))
    ):
        return None
    lines = sheet.data["line"].str.strip_chars_start(f" {sheet.separator}")
    rows = sheet.data["row"].filter(lines.str.starts_with(re.split(r"\d", start)[0] or start))
    return int(rows[0]) - 1 if len(rows) == 1 else None
