"""Samples: what is drawn, what their errors project to, and how far their bound can be trusted."""

import math
from random import Random

import pytest
from scipy.stats import chi2

from monitoring.models import Review
from monitoring.review import monetary_units
from monitoring.review.monetary_units import CheckedUnit
from monitoring.review.risk import RiskRanking
from monitoring.submissions.snapshot import SubmissionSnapshot
from tests.monitoring.review.fleets import LNG, monthly_buses
from tests.pages import text_of
from tests.reviewing import PER_KM, PER_TONNE, Parties, refusal

FILLS = 2 * 12  # of 1.5 t each
PROJECT = FILLS * 1.5 * PER_TONNE  # 90.9 t, against a baseline of 113.1 t: the threshold is 2.2 t


class Audit:
    def __init__(self, owner):
        self.parties = Parties(owner, monthly_buses())
        self.review = self.parties.draft(1).go("submit start")
        self.readings = {each["number"]: each for each in self.review.lead.listed("readings")}

    def draw(self, size, **more):
        return self.review.lead.post("samples/", {"size": size, "seed": 5, **more}).json()["readings"]

    def fills(self, numbers):
        return [number for number in numbers if self.readings[number]["measure"] == "fuel"]

    def check(self, numbers, found=None, **more):
        for number in numbers:
            body = {"target": f"reading:{number}", "found": found or self.readings[number]["quantity"], **more}
            assert self.review.lead.post("marks/", body).status_code == 200

    def correct(self, numbers, quantity):
        self.review.go("request_changes")
        for number in numbers:
            self.parties.correct(number, quantity)
        self.review.go("resubmit start")

    @property
    def projection(self):
        return self.review.submission()["materiality"]["projection"]

    @property
    def obstacles(self):
        return " ".join(each["message"] for each in self.review.lead.get("check/").json()["obstacles"])


@pytest.fixture
def audit(owner):
    return Audit(owner)


def test_only_readings_that_move_the_result_are_drawn(audit):
    drawn = [audit.readings[number] for number in audit.draw(200)]

    assert (
        sorted(each["date"] for each in drawn if each["measure"] == "odometer")
        == ["2012-12-31"] * 2 + ["2013-12-31"] * 2
    )
    assert len(drawn) == FILLS + 4
    assert audit.projection["population"] == pytest.approx(120_000 * PER_KM + PROJECT)


def test_an_odometers_first_and_last_readings_share_its_distance_by_their_values(audit):
    frozen = SubmissionSnapshot.of(Review.objects.get(pk=audit.review.id))
    readings = frozen.readings().filter(stream__asset="B1", stream__measure="odometer").order_by("start")

    sizes = [RiskRanking(frozen).weight_of(reading) for reading in readings]

    assert sizes == pytest.approx([60_000 * PER_KM * share for share in (100 / 260, *[0] * 11, 160 / 260)])


def test_an_extension_draws_only_new_readings_and_a_census_leaves_only_the_known_error(audit):
    first = audit.draw(10)
    second = audit.draw(200, extend=True)
    closing = next(number for number, each in audit.readings.items() if each["quantity"] == "160000 km")
    audit.check(first + second)
    audit.check([closing], "159000 km")

    assert len({*first, *second}) == len(first + second) == FILLS + 4
    assert "has been drawn" in refusal(audit.review.lead.post("samples/", {"extend": True}))
    assert [audit.projection[name] for name in ("known", "projected", "upper_bound")] == pytest.approx(
        [-1000 * PER_KM] * 3
    )


def test_a_projection_stops_the_opinion_until_the_cause_is_corrected_everywhere(audit):
    audit.parties.validated()
    audit.check(drawn := audit.draw(8))
    audit.check(low := audit.fills(drawn), "1.65 t")
    assert audit.projection["known"] == pytest.approx(-len(low) * 0.15 * PER_TONNE)
    assert audit.projection["projected"] == pytest.approx(-PROJECT / 10)

    audit.correct(low, "1.65 t")
    assert audit.projection["projected"] == pytest.approx(-(FILLS - len(low)) * 0.15 * PER_TONNE)
    assert "errors project to" in refusal(audit.review.go("refer").act("approve"))

    audit.review.go("send_back")
    audit.correct(set(audit.fills(audit.readings)) - set(low), "1.65 t")
    assert audit.projection["projected"] == pytest.approx(0, abs=1e-6)
    assert audit.review.go("refer approve").state == "positive"


