import csv
import json
import re
from io import StringIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from frontend.shown.charts import YearChart, claim_waterfall
from frontend.shown.results import Results
from methodologies.registry import METHODOLOGIES
from projects.models import Project
from tests.cases import case
from tests.methodologies.rules.builders import leaked, plant
from tests.pages import text_of


@pytest.mark.parametrize("name", ["buses-programme", "buildings-stoves", "vehicles-mixed-fleet", "switch-corn-mill"])
def test_every_link_of_the_drill_down_opens(owner, name):
    project, browser = owner.imports(name), owner.browser()
    waiting, seen = [f"/projects/{project.pk}/periods/1/"], set()

    while waiting:
        response = browser.get(waiting.pop())
        assert response.status_code == 200
        found = set(re.findall(r'href="([^"]*/periods/1/figures/[^"]*)"', response.text)) - seen
        seen |= found
        waiting += found

    assert any(address.endswith("/readings") for address in seen)
    assert any("/published/" in address for address in seen)


def test_a_figure_shows_its_working_and_its_paragraph(owner):
    project = owner.imports("buses-one-route")
    trace = project.calculations.get().trace
    key = next(key for key in trace.document["figures"] if key.endswith("/route_baseline"))

    text = text_of(owner.browser().get(f"/projects/{project.pk}/periods/1/figures/{key}"))

    # 0.32 kg/km × 41.4 MJ/kg × 72.6 g/MJ × 0.99² = 0.9426649 kg/km
    assert "= 0.9426649 kg/km × 120,000 km = 113.1198 t" in text
    assert "AMS-III.AY v01, para 14, equation 2" in text
    assert "The baseline bus drives as far as the LNG bus" in text


def test_a_blocked_period_shows_no_figure_and_the_next_no_claim(owner):
    project, browser = owner.imports("buildings-bill-missing"), owner.browser()

    blocked, waiting = (browser.get(f"/projects/{project.pk}/periods/{number}/") for number in (1, 2))

    assert "Error Days without a reading" in text_of(blocked)
    assert "/figures/" not in blocked.text
    assert "no claim yet" in text_of(waiting)
    assert "Claim so far None yet" in text_of(browser.get(f"/projects/{project.pk}/"))


@pytest.mark.parametrize("name", ["buses-programme", "buildings-over-limit", "switch-corn-mill"])
def test_the_waterfall_arrives_at_each_level(owner, name):
    for period in Results.of(owner.imports(name)).periods:
        steps = claim_waterfall(period).steps

        assert steps[2].after == pytest.approx(steps[3].after)
        assert steps[-2].after == pytest.approx(period.data["claimable"], abs=1e-6)


def test_a_year_with_a_blocked_period_is_not_drawn_from_its_other_half(owner):
    chart = YearChart(Results.of(owner.imports("buildings-bill-missing")).periods)

    assert [(column.year, column.reductions is None) for column in chart.columns] == [
        (2019, True),
        (2020, False),
        (2021, False),
    ]


def test_users_text_stays_text(owner):
    document = json.loads(json.dumps(case("switch-corn-mill")).replace('"plant"', '"<i>a/b?#%"'))
    project, browser = owner.imports(document | {"name": "=1+1<script>"}), owner.browser()

    period = browser.get(f"/projects/{project.pk}/periods/1/")
    figure = browser.get(re.findall(r'href="([^"]*process[^"]*)"', period.text)[0])

    for response in (browser.get("/"), period, figure):
        assert "=1+1<script>" in text_of(response)
        assert not re.search("1<script>|<i>", response.text)
    assert browser.get("/?projects-export=csv").text.splitlines()[1].startswith("'=1+1")


def test_a_table_sorts_filters_and_exports(owner):
    project = owner.imports("buildings-supermarkets")
    query = "breakdown-find=building 13&breakdown-sort=-baseline&breakdown-export=csv"

    exported = owner.browser().get(f"/projects/{project.pk}/periods/1/?{query}")

    header, largest, *others = csv.reader(StringIO(exported.content.decode("utf-8-sig")))
    assert header == ["Building", "Baseline, t", "Project, t", "Difference, t"]
    assert (largest[0], float(largest[1])) == ("Building 1314", pytest.approx(14579 * 0.2611))
    assert {row[0] for row in others} == {"Building 1308", "Building 1321"}


def test_upload_and_download(owner):
    browser, document = owner.browser(), case("vehicles-sampled")

    home = browser.post(
        "/projects/upload/", {"file": SimpleUploadedFile("scooters.json", json.dumps(document).encode())}
    )

    assert browser.get(f"{home.url}file/").json() == document


def test_a_refused_upload_lists_its_faults(owner):
    content = json.dumps(case("buses-one-route") | {"gwp": "AR9"}).encode()

    text = text_of(owner.browser().post("/projects/upload/", {"file": SimpleUploadedFile("buses.json", content)}))

    assert "buses.json has 1 fault" in text
    assert "gwp Must be 'AR4' or 'AR5'" in text
    assert not Project.objects.exists()


@pytest.mark.parametrize("methodology", METHODOLOGIES, ids=lambda each: each.text.code)
def test_the_reference_page(client, methodology):
    text = text_of(client.get(f"/methodologies/{methodology.text.code}/{methodology.text.version}/"))

    assert f"Emission reductions t {methodology.text.code} v{methodology.text.version}, para" in text
    assert ("Surface coal is 0.8, not 8.0" in text) == methodology.inputs.has_upstream_leakage
    assert "data.missing" in text


def test_reductions_just_under_a_whole_tonne_do_not_look_like_it(owner):
    project = owner.imports(plant(more=[leaked("0.02 t")]))

    text = text_of(owner.browser().get(f"/projects/{project.pk}/periods/1/"))

    assert ("Emission reductions 3,899.98" in text, "Claim 3,899 " in text) == (True, True)
