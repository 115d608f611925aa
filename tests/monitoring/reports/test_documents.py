"""Asking for documents, and the audit package."""

import hashlib
import io
import json
import zipfile

import docx
import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from config.verifying import verify_command
from monitoring.models import Document, Review
from monitoring.reports.package.verifying import verify
from projects.evidence import path_of
from projects.models import Project
from tests.cases import case
from tests.monitoring.reports.test_reports import text_of
from tests.people import Member, Partner
from tests.reviewing import Parties, refusal


def members(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(files, *, rehashed=False):
    if rehashed:
        hashes = {name: hashlib.sha256(each).hexdigest() for name, each in files.items() if name != "manifest.json"}
        files = files | {"manifest.json": json.dumps(json.loads(files["manifest.json"]) | {"files": hashes})}
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, each in files.items():
            archive.writestr(name, each)
    return content


@pytest.fixture
def api(owner):
    return Partner(owner, owner.imports("buses-one-route"))


def test_a_document_is_made_once_for_a_version(api):
    first = api.post("documents/", {"kind": "workbook"}).json()
    assert api.post("documents/", {"kind": "workbook", "period": 1}).json()["id"] == first["id"]

    api.put("readings/1/", api.get("readings/1/").json() | {"quantity": "71000.50 km"})

    def distances(**asked):
        book = openpyxl.load_workbook(io.BytesIO(api.document("workbook", **asked)))
        return [(row[3], row[6]) for row in book["Readings"].iter_rows(min_row=5, max_row=5, values_only=True)]

    assert distances() == [(71000.5, "Changed from test.json, reading 1")]
    assert distances(version=1) == [(61000, "test.json, reading 1")]


def test_a_report_is_a_pdf_unless_a_word_file_is_asked_for(api):
    pdf, again, word = (
        api.post("documents/", {"kind": "design_summary", **asked}).json()
        for asked in ({}, {"format": "pdf"}, {"format": "docx"})
    )

    assert (pdf["format"], word["format"], word["warnings"]) == ("pdf", "docx", [])
    assert pdf["id"] == again["id"] != word["id"]
    reply = api.client.get(word["file"])
    assert reply["Content-Type"].endswith("wordprocessingml.document")
    assert reply["Content-Disposition"].endswith('design-summary-version-1.docx"')
    assert docx.Document(io.BytesIO(reply.getvalue())).paragraphs[0].text == "Design summary"


def test_a_reviews_report_comes_as_a_word_file(owner):
    review = Parties(owner).draft(1).go("submit")

    content = review.lead.document("review_report", format="docx")

    assert docx.Document(io.BytesIO(content)).paragraphs[0].text == "Verification report"


def test_a_file_that_is_gone_is_made_again(api):
    api.document("workbook")
    Document.objects.get().path.unlink()

    assert api.document("workbook").startswith(b"PK")


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"kind": "workbook"}, "is blocked"),
        ({"kind": "workbook", "period": 3}, "has 1 monitoring period"),
        ({"kind": "review_report"}, "Must be one of"),
        ({"kind": "package", "format": "docx"}, "Must be one of: zip"),
    ],
)
def test_what_cannot_be_made_says_why(owner, asked, message):
    assert message in refusal(Partner(owner, owner.imports("buses-fuel-missing")).post("documents/", asked))


def test_a_report_is_a_draft_until_its_version_is_submitted(owner):
    parties = Parties(owner).validated()

    def status():
        return text_of(parties.api.document("monitoring_report", period=1)).partition("Status ")[2][:20]

    assert status() == "Draft, not submitted"
    review = parties.draft(1).go("submit")
    assert status().startswith("Submitted on")
    review.go("start refer approve")
    parties.correct(5, "1 km")
    assert status() == "Verified by Checker "


