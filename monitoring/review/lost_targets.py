"""Differences whose targets a resubmission no longer has. Removing or renaming a wrong value does not settle it."""

import math
import re
from dataclasses import replace
from datetime import date
from decimal import Decimal

from methodologies.common.days import Span
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.totals import Stream
from methodologies.trace.units import unit
from monitoring.review import targets
from monitoring.review.proposals import Proposal
from monitoring.review.reading_sets import ReadingSet
from monitoring.submissions.snapshot import SubmissionSnapshot

# The ids in a figure's key, such as "diesel" in "fuel:diesel/density". A period's or a year's number is no id.
_IDS = re.compile(r"(?<!period)(?<!year):[^/]*")


def restated(then: SubmissionSnapshot, now: SubmissionSnapshot, key: str, value: str) -> Proposal | None:
    """Return what a value that differed in `then` asks of `now`, which lacks its target, or None if nothing."""
    old = targets.find(then, key)
    if old is None or old.is_excluded or not (proposal := Proposal(old, value, then.revision)).distance:
        return None
    if old.kind == "reading":
        key = _as_missing(then, old)
    elif old.kind == "figure" and (renamed := _renamed(then, now, old)):
        key = f"figure:{renamed}"
    elif old.kind == "figure" and old.amount and (node := then.trace[old.name])["kind"] == "metered":
        days = Span(date.fromisoformat(node["spans"][0][0]), date.fromisoformat(node["spans"][-1][1]))
        key = ReadingSet.of_stream(Stream(**node["stream"]), days).key
        value = f"{(proposal.amount / Decimal(old.amount) - 1) * 100:.10f}%"
    target = targets.find(now, key)
    return Proposal(target, value, then.revision) if target else None


def _as_missing(then: SubmissionSnapshot, old: targets.ReviewTarget) -> str:
    """Return the key under which a removed reading's right amount is missing, or "" for an odometer's."""
    reading = targets.reading_in(then, int(old.name))
    if reading is None or reading.stream.measure == Measure.ODOMETER:
        return ""
    readings = ReadingSet.of_stream(reading.stream.parts, reading.span)
    return replace(readings, is_missing=True, unit=reading.stream.unit, removed=old.name).key


def _renamed(then: SubmissionSnapshot, now: SubmissionSnapshot, old: targets.ReviewTarget) -> str | None:
    """Return the key of the new figure that differs from the old one only by ids and is nearest to it in value."""
    shape, old_unit, distances = _IDS.sub(":", old.name), unit(old.unit or ""), {}
    for key, node in now.trace.document["figures"].items():
        if key not in then.trace and _IDS.sub(":", key) == shape and unit(node["unit"]).dimension == old_unit.dimension:
            distances[key] = math.fabs(node["value"] * float(unit(node["unit"]).factor_to(old_unit)) - old.amount)
    return min(distances, key=distances.__getitem__, default=None)
