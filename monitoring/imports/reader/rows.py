"""The rows of some sheets, and the verdict on each: accepted, rejected or skipped."""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from methodologies.project_file import RefusedError
from methodologies.trace.wording import write_count, write_list
from monitoring.imports.reader.mapping import FILE_NAME, SHEET_NAME
from monitoring.imports.reader.sheets import TOTAL, Sheet
from monitoring.imports.reader.workbooks import NUMBER

_TOTAL = f"({TOTAL}|sum|suma|soma|average)"  # these count only in place of a name
_PROBLEM = pl.Schema({"at": pl.UInt32, "column": pl.String, "reason": pl.String, "skipped": pl.Boolean})


@dataclass(frozen=True)
class Counts:
    accepted: int
    rejected: int
    skipped: int


class Rows:
    """A row is known by its position, `at`. Empty rows and those above the header are not among them."""

    def __init__(self, sheets: Sequence[Sheet], columns: Sequence[str], *, by_month: bool = False) -> None:
        def fits(sheet: Sheet) -> bool:
            return all(map(sheet.has, columns)) and bool(sheet.months or not by_month)

        self.sheets = list(sheets)
        self._problems = [_PROBLEM.to_frame()]
        self.notes = [sheet.note for sheet in sheets if sheet.note]
        self.warnings: list[str] = []
        taken = [sheet for sheet in sheets if fits(sheet) and not sheet.hidden]
        for sheet in sheets:
            if not any(each.file == sheet.file for each in taken):
                raise _lacking(
                    max((each for each in sheets if each.file == sheet.file), key=lambda each: each.size), columns
                )
        self.months = list(dict.fromkeys(month for sheet in taken for month in sheet.months)) if by_month else []
        self._columns = list(dict.fromkeys([*columns, *self.months]))
        parts = (each.frame(self._columns).with_columns(sheet=pl.lit(at, pl.UInt32)) for at, each in enumerate(sheets))
        self._frame = pl.concat(parts)
        for at, sheet in enumerate(sheets):
            if sheet not in taken:
                why = "is hidden" if sheet.hidden else "has other columns"
                self.notes.append(f"{sheet} {why}, so its {write_count(sheet.size, 'row is', 'rows are')} skipped.")
                self.skip(self.places["sheet"] == at, "", f"Its sheet {why}.")
        self.reject(
            self._frame["surplus"], "", "It has more cells than the header, so they may be in the wrong columns."
        )
        repeats = pl.int_range(len(self), dtype=pl.UInt32, eager=True)
        for column in (named := [each for each in columns if each not in (FILE_NAME, SHEET_NAME)]):
            repeats = repeats.filter(
                self.cells(column).gather(repeats).str.contains(f"(?i)^{pl.escape_regex(column)}$")
            )
        self.skip(repeats if named else repeats.clear(), "", "It repeats the header.")

    def __len__(self) -> int:
        return len(self._frame)

    @property
    def places(self) -> pl.DataFrame:
        """Each row's `sheet`, as a position among the sheets, and its `row` there."""
        return self._frame.select("sheet", "row")

    def cells(self, column: str) -> pl.Series:
        """A workbook's numbers have their sign."""
        return self._frame[str(self._columns.index(column))]

    def text(self, column: str) -> pl.Series:
        return self.cells(column).str.strip_prefix(NUMBER)

    def reject(self, where: pl.Series, column: str, reason: pl.Series | str) -> None:
        """`where` is true for the rows, or has their positions. A series of reasons is as long."""
        self._add(where, column, reason, skipped=False)

    def skip(self, where: pl.Series, column: str, reason: pl.Series | str) -> None:
        """For what was never meant as data. It goes before any rejection of the same row."""
        self._add(where, column, reason, skipped=True)

    def _add(self, where: pl.Series, column: str, reason: pl.Series | str, *, skipped: bool) -> None:
        if where.dtype == pl.Boolean:
            where, reason = where.arg_true(), reason if isinstance(reason, str) else reason.filter(where)
        if len(where):
            own = {"column": pl.lit(column), "reason": pl.lit(reason), "skipped": pl.lit(skipped)}
            self._problems.append(where.alias("at").to_frame().with_columns(**own).cast(_PROBLEM))

    def skip_totals(self, names: pl.Series, *, are_dated: bool) -> None:
        """`names` are of assets that the project does not know. Total Fitness may be a building, if it has a date."""
        first = self._frame["first"]
        surely = names.str.contains(rf"(?i)^{_TOTAL}\s*(:|\(.*\))?$").fill_null(False)
        named, labelled = (
            each.str.contains(rf"(?i)^{_TOTAL}\b|\b{_TOTAL}:?$").fill_null(False) for each in (names, first)
        )
        if not self._frame["says_total"].all():  # or else it is what kind of value each one is
            surely |= self._frame["says_total"]
        self.skip(surely | ((named | labelled) & ~self.sound()) | (named & (not are_dated)), "", "It is a total.")

    def sound(self) -> pl.Series:
        """True for the rows that are accepted so far."""
        return pl.repeat(True, len(self), eager=True).scatter(pl.concat(self._problems)["at"], False)

    def problems(self) -> pl.DataFrame:
        """In the files' order: each fault of a rejected row, and the first reason for a skipped one."""
        found = pl.concat(self._problems)
        skipped = found.filter("skipped").unique("at", keep="first")
        rejected = found.join(skipped, "at", "anti", maintain_order="left").unique(maintain_order=True)
        found = pl.concat([rejected, skipped]).sort("at", maintain_order=True)
        names = pl.Series([str(sheet) for sheet in self.sheets])
        places = self.places[found["at"]]
        return found.with_columns(file=names[places["sheet"]], row=places["row"])

    def counts(self) -> Counts:
        verdicts = pl.concat(self._problems).group_by("at").agg(pl.col("skipped").any())["skipped"]
        skipped = int(verdicts.sum())
        return Counts(len(self) - len(verdicts), len(verdicts) - skipped, skipped)


def _lacking(sheet: Sheet, columns: Sequence[str]) -> RefusedError:
    absent = write_list([f"“{column}”" for column in columns if not sheet.has(column)], "or") or "for each month"
    present = write_list([f"“{column}”" for column in list(sheet.columns)[:100]])
    if sheet.hidden:
        return sheet.file.refusal(f"Its sheet “{sheet.name}” is hidden. Show it, if it is to be read.")
    return sheet.file.refusal(f"It has no column {absent}. Its header, in row {sheet.header_row}, has {present}.")
