"""AMS-III.C version 16.0. Unless changed, one taxi drives 10,000 km on 2 MWh at 0.5 t/MWh."""

import pytest

from tests.methodologies.rules.builders import (
    DIESEL,
    DIESEL_CO2,
    GAS,
    GRID,
    charged,
    fuelled,
    near,
    served,
    span,
    vehicle,
)
from tests.methodologies.rules.test_vehicles_v16 import DRAWN, HYBRID, fleet, group, sampled, stations
from tests.methodologies.thresholds.outcomes import Outcome, explained

PER_MWH = 0.5 * DIESEL_CO2 - 0.5  # what a MWh of the stations earns: 5,000 km


@pytest.mark.parametrize(("kw", "said"), [(121, "21% above"), (79, "21% below")])
def test_a_vehicle_that_is_not_comparable_says_which_way(kw, said):
    outcome = Outcome(fleet(group(maker={"power": f"{kw} kW"})))

    assert said in outcome.said("vehicle.comparable")
    assert outcome.about("vehicle.comparable") == "vehicle_groups taxis vehicle.power"


@pytest.mark.parametrize(
    ("option", "ignored"),
    [
        ({"control_group": {"2021": "0.1 kg/km"}}, None),
        ({"control_group": {"2021": "0.1 kg/km"}, "data_year": 2010}, "baseline.data_year"),
        ({"control_group": {"2021": "0.1 kg/km"}, "basis": "literature"}, "baseline.basis"),
    ],
)
def test_what_a_control_group_does_not_use_changes_nothing_and_is_doubted(option, ignored):
    outcome = Outcome(fleet(group(option)))

    assert outcome["baseline"] == near(DIESEL_CO2)
    assert [check["about"]["field"] for check in outcome.checks] == ([ignored] if ignored else [])


@pytest.mark.parametrize(
    ("thriftiest", "kg_per_km", "chosen"),
    [(19, (19 * 0.05 + 0.1) / 20, [True, True]), (20, 0.05, [True, False]), (21, 0.05, [True, False])],
)
def test_the_second_model_counts_only_if_the_first_is_under_a_fifth(thriftiest, kg_per_km, chosen):
    models = [
        {"consumption": "0.1 kg/km", "vehicles": 100 - thriftiest},
        {"consumption": "5 kg/100km", "vehicles": thriftiest},
    ]
    outcome = Outcome(fleet(group({"models": models, "data_year": 2021})))

    assert outcome["baseline"] == near(kg_per_km * 10 * DIESEL_CO2)
    assert outcome.chosen("top_consumption") == chosen
    assert outcome.figure("model:2/weighted_consumption")["subject"].startswith("Model 2")


def measured(*values):
    return Outcome(fleet(group({"measurements": list(values), "data_year": 2021})))


def test_measurements_of_one_kind_are_averaged_as_entered_and_others_as_energy():
    assert measured("0.1 kg/km", "10 kg/100km").figure("baseline_vehicle/lower_bound")["unit"] == "kg/km"
    assert measured("4.2 MJ/km", "0.1 kg/km").figure("value:2/net_energy")["value"] == near(4.2)
    assert measured("0.1 kg/km", "0.12 L/km").errors == {"data.unit"}


# Three measurements are the mean less d, the mean, and the mean plus d. The precision is t × d / √3, so 10% is 5.93%.
@pytest.mark.parametrize(("d", "precise"), [(5.9, True), (6, False)])
def test_measurements_are_doubted_beyond_a_precision_of_10_percent(d, precise):
    outcome = measured(*(f"{value} g/km" for value in (100 - d, 100, 100 + d)))

    assert ("sample.precision" not in outcome.codes) == precise


# Of ten vehicles, the factor √0.7 makes that 7.09%.
@pytest.mark.parametrize(("d", "listed", "precise"), [(70, 10, True), (72, 10, False), (900, 3, True)])
def test_a_samples_precision_depends_on_the_size_of_its_group(d, listed, precise):
    km = (1000 - d, 1000, 1000 + d)
    outcome = Outcome(sampled(km, [each / 5 for each in km], listed=listed))

    assert ("sample.precision" not in outcome.codes) == precise


