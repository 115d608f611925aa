"""Differences whose targets a resubmission no longer has. Removing or renaming a wrong value does not settle it."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

from methodologies.common.days import Span
from methodologies.common.inputs.mentions import renamed_key
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.totals import Stream
from methodologies.results import spans_of
from methodologies.trace.overriding import operands_of
from methodologies.trace.sensitivity import moved_figures
from methodologies.trace.units import unit
from monitoring.review import targets
from monitoring.review.proposals import Proposal
from monitoring.review.reading_sets import ReadingSet
from monitoring.submissions.snapshot import SubmissionSnapshot

# The ids in a figure's key, such as "diesel" in "fuel:diesel/density". A period's or a year's number is no id.
_IDS = re.compile(r"(?<!period)(?<!year):[^/]*")


def restated(
    then: SubmissionSnapshot, now: SubmissionSnapshot, key: str, value: str, all_values: Mapping[str, str]
) -> list[Proposal]:
    """Return what a value that differed in `then` asks of `now`, which lacks its target.

    `all_values` has the verifier's values by their targets' keys, this one among them.
    """
    old = targets.find(then, key)
    if old is None or old.is_excluded or not (proposal := Proposal(old, value, then.revision)).distance:
        return []
    values: dict[str, str] = {}
    if old.kind == "reading":
        values = {_as_missing(then, old): value}
    elif old.kind == "figure" and (renamed := _renamed(then, now, old)):
        values = {f"figure:{renamed}": value}
    elif old.kind == "figure" and old.amount and (node := then.trace[old.name])["kind"] == "metered":
        spans = spans_of(node)
        days = Span(spans[0].first, spans[-1].last)
        percentage = (proposal.amount / Decimal(old.amount) - 1) * 100
        values = {ReadingSet.of_stream(Stream(**node["stream"]), days).key: f"{percentage:.10f}%"}
    elif old.kind == "figure":
        values = _of_results(then, now, old.name, {**all_values, key: value})
    found = ((targets.find(now, targets.key_in(now, new_key)), new_value) for new_key, new_value in values.items())
    return [Proposal(target, new_value, then.revision) for target, new_value in found if target]


def _of_results(
    then: SubmissionSnapshot, now: SubmissionSnapshot, name: str, values: Mapping[str, str]
) -> dict[str, str]:
    """Return the right values of the nearest figures that rested on a lost one, and that `now` still uses.

    If a wrong density has been worked into a calorific value per litre, each route's energy is still as wrong.
    """
    used_then, used_now = (operands_of(one.trace, [one.reductions_key]) for one in (then, now))
    nearest: list[str] = []
    seen, waiting = {name}, [name] if name in used_then else []
    while waiting:
        for user in (node["key"] for node in then.trace.users(waiting.pop())):
            if user in used_then and user not in seen:
                seen.add(user)
                user_now = renamed_key(user, now.renaming)
                is_kept = user_now in used_now and now.trace[user_now]["unit"] == then.trace[user]["unit"]
                (nearest if is_kept else waiting).append(user)
    figures = ((targets.followed(then, key), value) for key, value in values.items() if key.startswith("figure:"))
    proposals = (Proposal(target, value, then.revision) for target, value in figures if target)
    instead = {proposal.target.name: float(proposal.amount) for proposal in proposals if proposal.is_comparable}
    moved = moved_figures(then.trace, then.trace.basis(nearest), instead)
    return {f"figure:{key}": f"{moved[key]:.10g} {then.trace[key]['unit']}".strip() for key in nearest if key in moved}


def _as_missing(then: SubmissionSnapshot, old: targets.ReviewTarget) -> str:
    """Return the key under which a removed reading's right amount is missing, or "" for an odometer's."""
    reading = targets.reading_in(then, int(old.name))
    if reading is None or reading.stream.measure == Measure.ODOMETER:
        return ""
    readings = ReadingSet.of_stream(reading.stream.parts, reading.span)
    return replace(readings, is_missing=True, unit=reading.stream.unit, removed=old.name).key


def _renamed(then: SubmissionSnapshot, now: SubmissionSnapshot, old: targets.ReviewTarget) -> str | None:
    """Return the key of the new figure that differs from the old one only by ids and is nearest to it in value."""
    shape, old_unit, distances = _IDS.sub(":", renamed_key(old.name, now.renaming)), unit(old.unit or ""), {}
    known = {renamed_key(key, now.renaming) for key in then.trace.document["figures"]}
    for key, node in now.trace.document["figures"].items():
        if key not in known and _IDS.sub(":", key) == shape and unit(node["unit"]).dimension == old_unit.dimension:
            distances[key] = math.fabs(node["value"] * float(unit(node["unit"]).factor_to(old_unit)) - old.amount)
    return min(distances, key=distances.__getitem__, default=None)
