"""AMS-III.C version 16.0, on round numbers. Unless changed, one taxi drives 10,000 km on 2 MWh at 0.5 t/MWh."""

import pytest

from methodologies.calculation import calculate
from methodologies.common.data_review.pivot import PivotQuantity, pivot_of
from methodologies.project_file import validate_project
from tests.methodologies.rules.builders import (
    DIESEL,
    DIESEL_CO2,
    GAS,
    GAS_CO2,
    GRID,
    charged,
    errors,
    figures,
    fuelled,
    leaked,
    message,
    near,
    outcome,
    periods_of,
    refused_at,
    served,
    span,
    taxis,
    vehicle,
    warnings,
    without_none,
)

# Student's t for a two-sided 95% interval, by degrees of freedom, from printed tables.
T = {2: 4.302653, 3: 3.182446}
STATED = {"consumption": "0.1 kg/km", "basis": "operational", "data_year": 2021}
HYBRID = {"fuel": "diesel", "consumption": "0.02 kg/km"}
DRAWN = ["V1", "V2", "V3"]


def group(option=STATED, baseline=(), maker=(), **keys):
    alike = {"capacity": 5, "power": "100 kW"}
    return {
        "id": "taxis",
        "kind": "electric",
        "grid": "grid",
        "vehicle": alike | {"electricity": "0.1 kWh/km"} | dict(maker),
        "baseline": without_none(alike | {"fuel": "diesel"} | option | dict(baseline)),
    } | keys


def fleet(the_group=None, **keys):
    return taxis(methodology_version="16.0", vehicle_groups=[the_group or group()], **keys)


def sampled(km=(3650, 3650, 3650), kwh=(730, 730, 730), more=(), listed=3, when="2021", file=(), **keys):
    """Three drawn taxis. Unless changed, each drives 10 km a day on 0.2 kWh/km."""
    service = [served(f"{amount} km", when, name) for name, amount in zip(DRAWN, km, strict=False)]
    energy = [charged(f"{amount} kWh", when, name) for name, amount in zip(DRAWN, kwh, strict=False)]
    vehicles = [vehicle(number) for number in range(1, listed + 1)]
    the_group = group(**{"samples": {when: DRAWN}} | keys)
    return fleet(the_group, service=service, energy=[*energy, *more], vehicles=vehicles, periods=(when,), **dict(file))


def km_of(file):
    """The group's distance, read back from a baseline of 0.1 kg/km."""
    return figures(file)["baseline"] / DIESEL_CO2 * 10_000


def requirement(file, name):
    listed = calculate(validate_project(file)).as_json()["requirements"]
    return next((found for found in listed if found["id"] == name), None)


def stake(file, code):
    [check] = [check for check in figures(file)["checks"] if check["code"] == code]
    return check["tonnes_at_stake"]


def test_a_file_without_a_version_still_means_12():
    assert calculate(validate_project(taxis())).as_json()["methodology_version"] == "12"
    assert "vehicle_groups[0].vehicle" in refused_at(taxis(vehicle_groups=[group()]))


def test_the_baseline_improves_each_year_since_its_data():
    assert figures(fleet(group(baseline={"data_year": 2018})))["baseline"] == near(DIESEL_CO2 * 0.99**3)
    assert refused_at(fleet(group(baseline={"data_year": 2022}))) == "vehicle_groups[0].baseline.data_year"


@pytest.mark.parametrize(
    "measured", [["0.09 kg/km", "0.1 kg/km", "11 kg/100km"], ["0.09 kg/km", "4.2 MJ/km", "0.11 kg/km"]]
)
def test_measurements_count_at_their_lower_bound(measured):
    file = fleet(group({"measurements": measured, "data_year": 2021}))

    assert figures(file)["baseline"] == pytest.approx((1 - T[2] * 0.1 / 3**0.5) * DIESEL_CO2)
    assert "precision of 16.86%" in message(file, "sample.precision")  # 2.92 × 0.1 / √3


def test_the_top_fifth_takes_only_what_it_needs_of_a_model():
    models = [{"consumption": f"{use} kg/km", "vehicles": n} for use, n in ((0.2, 60), (0.1, 35), (0.06, 5))]

    # 5 at 0.06 and 15 at 0.1
    assert figures(fleet(group({"models": models, "data_year": 2021})))["baseline"] == near(0.9 * DIESEL_CO2)


