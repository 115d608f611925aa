"""The test that compares the energy of each route, group, process and building with its baseline's.

It finds faults that affect all of a part's months and assets alike: a wrong baseline, or a wrong unit in every reading.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import Enum, auto
from functools import cached_property

import numpy as np

from methodologies.common.checks import IMPLAUSIBLE, UNUSUAL, Rule
from methodologies.common.data_review.causes import KM_PER_MILE, known_mistake, units_of
from methodologies.common.data_review.findings import Finding, address_of, unit_of
from methodologies.common.data_review.implausible import ImplausibleValue
from methodologies.common.data_review.monthly_expectation import DEVIATIONS
from methodologies.common.data_review.profile import UsualRanges
from methodologies.common.data_review.robust import Positions, Values, groups_of, median, spread
from methodologies.common.data_review.table import HISTORY
from methodologies.common.data_review.working import WorkingTable
from methodologies.trace.equations import figures_in
from methodologies.trace.figures import Calculated, Figure, Stated
from methodologies.trace.units import ENERGY, unit
from methodologies.trace.wording import sentence_case, write_number, write_percent, write_quantity

_FEWEST_PARTS = 4
_HEAT_PUMP = 0.15  # the fewest GJ of electricity that can replace 1 GJ of fuel
_BOILER = 0.5  # the fewest GJ of fuel that can replace 1 GJ of electricity
_SENTENCE = "{who} used {seen_rate} of {what} in {when}, where {its} baseline suggests about {expected_rate}."
_BASELINE_SENTENCE = "The baseline of {who} is implausible for {when}."


class _Blame(Enum):
    """The input that a finding takes to be wrong. The tonnes at stake are those that correcting it would change."""

    BASELINE = auto()
    ACTIVITY = auto()
    ENERGY = auto()
    LOST_ENERGY = auto()


@dataclass(frozen=True, eq=False)
class PartUse:
    """The energy that a part used in a period, and its baseline energy. Both are arrays of [fuel, electricity] GJ."""

    work: WorkingTable
    rows: Positions
    columns: Positions
    used: Values
    baseline: Values

    @property
    def ranges(self) -> UsualRanges:
        return self.work.assets[int(self.rows[0])].ranges

    @cached_property
    def share(self) -> float:
        """Return the ratio of energy used to baseline energy, taking the higher of two ways to add up the energy.

        One adds plain GJ. The other counts electricity as the GJ of fuel that it replaces (`electric_worth`).
        """
        worth = np.array([1, self.ranges.electric_worth])
        return float(max(self.used.sum() / self.baseline.sum(), self.used @ worth / (self.baseline @ worth)))

    @property
    def has_products(self) -> bool:
        """Return whether the part has several products. Its energy then serves more than the one that counts."""
        return bool(self.work.source.has_products[self.rows].any())

    @property
    def is_far_below(self) -> bool:
        return bool(self.used.sum() < self.ranges.far_below * self.baseline.sum())


def part_uses(work: WorkingTable, period: int) -> list[PartUse]:
    """Return the parts whose energy and baseline are both known."""
    columns = work.columns(period)
    energy, activity = work.energy[:, :, columns].sum(axis=2), work.activity[:, columns]
    used = [energy[~work.is_electric].sum(axis=0), energy[work.is_electric].sum(axis=0)]
    baseline = [
        np.where(activity > 0, activity * rate[:, columns], 0).sum(axis=1)
        for rate in (work.fuel_rate, work.electricity_rate)
    ]
    sums = np.array([np.bincount(work.part_of, by_row) for by_row in (*used, *baseline)]).T
    return [
        PartUse(work, rows, columns, energies[:2], energies[2:])
        for rows, energies in zip(groups_of(work.part_of), sums, strict=True)
        if np.isfinite(energies).all() and energies[2:].sum() > 0
    ]


def unlike_baselines(work: WorkingTable, period: int) -> Iterator[Finding]:
    if period == HISTORY or not len(work.energy):
        return
    by_kind: dict[UsualRanges, list[PartUse]] = {}
    for part in part_uses(work, period):
        by_kind.setdefault(part.ranges, []).append(part)
    for ranges, parts in by_kind.items():
        usual, lowest = _usual_share(work, ranges, [part.share for part in parts])
        is_common = len(parts) > 1 and all(part.share < lowest for part in parts)
        for part in parts:
            vanished = _vanished_sides(part)
            if finding := _outside_range(part, usual):
                yield finding
            elif len(vanished) == 1 and part.baseline.all():  # the other energy is then not at fault
                yield _by_carrier(part, vanished[0])
            elif (
                part.share < lowest
                or _fits_better_in_kilometres(part)
                or (part.share > ranges.energy_share.high and not (part.has_products or _is_filled_history(part)))
            ):
                yield _against_baseline(part, usual, is_common=is_common)
            else:
                yield from (_by_carrier(part, side) for side in vanished)


def _usual_share(work: WorkingTable, ranges: UsualRanges, shares: Sequence[float]) -> tuple[float, float]:
    """Return the typical value of `PartUse.share` for one kind of part, and the lowest value that is not suspect.

    Both come from the project's own `shares` where enough are plausible, and otherwise from `ranges.energy_share`.
    """
    fitting = np.log([share for share in shares if share in ranges.energy_share])
    tolerance = work.source.profile.energies[0].tolerances.parts
    if not (tolerance and len(fitting)):
        return ranges.energy_share.usual, ranges.energy_share.low
    level = median(fitting, upper=True)
    if len(fitting) < _FEWEST_PARTS:
        return float(np.exp(level)), ranges.energy_share.low
    limit = max(-np.log1p(-tolerance), DEVIATIONS * float(spread(fitting - level)))
    return float(np.exp(level)), max(ranges.energy_share.low, float(np.exp(level - limit)))


def _readers(part: PartUse) -> list[int]:
    """Return the part's row indices. For a fleet's or group's row, add the rows of the assets that it covers."""
    return [member for row in part.rows.tolist() for member in (row, *part.work.members(row, part.columns))]


