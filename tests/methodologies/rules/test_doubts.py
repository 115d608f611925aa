"""Files that break no rule, and whose figures would still mislead without a warning or a refusal."""

import pytest

from tests.methodologies.rules import builders as b


@pytest.mark.parametrize(
    ("file", "place"),
    [
        (b.bus_line(distance=[b.driven("36 100 km")]), "readings[0].quantity"),
        (b.plant(more=[b.leaked("10 t CH4")]), "readings[4].quantity"),
        (b.plant(old_fuel=[b.coal("28500 tCO2", "2018..2020")]), "readings[0].quantity"),
        (b.shop(more=[b.topped_up("2 t CO₂e", gas="HFC-134a")]), "readings[2].quantity"),
        (b.plant(fuels=[b.COAL | {"upstream_ch4": "10 tCO2e/TJ"}, b.GAS]), "fuels[0].upstream_ch4"),
    ],
)
def test_a_quantity_that_could_be_misread_is_refused(file, place):
    assert b.refused_at(file) == place


def test_the_right_gas_may_be_named_in_a_unit():
    file = b.plant(fuels=[b.COAL | {"ef": "95 t CO2/TJ"}, b.GAS], more=[b.leaked("10 t CO2e")])

    assert b.figures(file)["reductions"] == b.near(9500 - 5600 - 10)


@pytest.mark.parametrize(("meter", "warned"), [({}, True), ({"removed": "2021-06-30"}, False)])
def test_bills_that_stop_where_a_period_ends(meter, warned):
    fuel = [b.burnt("60 TJ", meter="a"), b.burnt("20 TJ", "2021-01..2021-06", meter="b")]
    halves = ("2021-01..2021-06", "2021-07..2021-12")

    _, second = b.periods_of(b.plant(fuel=fuel, meters=[{"id": "a"}, {"id": "b"} | meter], periods=halves))

    assert ("data.stopped" in b.codes(second, "warning")) is warned


def test_another_fuel_does_not_hide_days_without_a_meter():
    fuel = [b.burnt("60 TJ", "2021-01..2021-06", meter="a"), b.coal("0 t")]

    assert "meter.absent" in b.warnings(b.plant(fuel=fuel, meters=[{"id": "a", "removed": "2021-06-30"}]))


def test_a_reading_from_after_its_meter_was_removed():
    file = b.shop(more=[b.billed("1500 MWh", "2018..2020", meter="m")], meters=[{"id": "m", "removed": "2017-12-31"}])

    assert "meter.outside" in b.warnings(file)


def test_a_stray_odometer_reading_that_displaces_the_logs():
    file = b.bus_line(distance=[b.driven("36500 km"), b.odometer("5 km", "2023-01-01")])

    assert "1 Jan 2021 to 31 Dec 2021" in b.message(file, "data.logs_only")


def test_one_charge_does_not_cover_an_undrawn_vehicles_year():
    file = b.taxis(
        service=[b.served("10000 km"), b.served("10000 km", asset="V2")],
        energy=[b.charged("3 MWh"), b.charged("3 MWh", asset="V2"), b.charged("20 kWh", "2021-01-01", asset="V3")],
        vehicle_groups=[b.group(samples={"2021": ["V1", "V2"]})],
        vehicles=[b.vehicle(number) for number in (1, 2, 3)],
    )

    assert "V3 earns the sample's service, and has no reading of electricity for Mar 2021 to Dec 2021" in b.message(
        file, "sample.unread"
    )


@pytest.mark.parametrize(
    "file",
    [
        b.taxis(vehicle_groups=[b.group(energy_from_sample=True)]),
        b.plant(fuels=[b.COAL | {"mining": "surface"}, b.GAS | {"upstream_lng_co2": "7 t/TJ"}], programme=True),
    ],
)
def test_an_entry_without_effect(file):
    assert "data.ignored" in b.warnings(file)


def test_a_missing_bill_is_one_error_and_no_warning():
    [check] = b.outcome(b.shop(use=[]))["checks"]

    assert check["about"] == {"section": "readings", "id": "shop", "field": "electricity"}


