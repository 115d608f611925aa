"""What an installation holds, in short: enough to notice that any of it has changed or gone."""

import hashlib
import json

from monitoring.calculations.recalculation import recalculate
from monitoring.lifecycle.project_files import export_project
from monitoring.review.findings import findings_of
from monitoring.submissions.snapshot import SubmissionSnapshot
from projects.models import Project


def _digest(document):
    return hashlib.sha256(json.dumps(document, sort_keys=True).encode()).hexdigest()


def _review(review):
    frozen = SubmissionSnapshot.of(review)
    return {
        "state": review.state,
        "claims": [each["claimable"] for each in frozen.periods],
        "figures": len(frozen.trace.document["figures"]),
        "findings": [f"{each}: {each.title}" for each in findings_of(review)],
    }


def contents():
    return {
        project.details.name: {
            "versions": project.revision,
            "first_file": _digest(export_project(project, 1)),
            "file": _digest(export_project(project)),
            "claims": [each.get("claimable") for each in recalculate(project).result["periods"]],
            "evidence": project.evidence_files.count(),
            "reviews": [_review(each) for each in project.reviews.order_by("created_at")],
        }
        for project in Project.objects.order_by("details__name")
    }
