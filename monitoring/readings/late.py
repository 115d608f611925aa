"""The readings that lie after an asset's last day. A calculation ignores them, so they may show a wrong date."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from django.db.models import Count, Max

from methodologies.trace.wording import sentence_case
from monitoring.models import Reading, among
from projects.definition import Definition
from projects.models import Change, Edit, Entry


@dataclass(frozen=True)
class LateReadings:
    """One asset's readings that lie after its last day, in whole or in part."""

    id: str
    title: str
    model: type[Entry]
    last_day: date
    count: int
    until: date  # the last day of the latest


def readings_cut_off(change: Change) -> list[LateReadings]:
    """Return the late readings of each asset that the change retired, or gave an earlier last day."""
    project = change.project
    by_day: defaultdict[str, dict[str, Edit]] = defaultdict(dict)
    for edit in change.edits.filter(section__in=project.methodology.inputs.asset_sections()).iterator():
        last_day = (edit.after or {}).get("retired")
        if last_day and edit.before and last_day < (edit.before.get("retired") or "9999"):
            by_day[last_day][edit.after["id"]] = edit
    if not by_day:
        return []
    definition, late = Definition.of(project.at(change.revision)), []
    readings = Reading.objects.in_revision(change.revision).filter(excluded=None)
    assets = dict(project.streams.values_list("pk", "asset"))
    for day, edits in by_day.items():
        streams = [pk for pk, asset in assets.items() if asset in edits]
        later = readings.filter(stream__in=among(streams), end__gt=day).values_list("stream__asset")
        for asset, count, until in later.annotate(Count("pk"), Max("end")).order_by("stream__asset"):
            model = definition.model(edits[asset].section)
            title = sentence_case(model.title_of(edits[asset].after))
            late.append(LateReadings(asset, title, model, date.fromisoformat(day), count, until))
    return late
