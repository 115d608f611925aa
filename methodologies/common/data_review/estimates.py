"""The list of readings that were estimated and not measured, each with the tonnes of CO2 that it accounts for."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np

from methodologies.common.as_json import write_days
from methodologies.common.data_review.table import HISTORY
from methodologies.common.data_review.tabulating import Tabulation
from methodologies.common.readings.totals import EstimatedReading
from methodologies.trace.document import Json
from methodologies.trace.units import unit


def estimates_in(source: Tabulation, period: int, estimates: Sequence[EstimatedReading]) -> list[Json]:
    """Return the estimated readings of `period` and of the history as JSON.

    `tonnes` is the emissions of an estimated energy, or the baseline emissions credited for an estimated activity.
    """
    columns = np.flatnonzero([column.period in (HISTORY, period) for column in source.columns])
    span = source.periods[period - 1].span
    carriers = {(layer.measure, layer.fuel): carrier for carrier, layer in enumerate(source.energies)}
    gigajoules_in = cache(source.gigajoules_in)
    written = []
    for (stream, days, _, amount, _), reason in estimates:
        row, carrier = source.row_of.get(stream.asset), carriers.get((stream.measure, stream.fuel))
        tonnes = math.nan
        if row is None:
            if not days & span:
                continue
        else:
            inside = source.grid.days_of(row, days)[columns]
            if not inside.any():
                continue
            cols, amounts = columns[inside > 0], float(amount) * inside[inside > 0] / days.days
            if carrier is not None:
                tonnes = float(amounts @ (gigajoules_in(stream.fuel, stream.unit) * source.factors[carrier, row])[cols])
            elif stream.measure == source.activity.measure and cols[0] in source.grid.runs[1]:
                shown = unit(source.activity.units[row])
                if shown.dimension == unit(stream.unit).dimension:
                    tonnes = float(amounts @ source.baseline_rates[0, row, cols]) * float(
                        unit(stream.unit).factor_to(shown)
                    )
        if not amount:
            tonnes = 0.0
        written.append(
            {
                "asset": stream.asset or None,
                "measure": stream.measure,
                "fuel": stream.fuel or None,
                **write_days(days),
                "quantity": f"{amount:f} {stream.unit}",
                "reason": reason,
                "tonnes": float(f"{tonnes:.9g}") if math.isfinite(tonnes) else None,
            }
        )
    return written
