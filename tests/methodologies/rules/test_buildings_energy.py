"""AMS-II.E: bought heat and cooling, generation on the site, grid losses and refrigerants."""

import pytest

from methodologies.calculation import calculate
from methodologies.project_file import validate_project
from tests.methodologies.rules.builders import (
    COAL,
    GAS,
    GRID,
    billed,
    building,
    errors,
    figures,
    heated,
    near,
    plant,
    reader,
    refused_at,
    shop,
    taxis,
    topped_up,
    warnings,
)
from tests.methodologies.rules.test_buildings import HISTORY, MISSING, SHORT, office, peers
from tests.methodologies.rules.test_requirements import requirements

HEAT = {"id": "heat", "type": "district_heat", "ef": "70 t/TJ"}
bought = reader("shop", "fuel", fuel="heat")
generated = reader("shop", "generation")


def result(file):
    return calculate(validate_project(file)).as_json()


def trace_text(file):
    return str(calculate(validate_project(file)).trace())


def on_district_heat(heat=HEAT, before="9 TJ", after="2 TJ", **keys):
    """3 TJ a year in the history and 2 TJ now, beside the shop's 500 t and 400 t from electricity."""
    return shop(more=[bought(before, HISTORY), bought(after)], fuels=[heat], **keys)


@pytest.mark.parametrize("kind", ["district_heat", "district_cooling"])
def test_bought_energy_counts_on_both_sides(kind):
    file = on_district_heat(HEAT | {"type": kind, "ef": "0.252 t/MWh"}, "2500 MWh")
    period = figures(file)

    assert (period["baseline"], period["project"]) == near((500 + 210, 400 + 140))
    assert warnings(file) == set()
    assert "Bought heat and cooling count like a fuel" in trace_text(file)


@pytest.mark.parametrize("stated", [{"ncv": "2.7 GJ/t"}, {"density": "1 kg/L"}])
def test_a_fuels_properties_have_no_effect_on_bought_heat(stated):
    file = on_district_heat(HEAT | stated)

    assert (figures(file)["project"], warnings(file)) == (near(540), {"data.ignored"})


def test_bought_heat_has_no_gross_basis():
    assert warnings(on_district_heat(before="9000 MMBtu", after="2500 MMBtu")) == set()
    assert warnings(on_district_heat(HEAT | {"energy_basis": "net"})) == set()
    assert warnings(on_district_heat(HEAT | {"energy_basis": "gross"})) == {"fuel.gross_heat"}


def test_bought_heat_counts_at_a_third_for_the_limit():
    # 360 GWh of heat, or 1,296 TJ, count as 120 GWh, so half of the reductions are claimed.
    file = on_district_heat(before="3000 GWh", after="640 GWh", use=[billed("1000 MWh")])

    assert figures(file)["claimable"] == 1296 * 70 / 2


def test_bought_heat_in_a_benchmark():
    file = office(peers(100, fuels={"heat": "1 TJ"}), more=[bought("1.5 TJ")], fuels=[HEAT])

    assert (figures(file)["baseline"], figures(file)["project"]) == near((10.5 + 140, 8 + 105))


def test_bought_heat_in_a_plan():
    plan = {"id": "1", "start": "2021-01-01", "buildings": 2, "fuel": "heat", "fuel_use": "5 TJ", "fuel_saving": 0.3}
    first = result(shop(fuels=[HEAT], planned_buildings=[plan], programme=True))["estimate"]["years"][0]

    assert (first["reductions"], first["leakage"]) == near((3 * 70, 0))
    assert refused_at(shop(planned_buildings=[plan | {"fuel": "district_heat"}])) == "planned_buildings[0].fuel"


def test_bought_heat_needs_a_source_for_its_factor_and_for_nothing_else():
    def unsourced(heat):
        points = requirements(shop(fuels=[heat]))["sources"]["points"]
        return [point["about"]["field"] for point in points if point["about"]["section"] == "fuels"]

    assert unsourced(HEAT) == ["sources.ef"]
    assert unsourced(HEAT | {"sources": {"ef": {"kind": "invoice"}}}) == []


def test_bought_heat_is_refused_where_a_fossil_fuel_is_needed():
    station = {"name": "North", "year": 2020, "generation": "1 GWh", "must_run": False, "fuels": {"heat": "9 TJ"}}

    assert refused_at(plant(fuels=[COAL, GAS, HEAT])).startswith("fuels[2].type")
    assert refused_at(taxis(fuels=[HEAT | {"id": "diesel"}])).startswith("fuels[0].type")
    assert "power_plants[0].fuels.heat" in refused_at(shop(fuels=[HEAT], grids=[GRID | {"power_plants": [station]}]))


SOLAR = [building(uses=["electricity", "generation"])]


