"""Every route against every kind of caller."""

from copy import deepcopy

import pytest
from django.db import transaction
from django.test import Client

from tests.people import Member
from tests.reviewing import VERIFIER, Parties
from tests.world import World, routes

OK, SIGN_IN, FORBIDDEN, HIDDEN = "ok", "sign in", 403, 404
CALLERS = (
    "owner",
    "editor",
    "viewer",
    "read-only token",
    "stranger",
    "verifier",
    "verifier's viewer",
    "other verifier",
    "editor of these projects",
    "editor of another project",
    "token for another project",
    "verifier of another project",
    "token that sends readings",
    "nobody",
)

Y, F, H = OK, FORBIDDEN, HIDDEN
# fmt: off
#              developer's          engaged verifier's limited to chosen projects
#              owner     read-only  editor             editor of these
#              |  editor |  stranger|  viewer          |  editor, token, verifier of another
#              |  |  viewer |       |  |  other        |  |  |  |   token that sends readings
ANYONE      = (Y, Y, Y,  Y, Y,      Y, Y, Y,           Y, Y, Y, Y,  Y,  Y)
SIGNED_IN   = (Y, Y, Y,  Y, Y,      Y, Y, Y,           Y, Y, Y, Y,  F,  SIGN_IN)
DEVELOPERS  = (Y, Y, F,  F, Y,      F, F, F,           Y, Y, Y, F,  F,  SIGN_IN)
FOUNDERS    = (Y, Y, F,  F, Y,      F, F, F,           F, F, F, F,  F,  SIGN_IN)
COLLEAGUES  = (Y, Y, Y,  Y, H,      H, H, H,           Y, Y, Y, H,  F,  SIGN_IN)
MEMBERS     = (Y, Y, Y,  Y, H,      H, H, H,           Y, H, H, H,  F,  SIGN_IN)
EDITORS     = (Y, Y, F,  F, H,      H, H, H,           Y, H, H, H,  F,  SIGN_IN)
SENDERS     = (Y, Y, F,  F, H,      H, H, H,           Y, H, H, H,  Y,  SIGN_IN)
RENEWERS    = (Y, Y, F,  F, H,      H, H, H,           F, H, H, H,  F,  SIGN_IN)
DELETERS    = (Y, F, F,  F, H,      H, H, H,           F, H, H, H,  F,  SIGN_IN)
OWNERS      = (Y, F, F,  F, H,      H, H, H,           F, F, F, H,  F,  SIGN_IN)
ITS_HOLDER  = (Y, H, H,  H, H,      H, H, H,           H, H, H, H,  F,  SIGN_IN)
BOTH_SIDES  = (Y, Y, Y,  Y, H,      Y, Y, H,           Y, H, H, H,  F,  SIGN_IN)
BOTH_ACTING = (Y, Y, F,  F, H,      Y, F, H,           Y, H, H, H,  F,  SIGN_IN)
SUBMITTERS  = (Y, Y, F,  F, H,      F, F, H,           Y, H, H, H,  F,  SIGN_IN)
REVIEWERS   = (F, F, F,  F, H,      Y, F, H,           F, H, H, H,  F,  SIGN_IN)
GONE        = (H,) * len(CALLERS)
# fmt: on

_SINGLE = "details bus_lifetime market_share biomass benchmark_study"
_LISTED = (
    "periods declarations answers fuels deliveries grids meters calibrations routes buses vehicle_groups vehicles "
    "processes buildings comparison_buildings power_plants power_units scrapped registered_estimate planned_buses "
    "planned_vehicles planned_processes planned_buildings sales charging_invoices market_penetration "
    "route_changes"
)

