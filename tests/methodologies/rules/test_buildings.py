"""AMS-II.E: retrofits, stoves and new buildings."""

import pytest

from tests.methodologies.rules.builders import (
    GAS,
    GRID,
    billed,
    building,
    codes,
    errors,
    figures,
    heated,
    near,
    shop,
    topped_up,
    warnings,
    without_none,
    wood,
)

MISSING, SHORT, TOO_FEW = {"data.missing"}, {"history.short"}, {"benchmark.sample"}
HISTORY = "2018..2020"
WOOD_CO2 = 0.5 * 0.015 * 81.6  # t per t, with half of it non-renewable


@pytest.mark.parametrize(
    ("grid", "factor"),
    [
        ({}, 0.5 / 0.9),
        ({"losses": 0.2}, 0.5 / 0.8),
        ({"off_grid": True}, 0.5),
        ({"losses": 0, "factors": {"2019": "9 t/MWh", "2021": "700 g/kWh"}}, 0.7),
    ],
)
def test_both_sides_share_the_grid_factor(grid, factor):
    period = figures(shop(grids=[{"id": "grid", "factor": "0.5 t/MWh"} | grid]))
    assert (period["baseline"], period["project"]) == near((1000 * factor, 800 * factor))


def test_fuel_of_the_history_has_its_factor():
    gas = GAS | {"deliveries": [{"date": "2019-01-01", "quantity": "1 t", "ef": "55 t/TJ"}]}
    period = figures(shop(more=[heated("3 TJ", HISTORY), heated("1 TJ")], fuels=[gas]))
    assert (period["baseline"], period["project"]) == near((555, 456))


def test_refrigerant_counts_on_the_project_side_only():
    more = [topped_up("9 kg", "2019-01-01", gas="HFC-134a"), topped_up("10 kg", "2021-05", gas="HFC-134a")]
    period = figures(shop(more=more))
    assert (period["baseline"], period["project"]) == near((500, 413))


@pytest.mark.parametrize("use", ["gas", "biomass", "refrigerant"])
def test_every_use_needs_a_reading(use):
    assert errors(shop(buildings=[building(uses=["electricity", use])], biomass={"fnrb": 1})) == MISSING


@pytest.mark.parametrize(("level", "inside"), [(0.9, True), (1.5, True), (0.899, False), (1.501, False)])
def test_service_level(level, inside):
    assert errors(shop(buildings=[building(service_level=level)])) == (set() if inside else {"building.service_level"})


@pytest.mark.parametrize(
    ("days", "expected"),
    [
        (["2018-01-02..2020"], SHORT),
        (["2018..2020-12-30"], SHORT),
        (["2018", "2019-06-01", "2020"], SHORT),
        (["2018-12-31", "2019-01-01", "2020-12-31"], set()),
        (["2017-12-31", "2019-01-01", "2020-12-31"], SHORT),
        (["2018-01-01", "2018-12-31", "2020-01-01"], SHORT),
        (["2017"], SHORT),
        ([], SHORT),
    ],
)
def test_history_must_be_whole(days, expected):
    assert errors(shop([billed("900 MWh", when) for when in days])) == expected


def test_history_ends_at_the_start_and_not_at_the_completion():
    file = shop([billed("1096 MWh", HISTORY)], [billed("730 MWh")], buildings=[building(completed="2021-12-22")])
    period = figures(file)
    assert (period["baseline"], period["project"]) == near((10 * 0.5, 20 * 0.5))


@pytest.mark.parametrize(("removed", "expected"), [("2020-12-31", set()), ("2021-01-01", MISSING)])
def test_series_of_the_history_goes_on_unless_its_meter_went(removed, expected):
    file = shop(more=[heated("3 TJ", HISTORY, meter="m")], meters=[{"id": "m", "removed": removed}])
    assert errors(file) == expected


