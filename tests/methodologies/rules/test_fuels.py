"""A fuel's values, units, warming potentials and upstream leakage."""

import pytest

from tests.methodologies.rules.builders import (
    COAL,
    DIESEL,
    GAS,
    billed,
    building,
    burnt,
    bus_line,
    charged,
    coal,
    errors,
    figures,
    fuelled,
    group,
    heated,
    leaked,
    made,
    near,
    periods_of,
    plant,
    route,
    shop,
    taxis,
    topped_up,
    warnings,
    without_none,
)

BARE_GAS = {"id": "gas", "type": "natural_gas"}


def gas_plant(*quantities, base=BARE_GAS, **gas):
    return plant(fuel=[burnt(quantity, "2021-06-01") for quantity in quantities], fuels=[COAL, base | gas])


def delivery(quantity, date="2021-05-01", **values):
    return {"date": date, "quantity": quantity} | values


@pytest.mark.parametrize(
    ("gas", "quantity", "expected"),
    [
        ({}, "1000 t", 48 * 56.1),
        ({"ncv": "47 GJ/t"}, "1000 t", 47 * 56.1),
        ({"ef": "55000 kg/TJ"}, "1000 t", 48 * 55),
        ({"density": "0.7 kg/m3"}, "1000000 m3", 0.7 * 48 * 56.1),
        ({"ncv": "35 MJ/m3", "density": "0.7 kg/m3"}, "700 t", 35 * 56.1),
        ({"ncv": "36 MJ/Nm3"}, "288150 Sm3", 0.27315 * 36 * 56.1),
        ({"energy_basis": "gross"}, "100 TJ", 90 * 56.1),
        ({"energy_basis": "gross", "ef": "55 t/TJ"}, "100 TJ", 90 * 55),
        ({"energy_basis": "gross"}, "1000 t", 48 * 56.1),
        ({"energy_basis": "gross", "ncv": "54 GJ/t"}, "1000 t", 54 * 0.9 * 56.1),
        ({"energy_basis": "gross", "deliveries": [delivery("1 t", ncv="54 GJ/t")]}, "1000 t", 54 * 0.9 * 56.1),
        ({"energy_basis": "gross", "type": "lpg"}, "100 TJ", 95 * 63.1),
        ({}, "1000000 therm", 105.505585262 * 56.1),
    ],
)
def test_emissions_of_a_quantity(gas, quantity, expected):
    file = gas_plant(quantity, **gas)
    assert figures(file)["project"] == pytest.approx(expected, rel=1e-6)
    assert "fuel.range" not in warnings(file)


def test_mixed_units_in_one_series():
    file = gas_plant("1000 t", "1000000 m3", "10 TJ", "1 GWh", base=GAS, density="0.8 kg/m3", energy_basis="gross")
    assert figures(file)["project"] == near((50 + 40 + 10 + 3.6) * 0.9 * 56)


@pytest.mark.parametrize(
    ("quantity", "gas"),
    [("9 L", {}), ("9 t", {"ncv": "35 MJ/m3"}), ("9 m3", {"ncv": "35 MJ/Nm3"}), ("9 Nm3", {"density": "0.7 kg/m3"})],
)
def test_quantity_that_gives_no_energy(quantity, gas):
    assert errors(gas_plant(quantity, **gas)) == {"data.unit"}


@pytest.mark.parametrize(
    ("deliveries", "expected"),
    [
        ([delivery("1 t", ncv="47 GJ/t"), delivery("3000 kg", ncv="49 MJ/kg"), delivery("90 t")], 48.5 * 56),
        ([delivery("1 t", "2020-12-31", ncv="47 GJ/t"), delivery("1 t", "2022-01-01", ef="55 t/TJ")], 50 * 56),
        ([delivery("1 t", "2021-01-01", ncv="47 GJ/t"), delivery("1 t", "2021-12-31", ncv="49 GJ/t")], 48 * 56),
        (
            [delivery("1 t", ncv="47 GJ/t", ef="55 t/TJ"), delivery("1 t", ncv="49 GJ/t", ef="58 t/TJ")],
            (47 * 55 + 49 * 58) / 2,
        ),
        ([delivery("1 t", ef="55 t/TJ"), delivery("150 GJ", ef="57 t/TJ")], 50 * 56.5),
        # The second delivery's energy comes from the year's calorific value, 47 GJ/t.
        ([delivery("1 t", ncv="47 GJ/t", ef="55 t/TJ"), delivery("1 t", ef="57 t/TJ")], 47 * 56),
    ],
)
def test_deliveries_go_before_stated_values(deliveries, expected):
    assert figures(gas_plant("1000 t", base=GAS, deliveries=deliveries))["project"] == near(expected)


def test_each_period_has_its_own_deliveries():
    gas = GAS | {"deliveries": [delivery("1 t", ef="55 t/TJ")]}
    file = plant(fuel=[burnt("365 TJ")], fuels=[COAL, gas], periods=["2021-01..2021-06", "2021-07..2021"])
    assert [period["project"] for period in periods_of(file)] == near([181 * 55, 184 * 56])


def test_history_has_its_own_deliveries():
    days = {"2017-12-31": 99, "2018-01-01": 90, "2021-01-01": 98}
    old = COAL | {"deliveries": [delivery("1 t", day, ef=f"{factor} t/TJ") for day, factor in days.items()]}
    period = figures(plant(fuels=[old, GAS], more=[coal("1 TJ")]))
    assert (period["baseline"], period["project"]) == near((9000, 5600 + 98))


