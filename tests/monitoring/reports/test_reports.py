import io

import pytest
from pypdf import PdfReader

from methodologies.calculation import calculate
from methodologies.project_file import validate_project
from monitoring.examples.narratives import with_narrative
from monitoring.models import Submission
from monitoring.reports.contents.design_summary import write_design_summary
from monitoring.reports.contents.monitoring_report import write_monitoring_report
from monitoring.reports.dossier import Dossier
from tests.cases import NAMES, case, expected
from tests.reviewing import Parties


def text_of(content):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages).split())


def report(document, path):
    write_monitoring_report(Dossier.of_file(calculate(validate_project(document)), 1), path)
    return text_of(path.read_bytes())


@pytest.mark.parametrize("name", [name for name in NAMES if expected(name)[0]["status"] == "complete"])
def test_each_case_has_the_forms_sections_in_order_with_its_claim(tmp_path, name):
    text = report(case(name), tmp_path / "report.pdf")

    titles = ("A. Project", "B. Implementation", "C. Monitoring", "D. Data", "E.1 Baseline", "E.4 Net", "E.6 Small")
    assert sorted(titles, key=text.rindex) == list(titles)
    assert f"{expected(name)[0]['claimable']:,} t CO₂e claimed" in text
    assert "Draft, not submitted" in text
    assert "[U+" not in text


def test_any_text_is_printed_as_it_is(tmp_path):
    names = [
        "#emph[x]",
        "<b>",
        "=1+1",
        "$x^2$",
        "*a* _b_ @c \\",
        "Łódź Győr Işık",
        "Ελλάδα",
        "Київ",
        "Երևան",
        "თბილისი",
    ]
    document = case("buses-one-route") | {"name": " ".join(names), "description": "a\u200bb"}
    document["periods"][0]["narrative"] = {"implementation": "One part.\n\n#pagebreak() Another."}

    text = report(document, tmp_path / "report.pdf")

    assert [name for name in names if name not in text] == []
    assert "a[U+200B]b" in text
    assert "One part. #pagebreak() Another." in text


def test_a_verification_report_tells_the_whole_review(owner):
    review = Parties(owner).validated().resubmitted()
    assert "No opinion has been given" in text_of(review.lead.document("review_report"))
    [first, *_] = review.lead.post("samples/", {"size": 2, "seed": 7}).json()["readings"]
    review.lead.post("marks/", {"target": f"reading:{first}"})
    review.lead.post("findings/CAR-1/", {"text": "It agrees now.", "state": "closed"})
    review.go("refer approve")

    text = text_of(review.developer.document("review_report"))

    # 113.1 t of baseline, less (19.9 t + 18.1 t) × 46.5 GJ/t × 0.0543 t/GJ
    assert "Positive opinion on 17 t CO₂e" in text
    wanted = ("with the seed 7", "CAR 1: A doubt", "It agrees now.", "Technical reviewer", "10% of the reductions")
    assert [each for each in wanted if each not in text] == []
    assert "DRAFT" not in text


def test_project_emissions_are_worked_under_their_own_heading_though_a_discount_rests_on_them(tmp_path):
    text = report(case("vehicles-v16-sales"), tmp_path / "report.pdf")

    assert text.index("D.2 Monitored") < text.index("Vehicles sold") < text.index("D.3 Sampling")
    assert text.index("Discount for biofuel") < text.index("E.2 Project") < text.index("Emissions from electricity per")


def test_the_cover_lists_the_unwritten_parts_and_no_others(tmp_path):
    document = with_narrative(case("buses-one-route"))
    assert "not written" not in report(document, tmp_path / "whole.pdf")
    del document["narrative"]["location"], document["periods"][0]["narrative"]["changes"]

    text = report(document, tmp_path / "report.pdf")

    assert "Left unwritten The project's location. The period's changes to the design. This report Draft of" in text
    assert text.index("Left unwritten") < text.index("Contents")
    assert text.count("not written") == 2


def test_a_reports_version_counts_the_periods_submissions_across_its_reviews(owner):
    parties = Parties(owner).validated()
    parties.draft(1).go("submit withdraw")
    review = parties.draft(1).go("submit")
    sent = Submission.objects.latest("pk").made_at

    text = text_of(review.lead.document("monitoring_report"))

    assert f"This report Version 2, of {sent.day} {sent:%b %Y}" in text
    wanted = ("Reference number Made up: 0001", "Host country A made-up country", "Sectoral scope 07, transport")
    assert [each for each in (*wanted, "2 readings, imported from test.json") if each not in text] == []


def test_the_design_summary_follows_the_form_and_plans_its_monitoring_before_there_are_assets(tmp_path):
    document = with_narrative(case("switch-corn-mill")) | {"processes": [], "readings": [], "periods": []}
    document["narrative"]["procedures"] = {"output": {"method": "A steam meter is read daily."}}
    del document["narrative"]["impacts"], document["narrative"]["reference"]

    write_design_summary(Dossier.of_file(calculate(validate_project(document)), None), tmp_path / "design.pdf")

    text = text_of((tmp_path / "design.pdf").read_bytes())
    titles = ("A.4 Participants", "B.3 Baseline", "B.4 Additionality", "B.7 Monitoring", "C. Start", "F. Approvals")
    assert sorted(titles, key=text.rindex) == list(titles)
    assert "Left unwritten The project's environmental impacts. This report" in text
    assert "Method A steam meter is read daily." in text
    assert "Description The fuel used." in text