def test_a_control_group_needs_each_year_and_takes_no_improvement():
    controlled = group({"control_group": {"2022": "0.1 kg/km"}})
    later = {"service": [served("10000 km", "2022")], "energy": [charged("2 MWh", "2022")], "periods": ["2022"]}

    assert figures(fleet(controlled, **later))["baseline"] == near(DIESEL_CO2)
    assert errors(fleet(controlled)) == {"data.missing"}


@pytest.mark.parametrize(
    ("changed", "place"),
    [
        ({"baseline": {"consumption": None}}, "baseline.consumption"),
        ({"baseline": {"control_group": {"2021": "1 kg/km"}}}, "baseline.control_group"),
        ({"baseline": {"basis": None}}, "baseline.basis"),
        ({"baseline": {"data_year": None}}, "baseline.data_year"),
        ({"baseline": {"consumption": "0.1 kg/tkm"}}, "baseline.consumption"),
        ({"baseline": {"biofuel_share": 0.2001}}, "baseline.biofuel_share"),
        ({"option": {"measurements": ["1 kg/km"], "data_year": 2021}}, "baseline.measurements"),
        ({"kind": "hybrid", "maker": {"fuel": "diesel"}}, "vehicle.consumption"),
        ({"maker": {"fuel": "diesel"}}, "vehicle.fuel"),
        ({"sales": [{"date": "2021-01-31", "count": 1}]}, "sales[0]"),
        ({"in_use": {"2021": 0.9}}, "in_use"),
        ({"approach": "charging"}, "approach"),
    ],
)
def test_what_does_not_fit_is_refused_at_its_place(changed, place):
    assert refused_at(fleet(group(**changed))) == f"vehicle_groups[0].{place}"


@pytest.mark.parametrize(
    ("maker", "fits"),
    [
        *(({"capacity": capacity}, fits) for capacity, fits in ((4, True), (6, True), (3.99, False), (6.01, False))),
        *(({"power": f"{kw} kW"}, fits) for kw, fits in ((80, True), (120, True), (79.9, False), (120.1, False))),
    ],
)
def test_comparability_ends_at_a_fifth(maker, fits):
    file = fleet(group(maker=maker))

    assert errors(file) == (set() if fits else {"vehicle.comparable"})
    assert requirement(file, "comparable")["standing"] == ("met" if fits else "unmet")


@pytest.mark.parametrize(
    ("grid", "tonnes"),
    [
        ({"factor": "0.5 t/MWh"}, 1 / 0.8),
        ({"factor": "0.5 t/MWh", "losses": 0.1}, 1 / 0.9),
        ({"factor": "0.5 t/MWh", "losses": 0.1, "off_grid": True}, 1),
        ({"factor": "0.5 t/MWh", "losses": 0.1, "losses_by_year": {"2021": 0.05, "2022": 0.2}}, 1 / 0.95),
        ({"default_factor": True}, 2 * 1.3 / 0.8),
        ({"default_factor": True, "factors": {"2021": "0.4 t/MWh"}}, 1),
    ],
)
def test_losses_and_tool05s_defaults(grid, tonnes):
    assert figures(fleet(grids=[{"id": "grid"} | grid]))["project"] == near(tonnes)


@pytest.mark.parametrize(("makers", "tonnes"), [("0.19 kWh/km", 1), ("0.3 kWh/km", 1.5)])
def test_the_higher_of_the_measured_and_the_makers_electricity_counts(makers, tonnes):
    assert figures(fleet(group(maker={"electricity": makers})))["project"] == near(tonnes)


@pytest.mark.parametrize(("read", "counted"), [(0.1, 0.2), (0.3, 0.3)])
def test_so_it_does_for_a_hybrids_fuel(read, counted):
    file = fleet(group(kind="hybrid", maker=HYBRID), energy=[charged("2 MWh"), fuelled(f"{read} t")])

    assert figures(file)["project"] == near(1 + counted * DIESEL_CO2)


def test_a_fuel_that_the_specification_lacks_counts_with_a_warning():
    file = fleet(energy=[charged("2 MWh"), fuelled("0.1 t", fuel="gas")], fuels=[DIESEL, GAS])

    assert figures(file)["project"] == near(1 + 0.1 * GAS_CO2)
    assert "vehicle.fuel" in warnings(file)


def test_energy_without_distance_still_emits():
    file = fleet(
        group(kind="hybrid", maker=HYBRID), service=[served("0 km")], energy=[charged("2 MWh"), fuelled("1 t")]
    )

    assert (figures(file)["baseline"], figures(file)["project"]) == (0, near(1 + DIESEL_CO2))


