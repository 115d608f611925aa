"""Known differences count until they are corrected or checked again, and are calculated together."""

import pytest

from monitoring.examples.buses import city_buses
from monitoring.models import Finding, Misstatement
from tests.cases import case
from tests.monitoring.reports.test_reports import text_of as printed
from tests.monitoring.review.fleets import LNG, monthly_buses
from tests.pages import text_of
from tests.reviewing import PER_KM, PER_TONNE, Parties, refusal, two_years

BASELINE, PROJECT = 120_000 * PER_KM, 37 * PER_TONNE  # 113.1 t and 93.4 t, which leave a claim of 19 t
MANUFACTURER = "figure:route:12/sfc.identified.manufacturer"
B1_LNG = "figure:period:1/year:2013/bus:B1/fuel:lng/in:t/readings"


def materiality(review):
    return review.submission()["materiality"]


def resubmit(review, parties, corrections, labels=("CAR-1",)):
    review.go("request_changes")
    numbers = [parties.correct(number, quantity).json()["number"] for number, quantity in corrections.items()]
    for label in labels:
        review.developer.post(f"findings/{label}/", {"text": "Corrected."})
    review.go("resubmit start")
    return numbers


def test_the_city_buses(owner):
    """The figures are those that a verifier's trial of the demonstration found to be wrong, or worked out."""
    parties = Parties(owner, document := city_buses())
    parties.draft(1).go("submit")
    review, third = (parties.draft(period).go("submit start") for period in (2, 3))
    readings = {number: each | {"number": number} for number, each in enumerate(document["readings"], start=1)}
    fill = next(each for each in readings.values() if each.get("meter") == "D1" and each["start"] == "2022-03-01")

    effects = [
        review.finding(target=target, proposed=proposed)["tonnes"]
        for target, proposed in {
            f"reading:{fill['number']}": f"{float(fill['quantity'].split()[0]) + 900} kg",
            "figure:fuel:diesel/density": "0.80 kg/L",
            "figure:fuel:diesel/ncv": "43.85 GJ/t",
        }.items()
    ]
    together = materiality(review)

    assert sum(effects) == pytest.approx(-208.7, abs=0.06)
    assert (together["threshold"], together["uncorrected"]) == pytest.approx((214.0, -221.5), abs=0.06)
    assert (together["is_exceeded"], together["claim"], together["claim_change"]) == (True, 1918, -221)
    assert review.finding(target="figure:period:2/baseline", proposed="9000 t")["tonnes"] == pytest.approx(-970, abs=1)

    for label in ("CAR-2", "CAR-3"):  # a parameter's difference would count in the next period too
        review.lead.post(f"findings/{label}/", {"text": "Mistaken.", "state": "withdrawn"})

    # A reading that the evidence has far higher goes on counting once its finding is withdrawn.
    review.lead.post("findings/CAR-4/", {"text": "Mistaken.", "state": "withdrawn"})
    review.lead.post("marks/", {"target": f"reading:{fill['number']}", "found": "200 t"})
    review.lead.post("findings/CAR-1/", {"text": "Never mind.", "state": "withdrawn"})
    assert materiality(review)["uncorrected"] == pytest.approx(-535, abs=1)

    # In period 3, each sampled LNG reading is 10% low. So is the population, by a tenth of the project's emissions.
    drawn = [readings[number] for number in third.lead.post("samples/", {"size": 16, "seed": 3}).json()["readings"]]
    for reading in drawn:
        amount, unit = reading["quantity"].split()
        found = float(amount) * (1.1 if reading["measure"] == "fuel" else 1)
        third.lead.post("marks/", {"target": f"reading:{reading['number']}", "found": f"{found:.3f} {unit}"})
    projection = materiality(third)["projection"]
    population_error = -third.submission()["result"]["periods"][2]["project"] / 10

    odometers = [each for each in drawn if each["measure"] == "odometer"]
    midyear = [each for each in odometers if not each["date"].endswith("12-31")]  # where a bus's crediting ends
    assert len(midyear) < len(odometers) / 4
    assert population_error == pytest.approx(-790, abs=10)
    assert projection["projected"] == pytest.approx(population_error, rel=1e-3)
    assert projection["upper_bound"] < projection["projected"] < -500 < -10 < projection["known"] < 0
    assert "errors project to −7" in str(third.lead.get("check/").json()["obstacles"])

    on_d2 = third.finding(readings={"meter": "D2"}, proposed="+10%")["tonnes"]
    lng = [each for each in readings.values() if each["measure"] == "fuel" and each["start"].startswith("2023")]
    kilograms = {
        meter: sum(float(each["quantity"][:-3]) for each in lng if each["meter"] == meter) for meter in ("D1", "D2")
    }
    assert on_d2 == pytest.approx(population_error * kilograms["D2"] / sum(kilograms.values()), rel=2e-3)
    for reading in midyear:
        higher = f"{int(reading['quantity'].split()[0]) + 1000} km"
        assert 0 < third.finding(target=f"reading:{reading['number']}", proposed=higher)["tonnes"] < 1.3


