import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from frontend.addresses import address
from frontend.forms.entries import forms_of
from frontend.forms.entries.base import ProjectContext
from monitoring.examples import EXAMPLES
from monitoring.lifecycle.project_files import export_project
from projects.definition import Definition
from tests.cases import NAMES, case
from tests.pages import controls, send, text_of
from tests.people import Member
from tests.world import PDF

# Losses are asked for only under a text that uses them, or where a file has brought them.
NOT_ASKED = ("id", "methodology", "methodology_version", "sample_seeds", "losses")


@pytest.fixture
def project(owner):
    return owner.imports("buses-one-route")


def form_of(member, project, section, record_id=""):
    project.refresh_from_db()
    return member.browser().get(address(project, "entry", section, Definition.of(project).find(section, record_id)))


def stored(project, section, position=0):
    return export_project(project)[section][position]


def some_entries(definition):
    """One for each set of keys."""
    for section, entries in definition.entries.items():
        yield from {str(list(data)): (section, pk, data) for pk, data in entries.items()}.values()


@pytest.mark.parametrize("name", [*NAMES, "city-buses"])
def test_each_entry_can_be_typed_into_a_blank_form(owner, name):
    document = case(name) if name in NAMES else EXAMPLES[name]() | {"readings": []}
    project, browser = owner.imports(document), owner.browser()
    setting = ProjectContext(project)

    for section, pk, data in some_entries(setting.definition):
        opened = browser.get(address(project, "entry", section, pk))
        typed = send(opened)
        assert "Nothing was different" in text_of(typed), data

        fixed = {key: data[key] for key in NOT_ASKED if key in data}
        request = browser.post(opened.wsgi_request.path, controls(opened) | {"action": "remarks"}).wsgi_request
        blank = forms_of(project.methodology)[section](setting, fixed, request.POST)
        assert blank.is_valid(), blank.errors
        assert (
            setting.definition.changed({(section, pk): blank.document()}).validated() == setting.definition.validated()
        )


def test_no_control_stands_twice_in_a_form(owner, project):
    names = re.findall(r' id="(id_[^"]+)"', form_of(owner, project, "routes", "12").text)

    assert sorted(names) == sorted(set(names))


@pytest.mark.parametrize(("typed", "meant"), [("1,234.5", "1234.5"), ("1 234,5", "1234.5"), ("0,840", "0.840")])
def test_numbers_as_people_type_them(owner, project, typed, meant):
    send(form_of(owner, project, "buses", "B1"), power=typed, power__unit0="hp")

    assert stored(project, "buses")["power"] == f"{meant} hp"


@pytest.mark.parametrize(("mark", "meant"), [(".", "1234 kW"), (",", "1.234 kW")])
def test_a_number_with_two_meanings_is_asked_about(owner, project, mark, meant):
    asked = send(form_of(owner, project, "buses", "B1"), power="1,234")
    assert "Which is your decimal mark?" in text_of(asked)
    assert stored(project, "buses")["power"] == "191 kW"

    send(asked, decimal_mark=mark)

    assert stored(project, "buses")["power"] == meant


def test_a_refusal_stands_at_its_field_and_keeps_what_was_typed(owner, project):
    invoice = SimpleUploadedFile("invoice.pdf", PDF)

    refused = send(form_of(owner, project, "buses", "B1"), retired="2001-01-01", name="Red", evidence__upload=invoice)

    assert 'href="#id_retired_field">Last day in service: ' in refused.text
    send(refused, retired="2013-12-31")
    bus = stored(project, "buses")
    assert (bus["name"], bus["retired"], bus["evidence"][0]["name"]) == ("Red", "2013-12-31", "invoice.pdf")


def test_a_lower_source_needs_a_reason(owner, project):
    refused = send(form_of(owner, project, "fuels", "diesel"), ncv="42.7", sources__ncv__kind="national")
    assert "Why no better source was used: The text's tables put invoices first" in text_of(refused)

    send(refused, sources__ncv__reason="The invoices give none.")

    assert stored(project, "fuels")["sources"] == {"ncv": {"kind": "national", "reason": "The invoices give none."}}


