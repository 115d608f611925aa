import docx
from playwright.sync_api import expect

from tests.browser.steps import fill, follow, press
from tests.monitoring.reports.test_reports import text_of


def test_a_narrative_is_written_and_its_report_downloaded(page, owner):
    page.goto(f"/projects/{owner.imports('buses-one-route').pk}/periods/1/")
    follow(page, "Workbook and report", "Write its narrative")
    fill(page, {"Implementation": "Both buses ran all year."})
    press(page)
    press(page, "Make the monitoring report of period 1 as a PDF")

    with page.expect_download() as download:
        follow(page, "Download the monitoring report")

    assert download.value.suggested_filename.endswith("monitoring-report-period-1-version-2.pdf")
    assert "Both buses ran all year." in text_of(download.value.path().read_bytes())
    expect(page.get_by_role("button", name="Make the workbook")).to_be_visible()

    press(page, "Make the monitoring report of period 1 as a Word file")
    with page.expect_download() as download:
        follow(page, "Download the monitoring report of period 1 as a Word file")

    assert download.value.suggested_filename.endswith("monitoring-report-period-1-version-2.docx")
    assert "Both buses ran all year." in [
        paragraph.text for paragraph in docx.Document(download.value.path()).paragraphs
    ]
