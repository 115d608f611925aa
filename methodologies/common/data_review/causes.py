"""The diagnosis of the likeliest cause of an intensity (energy per unit of activity) that is too low or too high."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from statistics import median
from typing import NamedTuple

import numpy as np

from methodologies.common.checks import Rule
from methodologies.common.data_review.cells import LayerDetails
from methodologies.common.data_review.findings import Finding, doubt_energy
from methodologies.common.data_review.robust import Positions, Values
from methodologies.common.data_review.working import WorkingTable
from methodologies.trace.units import unit
from methodologies.trace.wording import write_count, write_number

KM_PER_MILE = float(unit("mi").scale)


class WrongUnit(NamedTuple):
    """A common mistake of units: numbers in the unit `meant` were imported or entered as the unit `read_as`."""

    meant: str
    read_as: str
    words: str

    @property
    def times(self) -> float:
        """Return the factor by which the mistake multiplies an amount."""
        return float(unit(self.read_as).factor_to(unit(self.meant)))


WRONG_UNITS = (
    WrongUnit("km", "mi", "Kilometres were probably read as miles"),
    WrongUnit("mi", "km", "Miles were probably read as kilometres"),
    WrongUnit("kg", "lb", "Kilograms were probably read as pounds"),
    WrongUnit("lb", "kg", "Pounds were probably read as kilograms"),
    WrongUnit("t", "kg", "Tonnes were probably read as kilograms"),
    WrongUnit("kg", "t", "Kilograms were probably read as tonnes"),
    WrongUnit("gal_us", "L", "US gallons were probably read as litres"),
    WrongUnit("L", "gal_us", "Litres were probably read as US gallons"),
    WrongUnit("m3", "ft3", "Cubic metres were probably read as cubic feet"),
    WrongUnit("kWh", "MJ", "Kilowatt-hours were probably read as megajoules"),
    WrongUnit("kWh", "Wh", "Kilowatt-hours were probably read as watt-hours"),
    WrongUnit("Wh", "kWh", "Watt-hours were probably read as kilowatt-hours"),
    WrongUnit("MWh", "kWh", "Megawatt-hours were probably read as kilowatt-hours"),
    WrongUnit("kWh", "MWh", "Kilowatt-hours were probably read as megawatt-hours"),
)
_UNIT_MATCH, _DECIMAL_MATCH = 0.2, 0.4  # how far a ratio's logarithm may be from that of the mistake
_OTHER_CAUSE = 0.4  # two ratios whose logarithms differ by more than this are given separate causes


@dataclass(frozen=True, eq=False)
class Deviation:
    """Months in which one asset's energy does not fit its activity. `findings_of` adds a cause to make a `Finding`."""

    rule: Rule
    sentence: str
    row: int
    columns: Positions
    carrier: int
    expected: Values  # in GJ
    activity_ratio: float = 1  # the activity over what is usual for it
    cause: str = ""  # set if the test already knows the cause


def units_of(layer: LayerDetails, rows: Sequence[int]) -> set[str]:
    return {account.stream.unit for row in rows for account in layer.accounts[row]}


def known_mistake(what: str, times: float, units: Collection[str]) -> str:
    """Explain an amount that is `times` its expected value, such as "Tonnes were probably read as kilograms: …".

    `units` are the units of its readings. Return "" if neither a wrong unit nor a slipped decimal point fits.
    """
    if not 0 < times < math.inf:
        return ""
    for wrong in WRONG_UNITS:
        is_large = abs(math.log10(wrong.times)) > 1
        if wrong.read_as in units and abs(math.log(times / wrong.times)) < (
            _DECIMAL_MATCH if is_large else _UNIT_MATCH
        ):
            return f"{wrong.words}: check the unit of the {what}."
    places = round(math.log10(times))
    if 0 < abs(places) <= 6 and abs(math.log(times / 10**places)) < _DECIMAL_MATCH:
        how = f"about {write_number(10 ** abs(places))} times too {'high' if places > 0 else 'low'}"
        slip = f"its decimal point has slipped by {write_count(abs(places), 'place')}"
        return f"The {what} is {how}: probably {slip}, or its unit is wrong."
    return ""


