"""The building blocks of the made-up projects."""

import math
from datetime import date

from methodologies.common.days import Span
from methodologies.trace.document import Json


def made_up(name: str, methodology: str, description: str, start: date, period_ends: list[date]) -> Json:
    """Return the details and monitoring periods with which a made-up project file starts."""
    starts = [start, *(date.fromordinal(end.toordinal() + 1) for end in period_ends)]
    return {
        "format": 1,
        "name": name,
        "description": description,
        "made_up": True,
        "methodology": methodology,
        "start_date": str(start),
        "crediting_period": {"start": str(start), "years": 7},
        "periods": [{"start": str(first), "end": str(last)} for first, last in zip(starts, period_ends, strict=False)],
    }


def sources(kind: str, reference: str, *parameters: str) -> Json:
    return {"sources": {name: {"kind": kind, "reference": f"{reference} (made up)"} for name in parameters}}


def months(first: date, last: date) -> list[Span]:
    whole = Span(first, last)
    return [month & whole for month in whole.months()]


def winter(month: Span) -> float:
    """Return how wintry a month is, from 1 in January to −1 in July."""
    return math.cos((month.first.month - 1) / 6 * math.pi)


def bill(asset: str, measure: str, days: Span, quantity: str, **more: str) -> Json:
    return {
        "asset": asset,
        "measure": measure,
        "start": str(days.first),
        "end": str(days.last),
        "quantity": quantity,
    } | more


def event(asset: str, measure: str, day: date, quantity: str, **more: str) -> Json:
    return {"asset": asset, "measure": measure, "date": str(day), "quantity": quantity} | more


def yearly_calibrations(first: date, years: int) -> list[Json]:
    spans = (Span.years_from(first.replace(year=first.year + offset), 1) for offset in range(years))
    return [{"date": str(span.first), "valid_until": str(span.last)} for span in spans]