def test_a_sample_of_hybrids_that_never_plug_in_is_precise():
    fuel = [fuelled("0.2 t", asset=name) for name in DRAWN]
    outcome = Outcome(sampled(kwh=(0, 0, 0), more=fuel, listed=10, kind="hybrid", maker=HYBRID))

    assert outcome["project"] == near(36_500 * 0.1 * 0.0005 + 10 * 0.2 * DIESEL_CO2)
    assert "sample.precision" not in outcome.codes
    electricity, diesel = (outcome.figure(f"vehicle:V1/{use}/per_km") for use in ("electricity_use", "use_of:diesel"))
    assert (electricity["unit"], diesel["unit"]) == ("kWh/km", "MJ/km")
    assert ("electricity" in electricity["label"], "fuel" in diesel["label"]) == (True, True)


@pytest.mark.parametrize(
    ("km", "drawn", "lack"),
    [
        ((3650, 3650), DRAWN[:2], None),
        ((3650, 1), DRAWN[:2], None),
        ((3650, 0), DRAWN[:2], "1 drawn vehicle with any distance"),
        ((3650,), DRAWN[:1], "1 drawn vehicle in service"),
    ],
)
def test_a_sample_needs_two_vehicles_that_moved(km, drawn, lack):
    outcome = Outcome(sampled(km, [each / 5 for each in km], samples={"2021": drawn}))

    assert outcome.errors == ({"data.missing"} if lack else set())
    assert (lack or "") in outcome.said("data.missing")


@pytest.mark.parametrize(("day", "days"), [("2021-12-30", 2), ("2021-12-31", 1), ("2022-01-01", 0)])
def test_a_sale_earns_from_its_own_day(day, days):
    outcome = Outcome(sampled(sales=[{"date": day, "count": 1000}]))

    assert outcome["baseline"] == near(days * DIESEL_CO2)  # 1,000 taxis drive 10,000 km a day
    if days:
        assert outcome.figure("sale:1/days_of_sale")["value"] == 1000 * days


@pytest.mark.parametrize(
    ("keys", "tonnes", "errors"),
    [
        ({}, 1, set()),
        ({"samples": {}}, 0, set()),
        ({"samples": {}, "approach": "charging"}, None, {"data.missing"}),
    ],
)
def test_a_groups_own_energy_before_its_first_vehicle(keys, tonnes, errors):
    later = {"service": (), "vehicles": [vehicle(in_service="2022-01-01")]}
    outcome = Outcome(fleet(group(**keys), energy=[charged("2 MWh", asset="taxis")], **later))

    assert (outcome["project"], outcome.errors) == (tonnes, errors)
    assert Outcome(fleet(group(**keys), energy=(), **later)).codes == {"period.empty"}


def test_a_sample_whose_lower_bound_is_no_distance_is_not_an_idle_fleet():
    outcome = Outcome(sampled((3650, 3650, 0), (730, 730)))

    assert (outcome["baseline"], outcome.figure("group_project")["value"]) == (0, 0)


INVOICE = span("2021") | {"electricity": "600 MWh"}


@pytest.mark.parametrize(
    ("file", "said"),
    [
        (sampled(more=[charged("1 MWh", asset="taxis")]), "readings of electricity for the whole group"),
        (sampled(charging_invoices=[INVOICE]), "has charging invoices"),
        (stations(charged("600 MWh", asset="taxis"), fuelled("1 t", asset="taxis")), "readings of fuel"),
        (stations(charging_invoices=[INVOICE]), ""),
    ],
)
def test_what_an_approach_does_not_use_is_doubted(file, said):
    message = Outcome(file).said("data.ignored")

    assert (bool(message), said in message) == (bool(said), True)


@pytest.mark.parametrize(("amount", "doubted"), [("0 GJ", False), ("10 GJ", True)])
def test_a_fuel_outside_the_specification_is_doubted_once_it_is_burnt(amount, doubted):
    outcome = Outcome(fleet(energy=[charged("2 MWh"), fuelled(amount, fuel="gas")], fuels=[DIESEL, GAS]))

    assert ("vehicle.fuel" in outcome.codes) == doubted


def test_stations_give_the_distance_at_one_kwh_a_kilometre_too():
    outcome = Outcome(stations(maker={"electricity": "1 kWh/km"}))

    assert outcome["baseline"] == near(60 * DIESEL_CO2)