def test_effects_that_compound_are_calculated_together(review):
    own = [
        review.finding(target=MANUFACTURER, proposed="0.288 kg/km")["tonnes"],
        review.finding(target="reading:1", proposed="49000 km")["tonnes"],
    ]

    assert own == pytest.approx([-BASELINE / 10] * 2)
    assert materiality(review)["uncorrected"] == pytest.approx(BASELINE * (0.9 * 0.9 - 1))


@pytest.mark.parametrize(
    ("target", "proposed", "tonnes"),
    [
        (B1_LNG, "19.9 t", -PER_TONNE),
        ("figure:period:1/project", f"{PROJECT + PER_TONNE} t", -PER_TONNE),
        ("figure:period:1/claimable", "17 t", -PER_TONNE),
        ("figure:period:1/project", "100 t", PROJECT - 100),  # which has more wrong with it than the reading
        ("figure:period:1/reductions", "19.6 t", -PER_TONNE),  # which must not hide the reading's error
    ],
)
def test_an_error_on_an_input_and_on_its_result_counts_once(review, target, proposed, tonnes):
    review.finding(target=target, proposed=proposed)
    review.finding(target="reading:3", proposed="19.9 t")

    assert materiality(review)["uncorrected"] == pytest.approx(tonnes)


def test_each_of_a_periods_totals_has_its_effect(review):
    expected = {
        ("baseline", "100 t"): 100 - BASELINE,
        ("project", "100000 kg"): PROJECT - 100,
        ("leakage", "4 t"): -4,
        ("reductions", "-5 t"): -5 - (BASELINE - PROJECT),
        ("claimable", "12 t"): -7,
        ("route:12/baseline", "100 t"): 100 - BASELINE,
    }
    keys = review.submission()["result"]["periods"][0]
    keys = keys["keys"] | {"route:12/baseline": keys["breakdown"][0]["keys"]["baseline"]}

    effects = {case: review.finding(target=f"figure:{keys[case[0]]}", proposed=case[1])["tonnes"] for case in expected}

    assert effects == pytest.approx(expected)
    assert "−13.1 t" in printed(review.lead.document("review_report"))


def test_a_total_of_several_years_has_its_effect(owner):
    document = two_years()
    document["periods"] = [{"start": "2013-01-01", "end": "2014-12-31"}]
    review = Parties(owner, document).draft(1).go("submit start")

    review.finding(target="figure:period:1/year:2013/baseline", proposed=f"{BASELINE - 10} t")
    review.finding(target="figure:period:1/baseline", proposed=f"{BASELINE * 1.99 - 10} t")

    assert materiality(review)["uncorrected"] == pytest.approx(-10)


