"""The task list, and the pages that edit many entries at once. All data is made up."""

import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from frontend.addresses import address
from frontend.forms.entries.layout import field_name
from methodologies.project_file import validate_project
from methodologies.registry import METHODOLOGIES
from monitoring.examples.paperwork import complete_paperwork
from projects.definition import Definition
from projects.models import Project
from tests.cases import case
from tests.monitoring.imports.test_workbooks import blank, own_workbook, upload
from tests.pages import controls, send, text_of
from tests.people import Member, Partner
from tests.reviewing import VERIFIER, Parties, two_years
from tests.world import PDF

DAYS = {"start_date": "2021-03-01", "crediting_period__start": "2021-03-01", "crediting_period__years": "7"}


def entries(project, section):
    project.refresh_from_db()
    return list(Definition.of(project).entries[section].values())


def named(page, ending):
    """The names of the page's controls that end so, in their order."""
    return [name for name in controls(page) if name.endswith(ending)]


def field(block, row, *path):
    return field_name((block, row, *path))


def met(requirement):
    return field(requirement, f"id:{requirement}", "met")


def why(requirement):
    return field(requirement, f"id:{requirement}", "justification")


def autosave(page, typed):
    return page.client.post(page.wsgi_request.get_full_path(), controls(page) | typed | {"action": "autosave"})


def fleet_without_ages(size=40):
    document = case("buses-one-route")
    first = {key: value for key, value in document["buses"][0].items() if key != "replaced_bus_age"}
    document["buses"] = [first | {"id": f"B{number}"} for number in range(1, size + 1)]
    own = [reading for reading in document["readings"] if reading["asset"] == "B1"]
    document["readings"] = [reading | {"asset": bus["id"]} for bus in document["buses"] for reading in own]
    document["routes"][0]["sfc"]["identified"]["months"] = 12
    return document


def test_a_project_starts_with_its_fuels_and_its_first_period(owner):
    page = owner.browser().get(reverse("start", args=["AMS-III.AY"]))
    assert "Diesel 41.4 GJ/t and 72.6 t/TJ: IPCC's lower bound" in text_of(page)  # Tables 1.2 and 1.4
    refused = send(page, name="Buses", period__end="2020-12-31", **DAYS)
    assert "Last day: 31 Dec 2020 is before the period's start" in text_of(refused)

    home = send(page, name="Buses", fuels__diesel__density="0,84", **DAYS)

    project = Project.objects.get()
    assert entries(project, "fuels") == [
        {"id": "LNG", "type": "natural_gas", "lng": True},
        {"id": "diesel", "type": "diesel", "density": "0.84 kg/L"},
    ]
    assert entries(project, "periods") == [{"start": "2021-03-01", "end": "2021-12-31"}]
    assert "Claim so far None yet" in text_of(home)
    assert "Next step Upload your data" in text_of(home)


@pytest.mark.parametrize("methodology", METHODOLOGIES, ids=lambda each: each.text.code + each.text.version)
def test_no_task_waits_for_a_later_one(owner, methodology):
    url = reverse("start", args=[methodology.text.code], query={"version": methodology.text.version})
    ticks = {field("fuels", fuel.id, "used"): "on" for fuel in methodology.inputs.usual_fuels}

    tasks = send(owner.browser().get(url), name="Trial", grid__factor="0.5", **DAYS, **ticks).context["tasks"]

    states = [task.state.label for task in tasks]
    assert states[: states.index("To do")] == ["Done", "Done"]
    assert tasks[-1].title == "Submit"
    assert len(entries(Project.objects.get(), "fuels")) == len(ticks)


def test_a_form_adds_the_fuel_that_it_needs_and_comes_back(owner):
    document = case("buses-one-route") | {"fuels": [], "routes": [], "buses": [], "readings": []}
    project, browser = owner.imports(document), owner.browser()
    url = address(project, "new-entry", "routes")
    page = browser.get(url)

    back = browser.post(re.search(r'action="([^"]*/usual/[^"]*)"', page.text)[1], controls(page), follow=True)

    assert back.wsgi_request.path == url
    assert controls(back)["baseline_fuel"] == ["diesel"]


def test_what_a_route_will_need_is_asked_when_it_is_saved(owner):
    document = case("buses-one-route") | {"routes": [], "buses": [], "readings": [], "bus_lifetime": None}
    project = owner.imports(document)
    form = owner.browser().get(address(project, "new-entry", "routes"))
    assert "Year of the data (optional)" not in text_of(form)
    assert "Kind of source (optional)" not in text_of(form)
    bus = {"baseline_bus__capacity": "80", "baseline_bus__power": "180", "baseline_bus__air_conditioned": "True"}
    consumption = {"sfc__identified__operational": "40", "sfc__identified__data_year": "2011"}

    asked = send(form, id="12", kind="existing", **bus, **consumption)

    assert [shown.block.title for shown in asked.context["blocks"]] == [
        "Fuel diesel: Density",
        "Lifetime of baseline buses",
        "Route 12: Length of the records",
    ]
    typed = zip(("density", "mean_age", "months"), ("0.84", "6", "12"), strict=True)
    done = send(asked, **{named(asked, ending)[0]: value for ending, value in typed})
    assert done.wsgi_request.path == address(project, "step", "baseline")
    assert project.changes.count() == 3
    assert Definition.of(Project.objects.get()).validated().all_missing_values() == []


