"""Periods, years and windows, and the readings that must fill them."""

import json

import pytest

from tests.methodologies.rules.builders import (
    DIESEL_CO2,
    GAS_CO2,
    GRID,
    billed,
    building,
    burnt,
    bus,
    bus_line,
    charged,
    coal,
    driven,
    errors,
    figures,
    filled,
    fuelled,
    group,
    leaked,
    made,
    message,
    near,
    outcome,
    plant,
    refused_at,
    route,
    served,
    shop,
    span,
    taxis,
    vehicle,
    warnings,
)

GAP, MISSING, OVERLAP = {"data.gap"}, {"data.missing"}, {"data.overlap"}


@pytest.mark.parametrize(
    ("build", "baseline", "emitted"),
    [(plant, 9500, 5600), (bus_line, 14.6 * DIESEL_CO2, 28), (taxis, DIESEL_CO2, 1), (shop, 500, 400)],
)
def test_plain_projects(build, baseline, emitted):
    period = figures(build())
    assert [period[name] for name in ("baseline", "project", "leakage")] == near([baseline, emitted, 0])
    assert period["reductions"] == near(baseline - emitted)
    # In round numbers, the bus needs a fifth less energy than its baseline, which no real one does.
    assert [check["code"] for check in period["checks"]] == (["data.implausible"] if build is bus_line else [])


def test_late_first_period_warns():
    file = plant(periods=["2021-01-02..2021"])
    assert warnings(file) == {"period.late_start"}
    assert figures(file)["baseline"] == near(9500 * 364 / 365)


@pytest.mark.parametrize(
    "periods",
    [["2021-01", "2021-02-02..2021"], ["2021-01", "2021-01-31..2021"], ["2020-12-31..2021"], ["2021..2028-01-01"]],
)
def test_periods_out_of_step_are_refused(periods):
    assert "periods" in refused_at(plant(periods=periods))


def test_each_year_has_its_own_factor_and_share_of_a_bill():
    grid = GRID | {"factors": {"2022": "0.25 t/MWh"}}
    bill = "2021-12-22..2022-01-30"  # 10 days and 30 days
    period = figures(taxis([served("40000 km", bill)], [charged("8 MWh", bill)], periods=[bill], grids=[grid]))
    assert [year["project"] for year in period["years"]] == near([2 * 0.5, 6 * 0.25])
    assert [year["baseline"] for year in period["years"]] == near([DIESEL_CO2, 3 * DIESEL_CO2])


def test_year_without_a_grid_factor():
    assert errors(taxis(grids=[{"id": "grid", "factors": {"2020": "0.5 t/MWh"}}])) == MISSING


def test_bill_is_spread_over_29_february():
    file = taxis([served("366 km", "2024")], [charged("366 MWh", "2024")], periods=["2024-02"])
    assert figures(file)["project"] == near(29 * 0.5)


def test_window_includes_its_first_and_last_day():
    days = {"2021-03-09": 1, "2021-03-10": 2, "2021-04-20": 4, "2021-04-21": 8}
    file = taxis(
        [served("36500 km")],
        [charged(f"{amount} MWh", day) for day, amount in days.items()],
        vehicles=[vehicle(in_service="2021-03-10", retired="2021-04-20")],
    )
    period = figures(file)
    assert period["project"] == near((2 + 4) * 0.5)
    assert period["baseline"] == near((22 + 20) * 100 * 0.0001 * DIESEL_CO2)


def test_group_reading_has_the_year_as_its_window():
    file = taxis(energy=[charged("2 MWh", asset="taxis")], vehicles=[vehicle(in_service="2021-07-01")])
    assert figures(file)["project"] == near(1)
    file["readings"][-1] |= span("2021-07..2021")
    assert errors(file) == GAP


