"""The submitted periods that a later change touches, and whose verifier therefore does not see that change yet."""

import re
from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db.models import Q

from methodologies.results import HEADLINE
from monitoring.models import Reading, Review
from monitoring.models.reviews import UNDER_WAY
from monitoring.submissions.snapshot import SubmissionSnapshot
from projects.models import Change, Edit

# The keys under which an entry has the first day on which it counts.
_FIRST_DAYS = ("start", "date", "in_service", "installed", "completed", "switch_date")
_MOST_CHANGES = 50  # each takes a few queries to test
_DAY = re.compile(r"\d{4}-\d\d-\d\d")


def submissions_touched(change: Change) -> Iterator[tuple[Review, SubmissionSnapshot]]:
    """Yield each verification under way whose period the change touches, with what its verifier holds."""
    for review in change.project.reviews.filter(state__in=UNDER_WAY, period__isnull=False).order_by("created_at"):
        frozen = SubmissionSnapshot.of(review)
        if frozen.revision < change.revision and _touches(change, frozen):
            yield review, frozen


def has_unseen_changes(review: Review) -> bool:
    """Return whether one of the latest changes touches the period of a verification that is under way."""
    frozen = SubmissionSnapshot.of(review)
    later = review.project.changes.filter(revision__gt=frozen.revision).order_by("-revision")
    return any(_touches(change, frozen) for change in later[:_MOST_CHANGES])


def _touches(change: Change, frozen: SubmissionSnapshot) -> bool:
    """Return whether the change is to the period's readings, to a history, or to entries that apply in the period.

    Any other change touches the period only if it moves its figures, as a calibration after its end can.
    """
    span, between = frozen.span, (change.project, change.revision - 1, change.revision)
    matter = Q(start__lte=span.last, end__gte=span.first) | Q(end__lt=frozen.periods[0]["start"])
    return (
        any(find(*between).filter(matter).exists() for find in (Reading.objects.came, Reading.objects.went))
        or not all(_is_later(edit, span.last) for edit in change.edits.iterator())
        or _moves_figures(change, len(frozen.periods))
    )


def _is_later(edit: Edit, last: date) -> bool:
    """Return whether an edit concerns only the time after `last`: an entry that starts later, or a later value."""
    sides = [side for side in (edit.before, edit.after) if side]
    if all(any(str(side.get(key, "")) > str(last) for key in _FIRST_DAYS) for side in sides):
        return True
    return len(sides) == 2 and _differ_only_later(edit.before, edit.after, last)


def _differ_only_later(before: Any, after: Any, last: date) -> bool:
    """Return whether two JSON values differ only in days after `last`, and under the keys of later years."""
    if before == after:
        return True
    if isinstance(before or {}, dict) and isinstance(after or {}, dict) and (before or after):
        old, new = before or {}, after or {}
        keys = (key for key in old | new if not (key.isdigit() and int(key) > last.year))
        return all(_differ_only_later(old.get(key), new.get(key), last) for key in keys)
    return all(day is None or (_DAY.fullmatch(str(day)) and day > str(last)) for day in (before, after))


def _moves_figures(change: Change, number: int) -> bool:
    calculations = change.project.calculations.filter(revision__in=(change.revision - 1, change.revision))
    periods = [found[number - 1 : number] for found in calculations.values_list("result__periods", flat=True)]
    return len({tuple(period[name] for period in found for name in HEADLINE) for found in periods}) > 1