def _fits_better_in_kilometres(part: PartUse) -> bool:
    """Return whether distances entered as miles are probably km, judged by a baseline consumption given per km."""
    if part.share * KM_PER_MILE**0.5 > part.ranges.energy_share.usual:
        return False
    stated = stated_consumption(part.work.assets[part.rows[0]].operation.consumption)
    is_metric = stated is not None and stated.unit.as_consumption.name.endswith("km")
    # A few readings in kilometres, such as typed ones, do not prove that the others are really in miles.
    units = [row_units for row in _readers(part) if (row_units := units_of(part.work.source.activity, [row]))]
    return is_metric and bool(units) and all("mi" in row_units for row_units in units)


def _is_filled_history(part: PartUse) -> bool:
    """Return whether the part's history has an estimated reading, which may explain a low baseline.

    A gap in a history is filled with an estimate of 0.
    """
    return bool(part.work.is_estimated[np.ix_(part.rows, part.work.columns(HISTORY))].any())


def stated_consumption(figure: Figure | None) -> Figure | None:
    """Search `figure` and its operands for a consumption that the user entered, such as 40 L/100 km or 2.5 km/L.

    The search is recursive and tries the smallest operand first. Return None if there is none.
    """
    if figure is None or not figure.known:
        return None
    if isinstance(figure.origin, Stated):
        per, wanted = figure.unit.as_consumption.denominator, ("km", "pkm", "tkm")
        return figure if per and any(per.dimension == unit(name).dimension for name in wanted) else None
    if not isinstance(figure.origin, Calculated):
        return None
    operands = [operand for given in figure.origin.operands.values() for operand in figures_in(given)]
    return next(filter(None, map(stated_consumption, sorted(operands, key=lambda operand: operand.value))), None)


def _outside_range(part: PartUse, usual: float) -> Finding | None:
    """Return a finding if the part's baseline consumption or efficiency is one that no real machine has."""
    work, ranges = part.work, part.ranges
    activity_unit = unit(work.source.activity.units[part.rows[0]])
    activity = work.activity[np.ix_(part.rows, part.columns)].sum() * float(activity_unit.scale)
    if ranges.consumption and (consumption := 1000 * part.baseline.sum() / activity) not in ranges.consumption:
        cause = (
            f"That baseline comes to {write_quantity(consumption, ranges.consumption.unit, 3)}, and real ones have "
            f"{ranges.consumption}. Check the baseline consumption and its unit."
        )
        ratio = part.share / usual if not 0.5 < part.share / usual < 2 else ranges.consumption.usual / consumption
        finding = _finding(part, UNUSUAL, cause, ratio, _Blame.BASELINE)
        if value := _implausible_input(work, finding):
            cause = f"The {value.what} {value.verdict}"
            return replace(finding, sentence=_BASELINE_SENTENCE, cause=cause, about=value.about)
        return finding
    if ranges.efficiency and activity_unit.dimension == ENERGY and part.used.sum() > 0 and not part.has_products:
        for whose, energy, blame in (
            ("", part.used, _Blame.ENERGY),
            ("The history has ", part.baseline, _Blame.BASELINE),
        ):
            if (efficiency := activity / energy.sum()) not in ranges.efficiency:
                cause = (
                    f"{whose or 'That is '}an efficiency of {efficiency:.0%}, and real plants have "
                    f"{write_percent(ranges.efficiency.low)} to {write_percent(ranges.efficiency.high)}. "
                    "Check the units of the fuel and the output."
                )
                ratio = efficiency / ranges.efficiency.usual
                return _finding(part, UNUSUAL, cause, ratio if whose else 1 / ratio, blame)
    return None


