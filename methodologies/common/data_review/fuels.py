"""Checks for poorly supported fuel values: bills not marked as gross or net, and values from one small delivery."""

from collections.abc import Iterator

import numpy as np

from methodologies.common.checks import Check, doubt
from methodologies.common.data_review.table import HISTORY
from methodologies.common.data_review.tabulating import CalculatedPeriod
from methodologies.common.data_review.working import WorkingTable
from methodologies.common.fuels.values import GROSS_TO_NET_GAS, GROSS_TO_NET_OTHER, FuelValues
from methodologies.common.inputs.supplies import Fuel
from methodologies.factors.ipcc import CALORIFIC_VALUE, CO2_FACTOR, Estimate
from methodologies.factors.ranges import threshold
from methodologies.trace.figures import Figure, Metered
from methodologies.trace.wording import sentence_case, write_count, write_day, write_list, write_quantity

NO_BASIS = doubt(
    "fuel.basis",
    "Energy with no stated basis",
    "A fuel is read in therms or Btu, in which bills give gross energy, and it does not say whether they are gross.",
)
SMALL_DELIVERY = doubt(
    "fuel.delivery",
    "A small delivery sets the year's value",
    "A fuel's calorific value or CO₂ factor comes from one or two deliveries that hold under a tenth of what was used.",
)
_GROSS_UNITS = ("therm", "MMBtu", "kBtu")
_TESTED_SHARE = threshold("tested_share")


def fuel_checks(work: WorkingTable, period: CalculatedPeriod) -> Iterator[Check]:
    source = work.source
    for layer in source.energies:
        if not layer.fuel:
            continue
        fuel = source.project.fuel[layer.fuel]
        units = {account.stream.unit for accounts in layer.accounts for account in accounts}
        gross = sorted(units.intersection(_GROSS_UNITS))
        if gross and fuel.energy_basis is None and not fuel.is_district_energy:
            yield _no_basis(fuel, gross)
        for columns, values in source.fuel_values(fuel.id) if fuel.deliveries else ():
            if np.isin(work.period_of[columns], (HISTORY, period.number)).all():
                yield from _small_delivery(
                    work, values, float(np.nansum(layer.gigajoules[:, columns])), int(columns[0])
                )


def _no_basis(fuel: Fuel, units: list[str]) -> Check:
    net_share = (GROSS_TO_NET_GAS if fuel.ipcc.family == "gas" else GROSS_TO_NET_OTHER).value

    def as_gross(figure: Figure) -> float | None:
        origin = figure.origin
        is_gross = isinstance(origin, Metered) and origin.stream["fuel"] == fuel.id and origin.stream["unit"] in units
        return figure.value * net_share if is_gross else None

    message = (
        f"{sentence_case(fuel.title)} is read in {write_list(units)} and has no energy basis, "
        "so it counts as net energy. Bills in "
        f"that unit are nearly always gross, of which only {net_share:.0%} counts. State the basis."
    )
    return Check(NO_BASIS, message, fuel.address("energy_basis"), None, (), expected=as_gross)


def _small_delivery(work: WorkingTable, values: FuelValues, used: float, column: int) -> Iterator[Check]:
    fuel, properties = values.fuel, (CALORIFIC_VALUE, CO2_FACTOR)
    tested = [lot for lot in fuel.deliveries if lot.date in values.span and (lot.ncv or lot.ef) and lot.quantity.amount]
    if not 0 < len(tested) <= 2:
        return
    held = sum(
        float(lot.quantity.amount) * work.source.gigajoules_in(fuel.id, lot.quantity.unit.name)[column]
        for lot in tested
    )
    if not held < _TESTED_SHARE * used:
        return
    # What the values would be without those deliveries.
    without = FuelValues(
        fuel.model_copy(update={"deliveries": []}),
        values.span,
        values.when,
        values.place,
        values.checks,
        Estimate.DEFAULT,
    )
    pairs = [
        (of, now, otherwise)
        for of, now, otherwise in zip(
            properties,
            (values.calorific_value, values.co2_factor),
            (without.calorific_value, without.co2_factor),
            strict=True,
        )
        if any(getattr(lot, of.name) for lot in tested) and now.known and now.unit.dimension == otherwise.unit.dimension
    ]
    if not pairs:
        return
    instead = {(now.label, now.value): otherwise.to(now.unit.name) for _, now, otherwise in pairs}
    compared = write_list(
        [f"{now} (without it, {write_quantity(other.to(now.unit.name), now.unit.name, 4)})" for _, now, other in pairs]
    )
    message = (
        f"{sentence_case(fuel.title)} takes {compared} for {values.when} "
        f"from {write_count(len(tested), 'delivery', 'deliveries')} "
        f"of {write_list([write_day(lot.date) for lot in tested])}, with {held / used:.2%} of what was used. "
        "Enter the values of the other deliveries, or show that it is typical."
    )
    yield Check(
        SMALL_DELIVERY,
        sentence_case(message),
        fuel.address("deliveries"),
        values.span,
        (),
        expected=lambda figure: instead.get((figure.label, figure.value)),
    )
