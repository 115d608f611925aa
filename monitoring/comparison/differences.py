"""The inputs that differ between two revisions of a project."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from django.db.models import Count

from methodologies.common.inputs.declared import declared_inputs
from methodologies.common.readings.totals import Stream
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case
from monitoring.models import Period, Reading
from projects.definition import Definition, inputs_of
from projects.models import Answer, Declaration, EstimatedStretch, Project

# Keys that no equation reads.
_WORDS = frozenset({"name", "description", "narrative", "identifier", "made_up", "evidence", "sources"})
_MOST_READINGS = 10_000
_PAPERWORK = "Names, sources, evidence and declarations"


@dataclass(frozen=True)
class Difference:
    """One changed input between two revisions, with three headings under which it can be grouped.

    From fine to coarse: `title` ("Bus B-1: Capacity"), `subject` ("Bus B-1") and `family` ("Buses").
    """

    title: str
    subject: str
    family: str


@dataclass(frozen=True)
class EntryDifference(Difference):
    section: str
    entry: int
    entry_title: str
    before: Json | None
    after: Json | None
    key: str | None  # the one key that changed; None if the whole entry was added or removed

    def applied_to(self, data: Json | None) -> Json | None:
        if self.key is None or data is None or self.after is None:
            return self.after
        others = {key: value for key, value in data.items() if key != self.key}
        return others | ({self.key: self.after[self.key]} if self.key in self.after else {})


@dataclass
class MovedReadings:
    count: int = 0
    readings: list[Reading] = field(default_factory=list)  # empty if there are too many to list


@dataclass(frozen=True)
class ReadingDifference(Difference):
    stream: Stream
    went: MovedReadings
    came: MovedReadings


def differences(project: Project, first: int, last: int) -> list[Difference]:
    earlier, later = (Definition.of(project.at(revision)) for revision in (first, last))
    entries = list(_of_entries(earlier, later))
    assets = project.methodology.inputs.asset_sections()
    titles = {
        data["id"]: sentence_case(definition.model(section).title_of(data))
        for definition in (earlier, later)
        for section in assets
        for data in definition.entries[section].values()
    }
    # The readings of an added or removed asset are shown under that asset's title.
    whole = {diff.subject: diff for diff in entries if diff.key is None and diff.section in assets}
    diffs: list[Difference] = list(entries)
    for stream, (went, came) in _of_readings(project, first, last).items():
        subject = titles.get(stream.asset, "The whole project")
        if asset := whole.get(subject):
            diffs.append(ReadingDifference(asset.title, subject, asset.family, stream, went, came))
        else:
            title, family = f"{subject}: {stream.measure} readings", f"Readings of {stream.measure}"
            diffs.append(ReadingDifference(title, subject, family, stream, went, came))
    return sorted(
        diffs, key=lambda diff: isinstance(diff, EntryDifference) and diff.section == EstimatedStretch.section
    )


def _of_entries(earlier: Definition, later: Definition) -> Iterator[EntryDifference]:
    for section in later.entries:
        model = later.model(section)
        family = sentence_case(model.plural())
        for pk in sorted(earlier.entries[section].keys() | later.entries[section].keys()):
            before, after = earlier.entries[section].get(pk), later.entries[section].get(pk)
            if before == after:
                continue
            subject = sentence_case(model.title_of(after or before or {}))
            keys: list[str | None] = [None]
            if before is not None and after is not None:
                keys = [key for key in after | before if before.get(key) != after.get(key)]
            for key in keys:
                if key:
                    what = f"{subject}: {_label_of(later, section, key)}"
                else:
                    what = f"{subject} {'added' if after else 'removed'}"
                titles = (what, subject, family)
                if model in (Answer, Declaration) or key in _WORDS:
                    titles = (_PAPERWORK,) * 3
                elif model in (Period, EstimatedStretch):  # each depends on its neighbours
                    titles = (family,) * 3
                yield EntryDifference(*titles, section, pk, subject, before, after, key)


def _label_of(definition: Definition, section: str, key: str) -> str:
    """Return the label that forms give the key of an entry, such as "Net calorific value" for `ncv`."""
    declared = declared_inputs(inputs_of(definition.methodology, definition.model(section))).get(key)
    return declared.spec.label if declared else sentence_case(key.replace("_", " "))


def _of_readings(project: Project, earlier: int, later: int) -> dict[Stream, tuple[MovedReadings, MovedReadings]]:
    """Return the removed and the added readings of each stream, omitting any that were restored unchanged."""
    sides = [find(project, earlier, later) for find in (Reading.objects.went, Reading.objects.came)]
    counts = [dict(side.values_list("stream").annotate(count=Count("*")).order_by("stream")) for side in sides]
    if sum(sum(tally.values()) for tally in counts) > _MOST_READINGS:
        streams = project.streams.parts()
        return {
            streams[pk]: (MovedReadings(counts[0].get(pk, 0)), MovedReadings(counts[1].get(pk, 0)))
            for pk in counts[0] | counts[1]
        }
    rows = [list(side.select_related("stream").order_by("start", "number")) for side in sides]
    same = Counter(row.content for row in rows[0]) & Counter(row.content for row in rows[1])
    moves: defaultdict[Stream, tuple[MovedReadings, MovedReadings]] = defaultdict(
        lambda: (MovedReadings(), MovedReadings())
    )
    for side, readings in enumerate(rows):
        unmatched = same.copy()
        for reading in readings:
            unmatched[reading.content] -= 1
            if unmatched[reading.content] < 0:
                moved = moves[reading.stream.parts][side]
                moved.count += 1
                moved.readings.append(reading)
    return moves
