"""The banner after a save: Undo, implausible values, and submitted periods."""

import re

from frontend.addresses import address
from frontend.banner import cautions_of
from monitoring.lifecycle.project_files import export_project
from projects.definition import Definition
from tests.cases import case
from tests.pages import controls, send, text_of
from tests.reviewing import Parties

OPERATIONAL = "sfc-identified-operational"


def route_form(owner, project):
    project.refresh_from_db()
    [route] = Definition.of(project).entries["routes"]
    return owner.browser().get(address(project, "entry", "routes", route))


def undo(page, on=""):
    [action] = re.findall(r'action="([^"]*/undo/)"', page.text)
    return page.client.post(action, headers={"Referer": f"http://testserver{on}"}, follow=True)


def stated(project):
    project.refresh_from_db()
    return export_project(project)["routes"][0]["sfc"]["identified"]["operational"]


def test_an_implausible_value_is_pointed_out_once_even_with_no_period(owner):
    document = case("buses-one-route") | {"readings": [], "periods": []}
    project = owner.imports(document)

    # The unit is posted in two halves, as earlier releases' forms did.
    typed = {OPERATIONAL: "2.3", f"{OPERATIONAL}-unit0": "L", f"{OPERATIONAL}-unit1": "km"}
    saved = send(route_form(owner, project), **typed)

    # 4 to 36 MJ/km, at 43 MJ/kg × 0.84 kg/L.
    assert "is 2.3 L/km, outside the usual range of 0.11 to 1 L/km. Did you mean 2.3 km/L?" in text_of(saved)
    [link] = re.findall(r'<a href="([^"]*)">baseline consumption \(“In operation”\)', saved.text)
    assert f"#id_{OPERATIONAL}_field" in saved.client.get(link.replace("&amp;", "&")).url
    assert "looks wrong" not in text_of(send(route_form(owner, project), name="Ring"))

    for unit in ("km/L", "mi/bbl"):  # the picker has no place for the second until it is stored
        send(route_form(owner, project), **{f"{OPERATIONAL}-unit0": unit})
        assert stated(project) == f"2.3 {unit}"
        assert controls(route_form(owner, project))[f"{OPERATIONAL}-unit0"] == [unit]


def test_undo_returns_to_the_same_page_or_says_why_not(owner):
    project = owner.imports("buses-one-route")
    before, here = stated(project), address(project, "history") + "?history-page=1"
    first = send(route_form(owner, project), **{OPERATIONAL: "0.3"})
    second = send(route_form(owner, project), **{OPERATIONAL: "0.31"})

    assert "Version 2 was not undone. Route 12 has been changed again since." in text_of(undo(first, here))
    assert undo(second, here).redirect_chain == [(here, 302)]
    assert "to 19 t" in text_of(undo(first, here))  # the reference case's claim
    assert stated(project) == before


def test_undoing_an_addition_leaves_its_page(owner):
    project = owner.imports("buses-one-route")
    added = send(owner.browser().get(address(project, "new-entry", "meters")), id="M1")
    project.refresh_from_db()
    [meter] = Definition.of(project).entries["meters"]

    undone = undo(added, address(project, "entry", "meters", meter))

    assert undone.redirect_chain == [(address(project, "project"), 302)]


def test_only_a_change_that_touches_a_submitted_period_says_so(owner):
    parties = Parties(owner).validated()
    parties.draft(1).go("submit")
    project, api = parties.project, parties.api
    project.refresh_from_db()
    held = project.revision

    def is_told(reply):
        assert reply.status_code in (200, 201), reply.json()
        told = " ".join(cautions_of(project.changes.latest("revision")))
        assert not told or f"Period 1 has been submitted.</strong> The verifier holds version {held}," in told
        return bool(told)

    def patch(**values):
        return api.patch("buses/B1/", values, **{"If-Match": api.get("buses/B1/")["ETag"]})

    assert not is_told(parties.correct(7, "19.9 t"))  # of the second year
    assert not is_told(patch(retired="2014-12-31"))
    assert is_told(patch(capacity=81))
    assert is_told(parties.correct(3, "19.9 t"))
