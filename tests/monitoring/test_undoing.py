"""Undoing a version after imports, edited exports and renamings. All data is made up."""

import pytest

from frontend.addresses import address
from tests.cases import case
from tests.people import Partner

FILLS = "Bus,Date,LNG (kg)\nB1,2013-05-13,9000\nB1,2013-09-13,9900\nB2,2013-05-14,18100\n"


def newest(api):
    api.project.refresh_from_db()
    return api.project.revision


def stored(api, item):
    assert item["state"] == "stored" or api.store(item)["state"] == "stored", item
    return newest(api)


def undo(api, version):
    return api.post(f"versions/{version}/revert/")


def rename(api, old, new):
    assert api.post("renames/", {"section": "buses", "id": old, "new_id": new}).status_code == 200
    return newest(api)


def fills(api):
    return sorted(reading["quantity"] for reading in api.listed(query="measure=fuel"))


def exported(api, page, table):
    return api.member.browser().get(f"{page}?{table}-export=csv").getvalue().decode("utf-8-sig")


@pytest.fixture
def api(owner):
    document = case("buses-one-route")
    api = Partner(owner, owner.imports(document | {"readings": document["readings"][:2]}))
    stored(api, api.upload(FILLS))
    return api


@pytest.mark.parametrize("is_renamed", [False, True])
def test_undoing_an_edited_export_leaves_each_reading_once(api, is_renamed):
    export = exported(api, address(api.project, "readings"), "readings")
    version = stored(api, api.upload(export.replace(",9000,", ",8000,")))
    assert "8000 kg" in fills(api)
    if is_renamed:
        rename(api, "B1", "X")

    undo(api, version)

    assert fills(api) == ["18100 kg", "9000 kg", "9900 kg"]


def test_a_renaming_does_not_hide_that_an_import_was_replaced(api):
    first = newest(api)
    rename(api, "B1", "X")
    item = api.upload({"b.csv": "Bus,Date,LNG (kg)\nX,2013-05-13,9001\nX,2013-09-13,9900\n"})
    stored(api, api.answer(item, {"stored": "update"}))

    assert "has replaced some of it" in str(undo(api, first).json())


@pytest.mark.parametrize("renamed", ["afterwards", "before, and undone"])
def test_a_removal_can_be_undone_across_a_renaming(api, renamed):
    fill = {"asset": "B1", "measure": "fuel", "fuel": "lng", "date": "2013-05-13", "quantity": "1 kg"}
    api.post("readings/", [fill])
    renaming = rename(api, "B1", "X") if renamed != "afterwards" else None
    [number] = [reading["number"] for reading in api.listed() if reading["quantity"] == "1 kg"]
    api.delete(f"readings/{number}/")
    removal = newest(api)
    if renaming:
        undo(api, renaming)
    else:
        rename(api, "B1", "X")

    undo(api, removal)

    assert fills(api) == ["1 kg", "18100 kg", "9000 kg", "9900 kg"]


def test_an_old_export_of_a_list_warns_that_it_would_take_back_a_change(api):
    export = exported(api, address(api.project, "step", "assets"), "buses")
    api.patch("buses/B1/", {"capacity": 85}, If_Match="*")

    item = api.upload(export, kind="buses", store=True)

    assert item["state"] == "ready"
    assert "would take back later changes to bus B1" in item["preview"]["warnings"][0]
