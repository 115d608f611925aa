"""The pages of a buildings project."""

import html
import re

from frontend.addresses import address
from monitoring.lifecycle.project_files import export_project
from tests.pages import send, text_of


def test_surveyed_stoves_need_no_readings_at_any_step(owner):
    project = owner.imports("buildings-stove-survey")

    text = text_of(owner.browser().get(address(project, "step", "baseline")))

    assert "No asset needs readings for its baseline" in text
    assert "Baseline Done" in text
    assert "Monitoring data Done" in text


def test_a_reading_that_is_added_from_a_sheet_has_its_measure(owner):
    sheet = owner.browser().get(address(owner.imports("buildings-rooftop-solar"), "grid", of="generation"))

    [link] = re.findall(r'href="([^"]*)">Add one reading', sheet.text)

    assert "Add a reading of generation" in text_of(sheet.client.get(html.unescape(link)))


def test_a_refrigerant_is_chosen_from_a_list(owner):
    project = owner.imports("buildings-losses-by-year")
    form = owner.browser().get(address(project, "new-reading", measure="refrigerant"))

    send(form, asset="shop", gas="R-717", start="2021-05-01", quantity="4", quantity__unit0="kg")

    assert "R-717 (ammonia)" in text_of(form)
    assert export_project(project)["readings"][-1]["gas"] == "R-717"
