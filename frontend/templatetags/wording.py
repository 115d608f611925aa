"""Template filters that format numbers and dates. They are built in, so templates need no `{% load %}`."""

from datetime import date, datetime

from django import template

from methodologies.common.as_json import write_stake
from methodologies.registry import later_version
from methodologies.trace import titles, wording
from methodologies.trace.document import Json

register = template.Library()
register.filter(later_version)

ABSENT = "–"


@register.filter
def day(value: date | str) -> str:
    return wording.write_iso_day(value) if isinstance(value, str) else wording.write_day(value)


@register.filter
def moment(value: datetime) -> str:
    return f"{wording.write_day(value)}, {value:%H:%M} UTC"


@register.filter
def fixed(value: float | None, decimals: int = 1) -> str:
    return ABSENT if value is None else wording.write_fixed(value, decimals)


@register.filter
def reductions(tonnes: float | None) -> str:
    """Return tonnes of reductions with one decimal, or with more if they are just under a whole tonne."""
    return ABSENT if tonnes is None else wording.write_tonnes(tonnes)


@register.filter
def amount(value: float, unit_name: str) -> str:
    return wording.write_quantity(value, unit_name)


@register.filter
def counted(count: int, noun: str) -> str:
    """Return a phrase such as "3 readings". For an irregular plural, pass both forms as `noun`: "bus,buses"."""
    return wording.write_count(count, *noun.split(","))


@register.filter
def with_noun(record_id: str, noun: str) -> str:
    return titles.with_noun(noun, record_id)


@register.filter
def share(fraction: float | None) -> str:
    return ABSENT if fraction is None else wording.write_percent(round(fraction, 3))


@register.filter
def percent(fraction: float) -> str:
    """Return a fraction as a percentage for SVG, to position or size something in a chart."""
    return f"{fraction * 100:.3f}%"


@register.filter
def rounded(value: float) -> str:
    """Return the number to three significant digits, or as a whole number from 100 upwards."""
    return wording.write_fixed(value, 0) if value >= 100 else wording.write_number(float(f"{value:.3g}"), 3)


@register.filter
def stake(check: Json) -> str:
    return write_stake(check)