@pytest.mark.parametrize(
    "file",
    [
        plant([], [], [], [], processes=[{"id": "kiln", "switch_date": "2022-01-01"}]),
        bus_line([], [], buses=[bus(in_service="2022-01-01", capacity=5, replaced_bus_age=None)]),
        taxis([], [], vehicles=[vehicle(in_service="2022-01-01")]),
        taxis([], [], vehicles=[vehicle(in_service="2022-01-01")], vehicle_groups=[group(samples={"2022": ["V1"]})]),
        shop([], [], buildings=[building(completed="2022-01-01", service_level=3)]),
        plant([], [], [], [], processes=[]),
        bus_line([], [], buses=[]),
        bus_line([], [], buses=[], routes=[]),
        taxis([], [], vehicles=[]),
        taxis([], [], vehicles=[], vehicle_groups=[]),
        shop([], [], buildings=[]),
    ],
)
@pytest.mark.parametrize("programme", [False, True])
def test_nothing_in_service_gives_nothing(file, programme):
    period = figures(file | {"programme": programme})
    assert (period["baseline"], period["project"], period["leakage"], period["claimable"]) == (0, 0, 0, 0)


@pytest.mark.parametrize(
    "file",
    [
        plant(processes=[{"id": "kiln", "switch_date": "2020-12-31"}]),
        bus_line(buses=[bus(in_service="2020-12-31")]),
        taxis(vehicles=[vehicle(in_service="2020-12-31")]),
        shop(buildings=[building(completed="2020-12-31")]),
    ],
)
def test_asset_older_than_the_project_is_refused(file):
    assert refused_at(file)


@pytest.mark.parametrize(
    ("days", "expected"),
    [
        (["2021-01..2021-06", "2021-07..2021"], set()),
        (["2021-01..2021-06", "2021-07-02..2021"], GAP),
        (["2021-01..2021-06", "2021-07-01", "2021-07-02..2021"], GAP),
        (["2021-01-02..2021"], GAP),
        (["2021..2021-12-30"], GAP),
        (["2021-03-03", "2021-03-03"], set()),
        (["2021", "2021-03-03"], set()),
        (["2021-03-03", "2022-02"], set()),
        (["2021-01..2021-07-01", "2021-07..2021"], OVERLAP),
        (["2021", "2021"], OVERLAP),
        (["2021", "2021-03", "2021-09"], OVERLAP),
        (["2021..2022-01-01", "2022"], set()),
        (["2022"], MISSING),
        ([], MISSING),
    ],
)
def test_fuel_must_cover_the_window_once(days, expected):
    assert errors(plant(fuel=[burnt("50 TJ", when) for when in days])) == expected


def test_error_leaves_no_figures_and_says_where():
    file = plant(fuel=[burnt("50 TJ", "2021-01..2021-06"), burnt("50 TJ", "2021-08..2021")])
    period = outcome(file)
    assert (period["status"], period["years"]) == ("blocked", [])
    assert {period[name] for name in ("baseline", "project", "leakage", "reductions", "claimable")} == {None}
    assert "kiln" in message(file, "data.gap")
    assert "31 Jul" in message(file, "data.gap")


@pytest.mark.parametrize(
    ("removed", "installed", "expected"),
    [("2021-06-30", "2021-07-01", set()), ("2021-07-01", "2021-07-01", GAP), ("2021-06-30", "2021-06-30", GAP)],
)
def test_series_covers_the_days_of_its_meter(removed, installed, expected):
    fuel = [burnt("50 TJ", "2021-01..2021-06", meter="old"), burnt("50 TJ", "2021-07..2021", meter="new")]
    meters = [{"id": "old", "removed": removed}, {"id": "new", "installed": installed}]
    assert errors(plant(fuel=fuel, meters=meters)) == expected


def test_two_meters_add_up_for_fuel_but_overlap_for_distance():
    meters = [{"id": "a"}, {"id": "b"}]
    assert figures(plant(fuel=[burnt("50 TJ", meter=name) for name in "ab"], meters=meters))["project"] == near(5600)
    assert errors(bus_line([driven("9 km", meter=name) for name in "ab"], meters=meters)) == OVERLAP
    assert errors(taxis([served("9 km", meter=name) for name in "ab"], meters=meters)) == OVERLAP


def test_distance_overlaps_only_on_one_route():
    routes = [route(), route(id="R2")]
    assert errors(bus_line([driven("9 km"), driven("9 km", route="R2")], routes=routes)) == set()
    assert errors(bus_line([driven("9 km"), driven("9 km", route="R1")], routes=routes)) == OVERLAP


def test_overlap_in_a_history_counts_only_inside_it():
    assert errors(plant(more=[coal("1 TJ", "2019-05")])) == OVERLAP
    assert errors(plant(more=[made("1 t", "2019-05")])) == OVERLAP
    assert errors(plant(more=[coal("1 TJ", "2017-05"), coal("1 TJ", "2017")])) == set()
    assert errors(shop(more=[billed("1 MWh", "2019-05")])) == OVERLAP


