"""Samples of readings: drawing them, and what is left to check of them."""

from collections.abc import Iterator

from monitoring.models import Review
from monitoring.review.risk import drawn_in
from monitoring.submissions.snapshot import SubmissionSnapshot


def left_to_check(review: Review, frozen: SubmissionSnapshot) -> Iterator[str]:
    """Yield a sentence for each way in which the verifier's check of the readings is incomplete."""
    marked = set(review.marks.values_list("target", flat=True))
    drawn = {reading.number for sample in review.samples.all() for _, reading in drawn_in(frozen, sample) if reading}
    if count := sum(f"reading:{number}" not in marked for number in drawn):
        yield f"{count:,} of the {len(drawn):,} sampled readings have not been checked."