@pytest.mark.parametrize("name", ["buses-city", "vehicles-mixed-fleet", "vehicles-v16-one-bus", "buildings-stoves"])
def test_a_project_with_a_result_lacks_nothing_that_blocks_one(name):
    missing = validate_project(case(name)).all_missing_values()

    assert [value for value in missing if value.blocks_result] == []


def test_forty_errors_are_one_line_and_one_page_fixes_them(owner):
    project, browser = owner.imports(fleet_without_ages()), owner.browser()
    result = browser.get(url := address(project, "period", 1))
    assert "Blocked, 1 error" in text_of(result)
    assert "39 more errors are of this kind" in text_of(result)
    assert "Assets 1 value missing" in text_of(browser.get(address(project, "step", "assets")))
    link = re.search(r'href="([^"]+)">Fix them all', result.text)[1].replace("&amp;", "&")
    page = browser.get(link, headers={"Referer": f"http://testserver{url}"}, follow=True)
    for_all, _, second, *_ = named(page, "replaced_bus_age")

    refused = send(page, **{for_all: "-1"})
    assert len(refused.context["form"].errors) == 1
    Partner(owner, project).post("meters/", {"id": "M1"})  # another change meanwhile loses nothing
    fixed = send(page, **{for_all: "5", second: "7"})

    assert fixed.wsgi_request.path == url
    assert [bus["replaced_bus_age"] for bus in entries(project, "buses")] == [5, 7, *[5] * 38]
    # 40 × (61,000 km × 0.00032 t/km × 41.4 GJ/t × 0.0726 t/GJ × 0.99² − 18.9 t × 46.5 GJ/t × 0.0543 t/GJ)
    assert "Changed 40 buses. The claim is now 391 t" in text_of(fixed)


@pytest.mark.parametrize("referrer", ["https://elsewhere.example/page", "http://testserver//elsewhere.example", "//["])
def test_a_form_returns_only_to_this_site(owner, referrer):
    url = address(owner.imports("buses-one-route"), "mend", section="buses", id="B1", field="power")

    assert "next=" not in owner.browser().get(url, headers={"Referer": referrer}).url


def test_all_declarations_on_one_page_with_one_word_file(owner):
    project = owner.imports(two_years())
    page = owner.browser().get(address(project, "eligibility"))
    blocks = [shown.block.name for shown in page.context["blocks"]]
    typed = {met(name): "True" for name in blocks}
    typed |= {why(name): f"Why {name}." for name in blocks}
    typed["evidence-upload"] = SimpleUploadedFile("Design.DOCX", b"PK\x03\x04 made up")
    typed[field("boundary", "id:boundary", "evidence") + "-upload"] = SimpleUploadedFile("map.pdf", PDF)

    after = send(page, **typed)

    files = {data["id"]: [file["name"] for file in data["evidence"]] for data in entries(project, "declarations")}
    assert files == {name: ["Design.DOCX"] for name in blocks} | {"boundary": ["map.pdf"]}
    assert len(blocks) > 10
    assert project.revision == 2
    assert after.wsgi_request.path == address(project, "sources")


def test_a_page_saves_what_is_complete_and_keeps_the_rest(owner):
    project, browser = owner.imports(two_years()), owner.browser()
    page = browser.get(url := address(project, "eligibility"))

    saved = autosave(page, {met("boundary"): "True", why("boundary"): "It is.", why("barrier"): "Half a thought"})

    assert [data["id"] for data in entries(project, "declarations")] == ["boundary"]
    assert "Not saved yet. Your answer: This is needed too." in text_of(saved)
    assert controls(browser.get(url))[why("barrier")] == ["Half a thought"]
    autosave(saved, {met("barrier"): "False"})
    assert len(entries(project, "declarations")) == 2
    assert not project.drafts.exists()


def test_two_people_on_one_page_overwrite_nothing(owner):
    project = owner.imports(two_years())
    mine, theirs = (member.browser().get(address(project, "eligibility")) for member in (owner, Member("editor")))
    send(theirs, **{met("boundary"): "True", why("boundary"): "Theirs."})
    typed = {met("barrier"): "True", why("barrier"): "Mine."}

    assert autosave(mine, typed).status_code == 409
    merged = send(mine, **typed)
    assert "Someone else changed this first" in text_of(merged, 409)
    send(merged)

    assert [data["justification"] for data in entries(project, "declarations")] == ["Theirs.", "Mine."]


