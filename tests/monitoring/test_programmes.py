"""Programmes, renewals, and importing a grid's plants."""

import pytest

from monitoring.lifecycle.renewing import deficit_not_carried
from monitoring.operations.audit import alterations
from projects.models import Project
from tests.cases import case, expected
from tests.methodologies.rules.builders import billed, shop
from tests.methodologies.rules.test_grids import document as with_a_grid
from tests.people import Member, Partner
from tests.reviewing import refusal


def renewed(api, **body):
    reply = api.post("renew/", body)
    assert reply.status_code == 201, reply.json()
    return Partner(api.member, Project.objects.get(pk=reply.json()["id"]))


def test_a_programme_adds_up_its_components(owner):
    for member, name in (
        (owner, "Clean buses"),
        (owner, "clean  BUSES"),
        (Member(organisation="Rival"), "Clean buses"),
    ):
        member.imports(case("buses-programme") | {"programme": None, "programme_name": name})

    [programme] = owner.api().get("/api/v1/programmes/").json()["results"]
    owner.imports(case("buses-fuel-missing") | {"programme_name": "Clean buses"})

    assert (programme["claim"], programme["complete"]) == (
        2 * sum(each["claimable"] for each in expected("buses-programme")),
        True,
    )
    assert "Not complete" in owner.browser().get("/programmes/").text


def test_a_renewal_keeps_the_history_and_asks_for_a_new_baseline(owner):
    document = case("switch-corn-mill") | {"declarations": [{"id": "barrier", "met": True, "justification": "Then."}]}
    document["crediting_period"]["years"], [period, _] = 7, document["periods"]
    first = Partner(owner, owner.imports(document))
    year = int(document["crediting_period"]["start"][:4]) + 7
    days = {"start": f"{year}-01-01", "end": f"{year}-12-31"}

    second = renewed(first)

    assert second.get("details/").json()["crediting_period"] == {"start": days["start"], "years": 7, "number": 2}
    assert second.listed("declarations") == []
    second.post("periods/", days)
    second.post("readings/", [each | days for each in document["readings"] if each["start"] == period["start"]])
    result = second.get("results/").json()
    assert result["periods"][0]["baseline"] == pytest.approx(expected("switch-corn-mill")[0]["baseline"], abs=0.01)
    assert {each["id"]: each["standing"] for each in result["requirements"]}["reassessed"] == "open"
    assert list(alterations(Project.objects.get(pk=second.project.pk))) == []
    assert "renewed already" in refusal(first.post("renew/"))
    assert "is the last" in refusal(renewed(second).post("renew/"))


def test_a_renewal_keeps_a_history_that_runs_past_the_measures(owner):
    history = [billed("2500 MWh", "2018-07..2020"), billed("400 MWh", "2021-01..2021-06")]
    document = shop(history, [billed("400 MWh", "2021-07..2021-12")], validation_start="2021-07-01")

    second = renewed(Partner(owner, owner.imports(document)))

    assert sorted(reading["start"] for reading in second.listed()) == ["2018-07-01", "2021-01-01"]


def test_a_renewal_takes_over_the_deficit(owner):
    second = renewed(Partner(owner, owner.imports(case("buses-one-route") | {"deficit": "50 t"})), years=3)

    left = float(second.get("details/").json()["deficit"].removesuffix(" t"))

    assert left == pytest.approx(50 - expected("buses-one-route")[0]["reductions"], abs=0.01)


def test_a_deficit_that_grows_after_the_renewal_is_noticed(owner):
    first = Partner(owner, owner.imports(case("buses-one-route")))
    second = renewed(first)
    assert deficit_not_carried(second.project) == 0

    first.patch("details/", {"deficit": "50 t"}, If_Match=first.get("details/")["ETag"])

    left = 50 - expected("buses-one-route")[0]["reductions"]
    project = Project.objects.get(pk=second.project.pk)
    assert deficit_not_carried(project) == pytest.approx(left, abs=0.01)


def test_plants_are_imported_as_an_authority_lists_them(owner):
    document = with_a_grid(years=[], method="weighted_average")
    api = Partner(owner, owner.imports(document))
    text = "year,station,fuel,net_generation_gwh,co2_t,in_operating_margin\n"
    text += "2020-21,A,COAL,600,540000,1\n2020-21,B,,400,0,0\n"

    assert api.upload(text, kind="power_plants", store=True)["state"] == "stored"

    assert [(each["name"], each["year"], each["must_run"]) for each in api.listed("power_plants")] == [
        ("A", 2020, False),
        ("B", 2020, True),
    ]
    assert api.get("results/").json()["periods"][0]["project"] == pytest.approx(10 * 0.54)
    api.store(api.amend(api.upload(text.replace("540000", "500000"), kind="power_plants"), stored="update"))
    assert api.get("results/").json()["periods"][0]["project"] == pytest.approx(10 * 0.5)


def test_a_power_unit_keeps_its_number(owner):
    api = Partner(owner, owner.imports(with_a_grid(years=[], method="weighted_average")))
    unit = {"name": "A", "number": "2", "commissioned": "2019-01-01", "year": 2020, "generation": "1 GWh", "co2": "0 t"}

    assert api.post("power_units/", unit | {"grid": api.listed("grids")[0]["id"]}).json()["number"] == "2"
