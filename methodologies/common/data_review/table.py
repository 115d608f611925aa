"""The table of activity and energy by asset and month, which the tests, pages, exports and API all read."""

import io
import json
import zlib
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from methodologies.common.data_review.robust import Mask, Positions, Values
from methodologies.common.days import Span
from methodologies.trace.document import Json

HISTORY = 0  # used as the period number of the history's columns
NO_DOUBT = -1
_LAYER_ARRAYS = ("amount", "gigajoules", "is_read", "is_estimated")
_TABLE_ARRAYS = ("first_day", "last_day", "credited", "baseline", "emissions", "is_shared", "doubt")


class Column(NamedTuple):
    """A column of the table: the days of a calendar month that lie in one period, or in the history."""

    span: Span
    period: int


class Row(NamedTuple):
    """A row of the table: an asset, or a fleet or group whose readings cover several assets."""

    id: str
    title: str
    name: str
    group: str  # the title of its route or group; empty for an asset that has no peers
    is_asset: bool
    pool: str | None  # the id of the fleet or group whose readings may cover this asset
    product: str = ""  # the product whose output is the row's activity, if its readings name one


@dataclass(frozen=True, eq=False)
class Layer:
    """One quantity of the table, such as distance or diesel, as arrays of assets by months."""

    measure: str
    fuel: str
    units: list[str]  # by row; empty for a row that has no reading of it
    amount: Values
    gigajoules: Values  # the net energy; 0 for the activity
    is_read: Mask
    is_estimated: Mask

    @property
    def label(self) -> str:
        return self.fuel or self.measure


@dataclass(frozen=True, eq=False)
class MonthlyTable:
    """A project's activity and energy as read, uncorrected, in arrays with a row per asset and a column per month."""

    columns: list[Column]
    rows: list[Row]
    activity: Layer
    energies: list[Layer]
    # The days of a cell on which its asset counts, as ordinals. Where there are none, the last is before the first.
    first_day: Positions
    last_day: Positions
    # The activity to which a row's energy belongs. A vehicle outside a sample gets the sample's daily mean, and a
    # fleet's or group's row gets the activity of the assets that its readings cover.
    credited: Values
    # The tonnes of CO2 that the cell's activity earns, and that its energy emits.
    baseline: Values
    emissions: Values
    is_shared: Mask  # whether the readings of a fleet, group or sample replace the asset's own
    doubt: Positions  # the index in `doubts` of the largest doubt about the cell, or `NO_DOUBT`
    doubts: list[Json] = field(default_factory=list)  # each with its `period`, `key`, `message` and more

    @cached_property
    def days(self) -> Positions:
        return np.asarray(np.maximum(self.last_day - self.first_day + 1, 0))

    @cached_property
    def row_of(self) -> dict[str, int]:
        """Return a mapping from each asset's id to the index of its row."""
        return {row.id: position for position, row in enumerate(self.rows)}

    def columns_of(self, period: int) -> Positions:
        return np.flatnonzero([column.period == period for column in self.columns])

    def keys_in(self, period: int) -> set[str]:
        """Return the `key` of each doubt that marks a cell of the period. Pass `HISTORY` for the history's cells."""
        positions = np.unique(self.doubt[:, self.columns_of(period)])
        return {self.doubts[position]["key"] for position in positions if position != NO_DOUBT}

    def span_of(self, row: int, column: int) -> Span:
        """Return the part of a column's month that lies in the window of the row's asset."""
        return Span(date.fromordinal(self.first_day[row, column]), date.fromordinal(self.last_day[row, column]))

    def packed(self) -> bytes:
        """Return the table as compressed bytes for storage. Stored tables depend on this format."""
        layers = [self.activity, *self.energies]
        outline = {
            "columns": [(str(span.first), str(span.last), period) for span, period in self.columns],
            "rows": self.rows,
            "layers": [(layer.measure, layer.fuel, layer.units) for layer in layers],
            "doubts": self.doubts,
        }
        arrays: dict[str, Any] = {name: getattr(self, name) for name in _TABLE_ARRAYS}
        arrays |= {name: np.stack([getattr(layer, name) for layer in layers]) for name in _LAYER_ARRAYS}
        arrays |= {name: arrays[name].astype(np.float32) for name in ("baseline", "emissions")}  # to 1 g in 10 t
        np.savez(content := io.BytesIO(), outline=np.frombuffer(json.dumps(outline).encode(), np.uint8), **arrays)
        return zlib.compress(content.getvalue(), level=1)

    @classmethod
    def unpacked(cls, packed: bytes) -> "MonthlyTable":
        arrays = dict(np.load(io.BytesIO(zlib.decompress(packed))))
        outline = json.loads(arrays["outline"].tobytes())
        activity, *energies = (
            Layer(measure, fuel, units, *(arrays[name][position] for name in _LAYER_ARRAYS))
            for position, (measure, fuel, units) in enumerate(outline["layers"])
        )
        columns = [
            Column(Span(date.fromisoformat(first), date.fromisoformat(last)), period)
            for first, last, period in outline["columns"]
        ]
        rows = [Row(*row) for row in outline["rows"]]
        return cls(
            columns,
            rows,
            activity,
            energies,
            doubts=outline["doubts"],
            **{name: arrays[name] for name in _TABLE_ARRAYS},
        )
