"""Questions about which of a sheet's tables to read, and about cells that have slipped out of their columns."""

from methodologies.trace.wording import write_count
from monitoring.imports.reader.fields import Fields
from monitoring.imports.reader.mapping import AFRESH, Answer, Question
from monitoring.imports.reader.sheets import Sheet, columns_in


def _instead(row: int) -> Answer:
    rows = {"header_row": row, "header_rows": None, "last_row": None}
    return Answer(f"Read the one that starts in row {row:,} instead", AFRESH | rows)


def doubt_tables(fields: Fields) -> None:
    """Ask about another table above or below the one that is read, and offer to fix split or merged cells."""
    mapping, rows = fields.mapping, fields.rows
    for sheet, why in zip(rows.sheets, rows.not_read, strict=True):
        if why:
            continue
        if sheet.next_table and not mapping.last_row:
            answers = {
                "first": Answer(f"Read only the one above, to row {sheet.last_row:,}", {"last_row": sheet.last_row}),
                "second": _instead(sheet.next_table),
            }
            if sheet.cells_of(sheet.next_table) == sheet.cells_of(sheet.header_row):
                answers["both"] = Answer("Read both as one: they mean the same", {"last_row": sheet.data["row"][-1]})
            text = f"In {sheet}, a second table starts in row {sheet.next_table:,}. Which table should be imported?"
            fields.ask(Question.of("last_row", text, answers))
        if sheet.earlier_table and not mapping.header_row:
            answers = {
                "this": Answer(
                    f"Read the one that starts in row {sheet.header_row:,}", {"header_row": sheet.header_row}
                ),
                "first": _instead(sheet.earlier_table),
            }
            text = f"In {sheet}, another table starts in row {sheet.earlier_table:,}. Which table should be imported?"
            fields.ask(Question.of("header_row", text, answers))
        if not mapping.joined and sheet.split_at == "," and sheet.surplus.any():
            _offer_to_join(fields, sheet)
        if not mapping.joined:
            _offer_to_take_back(fields, sheet)
    fields.offer_to_fill_down()


def _offer_to_take_back(fields: Fields, sheet: Sheet) -> None:
    for column in columns_in(fields.mapping):
        for row in sheet.data["row"].filter(sheet.spilled(column)).head(1):
            position = sheet.position(column) or 0
            number = ",".join(sheet.cells_of(row)[position : position + 2])
            answer = Answer(f"“{column}” is {number}", {"joined": column, "decimal_mark": "."})
            text = (
                f"In row {row:,}, the remark beside “{column}” is three digits. A comma seems to have split {number}."
            )
            fields.offer(Question.of("joined", text, {str(position): answer}))


def _offer_to_join(fields: Fields, sheet: Sheet) -> None:
    row = sheet.data["row"].filter(sheet.surplus)[0]
    cells, answers = sheet.cells_of(row), {}
    for name, index in sheet.columns.items():
        if index + 1 < len(cells) and cells[index].isdecimal() and cells[index + 1].replace(".", "", 1).isdecimal():
            is_thousands = len(cells[index]) <= 3 and len(cells[index + 1].partition(".")[0]) == 3
            changes = {"joined": name} | ({"decimal_mark": "."} if is_thousands else {})
            if is_thousands or len(cells[index + 1]) < 3:
                answers[str(index)] = Answer(f"“{name}” is {cells[index]},{cells[index + 1]}", changes)
    if answers:
        text = (
            f"{write_count(int(sheet.surplus.sum()), 'row has', 'rows have')} more cells than the header, such as "
            f"row {row:,}, with {len(cells)} under a header of {sheet.width}. A comma seems to have split a number."
        )
        fields.offer(Question.of("joined", text, answers))
