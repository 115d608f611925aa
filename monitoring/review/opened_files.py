"""The review's files of evidence, and which of them the verifier has opened."""

from django.http import FileResponse, Http404

from monitoring.models import UNDER_WAY, OpenedFile, Review
from monitoring.review import findings
from monitoring.review.access import ReviewParticipant, Side
from projects import evidence
from projects.locks import unless_busy


def files_of(review: Review) -> dict[str, str]:
    """Return the names of the files that the review's verifier may open, by their hashes, in order of name."""
    allowed = findings.evidence_of(review)
    files = review.project.evidence_files.order_by("name", "pk").values_list("sha256", "name")
    return {sha256: name for sha256, name in files if sha256 in allowed}


def open_file(seat: ReviewParticipant, sha256: str) -> FileResponse:
    """Serve a file of the review's evidence, and note that the verifier has opened it.

    The note is only a proposal for the audit's record, so it is skipped sooner than make the reader wait for a lock.
    """
    review = seat.review
    if sha256 not in findings.evidence_of(review):
        raise Http404
    response = evidence.download(review.project, sha256)
    is_auditing = seat.side is Side.VERIFIER and review.state in UNDER_WAY
    if is_auditing and not review.opened_files.filter(sha256=sha256).exists():
        with unless_busy():
            OpenedFile.objects.bulk_create([OpenedFile(review=review, sha256=sha256)], ignore_conflicts=True)
    return response
