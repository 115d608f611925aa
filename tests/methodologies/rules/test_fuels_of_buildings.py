"""The values of bought heat and cooling, and the warming potentials of refrigerants."""

import pytest

from methodologies.factors.warming import gas_named, gas_options, warming_potential
from tests.methodologies.rules.builders import (
    GAS,
    errors,
    figures,
    heated,
    message,
    near,
    shop,
    topped_up,
    warnings,
)
from tests.methodologies.rules.test_buildings import HISTORY, MISSING
from tests.methodologies.rules.test_buildings_energy import HEAT, bought, on_district_heat, trace_text


def test_the_suppliers_statements_give_each_span_its_factor():
    statements = [
        {"date": "2019-12-31", "quantity": "3 TJ", "ef": "80 t/TJ"},
        {"date": "2021-06-30", "quantity": "1.5 TJ", "ef": "60 t/TJ"},
        {"date": "2021-12-31", "quantity": "0.5 TJ", "ef": "40 t/TJ"},
    ]
    period = figures(on_district_heat({"id": "heat", "type": "district_heat", "deliveries": statements}))

    assert (period["baseline"], period["project"]) == near((500 + 240, 400 + 110))


def test_bought_heat_needs_a_factor_unless_none_was_used():
    unstated = {"id": "heat", "type": "district_heat"}

    assert errors(on_district_heat(unstated)) == MISSING
    assert "supplier's factor" in message(on_district_heat(unstated), "data.missing")
    assert errors(on_district_heat(unstated, "0 TJ", "0 TJ")) == set()


@pytest.mark.parametrize("stated", [{}, {"ncv": "2.7 GJ/t"}])
def test_bought_heat_is_read_as_energy_only(stated):
    assert errors(on_district_heat(HEAT | stated, after="700 t")) == {"data.unit"}


@pytest.mark.parametrize(("factor", "is_usual"), [(0.9, False), (1, True), (300, True), (301, False)])
def test_an_unusual_factor_of_bought_heat_is_doubted(factor, is_usual):
    assert ("fuel.range" not in warnings(on_district_heat(HEAT | {"ef": f"{factor} t/TJ"}))) == is_usual


@pytest.mark.parametrize(("stated", "methane"), [({}, 0), ({"upstream_ch4": "500 t/PJ"}, 0.002 * 500)])
def test_bought_heat_has_upstream_leakage_only_where_it_is_stated(stated, methane):
    file = shop(more=[bought("2 TJ")], fuels=[HEAT | stated], programme=True)

    assert figures(file)["leakage"] == near(methane * 28)


def test_gas_that_replaces_bought_heat_keeps_all_its_upstream_leakage():
    more = [bought("9 TJ", HISTORY), bought("0 TJ"), heated("2 TJ")]

    assert figures(shop(more=more, fuels=[HEAT, GAS], programme=True))["leakage"] == near(0.002 * 296 * 28)


@pytest.mark.parametrize(
    ("gas", "spellings"),
    [
        ("R-744", ["R744", "r 744", "CO2", "CO₂", "Carbon dioxide", "R-744 (CO2)"]),
        ("R-290", ["R290", "Propane", "HC-290", "propane (R290)"]),
        ("R-600a", ["R600A", "iso-butane"]),
        ("R-717", ["R717", "ammonia", "NH3"]),
        ("R-1234yf", ["R1234YF", "HFO-1234yf"]),
        ("HFC-134a", ["r134A", "R-134a (HFC-134a)"]),
        (None, ["R-600", "butane", "R-1234ze", "R-290 (ammonia)", "R-290 (a blend)", ""]),
    ],
)
def test_spellings_of_refrigerants(gas, spellings):
    assert {gas_named(spelling) for spelling in spellings} == {gas}


def test_a_stored_spelling_has_its_gases_potential():
    assert warming_potential("R134a", "AR5").value == 1300


def test_every_option_of_the_list_of_gases_names_its_gas():
    options = gas_options()

    assert {"R-744", "R-290", "R-600a", "R-717", "R-1234yf", "R-410A", "HFC-32", "SF6"} <= options.keys()
    assert [gas_named(text) for text in options.values()] == list(options)


@pytest.mark.parametrize("potentials", [{}, {"gwp": "AR4"}])
@pytest.mark.parametrize(("gas", "tonnes"), [("CO2", 2), ("R290", 0), ("R-600a", 0), ("NH3", 0), ("R-1234yf", 0)])
def test_refrigerants_without_a_potential_from_ipcc(gas, tonnes, potentials):
    file = shop(more=[topped_up("2 t", "2021-03-01", gas=gas)], **potentials)

    assert figures(file)["project"] == near(400 + tonnes)
    assert ("so it counts as 0" in trace_text(file)) == (tonnes == 0)


def under_a_programme(fuel, quantity="1 TJ"):
    """The shop burns a fuel that its history lacks."""
    return shop(more=[heated(quantity)], fuels=[fuel | {"id": "gas"}], programme=True)


@pytest.mark.parametrize(
    ("keys", "is_doubted"),
    [({"upstream_lng_co2": "5 t/TJ"}, True), ({"upstream_lng_co2": "5 t/TJ", "lng": True}, False), ({}, False)],
)
def test_a_factor_for_lng_has_no_effect_on_piped_gas(keys, is_doubted):
    assert ("data.ignored" in warnings(under_a_programme(GAS | keys))) == is_doubted


@pytest.mark.parametrize(
    ("fuel", "region", "titles"),
    [
        (GAS, "western_europe", ["Western Europe is 105"]),
        (GAS, "usa_canada", []),
        ({"type": "lignite", "mining": "surface"}, "usa_canada", ["Surface coal is 0.8"]),
        ({"type": "lignite", "mining": "underground"}, "usa_canada", []),
    ],
)
def test_an_upstream_factor_shows_only_its_own_interpretation(fuel, region, titles):
    text = trace_text(under_a_programme(fuel) | {"gas_region": region})

    assert [title for title in ("Western Europe is 105", "Surface coal is 0.8") if title in text] == titles
    assert "'symbol': 'CH4_PJ'" in text


def test_a_potential_of_0_is_marked_as_not_checked():
    assert not warming_potential("R-290", "AR5").origin.citation.confirmed
