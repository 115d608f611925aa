"""Nothing alters a verified period, and work on later ones goes on."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from frontend.addresses import address
from methodologies.lng_buses.consumption import RouteConsumption
from projects.definition import Definition
from tests.pages import send, text_of
from tests.reviewing import PER_KM, PER_TONNE, Parties, refusal, two_years

LOG = "Bus,Date,LNG (kg)\nB1,2013-05-13,100\n"
HELD = "Period 1 is verified"


def patch(api, path, **changes):
    return api.patch(path, changes, **{"If-Match": "*"})


def period(parties, number=1):
    return parties.api.get("results/").json()["periods"][number - 1]


def on_page(parties, name, *args, query="", **typed):
    page = parties.owner.browser().get(address(parties.project, name, *args) + query)
    return text_of(send(page, **typed))


def fuel_form(parties):
    pk = Definition.of(parties.project).find("routes", "12")
    return on_page(parties, "entry", "routes", pk, sfc__identified__manufacturer="0.3")


def imported(parties):
    item = parties.api.upload(LOG, mapping={"stored": "add"})
    assert item["state"] == "needs_answer"
    assert item["preview"]["refusal"] == parties.api.store(item)["errors"][0]["message"]
    return item["preview"]["refusal"]


WAYS = {
    "correcting a reading": lambda p: refusal(p.correct(3, "18 t")),
    "removing a reading": lambda p: refusal(p.api.delete("readings/1/")),
    "leaving one out": lambda p: refusal(
        p.api.put("readings/1/", p.api.get("readings/1/").json() | {"excluded": "No."})
    ),
    "adding leakage": lambda p: refusal(
        p.api.post("readings/", [{"measure": "leakage", "date": "2013-12-31", "quantity": "1 kg"}])
    ),
    "a shared factor": lambda p: refusal(patch(p.api, "fuels/lng/", ef="55 t/TJ")),
    "a delivery": lambda p: refusal(
        p.api.post("deliveries/", {"fuel": "lng", "date": "2013-03-01", "quantity": "9 t", "ncv": "49 GJ/t"})
    ),
    "an asset": lambda p: refusal(patch(p.api, "buses/B2/", retired="2013-06-30")),
    "the programme": lambda p: refusal(patch(p.api, "details/", programme=True)),
    "its dates": lambda p: refusal(
        p.api.client.patch(
            p.api.listed("periods")[0]["url"], {"end": "2013-12-30"}, "application/json", headers={"If-Match": "*"}
        )
    ),
    "a reading's form": lambda p: on_page(p, "reading", 3, quantity="18"),
    "an entry's form": fuel_form,
    "removing a selection": lambda p: on_page(p, "remove-readings", query="?asset=B1"),
    "an import": imported,
}


def test_no_way_changes_a_verified_period(parties):
    parties.validated().verified()
    before = parties.api.get("").json()["revision"]

    said = {way: try_it(parties) for way, try_it in WAYS.items()}

    assert {way: text for way, text in said.items() if HELD not in text} == {}
    assert parties.api.get("").json()["revision"] == before


def test_neither_an_undo_nor_a_revert(parties):
    item = parties.api.upload(LOG, mapping={"stored": "add"}, store=True)
    patch(parties.api, "routes/12/", sfc={"identified": {"manufacturer": "0.31 kg/km", "data_year": 2011}})
    parties.validated().verified()

    assert HELD in refusal(parties.api.post(f"imports/{item['id']}/undo/"))
    assert HELD in refusal(parties.api.post(f"versions/{item['version'] + 1}/revert/"))
    assert HELD in on_page(parties, "revert", item["version"])


def test_evidence_on_one_reading_does_not_hide_the_move_of_another(parties):
    api = parties.api
    api.upload(f"{LOG}B1,2013-06-13,90\n", mapping={"stored": "add"}, store=True)
    parties.validated().verified()
    first, second = (each for each in api.listed() if each.get("date") in ("2013-05-13", "2013-06-13"))
    receipt = api.client.post(f"{api.address}evidence/", {"file": SimpleUploadedFile("a.pdf", b"%PDF-1.4\n")}).json()
    evidence = [{"name": "a.pdf", "sha256": receipt["sha256"]}]

    assert api.put(f"readings/{first['number']}/", first | {"evidence": evidence}).status_code == 200
    assert HELD in refusal(api.put(f"readings/{second['number']}/", second | {"date": "2013-06-14"}))


def test_an_earlier_deficit_is_held_by_the_period_that_paid_it(owner):
    document = two_years()
    document["readings"][2]["quantity"] = "28.9 t"  # 10 t more, which is 25.2 t of CO₂ against reductions of 19.7 t
    parties = Parties(owner, document).validated()
    parties.draft(1).go("submit start refer reject")
    parties.verified(2)

    assert "Period 2 is verified" in refusal(parties.correct(3, "18.9 t"))


def test_work_on_later_periods_goes_on(parties):
    parties.validated().verified()
    bus = two_years()["buses"][0] | {"id": "B3", "in_service": "2015-01-01"}

    replies = [
        parties.correct(7, "17.9 t"),
        parties.api.post("buses/", bus),
        patch(parties.api, "buses/B2/", name="Renamed", retired="2015-06-30"),
        parties.api.post("deliveries/", {"fuel": "lng", "date": "2015-03-01", "quantity": "9 t", "ncv": "49 GJ/t"}),
    ]

    assert [each.status_code for each in replies] == [200, 201, 200, 201]
    assert parties.api.claims() == [19, int(120_000 * PER_KM * 0.99 - 36 * PER_TONNE)]


def test_the_next_odometer_reading_is_accepted_and_shown_to_the_next_verifier(owner):
    document = two_years()
    document["readings"] = [
        each for each in document["readings"] if (each["asset"], each["measure"]) != ("B1", "distance")
    ]
    odometer = {"asset": "B1", "measure": "odometer"}
    document["readings"] += [
        odometer | {"date": day, "quantity": km} for day, km in (("2012-12-31", "0 km"), ("2013-12-21", "61000 km"))
    ]
    parties = Parties(owner, document).validated()
    parties.verified()

    # 375 days at 200 km, of which 10 are in 2013.
    [number] = parties.api.post("readings/", [odometer | {"date": "2014-12-31", "quantity": "100000 km"}]).json()[
        "numbers"
    ]
    assert parties.correct(number, "136000 km").status_code == 200

    first = period(parties)
    assert first["reductions"] == pytest.approx(120_000 * PER_KM - 37 * PER_TONNE)
    assert first["verified"]["recalculated"]["reductions"] == pytest.approx(first["reductions"] + 2000 * PER_KM)
    assert parties.api.get("").json()["claim"] == 19 + period(parties, 2)["claimable"]
    figure = address(parties.project, "figure", 1, "period:1/year:2013/bus:B1/odometer/in:km/readings")
    assert "61,000 km" in text_of(owner.browser().get(figure))
    review = parties.draft(2).go("submit")
    assert "would change them by +1.9 t" in text_of(parties.lead.browser().get(f"/reviews/{review.id}/"))


def test_a_late_calibrations_result_is_accepted_and_a_backdated_one_is_not(owner):
    document = two_years() | {"meters": [{"id": "M1", "max_error": 0.01}]}
    document["readings"][2]["meter"] = document["readings"][6]["meter"] = "M1"
    parties = Parties(owner, document).validated()
    parties.verified()
    calibration = {"meter": "M1", "valid_until": "2015-12-31", "error_found": 0.03}

    assert HELD in refusal(parties.api.post("calibrations/", calibration | {"date": "2013-06-01"}))
    assert parties.api.post("calibrations/", calibration | {"date": "2014-01-10"}).status_code == 201

    first = period(parties)
    assert first["project"] == pytest.approx((18.9 * 1.01 + 18.1) * PER_TONNE)
    assert first["verified"]["recalculated"]["reductions"] - first["reductions"] == pytest.approx(
        -18.9 * 0.02 * PER_TONNE
    )


def test_reopening_frees_the_period_and_keeps_the_opinion(parties):
    review = parties.validated().verified().go("reopen")

    assert parties.correct(3, "19.9 t").status_code == 200

    [opinion] = [each["opinion"] for each in review.lead.get("").json()["events"] if each["opinion"]]
    assert (opinion["period"]["claimable"], period(parties)["claimable"], "verified" in period(parties)) == (
        19,
        17,
        False,
    )
    assert parties.verified().state == "positive"


def test_changes_to_the_validated_design_are_shown(parties):
    parties.validated()
    patch(parties.api, "buses/B1/", replaced_bus_age=6)
    patch(parties.api, "buses/B2/", name="Only a name")
    parties.api.post("deliveries/", {"fuel": "lng", "date": "2015-03-01", "quantity": "9 t"})

    [change] = parties.draft(1).go("submit").submission()["post_registration_changes"]

    assert change["title"] == "bus B1"
    assert [change[side]["replaced_bus_age"] for side in ("before", "after")] == [5, 6]


def test_a_verified_period_that_a_corrected_rule_blocks_stays_guarded_and_can_be_mended(owner, monkeypatch):
    document, sfc = two_years(), {"control_group": {"2014": "0.33 kg/km"}}
    sfc["top_routes"] = {"data_year": 2011, "months": 12, "routes": [{"distance": "100000 km", "fuel": "34 t"}]}
    document["routes"][0]["sfc"] = sfc
    with monkeypatch.context() as earlier_release:
        earlier_release.setattr(RouteConsumption, "_lacks_control_figure", lambda *_: False)
        api = (parties := Parties(owner, document).validated()).api
        parties.verified()
        claims = api.claims()
    fill = {"asset": "B1", "measure": "fuel", "fuel": "lng", "quantity": "1 kg"}

    assert api.post("readings/", [fill | {"date": "2014-05-05"}]).status_code == 201
    assert api.claims() == [claims[0], None]
    assert "change its readings" in refusal(api.post("readings/", [fill | {"date": "2013-05-05"}]))
    mended = patch(api, "routes/12/", sfc={"control_group": {"2013": "0.33 kg/km"}})
    assert (mended.status_code, api.claims()) == (200, claims)
    assert "change its reductions" in refusal(patch(api, "fuels/lng/", ef="55 t/TJ"))
