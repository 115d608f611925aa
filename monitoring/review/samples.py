"""Samples of readings: drawing and extending them, and what is left to check of them."""

import secrets
from collections.abc import Iterator

from methodologies.trace.wording import write_count
from monitoring.integrity import chain
from monitoring.models import Reading, Review, Sample
from monitoring.review import targets
from monitoring.review.access import ReviewParticipant, Side
from monitoring.review.differences import right_values
from monitoring.review.findings import require_reviewing
from monitoring.review.risk import RiskRanking
from monitoring.submissions.snapshot import SubmissionSnapshot
from projects.definition import refusal

LARGEST_SAMPLE = 200  # in one draw; a sample can be extended


def draw_sample(*, seat: ReviewParticipant, size: int, seed: int | None = None, extend: bool = False) -> Sample:
    """Draw a sample and keep it on record. With `extend`, leave out the readings of the review's earlier samples."""
    with seat.acting(Side.VERIFIER) as review:
        require_reviewing(review)
        frozen = SubmissionSnapshot.of(review)
        seed = secrets.randbelow(10**9) if seed is None else seed
        earlier = review.samples.order_by("pk").last() if extend else None
        excluded = {reading.number for reading in sampled_readings(review, frozen)} if earlier else set()
        readings = RiskRanking(frozen).population.draw(seed, size, excluded)
        if earlier and not readings:
            raise refusal("Every reading that moves the reductions has been drawn.")
        fields = {"submission": review.submission, "seed": seed, "size": size, "user": seat.actor.user}
        sample = review.samples.create(readings=readings, extends=earlier, **fields)
        chain.seal(review.project, sample)
    return sample


def drawn_in(frozen: SubmissionSnapshot, sample: Sample) -> list[tuple[int, Reading | None]]:
    """Return each sampled number with its reading in this submission: perhaps corrected, or None if removed."""
    return list(targets.successors_in(frozen, sample.readings).items())


def sampled_readings(review: Review, frozen: SubmissionSnapshot) -> list[Reading]:
    """Return the readings of all the review's samples as this submission has them, each once, in the order drawn."""
    numbers = [number for sample in review.samples.order_by("pk") for number in sample.readings]
    readings = targets.successors_in(frozen, numbers).values()
    return list({reading.number: reading for reading in readings if reading}.values())


def unchecked_readings(review: Review, frozen: SubmissionSnapshot) -> list[Reading]:
    """Return the sampled readings that have no mark, and no value from the verifier."""
    concluded = {*review.marks.values_list("target", flat=True), *right_values(review, frozen)}
    return [reading for reading in sampled_readings(review, frozen) if f"reading:{reading.number}" not in concluded]


def left_to_check(review: Review, frozen: SubmissionSnapshot) -> Iterator[str]:
    """Yield a sentence for each way in which the verifier's check of the readings is incomplete."""
    if frozen.period is None:
        return
    if not (sampled := sampled_readings(review, frozen)):
        covered = RiskRanking(frozen).covered(review)
        if covered is not None and round(covered, 6) < 1:
            yield "No sample of the readings has been drawn."
    elif count := len(unchecked_readings(review, frozen)):
        verb = "has" if count == 1 else "have"
        yield f"{count:,} of {write_count(len(sampled), 'sampled reading')} {verb} not been checked."