def test_a_projection_outlasts_a_new_review_and_readings_that_are_entered_anew(audit):
    audit.check(low := audit.fills(audit.draw(8)), "1.65 t")
    audit.review.go("withdraw")
    for number in low:
        audit.parties.api.delete(f"readings/{number}/")
        reading = {key: audit.readings[number][key] for key in ("asset", "date")} | LNG
        audit.parties.api.post("readings/", [reading | {"quantity": "1.65 t"}])

    audit.review = audit.parties.draft(1).go("submit start")

    assert audit.projection["projected"] == pytest.approx(-(FILLS - len(low)) * 0.15 * PER_TONNE)


def test_a_right_total_takes_the_place_of_the_projection(audit):
    audit.check(audit.fills(audit.draw(8)), "1.65 t")

    audit.review.finding(target="figure:period:1/project", proposed=f"{PROJECT * 1.1} t")

    assert audit.projection["projected"] == pytest.approx(-PROJECT / 10)


def test_a_finding_on_the_cause_takes_the_place_of_the_projection(audit):
    audit.check(drawn := audit.draw(12))
    of_b1 = [number for number in audit.fills(drawn) if audit.readings[number]["asset"] == "B1"]
    audit.check(of_b1, "1.65 t")
    assert audit.projection["projected"] < audit.projection["known"] < 0

    audit.review.finding(readings=LNG | {"assets": ["B1"]}, proposed="+10%")

    assert [audit.projection["known"], audit.projection["projected"]] == pytest.approx([-PROJECT / 20] * 2)
    assert "Raise a finding" not in audit.obstacles


def test_a_finding_on_other_readings_is_not_projected_onto_again(audit):
    drawn = audit.fills(audit.draw(12))
    audit.check([number for number in drawn if audit.readings[number]["asset"] == "B1"], "1.65 t")

    audit.review.finding(readings=LNG | {"assets": ["B2"]}, proposed="+10%")

    assert audit.projection["projected"] == pytest.approx(-PROJECT / 10, rel=0.15)


def test_findings_that_are_drawn_around_the_sampled_readings_leave_the_projection(audit):
    audit.check(low := audit.fills(audit.draw(8)), "1.65 t")

    for reading in map(audit.readings.get, low):
        days = dict.fromkeys(("start", "end"), reading["date"])
        audit.review.finding(readings=LNG | days | {"assets": [reading["asset"]]}, proposed="+10%")

    assert audit.projection["projected"] == pytest.approx(-PROJECT / 10, rel=0.01)


def test_an_isolated_difference_is_not_projected_but_a_pattern_is(audit):
    audit.check(drawn := audit.draw(10))
    one, *others = audit.fills(drawn)
    audit.check([one], "2.1 t")
    assert "errors project to" in audit.obstacles

    audit.check([one], "2.1 t", isolated="The only fill at another depot.")
    assert (audit.projection["isolated"], audit.projection["projected"]) == (1, pytest.approx(-0.6 * PER_TONNE))

    audit.check(others[:2], "1.55 t", isolated="So was this.")
    assert audit.projection["isolated"] == 0
    assert "errors project to" in audit.obstacles


def test_a_clean_extension_brings_a_projection_within_the_threshold(audit):
    audit.check(drawn := audit.draw(8))
    audit.check(audit.fills(drawn)[:1], "1.9 t")
    assert "errors project to" in audit.obstacles

    audit.check(audit.draw(12, extend=True))

    assert "errors project to" not in audit.obstacles
    assert audit.projection["checked"] == 20


