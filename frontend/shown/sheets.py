"""The preview of an uploaded sheet: each column's role, such as date or asset, and each cell's parsed value."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from django.forms import BoundField

from frontend.forms.roles import AMOUNT, is_same, name_of, role_in, roles_of
from methodologies.trace.document import Json
from methodologies.trace.wording import write_unit
from monitoring.imports.kinds import ImportKind
from monitoring.imports.preview import SheetRow, SheetView
from monitoring.imports.reader.mapping import VALUES

_VERDICTS = {"rejected": "Rejected", "skipped": "Skipped"}


@dataclass(frozen=True)
class ShownColumn:
    letter: str
    role: str  # empty for a column that is not read
    note: str
    field: BoundField | None


@dataclass(frozen=True)
class ShownRow:
    number: int
    kind: str
    verdict: str
    follows_a_gap: bool
    cells: list[tuple[str, str, bool]]  # each cell's text, its parsed value, and whether its column is read


class ShownSheet:
    def __init__(
        self, view: SheetView, mapping: Json, kind: ImportKind, fields: Mapping[str, BoundField] | None = None
    ) -> None:
        """Lay out the columns. `fields` maps column letters to form fields, if the roles can be changed."""
        self.view, self._mapping = view, mapping
        names, firsts = roles_of(kind), dict[str, str]()
        self.columns = []
        for column in view.columns:
            role = role_in(mapping, column.name) if column.name else None
            first = firsts.setdefault(column.name, column.letter)
            is_echo = bool(fields and column.heading and first != column.letter)
            note = f"As column {first}" if is_echo else self._note(column.name, role or "")
            name = name_of(role, names) if role else ""
            self.columns.append(ShownColumn(column.letter, name, note, (fields or {}).get(column.letter)))

    def _note(self, column: str, role: str) -> str:
        picks = [*self._mapping.get("amounts", ()), *self._mapping.get("fields", {}).values()]
        column_pick: Json = next(
            (
                pick
                for pick in picks
                if is_same(pick.get("column", VALUES if role.startswith(AMOUNT) else None), column)
            ),
            {},
        )
        notes = [f"In {write_unit(column_pick['unit'])}"] if "unit" in column_pick else []
        if column_pick.get("is_register") or column_pick.get("since"):
            notes.append("Running total")
        if "times" in column_pick or column_pick.get("scaled"):
            notes.append("Multiplied")
        rules = self._mapping.get("filters", {}).get(column, {})
        if rules.keys() - {"counts"}:
            notes.append("Filters the rows")
        return " · ".join(notes)

    def rows(self) -> Iterator[ShownRow]:
        before: SheetRow | None = None
        for row in self.view.rows:
            cells = [
                (text, row.parsed.get(index, ""), bool(column.role))
                for index, (text, column) in enumerate(zip(row.cells, self.columns, strict=True))
            ]
            is_after_gap = bool(before and before.kind != "title" and row.row > before.row + 1)
            yield ShownRow(row.row, row.kind, _VERDICTS.get(row.kind, ""), is_after_gap, cells)
            before = row