def test_a_history_with_no_meter_does_not_ask_for_the_bills_twice():
    file = b.shop(use=[b.billed("800 MWh", meter="m")], meters=[{"id": "m"}])

    assert "give it an interval of 0" in b.message(file, "data.missing")


@pytest.mark.parametrize(("factor", "warned"), [("0.8 t/MWh", False), ("0.8 t/kWh", True), ("0.8 kg/MWh", True)])
def test_a_grid_factor_that_is_a_thousand_times_off(factor, warned):
    file = b.taxis()
    file["grids"] = [file["grids"][0] | {"factor": factor}]

    assert ("grid.range" in b.warnings(file)) == warned


def test_a_retired_building_needs_no_further_bills():
    half = {"use": [b.billed("400 MWh", "2021-01..2021-06")]}

    assert b.errors(b.shop(**half))
    assert not b.errors(b.shop(**half, buildings=[b.building(retired="2021-06-30")]))


@pytest.mark.parametrize(("day", "warned"), [("2020-12-31", True), ("2021-01-01", False)])
def test_leakage_from_before_the_first_period(day, warned):
    assert ("data.ignored" in b.warnings(b.plant(more=[b.leaked("500 t", day)]))) is warned


def test_a_history_whose_only_meter_came_late():
    file = b.shop(
        history=[b.billed("1500 MWh", "2019-07..2020", meter="m")],
        use=[b.billed("400 MWh", meter="m")],
        meters=[{"id": "m", "installed": "2019-07-01"}],
    )

    assert "1 Jan 2018 to 30 Jun 2019" in b.message(file, "meter.absent")


@pytest.mark.parametrize(("more", "warned"), [([], True), ([b.billed("0 MWh", "2018..2020")], False)])
def test_a_history_without_electricity(more, warned):
    file = b.shop(history=[b.heated("30 TJ", "2018..2020"), *more], more=[b.heated("1 TJ")])

    assert ("history.electricity" in b.warnings(file)) is warned


def test_values_of_a_delivery_without_a_quantity():
    gas = b.GAS | {"deliveries": [{"date": "2021-03-01", "quantity": "0 t", "ef": "57 t/TJ"}]}

    assert "1 Mar 2021" in b.message(b.plant(fuels=[b.COAL, gas]), "data.ignored")


@pytest.mark.parametrize(("until", "warned"), [("2021-06-30", True), ("2021-12-31", False)])
def test_a_lapsed_calibration_of_a_meter_with_no_permissible_error(until, warned):
    meter = {"id": "m", "calibrations": [{"date": "2021-01-01", "valid_until": until}]}

    assert ("data.ignored" in b.warnings(b.plant(fuel=[b.burnt("100 TJ", meter="m")], meters=[meter]))) is warned


def test_an_odometer_that_goes_back_in_a_sample_of_all():
    travelled = {"V1": (50_000, 5000), "V2": (0, 10_000)}
    file = b.taxis(
        service=[
            b.odometer(f"{km} km", day, asset)
            for asset, states in travelled.items()
            for km, day in zip(states, ("2020-12-31", "2021-12-31"), strict=True)
        ],
        energy=[b.charged("3 MWh", asset=asset) for asset in travelled],
        vehicle_groups=[b.group(samples={"2021": list(travelled)})],
        vehicles=[b.vehicle(1), b.vehicle(2)],
    )

    assert b.errors(file) == {"data.odometer"}


@pytest.mark.parametrize(
    "file", [b.taxis(service=[], energy=[]), b.bus_line(distance=[], fuel=[]), b.plant(output=[], fuel=[])]
)
def test_an_asset_without_a_reading_is_not_a_calm_zero(file):
    assert "data.unread" in b.warnings(file)


def test_a_period_without_assets_is_not_a_calm_zero():
    assert b.warnings(b.shop(history=[], use=[], buildings=[])) == {"period.empty"}