def test_all_sources_on_one_page(owner):
    document = two_years()
    document["routes"].append(document["routes"][0] | {"id": "7"})
    project = owner.imports(document)
    page = owner.browser().get(url := address(project, "sources"))
    block, path = "routes.sfc.identified.operational", ("sources", "sfc.identified.operational", "kind")
    typed = {name: "records" for name in named(page, "kind") if "~2a" in name or "lifetime" in name}
    typed |= {name: "The invoices have none." for name in named(page, "reason") if "~2a" in name}

    send(page, **typed | {field(block, "id:7", *path): "study"})

    assert [route["sources"][path[1]] for route in entries(project, "routes")] == [
        {"kind": "records"},
        {"kind": "study"},
    ]
    assert entries(project, "fuels")[1]["sources"]["ef"] == {"kind": "ipcc", "reason": "The invoices have none."}
    again = page.client.get(url)
    assert "Sources Done" in text_of(again)
    send(again)
    assert Project.objects.get().revision == 2


def test_a_viewer_reads_these_pages_and_cannot_type(owner):
    project = owner.imports(two_years())
    complete_paperwork(owner.actor, project)
    browser = Member("viewer").browser()

    pages = [browser.get(address(project, name)) for name in ("eligibility", "sources", "report")]

    assert "Made up: the attached documents show it." in text_of(pages[0])
    assert not any("Save and continue" in page.text or "data-autosave" in page.text for page in pages)


def test_the_text_is_written_and_the_verifier_chosen_on_the_way_to_submitting(owner):
    project, browser = owner.imports(two_years()), owner.browser()
    complete_paperwork(owner.actor, project)
    Partner(owner, project).patch("details/", {"narrative": {"location": None}}, If_Match="*")
    Member(**VERIFIER)
    asked = {"verifier": "Checker", "begin": "yes", "period": 1}
    page = browser.post(address(project, "project-reviews"), asked, follow=True)
    [location], answers = named(page, "location"), [name for name in controls(page) if name.startswith("answers")]

    send(page, **{location: "The depot."}, **dict.fromkeys(answers, "The supplier states none."))

    review = project.reviews.get()
    assert (review.state, review.submission.calculation.revision) == ("submitted", 4)
    assert entries(project, "details")[0]["narrative"]["location"] == "The depot."
    assert "Next step Submit period 2" in text_of(browser.get(address(project, "project")))

    asked = {"engagement": review.engagement_id, "period": 2}
    second = browser.post(address(project, "project-reviews"), asked, follow=True)
    assert [controls(second)[name] for name in answers] == [["The supplier states none."]]
    api = Partner(owner, project)
    api.put("readings/3/", api.get("readings/3/").json() | {"quantity": "19.9 t"})
    # The case's 113.12 t less 93.42 t
    assert "Submitted. The verifier holds 19 t" in text_of(browser.get(address(project, "project")))
    verification = browser.get(reverse("review", args=[review.pk]))
    assert "submit it again The verifier holds a claim of 19 t, and your data now gives 17 t" in text_of(verification)
    again = browser.post(address(project, "project-reviews"), asked | {"period": 1, "replace": "yes"}, follow=True)
    assert "Check that they still hold" in text_of(again)
    send(again)
    assert sorted(project.reviews.values_list("state", flat=True)) == ["draft", "submitted", "withdrawn"]


def test_a_piped_gas_opens_with_units_per_cubic_metre(owner):
    document = case("buses-one-route")
    document["fuels"].append({"id": "gas", "type": "natural_gas"})
    project, browser = owner.imports(document), owner.browser()

    pages = (browser.get(address(project, "mend", section="fuels", id=fuel), follow=True) for fuel in ("gas", "diesel"))

    assert [controls(page)["density-unit0"] for page in pages] == [["kg/m3"], ["kg/L"]]


def test_the_check_before_submitting_loses_no_text(owner):
    parties = Parties(owner)
    parties.api.patch("details/", {"description": None, "narrative": {"location": None}}, If_Match="*")
    review = parties.draft()
    page, stale = (review.page(review.developer, "submit/") for _ in range(2))
    [description], [location] = named(page, "description"), named(page, "location")

    half = send(page, **{description: "Two buses."})
    assert "Location: Write this before you submit." in text_of(half)
    assert description not in controls(half)
    refused = send(stale, **{description: "Another text."}, action="later")
    assert "Your text is below, and is not saved" in text_of(refused)
    assert controls(refused)[description] == ["Another text."]
    send(half, **{location: "The depot."})

    assert (review.state, parties.api.get("details/").json()["description"]) == ("submitted", "Two buses.")


def test_a_fleet_from_before_the_start_date_leads_to_that_date_and_back(owner):
    api = blank(owner, "buses-one-route", "fuels", "periods", start_date="2013-01-02")
    preview = upload(api, {"depot.xlsx": own_workbook(2013)})
    link = re.search(r'href="([^"]+)">Change the start date', preview.text)[1].replace("&amp;", "&")

    back = send(preview.client.get(link, follow=True), start_date="2013-01-01")

    assert "40 buses added" in text_of(send(back, action="update"))


def test_a_verification_says_how_to_send_a_change_that_moves_no_whole_tonne(owner):
    parties = Parties(owner)
    review = parties.draft(1).go("submit")
    assert "changed this period" not in text_of(review.page(review.developer))

    parties.correct(3, "18.901 t")

    assert "Withdraw period 1 to submit it again You have changed this period" in text_of(review.page(review.developer))
    assert "Ask the verifier to request changes" in text_of(review.go("start").page(review.developer))
