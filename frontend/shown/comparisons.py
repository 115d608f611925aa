"""The differences between two revisions of a project, labelled and formatted as in the entry forms."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from frontend.forms.entries import forms_of
from frontend.forms.entries.base import ProjectContext
from frontend.shown.charts import comparison_waterfall
from methodologies.common.days import Span
from methodologies.common.readings.totals import describe
from methodologies.trace.document import Json
from methodologies.trace.wording import write_count, write_signed, write_stated
from monitoring.comparison import effects
from monitoring.comparison.differences import Difference, EntryDifference, ReadingDifference
from monitoring.models import Reading

_MOST_ROWS = 25


@dataclass(frozen=True)
class Row:
    """One value that differs between two revisions, written out as it was before and after."""

    what: str
    before: str
    after: str


def changed_rows(setting: ProjectContext, section: str, before: Json | None, after: Json | None) -> list[Row]:
    """Return a `Row` for each field of an entry that differs between `before` and `after`, under its form label."""
    form = forms_of(setting.definition.methodology)[section]
    old, new = (form(setting, data).described(data) if data else {} for data in (before, after))
    if before and after and "id" in before:
        old, new = {"Id": before["id"]} | old, {"Id": after["id"]} | new
    rows = (Row(what, old.get(what, ""), new.get(what, "")) for what in new | old)
    return [row for row in rows if row.before != row.after]


def shown_comparison(setting: ProjectContext, found: effects.Comparison, *ends: tuple[str, str]) -> dict[str, Any]:
    """Return a comparison's template context. `ends` are the name and URL of the earlier and the later revision."""
    steps = []
    for effect in found.effects:
        rows = [row for difference in effect.differences[:_MOST_ROWS] for row in _rows(setting, difference)]
        is_cut = len(effect.differences) > _MOST_ROWS or len(rows) > _MOST_ROWS
        steps.append(
            (effect, write_signed(effect.claim), write_signed(effect.reductions, 1), rows[:_MOST_ROWS], is_cut)
        )
    return {"waterfall": comparison_waterfall(found, *ends), "steps": steps}


def _rows(setting: ProjectContext, difference: Difference) -> Iterator[Row]:
    if isinstance(difference, EntryDifference):
        if difference.key is None:
            yield Row(difference.entry_title, *(("", "Added") if difference.after else ("Present", "Removed")))
        else:
            rows = changed_rows(
                setting, difference.section, difference.before, difference.applied_to(difference.before)
            )
            yield from (Row(f"{difference.entry_title} · {row.what}", row.before, row.after) for row in rows)
        return
    assert isinstance(difference, ReadingDifference)
    what = f"{difference.subject} · {describe(difference.stream).replace('distance by ', '')}"
    sides = (difference.went, difference.came)
    readings = [reading for side in sides for reading in side.readings]
    if not 0 < len(readings) <= 6:
        yield Row(what, *(write_count(side.count, "reading") if side.count else "" for side in sides))
        return
    for span in sorted({reading.span for reading in readings}):
        yield Row(f"{what}, {span.brief}", *(_written(side.readings, span) for side in sides))


def _written(readings: list[Reading], span: Span) -> str:
    return ", ".join(
        write_stated(reading.quantity)
        + (" (excluded)" if reading.excluded else "")
        + (" (estimated)" if reading.estimated else "")
        for reading in readings
        if reading.span == span
    )