def test_what_is_missing_or_not_in_km_blocks():
    assert errors(fleet(energy=[])) == {"data.missing"}
    assert errors(fleet(group(kind="hybrid", maker=HYBRID))) == {"data.missing"}
    assert errors(fleet(service=[served("10000 pkm")])) == {"data.unit"}


@pytest.mark.parametrize(("mwh", "reductions"), [(2, (DIESEL_CO2 - 1) * 0.8), (8, DIESEL_CO2 - 4)])
def test_biofuel_discounts_a_gain_and_not_a_loss(mwh, reductions):
    period = figures(fleet(group(baseline={"biofuel_share": 0.2}), energy=[charged(f"{mwh} MWh")]))

    assert (period["reductions"], period["project"]) == (near(reductions), near(mwh / 2))


def test_a_programme_has_no_upstream_leakage_but_entered_leakage_counts():
    assert figures(fleet(programme=True, energy=[charged("2 MWh"), leaked("0.5 t")]))["leakage"] == near(0.5)


def test_a_samples_distance_takes_its_lower_bound_and_its_energy_the_upper():
    file = sampled(km=(3285, 3650, 4015), kwh=(3285 * 0.18, 3650 * 0.2, 4015 * 0.22), listed=10)
    margin = T[2] * 0.1 / 3**0.5  # as a share of either mean

    assert km_of(file) == pytest.approx(10 * (1 - margin) * 3650)
    assert figures(file)["project"] == pytest.approx(km_of(file) * 0.2 * (1 + margin) * 0.0005)


def test_a_silent_vehicle_counts_as_no_distance_and_has_no_consumption():
    file = sampled(samples={"2021": [*DRAWN, "V4"]}, listed=4)

    assert km_of(file) == 0  # 7.5 km a day, less 3.18 × 5 / 2
    many = [f"V{number}" for number in range(1, 41)]
    readings = [
        read(amount, asset=name) for name in many[1:] for read, amount in ((served, "3650 km"), (charged, "730 kWh"))
    ]
    file = sampled((), (), readings, listed=40, samples={"2021": many})
    assert km_of(file) == pytest.approx((9.75 - 2.022691 * 0.25) * 40 * 365)
    assert figures(file)["project"] == pytest.approx(km_of(file) * 0.2 * 0.0005)


@pytest.mark.parametrize(
    "file",
    [
        sampled(km=(3650, 0, 0)),
        sampled(samples={}),
        sampled(kwh=(730, 730), more=[charged("9 MWh", asset="taxis")]),  # each needs readings of its own
        sampled(approach="charging"),
    ],
)
def test_what_a_sample_lacks_blocks(file):
    assert errors(file) == {"data.missing"}


def test_vehicles_drop_out_by_their_age_unless_a_survey_says_otherwise():
    def in_2023(**keys):
        file = sampled(when="2023", baseline={"data_year": 2021}, listed=4, **keys)
        file["vehicles"][3] |= {"in_service": "2022-06-01", "retired": "2023-01-10"}
        return km_of(file) / 0.99**2

    assert in_2023() == near(10 * (3 * 365 * 0.81 + 10 * 0.9))
    assert in_2023(in_use={"2023": 0.5, "2022": 1}) == near(10 * (3 * 365 + 10) * 0.5)


def test_sales_replace_the_list_and_earn_from_their_day():
    sales = [{"date": day, "count": n} for day, n in (("2021-06-30", 1000), ("2022-12-31", 500), ("2023-01-31", 900))]

    assert km_of(sampled(when="2022", sales=sales)) / 0.99 == near(10 * (1000 * 365 * 0.9 + 500 * 1))


def stations(*readings, **keys):
    """A thousand taxis, which would charge 730 MWh at the sample's rate."""
    sales = [{"date": "2021-01-01", "count": 1000}]
    return sampled(more=readings or [charged("600 MWh", asset="taxis")], approach="charging", sales=sales, **keys)


def test_charging_gives_the_distance_and_the_drawn_vehicles_add_none():
    assert (km_of(stations()), figures(stations())["project"]) == (near(3_000_000), near(300))
    assert km_of(stations(maker={"electricity": "0.3 kWh/km"})) == near(2_000_000)
    assert warnings(stations()) == set()


def test_a_stations_late_meter_lowers_the_claim():
    file = stations(charged("600 MWh", asset="taxis", meter="M"), file={"meters": [{"id": "M", "max_error": 0.02}]})

    assert km_of(file) == near(3_000_000 * 0.98)
    assert km_of(file | {"grids": [GRID | {"factor": "1.6 t/MWh"}]}) == near(3_000_000 * 1.02)  # each km is a loss