def test_many_readings_are_checked_on_one_page(audit):
    first, second, third, *_ = audit.fills(audit.draw(12))
    browser, address = audit.parties.lead.browser(), f"/reviews/{audit.review.id}/risk/"
    typed = {
        "checking": "yes",
        f"agrees-{first}": "on",
        f"found-{first}": "",
        f"found-{second}": "1,65",
        f"found-{third}": "",
    }

    refused = browser.post(address, typed | {f"agrees-{second}": "on"})
    saved = browser.post(address, typed, follow=True)

    assert "Remove one of the two" in text_of(refused)
    assert "10 sampled readings to check" in text_of(saved)
    assert audit.projection["projected"] == pytest.approx(-PROJECT / 20)


@pytest.mark.parametrize("errors", [0, 1, 2, 10, 400])
def test_confidence_factors_are_those_of_the_poisson_distribution(errors):
    assert monetary_units.confidence_factor(errors) == pytest.approx(chi2.ppf(0.95, 2 * errors + 2) / 2, abs=1e-5)


def test_the_bound_by_hand():
    """From the usual table: 3.00 + 0.5 × (4.74 − 3.00) + 0.2 × (6.30 − 4.74) intervals of 100 t."""
    checked = [CheckedUnit(1, rate) for rate in (-0.2, -0.5, 0.3, *[0] * 97)]

    assert monetary_units.overstatement_bound(checked, 10_000) == pytest.approx(418, abs=0.5)
    assert monetary_units.projected_error(checked, 10_000) == pytest.approx(-40)


def sampled(sizes, count, chance):
    """Draw one after another in proportion to size, which is the order of exponential times at those rates."""
    return sorted(range(len(sizes)), key=lambda index: chance.expovariate(sizes[index]))[:count]


ERROR_RATES = {
    "a few wholly wrong": lambda size, chance: -(chance.random() < 0.1),
    "many a little wrong": lambda size, chance: -0.1 * (chance.random() < 0.5),
    "both ways": lambda size, chance: chance.uniform(-1, 0.5) * (chance.random() < 0.3),
    "only the small": lambda size, chance: -(size < 3 and chance.random() < 0.3),
    "only the large": lambda size, chance: -0.5 * (size > 3),
}


@pytest.mark.parametrize("rate_of", ERROR_RATES.values(), ids=ERROR_RATES)
@pytest.mark.parametrize(("count", "giants"), [(20, 0), (60, 0), (30, 12)])
def test_the_bound_covers_the_true_error_at_its_confidence(rate_of, count, giants):
    chance, trials = Random(count), 300
    sizes = [chance.lognormvariate(0, 1) for _ in range(400)] + [900] * giants
    rates = [rate_of(size, chance) for size in sizes]
    true_error = math.fsum(size * rate for size, rate in zip(sizes, rates, strict=True))
    covered, projections = 0, []

    for _ in range(trials):
        checked = [CheckedUnit(sizes[index], rates[index]) for index in sampled(sizes, count, chance)]
        known, unchecked = sum(size * rate for size, rate in checked), sum(sizes) - sum(size for size, _ in checked)
        covered += known - monetary_units.overstatement_bound(checked, unchecked) <= true_error
        projections.append(known + monetary_units.projected_error(checked, unchecked))

    assert covered / trials >= 0.95
    assert sum(projections) / trials == pytest.approx(true_error, rel=0.15)


@pytest.mark.parametrize(("readings", "tolerable"), [(100, 0.01), (1700, 0.012), (50_000, 0.05)])
def test_a_clean_sample_of_the_suggested_size_has_its_bound_at_the_threshold(readings, tolerable):
    def bound(count):
        return monetary_units.overstatement_bound([CheckedUnit(1, 0)] * count, readings - count)

    size = monetary_units.sample_size(readings, readings, tolerable * readings)

    assert bound(size) <= tolerable * readings < bound(size - 1)
    assert monetary_units.sample_size(readings, readings, 10, expected=7) is None
