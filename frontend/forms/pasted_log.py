"""Reading a pasted log, which has a line for each asset and month, and a column for each measure."""

import calendar
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence

from frontend.forms.pasted_block import BLANKS, Block, Cells, Line, Month, UnclearBlockError, month_of
from monitoring.imports.reader.units import names_a_unit
from monitoring.imports.reader.words import fold, says
from monitoring.imports.vocabulary import HEADINGS
from monitoring.values.spelling import meanings_of

_MOST_COLUMNS = 60
_OVER_IDS = (*HEADINGS["asset"], "no", "number")
_OVER_YEARS = (*HEADINGS["year"], "year")

Test = Callable[[str], object]


def log_in(table: list[Cells], is_id: Test, is_measure: Test, *, has_several_assets: bool) -> Block | None:
    """Return the table as a block with a line for each asset and column of numbers, or None if it is not a log."""
    width = max(map(len, table), default=0)
    if not 3 <= width <= _MOST_COLUMNS:
        return None
    table = [[cell if cell not in BLANKS else "" for cell in line] + [""] * (width - len(line)) for line in table]
    dated = Counter[int]()
    for line in table:
        months = [at for at, cell in enumerate(line) if month_of(cell, True) or month_of(cell, False)]
        months = [at for at in months if not is_id(line[at])]
        if len(months) == 1 and any(map(meanings_of, line)):
            dated[months[0]] += 1
    if not dated:
        return None
    log = _Log(list(filter(any, table)), dated.most_common(1)[0][0], is_id, is_measure)
    ids_at = log.column_of_ids(has_several_assets=has_several_assets)
    return None if ids_at is None else log.block(ids_at)