# Who may read, and who may write. None: the route has no such method.
TABLE = {
    (ANYONE, None): "methodologies methodology health api:schema api:docs api:project-file-schema",
    (ANYONE, ANYONE): "sign-in second-step reset-password set-password invitation",
    (None, ANYONE): "sign-out",
    (GONE, GONE): "setup",  # once there is a user
    (SIGNED_IN, None): """
        portfolio queue api:organisation api:verifiers api:engagements api:notices api:reviews api:programmes
    """,
    (SIGNED_IN, SIGNED_IN): "account change-password two-step",
    (None, SIGNED_IN): "api:calculate end-other-sessions",
    (SIGNED_IN, DEVELOPERS): "programmes",
    (SIGNED_IN, FOUNDERS): "api:projects",
    (FOUNDERS, None): "guide",
    (FOUNDERS, FOUNDERS): "start upload",
    (None, FOUNDERS): "api:import",
    (MEMBERS, SENDERS): "api:readings",
    (RENEWERS, RENEWERS): "renew upgrade duplicate-project",
    (None, RENEWERS): "api:renew",
    (MEMBERS, RENEWERS): "api:upgrade",
    (DELETERS, DELETERS): "delete-project",
    (MEMBERS, None): """
        project project-file period figure results step mend readings evidence-file history comparison version
        version-difference api:version-difference
        api:export api:results api:evidence-file api:calculations api:calculation api:trace api:figure
        api:versions api:version api:comparison
        template rejected-rows api:template api:rejected-rows api:import-kinds api:jobs api:job
        document api:document api:document-file design design-figure
        data data-cell asset api:data api:data-export search continue starter-workbook
    """,
    (MEMBERS, MEMBERS): "documents api:documents",
    (BOTH_SIDES, BOTH_SIDES): "review-documents api:review-documents",
    (MEMBERS, EDITORS): " ".join(
        [
            "missing-values eligibility sources report",
            "entry grid reading evidence api:project api:reading api:evidence",
            "project-reviews imports import api:imports api:one-import",
            *(f"api:{section}" for section in _SINGLE.split()),
            *(f"api:{section} api:one-of-{section}" for section in _LISTED.split()),
        ]
    ),
    (EDITORS, EDITORS): """
        new-entry remove-entry draw new-reading remove-readings revert amend-import explain fill-gaps change-unit
        basics rename-entry duplicate-entry copy-supplies selected-set selected-move selected-retire selected-remove
        remove-selected-readings exclude-selected-readings include-selected-readings move-readings
    """,
    (None, EDITORS): """
        archive discard-draft undo api:samples api:revert api:import-mapping api:import-answers
        api:store-import api:undo-import api:engage
        api:begin-review api:fills api:renames
    """,
    (BOTH_SIDES, None): """
        review review-changes review-inputs review-entry review-figure findings review-evidence-file
        review-file api:review api:submission api:review-changes api:review-export api:review-trace api:review-figure
        api:review-readings api:review-evidence-file api:risk
        review-document api:review-document api:review-document-file review-design review-design-figure
        review-data review-data-cell review-asset api:review-data api:review-data-export
    """,
    (BOTH_SIDES, BOTH_ACTING): "finding api:finding",
    (BOTH_SIDES, SUBMITTERS): "api:review-check",
    (BOTH_SIDES, REVIEWERS): """
        review-reading review-risk api:review-samples api:marks api:findings
        review-requirements review-record api:review-conclusions api:review-record
    """,
    (BOTH_ACTING, BOTH_ACTING): "end-engagement",
    (None, BOTH_ACTING): "api:end-engagement",
    (SUBMITTERS, SUBMITTERS): "review-submit",
    (REVIEWERS, REVIEWERS): "review-act new-finding",
    (None, REVIEWERS): "review-mark api:act",
    (COLLEAGUES, OWNERS): "organisation",
    (COLLEAGUES, COLLEAGUES): "leave",
    (OWNERS, OWNERS): "set-role",
    (OWNERS, None): "security-log",
    (None, OWNERS): "withdraw require-two-step",
    (None, ITS_HOLDER): "revoke-token end-session",
}
NUMBERED_WITHIN = ("period", "figure", "reading", "api:reading", "discard-draft")  # in its project, or for its user
RIGHTS = {name: rights for rights, names in TABLE.items() for name in names.split()}


def test_the_table_has_every_route_and_no_other():
    assert sorted(" ".join(TABLE.values()).split()) == sorted({name for name, *_ in routes()})


