"""Findings: what one test doubts about one asset, route or group, before similar ones are merged into a warning."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from methodologies.common.checks import Rule
from methodologies.common.data_review.cells import LayerDetails
from methodologies.common.data_review.robust import Positions, Values
from methodologies.common.data_review.working import WorkingTable
from methodologies.common.inputs.readings import Measure
from methodologies.common.inputs.records import Subject, readings_address
from methodologies.trace.sources import Address


@dataclass(frozen=True, eq=False)
class Finding:
    """A suspected fault that one test found in some months of an asset, route or group.

    When findings are merged into a warning, their `seen`, `expected` and `activity` are summed.

    `sentence` is a format string, and never contains a user's text. Its fields are `who`, `its`, `when`, `what`,
    `activity`, `seen` and `expected`, and the last two per unit of activity, `seen_rate` and `expected_rate`.
    """

    rule: Rule
    sentence: str
    cause: str
    subject: Subject
    about: Address
    rows: Sequence[int]
    columns: Positions
    tonnes: Values  # by how much each column makes the reductions too high
    what: str
    seen: float
    expected: float
    unit: str
    activity: float
    activity_unit: str
    can_fill: bool = False
    is_about_baseline: bool = False


def address_of(work: WorkingTable, row: int, layer: LayerDetails) -> Address:
    """Return the `Address` that points a warning at the readings of this row's asset and this layer's measure."""
    accounts = layer.accounts[row]
    measure = accounts[0].stream.measure if accounts else layer.measure
    return readings_address(work.assets[row].subject, Measure(measure), layer.fuel)


def unit_of(layer: LayerDetails, rows: Sequence[int]) -> tuple[str, Values]:
    """Return the unit in which to report the rows' energy, and the GJ per unit for each column."""
    row = next((row for row in rows if layer.units[row]), None)
    if row is None:
        row = next(row for row, name in enumerate(layer.units) if name)
    return layer.units[row], layer.per_unit[row]


def doubt_energy(
    work: WorkingTable,
    rule: Rule,
    sentence: str,
    cause: str,
    cells: tuple[int, Positions],
    carrier: int,
    expected: Values,
    *,
    blame_activity: bool = False,
    can_fill: bool = False,
) -> Finding:
    """Return a finding about an energy in some cells of a row, and put the `expected` GJ into the working table.

    With `blame_activity`, the energy is taken to be right, and the activity is corrected to fit it.
    """
    (row, columns), layer = cells, work.source.energies[carrier]
    unit, per_unit = unit_of(layer, [row])
    seen, activity = work.energy[carrier, row, columns], work.activity[row, columns]
    if blame_activity:
        tonnes = work.set_activity(row, columns, activity * seen.sum() / expected.sum())
    else:
        tonnes = work.set_energy(row, columns, carrier, expected)
    return Finding(
        rule,
        sentence,
        cause,
        work.assets[row].subject,
        address_of(work, row, work.source.activity if blame_activity else layer),
        [row],
        columns,
        tonnes,
        layer.label,
        float(np.sum(seen / per_unit[columns])),
        float(np.sum(expected / per_unit[columns])),
        unit,
        float(activity.sum()),
        work.source.activity.units[row],
        can_fill,
    )


def doubt_activity(
    work: WorkingTable, rule: Rule, sentence: str, cause: str, cells: tuple[int, Positions], expected: Values
) -> Finding:
    """Return a finding about the activity in some cells of a row, and put `expected` into the working table.

    In `sentence`, `seen_rate` and `expected_rate` are per day, such as km/day.
    """
    (row, columns), layer = cells, work.source.activity
    seen = float(work.activity_of(row, columns).sum())
    return Finding(
        rule,
        sentence,
        cause,
        work.assets[row].subject,
        address_of(work, row, layer),
        [row],
        columns,
        work.set_activity(row, columns, expected),
        layer.label,
        seen,
        float(expected.sum()),
        layer.units[row],
        float(work.days[row, columns].sum()),
        "day",
    )
