"""Every equation on figures small enough to check in one's head. The working stands beside each row."""

import pytest

from methodologies.catalogue import catalogue_of
from methodologies.registry import METHODOLOGIES
from methodologies.trace.figures import Counted, Place
from methodologies.trace.units import DimensionError, unit

EQUATIONS = {
    equation.id: equation
    for methodology in METHODOLOGIES
    for equations in catalogue_of(methodology).equations.values()
    for equation in equations
}

# By module: the equation, its operands, and the result.
WORKED = {
    "electric_vehicles.v16.equations": [
        ("baseline", [["3 t", "4000 kg"]], "7 t"),
        ("group_baseline", ["0.2 kg/km", "10000 km"], "2 t"),
        ("baseline_factor", ["3 MJ/km", "70 t/TJ", "0.9"], "0.189 kg/km"),
        ("improvement", ["0.99", "2023", "2021"], "0.9801"),
        ("thriftiest_vehicles", ["0.2", ["10", "40"]], "10"),
        ("weighted_consumption", ["6 L/100km", "40", "10", ["4"]], "3.6 L/100km"),  # 6 of the 10
        ("weighted_consumption", ["5 L/100km", "4", "10", []], "2 L/100km"),  # all its 4
        ("top_consumption", [["2 L/100km", "0.036 L/km"]], "5.6 L/100km"),
        ("biofuel_discount", ["10 t", "4 t", "0.2"], "1.2 t"),
        ("biofuel_discount", ["4 t", "10 t", "0.2"], "0 t"),  # a loss is not cut
        ("discounted_baseline", ["10 t", "1.2 t"], "8.8 t"),
        ("margin", [["9 km", "11 km"], "0.975"], "12.706205 km"),  # t(1) × √2 / √2
        ("lower_bound", [["9 km", "11 km"], "3 km"], "7 km"),
        ("lower_bound", [["9 km", "11 km"], "13 km"], "0 km"),
        ("upper_bound", [["9 km", "11 km"], "3 km"], "13 km"),
        ("daily_distance", ["300 km", "30 day"], "10 km/day"),
        ("days_of_sale", ["100", "30 day"], "3000 day"),
        ("default_share_in_use", ["0.9", "2023", "2021"], "0.81"),
        ("days_in_operation", [["600 day", "400 day"], "0.81"], "810 day"),
        ("sampled_distance", ["10 km/day", "810 day"], "8100 km"),
        ("charged_distance", ["2 MWh", "0.04 kWh/km"], "50000 km"),
        ("measured_per_km", [["1 MWh", "500 kWh"], "10000 km"], "0.15 kWh/km"),
        ("counted_per_km", ["0.15 kWh/km", "16 kWh/100km"], "0.16 kWh/km"),
        ("electricity_emissions", ["0.2 kWh/km", "0.5 t/MWh", "0.2"], "0.125 kg/km"),
        ("fuel_emissions", ["1 MJ/km", "70 t/TJ"], "0.07 kg/km"),
        ("group_project", [["0.125 kg/km", "0.075 kg/km"], "10000 km"], "2 t"),
        ("project", [["3 t", "4 t"]], "7 t"),
        ("distance_in_use", ["1000 km", "0.9"], "900 km"),
    ],
    "common.claim": [
        ("reductions", ["100 t", "60 t", "5000 kg"], "35 t"),  # 100 − 60 − 5
        ("shortfall", ["-12 t"], "12 t"),
        ("shortfall", ["12 t"], "0 t"),
        ("deficit", [["5 t"], ["12 t", "0 t"]], "17 t"),
        ("deficit_paid", ["10 t", "17 t", []], "10 t"),  # all that the year has
        ("deficit_paid", ["30 t", "17 t", ["10 t"]], "7 t"),  # 17 − 10
        ("deficit_paid", ["-3 t", "17 t", []], "0 t"),
        ("deficit_left", ["17 t", ["10 t", "4 t"]], "3 t"),
        ("deficit_change", [["5 t"], "3 t"], "2 t"),
        ("claimable", ["30.9 t", "7 t"], "23 t"),  # 23.9, rounded down
        ("claimable", ["99.99999999999 t", "0 t"], "100 t"),  # float noise
        ("claimable", ["99.9999 t", "0 t"], "99 t"),  # not noise
    ],
    "common.grids.equations": [
        ("emissions_by_efficiency", ["1 GWh", "50 t/TJ", "0.4"], "450 t"),  # 3.6 TJ × 50 / 0.4
        ("weighted_factor", [["900 t", "0 t"], ["1 GWh", "500 MWh"]], "0.6 t/MWh"),
        ("must_run_share", [["1 GWh"], ["3000 MWh"]], "0.25"),
        ("adjusted_margin", ["0.8 t/MWh", "0.1 t/MWh", "0.2"], "0.66 t/MWh"),
        ("needed_generation", ["0.2", ["900 GWh", "200 GWh"], ["100 GWh"]], "200 GWh"),
        ("build_margin", [["400 t"], ["1 GWh"]], "0.4 t/MWh"),
        ("combined_margin", ["0.8 t/MWh", "0.4 t/MWh", "0.25"], "0.5 t/MWh"),
    ],
    "trace.economy": [("consumption_of_economy", ["2.5 km/L"], "40 L/100km")],
    "common.grids.loads": [("load_share", ["300", "1200"], "0.25")],
    "common.estimate.equations": [
        ("planned_amount", ["1000 km", "3", "73 day", "365 day"], "600 km"),
        ("planned_energy", ["10 MJ/km", "600 km"], "6 GJ"),
        ("after_saving", ["200 MWh", "0.3"], "140 MWh"),
        ("break_even", ["30 kg/100km", "120 t", "100 t"], "36 kg/100km"),
        # 145 t with its methane, against 174 t
        ("break_even_with_leakage", ["30 kg/km", "120 t", "100 t", ["1 t"], ["2 t"], "25", ["24 t"]], "25 kg/km"),
        ("for_some_days", ["500 t", "73 day", "365 day"], "100 t"),
        ("activity_ratio", [["120 km"], ["1 100km"]], "1.2"),
        ("by_activity", ["1.2", "100 t", "80 t"], "4 t"),
        ("by_baseline", ["125 t", "1.2", "100 t"], "5 t"),
        ("by_project", ["99 t", "1.2", "80 t"], "-3 t"),
    ],
    "common.limits": [
        ("limit_for_year", ["60000 t", "73 day", "365 day"], "12000 t"),  # a fifth of the year
        ("limit_left", ["60000 t", ["45000 t"]], "15000 t"),
        ("limit_used", ["15000 t", "20000 t"], "15000 t"),
        ("limit_used", ["15000 t", "-200 t"], "0 t"),
    ],
    "common.type_three": [("within_limit", ["70000 t", "60000 t"], "60000 t")],
    "common.fuels.equations": [
        ("mass_of_fuel", ["2000 L", "0.84 kg/L"], "1.68 t"),
        ("volume_of_fuel", ["1.68 t", "0.84 kg/L"], "2 m3"),
        ("net_energy", ["500 kg", "43 GJ/t"], "21.5 GJ"),
        ("net_of_gross", ["200 GJ", "0.9"], "180 GJ"),
        ("fuel_of_energy", ["86 GJ", "43 MJ/kg"], "2 t"),
        ("fuel_emissions", ["2000 GJ", "74.1 t/TJ"], "148.2 t"),
        ("none_used", ["0 t"], "0 t"),
        ("mean_calorific_value", [["40 GJ", "132 GJ"], ["1 t", "3000 kg"]], "43 GJ/t"),  # 172 / 4
        ("mean_co2_factor", [["50 t", "180 t"], ["1 TJ", "3 TJ"]], "57.5 t/TJ"),  # 230 / 4
        ("first_available", ["43 GJ/t"], "43 GJ/t"),
    ],
    "common.readings.metering": [
        ("meter_error", ["0.015", "0.022"], "0.022"),
        ("raised", ["200 kWh", "0.02"], "204 kWh"),
        ("lowered", ["200 km", "0.02"], "196 km"),
    ],
    "common.fuels.upstream": [
        ("coal_methane_factor", ["13.4 t/kt", "20 GJ/t"], "670 t/PJ"),  # a PJ is 50 kt
        ("calorific_value_by_mass", ["18 MJ/L", "0.9 kg/L"], "20 GJ/t"),
        ("upstream_methane", ["500 TJ", "296 t/PJ"], "148 t"),
        ("methane_leakage", [["148 t"], ["2 t", "6 t"], "25"], "3500 t"),  # 140 × 25
        ("lng_leakage", ["500000 GJ", "6 t/TJ"], "3000 t"),
        ("upstream_leakage", ["-1000 t", ["3000 t"]], "2000 t"),
        ("upstream_leakage", ["-4000 t", ["3000 t"]], "0 t"),
    ],
    "factors.warming": [
        ("component_potential", ["0.5", "675"], "337.5"),
        ("blend_potential", [["337.5", "1750"]], "2087.5"),  # R-410A in AR4
    ],
    "lng_buses.equations": [
        ("baseline", [["70 t", "30 t"]], "100 t"),
        ("route_baseline", ["1.2 kg/km", "50000 km"], "60 t"),
        ("no_distance", ["0 km"], "0 t"),
        ("baseline_factor", ["15 MJ/km", "74 t/TJ", "0.9"], "0.999 kg/km"),  # 1.11 × 0.9
        ("improvement", ["0.99", "2013", "2011"], "0.9801"),
        ("identified_bus", [["16 MJ/km", "0.015 GJ/km"]], "15 MJ/km"),
        ("top_distance", ["0.2", ["100 km", "400 km"]], "100 km"),
        ("counted_energy", ["8 GJ", "400 km", "100 km", ["60 km"]], "0.8 GJ"),  # 40 of its 400 km
        ("counted_energy", ["0.9 GJ", "60 km", "100 km", []], "0.9 GJ"),
        ("best_routes", [["0.9 GJ", "0.8 GJ"], "100 km"], "17 MJ/km"),
        ("baseline_energy", ["15 MJ/km", "0.9", "50000 km"], "675 GJ"),
        ("project", [["40 t", "20 t"]], "60 t"),
        ("lng_emissions", ["1000 GJ", "0.0543 t/GJ"], "54.3 t"),
        # Mean 6, s 2, and t(0.975, 2) = 4.302653 from a table: 6 − 4.302653 × 2 / √3.
        ("sampled_mean_age", [["4 year", "6 year", "8 year"], "0.975"], "1.031725 year"),
        ("lifetime", ["6 year"], "12 year"),
        ("remaining_days", ["12 year", "10.5 year", "365.25 day/year"], "547 day"),  # 547.875
    ],
    "electric_vehicles.equations": [
        ("baseline", [["70 t", "30 t"]], "100 t"),
        ("baseline_energy", ["20000 pkm", "0.5 MJ/pkm"], "10 GJ"),
        ("baseline_fuel_emissions", ["100 GJ", "69.3 t/TJ"], "6.93 t"),
        ("project", [["4 t", "2 t"]], "6 t"),
        ("electricity_emissions", ["5000 kWh", "0.8 t/MWh"], "4 t"),
        ("fuel_emissions", ["200 GJ", "74.1 t/TJ"], "14.82 t"),
        ("daily_service", [["1000 km", "825 km"], "365 day"], "5 km/day"),
        ("sample_mean", [["10 km/day", "20 km/day", "0 km/day"]], "10 km/day"),
        # s 10, and t(0.95, 2) = 2.919986 from a table: 2.919986 × 10 / √3 × √(1 − 3/12) = 2.919986 × 5.
        ("sample_margin", [["10 km/day", "20 km/day", "30 km/day"], "12", "0.95"], "14.59993 km/day"),
        ("credited_daily_service", ["20 km/day", "2 km/day", "0.1"], "20 km/day"),  # just precise enough
        ("credited_daily_service", ["20 km/day", "3 km/day", "0.1"], "17 km/day"),
        ("credited_daily_service", ["20 km/day", "25 km/day", "0.1"], "0 km/day"),
        ("service", ["20 km/day", "3650 day"], "73000 km"),
        ("sample_scale", ["20 km/day", "3650 day", ["7000 km", "7600 km"]], "5"),  # 73,000 / 14,600
        ("idle_sample_scale", ["3650 day", ["365 day", "365 day"]], "5"),
        ("scaled_from_sample", [["300 kWh", "0.2 MWh"], "5"], "2500 kWh"),
    ],
    "fuel_switch.equations": [
        ("baseline", [["70 t", "30 t"]], "100 t"),
        ("process_baseline", ["2 TJ", "0.125 t/GJ"], "250 t"),
        ("baseline_factor", [["900 t", "100 t"], "8000 GJ"], "0.125 t/GJ"),
        ("history_emissions", ["10000 GJ", "94.6 t/TJ"], "946 t"),
        ("baseline_energy", ["10000 GJ", "2 TJ", "8000 GJ"], "2500 GJ"),  # a quarter of the output
        ("product_ratio", ["9000 MWh", "30 GWh"], "0.3"),
        ("lowest_ratio", [["0.4", "0.3", "0.5"]], "0.3"),
        ("baseline_by_ratio", [["900 t", "100 t"], "0.3"], "300 t"),
        ("baseline_energy_by_ratio", ["10 TJ", "0.3"], "3000 GJ"),
        ("project", [["4 t", "2 t"]], "6 t"),
        ("fuel_emissions", ["2000 GJ", "56.1 t/TJ"], "112.2 t"),
    ],
    "buildings.equations": [
        ("electricity_with_generation", [["800 MWh"], "100000 kWh"], "900 MWh"),
        ("surveyed_biomass", ["730 t", "100 day", "365 day"], "200 t"),
        ("baseline", [["70 t", "30 t"]], "100 t"),
        ("project", [["4 t", "2 t"]], "6 t"),
        ("electricity_emissions", ["90000 kWh", "0.5 t/MWh", "0.1"], "50 t"),  # 45 / 0.9
        ("biomass_emissions", ["100 t", "0.8", "0.015 TJ/t", "81.6 t/TJ"], "97.92 t"),  # 1.2 TJ
        ("fuel_emissions", ["2000 GJ", "56.1 t/TJ"], "112.2 t"),
        ("refrigerant_emissions", ["10 kg", "1430"], "14.3 t"),
        ("term", [["70 t", "30 t"], ["60 t"]], "40 t"),
        ("baseline_use", [["100 MWh", "200000 kWh"], "3"], "100 MWh"),
        ("saving_by_efficiency", ["100 t", "0.9", "0.1", "0.4"], "67.5 t"),  # 90 × 0.75
        ("saving_by_consumption", ["100 t", "0.9", "5", "2"], "54 t"),  # 90 × 0.6
        ("biomass_with_stoves", ["100 t", "54 t"], "46 t"),
        ("biomass_leakage", ["200 t", "0.95"], "10 t"),
        ("stove_leakage", ["200 t", "80 t", "0.95"], "6 t"),
        ("stove_leakage", ["80 t", "200 t", "0.95"], "0 t"),
        ("per_floor_area", [["30 t", "10 t"], "2000 m2"], "20 kg/m2"),
        ("benchmark", [["20 kg/m2", "30 kg/m2"], "2"], "25 kg/m2"),
        ("benchmark_baseline", ["25 kg/m2", "4000 m2", "73 day", "365 day"], "20 t"),  # a fifth of 100 t
        ("biomass_energy", ["100 t", "0.015 TJ/t"], "1500 GJ"),
        ("saved", [["7200 GJ"], ["500 MWh"]], "1.5 GWh"),  # 2 − 0.5
        ("savings", ["10 GWh", "30 GWh", "3"], "20 GWh"),
        ("within_limit", ["40000 t", "80 GWh", "60 GWh"], "30000 t"),  # three quarters
        ("within_limit", ["40000 t", "60 GWh", "60 GWh"], "40000 t"),
        ("within_limit", ["-400 t", "80 GWh", "60 GWh"], "-400 t"),  # a loss is never scaled down
    ],
}
ROWS = [(f"{module}.{name}", *row) for module, rows in WORKED.items() for name, *row in rows]


def figure(text):
    if isinstance(text, list):
        return [figure(each) for each in text]
    number, _, unit_name = text.partition(" ")
    return Place().figure("given", "x", "Given", float(number), unit(unit_name), Counted("For a test."))


@pytest.mark.parametrize(("name", "operands", "result"), ROWS)
def test_worked_by_hand(name, operands, result):
    found, wanted = EQUATIONS[name](Place(), *map(figure, operands)), figure(result)

    assert found.unit == wanted.unit
    assert found.value == pytest.approx(wanted.value, rel=1e-6, abs=1e-12)


def test_every_equation_is_worked():
    assert {name for name, _, _ in ROWS} == set(EQUATIONS)


def test_wrong_dimensions_raise():
    with pytest.raises(DimensionError, match="net_energy"):
        EQUATIONS["common.fuels.equations.net_energy"](Place(), figure("500 L"), figure("43 GJ/t"))