def test_stations_are_doubted_by_month_against_the_fleet_and_against_invoices():
    per_mwh = 5000 * DIESEL_CO2 / 10_000 - 0.5
    months = [charged(f"{150 if month == 5 else 50} MWh", f"2021-{month:02}", "taxis") for month in range(1, 13)]
    invoices = [span("2021-01..2021-06-30") | {"electricity": "250 MWh"}]

    assert stake(stations(*months), "stations.doubtful") == pytest.approx(100 * per_mwh, rel=0.02)
    assert stake(stations(charged("1460 MWh", asset="taxis")), "stations.doubtful") == pytest.approx(
        730 * per_mwh, 1e-5
    )
    file = stations(charging_invoices=invoices)
    assert stake(file, "stations.invoices") == pytest.approx((600 * 181 / 365 - 250) * per_mwh, 1e-5)
    assert [point["standing"] for point in requirement(file, "charging_invoices")["points"]] == ["open", "unmet"]
    assert "stations.invoices" in warnings(stations(charging_invoices=invoices * 2))
    invoiced = stations(charging_invoices=[span("2021") | {"electricity": "580 MWh"}])
    assert requirement(invoiced, "charging_invoices")["standing"] == "met"


@pytest.mark.parametrize(
    ("counts", "more", "said", "surplus_days"),
    [
        ([100, 90, 110, 1000, 100, 100, 100], [], "slipped digit", 900 * 275),
        ([100, 200, 300, 400, 500, 600], [], "running totals", 100 * (334 + 2 * 306 + 3 * 275 + 4 * 245 + 5 * 214)),
        ([100, 200, 200, 300, 400], [], "running totals", 100 * (334 + 2 * 306 + 2 * 275 + 3 * 245)),
        ([100, 900, 100], [], "slipped digit", 800 * 334),
        ([100, 90], [{"date": "2021-02-01", "count": 90}], "entered twice", 90 * 334),
        ([100, 90], [{"date": "2021-02-28", "count": 90}], "entered twice", 90 * 307),
        ([100], [{"date": "2020-12-31", "count": 50}], "before the project", 50 * 365 * 0.9),
    ],
)
def test_doubtful_sales_are_warned_of_with_their_tonnes(counts, more, said, surplus_days):
    sales = [{"date": f"2021-{month:02}-01", "count": count} for month, count in enumerate(counts, start=1)]
    file = sampled(sales=sales + more)

    assert said in message(file, "sales.doubtful")
    assert stake(file, "sales.doubtful") == pytest.approx(surplus_days * 10 * (DIESEL_CO2 - 1) / 10_000, rel=1e-5)


def test_a_fault_in_the_sample_weighs_as_much_as_the_fleet_that_it_stands_for():
    def lost_month(sold):
        months = [f"2021-{month:02}" for month in range(1, 13)]
        readings = [served("300 km", month, name) for name in DRAWN for month in months]
        readings += [
            charged("6 kWh" if (name, month) == ("V1", "2021-06") else "60 kWh", month, name)
            for name in DRAWN
            for month in months
        ]
        file = sampled((), (), readings, sales=[{"date": "2021-01-01", "count": sold}])
        return max(check["tonnes_at_stake"] or 0 for check in figures(file)["checks"] if check["assets"] == ["V1"])

    assert lost_month(30_000) == pytest.approx(54 * 0.0005 * 10_000, rel=0.01)


@pytest.mark.parametrize(
    ("shares", "why", "standing"),
    [
        ({2019: 0.01, 2020: 0.08, 2021: 0.16}, None, "unmet"),  # the text's own example
        ({2017: 0.9, 2018: 0.015, 2019: 0.025, 2020: 0.035}, None, "met"),
        ({2018: 0.015, 2019: 0.025, 2020: 0.0351}, None, "unmet"),
        ({2019: 0.01, 2020: 0.02}, None, "open"),
        ({2019: 0.01, 2020: 0.02}, "Nobody counted before.", "met"),
        ({2010: 0.01, 2011: 0.01, 2020: 0.03}, None, "open"),
    ],
)
def test_a_small_market_share_spares_the_barrier(shares, why, standing):
    years = [{"year": year, "share": share} for year, share in shares.items()]
    file = fleet(market_penetration=[{"group": "taxis", "region": "Here", "years": years, "why_fewer_years": why}])

    assert requirement(file, "market_penetration")["standing"] == standing
    assert (requirement(file, "barrier") is None) == (standing == "met")