def test_leakage_may_overlap_and_is_spread():
    period = figures(plant(more=[leaked("730 t", "2021..2022"), leaked("5000 kg"), leaked("2 t", "2021-05-05")]))
    assert period["leakage"] == near(365 + 5 + 2)


@pytest.mark.parametrize("build", [bus_line, taxis, shop])
def test_leakage_readings_count_everywhere(build):
    file = build()
    file["readings"].append(leaked("1 t", "2021-05"))
    assert figures(file)["leakage"] == near(1)


@pytest.mark.parametrize(
    ("travelled", "fill", "expected"),
    [
        ("2021-03-31", "2021-02-01", set()),
        ("2021-03-01", "2021-01-31", GAP),
        ("2021-03-01", "2021-03-31", set()),
        ("2021-03-31", "2021-04-01", GAP),
        ("2021-02..2021-04", "2021-02-10", GAP),
    ],
)
@pytest.mark.parametrize("shared", [False, True])
def test_travel_needs_energy_in_its_month_or_the_one_before(travelled, fill, expected, shared):
    assert errors(bus_line([driven("9 km", travelled)], [filled("1 t", fill, None if shared else "B1")])) == expected
    assert errors(taxis([served("9 km", travelled)], [charged("1 MWh", fill, "taxis" if shared else "V1")])) == expected


def test_month_before_may_lie_outside_the_window():
    fuel = [filled("1 t", "2021-12-20"), filled("2 t", "2022-06-01")]
    assert figures(bus_line([driven("9 km", "2022-01")], fuel, periods=["2022"]))["project"] == near(2 * GAS_CO2)


def test_month_with_no_distance_needs_no_energy():
    distance = [driven("9 km", "2021-01"), driven("0 km", "2021-02..2021")]
    assert errors(bus_line(distance, [filled("1 t", "2021-01-01")])) == set()


@pytest.mark.parametrize(("file", "emitted"), [(plant(output=[]), 5600), (bus_line([]), 28), (taxis([]), 1)])
def test_missing_activity_earns_nothing(file, emitted):
    period = figures(file)
    assert (period["baseline"], period["project"]) == near((0, emitted))


@pytest.mark.parametrize(
    "file",
    [
        plant(fuel=[burnt("0 TJ", "2021..2040")]),
        bus_line(fuel=[filled("0 t")]),
        taxis(energy=[charged("0 kWh")]),
        shop(use=[billed("0 kWh")]),
    ],
)
def test_zero_is_a_reading(file):
    assert figures(file)["project"] == 0
    assert warnings(file) == {"data.implausible"}


@pytest.mark.parametrize(
    ("build", "enough"),
    [
        (lambda amount: plant(fuel=[burnt(f"{amount} TJ")]), 100 * 0.72),
        (lambda amount: bus_line(fuel=[filled(f"{amount} GJ")]), 539.616),  # 88% of 14.6 t × 42 GJ/t
        (lambda amount: taxis(energy=[charged(f"{amount} GJ")]), 42 * 0.15),
        (
            lambda amount: taxis(
                energy=[charged("4 GJ"), fuelled(f"{amount} GJ")], vehicle_groups=[group(kind="hybrid")]
            ),
            42 / 2 - 3 * 4,
        ),
        (lambda amount: shop(use=[billed(f"{amount} MWh")]), 1000 * 0.55),
    ],
)
def test_implausibly_little_energy(build, enough):
    assert warnings(build(enough + 0.01)) == set()
    assert warnings(build(enough - 0.01)) == {"data.implausible"}


@pytest.mark.parametrize("name", ["a/b", "a:b", "No. 1 & <co>", "Ñ 東", "{0}%s", "2021", "fleet"])
@pytest.mark.parametrize(
    ("build", "old"),
    [(plant, "kiln"), (plant, "gas"), (bus_line, "B1"), (bus_line, "R1"), (taxis, "taxis"), (shop, "shop")],
)
def test_ids_change_no_figure(build, old, name):
    renamed = json.loads(json.dumps(build()).replace(f'"{old}"', json.dumps(name)))
    assert figures(renamed)["reductions"] == figures(build())["reductions"]
