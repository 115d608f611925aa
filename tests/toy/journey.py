"""What a user does under the toy methodology. `test_toy.py` runs this with the toy's settings."""

import io

import jsonschema
import openpyxl
import pytest
from django.urls import reverse

from frontend.addresses import address
from methodologies import manual
from methodologies.project_file import json_schema
from monitoring.lifecycle.project_files import export_project
from projects.models import Project
from tests.monitoring.imports.steps import sure
from tests.monitoring.reports.test_reports import text_of as text_of_pdf
from tests.pages import send, text_of
from tests.people import Partner
from tests.projects.test_declarations import faults_of
from tests.toy.pumps import PUMPS

PUMP_LIST = "Id,Running since,Before (kWh/m3),Drive\nP2,2022-01-01,0.5,Variable speed\nP3,2022-01-01,0.5,\n"
# Each pump lifts 100,000 m3 a month for 40 MWh, but a digit of P2's June is lost.
READINGS = "Pump,Month,Output (m3),Electricity (kWh)\n" + "".join(
    f"{pump},2022-{month:02},100000,{4000 if (pump, month) == ('P2', 6) else 40000}\n"
    for pump in ("P1", "P2", "P3")
    for month in range(1, 13)
)


@pytest.fixture
def project(owner):
    browser = owner.browser()
    assert "It replaces water pumps" in text_of(browser.get(reverse("guide")))
    days = {"start_date": "2022-01-01", "crediting_period__start": "2022-01-01", "crediting_period__years": "7"}
    send(
        browser.get(reverse("guide", query={"at": "TOY-1"}), follow=True), name="Waterworks", grid__factor="0.5", **days
    )
    return Project.objects.get()


def test_its_models_fit_its_declarations():
    assert list(faults_of(PUMPS)) == []


def test_from_a_blank_page_to_the_reports(owner, project):
    browser, api = owner.browser(), Partner(owner, project)

    form = browser.get(address(project, "new-entry", "pumps"))
    assert "Use of the old pump From its test (para 4)." in text_of(form)
    assert "Source of the old pump's use" in text_of(form)
    assert 'data-when="drive" data-is="variable_speed"' in form.text
    listed = send(form, id="P1", installed="2022-01-01", old_use="0.5", drive="variable_speed", lowest_speed="30")
    assert "P1 1 Jan 2022 0.5 kWh/m³" in text_of(listed)
    assert api.get("pumps/P1/").json()["lowest_speed"] == 0.3

    sure(api, PUMP_LIST, kind="pumps")
    assert [pump["id"] for pump in api.listed("pumps", "drive=variable_speed")] == ["P1", "P2"]
    sure(api, READINGS)

    # (3,600,000 m3 × 0.5 kWh/m3 − (35 × 40 + 4) MWh) × 0.5 t/MWh
    [period] = api.get("results/").json()["periods"]
    assert period["claimable"] == 198
    [warning] = period["checks"]
    assert (warning["assets"], warning["start"], warning["tonnes_at_stake"]) == (["P2"], "2022-06-01", 18)
    assert warning["message"] in text_of(browser.get(address(project, "data")))

    book = openpyxl.load_workbook(io.BytesIO(api.document("workbook", period=1)), data_only=True)
    assert "Electricity for pumping" in {cell.value for row in book["Calculation"] for cell in row}
    report = text_of_pdf(api.document("monitoring_report", period=1))
    assert "198 t CO₂e claimed" in report
    assert "TOY-1 v1, para 4" in report

    project.refresh_from_db()
    jsonschema.validate(export_project(project), json_schema())


def test_its_estimate(owner, project):
    form = owner.browser().get(address(project, "new-entry", "planned_pumps"))

    send(form, water="1000000", old_use="0.5", new_use="0.4", grid="grid")

    # 7 years × 1,000,000 m3 × 0.1 kWh/m3 × 0.5 t/MWh
    assert Partner(owner, project).get("results/").json()["estimate"]["total"]["value"] == pytest.approx(350)


def test_its_api_and_its_reference_pages(owner):
    shape = owner.api().get("/api/v1/schema/").json()["components"]["schemas"]["PumpInput"]

    assert shape["properties"]["installed"]["title"] == "Running since"
    assert shape["required"] == ["id", "grid", "installed", "old_use"]
    assert "Electricity for pumping" in text_of(owner.browser().get("/methodologies/TOY-1/1/"))
    assert "`EC = Q × SEC`" in manual.pages()["toy-1-v1.md"]
