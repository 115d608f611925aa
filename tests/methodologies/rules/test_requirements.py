import pytest

from methodologies.calculation import calculate
from methodologies.project_file import validate_project
from tests.cases import case
from tests.methodologies.rules.builders import (
    DIESEL,
    DIESEL_CO2,
    GAS,
    GAS_CO2,
    bus,
    bus_line,
    driven,
    near,
    odometer,
    plant,
    refused_at,
    route,
    taxis,
    vehicle,
)

FILE = {"name": "proof.pdf", "sha256": "0" * 64}


def requirements(file):
    return {each["id"]: each for each in calculate(validate_project(file)).as_json()["requirements"]}


def verdict(file, requirement):
    found = requirements(file)[requirement]
    return found["standing"], found["tonnes_at_stake"]


@pytest.mark.parametrize(("lng_buses", "standing"), [(50, "met"), (51, "unmet")])
def test_a_market_share_above_5_percent_needs_a_barrier(lng_buses, standing):
    found = requirements(bus_line(market_share={"region": "City", "all_buses": 1000, "lng_buses": lng_buses}))

    assert (found["market_share"]["standing"], "barrier" in found) == (standing, standing == "unmet")


@pytest.mark.parametrize(("invoiced", "standing", "unmetered"), [(10.1, "met", 0.1), (11, "unmet", 1), (9, "unmet", 0)])
def test_metered_lng_against_invoices(invoiced, standing, unmetered):
    gas = GAS | {"deliveries": [{"date": "2021-06-01", "quantity": f"{invoiced} t"}]}

    assert verdict(bus_line(fuels=[DIESEL, gas]), "lng_against_invoices") == (standing, near(unmetered * GAS_CO2))


@pytest.mark.parametrize(("logged", "standing", "unconfirmed"), [(36500, "met", 0), (34000, "unmet", 2500)])
def test_odometers_against_driver_logs(logged, standing, unconfirmed):
    distance = [odometer("0 km", "2020-12-31"), odometer("36500 km", "2021-12-31"), driven(f"{logged} km")]

    at_stake = unconfirmed * 0.4 / 1000 * DIESEL_CO2
    assert verdict(bus_line(distance), "odometers_against_logs") == (standing, near(at_stake))


@pytest.mark.parametrize("requirement", ["lng_against_invoices", "odometers_against_logs"])
def test_a_cross_check_with_nothing_to_compare_is_open(requirement):
    assert verdict(bus_line(), requirement) == ("open", None)


@pytest.mark.parametrize(
    ("file", "requirement"),
    [
        (bus_line(buses=[bus(), bus(id="B2", capacity=81)]), "one_type_of_bus"),
        (bus_line(buses=[bus(capacity=89)]), "comparable_buses"),
        (bus_line(buses=[bus(identifier="AB-12"), bus(id="B2", identifier="ab 12")]), "unique_identifiers"),
        (bus_line(routes=[route(kind="new", planned="2021-01-01")]), "planned_earlier"),
        (bus_line(), "odometers"),
        (taxis(energy=()), "energy_monitored"),
        (plant(programme=True, gwp="AR4"), "warming_potential"),
    ],
)
def test_what_the_data_shows_to_be_unmet(file, requirement):
    assert verdict(file, requirement)[0] == "unmet"


@pytest.mark.parametrize(
    ("answer", "standing"),
    [({"met": True}, "no_evidence"), ({"met": True, "evidence": [FILE]}, "met"), ({"met": False}, "unmet")],
)
def test_a_declaration(answer, standing):
    declaration = {"id": "boundary", "justification": "The depot."} | answer

    assert verdict(bus_line(declarations=[declaration]), "boundary")[0] == standing


def test_a_hard_requirement_cannot_be_declared_away():
    declaration = {"id": "comparable_buses", "met": True, "justification": "Near enough."}

    assert verdict(bus_line(buses=[bus(capacity=99)], declarations=[declaration]), "comparable_buses")[0] == "unmet"
    assert refused_at(bus_line(declarations=[declaration | {"id": "comparable"}])) == "declarations[0].id"


def test_defaults_and_values_without_a_source_are_open():
    messages = [point["message"] for point in requirements(case("buses-one-route"))["sources"]["points"]]

    assert "The calorific value of fuel lng is the default. Enter a value, or the reason." in messages
    assert "The consumption in operation of route 12 has no source." in messages


def test_a_stated_figure_carries_its_source_and_evidence():
    source = {"kind": "invoice", "reference": "No. 17", "evidence": [FILE]}
    trace = calculate(validate_project(bus_line(fuels=[DIESEL | {"sources": {"ncv": source}}, GAS]))).trace()

    [figure] = [each for each in trace["figures"].values() if "source" in each]

    assert (figure["value"], figure["source"]["reference"], figure["evidence"]) == (42, "No. 17", [FILE])


@pytest.mark.parametrize(
    ("replaced", "scrapped", "standing"),
    [((None, None), 1, "unmet"), ((None, None), 2, "met"), ((None, 0), 1, "met"), ((3, 0), 2, "unmet")],
)
def test_only_vehicles_that_replace_one_need_scrapping(replaced, scrapped, standing):
    vehicles = [vehicle(number, units_replaced=units) for number, units in enumerate(replaced, start=1)]
    row = {"equipment": "Old taxis", "date": "2021-02-01", "units": scrapped, "monitor": "Yard", "evidence": [FILE]}

    assert verdict(taxis(programme=True, vehicles=vehicles, scrapped=[row]), "scrapped_units")[0] == standing


@pytest.mark.parametrize(("vehicles", "is_asked"), [([vehicle(units_replaced=0)], False), ([], True)])
def test_a_fleet_that_replaces_nothing_is_not_asked_about_scrapping(vehicles, is_asked):
    found = requirements(taxis((), (), programme=True, vehicles=vehicles))

    assert ("scrapping" in found, "scrapped_units" in found, "upstream_factors" in found) == (is_asked, is_asked, True)
