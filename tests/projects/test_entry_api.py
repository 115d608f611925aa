import hashlib
from threading import Barrier, Thread

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection

from projects import evidence
from projects.definition import Definition, entries_in
from projects.models import Project
from tests.cases import NAMES, case
from tests.people import Member, Partner
from tests.world import PDF


@pytest.fixture
def api(owner):
    return Partner(owner, owner.imports("buses-one-route"))


def places(reply):
    assert (reply.status_code, reply.json()["code"]) == (400, "refused")
    return [fault["place"] for fault in reply.json()["errors"]]


@pytest.mark.parametrize("name", [name for name in NAMES if len(str(case(name))) < 6000])
def test_a_project_built_entry_by_entry_equals_its_file(owner, name):
    document, whole = case(name), owner.imports(name)
    for model, listed in entries_in(document, whole.methodology):
        for data in listed:
            own = {path[0]: data[path[0]] for _, path in model.mapped() if path[0] in data}
            if model.section == "details":
                started = owner.api().post("/api/v1/projects/", own, content_type="application/json")
                api = Partner(owner, Project.objects.get(pk=started.json()["id"]))
            else:
                assert (api.put if model.single else api.post)(f"{model.section}/", own).status_code == 201
    if document["readings"]:
        assert api.post("readings/", document["readings"]).status_code == 201

    assert api.get("export/").json() == document
    assert api.get("results/").json() == Partner(owner, whole).get("results/").json()


def test_a_change_needs_the_etag_that_was_read(api):
    read = api.get("buses/B1/")

    assert api.patch("buses/B1/", {"capacity": 83}).status_code == 428
    changed = api.put("buses/B1/?reason=Recounted", read.json() | {"capacity": 83}, if_match=read["ETag"])
    assert (changed.status_code, changed["ETag"]) == (200, '"2"')
    assert api.patch("buses/B1/", {"capacity": 84}, if_match=read["ETag"]).status_code == 412
    assert api.delete("buses/B1/", if_match=read["ETag"]).status_code == 412

    version = api.get("versions/2/").json()
    assert (version["token_name"], version["reason"]) == ("Telematics", "Recounted")
    assert [version["edits"][0][side]["capacity"] for side in ("before", "after")] == [82, 83]


def test_of_simultaneous_changes_one_wins(transactional_db, api):
    barrier, statuses = Barrier(4), []

    def change(own, capacity):
        barrier.wait()
        statuses.append(own.patch("buses/B1/", {"capacity": capacity}, if_match='"1"').status_code)
        connection.close()

    threads = [Thread(target=change, args=(Partner(api.member, api.project), 75 + at)) for at in range(4)]
    for step in (Thread.start, Thread.join):
        list(map(step, threads))

    assert sorted(statuses) == [200, 412, 412, 412]
    assert api.project.changes.count() == 2


def test_a_patch_merges_and_null_removes(api):
    patch = {"sfc": {"identified": {"manufacturer": None, "data_year": 2012}}}

    changed = api.patch("routes/12/", patch, if_match="*").json()

    assert changed["sfc"] == {"identified": {"operational": "0.34 kg/km", "data_year": 2012}}


@pytest.mark.parametrize("holder", ["Developer", "Stranger"])
def test_ids_are_resolved_inside_the_project(api, holder):
    other = case("buses-city") | {"meters": [{"id": "M1"}]}
    Member(organisation=holder).imports(other)
    route, bus, meter = (other[section][-1]["id"] for section in ("routes", "buses", "meters"))
    reading = {"asset": "B1", "measure": "distance", "date": "2013-05-01", "quantity": "1 km"}

    assert places(api.patch("buses/B1/", {"route": route}, if_match="*")) == ["route"]
    assert places(api.post("calibrations/", {"meter": meter, "date": "2013-01-01"})) == ["meter"]
    strange = [reading | {"asset": bus}, reading | {"meter": meter}, reading | {"route": route}]
    assert places(api.post("readings/", strange)) == ["[0].asset", "[1].meter", "[2].route"]


def test_what_others_refer_to_stays(api):
    refused = api.delete("routes/12/", if_match="*")

    assert refused.json()["errors"][0]["message"].startswith("Bus B1 would no longer fit (route)")
    assert places(api.patch("buses/B1/", {"id": "B3"}, if_match="*")) == ["id"]


def test_moving_a_periods_end_moves_the_next_ones_start(api):
    api.post("periods/", {"start": "2014-01-01", "end": "2014-12-31"})

    api.patch(f"periods/{min(Definition.of(api.project).entries['periods'])}/", {"end": "2013-06-30"}, if_match="*")

    assert [each["start"] for each in api.get("periods/").json()["results"]] == ["2013-01-01", "2013-07-01"]


def test_lists_filter_order_and_page(api):
    first = api.get("buses/?route=12&ordering=-replaced_bus_age&page_size=1").json()

    assert (first["count"], first["results"][0]["id"]) == (2, "B2")
    assert api.client.get(first["next"]).json()["results"][0]["id"] == "B1"
    assert api.get("buses/?route=13").json()["count"] == 0
    assert places(api.get("buses/?rout=13")) == ["rout"]


def upload(api, name, content):
    return api.client.post(f"{api.address}evidence/", {"file": SimpleUploadedFile(name, content)})


def test_evidence_comes_back_unchanged_and_only_as_a_download(api):
    stored = upload(api, "Rechnung für März.PDF", PDF).json()
    attachment = {"name": "Invoice", "sha256": hashlib.sha256(PDF).hexdigest()}

    assert api.patch("fuels/lng/", {"evidence": [attachment]}, if_match="*").status_code == 200
    download = api.client.get(stored["url"])
    assert download.getvalue() == PDF
    assert (download["Content-Type"], download["X-Content-Type-Options"]) == ("application/octet-stream", "nosniff")
    assert download["Content-Disposition"] == "attachment; filename*=utf-8''Rechnung%20f%C3%BCr%20M%C3%A4rz.PDF"


def test_knowing_a_hash_gives_nobody_the_file(api):
    attachment = {"name": "a.pdf", "sha256": upload(api, "a.pdf", PDF).json()["sha256"]}
    stranger = Member(organisation="Stranger")
    theirs = Partner(stranger, stranger.imports(case("buses-one-route") | {"evidence": [attachment]}))

    assert theirs.get(f"evidence/{attachment['sha256']}/").status_code == 404
    assert places(theirs.patch("fuels/lng/", {"evidence": [attachment]}, if_match="*")) == ["evidence[0].sha256"]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.pdf", b"", "is empty"),
        ("a.html", b"<p>", "is not a kind of file"),
        ("a.png", PDF, "does not hold what its name says"),
        ("a.pdf", PDF * 10, "is larger than"),
    ],
)
def test_a_file_that_cannot_be_evidence(api, monkeypatch, name, content, cause):
    monkeypatch.setattr(evidence, "MAX_EVIDENCE_BYTES", 100)

    assert f"{name} {cause}" in upload(api, name, content).json()["errors"][0]["message"]
