"""However the developer changes the data between submissions, only a real correction settles a known error."""

import pytest

from tests.cases import case
from tests.monitoring.reports.test_reports import text_of as printed
from tests.monitoring.review.fleets import LNG, monthly_buses
from tests.pages import text_of
from tests.reviewing import PER_KM, PER_TONNE, Parties, refusal

MARCH_FILL = monthly_buses()["readings"][2]  # reading 3: 1.5 t for B1
OF_B1 = LNG | {"assets": ["B1"]}
B1_LNG = "figure:period:1/year:2013/bus:B1/fuel:lng/in:t/readings"


@pytest.fixture
def parties(owner):
    return Parties(owner, monthly_buses())


def materiality(review):
    return review.submission()["materiality"]


def after(review, change):
    """Return the tonnes of LNG that are still wrong once the developer has made the change and resubmitted."""
    review.go("request_changes")
    change()
    for finding in review.lead.listed("findings"):
        review.developer.post(f"findings/{finding['label']}/", {"text": "Done."})
    return -materiality(review.go("resubmit start"))["uncorrected"] / PER_TONNE


def delete(api):
    api.delete("readings/3/")


def exclude(api):
    api.put("readings/3/", api.get("readings/3/").json() | {"excluded": "Doubtful."})


def enter(api, quantity, **more):
    assert api.post("readings/", [MARCH_FILL | {"quantity": quantity, **more}]).status_code == 201


@pytest.mark.parametrize(
    ("remove", "entered", "left"),
    [
        (delete, None, 3),
        (exclude, None, 3),
        (delete, {"quantity": "1500 kg"}, 1.5),
        (exclude, {"quantity": "1.6 t"}, 1.4),
        (delete, {"quantity": "3 t"}, 0),
        (delete, {"quantity": "2 t", "date": "2013-03-27"}, 1),
    ],
)
def test_a_reading_that_is_removed_or_entered_anew_keeps_its_right_value(parties, review, remove, entered, left):
    review.finding(target="reading:3", proposed="3 t")

    def change():
        remove(parties.api)
        if entered:
            enter(parties.api, **entered)

    assert after(review, change) == pytest.approx(left)


def test_a_corrected_file_keeps_its_readings_right_values(owner):
    document = monthly_buses()
    fills = [each for each in document["readings"] if each["measure"] == "fuel"]
    document["readings"] = [each for each in document["readings"] if each not in fills]
    parties = Parties(owner, document)

    def upload(march, **more):
        rows = "".join(f"{each['asset']},{each['date']},{march if each == MARCH_FILL else 1.5}\n" for each in fills)
        return parties.api.upload(f"Bus,Date,LNG (t)\n{rows}", kind="readings", store=True, **more)

    first, review = upload(1.5), parties.draft(1).go("submit start")
    number = next(each["number"] for each in review.lead.listed() if MARCH_FILL.items() <= each.items())
    review.finding(target=f"reading:{number}", proposed="3 t")

    assert after(review, lambda: upload(1.6, replaces=first["id"])) == pytest.approx(1.4)
    assert review.lead.get("findings/CAR-1/").json()["tonnes"] == pytest.approx(-1.4 * PER_TONNE)


def test_copies_of_a_reading_each_count_and_are_settled_by_their_removal(owner):
    document = monthly_buses()
    document["readings"] += [MARCH_FILL] * 2
    parties, last = Parties(owner, document), len(document["readings"])
    review = parties.draft(1).go("submit start")
    for number in (last - 1, last):
        review.finding(target=f"reading:{number}", proposed="0 t")

    assert materiality(review)["uncorrected"] == pytest.approx(3 * PER_TONNE)
    assert after(review, lambda: [parties.api.delete(f"readings/{number}/") for number in (last - 1, last)]) == 0


def test_a_sum_keeps_its_right_value_in_another_unit(owner):
    parties = Parties(owner)
    review = parties.draft(1).go("submit start")
    review.finding(target=B1_LNG, proposed="22.9 t")

    assert after(review, lambda: parties.correct(3, "18900 kg")) == pytest.approx(4)


