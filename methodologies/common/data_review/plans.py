"""The tests that compare ex-ante plans and a registered estimate with the usual ranges."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from methodologies.common.checks import IMPLAUSIBLE, UNUSUAL, Checks, Rule
from methodologies.common.data_review.profile import UsualRanges
from methodologies.common.inputs.plans import EstimatedStretch, Plan
from methodologies.trace.figures import Figure
from methodologies.trace.sources import Address
from methodologies.trace.units import DISTANCE, ENERGY, unit
from methodologies.trace.wording import write_number, write_percent, write_quantity

_ODD_ROW = 4  # a registered row is doubted if its project-to-baseline ratio is off the median by this factor


@dataclass(frozen=True)
class PlannedUse:
    """A plan's activity, energy and emissions over some days. Each energy is a pair of fuel and electricity, in GJ."""

    plan: Plan
    ranges: UsualRanges
    asset_days: float  # the days, times the number of planned assets
    activity: Figure
    baseline_energy: tuple[float, float]
    project_energy: tuple[float, float]
    baseline: float  # in tonnes
    project: float


def doubt_plans(uses: Sequence[PlannedUse], checks: Checks) -> None:
    by_plan: dict[str, list[PlannedUse]] = {}
    for use in uses:
        by_plan.setdefault(use.plan.id, []).append(use)
    for plan_uses in by_plan.values():
        _doubt_plan(plan_uses, checks)


def _doubt_plan(uses: Sequence[PlannedUse], checks: Checks) -> None:
    """Add at most one warning for a plan, with the tonnes at stake over the whole crediting period."""
    first, plan, ranges = uses[0], uses[0].plan, uses[0].ranges
    baseline, project = sum(use.baseline for use in uses), sum(use.project for use in uses)
    before, after = sum(first.baseline_energy), sum(first.project_energy)
    if not (math.isfinite(baseline + project + before + after) and before > 0 and first.activity.value > 0):
        return
    activity = first.activity.value * float(first.activity.unit.scale)
    worth = ranges.electric_worth
    weighted = [fuel + worth * electricity for fuel, electricity in (first.project_energy, first.baseline_energy)]
    share = max(after / before, weighted[0] / weighted[1])

    def warn(rule: Rule, message: str, stake: float) -> None:
        checks.add(rule, f"{plan.title} {message}", plan.address(), stake=stake)

    is_distance, is_energy = (first.activity.unit.dimension == dimension for dimension in (DISTANCE, ENERGY))
    if ranges.consumption and (consumption := 1000 * before / activity) not in ranges.consumption:
        message = (
            f"has a baseline consumption of {write_quantity(consumption, ranges.consumption.unit, 3)}, and real ones "
            f"have {ranges.consumption}. Check its value and its unit."
        )
        ratio = (
            share / ranges.energy_share.usual
            if share not in ranges.energy_share
            else ranges.consumption.usual / consumption
        )
        warn(UNUSUAL, message, baseline * (1 - ratio))
    elif ranges.daily_distance and is_distance and (daily := activity / first.asset_days) not in ranges.daily_distance:
        message = (
            f"has each vehicle drive {write_quantity(round(daily), 'km')} a day, and no more than "
            f"{write_number(ranges.daily_distance.high)} km is usual. The distance is for one vehicle in a year."
        )
        warn(UNUSUAL, message, (baseline - project) * (1 - ranges.daily_distance.usual / daily))
    elif ranges.efficiency and is_energy and after and (efficiency := activity / after) not in ranges.efficiency:
        message = (
            f"has an efficiency of {efficiency:.0%}, which no real plant has. Check the units of its fuel and output."
        )
        warn(UNUSUAL, message, project * (efficiency / ranges.efficiency.usual - 1))
    elif share not in ranges.energy_share:
        message = (
            f"uses {write_percent(round(share, 3))} of its baseline's energy, and {ranges.kind} usually needs about "
            f"{ranges.energy_share.usual:.0%}. Check both figures and their units."
        )
        ratio = share / ranges.energy_share.usual
        warn(IMPLAUSIBLE, message, project * (1 / ratio - 1) if ratio else baseline * min(ranges.energy_share.usual, 1))


def doubt_registered(rows: Sequence[EstimatedStretch], checks: Checks) -> None:
    """Warn of rows of a registered estimate whose ratio of project to baseline emissions is far from the others'."""
    tonnes = {i: (row.baseline.to(unit("t")), row.project.to(unit("t"))) for i, row in enumerate(rows)}
    shares = {i: project / baseline for i, (baseline, project) in tonnes.items() if baseline and project}
    if len(shares) < 3:
        return
    usual = median(shares.values())
    for i, share in shares.items():
        if not 1 / _ODD_ROW < share / usual < _ODD_ROW:
            message = (
                f"The registered estimate for {rows[i].span} has project emissions of {share:.1%} of its baseline, "
                f"where its other rows have {usual:.1%}. A decimal point has probably slipped."
            )
            baseline, project = tonnes[i]
            stake = min(baseline * usual - project, baseline - project / usual, key=abs)
            checks.add(
                UNUSUAL, message, Address("registered_estimate", field=f"{i}.project"), rows[i].span, stake=stake
            )