def _clients(caller, owner):
    """For pages and for the API."""
    if caller == "nobody":
        return Client, Client
    if caller == "read-only token":
        return None, lambda: owner.api(read_only=True)
    if caller == "token that sends readings":
        return None, lambda: owner.api(readings_only=True)
    these = list(owner.organisation.projects.values_list("pk", flat=True))
    if "another project" in caller:
        another = Parties(owner).project.pk
    if caller == "token for another project":
        return None, lambda: owner.api(projects={another: "Another"})
    others = {
        "editor of these projects": {"role": "editor"},
        "editor of another project": {"role": "editor"},
        "verifier of another project": VERIFIER | {"role": "editor"},
        "stranger": {"organisation": "Stranger"},
        "verifier": VERIFIER | {"role": "editor"},
        "verifier's viewer": VERIFIER | {"role": "viewer"},
        "other verifier": VERIFIER | {"organisation": "Rival"},
    }
    member = owner if caller == "owner" else Member(**others.get(caller, {"role": caller}))
    if "project" in caller:
        member.membership.limit_to(these if "these" in caller else [another])
    return member.browser, member.api


def _outcome(client, method, address):
    """Leaves the database and the client's cookies as they were, so that signing out ends nothing."""
    cookies = deepcopy(client.cookies)
    with transaction.atomic():
        reply = client.generic(method, address)
        transaction.set_rollback(True)
    client.cookies = cookies
    if reply.status_code == 401 or reply.get("Location", "").startswith("/sign-in/?next="):
        return SIGN_IN
    return reply.status_code if reply.status_code in (FORBIDDEN, HIDDEN, 405) else OK


def _wrong_outcomes(caller, owner, addresses):
    browser, api = (make and make() for make in _clients(caller, owner))
    for name, view, address in addresses:
        is_api, (reading, writing) = name.startswith("api:"), RIGHTS[name]
        if not (client := api if is_api else browser):
            continue
        changing = [each.upper() for each in ("post", "put", "patch", "delete") if is_api and hasattr(view.cls, each)]
        for method, rights in (("GET", reading), *((each, writing) for each in changing or ["POST"])):
            outcome = _outcome(client, method, address)
            if outcome == OK if rights is None else outcome != rights[CALLERS.index(caller)]:
                yield f"{caller}, {method} {name}: {outcome}"


@pytest.mark.parametrize("callers", [CALLERS[::2], CALLERS[1::2]], ids=["first half", "second half"])
def test_who_may_do_what(owner, callers, monkeypatch):
    """The callers share one world, which is slow to build. Each one's member and tokens are rolled back."""
    monkeypatch.setattr("shutil.rmtree", lambda *_, **__: None)  # no rollback brings back a discarded import's files
    monkeypatch.setattr("config.health._jobs", dict)  # it would wait for a worker
    world, wrong = World(owner), []
    addresses = [(name, view, world.address(name, parameters)) for name, parameters, view in routes()]
    for caller in callers:
        with transaction.atomic():
            wrong += _wrong_outcomes(caller, owner, addresses)
            transaction.set_rollback(True)

    assert wrong == []


@pytest.mark.parametrize("kind", ["browser", "api"])
def test_nothing_of_one_project_opens_under_the_address_of_another(owner, kind):
    world, stranger = World(owner), Member(organisation="Stranger")
    own, client, tried = stranger.imports("buses-one-route"), getattr(stranger, kind)(), 0
    for name, parameters, _ in routes():
        by_row = {"entry", "number", "sha256", "import_id", "job_id", "document_id"} & set(parameters)
        if (
            by_row
            and name not in NUMBERED_WITHIN
            and "project_id" in parameters
            and name.startswith("api:") == (kind == "api")
        ):
            address = world.address(name, parameters)
            for project in world.projects:
                address = address.replace(str(project.pk), str(own.pk))
            statuses = {client.generic(method, address).status_code for method in ("GET", "POST", "DELETE")}
            assert statuses <= {404, 405}, name
            tried += 1

    assert tried >= 5