def test_a_parameter_keeps_its_right_value_under_another_id(parties, review):
    review.finding(target="figure:route:12/sfc.identified.manufacturer", proposed="0.288 kg/km")
    api, route = parties.api, monthly_buses()["routes"][0]

    def rename():
        sources = api.get("routes/12/").json()["sources"]
        assert api.post("routes/", route | {"id": "12a", "sources": sources}).status_code == 201
        for bus in ("B1", "B2"):
            api.patch(f"buses/{bus}/", {"route": "12a"}, If_Match="*")
        assert api.delete("routes/12/", If_Match="*").status_code < 300

    assert after(review, rename) * PER_TONNE == pytest.approx(12_000 * PER_KM)
    assert review.lead.get("findings/CAR-1/").json()["tonnes"] == pytest.approx(-12_000 * PER_KM)


@pytest.mark.parametrize(("moved", "left"), [("0.32 kg/km", 12_000 * PER_KM), ("0.288 kg/km", 0)])
def test_a_wrong_value_still_counts_in_another_field(owner, moved, left):
    document = monthly_buses()
    document["routes"][0]["sfc"] = {"identified": {"operational": "0.32 kg/km", "data_year": 2011, "months": 12}}
    parties = Parties(owner, document)
    review = parties.draft(1).go("submit start")
    review.finding(target="figure:route:12/sfc.identified.operational", proposed="0.288 kg/km")

    def move():
        route = parties.api.get("routes/12/").json()
        route["sfc"] = {"identified": {"manufacturer": moved, "data_year": 2011}}
        route["sources"] = {"sfc.identified.manufacturer": route["sources"]["sfc.identified.operational"]}
        assert parties.api.put("routes/12/", route, If_Match="*").status_code == 200

    assert after(review, move) * PER_TONNE == pytest.approx(left, abs=1e-6)
    assert review.lead.get("findings/CAR-1/").json()["tonnes"] == pytest.approx(-left, abs=1e-6)


def test_an_odometers_last_reading_can_be_lowered_with_those_before_it(review):
    review.lead.post("marks/", {"target": "reading:25", "found": "148000 km"})  # below November's 155,000 km
    assert "goes back" in materiality(review)["blocked"]

    review.finding(readings={"measure": "odometer", "assets": ["B1"]}, proposed="-20%")

    assert (materiality(review)["blocked"], materiality(review)["uncorrected"]) == ("", pytest.approx(-12_000 * PER_KM))


def test_an_asset_keeps_its_errors_under_another_id(parties, review):
    review.finding(missing=OF_B1, proposed="1 t")
    review.finding(readings=OF_B1, proposed="+10%")
    review.finding(target="reading:3", proposed="3 t")
    api, document = parties.api, monthly_buses()
    own = {number: each for number, each in enumerate(document["readings"], start=1) if each["asset"] == "B1"}

    def rename():
        for number in own:
            api.delete(f"readings/{number}/")
        assert api.delete("buses/B1/", If_Match="*").status_code < 300
        api.post("buses/", document["buses"][0] | {"id": "B1a"})
        assert api.post("readings/", [each | {"asset": "B1a"} for each in own.values()]).status_code == 201

    assert after(review, rename) == pytest.approx(1 + 11 * 0.15 + 1.5)


def test_a_meters_percentage_holds_for_its_readings_without_it(owner):
    document = monthly_buses() | {"meters": [{"id": "D2"}]}
    document["readings"][2]["meter"] = "D2"
    document["readings"].append(MARCH_FILL | {"date": "2013-03-02", "quantity": "0.5 t"})
    parties = Parties(owner, document)
    review = parties.draft(1).go("submit start")
    review.finding(readings={"meter": "D2"}, proposed="+10%")

    assert after(review, lambda: [delete(parties.api), enter(parties.api, "1.55 t")]) == pytest.approx(0.1)


def test_one_correction_settles_only_one_error(parties, review):
    review.finding(missing=OF_B1, proposed="1 t")
    review.finding(readings=OF_B1, proposed="+10%")
    review.finding(target="reading:3", proposed="3 t")
    assert materiality(review)["uncorrected"] == pytest.approx(-(1 + 11 * 0.15 + 1.5) * PER_TONNE)

    assert after(review, lambda: parties.correct(3, "3 t")) == pytest.approx(1 + 11 * 0.15)
    assert after(review, lambda: enter(parties.api, "1 t", date="2013-05-10")) == pytest.approx(11 * 0.15)


