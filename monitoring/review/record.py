"""The audit's record: reading it, saving it, and what it still lacks.

Each save adds a `RecordVersion`. It stores a team member's account by its key, so that erasing the user still works.
"""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.utils import timezone
from pydantic import ValidationError

from methodologies.common.inputs.fields import Location, shown
from methodologies.project_file import RefusedError
from methodologies.project_file.faults import fault_at, faults_of, first_faults
from methodologies.results import HEADLINE
from methodologies.trace.document import Json
from methodologies.trace.wording import write_list, write_tonnes
from monitoring.integrity import chain
from monitoring.models import Message, RecordVersion, Review
from monitoring.review import findings
from monitoring.review.access import ReviewParticipant, Side
from monitoring.review.conclusions import target_of
from monitoring.review.record_parts import ABOUT_THE_FIGURES, CONFIDENTIAL, AuditRecord, missing_from
from monitoring.submissions.snapshot import SubmissionSnapshot
from monitoring.values.digests import digest_of
from projects.models import User


class ChangedMeanwhileError(RefusedError):
    """A refusal to replace texts that someone else has saved since the user read the record."""


@dataclass(frozen=True)
class SavedRecord:
    """A version of the audit's record, as it holds for one submission. `version` is None before the first save."""

    version: RecordVersion | None
    parts: Json  # the keys of `AuditRecord` that are written

    @property
    def number(self) -> int:
        return self.version.number if self.version else 0

    @property
    def record(self) -> AuditRecord:
        return AuditRecord.model_validate(self.parts)

    def without(self, parts: Collection[str]) -> "SavedRecord":
        return SavedRecord(self.version, {part: written for part, written in self.parts.items() if part not in parts})


def figures_of(frozen: SubmissionSnapshot) -> str:
    """Return a hash of the days and tonnes that the record speaks of. Saved versions depend on how it is made."""
    if period := frozen.period:
        estimated = (period.get("estimate") or {}).get("reductions")
        return digest_of([period["start"], period["end"], *(period[name] for name in HEADLINE), estimated])
    years = (frozen.calculation.result.get("estimate") or {}).get("years", ())
    return digest_of([[year["start"], year["end"], year["reductions"], year["within_limit"]] for year in years])


def record_of(review: Review, frozen: SubmissionSnapshot, number: int | None = None) -> SavedRecord:
    """Return the newest version up to `number`, without the parts that were written about other tonnes."""
    versions = review.record_versions.select_related("user").order_by("number")
    version = (versions if number is None else versions.filter(number__lte=number)).last()
    if version is None:
        return SavedRecord(None, {})
    lapsed = () if version.figures == figures_of(frozen) else ABOUT_THE_FIGURES
    parts = _with_accounts(version.content, names_of(_accounts_in(version.content)))
    return SavedRecord(version, parts).without(lapsed)


def lapsed_parts(review: Review, frozen: SubmissionSnapshot) -> dict[str, str]:
    """Return the last texts that were written about other tonnes than the submission's, by their parts."""
    version = review.record_versions.exclude(figures=figures_of(frozen)).order_by("number").last()
    return {part: version.content[part] for part in ABOUT_THE_FIGURES if version and part in version.content}


def withheld_from(review: Review, side: Side) -> tuple[str, ...]:
    """Return the parts that the side may not read yet. Withdrawing a review does not disclose them."""
    if side is Side.VERIFIER or review.opinion_event():
        return ()
    return CONFIDENTIAL


def accounts_for(review: Review) -> dict[str, int]:
    """Return the keys, by name, of the accounts that the team may have: the verifier's, and those that it has had."""
    teams = review.record_versions.values_list("content__team", flat=True)
    keys = {key for team in teams for key in _accounts_in({"team": team or ()})}
    keys.update(review.engagement.verifier.memberships.values_list("user", flat=True))
    keys.update(participants_of(review))
    return dict(sorted((name, key) for key, name in names_of(keys).items()))


def names_of(keys: Collection[int]) -> dict[int, str]:
    """Return the names of the users with these keys, even if an account has been deleted since."""
    users = User.objects.in_bulk(keys)
    return {key: str(users.get(key, f"Erased user {key}")) for key in keys}


def _accounts_in(parts: Json) -> list[Any]:
    return [member["account"] for member in parts.get("team", ()) if "account" in member]


def _with_accounts(parts: Json, accounts: dict[Any, Any]) -> Json:
    """Return the parts with each team member's account replaced by its value in `accounts`."""
    team = [
        member | {"account": accounts[member["account"]]} if "account" in member else member
        for member in parts.get("team", ())
    ]
    return parts | {"team": team} if team else parts


def save_record(*, seat: ReviewParticipant, parts: Json, seen: int | None = None, overrules: int = 0) -> SavedRecord:
    """Save a version of the record in which these `parts` are replaced. A part that is None is emptied.

    `seen` is the version that the user started from. What others have saved since is kept, and it is refused to
    replace a text of theirs that is newer than the version `overrules`.
    """
    with seat.acting(Side.VERIFIER) as review:
        findings.require_reviewing(review)
        assert review.submission
        frozen = SubmissionSnapshot.of(review)
        present, accounts = record_of(review, frozen), accounts_for(review)
        written = _validated(parts)
        if faults := first_faults(fault_at(*fault, None) for fault in _faults(review, frozen, parts, accounts)):
            raise RefusedError(faults)
        changes = {part: written.get(part) for part in parts}
        if seen is not None and seen < present.number:
            known = record_of(review, frozen, max(seen, overrules))
            changes = _merged(changes, record_of(review, frozen, seen), known, present)
        content = _validated(present.parts | changes)
        if content == present.parts:
            return present
        version = review.record_versions.create(
            submission=review.submission,
            number=present.number + 1,
            content=_with_accounts(content, accounts),
            figures=figures_of(frozen),
            user=seat.actor.user,
        )
        chain.seal(review.project, version)
        return SavedRecord(version, content)