def test_meter_replaced_during_the_history():
    history = [billed("1000 MWh", "2018", meter="old"), billed("2000 MWh", "2019..2020", meter="new")]
    meters = [{"id": "old", "removed": "2018-12-31"}, {"id": "new", "installed": "2019-01-01"}]
    assert figures(shop(history, [billed("800 MWh", meter="new")], meters=meters))["baseline"] == near(500)


@pytest.mark.parametrize(
    ("period", "days"),
    [
        ("2021", 1096),
        ("2021-02", 3 * 28),
        ("2021-03", 3 * 31),
        ("2021-02-28..2021-03-01", 3 * 2 + 1),
        ("2024-02", 3 * 28 + 1),
        ("2024-02-29..2024-02-29", 1),
        ("2024-02-29..2024-03-01", 3 + 1),
    ],
)
def test_baseline_is_a_third_of_the_same_days(period, days):
    file = shop([billed("1096 MWh", HISTORY)], [billed("1 MWh", "2021..2024")], periods=[period])
    assert figures(file)["baseline"] == near(days / 3 * 0.5)


def test_seasons_of_a_history_that_starts_in_july():
    bills = {"2018-07..2018": 600, "2019..2020": 0, "2021-01..2021-06": 60}
    history = [billed(f"{amount} MWh", days) for days, amount in bills.items()]
    keys = {"start": "2021-07-01", "periods": ["2021-07..2022-06"], "buildings": [building(completed="2021-07-01")]}
    period = figures(shop(history, [billed("9 MWh", "2021-07..2022")], **keys))
    assert [year["baseline"] for year in period["years"]] == near([100, 10])


def kitchen(stoves=None, use=(), **biomass):
    """1,000 t of wood a year in the history."""
    kitchens = [without_none(building(uses=["biomass"], stoves=stoves))]
    return shop([wood("3000 t", HISTORY)], use, buildings=kitchens, biomass={"fnrb": 0.5} | biomass)


def stoves(method, old, new, in_use=1, year="2021"):
    return {"method": method, "old": old, "years": {year: {"new": new, "in_use": in_use}}}


@pytest.mark.parametrize(
    ("file", "burnt_now", "lost"),
    [
        (kitchen(use=[wood("600 t")]), 600, 50),
        (kitchen(use=[wood("600 t")], net_to_gross=1), 600, 0),
        (kitchen(stoves("efficiency", 0.1, 0.4)), 250, 37.5),
        (kitchen(stoves("efficiency", 0.1, 0.4, 0.8), [wood("9 t", "2021-05")]), 400, 30),
        (kitchen(stoves("efficiency", 0.1, 0.4, 0)), 1000, 0),
        (kitchen(stoves("efficiency", 0.2, 0.1)), 2000, 0),
        (kitchen(stoves("consumption", 5, 1, 0.5)), 600, 20),
    ],
)
def test_biomass(file, burnt_now, lost):
    period = figures(file)
    tonnes = [period[name] / WOOD_CO2 for name in ("baseline", "project", "leakage")]
    assert tonnes == near([1000, burnt_now, lost])
    assert "data.implausible" not in codes(period, "warning")


def test_stated_factor_for_biomass():
    assert figures(kitchen(use=[wood("600 t")], ef_projected="60 t/TJ"))["baseline"] == near(1000 * 0.5 * 0.015 * 60)


def test_stoves_need_the_figures_of_the_year():
    assert errors(kitchen(stoves("efficiency", 0.1, 0.4, year="2022"))) == MISSING


SITE = {"category": "office", "district": "centre", "socioeconomic_class": "middle", "hdd": 1000, "cdd": 500}


def peer(number, **keys):
    """It uses as many kWh per m² as its number."""
    return without_none(
        SITE
        | {"id": f"C{number}", "floor_area": "1000 m2", "electricity": f"{number} MWh", "registered": False}
        | {"built": "2018-01-01", "first_occupied": "2018-01-01", "hours_per_week": 40}
        | keys
    )


def office(peers, site=None, use="16 MWh", year="2021", **keys):
    new = building(kind="new", floor_area="2000 m2", neighbouring_districts=["hill"]) | SITE | (site or {})
    return shop([], [billed(use, year)], periods=[year], buildings=[new], comparison_buildings=peers, **keys)


