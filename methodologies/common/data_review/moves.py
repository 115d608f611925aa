"""Assets that move from one part to another, such as buses that change route. Each still has one row in the table."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from methodologies.common.data_review.robust import Positions, Values
from methodologies.common.data_review.table import Column
from methodologies.common.days import Span
from methodologies.common.year import Operation, PartEmissions


@dataclass(frozen=True)
class Stay:
    """Days of one calendar year of a period on which an asset belongs to one part."""

    days: Span
    part: PartEmissions
    operation: Operation


class Moves:
    """The stays of one asset that belongs to more than one part, laid over the table's columns."""

    def __init__(self, stays: Sequence[Stay], columns: Sequence[Column]) -> None:
        self.stays = sorted(stays, key=lambda stay: stay.days)
        self._days = np.array([[(stay.days & column.span).days for column in columns] for stay in self.stays])
        _, self._labels = np.unique([stay.part.subject.id for stay in self.stays], return_inverse=True)

    def blend(self, by_stay: Values) -> Values:
        """Return, for each column, the mean of a value of each stay, weighted by the stays' days in that column."""
        weighted = np.where(self._days > 0, by_stay[:, None] * self._days, 0)
        return np.asarray(weighted.sum(axis=0) / self._days.sum(axis=0))

    def columns_by_stay(self) -> list[Positions]:
        """Return, for each stay, the columns of any year in which the asset spends most days in that stay's part."""
        label_of = np.where(self._days.any(axis=0), self._labels[self._days.argmax(axis=0)], -1)
        return [np.flatnonzero(label_of == label) for label in self._labels]

    def main_stay(self, columns: Positions) -> int:
        """Return the index of a stay in the part where the asset spends most days of the given columns."""
        days = self._days[:, columns].sum(axis=1)
        main_label = np.bincount(self._labels, days).argmax()
        return int(np.where(self._labels == main_label, days, -1).argmax())
