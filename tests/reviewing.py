"""Both sides of a review, through the API."""

from monitoring.examples.paperwork import complete_paperwork
from monitoring.review import conclusions, record
from monitoring.review.access import ReviewParticipant
from monitoring.submissions.snapshot import SubmissionSnapshot
from tests.cases import case
from tests.people import Member, Partner

VERIFIER = {"organisation": "Checker", "kind": "verifier"}
# By hand, as for the case: the baseline of a kilometre in 2013, and the emissions of a tonne of LNG.
PER_KM, PER_TONNE = 0.00032 * 41.4 * 0.0726 * 0.99**2, 46.5 * 0.0543
_TEXTS = (
    "impartiality criteria sampling_plan why_no_visit why_no_interviews other_documents calibration estimate summary"
)
RECORD = dict.fromkeys(_TEXTS.split(), "Made up.") | {
    "team": [{"name": "The lead", "role": "lead", "competence": "Made up."}],
    "assurance": "reasonable",
    "risks": [{"risk": "Fuel is understated.", "level": "high", "response": "Compare it with the invoices."}],
    "approver": "The director",
}


def two_years():
    """Two buses in 2013 and 2014. Readings 1 to 4 are of the first year: two distances, and then two of LNG."""
    document = case("buses-one-route")
    document["periods"].append(later := {"start": "2014-01-01", "end": "2014-12-31"})
    document["readings"] += [each | later for each in document["readings"]]
    for bus in document["buses"]:
        bus["identifier"] = f"Plate {bus['id']}"
    document["routes"][0]["sfc"]["identified"]["months"] = 12
    return document


def refusal(reply):
    assert reply.status_code == 400, reply.json()
    return " ".join(each["message"] for each in reply.json()["errors"])


class Parties:
    def __init__(self, owner, document=None):
        self.owner, self.project = owner, owner.imports(document or two_years())
        self.lead, self.second = Member(**VERIFIER), Member("editor", **VERIFIER)
        complete_paperwork(owner.actor, self.project)
        self.api = Partner(owner, self.project)
        self.engagement = self.api.post("engagements/", {"verifier": "Checker"}).json()["number"]

    def draft(self, period=None):
        return Reviewing(
            self, self.api.post("reviews/", {"engagement": self.engagement, "period": period}).json()["id"]
        )

    def validated(self):
        self.draft().go("submit start refer approve")
        return self

    def verified(self, period=1):
        return self.draft(period).go("submit start refer approve")

    def correct(self, number, quantity):
        return self.api.put(f"readings/{number}/", self.api.get(f"readings/{number}/").json() | {"quantity": quantity})

    def resubmitted(self):
        """Period 1 in review again, after a CAR on B1's LNG and its correction."""
        review = self.draft(1).go("submit start")
        review.finding(target="reading:3", proposed="19.9 t")
        review.go("request_changes")
        self.correct(3, "19.9 t")
        review.developer.post("findings/CAR-1/", {"text": "Corrected."})
        return review.go("resubmit start")


class Reviewing:
    def __init__(self, parties, review_id):
        self.id, address = review_id, f"/api/v1/reviews/{review_id}/"
        members = (parties.owner, parties.lead, parties.second)
        self.developer, self.lead, self.second = (Partner(each, parties.project, address) for each in members)

    def act(self, action, by=None):
        if action in ("submit", "resubmit"):
            self.developer.patch(
                "check/", dict.fromkeys(self.developer.get("check/").json().get("warnings", ()), "Checked.")
            )
        usual = self.second if action in ("approve", "reject", "send_back") else self.lead
        usual = self.developer if action in ("submit", "resubmit", "withdraw", "reopen") else usual
        return (by or usual).post(f"actions/{action}/", {"text": "For a reason."})

    def go(self, actions):
        for action in actions.split():
            reply = self.act(action)
            assert reply.status_code == 200, reply.json()
        return self

    def finding(self, kind="CAR", **more):
        return self.lead.post("findings/", {"kind": kind, "title": "A doubt", "text": "Explain it.", **more}).json()

    def audit(self):
        """Do all that a positive opinion needs of the lead, apart from findings."""
        seat = self.seat(self.lead.member)
        frozen = SubmissionSnapshot.of(seat.review)
        met = conclusions.Assessment("met", ("documents",))
        conclusions.conclude(seat=seat, assessments={each["id"]: met for each in frozen.requirements})
        if frozen.period:
            self.lead.post("samples/", {"size": 10})
            for reading in self.lead.get("readings/").json()["results"]:
                if reading.get("end", reading.get("date")) <= frozen.period["end"]:
                    self.lead.post("marks/", {"target": f"reading:{reading['number']}", "found": reading["quantity"]})
        statement = f"It is sound, and so are its {frozen.period['claimable'] if frozen.period else 'other'} t."
        record.save_record(seat=seat, parts=RECORD | {"statement": statement})
        return self

    def seat(self, member):
        return ReviewParticipant.at(member.actor, self.id)

    def page(self, side, path=""):
        """The review's page as that side's member gets it in a browser."""
        return side.member.browser().get(f"/reviews/{self.id}/{path}")

    @property
    def state(self):
        return self.developer.get("").json()["state"]

    def submission(self):
        return self.lead.get("submission/").json()
