"""An organisation's export: one zip file with an audit package for each project and review, and its people."""

import json
import os
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path
from uuid import UUID

from django.db.models import Q, QuerySet

from methodologies.trace.document import Json
from monitoring.models import Review
from monitoring.reports.package.archive import portable
from monitoring.reports.package.packing import write_package
from monitoring.reports.services import stamp_of
from monitoring.reports.versions import ReportedVersion
from projects.models import Organisation

_ABOUT = """\
This is an organisation's export from Tonnetrace.

organisation.json   Its members, its tokens without their secrets, and its security log
projects/           An audit package of each project: inputs, readings, history, results, reports and evidence
reviews/            An audit package of each review's newest submission, with the findings and any opinion

`tonnetrace verify` checks a package, and any installation can import one as a new project.
"""

Stamps = dict[UUID, str]  # by project: a hash that changes whenever anything in its export would


def stamps_of(organisation: Organisation) -> Stamps:
    return {project.pk: stamp_of(project) for project in organisation.projects.all()}


def submitted_reviews(organisation: Organisation) -> QuerySet[Review]:
    """Return the submitted reviews of the organisation's projects or, for a verifier, of its current engagements."""
    is_party = Q(project__organisation=organisation) | Q(engagement__verifier=organisation, engagement__ended_at=None)
    return Review.objects.filter(is_party, submission__isnull=False).order_by("created_at")


def export_organisation(organisation: Organisation, path: Path) -> Stamps:
    """Write the export zip to `path` atomically. Return a hash of each project's state, to detect later changes."""
    stamps = stamps_of(organisation)
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        draft, package = Path(scratch, "export.zip"), Path(scratch, "package.zip")
        draft.touch(mode=0o600)
        with zipfile.ZipFile(draft, "w", strict_timestamps=False) as export:
            export.writestr("README.txt", _ABOUT)
            export.writestr(
                "organisation.json", json.dumps(_people(organisation), indent=1, ensure_ascii=False, default=str)
            )
            for name, version in _versions(organisation):
                write_package(version, package, lambda share: None)
                export.write(package, name)
        with draft.open("rb") as written:
            os.fsync(written.fileno())
        draft.rename(path)
    return stamps


def _versions(organisation: Organisation) -> Iterator[tuple[str, ReportedVersion]]:
    for project in organisation.projects.order_by("details__name"):
        yield f"projects/{portable(str(project))} {project.pk}.zip", ReportedVersion.of(project, project.revision)
    for review in submitted_reviews(organisation):
        yield (
            f"reviews/{portable(f'{review.engagement.title}, {review}')} {review.pk}.zip",
            ReportedVersion.of_review(review),
        )


def _people(organisation: Organisation) -> Json:
    members = [
        {
            "email": member.user.email,
            "role": member.role,
            "projects": "all" if member.all_projects else list(member.projects.values_list("pk", flat=True)),
            "tokens": [
                {key: getattr(token, key) for key in ("name", "rights", "created_at", "expires_at", "revoked_at")}
                for token in member.tokens.order_by("pk")
            ],
        }
        for member in organisation.memberships.select_related("user").order_by("pk")
    ]
    events = organisation.security_events.select_related("by", "about").order_by("pk")
    log = [{"made_at": event.made_at, "event": str(event), "ip_address": event.ip_address} for event in events]
    return {"name": organisation.name, "kind": organisation.kind, "members": members, "security_log": log}