def test_a_later_finding_does_not_erase_an_earlier_one(review):
    review.finding(target="reading:3", proposed="3 t")
    review.finding("CL", target="reading:3", proposed="1.5 t")
    review.finding(missing=OF_B1, proposed="900 kg")

    assert "CAR 2 has an amount" in review.finding(missing=OF_B1, proposed="100 kg")["errors"][0]["message"]
    assert materiality(review)["uncorrected"] == pytest.approx(-2.4 * PER_TONNE)


def test_an_error_in_the_baselines_history_counts_in_each_open_period(owner):
    document = case("switch-corn-mill")
    parties = Parties(owner, document)
    first, second = (parties.draft(period).go("submit start") for period in (1, 2))
    number, history = next(
        (number, each) for number, each in enumerate(document["readings"], 1) if each["measure"] == "output"
    )
    amount, unit = history["quantity"].split()
    said = {"target": f"reading:{number}", "proposed": f"{float(amount) * 1.1:.0f} {unit}"}

    in_second = second.finding(**said)["tonnes"]
    inherited = materiality(first)["uncorrected"]

    assert inherited == pytest.approx(first.finding(**said)["tonnes"])
    assert max(inherited, in_second) < -10_000


def test_a_withdrawn_finding_needs_its_value_checked_again_and_stays_in_sight(parties):
    review = parties.validated().draft(1).go("submit start")
    review.finding(target="reading:3", proposed="3 t")
    review.lead.post("findings/CAR-1/", {"text": "Accepted.", "state": "withdrawn"})
    review.go("withdraw")
    again = parties.draft(1).go("submit start")
    again.lead.post("samples/", {"size": 1, "seed": 1})
    again.lead.post("marks/", {"target": f"reading:{again.lead.listed('samples')[0]['readings'][0]}"})

    referring = text_of(again.page(again.lead, "actions/refer/"))

    assert "CAR 1 (−3.8 t) was withdrawn, and its value has not been checked" in referring
    assert "A sample of 1 reading does not rule out a material error" in referring
    assert "with a claim of 22 t: withdrawn. CAR 1 (A doubt) is withdrawn" in referring
    assert "Withdrawn findings to check again" in text_of(again.page(again.lead, "findings/"))
    assert "CAR 1: A doubt −3.8 t Withdrawn" in " ".join(printed(again.lead.document("review_report")).split())
    again.lead.post("marks/", {"target": "reading:3", "found": "1.5 t"})
    assert "was withdrawn, and" not in str(again.lead.get("check/").json())


def test_a_claim_that_the_limit_caps_has_its_own_threshold(owner):
    parties = Parties(owner, case("buildings-over-limit")).validated()
    parties.verified(1)
    review = parties.draft(2).go("submit start")

    review.lead.post("marks/", {"target": "figure:period:2/claimable", "found": "16400 t"})

    assert (materiality(review)["uncorrected"], materiality(review)["threshold"] > 1600) == (-1600, True)
    assert "would change the claim by −1,600 t" in refusal(review.go("refer").act("approve"))


def test_a_reading_in_a_ratio_has_its_exact_effect(owner):
    document = case("switch-two-products")
    review = Parties(owner, document).draft(1).go("submit start")
    number = [each["quantity"] for each in document["readings"]].index("30 GWh") + 1

    review.lead.post("marks/", {"target": f"reading:{number}", "found": "33 GWh"})

    assert materiality(review)["differences"][0]["tonnes"] == pytest.approx(materiality(review)["uncorrected"])


def test_odd_keys_and_numbers_are_refused(parties, review):
    key = "readings:measure=fuel&fuel=%00&start=2013-01-01&end=2013-12-31"

    assert "a usual size" in review.finding(readings=LNG, proposed="1e-99999999999999%")["errors"][0]["message"]
    assert parties.lead.browser().get(f"/reviews/{review.id}/findings/new/", {"target": key}).status_code == 404