def test_generation_is_added_on_both_sides_with_the_grids_losses():
    more = [generated("150 MWh", HISTORY), generated("100000 kWh")]
    file = shop(more=more, buildings=SOLAR, grids=[GRID | {"losses": 0.2}])
    period = figures(file)

    assert (period["baseline"], period["project"]) == near((1050 * 0.625, 900 * 0.625))
    assert warnings(file) == set()


def test_a_solar_roof_alone_earns_nothing_and_raises_no_doubt():
    file = shop(use=[billed("300 MWh"), generated("700 MWh")], buildings=SOLAR)

    assert (figures(file)["reductions"], warnings(file)) == (near(0), set())


def test_generation_counts_even_where_the_uses_omit_it():
    assert figures(shop(more=[generated("100 MWh")]))["project"] == near(450)


def test_a_building_that_generates_all_its_electricity():
    file = shop([generated("3000 MWh", HISTORY)], [generated("800 MWh")], buildings=[building(uses=["generation"])])

    assert figures(file)["reductions"] == near(100)


@pytest.mark.parametrize(
    ("readings", "expected"),
    [
        ([], MISSING),
        ([generated("9 MWh", "2021-01..2021-12-30")], {"data.gap"}),
        ([generated("9 MWh"), generated("1 MWh", "2021-12")], {"data.overlap"}),
        ([generated("9 MWh"), generated("9 MWh", "2020")], SHORT),
        ([generated("9 MWh"), generated("9 MWh", "2020"), generated("0 MWh", "2018..2019")], set()),
    ],
)
def test_generation_must_be_whole(readings, expected):
    assert errors(shop(more=readings, buildings=SOLAR)) == expected


def test_generation_of_the_history_must_go_on():
    assert errors(shop(more=[generated("150 MWh", HISTORY)])) == MISSING


def test_generation_of_a_new_building():
    assert figures(office(peers(100), more=[generated("3 MWh")]))["reductions"] == near(10.5 - 9.5)


def test_generation_is_no_saving_for_the_limit():
    # 300 GWh fall to 100 from the grid and 80 from the roof: 120 are saved, of which half count.
    file = shop([billed("900 GWh", HISTORY)], [billed("100 GWh"), generated("80 GWh")], buildings=SOLAR)

    assert figures(file)["claimable"] == 60_000 / 2


def test_a_late_meter_of_generation_is_corrected_against_the_claim():
    more = [generated("300 MWh", HISTORY, meter="roof"), generated("100 MWh", meter="roof")]
    period = figures(shop(more=more, meters=[{"id": "roof", "max_error": 0.02}]))

    assert (period["baseline"], period["project"]) == near((1098 / 2, 902 / 2))


def test_a_fuel_may_have_the_id_generation():
    file = shop(more=[heated("1 TJ", fuel="generation")], fuels=[GAS | {"id": "generation"}], buildings=SOLAR)

    assert figures(file)["project"] == near(456)


YEARLY_LOSSES = [GRID | {"losses": 0.2, "losses_by_year": {"2019": 0.29, "2022": 0}}]


def test_each_year_of_a_period_has_its_own_losses():
    file = shop(use=[billed("800 MWh"), billed("800 MWh", "2022")], periods=["2021..2022"], grids=YEARLY_LOSSES)

    assert [year["reductions"] for year in figures(file)["years"]] == near([125, 100])


@pytest.mark.parametrize(("year", "delivered"), [("2021", 0.8), ("2022", 1)])
def test_a_benchmark_has_the_years_losses(year, delivered):
    assert figures(office(peers(100), year=year, grids=YEARLY_LOSSES))["baseline"] == near(10.5 / delivered)


def test_an_estimate_has_each_years_losses():
    plan = {"id": "1", "start": "2021-01-01", "buildings": 1, "electricity_use": "1 GWh", "electricity_saving": 0.2}
    years = result(shop(grids=YEARLY_LOSSES, planned_buildings=[plan | {"grid": "grid"}]))["estimate"]["years"]

    assert [year["reductions"] for year in years[:3]] == near([125, 100, 125])


def test_off_the_grid_no_year_has_losses():
    assert figures(shop(grids=[GRID | {"off_grid": True, "losses_by_year": {"2021": 0.2}}]))["reductions"] == near(100)


@pytest.mark.parametrize(("gas", "is_doubted"), [("R-290", False), ("R-744", True)])
def test_an_early_charge_matters_only_if_the_gas_counts(gas, is_doubted):
    assert bool(warnings(shop(more=[topped_up("2 t", "2020-12-20", gas=gas)]))) == is_doubted


@pytest.mark.parametrize(("gas", "is_noted"), [("R-290", True), ("R-744", False)])
def test_a_refrigerant_that_counts_as_0_shows_our_interpretation(gas, is_noted):
    file = shop(more=[topped_up("2 t", "2021-03-01", gas=gas)])

    assert ("Refrigerants outside the Kyoto Protocol" in trace_text(file)) == is_noted
