"""The requirements that the methodologies share: sources, identifiers, warming potentials and scrapping."""

import pytest

from methodologies.project_file import RefusedError, validate_project
from tests.methodologies.rules.builders import (
    COAL,
    DIESEL,
    GAS,
    burnt,
    bus,
    bus_line,
    filled,
    leaked,
    plant,
    refused_at,
    shop,
    taxis,
    vehicle,
)
from tests.methodologies.rules.test_buildings import kitchen, stoves
from tests.methodologies.thresholds.outcomes import PROOF, Outcome, explained, place_of

BARE_GAS = {"id": "gas", "type": "natural_gas"}
MINED = [COAL | {"mining": "surface"}, GAS]
WHY = {"reason": "There is no better."}


def about_the_gas(file):
    points = Outcome(file).points("sources")
    return {point["about"]["field"]: point["message"] for point in points if point["about"]["id"] == "gas"}


@pytest.mark.parametrize(
    ("gas", "amounts", "said"),
    [
        (GAS, ["10 t"], "has no source"),
        (GAS | {"sources": {"ncv": {"kind": "invoice"}}}, ["10 t"], None),
        (BARE_GAS | {"deliveries": [{"date": "2021-01-01", "quantity": "1 t"}]}, ["10 t"], "is the default"),
        (
            BARE_GAS
            | {"deliveries": [{"date": "2021-01-01", "quantity": "1 t"} | ncv for ncv in ({}, {"ncv": "50 GJ/t"})]},
            ["10 t"],
            "has no source",
        ),
        (BARE_GAS, ["10 t"], "is the default"),
        (BARE_GAS, ["500 GJ"], None),  # energy needs no calorific value
        (BARE_GAS, ["500 GJ", "1 t"], "is the default"),
        (BARE_GAS | {"sources": {"ncv": {"kind": "ipcc"} | WHY}}, ["10 t"], None),
        (BARE_GAS | {"sources": {"ncv": {"kind": "invoice"}}}, ["10 t"], "a source and no value"),
    ],
)
def test_a_calorific_value_needs_its_source_or_a_reason_for_the_default(gas, amounts, said):
    points = about_the_gas(bus_line(fuel=[filled(amount, "2021-01-01") for amount in amounts], fuels=[DIESEL, gas]))

    assert ("sources.ncv" in points, (said or "") in points.get("sources.ncv", "")) == (bool(said), True)
    assert "sources.ef" in points


def test_a_text_that_allows_the_default_asks_no_reason_for_it():
    assert about_the_gas(plant(fuel=[burnt("2000 t")], fuels=[COAL, BARE_GAS])) == {}


@pytest.mark.parametrize(
    ("sources", "place"),
    [
        ({"ncv": {"kind": "national"}}, "fuels[1].sources.ncv.reason"),
        ({"ncv": {"kind": "national", "reason": " "}}, "fuels[1].sources.ncv.reason"),
        ({"colour": {"kind": "invoice"}}, "fuels[1].sources.colour"),
        ({"max_error": {"kind": "invoice"}}, "fuels[1].sources.max_error"),
    ],
)
def test_a_source_that_the_text_ranks_lower_needs_a_reason(sources, place):
    assert refused_at(bus_line(fuels=[DIESEL, GAS | {"sources": sources}])) == place


def test_a_single_entry_needs_its_source_too():
    def places(**keys):
        return {place_of(point) for point in Outcome(bus_line(**keys)).points("sources")}

    assert places() - places(bus_lifetime=None) == {"bus_lifetime sources.mean_age"}


def proof(name):
    return PROOF | {"name": name}


def test_a_figure_has_the_evidence_of_its_row_its_source_and_its_entry():
    deliveries = [
        {"date": "2021-01-01", "quantity": "1 t", "ncv": "50 GJ/t", "evidence": [proof(name)]} for name in ("a", "b")
    ]
    source = {"kind": "invoice", "evidence": [proof("source")]}
    gas = GAS | {"deliveries": deliveries, "sources": {"ncv": source}, "evidence": [proof("entry")]}
    row = {"start": "2021-01-01", "end": "2027-12-31", "baseline": "9 t", "project": "1 t", "leakage": "0 t"}
    outcome = Outcome(
        bus_line(fuels=[DIESEL, gas], registered_estimate=[row | {"evidence": [proof("pdd")]}], deficit="1 t")
    )

    def provenance(section, field):
        [figure] = [
            figure
            for figure in outcome.figures.values()
            if (address := figure.get("address")) and (address["section"], address["field"]) == (section, field)
            if address["id"] != "diesel"
        ]
        return figure.get("source", {}).get("label"), [file["name"] for file in figure.get("evidence", ())]

    assert provenance("fuels", "deliveries.1.ncv") == ("Supplier's invoice", ["b", "source", "entry"])
    assert provenance("fuels", "deliveries.0.quantity") == (None, ["a", "entry"])
    assert provenance("fuels", "ef") == (None, ["entry"])
    assert provenance("registered_estimate", "0.baseline") == (None, ["pdd"])
    assert provenance("deficit", "") == (None, [])


