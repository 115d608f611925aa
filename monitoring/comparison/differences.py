"""Which inputs differ between two versions."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from django.db.models import Count

from methodologies.common.readings.totals import Stream
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case
from monitoring.models import Period, Reading
from projects.definition import Definition
from projects.models import Answer, Declaration, EstimatedStretch, Project

# Keys that no equation reads.
_WORDS = frozenset({"name", "description", "narrative", "identifier", "made_up", "evidence", "sources"})
_MOST_READINGS = 10_000
_PAPERWORK = "Names, sources, evidence and declarations"


@dataclass(frozen=True)
class Difference:
    """Something that can be changed by itself. It is shown under its title or, among many, under a wider one."""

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
    key: str | None  # the one key that it is about; None where the whole entry came or went

    def applied_to(self, data: Json | None) -> Json | None:
        if self.key is None or data is None or self.after is None:
            return self.after
        others = {key: value for key, value in data.items() if key != self.key}
        return others | ({self.key: self.after[self.key]} if self.key in self.after else {})


@dataclass
class MovedReadings:
    count: int = 0
    readings: list[Reading] = field(default_factory=list)  # none, where there are too many to look at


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
    # An asset that came or went takes its readings with it.
    whole = {each.subject: each for each in entries if each.key is None and each.section in assets}
    found: list[Difference] = list(entries)
    for stream, (went, came) in _of_readings(project, first, last).items():
        subject = titles.get(stream.asset, "The whole project")
        if asset := whole.get(subject):
            found.append(ReadingDifference(asset.title, subject, asset.family, stream, went, came))
        else:
            title, family = f"{subject}: {stream.measure} readings", f"Readings of {stream.measure}"
            found.append(ReadingDifference(title, subject, family, stream, went, came))
    return sorted(
        found, key=lambda each: isinstance(each, EntryDifference) and each.section == EstimatedStretch.section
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
                what = f"{subject}: {key.replace('_', ' ')}" if key else f"{subject} {'added' if after else 'removed'}"
                titles = (what, subject, family)
                if model in (Answer, Declaration) or key in _WORDS:
                    titles = (_PAPERWORK,) * 3
                elif model in (Period, EstimatedStretch):  # each depends on its neighbours
                    titles = (family,) * 3
                yield EntryDifference(*titles, section, pk, subject, before, after, key)


def _of_readings(project: Project, earlier: int, later: int) -> dict[Stream, tuple[MovedReadings, MovedReadings]]:
    """Those that went and came, less any that came back the same."""
    sides = [find(project, earlier, later) for find in (Reading.objects.went, Reading.objects.came)]
    counts = [dict(side.values_list("stream").annotate(count=Count("*")).order_by("stream")) for side in sides]
    if sum(sum(each.values()) for each in counts) > _MOST_READINGS:
        streams = project.streams.parts()
        return {
            streams[pk]: (MovedReadings(counts[0].get(pk, 0)), MovedReadings(counts[1].get(pk, 0)))
            for pk in counts[0] | counts[1]
        }
    listed = [list(side.select_related("stream").order_by("start", "number")) for side in sides]
    same = Counter(each.content for each in listed[0]) & Counter(each.content for each in listed[1])
    found: defaultdict[Stream, tuple[MovedReadings, MovedReadings]] = defaultdict(
        lambda: (MovedReadings(), MovedReadings())
    )
    for side, readings in enumerate(listed):
        left = same.copy()
        for reading in readings:
            left[reading.content] -= 1
            if left[reading.content] < 0:
                moved = found[reading.stream.parts][side]
                moved.count += 1
                moved.readings.append(reading)
    return found
