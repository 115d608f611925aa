"""What the product proposes for the audit's record. A proposal counts only once the verifier has saved it."""

from methodologies.trace.document import Json
from methodologies.trace.wording import write_tonnes
from monitoring.models import Review
from monitoring.review.access import ReviewParticipant, reviews_of
from monitoring.review.record import SavedRecord, names_of, participants_of, record_of
from monitoring.review.record_facts import estimated_total
from monitoring.submissions.snapshot import SubmissionSnapshot

_OF_THE_VERIFIER = ("team", "impartiality", "assurance", "approver", "approver_position")
_OF_ITS_KIND = ("criteria", "risks", "sampling_plan")


def proposals_for(review: Review, frozen: SubmissionSnapshot, saved: SavedRecord) -> Json:
    """Return proposals for parts that are empty, and the files with those that were opened since the last save."""
    roles = participants_of(review)
    proposals: Json = {
        "team": [{"account": name, "role": roles[user]} for user, name in names_of(roles).items()],
        "assurance": "reasonable",
        "criteria": _criteria(frozen),
        "statement": _statement(review, frozen),
    }
    proposals = {part: proposal for part, proposal in proposals.items() if proposal and part not in saved.parts}
    listed, opened = saved.parts.get("files", []), review.opened_files.order_by("pk")
    if saved.version and listed:
        opened = opened.filter(opened_at__gt=saved.version.made_at)
    if further := [sha256 for sha256 in opened.values_list("sha256", flat=True) if sha256 not in listed]:
        proposals["files"] = listed + further
    return proposals


def _methodology(frozen: SubmissionSnapshot) -> str:
    text = frozen.definition.methodology.text
    return f"{text.code} version {text.version}"


def _criteria(frozen: SubmissionSnapshot) -> str:
    criteria = [
        f"{_methodology(frozen)}, with the tools that it refers to",
        *(["The validated design and its monitoring plan"] if frozen.period else []),
        "The CDM's project standard, and its validation and verification standard",
    ]
    return "\n".join(criteria)


def _statement(review: Review, frozen: SubmissionSnapshot) -> str:
    verifier, name = review.engagement.verifier, frozen.calculation.result["name"]
    if period := frozen.period:
        return (
            f"{verifier} certifies that “{name}” reduced emissions {frozen.span.during}, and that "
            f"{write_tonnes(period['claimable'], 'claimable')} t CO₂e of those reductions can be claimed under "
            f"{_methodology(frozen)}. That figure is free of material misstatement."
        )
    statement = f"{verifier} concludes that the design of “{name}” meets {_methodology(frozen)}."
    if (total := estimated_total(frozen)) is None:
        return statement
    return f"{statement} If it is carried out as designed, its estimate of {write_tonnes(total)} t CO₂e is reasonable."


def previous_record(seat: ReviewParticipant) -> tuple[Review, Json] | None:
    """Return the verifier's last review of this project that has a record, with the parts that can be used again.

    Nothing that tells of that audit's own visit, evidence or conclusions is among them.
    """
    review = seat.review
    earlier = reviews_of(seat.actor).filter(
        project=review.project_id,
        engagement__verifier=review.engagement.verifier_id,
        created_at__lt=review.created_at,
        record_versions__isnull=False,
    )
    if not (previous := earlier.order_by("created_at").last()):
        return None
    parts = record_of(previous, SubmissionSnapshot.of(previous)).parts
    reusable = _OF_THE_VERIFIER + (_OF_ITS_KIND if previous.kind == review.kind else ())
    return previous, {part: parts[part] for part in reusable if part in parts}