@pytest.mark.parametrize(
    ("identifiers", "standing", "place"),
    [
        (["A 1", "A 2"], "met", None),
        (["A 1", None, None], "open", "buses B2 identifier"),
        (["A 1", "a-1"], "unmet", "buses B2 identifier"),
        (["A 1", "a-1", "A1"], "unmet", "buses B2 identifier"),
    ],
)
def test_identifiers_are_present_and_differ(identifiers, standing, place):
    buses = [bus(id=f"B{number}", identifier=each) for number, each in enumerate(identifiers, start=1)]
    outcome = Outcome(bus_line((), (), periods=(), buses=buses))

    assert outcome.standing("unique_identifiers") == standing
    assert [place_of(point) for point in outcome.points("unique_identifiers")] == ([place] if place else [])


@pytest.mark.parametrize(
    ("keys", "standing"),
    [
        ({}, "met"),
        ({"gwp": "AR5"}, "met"),
        ({"gwp": "AR4"}, "unmet"),
        ({"gwp": "AR4"} | explained("warming_potential"), "explained"),
        ({"gwp": "AR4", "declarations": [{"id": "warming_potential", "met": False, "justification": "No."}]}, "unmet"),
        ({"gwp": "AR4", "programme": False}, None),
    ],
)
def test_a_programme_takes_the_warming_potential_of_its_year(keys, standing):
    assert Outcome(plant(fuels=MINED, **{"programme": True} | keys)).standing("warming_potential") == standing


def test_a_requirement_says_whether_it_is_computed_and_what_was_declared():
    requirements = Outcome(bus_line(**explained("boundary"))).requirements
    boundary, routes = requirements["boundary"], requirements["fixed_routes"]

    assert (boundary["kind"], requirements["odometers"]["kind"]) == ("declared", "computed")
    assert boundary["declaration"]["justification"] == "There is a good reason."
    assert "id" not in boundary["declaration"]
    assert (routes["standing"], routes["declaration"]) == ("open", None)


def scrapped(units=None, day="2021-12-31", evidence=(PROOF,)):
    return {"equipment": "Old taxis", "date": day, "monitor": "Yard", "units": units, "evidence": list(evidence)}


@pytest.mark.parametrize(
    ("register", "leakage", "standing", "said"),
    [
        ([scrapped(2), scrapped()], [], "met", "3 units were distributed and 3 scrapped."),
        ([scrapped(4)], [], "met", "and 4 scrapped."),
        ([scrapped(2)], [], "unmet", "Enter the other 1 in the register, or a reading of their leakage in period 1."),
        ([scrapped(2), scrapped(day="2022-01-01")], [], "unmet", "and 2 scrapped. Enter"),
        ([scrapped(), scrapped(evidence=()), scrapped(2, evidence=())], [], "unmet", "not counting 3 without evidence"),
        ([scrapped(2)], [leaked("0.1 t")], "met", "For the other 1, period 1 has 0.1 t"),
    ],
)
def test_as_many_units_are_scrapped_as_were_distributed(register, leakage, standing, said):
    vehicles = [vehicle(1), vehicle(2), vehicle(3, in_service="2021-12-31"), vehicle(4, in_service="2022-01-01")]
    outcome = Outcome(taxis((), leakage, vehicles=vehicles, programme=True, scrapped=register))

    assert (outcome.standing("scrapped_units"), said in outcome.remarks("scrapped_units")) == (standing, True)


def test_a_fuel_that_needs_no_calorific_value_does_not_excuse_the_next():
    points = Outcome(bus_line(fuel=[filled("500 GJ")], fuels=[BARE_GAS, DIESEL])).points("sources")

    assert "fuels diesel sources.ncv" in map(place_of, points)


def test_an_unknown_parameter_is_told_the_known_ones():
    with pytest.raises(RefusedError) as refusal:
        validate_project(bus_line(meters=[{"id": "m", "sources": {"colour": {"kind": "invoice"}}}]))

    assert refusal.value.faults[0].message.endswith("Use max_error.")


def test_a_figure_of_a_single_entry_has_its_source():
    lifetime = {"sample_ages": [5, 6, 7], "sources": {"mean_age": {"kind": "study"}}}

    assert Outcome(bus_line(bus_lifetime=lifetime)).figure("sample_ages.0")["source"]["kind"] == "study"


def test_a_survey_of_wood_does_not_borrow_the_source_of_the_stoves():
    file = kitchen(stoves("efficiency", 0.1, 0.2) | {"baseline": "9 t"})
    file["buildings"][0]["sources"] = {"stoves": {"kind": "measurement"}}
    outcome = Outcome(file)

    assert ["source" in outcome.figure(f"stoves.{name}") for name in ("old", "baseline")] == [True, False]


def test_bought_heat_has_no_default_to_explain():
    fuels = [{"id": "gas", "type": "district_heat", "ef": "60 t/TJ"}]

    assert list(about_the_gas(shop(fuels=fuels))) == ["sources.ef"]
    assert list(about_the_gas(shop(fuels=[BARE_GAS]))) == ["sources.ncv", "sources.ef"]
