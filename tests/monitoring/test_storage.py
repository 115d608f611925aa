"""A stored project is its file: nothing is lost, and the result is the same to the last digit."""

import math

import pytest
from django.core.exceptions import PermissionDenied

from methodologies.calculation import calculate
from methodologies.project_file import validate_project
from monitoring.calculations import recalculation
from monitoring.examples import EXAMPLES
from monitoring.examples.demo import set_up_demo
from monitoring.integrity import guards
from monitoring.lifecycle.project_files import export_project
from monitoring.models import Calculation
from monitoring.readings.contributions import contributions
from projects.models import Project, Role, User
from tests.cases import NAMES, case
from tests.people import Member


def assert_same_as_its_file(project, document):
    stored, of_file = project.calculations.get(), calculate(validate_project(document))
    assert export_project(project) == document
    assert stored.result == of_file.as_json()
    assert stored.trace.document == of_file.trace()
    assert stored.fingerprint == of_file.fingerprint


@pytest.mark.parametrize("name", [*NAMES, *EXAMPLES])
def test_round_trip(owner, name):
    document = EXAMPLES[name]() if name in EXAMPLES else case(name)

    assert_same_as_its_file(owner.imports(document), document)


def test_events_are_summed_exactly_and_cut_by_day(owner):
    """Eighteen digits overflow a 64-bit sum, and the period ends among a month's fills."""
    document = case("buses-one-route")
    year, fill = document["periods"][0]["start"][:4], document["readings"][-1]
    document["periods"][0]["end"] = f"{year}-06-15"
    fill = {key: fill[key] for key in ("asset", "measure", "fuel")}
    amounts = ["999.999999999999999", "0.000000000000001", "0.10", "7", "0"]
    document["readings"] += [
        fill | {"date": f"{year}-06-{day:02}", "quantity": f"{amount} kg"} for day in range(1, 31) for amount in amounts
    ]

    assert_same_as_its_file(owner.imports(document), document)


@pytest.mark.parametrize("name", ["buses-city", "switch-programme", "buildings-campus", "vehicles-mixed-fleet"])
def test_the_readings_behind_a_figure_add_up_to_it(owner, name):
    calculation = owner.imports(name).calculations.get()
    metered = [node for node in calculation.trace.document["figures"].values() if node["kind"] == "metered"]

    assert metered
    for node in metered:
        parts = contributions(calculation, node)
        assert len(parts) == node["readings"]
        assert math.fsum(part.counted for part in parts) == pytest.approx(node["value"], rel=1e-12)


def test_an_import_is_the_first_version_in_the_history(owner):
    change = owner.imports("buses-one-route").changes.get()

    assert (change.revision, change.user, change.sources.get().name) == (1, owner.user, "test.json")
    buses = change.edits.filter(section="buses").order_by("entry")
    assert [(edit.before, edit.after) for edit in buses] == [(None, bus) for bus in case("buses-one-route")["buses"]]


def test_a_calculation_cannot_be_changed(owner):
    calculation = owner.imports("buses-one-route").calculations.get()

    with pytest.raises(TypeError, match="never changed"):
        calculation.save()


@pytest.mark.parametrize("member", [{"role": Role.VIEWER}, {"organisation": "Audit", "kind": "verifier"}])
def test_only_a_developers_editors_import(database, member):
    with pytest.raises(PermissionDenied):
        Member(**member).imports("buses-one-route")
    assert not Project.objects.exists()


def test_a_failed_calculation_keeps_the_data_and_is_caught_up(owner, monkeypatch):
    with monkeypatch.context() as broken:
        broken.setattr(recalculation, "calculate", lambda *_: 1 / 0)
        project = owner.imports("buses-one-route")
    address, api = f"/api/v1/projects/{project.pk}/results/", owner.api()
    assert api.get(address).json() == {"methodology": "AMS-III.AY", "periods": [], "current": False}
    assert "no result yet" in owner.browser().get(f"/projects/{project.pk}/").text

    recalculation.catch_up()

    assert api.get(address).json()["current"] is True


def test_a_result_of_other_code_is_not_current_and_is_kept(owner):
    project = owner.imports("buses-one-route")
    guards.take_off()
    Calculation.objects.update(code_version="0.0.1+older")
    assert "Not up to date" in owner.browser().get("/").text
    assert "not up to date" in owner.browser().get(f"/projects/{project.pk}/periods/1/").text

    recalculation.catch_up()

    assert [each.is_current for each in project.calculations.all()] == [True, False]


def test_the_demonstration_is_set_up_once(database):
    sign_ins = set_up_demo()

    assert set_up_demo() == sign_ins
    assert (
        Project.objects.count() == Calculation.objects.values("project").distinct().order_by().count() == len(EXAMPLES)
    )
    assert Project.objects.filter(details__made_up=True).count() == 7
    assert all(User.objects.get(email=email).check_password(password) for _, email, password in sign_ins)
