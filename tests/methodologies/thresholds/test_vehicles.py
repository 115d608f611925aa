"""AMS-III.C version 12, and the samples of both versions."""

import hashlib

import pytest

from methodologies.common import sampling
from tests.methodologies.rules.builders import (
    DIESEL_CO2,
    charged,
    group,
    near,
    odometer,
    served,
    span,
    taxis,
    vehicle,
)
from tests.methodologies.rules.test_vehicles import DEPOT, PER_KM, T_1, sampled
from tests.methodologies.thresholds.outcomes import Outcome, explained

TEN = [f"V{number}" for number in range(1, 11)]


# Two of ten vehicles drive the mean less and plus d. The precision is t × d × √0.8 / mean, so 10% is d = 1.7708%.
@pytest.mark.parametrize("mean", [100, 10_000])
@pytest.mark.parametrize(("share", "precise"), [(0.0177, True), (0.0178, False)])
def test_the_mean_counts_up_to_a_precision_of_10_percent(mean, share, precise):
    outcome = Outcome(sampled([round(mean * (1 - share), 2), round(mean * (1 + share), 2)]))

    each = mean if precise else mean * (1 - T_1 * share * 0.8**0.5)
    assert outcome["baseline"] == near(10 * each * PER_KM)
    assert ("precision of 10.05%" in outcome.said("sample.precision")) != precise
    assert not outcome.figure("sample_margin")["citation"]["confirmed"]


@pytest.mark.parametrize(("km", "idle"), [(0, True), (365, False)])
def test_a_sample_that_gave_no_service_says_so(km, idle):
    assert ("no service at all" in Outcome(sampled([km, km])).said("sample.precision")) == idle


def test_a_drawn_vehicle_without_readings_is_noted():
    outcome = Outcome(sampled([900, None]))

    assert [outcome.notes(f"vehicle:{name}/daily_service") for name in ("V1", "V2")] == [
        "",
        "This vehicle has no reading, and counts as 0.",
    ]


# The precision is t(0.95, n − 1) × variation × √(1/n − 1/N).
@pytest.mark.parametrize(
    ("population", "variation", "size"),
    [
        (1000, 0.5, 66),  # 65 give 10.01%, and 66 give 9.93%
        (10, 0.5, 9),  # 8 give 15.0%, and 9 give 9.8%
        (10, 0.025, 2),  # 2 give 9.98%
        (10, 0.0251, 3),
        (3, 0.5, 3),  # only all of them will do
    ],
)
def test_the_suggested_sample_is_the_smallest_that_is_precise_enough(population, variation, size):
    assert sampling.suggested_size(population, variation) == size


def test_the_suggestion_before_any_sample_assumes_a_variation_of_one_half():
    assert sampling.suggested_size(10) == 9


def test_a_samples_precision_tells_its_variation():
    assert sampling.variation_behind(0.1, 2, 10) == near(0.1 / T_1 / 0.4**0.5)


def drawn_by(seed):
    return sorted(sorted(TEN, key=lambda name: hashlib.sha256(f"{seed}:{name}".encode()).hexdigest())[:2])


@pytest.mark.parametrize(("seed", "repeats"), [(7, True), (8, False)])
def test_a_recorded_seed_must_draw_the_sample_from_that_years_vehicles(seed, repeats):
    names = drawn_by(7)
    later = [vehicle(number, in_service="2022-01-01") for number in range(11, 60)]
    file = taxis(
        [served("1000 km", asset=name) for name in names],
        DEPOT,
        vehicles=[*map(vehicle, range(1, 11)), *later],
        vehicle_groups=[group(samples={"2021": names}, sample_seeds={"2021": seed})],
    )
    outcome = Outcome(file)

    assert ("sample.seed" not in outcome.codes, "seed 7" in outcome.notes("sample_mean")) == (repeats, repeats)


def with_a_third(charged_until, service=(), **third):
    """V3 is outside the sample, and its bills are single charges, one in each month up to that one."""
    energy = [charged("1 MWh", asset=name) for name in ("V1", "V2")]
    energy += [charged("80 kWh", f"2021-{month:02}-01", "V3") for month in range(1, charged_until + 1)]
    file = sampled([5000, 5000], energy=[*energy, *service], vehicles=[vehicle(1), vehicle(2), vehicle(3, **third)])
    return Outcome(file)


def test_a_vehicle_outside_the_sample_needs_energy_in_each_month_or_the_one_before():
    short = with_a_third(9)

    assert "sample.unread" not in with_a_third(11).codes
    assert (short.days("sample.unread"), short.about("sample.unread")) == (span("2021-11"), "readings V3 electricity")
    assert short.standing("energy_monitored") == "unmet"
    assert with_a_third(9, retired="2021-11-10").days("sample.unread") == span("2021-11..2021-11-10")