def test_every_figure_has_its_effect_or_says_that_it_cannot(review):
    """A figure that is 20% higher moves the result, unless a choice or a limit stands between them."""
    figures = review.lead.get("trace/").json()["figures"]
    totals = {key: node for key, node in figures.items() if key.startswith("period:1/") and key.count("/") <= 2}

    raised = {
        key: review.finding(target=f"figure:{key}", proposed=f"{node['value'] * 1.2 + 1} {node['unit']}")
        for key, node in totals.items()
    }

    unknown = {key.rpartition("/")[2] for key, finding in raised.items() if finding["tonnes"] is None}
    unmoved = {key.rpartition("/")[2] for key, finding in raised.items() if finding["tonnes"] == 0}
    assert {"rounding", "above_limit"} <= unknown
    assert not (unknown | unmoved) & {"baseline", "project", "leakage", "reductions", "claimable"}
    assert unmoved <= {"limit_used"}
    assert all("cannot be calculated" in each["remark"] for each in raised.values() if each["tonnes"] is None)


@pytest.mark.parametrize("target", ["reading:3", "figure:period:1/baseline", "figure:period:1/claimable"])
def test_a_negative_value_is_refused_where_there_can_be_none(review, target):
    assert "cannot be negative" in review.finding(target=target, proposed="-5 t")["errors"][0]["message"]


def test_the_claim_is_shown_after_the_limit_and_the_deficit(owner):
    document = two_years() | {"deficit": "15 t"}
    review = Parties(owner, document).draft(1).go("submit start")
    review.finding(target="reading:3", proposed="22.9 t")
    with_lng = materiality(review)
    review.lead.post("findings/CAR-1/", {"text": "Mistaken.", "state": "withdrawn"})

    review.finding(target="figure:deficit", proposed="18 t")

    assert (with_lng["uncorrected"], with_lng["claim"], with_lng["claim_change"]) == (
        pytest.approx(-4 * PER_TONNE),
        0,
        -4,
    )
    assert (materiality(review)["uncorrected"], materiality(review)["is_exceeded"]) == (-3, True)


def test_a_parameter_whose_evidence_differs_counts_and_prints_so(validated, review):
    review.lead.post("marks/", {"target": MANUFACTURER, "found": "0.288 kg/km"})

    assert materiality(review)["uncorrected"] == pytest.approx(-BASELINE / 10)
    assert "0.288 kg/km Differs" in " ".join(printed(review.lead.document("review_report")).split())
    assert "above the materiality threshold" in refusal(review.go("refer").act("approve"))


def test_a_difference_counts_until_it_is_checked_again(parties, review):
    review.lead.post("marks/", {"target": "reading:3", "found": "20.9 t"})
    review.finding(target="reading:3", proposed="20.9 t")
    ways_out = [
        lambda: review.lead.post("findings/CAR-1/", {"text": "Never mind.", "state": "withdrawn"}),
        lambda: review.lead.post("marks/", {"target": "reading:3"}),
        lambda: review.lead.post("marks/", {"target": "reading:3", "checked": False}),
        lambda: review.finding(target="reading:3", proposed="18.91 t"),
        lambda: resubmit(review, parties, {3: "18900 kg"}, ["CAR-2"]),
    ]
    for attempt in ways_out:
        attempt()
        assert materiality(review)["uncorrected"] == pytest.approx(-2 * PER_TONNE)

    [difference] = materiality(review)["differences"]
    review.lead.post("marks/", {"target": difference["target"], "found": "18.9 t"})

    assert (materiality(review)["uncorrected"], materiality(review)["differences"]) == (0, [])


