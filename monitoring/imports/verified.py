"""The check that refuses an import, as early as its preview, if it would change a verified period."""

import polars as pl
from django.db import transaction

from methodologies.common.days import ONE_DAY
from methodologies.project_file import RefusedError
from methodologies.trace.wording import write_day
from monitoring.imports.preview import Preview, Question
from monitoring.imports.staging import StagedImport
from monitoring.models import Import
from monitoring.submissions.snapshot import SubmissionSnapshot
from monitoring.submissions.verified import verified_reviews
from projects.access import Actor
from projects.services import recording


def with_refusal_if_verified(item: Import, preview: Preview, staged: StagedImport) -> Preview:
    """Return the preview with any refusal that storing would meet, found by a trial write that is rolled back."""
    ends = [SubmissionSnapshot.of(review).span.last for review in verified_reviews(item.project)]
    if not ends or preview.questions or preview.effect.is_nothing:
        return preview
    outline, readings = staged.outline, staged.readings
    inside = readings.filter(pl.col("end") <= max(ends)) if len(readings) else readings
    if not (outline.edits or outline.superseded or len(inside)) or not (refusal := _refusal(item, staged)):
        return preview
    offers = list(preview.offers)
    if 0 < len(inside) < len(readings):
        first_day = max(ends) + ONE_DAY
        options = {first_day.isoformat(): f"Skip the rows that end before {write_day(first_day)}"}
        offers.append(
            Question(key="first_day", text="The rows after the verified period can be stored.", options=options)
        )
    return preview.model_copy(update={"refusal": refusal, "offers": offers})


def _refusal(item: Import, staged: StagedImport) -> str:
    project, revision = item.project, item.project.revision
    try:
        with transaction.atomic():
            with recording(actor=Actor(item.user), project=project, summary=staged.outline.summary) as change:
                staged.write(change, lambda share: None)
            transaction.set_rollback(True)
    except RefusedError as refused:
        return " ".join(map(str, refused.faults[:5]))
    finally:
        project.revision = revision
    return ""
