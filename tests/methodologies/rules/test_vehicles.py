"""AMS-III.C: electric and hybrid vehicles."""

import pytest

from tests.methodologies.rules.builders import (
    DIESEL_CO2,
    GRID,
    charged,
    codes,
    errors,
    figures,
    fuelled,
    group,
    near,
    refused_at,
    served,
    taxis,
    vehicle,
    warnings,
)

MISSING = {"data.missing"}
PER_KM = 0.0001 * DIESEL_CO2
T_1, T_2 = 6.313751514675, 2.919985580354  # Student's t at 0.95, by degrees of freedom
DEPOT = (charged("20 MWh", asset="taxis"),)


@pytest.mark.parametrize("unit", ["km", "pkm", "tkm"])
def test_both_sides_without_grid_losses(unit):
    baseline = {"fuel": "diesel", "consumption": f"0.1 kg/{unit}", "electricity": f"0.1 kWh/{unit}"}
    keys = {"vehicle_groups": [group(kind="hybrid", baseline=baseline)], "grids": [GRID | {"losses": 0.2}]}
    period = figures(taxis([served(f"10000 {unit}")], [charged("2 MWh"), fuelled("0.5 t")], **keys))
    assert (period["baseline"], period["project"]) == near((DIESEL_CO2 + 0.5, 1 + DIESEL_CO2 / 2))


def test_service_in_another_dimension_gives_no_figures():
    assert errors(taxis([served("9 tkm")])) == {"data.unit"}


def test_biomass_fuel_is_refused():
    assert refused_at(taxis(fuels=[{"id": "diesel", "type": "charcoal"}]))


@pytest.mark.parametrize(
    ("kind", "energy", "expected"),
    [
        ("electric", [], MISSING),
        ("hybrid", [charged("1 MWh")], MISSING),
        ("hybrid", [fuelled("1 t")], MISSING),
        ("hybrid", [charged("0 kWh"), fuelled("1 t")], set()),
        ("hybrid", [charged("1 MWh"), fuelled("1 t", asset="taxis")], set()),
        ("hybrid", [charged("1 MWh"), fuelled("1 t", "2021-01-05")], {"data.gap"}),
    ],
)
def test_energy_needed(kind, energy, expected):
    assert errors(taxis(energy=energy, vehicle_groups=[group(kind=kind)])) == expected


def test_own_and_group_energy_add_up():
    assert figures(taxis(energy=[charged("2 MWh"), *DEPOT]))["project"] == near(11)


def test_idle_vehicle_needs_no_energy():
    assert (
        errors(taxis([served("9 km"), served("0 km", asset="V2")], vehicles=[vehicle(n) for n in (1, 2, 3)])) == set()
    )


def sampled(distances, size=10, energy=DEPOT, vehicles=None, **keys):
    """The first vehicles are drawn, one for each distance; None stands for no reading."""
    drawn = {f"V{number}": distance for number, distance in enumerate(distances, 1)}
    return taxis(
        [served(f"{distance} km", asset=name) for name, distance in drawn.items() if distance is not None],
        energy,
        vehicles=vehicles or [vehicle(number) for number in range(1, size + 1)],
        vehicle_groups=[group(samples={"2021": list(drawn)}, **keys)],
    )


@pytest.mark.parametrize(
    ("distances", "size", "each", "imprecise"),
    [
        ([1000, 1000], 10, 1000, False),
        ([930, 1000, 1070], 10, 1000, False),  # 2.92 × 70 × √(0.7 / 3) is 9.87% of the mean
        ([929, 1000, 1071], 10, 1000 - T_2 * 71 * (0.7 / 3) ** 0.5, True),
        ([900, 1100], 10, 1000 - T_1 * 100 * 0.8**0.5, True),
        ([100, 1900], 2, 1000, False),
        ([3000, None, 0], 3, 1000, False),
        ([2000, None], 10, 0, True),
    ],
)
def test_sample_mean_or_its_lower_bound(distances, size, each, imprecise):
    period = figures(sampled(distances, size))
    assert period["baseline"] == near(each * size * PER_KM)
    assert ("sample.precision" in codes(period, "warning")) == imprecise


def test_sample_that_stood_still():
    assert figures(sampled([0, None]))["baseline"] == 0


def test_sample_is_scaled_by_days_in_service():
    vehicles = [vehicle(1), vehicle(2, retired="2021-01-31"), vehicle(3, in_service="2021-12-22")]
    file = sampled([36500, 36500], vehicles=[*vehicles, vehicle(4, in_service="2022-01-01")])
    file["readings"].append(served("99999 km", asset="V3"))
    assert figures(file)["baseline"] == near(100 * (365 + 31 + 10) * PER_KM)


def test_sample_needs_two_vehicles_in_service():
    assert errors(sampled([1000])) == MISSING
    assert errors(sampled([9, 9], vehicles=[vehicle(1), vehicle(2, in_service="2022-01-01"), vehicle(3)])) == MISSING
    assert (
        errors(taxis(vehicle_groups=[group(samples={"2022": ["V1", "V2"]})], vehicles=[vehicle(1), vehicle(2)]))
        == MISSING
    )


def test_sampled_group_needs_the_energy_of_every_vehicle():
    energy = [charged("1 MWh", asset=f"V{number}") for number in (1, 2, 3)]
    assert errors(sampled([9, 9], 3, energy[:2])) == MISSING
    assert figures(sampled([9, 9], 3, energy))["project"] == near(1.5)


def test_energy_from_the_sample_is_scaled_by_the_mean():
    energy = [charged("1 MWh"), charged("3 MWh", asset="V2"), charged("50 MWh", asset="V3"), *DEPOT]
    file = sampled([900, 1100], energy=energy, energy_from_sample=True)
    assert figures(file)["project"] == near(4 * 10000 / 2000 * 0.5)
    assert {"sample.energy", "sample.precision"} <= warnings(file)


def test_energy_from_the_sample_is_needed_of_those_that_moved():
    assert errors(sampled([900, 0], energy=[charged("1 MWh")], energy_from_sample=True)) == set()
    assert errors(sampled([900, 1], energy=[charged("1 MWh"), *DEPOT], energy_from_sample=True)) == MISSING
    assert figures(sampled([0, 0], energy=[], energy_from_sample=True))["project"] == 0