def test_unfinished_work_waits_for_its_user_alone(owner, project):
    new_route = address(project, "new-entry", "routes")

    home = send(owner.browser().get(new_route), id="14", action="later")

    assert "Your unfinished work Add a route" in text_of(home)
    assert controls(owner.browser().get(new_route))["id"] == ["14"]
    assert controls(Member("editor").browser().get(new_route))["id"] == [""]
    assert project.changes.count() == 1


def test_two_people_on_one_record_lose_nothing(owner, project):
    mine, theirs = (form_of(member, project, "buses", "B1") for member in (owner, Member("editor")))
    send(theirs, capacity="83", name="Red")

    conflict = send(mine, capacity="84", identifier="AB 1")

    assert "Capacity 82 passengers 83 passengers 84 passengers" in text_of(conflict, 409)
    assert stored(project, "buses")["capacity"] == 83
    send(conflict)
    bus = stored(project, "buses")
    assert (bus["capacity"], bus["name"], bus["identifier"]) == (84, "Red", "AB 1")


def test_two_people_on_two_records_do_not_meet(owner, project):
    one, other = (form_of(owner, project, "buses", bus) for bus in ("B1", "B2"))

    send(one, name="Red")
    send(other, name="Blue")

    assert [bus["name"] for bus in export_project(project)["buses"]] == ["Red", "Blue"]


def test_a_record_that_someone_has_removed(owner, project):
    mine = form_of(owner, project, "bus_lifetime")
    send(owner.browser().get(f"{mine.wsgi_request.path}remove/"))

    assert "Mean age of baseline buses 6 years – 7 years" in text_of(send(mine, mean_age="7"), 409)


def test_what_readings_refer_to_cannot_be_removed(owner, project):
    bus = form_of(owner, project, "buses", "B1").wsgi_request.path

    assert "Readings of B1 would no longer fit" in text_of(send(owner.browser().get(f"{bus}remove/")))
    assert project.changes.count() == 1


def test_a_declaration_needs_evidence_to_be_settled(owner, project):
    form = owner.browser().get(address(project, "new-entry", "declarations", id="boundary"))

    listed = send(form, met="True", justification="The depot and the route.")
    assert "The boundary is complete Needs evidence" in text_of(listed)

    plan = SimpleUploadedFile("plan.pdf", PDF)
    listed = send(form_of(owner, project, "declarations", "boundary"), evidence__upload=plan)
    assert "The boundary is complete Met" in text_of(listed)


def test_drawing_a_sample(owner):
    project = owner.imports("vehicles-sampled")
    group = stored(project, "vehicle_groups")
    year = min(group["samples"])

    draw = owner.browser().get(f"{form_of(owner, project, 'vehicle_groups', group['id']).wsgi_request.path}draw/")
    send(draw, year=year, size="12")

    assert len(stored(project, "vehicle_groups")["samples"][year]) == 12
    assert "sample.seed" not in str(project.calculations.first().result)


@pytest.mark.parametrize("name", NAMES)
def test_each_check_and_requirement_leads_to_a_page(owner, name):
    project, browser = owner.imports(name), owner.browser()
    pages = [address(project, "step", "eligibility"), address(project, "period", 1)]
    links = {link for page in pages for link in re.findall(r'href="([^"]*/mend/[^"]*)"', browser.get(page).text)}

    kinds = {re.sub(r"id=[^&]*", "", link): link.replace("&amp;", "&") for link in sorted(links)}

    assert {browser.get(link, follow=True).status_code for link in kinds.values()} == {200}


def test_a_draft_keeps_what_is_not_valid_yet_when_its_entry_changes(owner, project):
    send(form_of(owner, project, "buses", "B1"), capacity="about 84", action="later")
    send(form_of(Member("editor"), project, "buses", "B1"), name="Red")

    resumed = controls(form_of(owner, project, "buses", "B1"))

    assert (resumed["capacity"], resumed["name"]) == (["about 84"], ["Red"])
