"""Reductions just under a whole tonne never show as that tonne, wherever they stand."""

import io

import openpyxl
import pytest

from methodologies.calculation import calculate
from methodologies.project_file import validate_project
from methodologies.summary import write_summary
from methodologies.trace.wording import write_tonnes, write_traced
from tests.methodologies.rules.builders import leaked, plant
from tests.monitoring.reports.test_reports import text_of as text_of_pdf
from tests.pages import text_of
from tests.people import Partner


@pytest.mark.parametrize(
    ("tonnes", "written"),
    [
        (34.94, "34.9"),
        (34.96, "34.96"),
        (34.9996, "34.9996"),
        (34.999999, "34.999999"),
        (34.99999999999, "35.0"),  # floating-point noise, which the claim counts as 35 too
        (35.04, "35.0"),
        (-0.98, "−0.98"),
        (0, "0.0"),
    ],
)
def test_the_rule(tonnes, written):
    assert write_tonnes(tonnes) == written


def test_emissions_and_the_claim_keep_their_decimals_and_the_trace_has_more():
    assert (write_tonnes(34.98, "baseline"), write_tonnes(34, "claimable")) == ("35.0", "34")
    assert [write_traced(59_999.996, unit)[0] for unit in ("t", "km")] == ["59,999.996", "60,000"]


def test_pages_documents_and_the_command_agree(owner):
    document = plant(more=[leaked("0.004 t")])  # 9,500 − 5,600 − 0.004
    api, browser = Partner(owner, project := owner.imports(document)), owner.browser()
    texts = [text_of(browser.get(f"/projects/{project.pk}/{page}")) for page in ("", "periods/1/")]
    texts += [text_of_pdf(api.document("monitoring_report", period=1))]
    texts += [write_summary(calculate(validate_project(document))).partition("Process")[0]]

    assert ["3,899.996" in text for text in texts] == [True] * 4
    assert [text.count("3,900.0") for text in texts] == [0, 1, 0, 0]  # only the process before leakage has that
    summary = openpyxl.load_workbook(io.BytesIO(api.document("workbook", period=1)), data_only=True)["Summary"]
    cells = [cell for row in summary.iter_rows() for cell in row if cell.value == pytest.approx(3899.996, abs=1e-6)]
    assert {cell.number_format for cell in cells} == {"#,##0.000"}