def test_only_the_chosen_options_conditions_are_asked():
    file = fleet(group(baseline={"basis": "literature"}))
    listed = calculate(validate_project(file)).as_json()["requirements"]

    assert [found["id"] for found in listed if found["id"].startswith("baseline_")] == ["baseline_literature"]


def test_the_estimate_takes_the_same_rules():
    plan = {"id": "1", "start": "2021-01-01", "vehicles": 10, "service": "10000 km", "attrition": True, "grid": "grid"}
    plan |= {"baseline_fuel": "diesel", "baseline_consumption": "0.1 kg/km", "data_year": 2020, "biofuel_share": 0.1}
    file = fleet(
        planned_vehicles=[plan | {"electricity": "0.2 kWh/km"}], grids=[GRID | {"losses": None}], programme=True
    )

    second = calculate(validate_project(file)).as_json()["estimate"]["years"][1]

    assert second["reductions"] == near(10 * 0.9 * (DIESEL_CO2 * 0.99**2 - 1 / 0.8) * 0.9)
    assert second["leakage"] == 0


def test_a_year_that_two_periods_share_adds_up():
    whole = figures(sampled(sales=(sales := [{"date": "2021-03-31", "count": 1000}])))
    halves = sampled(sales=sales) | {"periods": [span("2021-01..2021-06-30"), span("2021-07..2021-12-31")]}

    assert sum(period["reductions"] for period in periods_of(halves)) == near(whole["reductions"])
    assert outcome(sampled(sales=[{"date": "2022-01-31", "count": 5}]))["baseline"] == 0


@pytest.mark.parametrize(("keys", "rows"), [({}, 5), ({"sales": [{"date": "2021-01-01", "count": 1000}]}, 3)])
def test_the_data_reviews_table_has_the_samples_intensity_and_each_vehicles_own_tonnes(keys, rows):
    table = calculate(validate_project(sampled(listed=5, **keys))).review.table
    intensity = pivot_of(table, 1, PivotQuantity.INTENSITY, None)

    assert len(intensity.rows) == rows
    assert intensity.totals(intensity.rows).overall == near(20)  # kWh/100 km
    assert table.baseline[0].sum() == near(0.365 * DIESEL_CO2)


def monthly_sales(counts):
    return [{"date": f"{2021 + at // 12}-{at % 12 + 1:02}-28", "count": round(n)} for at, n in enumerate(counts)]


def test_totals_that_start_again_each_year_are_doubted():
    assert "running totals" in message(sampled(sales=monthly_sales([*range(100, 1300, 100)] * 2)), "sales.doubtful")


def test_fewer_sales_than_the_sample_has_are_doubted():
    assert "fewer than the 3 of its sample" in message(sampled(sales=monthly_sales([2])), "sales.doubtful")


@pytest.mark.parametrize(
    "sales",
    [
        monthly_sales(1000 * 1.05**month for month in range(36)),
        monthly_sales([600, 700, 1000, 1400, 1800, 2000, 1900, 1500, 1200, 2600, 900, 500]),
        [{"date": f"2021-01-{day:02}", "count": 1} for day in range(1, 29) for _ in range(2)],
    ],
)
def test_ordinary_sales_are_not_doubted(sales):
    assert warnings(sampled(sales=sales)) == set()


@pytest.mark.parametrize(
    ("shares", "joining"),
    [((1.7, 1.5, 1.2, 1, 1, 1, 1, 1, 1, 1, 1.3, 1.7), 0), ((1,) * 10 + (2, 2), 1000), ((1,) * 11 + (2,), 1000)],
)
def test_seasons_and_a_growing_fleet_are_ordinary_for_stations(shares, joining):
    months = [charged(f"{45 * share} MWh", f"2021-{month:02}", "taxis") for month, share in enumerate(shares, start=1)]
    file = stations(*months)
    file["vehicle_groups"][0]["sales"].append(
        {"date": f"2021-{13 - shares.count(2) if joining else 1:02}-02", "count": joining}
    )

    assert warnings(file) == set()


def test_an_old_fleet_that_still_charges_is_not_doubted():
    assert warnings(stations(charged("730 MWh", "2027", "taxis"), when="2027")) == {"period.late_start"}


def test_later_years_cannot_show_a_small_market_share():
    market = {"group": "taxis", "region": "Here", "years": [{"year": 2022, "share": 0.01}]}

    assert refused_at(fleet(market_penetration=[market])) == "market_penetration[0].years[0].year"
