"""The banner that follows a save, and says how the claim moved."""

from django.contrib import messages
from django.http import HttpRequest
from django.utils.html import format_html

from frontend.addresses import address
from methodologies.trace.wording import write_signed
from monitoring.comparison.effects import Effect, Outcome
from projects.models import Change


def announce(request: HttpRequest, change: Change | None) -> None:
    if change is None:
        messages.info(request, "Nothing was different, so there is no new version.")
        return
    link = address(change.project, "comparison", earlier=change.revision - 1, later=change.revision)
    text = '<strong>{}.</strong> {} <a href="{}">See what version {} changed</a>'
    messages.success(request, format_html(text, change.summary, movement_of(change), link, change.revision))


def movement_of(change: Change) -> str:
    """Return a sentence on how the change moved the claim, such as "The claim went from 90 t to 95 t (+5 t)."

    If the change made the newest revision and that has no result yet, say that it is being calculated.
    In any other case where the result before or after the change is missing, return "".
    """
    revision = change.revision
    calculations = change.project.calculations.filter(revision__in=(revision - 1, revision)).reverse()
    outcomes = {rev: Outcome.of(periods) for rev, periods in calculations.values_list("revision", "result__periods")}
    if len(outcomes) == 2:
        return _movement(Effect("", [], outcomes[revision - 1], outcomes[revision]))
    return (
        "The new result is being calculated."
        if revision == change.project.revision and revision not in outcomes
        else ""
    )


def _movement(effect: Effect) -> str:
    before, after = (None if side.claim is None else f"{side.claim:,} t" for side in (effect.before, effect.after))
    if before == after:
        text = f"The claim stays at {after}" if after else "There is no claim yet"
        if after and round(effect.reductions, 1):
            text += f"; the reductions moved by {write_signed(effect.reductions, 1)} t"
    elif before and after:
        text = f"The claim went from {before} to {after} ({write_signed(effect.claim)} t)"
    else:
        text = f"The claim is now {after}" if after else f"There is no claim now; it was {before}"
    return f"{text}. {effect.remark}".strip()