def _implausible_input(work: WorkingTable, finding: Finding) -> ImplausibleValue | None:
    """Return the implausible entered value that a finding's baseline rests on, or None if there is none."""
    values = list(work.source.profile.implausible_values(work.source.project))
    of_part = [value for value in values if value.subject == finding.subject.title]
    return next((value for value in of_part if value.about == finding.about), of_part[0] if of_part else None)


def _against_baseline(part: PartUse, usual: float, *, is_common: bool) -> Finding:
    work, rows = part.work, part.rows.tolist()
    asset, ratio = work.assets[rows[0]], part.share / usual
    energy, activity = work.source.energies[work.main_carrier(rows, part.columns)], work.source.activity
    stated = stated_consumption(asset.operation.consumption)
    preface = f"{sentence_case(part.ranges.kind)} usually needs about {usual:.0%} of its baseline's energy. "
    if usual != part.ranges.energy_share.usual:
        preface = f"Others like it in this project need about {usual:.0%} of their baseline's energy. "
    if ratio == 0:
        return _finding(part, IMPLAUSIBLE, "The readings are probably lost.", ratio, _Blame.LOST_ENERGY)
    has_metered_peers = work.activity[np.ix_((work.pool_of == rows[0]) & ~work.is_pool, part.columns)].any()
    if has_metered_peers and ratio < 0.5 and asset.operation.sample is None:
        cause = "The shared readings are too small to stand for those assets, whose own readings are probably lost."
        return _finding(part, IMPLAUSIBLE, preface + cause, ratio, _Blame.LOST_ENERGY)
    if (
        "mi" in units_of(activity, _readers(part))
        and 1.25 < max(usual, part.ranges.energy_share.usual) / part.share < 2.5
    ):
        cause = known_mistake(activity.label, KM_PER_MILE, {"mi"})
        return _finding(part, IMPLAUSIBLE, cause, 1 / KM_PER_MILE, _Blame.ACTIVITY)
    if stated and not is_common and not asset.is_pool and (right := _swapped_digits(stated, ratio)):
        cause = f"Two digits of the baseline consumption may be swapped: it is {stated}, and {right} would fit."
        return _finding(part, IMPLAUSIBLE, preface + cause, ratio, _Blame.BASELINE)
    if cause := known_mistake(energy.label, ratio, units_of(energy, rows)):
        also = " The same mistake the other way round in the baseline would look alike."
        return _finding(part, IMPLAUSIBLE, preface + cause + ("" if is_common else also), ratio, _Blame.ENERGY)
    side = "high" if ratio < 1 else "low"
    readings = "readings are missing or in a wrong unit" if ratio < 1 else "readings are doubled or in a wrong unit"
    if asset.operation.history:
        return _finding(
            part, IMPLAUSIBLE, f"{preface}Either the history is too {side}, or {readings}.", ratio, _Blame.BASELINE
        )
    if stated and not is_common and not asset.is_pool:
        cause = f"The baseline consumption of {stated} is probably too {side}. If it is right, {readings}."
        if stated.unit.is_economy:
            side = "low" if ratio < 1 else "high"
            cause = f"The baseline economy of {stated} is probably too {side}. If it is right, {readings}."
        return _finding(part, IMPLAUSIBLE, preface + cause, ratio, _Blame.BASELINE)
    return _finding(
        part, IMPLAUSIBLE, f"{preface}Probably {readings}, or else the baseline is too {side}.", ratio, _Blame.ENERGY
    )


