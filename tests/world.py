"""One of everything that has an address, for the tests that go through all routes."""

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import URLResolver, get_resolver, reverse

from monitoring.imports.services import start_import
from monitoring.models import Reading
from projects import evidence, members
from projects.accounts import issue_token, password_link, setup_secret
from projects.definition import Definition
from projects.entries import save_entry
from tests.cases import case
from tests.methodologies.rules.test_estimates import BUSES
from tests.methodologies.rules.test_grids import document as with_a_grid
from tests.people import Member, Partner
from tests.reviewing import Parties

PDF = b"%PDF-1.4 A made-up invoice"
LOG = "{bus},2014-01-13,210\n{bus},2014-02-13,-1\nStranger,2014-01-13,190\n"
_DECLARED = {"declarations": [{"id": "boundary", "met": True, "justification": "The depot and the route."}]}
_ANSWERED = {"answers": [{"subject": "A warning", "explanation": "It is right.", "covers": ["0123456789ab"]}]}
_QUERIES = {"comparison": "?earlier=1&later=2", "asset": "?id=B1", "data-cell": "?period=1&asset=B1&month=2013-03"}
_QUERIES |= {f"selected-{verb}": "?buses-all=on" for verb in ("set", "move", "retire", "remove")}
_QUERIES |= {f"{verb}-selected-readings": "?readings-all=on" for verb in ("remove", "exclude", "include")}
_QUERIES["search"] = "?q=B1"
_CALIBRATION = {"date": "2013-01-01", "valid_until": "2013-12-31"}


def routes(resolver=None, prefix="", parameters=()):
    """Each route's name, the names of its parameters, and its view."""
    for each in (resolver or get_resolver()).url_patterns:
        own = (*parameters, *each.pattern.converters)
        if isinstance(each, URLResolver):
            yield from routes(each, f"{each.namespace}:" if each.namespace else prefix, own)
        else:
            yield f"{prefix}{each.name}", own, each.callback


def _documents():
    buses = case("buses-one-route") | _DECLARED | _ANSWERED
    buses["fuels"][1]["deliveries"] = [{"date": "2013-02-01", "quantity": "37 t"}]
    buses["meters"] = [{"id": "M1", "calibrations": [_CALIBRATION]}]
    buses["buses"][0]["route_changes"] = [{"date": "2019-01-01", "route": buses["routes"][0]["id"]}]
    buses["market_share"] = {"region": "The city", "all_buses": 100, "lng_buses": 1}
    office = case("buildings-new-office") | {"benchmark_study": {"socioeconomic_classes": ["low", "middle", "high"]}}
    office["comparison_buildings"] = office["comparison_buildings"][:2]
    mill, start = case("switch-corn-mill"), {"id": "1", "start": "2030-01-01"}
    mill["scrapped"] = [{"equipment": "Boiler", "date": "2013-01-01", "monitor": "A yard"}]
    mill["registered_estimate"] = [mill["periods"][0] | dict.fromkeys(("baseline", "project", "leakage"), "1 t")]
    mill["planned_processes"] = [
        start
        | dict.fromkeys(("baseline_fuel", "fuel"), "diesel")
        | dict.fromkeys(("baseline_output", "baseline_use", "use"), "1 TJ")
    ]
    office["planned_buildings"] = [start | {"buildings": 1, "biomass_use": "1 t", "biomass_saving": 0.5}]
    vans = with_a_grid()
    vans["planned_vehicles"] = [
        start
        | {
            "vehicles": 1,
            "service": "9 km",
            "baseline_fuel": "diesel",
            "baseline_consumption": "4 MJ/km",
            "electricity": "1 MJ/km",
            "grid": "G",
        }
    ]
    scooters = case("vehicles-v16-one-bus")
    scooters["vehicle_groups"][0] |= {
        "samples": {},
        "sales": [{"date": "2023-01-31", "count": 5}],
        "charging_invoices": [{"start": "2023-01-01", "end": "2023-01-31", "electricity": "1 MWh"}],
    }
    scooters["market_penetration"] = [{"group": "buses", "region": "Here", "years": [{"year": 2022, "share": 0.01}]}]
    return [buses | {"planned_buses": [BUSES]}, vans, mill, case("buildings-stoves"), office, scooters]


