"""Formulas for the activity by which an intensity is divided. They are the live form of `MonthlyTable.credited`."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence

from methodologies.common.data_review.table import MonthlyTable
from methodologies.trace.wording import write_month
from monitoring.reports.workbook.expressions import ZERO, Expression, number
from monitoring.reports.workbook.samples import SampledGroup
from monitoring.reports.workbook.workings import WorkingsSheet

# Gives the terms of a row's own activity in some columns that follow each other.
OwnActivity = Callable[[int, Sequence[int]], list[Expression]]


class CreditedActivity:
    """An asset is credited with its own activity or, outside a sample, with the sample's mean for each of its days.

    The row of a fleet or group is credited with the activity of the assets that its readings cover.
    """

    def __init__(
        self, table: MonthlyTable, own: OwnActivity, groups: Iterable[SampledGroup], workings: WorkingsSheet
    ) -> None:
        self._table, self._own, self._workings = table, own, workings
        self._drawn = {group.title: {year: set(ids) for year, ids in group.drawn.items()} for group in groups}
        self._of_pool: defaultdict[str | None, list[int]] = defaultdict(list)
        self._of_group: defaultdict[str, list[int]] = defaultdict(list)
        for position, row in enumerate(table.rows):
            if row.is_asset:
                self._of_pool[row.pool].append(position)
                self._of_group[row.group].append(position)
        self._means: dict[tuple[str, int], Expression] = {}

    @property
    def has_samples(self) -> bool:
        return bool(self._drawn)

    def of_row(self, row: int, columns: Sequence[int]) -> list[Expression]:
        table, asset = self._table, self._table.rows[row]
        if asset.is_asset and asset.group not in self._drawn:
            return self._own(row, columns)
        if asset.is_asset:
            return [term for column in columns for term in self.of_assets([row], column)]
        covered = {
            column: [member for member in self._of_pool[asset.id] if table.is_shared[member, column]]
            for column in columns
        }
        return [
            self._line(
                f"Activity that the readings of {asset.title} cover", self.of_assets(members, column), row, column
            )
            for column, members in covered.items()
            if members
        ]

    def of_assets(self, rows: Iterable[int], column: int) -> list[Expression]:
        terms, undrawn_days = [], Counter[str]()
        for row in rows:
            if self._is_undrawn(row, column):
                undrawn_days[self._table.rows[row].group] += int(self._table.days[row, column])
            else:
                terms += self._own(row, [column])
        return terms + [number(days) * self._daily_mean(group, column) for group, days in undrawn_days.items() if days]

    def _is_undrawn(self, row: int, column: int) -> bool:
        asset, year = self._table.rows[row], self._table.columns[column].span.first.year
        return asset.group in self._drawn and asset.id not in self._drawn[asset.group].get(year, ())

    def _daily_mean(self, group: str, column: int) -> Expression:
        if (group, column) not in self._means:
            drawn = [row for row in self._of_group[group] if not self._is_undrawn(row, column)]
            mean = ZERO
            if days := int(self._table.days[drawn, column].sum()):
                total = self._line(
                    f"Activity of the sample of {group}", self.of_assets(drawn, column), drawn[0], column
                )
                mean = total / number(days)
            self._means[group, column] = mean
        return self._means[group, column]

    def _line(self, label: str, terms: Sequence[Expression], row: int, column: int) -> Expression:
        label, unit_name = (
            f"{label}, {write_month(self._table.columns[column].span.first)}",
            self._table.activity.units[row],
        )
        return self._workings.line(label, self._workings.total(label, terms, unit_name), unit_name)