def test_a_difference_outlasts_its_review_and_a_parameters_its_period(parties, review):
    review.lead.post("marks/", {"target": MANUFACTURER, "found": "0.3168 kg/km"})
    target = review.finding(readings=LNG, proposed="+10%")["target"]

    review.go("withdraw")
    again = parties.draft(1).go("submit start")
    following = parties.draft(2).go("submit")

    assert materiality(again)["uncorrected"] == pytest.approx(-BASELINE / 100 - PROJECT / 10)
    assert materiality(following)["uncorrected"] == pytest.approx(-0.99 * BASELINE / 100)
    browser, address = parties.lead.browser(), f"/reviews/{again.id}/"
    assert "Check these readings again" in text_of(browser.get(f"{address}findings/new/", {"target": target}))
    browser.post(f"{address}marks/", {"target": target, "found": "0"})
    assert materiality(again)["uncorrected"] == pytest.approx(-BASELINE / 100)


def test_a_corrected_difference_no_longer_counts(parties, validated, review):
    review.lead.post("marks/", {"target": "reading:3", "found": "20.9 t"})

    resubmit(review, parties, {3: "20900 kg"}, [])

    assert materiality(review)["differences"] == []
    assert review.go("refer approve").state == "positive"


def test_a_closed_finding_that_would_block_the_period_stops_the_opinion(owner):
    review = Parties(owner, monthly_buses()).validated().draft(1).go("submit start")
    finding = review.finding(target="reading:20", proposed="100 km")  # the odometer would go back in mid-year
    review.finding(target="reading:3", proposed="1.6 t")
    for label in ("CAR-1", "CAR-2"):
        review.lead.post(f"findings/{label}/", {"text": "Not corrected.", "state": "closed"})

    assert (finding["tonnes"], finding["remark"][:27]) == (None, "The period would be blocked")
    assert materiality(review)["uncorrected"] == pytest.approx(-PER_TONNE / 10)
    assert "leaves no claim" in refusal(review.go("refer").act("approve"))


def test_one_finding_covers_many_readings_until_they_are_corrected(parties, review):
    finding = review.finding(readings=LNG, proposed="+10%")
    review.finding(target="reading:3", proposed="20.79 t")  # one of them again

    assert (finding["tonnes"], finding["about"][-10:]) == (pytest.approx(-PROJECT / 10), "2 readings")
    assert materiality(review)["uncorrected"] == pytest.approx(-PROJECT / 10)

    resubmit(review, parties, {3: "20790 kg"}, ["CAR-1", "CAR-2"])
    assert materiality(review)["uncorrected"] == pytest.approx(-1.81 * PER_TONNE)
    resubmit(review, parties, {4: "19910 kg"}, [])
    assert materiality(review)["differences"] == []
    assert review.lead.get("findings/CAR-1/").json()["tonnes"] == pytest.approx(0)


def test_a_set_is_of_some_assets_on_some_days(owner):
    document = monthly_buses()
    document["readings"] += [
        {"asset": "B1", "date": f"2013-{month:02}-10", "quantity": "0.1 t", **LNG} for month in (3, 5)
    ]
    review = Parties(owner, document).draft(1).go("submit start")

    def tonnes(change, **readings):
        return review.finding(readings={"assets": ["B1"], **readings}, proposed=change)["tonnes"]

    assert tonnes("+10%", start="2013-03-15", end="2013-05-15", **LNG) == pytest.approx(-0.31 * PER_TONNE)
    assert tonnes("-20 %", start="2013-03-01", end="2013-04-28", measure="odometer") == pytest.approx(-2000 * PER_KM)


def test_missing_data_counts_until_it_is_entered(parties, review):
    march = {"assets": ["B1"], "start": "2013-03-01", "end": "2013-03-31", **LNG}
    assert review.finding(missing=march, proposed="900 kg")["tonnes"] == pytest.approx(-0.9 * PER_TONNE)
    assert review.finding(missing={"measure": "leakage"}, proposed="3 t")["tonnes"] == pytest.approx(-3)

    review.go("request_changes")
    parties.api.post("readings/", [{"asset": "B1", "date": "2013-03-12", "quantity": "0.5 t", **LNG}])
    for label in ("CAR-1", "CAR-2"):
        review.developer.post(f"findings/{label}/", {"text": "Entered."})

    assert materiality(review.go("resubmit"))["uncorrected"] == pytest.approx(-3 - 0.4 * PER_TONNE)


