"""The rows of some sheets, and the verdict on each: accepted, rejected or skipped."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from methodologies.trace.wording import write_count
from monitoring.imports.reader.across import Recogniser
from monitoring.imports.reader.mapping import ABOUT_THE_SHEET, HEADING, VALUES, Mapping, Question
from monitoring.imports.reader.sheets import TOTAL, Sheet
from monitoring.imports.reader.tables import table_of, why_not_read
from monitoring.imports.reader.workbooks import MERGED, NUMBER

SURPLUS = "It has more cells than the header, so they may be in the wrong columns."
A_TOTAL = "It is a total."
_TOTAL = f"({TOTAL}|sum|suma|soma|average)"  # these mark a total only in place of an asset's name
_LINES_AT_ONCE = 10_000
_PROBLEM = pl.Schema({"at": pl.UInt32, "column": pl.String, "reason": pl.String, "skipped": pl.Boolean})


@dataclass(frozen=True)
class Counts:
    accepted: int
    rejected: int
    skipped: int


class Rows:
    """The data rows of all the sheets, each accepted, rejected or skipped.

    Empty rows and those above the header are left out. A line is usually one row, and `at` is its index across all the
    sheets. A row with a column for each month is unpivoted into a line for each. With `whole`, those lines count as one
    row, and are rejected together.
    """

    def __init__(
        self,
        sheets: Sequence[Sheet],
        columns: Sequence[str],
        *,
        by_month: bool = False,
        mapping: Mapping | None = None,
        recognise: Recogniser = lambda text: None,
        whole: bool = True,
    ) -> None:
        mapping = mapping or Mapping(across="dates" if by_month else None)
        self.sheets = list(sheets)
        self.tables = [table_of(sheet, mapping, recognise) for sheet in sheets]
        self.not_read = why_not_read(self.tables, [*columns, *([HEADING] if mapping.goes_across else [])], mapping)
        self.taken = [table for table, reason in zip(self.tables, self.not_read, strict=True) if not reason]
        self.parts = list(dict.fromkeys(part for table in self.taken for part in table.parts))
        self.months = list(dict.fromkeys(month for sheet in sheets for month in sheet.months)) if self.parts else []
        self.notes = [sheet.note for sheet in sheets if sheet.note]
        self.warnings: list[str] = []
        self.offers: list[Question] = []  # the warnings that an answer would settle
        self._problems = [_PROBLEM.to_frame()]
        self._is_whole = whole and bool(self.parts)
        frames = (
            table.frame(columns).with_columns(sheet=pl.lit(index, pl.UInt32)) for index, table in enumerate(self.tables)
        )
        self._frame = pl.concat(frames)
        self._cells = {column: self._frame[str(index)] for index, column in enumerate(columns)}
        self._skip_outside_tables(mapping)
        self.reject(self._frame["surplus"], "", SURPLUS)
        self._skip_repeated_headers(columns)

    def _skip_outside_tables(self, mapping: Mapping) -> None:
        for index, (sheet, why) in enumerate(zip(self.sheets, self.not_read, strict=True)):
            if why:
                self.notes.append(f"{sheet} {why}, so its {write_count(sheet.size, 'row is', 'rows are')} skipped.")
                self.skip(self._frame["sheet"] == index, "", f"Its sheet {why}.")
                continue
            if sheet.footnotes:
                is_note = (self._frame["sheet"] == index) & self._frame["row"].is_in(list(sheet.footnotes))
                self.skip(is_note, "", "It is a note under the table.")
            if sheet.last_row:
                reason = "It is below the last row." if mapping.last_row else "It is in another table, under the first."
                self.skip((self._frame["sheet"] == index) & (self._frame["row"] > sheet.last_row), "", reason)

    def _skip_repeated_headers(self, columns: Sequence[str]) -> None:
        repeats = pl.int_range(len(self), dtype=pl.UInt32, eager=True)
        for column in (named := [name for name in columns if name not in (*ABOUT_THE_SHEET, HEADING, *self.parts)]):
            repeats = repeats.filter(
                self.cells(column).gather(repeats).str.contains(f"(?i)^{pl.escape_regex(column)}$")
            )
        self.skip(repeats if named else repeats.clear(), "", "It repeats the header.")

    def __len__(self) -> int:
        return len(self._frame)

    @cached_property
    def places(self) -> pl.DataFrame:
        """Return each line's `sheet`, as a position among the sheets, and its `row` there."""
        return self._frame.select("sheet", "row")

    @property
    def sources(self) -> list[dict[str, str]]:
        """Return each sheet as readings name their source: its file's name and hash, and its own name."""
        return [{"name": tab.file.name, "sheet": tab.name[:200], "sha256": tab.file.sha256} for tab in self.sheets]

    def place_of(self, at: int) -> str:
        """Return a line's place for a message: "row 12", or "row 12 of fills.csv" if several sheets are read."""
        sheet, row = self.places.row(at)
        return f"row {row:,} of {self.sheets[sheet]}" if len(self.taken) > 1 else f"row {row:,}"

    @property
    def lines(self) -> pl.Series:
        """Return each line's whole text."""
        return pl.concat([table.data["line"] for table in self.tables])

    def cells(self, column: str) -> pl.Series:
        """Return a column's raw cell in every line.

        A workbook's cell keeps the prefix that marks it as a number (`NUMBER`) or as a copy of a merged cell
        (`MERGED`).
        """
        if column not in self._cells:
            self._cells[column] = pl.concat([table.cells([column])["0"] for table in self.tables])
        return self._cells[column]

    def columns_with(self, hints: list[str], lines: pl.Series) -> list[str]:
        """Return the columns in which any of the given lines contains one of the hints, ignoring letter case."""
        columns: list[str] = []
        chosen = pl.DataFrame({"sheet": self.places["sheet"].gather(lines), "line": self.lines.gather(lines)})
        for (sheet,), group in chosen.group_by("sheet", maintain_order=True):
            table, positions = self.tables[sheet], set[int]()
            for part in group.iter_slices(_LINES_AT_ONCE):
                cells = part.select(cell=pl.col("line").str.split(table.separator))
                cells = cells.with_columns(at=pl.int_ranges(pl.col("cell").list.len())).explode("cell", "at")
                positions.update(
                    cells.filter(pl.col("cell").str.contains_any(hints, ascii_case_insensitive=True))["at"].unique()
                )
            columns += [name for name, position in table.columns.items() if position in positions]
        return list(dict.fromkeys(columns))

    def text(self, column: str) -> pl.Series:
        return self.unmarked(self.cells(column))

    def unmarked(self, cells: pl.Series) -> pl.Series:
        has_workbook = any(not sheet.split_at for sheet in self.sheets)
        return cells.str.strip_chars_start(MERGED + NUMBER) if has_workbook else cells

    def heading_of(self, column: str, at: pl.Series) -> pl.Series:
        """Return the original heading of `column` for the lines `at`: in an unpivoted sheet, "km" may give "Jan km"."""
        if column not in self.parts:
            return pl.repeat(column, len(at), dtype=pl.String, eager=True)
        return self.cells(HEADING).gather(at) + ("" if column == VALUES else f" {column}")

    def reject(self, where: pl.Series, column: str, reason: pl.Series | str) -> None:
        """Reject the lines in `where`, a mask or positions. `reason` is one text, or a series as long as `where`."""
        self._add(where, column, reason, skipped=False)

    def reject_each(self, reasons: dict[int, str], column: str) -> None:
        """Reject the lines at some positions, each for its own reason."""
        self.reject(pl.Series(list(reasons), dtype=pl.UInt32), column, pl.Series(reasons.values(), dtype=pl.String))

    def skip(self, where: pl.Series, column: str, reason: pl.Series | str) -> None:
        """Skip lines that are not data, such as totals. The arguments are as for `reject`.

        A line that is both skipped and rejected counts as skipped.
        """
        self._add(where, column, reason, skipped=True)

    def _add(self, where: pl.Series, column: str, reason: pl.Series | str, *, skipped: bool) -> None:
        if where.dtype == pl.Boolean:
            where, reason = where.arg_true(), reason if isinstance(reason, str) else reason.filter(where)
        if len(where):
            name = self.cells(HEADING).gather(where) if column == HEADING else self.heading_of(column, where)
            problems = where.alias("at").to_frame().with_columns(column=name, reason=pl.lit(reason), skipped=skipped)
            self._problems.append(problems.cast(_PROBLEM))

    def skip_totals(self, names: pl.Series, *, are_dated: bool) -> None:
        """Skip the lines whose text in `names` labels a total, such as "Total" or "Depot total".

        With `are_dated`, a longer name such as "Total Fitness" is kept if its line is otherwise valid, since a real
        total would have no date.
        """
        if names.null_count() == len(names):
            return
        surely = names.str.contains(rf"(?i)^{_TOTAL}\s*(:|\(.*\))?$").fill_null(False)
        named = names.str.contains(rf"(?i)^{_TOTAL}\b|\b{_TOTAL}:?$").fill_null(False)
        self.skip(surely | (named & ~self.sound() if are_dated else named), "", A_TOTAL)

    def _where(self, positions: pl.Series) -> pl.Series:
        return pl.repeat(False, len(self), eager=True).scatter(positions, True)

    def skipped(self) -> pl.Series:
        """Return true for the lines that are skipped so far."""
        return self._where(pl.concat(self._problems).filter("skipped")["at"])

    def sound(self) -> pl.Series:
        """Return true for the lines that are accepted so far."""
        has_problem = self._where(pl.concat(self._problems)["at"])
        if not self._is_whole:
            return ~has_problem
        return ~(has_problem | self.anywhere_in_row(has_problem & ~self.skipped()))

    def anywhere_in_row(self, is_so: pl.Series) -> pl.Series:
        """Return for each line whether `is_so` is true for any line of the same row."""
        return self.places.with_columns(is_so=is_so).select(pl.col("is_so").any().over("sheet", "row")).to_series()

    def problems(self) -> pl.DataFrame:
        """Return, in the files' order, each fault of a rejected row, and the first reason for a skipped one."""
        problems, names = pl.concat(self._problems), pl.Series([str(sheet) for sheet in self.sheets])
        problems = problems[self._problems_in_order(problems, names)]
        places = self.places[problems["at"]]
        return problems.with_columns(file=names[places["sheet"]], row=places["row"])

    def _problems_in_order(self, problems: pl.DataFrame, names: pl.Series) -> pl.Series:
        """Return the indexes of `problems` in line order, without duplicates or the faults of skipped lines.

        Texts are compared by hash, as there may be millions.
        """
        text_hash = pl.col("column").hash(1) ^ pl.col("reason").hash(2)
        keys = problems.select("at", "skipped", said=text_hash).with_row_index()
        skipped = keys.filter("skipped").unique("at", keep="first")
        rejected = keys.filter(~self.skipped().gather(keys["at"]))
        keys = pl.concat([rejected, skipped]).sort("at", maintain_order=True)
        row = keys["at"].hash(3)
        if self._is_whole:
            places = self.places[keys["at"]]
            row = names.hash(4)[places["sheet"]] ^ places["row"].hash(3)
        return keys["index"].filter((row ^ keys["said"]).is_first_distinct())

    def verdicts(self) -> pl.DataFrame:
        """Return each `sheet` and `row`, and whether it is `accepted`, and whether it is `skipped`."""
        lines = self.places.with_columns(accepted=self.sound(), skipped=self.skipped())
        if not self._is_whole:
            return lines
        return lines.group_by("sheet", "row", maintain_order=True).agg(pl.any("accepted"), pl.all("skipped"))

    def counts(self) -> Counts:
        verdicts = self.verdicts()
        accepted, skipped = int(verdicts["accepted"].sum()), int(verdicts["skipped"].sum())
        return Counts(accepted, len(verdicts) - accepted - skipped, skipped)
