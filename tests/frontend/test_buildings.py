"""The pages of a buildings project."""

from frontend.addresses import address
from tests.pages import text_of


def test_surveyed_stoves_need_no_readings_at_any_step(owner):
    project = owner.imports("buildings-stove-survey")

    text = text_of(owner.browser().get(address(project, "step", "baseline")))

    assert "No asset needs readings for its baseline" in text
    assert "Baseline Done" in text
    assert "Monitoring data Done" in text