def peers(count, **keys):
    return [peer(number, **keys) for number in range(1, count + 1)]


@pytest.mark.parametrize(("count", "mean"), [(100, 10.5), (104, 10.5), (105, 11)])
def test_benchmark_is_the_mean_of_the_lowest_fifth(count, mean):
    file = office(peers(count))
    assert figures(file)["baseline"] == near(mean * 2 * 0.5)
    assert warnings(file) == set()


@pytest.mark.parametrize(
    ("keys", "qualifies"),
    [
        ({"hdd": 800, "cdd": 600, "hours_per_week": 30}, True),
        ({"hdd": 1200, "cdd": 400}, True),
        ({"built": "2016-01-01", "first_occupied": "2020-12-31"}, True),
        ({"district": "hill"}, True),
        ({"district": "harbour"}, False),
        ({"category": "hotel"}, False),
        ({"socioeconomic_class": "high"}, False),
        ({"registered": True}, False),
        ({"built": "2015-12-31"}, False),
        ({"first_occupied": "2021-01-01"}, False),
        ({"hdd": 799}, False),
        ({"cdd": 601}, False),
        ({"hours_per_week": 29.5}, False),
        ({"hours_per_week": None, "year_round": True}, False),
    ],
)
def test_hundredth_comparison_building(keys, qualifies):
    assert errors(office([*peers(99), peer(100, **keys)])) == (set() if qualifies else TOO_FEW)


@pytest.mark.parametrize(("year_round", "expected"), [(True, set()), (False, TOO_FEW), (None, TOO_FEW)])
def test_homes_must_be_lived_in_all_year(year_round, expected):
    homes = {"category": "single_family"}
    assert errors(office(peers(100, year_round=year_round, **homes), homes)) == expected


def test_climate_without_heating():
    assert errors(office(peers(100, hdd=0), {"hdd": 0})) == set()


def test_neighbours_join_only_when_needed():
    assert figures(office([*peers(100), peer(0, district="hill")]))["baseline"] == near(10.5)
    assert figures(office([*peers(99), peer(0, district="hill")]))["baseline"] == near(9.5)


def test_benchmark_ranks_by_emissions_per_area():
    # The first burns 56 kg per m² and drops out; the second is ten times the size at 2 kWh per m².
    changed = [peer(1, fuels={"gas": "1 TJ"}), peer(2, floor_area="10000 m2", electricity="20 MWh")]
    file = office(changed + peers(100)[2:], grids=[GRID | {"losses": 0.2}])
    assert figures(file)["baseline"] == near(11.5 * 2 * 0.5 / 0.8)


def test_benchmark_with_biomass_has_leakage():
    period = figures(office(peers(100, biomass="1 t"), biomass={"fnrb": 0.5}))
    assert (period["baseline"], period["leakage"]) == near((10.5 + 2 * WOOD_CO2, 0.05 * 2 * WOOD_CO2))


def test_part_of_a_leap_year():
    file = office(peers(100), {"completed": "2024-07-02"}, year="2024")
    assert figures(file)["baseline"] == near(10.5 * 183 / 366)
    assert "benchmark.part_year" in warnings(file)


def test_new_building_has_no_upstream_leakage():
    assert figures(office(peers(100), more=[heated("1 GJ")], programme=True))["leakage"] == 0


def test_benchmark_energy_sets_the_savings_for_the_limit():
    # 10.5 kWh × 20 km² is 210 GWh, of which 120 are saved.
    file = office(peers(100), {"floor_area": "20000000 m2"}, "90 GWh")
    assert figures(file)["claimable"] == 60000 * 60 / 120


def test_a_years_own_losses_go_before_those_for_all_years():
    grid = {"id": "grid", "factor": "0.5 t/MWh", "losses": 0.1, "losses_by_year": {"2021": 0.2, "2022": 0.05}}

    assert figures(shop(grids=[grid]))["reductions"] == near(100 / 0.8)