@pytest.mark.parametrize(
    ("gas", "warned"),
    [
        ({"ncv": "46.5 GJ/t", "ef": "58.3 t/TJ"}, False),
        ({"ncv": "50.4 MJ/kg", "ef": "0.0543 t/GJ"}, False),
        ({"ncv": "46.4 GJ/t"}, True),
        ({"ef": "58.4 t/TJ"}, True),
        ({"ncv": "50 GJ/t", "energy_basis": "gross"}, True),
        ({"ncv": "20 MJ/m3", "density": "0.7 kg/m3"}, True),
        ({"deliveries": [delivery("1 t", ef="50 t/TJ")]}, True),
    ],
)
def test_values_outside_the_ipcc_range(gas, warned):
    assert ("fuel.range" in warnings(gas_plant("2000 t", **gas))) is warned


@pytest.mark.parametrize(
    ("year", "scheme", "gas", "potential"),
    [
        (2012, None, "HFC-134a", 1300),
        (2013, None, "HFC-134a", 1430),
        (2020, None, "HFC-134a", 1430),
        (2021, None, "HFC-134a", 1300),
        (2021, "AR4", "HFC-134a", 1430),
        (2012, "AR5", "HFC-32", 677),
        (2012, None, "R-410A", (650 + 2800) / 2),
        (2020, None, "R-404A", 0.44 * 3500 + 0.52 * 4470 + 0.04 * 1430),
        (2021, None, "R-407C", 0.23 * 677 + 0.25 * 3170 + 0.52 * 1300),
    ],
)
def test_warming_potentials(year, scheme, gas, potential):
    start = f"{year}-01-01"
    use = [billed("0 kWh", str(year)), topped_up("10 kg", start, gas=gas)]
    history = [billed("3 MWh", f"{year - 3}..{year - 1}")]
    file = shop(history, use, start=start, periods=[str(year)], buildings=[building(completed=start)])
    assert figures(file | without_none({"gwp": scheme}))["project"] == near(potential / 100)


def programme(old=None, new=None, **keys):
    """0.1 PJ of fuel on each side."""
    return plant(programme=True, fuels=[COAL | (old or {"mining": "surface"}), GAS | (new or {})], **keys)


SURFACE = 0.8 * 4  # t CH4: 100 TJ of this coal are 4 kt


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        (programme(), (29.6 - SURFACE) * 28),
        (programme(gwp="AR4"), (29.6 - SURFACE) * 25),
        (programme(gas_region="usa_canada"), (16 - SURFACE) * 28),
        (programme(gas_region="western_europe"), (10.5 - SURFACE) * 28),
        (programme({"mining": "underground"}, gas_region="eastern_europe_fsu"), (92.1 - 13.4 * 4) * 28),
        (programme(DIESEL | {"id": "coal"}), (29.6 - 0.41) * 28),
        (programme({"upstream_ch4": "10 t/PJ"}, {"upstream_ch4": "50 kg/TJ"}), (5 - 1) * 28),
        (programme(new={"upstream_ch4": "0 t/PJ"}), 0),
        (programme(new={"lng": True}), (29.6 - SURFACE) * 28 + 600),
        (programme(new={"lng": True, "upstream_lng_co2": "0 t/TJ"}), (29.6 - SURFACE) * 28),
        (programme({"mining": "underground"}, {"lng": True, "upstream_lng_co2": "7 t/TJ"}), (29.6 - 53.6) * 28 + 700),
        (programme({"mining": "underground"}, more=[leaked("5 t")]), 5),
        (programme(output=[made("500 t")]), (29.6 - SURFACE / 2) * 28),
        (programme(more=[coal("100 TJ")]), 29.6 * 28),
        (programme() | {"programme": False}, 0),
        (bus_line(programme=True), (0.5 * 296 - 0.6132 * 4.1) / 1000 * 28 + 0.5 * 6),
        (
            bus_line(
                programme=True, routes=[route(sfc={"identified": {"operational": "0.4 kg/km", "data_year": 2020}})]
            ),
            (0.5 * 296 - 0.6132 * 0.99 * 4.1) / 1000 * 28 + 0.5 * 6,
        ),
        (taxis(programme=True), 0),
        (
            taxis(
                energy=[charged("0 kWh"), fuelled("30 GJ", fuel="gas")],
                vehicle_groups=[group(kind="hybrid")],
                fuels=[DIESEL, GAS],
                programme=True,
            ),
            (30 * 296 - 42 * 4.1) / 1e6 * 28,
        ),
        (
            shop(
                [heated("300 TJ", "2018..2020", fuel="coal")],
                [heated("0 t", fuel="coal"), heated("100 TJ")],
                fuels=[COAL | {"mining": "surface"}, GAS],
                buildings=[building(uses=["gas"])],
                programme=True,
            ),
            (29.6 - SURFACE) * 28,
        ),
    ],
)
def test_upstream_leakage(file, expected):
    assert figures(file)["leakage"] == near(expected)


@pytest.mark.parametrize("old", [{"type": "lignite"}, {"type": "peat"}])
def test_upstream_factor_is_needed(old):
    assert errors(programme(old)) == {"data.missing"}


def test_upstream_leakage_is_floored_over_the_whole_project():
    old = [coal("300 TJ", "2018..2020", "oven"), made("3000 t", "2018..2020", "oven")]
    more = [*old, made("1000 t", asset="oven"), burnt("0 TJ", asset="oven")]
    processes = [{"id": name, "switch_date": "2021-01-01"} for name in ("kiln", "oven")]
    assert figures(programme(more=more, processes=processes))["leakage"] == near((29.6 - 2 * SURFACE) * 28)
