"""The audit's record: reading it, saving it, and what it still lacks."""

from collections.abc import Iterator

from methodologies.trace.wording import write_list
from monitoring.models import Review
from monitoring.review.conclusions import target_of
from monitoring.review.record_parts import AuditRecord, missing_from
from monitoring.submissions.snapshot import SubmissionSnapshot


def left_to_record(review: Review, frozen: SubmissionSnapshot) -> Iterator[str]:
    """Yield a sentence that names the parts of the audit's record that are missing, if there are any."""
    version = review.record_versions.order_by("number").last()
    if version is None:
        yield "The audit's record has not been written."
    elif missing := list(missing_from(AuditRecord.model_validate(version.content))):
        yield f"The audit's record lacks {write_list(missing)}."


def contributors(review: Review) -> set[int]:
    """Return the ids of the users who have concluded on a requirement or written in the audit's record."""
    written = (review.conclusions, review.record_versions, review.marks.filter(target__startswith=target_of("")))
    return {user for rows in written for user in rows.values_list("user", flat=True)}