def by_month(may, others=None):
    """The stations charge 1 MWh a day, and that many in May."""
    rates = {5: may} | (others or {})
    lengths = enumerate((31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31), start=1)
    return [charged(f"{days * rates.get(at, 1):.2f} MWh", f"2021-{at:02}", "taxis") for at, days in lengths]


@pytest.mark.parametrize(
    ("may", "others", "doubted"), [(1.59, {}, False), (1.61, {}, True), (2, {4: 1.3}, False), (2, {6: 1.3}, False)]
)
def test_a_month_is_doubted_above_1_6_times_both_of_its_neighbours(may, others, doubted):
    outcome = Outcome(stations(*by_month(may, others)))

    assert ("stations.doubtful" in outcome.codes) == doubted
    if doubted:
        assert outcome.days("stations.doubtful") == span("2021-05")
        assert outcome.check("stations.doubtful")["tonnes_at_stake"] == pytest.approx(31 * 0.61 * PER_MWH, rel=1e-5)
        assert outcome.check("stations.doubtful")["too_high"]


def test_a_month_is_doubted_beside_one_in_which_the_fleet_was_not_yet_sold():
    file = stations(*by_month(1, {1: 2}))

    assert Outcome(file).days("stations.doubtful") == span("2021-01")


@pytest.mark.parametrize(("mwh", "doubted"), [(1095, False), (1096, True)])
def test_stations_are_doubted_above_1_5_times_the_samples_distance(mwh, doubted):
    assert ("stations.doubtful" in Outcome(stations(charged(f"{mwh} MWh", asset="taxis"))).codes) == doubted


# Three listed taxis would charge 2,190 kWh, and a fourth that comes next year nothing.
@pytest.mark.parametrize(("kwh", "doubted"), [(3285, False), (3286, True)])
def test_so_they_are_for_a_listed_fleet(kwh, doubted):
    file = sampled(more=[charged(f"{kwh} kWh", asset="taxis")], approach="charging")
    file["vehicles"].append(vehicle(4, in_service="2022-01-01"))

    assert ("stations.doubtful" in Outcome(file).codes) == doubted


@pytest.mark.parametrize(("mwh", "standing"), [(520, "met"), (520.1, "unmet")])
def test_stations_may_be_4_percent_above_their_invoices(mwh, standing):
    invoice = span("2021") | {"electricity": "500 MWh"}
    outcome = Outcome(stations(charged(f"{mwh} MWh", asset="taxis"), charging_invoices=[invoice]))

    assert outcome.standing("charging_invoices") == standing


def market(*shares, of="taxis"):
    return {"group": of, "region": "Here", "years": [{"year": year, "share": share} for year, share in shares]}


@pytest.mark.parametrize(
    ("shares", "standing"),
    [
        ([(2018, 0.025), (2019, 0.025), (2020, 0.025)], "met"),
        ([(2018, 0.0251), (2019, 0.025), (2020, 0.025)], "unmet"),
        ([(2020, 0.01), (2017, 0.9), (2019, 0.01), (2018, 0.01)], "met"),
        ([(2017, 0.01), (2019, 0.01), (2020, 0.01)], "open"),
        ([(2019, 0.01), (2020, 0.01)], "open"),
    ],
)
def test_the_latest_three_years_may_average_2_5_percent_of_sales(shares, standing):
    assert Outcome(fleet(market_penetration=[market(*shares)])).standing("market_penetration") == standing


@pytest.mark.parametrize(("shown", "barrier"), [([], "open"), (["taxis"], "open"), (["taxis", "vans"], None)])
def test_a_barrier_is_needed_unless_every_group_has_a_small_share(shown, barrier):
    markets = [market((2018, 0.01), (2019, 0.01), (2020, 0.01), of=name) for name in shown]
    file = fleet(market_penetration=markets) | {"vehicle_groups": [group(), group(id="vans")]}

    assert Outcome(file).standing("barrier") == barrier


def test_a_project_without_groups_has_shown_nothing_yet():
    outcome = Outcome(fleet(service=(), energy=(), vehicles=[]) | {"vehicle_groups": []})

    assert [outcome.standing(name) for name in ("barrier", "comparable", "unique_identifiers")] == ["open"] * 3


def test_what_one_group_needs_is_asked_of_the_project():
    plain = Outcome(fleet(vehicles=[vehicle(identifier="A 1")]))
    mixed = Outcome(fleet() | {"vehicle_groups": [group(), group(id="vans", samples={})]})

    assert (plain.standing("sample"), mixed.standing("sample")) == (None, "open")
    assert plain.standing("unique_identifiers") == "met"