class World:
    def __init__(self, owner):
        self.owner, self.colleague = owner, Member("editor")
        self.projects = [owner.imports(document) for document in _documents()]
        self.definitions = {project: Definition.of(project) for project in self.projects}
        self.project = project = self.projects[0]
        actor = owner.actor
        self.file = evidence.upload(actor=actor, project=project, file=SimpleUploadedFile("invoice.pdf", PDF))
        _, pk, bus = self.entry("buses")
        data = bus | {"capacity": 81, "evidence": [self.file.as_attachment()]}
        save_entry(actor=actor, project=project, section="buses", entry=pk, data=data, seen=1)
        self.draft = project.drafts.create(user=owner.user, address="/", title="A route", typed="")
        self.invitation, _ = members.invite(
            actor=actor, organisation_id=owner.organisation.pk, email="new@developer.example", role="viewer"
        )
        issue_token(membership=owner.membership, name="Billing")
        owner.browser()
        log = SimpleUploadedFile("log.csv", b"Bus,Date,km\n" + LOG.format(bus=bus["id"]).encode())
        self.waiting = start_import(actor=actor, project=project, kind="readings", files=[log])
        self.parties = parties = Parties(owner)
        self.review = parties.resubmitted()
        self.documents = {
            "project": Partner(owner, project).post("documents/", {"kind": "workbook"}).json()["id"],
            "review": self.review.lead.post("documents/", {"kind": "workbook"}).json()["id"],
        }

    def entry(self, section):
        """A project that has one of the kind, with its primary key and its data."""
        for project, definition in self.definitions.items():
            for pk, data in definition.entries.get(section, {}).items():
                return project, pk, data
        raise KeyError(section)

    def address(self, name, parameters):
        """Of something that exists."""
        values = self._usual() | self._own(name)
        query = _QUERIES.get(name.removeprefix("api:").removeprefix("review-"), "")
        return reverse(name, kwargs={each: values[each] for each in parameters}) + query

    def _usual(self):
        *_, uidb64, token, _ = password_link(self.colleague.user).split("/")
        return {
            "project_id": self.project.pk,
            "number": 1,
            "version": 2,
            "key": "period:1/claimable",
            "sha256": self.file.sha256,
            "import_id": self.waiting.pk,
            "job_id": self.waiting.job_id,
            "document_id": self.documents["project"],
            "kind": "readings",
            "part": "columns",
            "review_id": self.review.id,
            "action": "request_changes",
            "label": "CAR-1",
            "step": "baseline",
            "section": "routes",
            "entry": self.entry("routes")[1],
            "code": "AMS-III.AY",
            "uidb64": uidb64,
            "token": token,
            "member": self.colleague.membership.pk,
            "invitation": self.owner.organisation.invitations.get().pk,
        }

    def _own(self, name):
        if "review" in name and name not in ("project-reviews", "api:begin-review"):
            project = self.parties.project
            own = {"sha256": project.evidence_files.get().sha256, "entry": Definition.of(project).find("routes", "12")}
            return own | {"number": 2 if name == "review-reading" else 1, "document_id": self.documents["review"]}
        section = {"draw": "vehicle_groups", "api:samples": "vehicle_groups"}.get(name)
        section = section or (name.startswith("api:") and name.removeprefix("api:").removeprefix("one-of-"))
        if any(section in definition.entries for definition in self.definitions.values()):
            project, pk, data = self.entry(section)
            return {"project_id": project.pk, "section": section, "entry": pk, "number": pk, "id": data.get("id")}
        match name:
            case "basics":
                return {"section": "fuels"}
            case "duplicate-entry":
                return {"original": self.entry("routes")[1]}
            case "selected-set" | "selected-move" | "selected-retire" | "selected-remove":
                return {"section": "buses"}
            case "reading" | "api:reading":
                return {"number": Reading.objects.standing(self.project).first().number}
            case "api:calculation" | "api:trace" | "api:figure":
                return {"number": self.project.calculations.first().pk}
            case "end-engagement" | "api:end-engagement":
                return {"number": self.parties.engagement}
            case "discard-draft":
                return {"number": self.draft.pk}
            case "revoke-token":
                return {"number": self.owner.membership.tokens.first().pk}
            case "organisation" | "set-role" | "withdraw" | "leave" | "require-two-step" | "security-log":
                return {"number": self.owner.organisation.pk}
            case "end-session":
                return {"number": self.owner.user.browser_sessions.first().pk}
            case "methodology":
                return {"version": "01"}
            case "setup":
                return {"secret": setup_secret()}
            case "invitation":
                return {"secret": self.invitation.split("/")[-2]}
        return {}