def _validated(parts: Json) -> Json:
    """Validate parts of a record, and return them without whatever is empty."""
    try:
        return dict(_trimmed(AuditRecord.model_validate(parts).model_dump(mode="json")))
    except ValidationError as error:
        raise RefusedError(faults_of(error, AuditRecord, parts)) from None


def _trimmed(data: Any) -> Any:
    if isinstance(data, dict):
        return {key: kept for key, value in data.items() if (kept := _trimmed(value))}
    if isinstance(data, list):
        return [kept for item in data if (kept := _trimmed(item))]
    return data.strip() if isinstance(data, str) else data


def _faults(
    review: Review, frozen: SubmissionSnapshot, parts: Json, accounts: dict[str, int]
) -> Iterator[tuple[Location, str]]:
    """Yield the place and message of each fault that takes the review to see. `parts` are valid, and as sent."""
    for index, member in enumerate(parts.get("team") or ()):
        if member.get("account") and member["account"] not in accounts:
            yield ("team", index, "account"), f"The verifier has no account {shown(member['account'])}."
    evidence = findings.evidence_of(review) if parts.get("files") else set()
    for index, sha256 in enumerate(parts.get("files") or ()):
        if sha256 not in evidence:
            yield ("files", index), "The review has no file of evidence with this hash."
    days: dict[Location, str | None] = {(part,): parts.get(part) for part in ("visit_start", "visit_end")}
    days |= {("interviews", index, "day"): row.get("day") for index, row in enumerate(parts.get("interviews") or ())}
    tomorrow = timezone.now().date() + timedelta(days=1)  # it may be that day already where the site is
    for location, day in days.items():
        if day and day > tomorrow.isoformat():
            yield location, "This day has not come yet. Record only what has been done."
    if frozen.period and (parts.get("statement") or "").strip():
        claim = write_tonnes(frozen.period["claimable"], "claimable")
        if not _has_number(parts["statement"], claim):
            yield ("statement",), f"It must give the tonnes that are claimed in this submission: {claim} t."


def _has_number(text: str, number: str) -> bool:
    """Return whether the text has a whole number such as "2,139", with any separator of thousands or with none."""
    digits = r"[,.'\s]?".join(number.split(","))
    return bool(re.search(rf"(?<![0-9])(?<![0-9][,.]){digits}(?![,.]?[0-9])", text))


def _merged(changes: Json, seen: SavedRecord, known: SavedRecord, present: SavedRecord) -> Json:
    """Return the changes to the version `seen`, as changes to the `present` one. Lists are merged row by row."""
    merged, faults = {}, []
    for part, mine in changes.items():
        before, theirs = seen.parts.get(part), present.parts.get(part)
        if mine == before:
            continue
        if theirs in (before, mine):
            merged[part] = mine
        elif isinstance(mine or before, list):
            kept = [row for row in theirs or () if row in (mine or ()) or row not in (before or ())]
            merged[part] = kept + [row for row in mine or () if row not in kept and row not in (before or ())]
        elif theirs == known.parts.get(part):
            merged[part] = mine
        else:
            now = f"It now says “{theirs}”." if theirs else "It is now empty."
            faults.append(fault_at((part,), f"Someone has changed this in the meantime. {now}", None))
    if faults:
        raise ChangedMeanwhileError(faults)
    return merged


def left_to_record(review: Review, frozen: SubmissionSnapshot) -> Iterator[str]:
    """Yield a sentence that names the parts of the audit's record that are missing, if there are any."""
    saved = record_of(review, frozen)
    if saved.version is None:
        yield "The audit's record has not been written."
    elif missing := list(missing_from(saved.record)):
        yield f"The audit's record lacks {write_list(missing)}."


def contributors(review: Review) -> set[int]:
    """Return the ids of the users who have concluded on a requirement or written in the audit's record."""
    written = (review.conclusions, review.record_versions, review.marks.filter(target__startswith=target_of("")))
    return {user for rows in written for user in rows.values_list("user", flat=True)}


def participants_of(review: Review) -> dict[int, str]:
    """Return the role that each user's work in the review suggests, by the user's id. Leaders come first."""
    steps = list(review.events.order_by("pk").values_list("user", "action"))
    roles = {user: "lead" for user, action in steps if action in ("start", "refer")}
    checked = (review.evidence_checks, review.samples, Message.objects.filter(review=review, side=Side.VERIFIER))
    reviewers = [user for user, action in steps if action in ("approve", "reject", "send_back")]
    workers = contributors(review).union(*(rows.values_list("user", flat=True) for rows in checked))
    for user in sorted(workers.difference(reviewers)):
        roles.setdefault(user, "auditor")
    for user in reviewers:
        roles.setdefault(user, "technical_reviewer")
    return roles
