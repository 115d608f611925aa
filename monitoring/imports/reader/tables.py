"""Choosing the sheets that a mapping reads, and reshaping them into plain tables."""

from collections.abc import Sequence

from methodologies.project_file import Fault, RefusedError
from methodologies.trace.wording import write_list
from monitoring.imports.reader.across import Recogniser, headings_across, unpivoted
from monitoring.imports.reader.files import File
from monitoring.imports.reader.headings import Heading
from monitoring.imports.reader.mapping import Mapping
from monitoring.imports.reader.sheets import Sheet, columns_in
from monitoring.imports.reader.words import fold

HAS_OTHER_COLUMNS = "has other columns"


def headings_of(sheet: Sheet, mapping: Mapping, recognise: Recogniser) -> dict[str, Heading]:
    """Return the headings to unpivot, if the mapping says that there is a column for each date, time or asset."""
    across = mapping.goes_across
    if not across:
        return {}
    return headings_across(sheet, across, lambda key: key in mapping.headed or recognise(key), columns_in(mapping))


def table_of(sheet: Sheet, mapping: Mapping, recognise: Recogniser) -> Sheet:
    """Return the sheet as a plain table: numbers split by commas are rejoined, and wide columns are unpivoted."""
    table = sheet.rejoined(mapping.joined) if mapping.joined else sheet
    headings = headings_of(table, mapping, recognise) if sheet.is_chosen(mapping) else {}
    return unpivoted(table, headings) if headings else table


def why_not_read(tables: Sequence[Sheet], columns: Sequence[str], mapping: Mapping) -> list[str]:
    """Return why each table is not read, or "". Raise `RefusedError` if a file or chosen sheet has nothing to read."""
    known = {fold(table.key) for table in tables}
    if absent := [f"“{name}”" for name in mapping.sheets if fold(name) not in known]:
        present = write_list([f"“{table.key}”" for table in tables[:50]])
        raise RefusedError(
            [Fault("", f"There is no sheet {write_list(absent, 'or')} with any rows. There is {present}.")]
        )
    reasons = []
    for table in tables:
        if not table.is_chosen(mapping):
            reasons.append("is not chosen" if mapping.sheets else "is hidden")
        else:
            reasons.append("" if all(map(table.has, columns)) else HAS_OTHER_COLUMNS)
    by_file: dict[File, dict[Sheet, str]] = {}
    for table, reason in zip(tables, reasons, strict=True):
        by_file.setdefault(table.file, {})[table] = reason
    for file, whys in by_file.items():
        unfit = [table for table, reason in whys.items() if reason == HAS_OTHER_COLUMNS]
        if unfit and (mapping.sheets or all(whys.values())):
            raise _lacking(max(unfit, key=lambda table: table.size), columns, mapping)
        if all(whys.values()) and not mapping.sheets:
            raise file.refusal(f"Its sheet “{next(iter(whys)).name}” is hidden. Choose it, if it is to be read.")
    return reasons


def _lacking(table: Sheet, columns: Sequence[str], mapping: Mapping) -> RefusedError:
    absent = write_list([f"“{column}”" for column in columns if not table.has(column)], "or")
    if mapping.goes_across and not table.parts:
        absent = f"for each of several {mapping.goes_across}"
    present = write_list([f"“{column}”" for column in list(table.columns)[:100]])
    where = f"“{table.name}” has" if table.name and mapping.sheets else "It has"
    return table.file.refusal(f"{where} no column {absent}. Its header, in row {table.header_row}, has {present}.")