def test_each_alteration_of_a_package_is_named(api, tmp_path, capsys):
    files = members(api.document("package"))
    other = files["project.json"].replace(b"61000 km", b"62000 km")

    def differences(changed, **more):
        return " ".join(
            verify(zipped({name: each for name, each in (files | changed).items() if each}, **more)).differences
        )

    assert differences({}) == ""
    assert verify(zipped({f"unpacked/{name}": each for name, each in files.items()})).differences == []
    assert "periods/1/workbook.xlsx has been altered" in differences({"periods/1/workbook.xlsx": b"x"})
    assert "history.json is missing" in differences({"history.json": None})
    assert "more.txt is not in the manifest" in differences({"more.txt": b"x"})
    forged = differences({"project.json": other}, rehashed=True)
    assert "Bus B1 · 2013: it has 61,000 km, and the inputs give 62,000 km" in forged
    assert "period 1, claimable: it has 19, and the inputs give 20" in forged
    assert "row 2, value: it has 61000, and the project file 62000" in forged
    assert "results.json cannot be read" in differences({"results.json": b"[1"}, rehashed=True)
    statuses = []
    for content in (zipped(files).getvalue(), zipped(files | {"project.json": other}).getvalue(), b"PK no package"):
        (tmp_path / "package.zip").write_bytes(content)
        statuses.append(verify_command([str(tmp_path / "package.zip")]))
    assert statuses == [0, 1, 2]
    assert "the inputs give the stored results" in capsys.readouterr().out


def test_names_stay_text_in_the_readings(owner):
    document = json.loads(json.dumps(case("buses-one-route")).replace('"B1"', '"=1+1"'))

    content = Partner(owner, owner.imports(document)).document("package")

    assert b"\n1,'=1+1,distance," in members(content)["readings.csv"]
    assert verify(io.BytesIO(content)).differences == []


def test_a_package_restores_its_project_and_its_opinions_are_only_documents(owner):
    parties, stranger = Parties(owner).validated(), Member(organisation="Elsewhere")
    parties.verified()
    content, [file] = parties.api.document("package"), parties.project.evidence_files.all()
    path_of(file.sha256).unlink()
    assert verify(io.BytesIO(content)).differences == []

    stranger.browser().post("/projects/upload/", {"file": SimpleUploadedFile("package.zip", content)})

    restored = Partner(stranger, Project.objects.get(organisation=stranger.organisation))
    assert restored.get("export/").json() == parties.api.get("export/").json()
    assert b"Made-up example" in b"".join(restored.get(f"evidence/{file.sha256}/").streaming_content)
    assert not Review.objects.filter(project=restored.project).exists()
    assert "verified" not in restored.get("results/").json()["periods"][0]
    page = stranger.browser().get(f"/projects/{restored.project.pk}/reviews/").text
    assert page.count("The package says: a positive opinion of Checker") == 2
    assert len(json.loads(members(restored.document("package"))["manifest.json"])["opinions"]) == 2


def test_an_altered_package_is_not_imported(api):
    content = zipped(members(api.document("package")) | {"results.json": b"{}"}).getvalue()

    reply = api.client.post("/api/v1/projects/import/", content, "application/zip")

    assert "results.json has been altered" in refusal(reply)
    assert Project.objects.count() == 1


def test_a_verifiers_package_has_no_drafts(owner):
    parties = Parties(owner)
    review = parties.draft(1).go("submit")
    parties.api.client.post(f"{parties.api.address}evidence/", {"file": SimpleUploadedFile("draft.csv", b"a,b")})
    parties.correct(1, "77777 km")

    content = review.lead.document("package")

    files = members(content)
    assert [name for name in files if "draft" in name or name.startswith("periods/2")] == []
    assert b"77777" not in files["project.json"] + files["readings.csv"] + files["history.json"]
    assert verify(io.BytesIO(content)).differences == []


def test_a_package_keeps_products_apart(owner):
    files = members(Partner(owner, owner.imports("switch-two-products")).document("package"))
    swapped = files | {"readings.csv": files["readings.csv"].replace(b",steam", b",power", 1)}

    assert verify(zipped(files)).differences == []
    assert "product: it has power, and the project file steam" in verify(zipped(swapped, rehashed=True)).differences[0]