def wrong_unit_in(cause: str) -> WrongUnit | None:
    """Return the item of `WRONG_UNITS` whose `words` occur in the sentence `cause`, or None."""
    return next((wrong for wrong in WRONG_UNITS if wrong.words in cause), None)


def _cause(what: str, times: float, units: Collection[str]) -> str:
    if mistake := known_mistake(what, times, units):
        return mistake
    if times < 1:
        return f"Some readings of the {what} are probably missing."
    if "km" in units and abs(math.log(times / KM_PER_MILE)) < _UNIT_MATCH / 2:
        return f"The {what} is 1.6 times too high, as if kilometres had been taken for miles and converted."
    if abs(math.log(times / 2)) < _UNIT_MATCH / 2:
        return f"The {what} was probably entered twice."
    return f"A reading of the {what} is probably too high, or belongs to another asset or month."


def findings_of(work: WorkingTable, deviations: Sequence[Deviation]) -> Iterator[Finding]:
    """Yield a finding for each deviation, and correct its cells in `work`. Similar ratios get the same cause."""
    alike: defaultdict[tuple[object, ...], list[tuple[float, Deviation]]] = defaultdict(list)
    for deviation in deviations:
        seen = work.energy[deviation.carrier, deviation.row, deviation.columns].sum()
        ratio = float(np.clip(np.nan_to_num(seen / deviation.expected.sum(), nan=1), 1e-9, 1e9))
        blames_activity = _blames_activity(work, deviation, ratio)
        key = (deviation.rule, deviation.carrier, deviation.cause, blames_activity, ratio > 1)
        alike[key].append((math.log(ratio), deviation))
    for (*_, is_activity, _), by_ratio in alike.items():
        for cluster in _clusters(by_ratio):
            yield from _doubt(work, cluster, blames_activity=bool(is_activity))


def _blames_activity(work: WorkingTable, deviation: Deviation, ratio: float) -> bool:
    """Return whether the activity, and not the energy, is the likelier reason for the unusual intensity."""
    if deviation.cause or work.source.profile.activity is None or work.is_pool[deviation.row]:
        return False
    units = units_of(work.source.activity, [deviation.row])
    if units - {work.source.activity.units[deviation.row]} and known_mistake("", 1 / ratio, units & {"mi"}):
        return True
    if not 0 < deviation.activity_ratio < math.inf:
        return False
    activity = math.log(deviation.activity_ratio)
    return abs(activity + math.log(ratio)) < abs(activity)


def _clusters(listed: list[tuple[float, Deviation]]) -> Iterator[list[tuple[float, Deviation]]]:
    cluster: list[tuple[float, Deviation]] = []
    for pair in sorted(listed, key=lambda pair: pair[0]):
        if cluster and (pair[0] - cluster[-1][0] > _OTHER_CAUSE or pair[0] - cluster[0][0] > 2 * _OTHER_CAUSE):
            yield cluster
            cluster = []
        cluster.append(pair)
    yield cluster


def _doubt(work: WorkingTable, cluster: list[tuple[float, Deviation]], *, blames_activity: bool) -> Iterator[Finding]:
    ratio, first = math.exp(median(logarithm for logarithm, _ in cluster)), cluster[0][1]
    layer = work.source.activity if blames_activity else work.source.energies[first.carrier]
    times, units = 1 / ratio if blames_activity else ratio, units_of(layer, [deviation.row for _, deviation in cluster])
    # Offer no estimate for a wrong unit or a slipped decimal point, since the user can correct the reading.
    is_lost = ratio < 1 and not blames_activity and (bool(first.cause) or not known_mistake("", times, units))
    cause = first.cause or _cause(layer.label, times, units)
    for _, deviation in cluster:
        cells = (deviation.row, deviation.columns)
        yield doubt_energy(
            work,
            deviation.rule,
            deviation.sentence,
            cause,
            cells,
            deviation.carrier,
            deviation.expected,
            blame_activity=blames_activity,
            can_fill=is_lost,
        )