def test_a_faulty_set_is_refused_with_its_cause(review):
    causes = {
        "no such reading of “B9”": {"readings": LNG | {"assets": ["B1", "B9"]}},
        "no such reading on those days": {"readings": {"meter": "D9"}},
        "which kind of reading": {"readings": {}},
        "before the first": {"readings": LNG | {"start": "2013-05-01", "end": "2013-04-01"}},
        "must be a percentage": {"readings": LNG, "proposed": "10"},
        "from -100%": {"readings": LNG, "proposed": "-101%"},
        "only one of": {"readings": LNG, "target": "reading:3"},
        "those of one asset": {"missing": LNG | {"assets": ["B1", "B2"]}},
        "wrong unit": {"missing": LNG | {"assets": ["B1"]}, "proposed": "5 km"},
        "“B9”": {"missing": LNG | {"assets": ["B9"]}, "proposed": "5 t"},
        "must be in the period": {"missing": LNG | {"assets": ["B1"], "end": "9999-12-31"}, "proposed": "5 t"},
    }
    for cause, fields in causes.items():
        assert cause in review.finding(**fields)["errors"][0]["message"]


def test_a_finding_is_raised_from_a_cell_and_from_a_warning(parties, review):
    browser, address = parties.lead.browser(), f"/reviews/{review.id}/"
    [warning] = review.submission()["result"]["periods"][0]["checks"]
    link = "findings/new/?about=readings&amp;asset=B1&amp;start=2013-03-01&amp;end=2013-03-31"
    assert link in browser.get(f"{address}data-review/cell/?period=1&asset=B1&month=2013-03").text
    assert f"findings/new/?warning={warning['key']}" in browser.get(f"{address}data-review/").text

    said = {"kind": "CAR", "title": "A doubt", "text": "Explain it."}
    days = {"series": "fuel.lng", "assets": "B1", "start": "2013-03-01", "end": "2013-03-31"}
    browser.post(f"{address}findings/new/?about=readings", said | days | {"proposed": "+10"})
    browser.post(f"{address}findings/new/?about=missing", said | days | {"proposed": "900", "proposed-unit0": "kg"})
    browser.post(f"{address}findings/new/?warning={warning['key']}", said)

    on_readings, missing, on_warning = review.lead.listed("findings")
    assert [on_readings["tonnes"], missing["tonnes"]] == pytest.approx([-1.89 * PER_TONNE, -0.9 * PER_TONNE])
    assert on_warning["about"] == f"The warning “{warning['title']}”"
    assert "Missing readings of fuel “lng” for B1" in text_of(browser.get(f"{address}findings/"))


def test_a_figure_that_release_1_stored_as_0_t_has_its_effect(review):
    review.finding(target="figure:period:1/baseline", proposed="100 t")
    finding = Finding.objects.get()
    Misstatement.objects.create(finding=finding, submission=finding.submission, tonnes=0)

    assert review.lead.get("findings/CAR-1/").json()["tonnes"] == pytest.approx(100 - BASELINE)


@pytest.mark.parametrize(
    "name", ["vehicles-mixed-fleet", "vehicles-v16-sales", "switch-corn-mill", "buildings-supermarkets"]
)
def test_a_proposal_for_any_stated_value_agrees_with_the_ranking(owner, name):
    """The effect comes from a new calculation and the ranking from the trace's slopes, so each checks the other."""
    review = Parties(owner, case(name)).draft(1).go("submit start")
    heaviest = [each for each in review.lead.listed("risk") if each["unit"]][:6]

    for each in heaviest:
        finding = review.finding(target=each["target"], proposed=f"{each['value'] * 1.0001:.12g} {each['unit']}")
        assert finding["tonnes"] == pytest.approx(each["tonnes"] / 100, rel=1e-3), each
