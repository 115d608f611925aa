"""The inputs that differ between two revisions of a project."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from django.db.models import Count

from methodologies.common.inputs.declared import declared_inputs
from methodologies.common.inputs.renaming import Renaming
from methodologies.common.readings.renamed import renamed_stream
from methodologies.common.readings.totals import Stream
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case
from monitoring.models import Period, Reading, among
from monitoring.readings.moving import without_moved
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
    """Return what differs, under the later ids. A renaming is one difference, whatever refers to the record."""
    original, later = (Definition.of(project.at(revision)) for revision in (first, last))
    earlier = original.under_ids_of(later)
    entries = [*_of_ids(original, earlier), *_of_entries(earlier, later)]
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
    for stream, (went, came) in _of_readings(project, first, last, later.renaming_from(original)).items():
        subject = titles.get(stream.asset, "The whole project")
        if asset := whole.get(subject):
            diffs.append(ReadingDifference(asset.title, subject, asset.family, stream, went, came))
        else:
            title, family = f"{subject}: {stream.measure} readings", f"Readings of {stream.measure}"
            diffs.append(ReadingDifference(title, subject, family, stream, went, came))
    return sorted(
        diffs, key=lambda diff: isinstance(diff, EntryDifference) and diff.section == EstimatedStretch.section
    )


def _of_ids(original: Definition, renamed: Definition) -> Iterator[EntryDifference]:
    for section, by_pk in renamed.entries.items() if renamed is not original else ():
        for pk, after in by_pk.items():
            if (old_id := original.entries[section][pk].get("id")) != after.get("id"):
                before, model = after | {"id": old_id}, renamed.model(section)
                old, new = (sentence_case(model.title_of(data)) for data in (before, after))
                titles = (f"{old} renamed to {after['id']}", new, "Renamed ids")
                yield EntryDifference(*titles, section, pk, new, before, after, "id")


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
                keys = [key for key in after | before if key != "former_ids" and before.get(key) != after.get(key)]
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


def _of_readings(
    project: Project, earlier: int, later: int, renaming: Renaming
) -> dict[Stream, tuple[MovedReadings, MovedReadings]]:
    """Return the removed and the added readings of each stream, omitting any that were restored unchanged.

    `renaming` translates the ids of the removed readings into those of the later revision.
    """
    sides = without_moved(*(find(project, earlier, later) for find in (Reading.objects.went, Reading.objects.came)))
    counts = [dict(side.values_list("stream").annotate(count=Count("*")).order_by("stream")) for side in sides]
    stored = project.streams.filter(pk__in=among(counts[0] | counts[1])).parts()
    streams = [{pk: renamed_stream(stored[pk], renaming) for pk in counts[0]}, stored]
    moves: defaultdict[Stream, tuple[MovedReadings, MovedReadings]] = defaultdict(
        lambda: (MovedReadings(), MovedReadings())
    )
    if sum(sum(tally.values()) for tally in counts) > _MOST_READINGS:
        for side, tally in enumerate(counts):
            for pk, count in tally.items():
                moves[streams[side][pk]][side].count += count
        return moves

    def content(side: int, reading: Reading) -> tuple[object, ...]:
        return streams[side][reading.stream_id], *reading.content[1:]

    rows = [list(side.select_related("stream").order_by("start", "number")) for side in sides]
    same = Counter(content(0, row) for row in rows[0]) & Counter(content(1, row) for row in rows[1])
    for side, readings in enumerate(rows):
        unmatched = same.copy()
        for reading in readings:
            unmatched[content(side, reading)] -= 1
            if unmatched[content(side, reading)] < 0:
                moved = moves[streams[side][reading.stream_id]][side]
                moved.count += 1
                moved.readings.append(reading)
    return moves