class _Log:
    def __init__(self, table: list[Cells], months_at: int, is_id: Test, is_measure: Test) -> None:
        self._months_at, self._is_id, self._is_measure = months_at, is_id, is_measure
        first = next(at for at, line in enumerate(table) if self._is_dated(line) or any(map(meanings_of, line)))
        if not self._is_dated(table[first]) and all(is_id(cell) for cell in table[first] if meanings_of(cell)):
            first += 1  # those numbers are ids, as headings
        self._above, self._body = table[:first], table[first:]
        has_headings = self._above and sum(map(bool, self._above[-1])) > 1
        self._headings = self._above.pop() if has_headings else [""] * len(table[0])
        self._years_at = next((at for at, cell in enumerate(self._headings) if fold(cell) in _OVER_YEARS), None)
        self._dated = list(filter(self._is_dated, self._body))
        columns = {at: [line[at] for line in self._dated if line[at]] for at in range(len(table[0]))}
        self._columns = {at: cells for at, cells in columns.items() if cells and at not in (months_at, self._years_at)}
        self._of_numbers = [
            at
            for at, cells in self._columns.items()
            if 2 * sum(bool(meanings_of(cell)) for cell in cells) >= len(cells)
            or (is_measure(self._headings[at]) and any(map(meanings_of, cells)))
        ]

    def _is_dated(self, line: Cells) -> bool:
        return any(month_of(line[self._months_at], is_day_first) for is_day_first in (True, False))

    def column_of_ids(self, *, has_several_assets: bool) -> int | None:
        """Return the column that says which asset each line is of, even if none of its ids is known."""
        counts = {}
        for at, cells in self._columns.items():
            heading, known = self._headings[at], list(filter(self._is_id, cells))
            is_before_values = min(self._of_numbers, default=-1) >= at and self._of_numbers != [at]
            is_headed_so = says(heading, _OVER_IDS) and not self._is_measure(heading)
            if at not in self._of_numbers:
                may_be = is_before_values and (known or has_several_assets) and (known or not self._names_measures(at))
                may_be = may_be or 2 * len(known) > len(self._dated)
            elif self._of_numbers == [at] or self._is_id(heading) or self._is_measure(heading):
                may_be = False
            else:
                may_be = is_before_values and (known or (is_headed_so and has_several_assets))
            if may_be:
                counts[at] = len(set(known))
        best = [at for at, count in counts.items() if count == max(counts.values())]
        if len(best) > 1 and counts[best[0]]:
            raise UnclearBlockError("The block has two columns of ids. Copy it with only one of them.")
        return best[0] if best else None

    def _names_measures(self, at: int) -> bool:
        """Return whether a column says what each line measures, as "LNG" or "km" does."""
        cells = set(self._columns[at])
        is_before_values = at < max(self._of_numbers, default=0)
        is_headed_so = fold(self._headings[at]) in map(fold, HEADINGS["of"])
        return is_headed_so or all(map(names_a_unit, cells)) or (is_before_values and any(map(self._is_measure, cells)))

    def block(self, ids_at: int) -> Block:
        values_at = [at for at in self._of_numbers if at != ids_at]
        of_words = [at for at in self._columns if at not in (ids_at, *values_at)]
        labels_at = list(filter(self._names_measures, of_words))
        if labels_at and len(values_at) > 1:
            raise UnclearBlockError(
                "The block names a fuel, measure or unit on each line, but has several columns of values. "
                "Copy it with only one of them, or import it as a file."
            )
        if len(values_at) > 1 and not any(self._headings[at] for at in values_at):
            raise UnclearBlockError(
                f"The block has {len(values_at)} columns of values, and nothing says which is which. "
                "Copy it with its row of headings, or with one column of values at a time."
            )
        months, positions = _months_named(line[self._months_at] for line in self._dated), dict[Month, int]()
        found: defaultdict[tuple[int, tuple[str, ...]], dict[int, str]] = defaultdict(dict)
        strays = []
        for line in self._body:
            month = months.get(line[self._months_at])
            if month and self._years_at is not None and not month.year:
                year = line[self._years_at]
                month = month._replace(year=int(year)) if re.fullmatch("[0-9]{4}", year) else None
            if not (month and line[ids_at]):
                if any(meanings_of(line[at]) for at in values_at):
                    strays.append(" ".join(filter(None, line)))
                continue
            position = positions.setdefault(month, len(positions))
            for at in (at for at in values_at if line[at]):
                labels = (line[ids_at], *(line[other] for other in labels_at), self._headings[at])
                values = found[at, tuple(filter(None, labels))]
                if position in values:
                    raise UnclearBlockError(
                        f"“{line[ids_at][:40]}” has two lines for {line[self._months_at]}. "
                        "Copy one line with the month's total, or import the log as a file."
                    )
                values[position] = line[at]
        lines = [Line(list(labels), values) for (_, labels), values in found.items()]
        titles = [cell for line in self._above for cell in line if cell]
        by_position = dict(enumerate(positions))
        return Block(
            titles, by_position, lines, is_turned=False, is_log=True, strays=strays, value_columns=len(values_at)
        )


def _months_named(cells: Iterable[str]) -> dict[str, Month]:
    """Return the month that each cell stands for. A date stands for its month only if it is the first or last day."""
    texts = set(cells)
    for is_day_first in (True, False):
        months = {text: month for text in texts if (month := month_of(text, is_day_first))}
        if len(months) == len(texts) and all(_is_whole(*named, is_day_first) for named in months.items()):
            return months
    raise UnclearBlockError(
        "The block's dates are single days, and this table holds the totals of months. "
        "Write each month as in “Mar-25”, or import the log as a file."
    )


def _is_whole(text: str, month: Month, is_day_first: bool) -> bool:
    numbers: Sequence[str] = re.findall(r"\d+", text)
    if len(numbers) == 3:
        day = numbers[2] if len(numbers[0]) == 4 else numbers[0 if is_day_first else 1]
    elif re.match(r"\d\d?[ -][^\W\d]", text):
        day = numbers[0]
    else:
        return True
    return int(day) in (1, calendar.monthrange(month.year or 2001, month.number)[1])
