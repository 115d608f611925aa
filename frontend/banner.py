"""The banner that follows a save. It says how the claim moved, offers Undo, and warns of what the user may not know."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from django.contrib import messages
from django.http import HttpRequest
from django.middleware.csrf import get_token
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from frontend.addresses import address, mend_address
from frontend.left_behind import left_behind_cautions
from methodologies.common.data_review.implausible import ImplausibleValue
from methodologies.common.days import ONE_DAY
from methodologies.results import is_empty
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case, write_count, write_day, write_signed, write_some
from monitoring.comparison.effects import Effect, Outcome
from monitoring.data_review.implausible import newly_implausible
from monitoring.models import Reading
from monitoring.readings.late import LateReadings, readings_cut_off
from monitoring.submissions.unseen import submissions_touched
from projects.definition import Definition
from projects.models import Change

_MOST_VALUES = 5  # implausible values, or assets, that one notice lists


def announce(request: HttpRequest, change: Change | None) -> None:
    if change is None:
        messages.info(request, "Nothing was different, so nothing was saved.")
        return
    if change.is_undone:  # the same form was sent again, which saves nothing more
        text = f"This was saved as version {change.revision}, and undone since. Open the form again to save it anew."
        messages.warning(request, text)
        return
    effect = _effect_of(change)
    context = {
        "change": change,
        "movement": _movement(change, effect),
        "blocked": sorted(effect.after.blocked - effect.before.blocked)[:1] if effect else [],
        "comparison": address(change.project, "comparison", earlier=change.revision - 1, later=change.revision),
        "may_undo": _can_be_undone(change),
        "csrf_token": get_token(request),
    }
    messages.success(request, render_to_string("parts/banner.html", context))
    for caution in cautions_of(change, get_token(request)):
        messages.warning(request, caution)


def cautions_of(change: Change, csrf_token: str = "") -> Iterator[SafeString]:
    """Yield warnings as HTML: of implausible values, readings that no longer count, and submitted periods."""
    project = change.project
    yield from left_behind_cautions(change, csrf_token)
    if values := _newly_implausible(change):
        rows = [
            (sentence_case(value.subject), mend_address(project, vars(value.about)), value.what, value.verdict)
            for value in values[:_MOST_VALUES]
        ]
        more = len(values) - len(rows)
        yield format_html(
            "<p><strong>{}</strong></p><ul>{}{}</ul>",
            "This value was saved, but looks wrong."
            if len(values) == 1
            else "These values were saved, but look wrong.",
            format_html_join("", '<li>{}: the <a href="{}">{}</a> {}</li>', rows),
            format_html("<li>And {}.</li>", write_count(more, "more value")) if more else "",
        )
    if late := readings_cut_off(change):
        yield _of_late_readings(change, late)
    for review, frozen in submissions_touched(change):
        yield format_html(
            "<strong>Period {} has been submitted.</strong> The verifier holds version {}, and does not see "
            'this change until the period is resubmitted. <a href="{}">Open the verification</a>',
            len(frozen.periods),
            frozen.revision,
            reverse("review", args=[review.pk]),
        )


def _of_late_readings(change: Change, late: Sequence[LateReadings]) -> SafeString:
    rows = [
        (
            asset.title,
            address(change.project, "readings", asset=asset.id, since=asset.last_day + ONE_DAY),
            write_count(asset.count, "reading"),
            write_day(asset.last_day),
            write_day(asset.until),
        )
        for asset in late[:_MOST_VALUES]
    ]
    more = late[_MOST_VALUES:]
    rest = f"{write_count(sum(asset.count for asset in more), 'reading')} of {write_some([a.id for a in more], 20)}"
    return format_html(
        "<p><strong>{} readings after {} last day.</strong> What was read for the later days no longer counts. "
        "If that is not meant, check the date and the {}.</p><ul>{}{}</ul>",
        f"{write_count(len(late), late[0].model.noun(), late[0].model.plural())} {'have' if late[1:] else 'has'}",
        "their" if late[1:] else "its",
        late[0].model.plural() if late[1:] else late[0].model.noun(),
        format_html_join("", '<li>{}: <a href="{}">{}</a> after {}, up to {}.</li>', rows),
        format_html("<li>And {}.</li>", rest) if more else "",
    )


def movement_of(change: Change) -> str:
    """Return a sentence on how the change moved the claim, such as "The claim went from 90 t to 95 t (+5 t)."

    If the change made the newest revision and that has no result yet, say that it is being calculated.
    In any other case where the result before or after the change is missing, return "".
    """
    return _movement(change, _effect_of(change))


def _effect_of(change: Change) -> Effect | None:
    """Return the outcomes before and after the change, or None if either has not been calculated."""
    revision = change.revision
    calculations = change.project.calculations.filter(revision__in=(revision - 1, revision)).reverse()
    outcomes = {rev: _outcome_of(periods) for rev, periods in calculations.values_list("revision", "result__periods")}
    return Effect("", [], outcomes[revision - 1], outcomes[revision]) if len(outcomes) == 2 else None


def _outcome_of(periods: Sequence[Json]) -> Outcome:
    """Return the outcome of the periods. If none has any emissions yet, as before the first asset, it has no claim."""
    outcome = Outcome.of(periods)
    return replace(outcome, claim=None) if is_empty(periods) else outcome


def _movement(change: Change, effect: Effect | None) -> str:
    if effect is None:
        is_newest = change.revision == change.project.revision
        is_awaited = is_newest and not change.project.calculations.filter(revision=change.revision).exists()
        return "The new result is being calculated." if is_awaited else ""
    before, after = (None if side.claim is None else f"{side.claim:,} t" for side in (effect.before, effect.after))
    if before == after:
        text = f"The claim stays at {after}" if after else "There is no claim yet"
        if after and round(effect.reductions, 1):
            text += f"; the reductions moved by {write_signed(effect.reductions, 1)} t"
    elif before and after:
        text = f"The claim went from {before} to {after} ({write_signed(effect.claim)} t)"
    else:
        text = f"The claim is now {after}" if after else f"There is no claim now; it was {before}"
    return f"{text}. {effect.explanation}".strip()


def _can_be_undone(change: Change) -> bool:
    between = (change.project, change.revision - 1, change.revision)
    changed = (change.edits, Reading.objects.came(*between), Reading.objects.went(*between))
    return change.revision > 1 and any(rows.exists() for rows in changed)


def _newly_implausible(change: Change) -> list[ImplausibleValue]:
    if change.revision == 1 or not change.edits.exists():
        return []
    before, after = (Definition.of(change.project.at(change.revision - back)) for back in (1, 0))
    return newly_implausible(before, after)