def test_months_without_energy_are_no_doubt_where_the_vehicle_earns_nothing_or_they_are_an_error():
    once = charged("1 kWh", "2021-01-01", "V2")
    idle = Outcome(taxis(energy=[charged("2 MWh"), once], vehicles=[vehicle(1), vehicle(2)]))
    drawn = Outcome(sampled([5000, 0], 2, [charged("2 MWh"), once]))

    assert "sample.unread" not in idle.codes | drawn.codes
    assert with_a_third(9, [served("9 km", asset="V3")]).codes & {"data.gap", "sample.unread"} == {"data.gap"}


def test_missing_energy_says_why_it_is_needed():
    assert "though it travelled" in Outcome(taxis(energy=())).said("data.missing")
    assert "though it was in service" in with_a_third(0).said("data.missing")


@pytest.mark.parametrize(("day", "tonnes"), [("2021-12-31", 1), ("2022-01-01", 0)])
def test_a_groups_own_energy_counts_before_it_has_a_vehicle(day, tonnes):
    file = taxis((), [charged("2 MWh", day, "taxis")], vehicles=[vehicle(in_service="2022-01-01")])

    assert Outcome(file)["project"] == tonnes


def test_an_odometer_that_hides_passenger_kilometres_is_named():
    groups = [group(baseline={"fuel": "diesel", "consumption": "0.1 kg/pkm"})]
    dial = [odometer("0 km", "2021-01-01", "V1"), odometer("9 km", "2021-02-01", "V1")]

    assert "odometer" in Outcome(taxis(dial, vehicle_groups=groups)).said("data.unit")
    assert "odometer" not in Outcome(taxis(vehicle_groups=groups)).said("data.unit")


@pytest.mark.parametrize(
    ("file", "ignored", "from_sample"),
    [
        (taxis(), False, False),
        (taxis(vehicle_groups=[group(energy_from_sample=True)]), True, False),
        (sampled([9, 9]), False, False),
        (sampled([9, 0], energy=[charged("2 kWh")], energy_from_sample=True), False, True),
    ],
)
def test_energy_comes_from_a_sample_only_where_there_is_one(file, ignored, from_sample):
    outcome = Outcome(file)

    assert ("data.ignored" in outcome.codes, "sample.energy" in outcome.codes) == (ignored, from_sample)
    assert outcome.standing("energy_monitored") == ("unmet" if from_sample else "met")


@pytest.mark.parametrize(
    ("file", "standing"),
    [
        (taxis(periods=()), "open"),
        (taxis((), (), vehicles=[]), "open"),
        (taxis(energy=()), "unmet"),
        (taxis(energy=()) | explained("energy_monitored"), "explained"),
        (taxis([served("9 km"), served("9 km")]), "met"),  # the overlap is not about energy
        (taxis(energy=[charged("1 kWh")]), "met"),  # nor does a doubt about its amount mean that it is not read
    ],
)
def test_para_9_wants_the_energy_of_all_vehicles(file, standing):
    assert Outcome(file).standing("energy_monitored") == standing


@pytest.mark.parametrize(("samples", "standing"), [(None, None), ({}, "open")])
def test_a_sample_must_be_documented_if_any_group_has_one(samples, standing):
    groups = [group(), group(id="vans", samples=samples)]

    assert Outcome(taxis(vehicle_groups=groups)).standing("sample") == standing


# The baseline uses 42 GJ of diesel and 10 MWh, or 78 GJ. A car or van uses at least 15% of its baseline's energy.
@pytest.mark.parametrize(("gigajoules", "doubted"), [(11.5, True), (12, False)])
def test_the_project_is_held_against_the_baselines_fuel_and_electricity_together(gigajoules, doubted):
    baseline = {"fuel": "diesel", "consumption": "0.1 kg/km", "electricity": "1 kWh/km"}
    outcome = Outcome(taxis(energy=[charged(f"{gigajoules} GJ")], vehicle_groups=[group(baseline=baseline)]))

    assert (outcome["baseline"], bool(outcome.codes)) == (near(DIESEL_CO2 + 5), doubted)


@pytest.mark.parametrize("from_sample", [False, True])
def test_a_sampled_group_has_a_row_for_its_own_energy_unless_that_comes_from_the_sample(from_sample):
    energy = [charged("1 MWh", asset=f"V{number}") for number in (1, 2, 3)]
    table = Outcome(sampled([5000, 5000], 3, energy, energy_from_sample=from_sample)).result.review.table

    assert ("taxis" in table.row_of) != from_sample


def test_the_estimate_of_a_hybrid_has_its_electricity_and_its_fuel():
    plan = {"id": "1", "start": "2021-01-01", "vehicles": 10, "service": "10000 km", "grid": "grid"}
    plan |= {"baseline_fuel": "diesel", "baseline_consumption": "0.1 kg/km"}
    plan |= {"electricity": "0.1 kWh/km", "consumption": "0.04 kg/km"}

    year = Outcome(taxis(planned_vehicles=[plan])).estimate["years"][0]

    assert (year["baseline"], year["project"]) == near((10 * DIESEL_CO2, 5 + 4 * DIESEL_CO2))