def _swapped_digits(stated: Figure, ratio: float) -> str:
    """Look for a typo such as 53 for 35: two adjacent digits whose swap multiplies the consumption by about `ratio`.

    Return the corrected number as text, or "" if no swap fits.
    """
    if stated.unit.is_economy:
        ratio = 1 / ratio
    digits = f"{Decimal(str(stated.value)).normalize():f}"
    for index in range(len(digits) - 1):
        if digits[index : index + 2].isdigit():
            swapped = float(digits[:index] + digits[index + 1] + digits[index] + digits[index + 2 :])
            if swapped != stated.value and abs(swapped / stated.value / ratio - 1) < 0.08:
                return write_number(swapped)
    return ""


def _vanished_sides(part: PartUse) -> list[int]:
    """Return a list with 0 if fuel use is far below the baseline's, and 1 if electricity use is.

    A fall does not count if the other rose enough to replace it, as when a heat pump replaces a boiler.
    """
    shares, work = part.ranges.carrier_share, part.work
    if shares is None:
        return []
    sides = []
    for side, least_rise in enumerate((_HEAT_PUMP, _BOILER)):
        fall, rise = part.baseline[side] - part.used[side], part.used[1 - side] - part.baseline[1 - side]
        carriers = np.flatnonzero(work.is_electric == bool(side))
        is_read = any(work.source.energies[carrier].accounts[part.rows[0]] for carrier in carriers)
        if is_read and part.used[side] < shares.low * part.baseline[side] and rise < least_rise * fall:
            sides.append(side)
    return sides


def _by_carrier(part: PartUse, side: int) -> Finding:
    """Return a finding about a part's fuel (`side` 0) or electricity (`side` 1), which has nearly vanished."""
    shares, work, rows = part.ranges.carrier_share, part.work, part.rows.tolist()
    assert shares
    carriers = np.flatnonzero(work.is_electric == bool(side))
    ratio = part.used[side] / part.baseline[side] / shares.usual
    layer = work.source.energies[work.main_carrier(rows, part.columns, carriers)]
    cause = known_mistake(layer.label, ratio, units_of(layer, rows))
    cause = cause or "Either readings are missing or in a wrong unit, or the baseline is too high."
    is_side = np.arange(2) == side
    alone = replace(part, used=part.used * is_side, baseline=part.baseline * is_side)
    return _finding(alone, IMPLAUSIBLE, f"No other energy has taken its place. {cause}", ratio, _Blame.ENERGY, carriers)


def _finding(
    part: PartUse, rule: Rule, cause: str, ratio: float, blame: _Blame, carriers: Positions | None = None
) -> Finding:
    """Return a finding about a part whose energy is `ratio` times what its baseline suggests.

    If `blame` is on the energy, also correct that energy in the working table.
    """
    work, rows = part.work, part.rows[part.work.activity[np.ix_(part.rows, part.columns)].any(axis=1)]
    columns = part.columns[work.activity[np.ix_(rows, part.columns)].any(axis=0)]
    cells, asset = np.ix_(rows, columns), work.assets[rows[0]]
    carrier = work.main_carrier(rows.tolist(), columns, carriers)
    layer, activity = work.source.energies[carrier], work.activity[cells]
    unit_name, per_unit = unit_of(layer, rows.tolist())
    seen = work.energy[carrier][cells]
    missing = part.used.sum() * (1 / ratio - 1) if ratio else part.baseline.sum() * part.ranges.energy_share.usual
    expected = np.maximum(seen + missing * activity / activity.sum(), 0) if missing > 0 else seen / ratio

    about = address_of(work, rows[0], work.source.activity if blame is _Blame.ACTIVITY else layer)
    if blame in (_Blame.BASELINE, _Blame.ACTIVITY):
        tonnes = (activity * work.tonnes_rate[cells] * work.source.sample_scale[cells]).sum(axis=0) * (1 - ratio)
        stated = stated_consumption(asset.operation.consumption)
        if blame is _Blame.BASELINE and stated and isinstance(stated.origin, Stated):
            about = stated.origin.address
    else:
        tonnes = np.sum(
            [work.set_energy(row, columns, carrier, right) for row, right in zip(rows, expected, strict=True)], axis=0
        )
    return Finding(
        rule,
        _SENTENCE,
        cause,
        asset.part,
        about,
        rows.tolist(),
        columns,
        tonnes,
        layer.label,
        float((seen / per_unit[columns]).sum()),
        float((expected / per_unit[columns]).sum()),
        unit_name,
        float(activity.sum()),
        work.source.activity.units[rows[0]],
        can_fill=blame is _Blame.LOST_ENERGY,
        is_about_baseline=True,
    )