def test_a_blend_is_reported_with_its_discount():
    assert "discounted by 20%" in Outcome(fleet(group(baseline={"biofuel_share": 0.2}))).remarks("blend")


def large(tonnes):
    """The baseline is 62,160 t, and the electricity leaves that many."""
    return fleet(service=[served("200000000 km")], energy=[charged(f"{(62_160 - tonnes) * 40} MWh")]) | {
        "grids": [GRID | {"factor": "0.025 t/MWh"}]
    }


@pytest.mark.parametrize(("tonnes", "standing"), [(60_000, "met"), (60_001, "unmet")])
def test_para_12_allows_60_000_t(tonnes, standing):
    assert Outcome(large(tonnes)).standing("small_scale") == standing


@pytest.mark.parametrize(
    ("file", "requirement"),
    [(large(60_001), "small_scale"), (fleet(), "unique_identifiers"), (stations(), "charging_invoices")],
)
def test_what_may_be_explained(file, requirement):
    assert Outcome(file | explained(requirement)).standing(requirement) == "explained"


def estimate(grids=(GRID,), **keys):
    plan = {"id": "1", "start": "2021-01-01", "vehicles": 10, "service": "10000 km", "electricity": "0.1 kWh/km"}
    plan |= {"baseline_fuel": "diesel", "baseline_consumption": "0.1 kg/km", "data_year": 2021}
    return Outcome(fleet(planned_vehicles=[plan | keys], grids=list(grids))).estimate["years"][0]


@pytest.mark.parametrize(
    ("keys", "tonnes"),
    [
        ({"grid": "grid"}, 5),
        ({"grid_factor": "0.5 t/MWh"}, 5 / 0.8),
        ({"grid": "grid", "grids": [{"id": "grid", "default_factor": True}]}, 13 / 0.8),
        ({"grid": "grid", "consumption": "0.04 kg/km"}, 5 + 4 * DIESEL_CO2),
    ],
)
def test_the_estimate_takes_its_grids_losses_or_tool05s(keys, tonnes):
    assert estimate(**keys)["project"] == near(tonnes)


def test_an_estimate_with_a_blend_has_no_break_even():
    [use] = estimate(grid="grid")["break_even"]

    assert use["value"] == near(0.1 * 10 * DIESEL_CO2 / 5)
    assert estimate(grid="grid", biofuel_share=0.1)["break_even"] == []


def test_stations_give_no_distance_without_any_use_per_kilometre():
    outcome = Outcome(stations(kwh=(0, 0, 0), maker={"electricity": "0 kWh/km"}))

    assert outcome.about("data.missing") == "vehicle_groups taxis vehicle.electricity"


def test_a_drawn_vehicle_in_a_wrong_unit_blocks_without_a_doubt_about_precision():
    file = sampled(km=(3650, 3650), more=[served("3650 pkm", asset="V3")], listed=10)

    assert Outcome(file).codes == {"data.unit"}


def test_a_fleet_from_sales_shows_the_data_review_only_the_years_own_sample():
    samples = {"2020": ["V1", "V4"], "2021": DRAWN, "2022": ["V1", "V5"]}
    outcome = Outcome(sampled(listed=5, samples=samples, sales=[{"date": "2021-01-01", "count": 1000}]))

    assert [row.id for row in outcome.result.review.table.rows if row.is_asset] == DRAWN


def test_a_fault_in_the_sample_weighs_with_the_distance_that_the_stations_give():
    def stake(mwh):
        months = [f"2021-{month:02}" for month in range(1, 13)]
        readings = [served("300 km", month, name) for name in DRAWN for month in months]
        readings += [charged("60 kWh", month, name) for name in DRAWN for month in months]
        readings[-7] |= {"quantity": "6 kWh"}
        file = stations(
            *readings, charged(f"{mwh} MWh", asset="taxis"), km=(), kwh=(), maker={"electricity": "0.3 kWh/km"}
        )
        return max(check["tonnes_at_stake"] or 0 for check in Outcome(file).checks if check["assets"] == ["V3"])

    # 324 MWh are 1,080,000 km, a hundred times the sample's, and 54 kWh are lost.
    assert stake(324) == pytest.approx(54 * 0.0005 * 100, rel=0.01)
