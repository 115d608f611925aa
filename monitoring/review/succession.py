"""Following readings from one submission to another, however the developer has corrected them in between."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from datetime import date

from django.db.models import QuerySet

from methodologies.common.readings.totals import Stream
from monitoring.models import Reading, Submission, among
from projects.definition import Definition
from projects.models import Project

# What was read, of which asset and on which days. A corrected file brings its readings anew, each to the same place.
_Place = tuple[Stream, date, date]


def successors(project: Project, revision: int, numbers: Collection[int]) -> dict[int, Reading | None]:
    """Return each numbered reading as the revision has it: unchanged, corrected, or entered anew in the same place.

    One that is gone, or not there yet, gives None. One that is excluded with nothing in its place stays as it is.
    """
    first = {reading.number: reading for reading in _numbered(project, numbers).filter(added_in__lte=revision)}
    last = _corrected(project, revision, first)
    ended = [reading for reading in last.values() if reading.excluded or not _stands(reading, revision)]
    entered_anew = dict(_entered_anew(project, revision, ended))
    found: dict[int, Reading | None] = dict.fromkeys(numbers)
    for number, reading in last.items():
        found[number] = entered_anew.get(reading.number) or (reading if _stands(reading, revision) else None)
    return found


def counterparts(project: Project, revision: int, numbers: Collection[int]) -> dict[int, Reading | None]:
    """Return `successors`, and for a reading that came after the revision, the one that it corrects."""
    found = successors(project, revision, numbers)
    for reading in _numbered(project, [number for number in numbers if not found[number]]).filter(
        added_in__gt=revision
    ):
        found[reading.number] = _predecessor(project, revision, reading)
    return found


def changed_between(
    project: Project, earlier: int, later: int, numbers: Collection[int]
) -> list[tuple[Reading, Reading | None]]:
    """Return those of the readings that count in `earlier` and have changed since, each with what counts in `later`."""
    before = {old.number: old for old in counterparts(project, earlier, numbers).values() if old and not old.excluded}
    after = counterparts(project, later, before)
    changed = [(old, after[number]) for number, old in before.items() if after[number] != old]
    return [(old, None if new is None or new.excluded else new) for old, new in changed]


def renamed_assets(project: Project, earlier: int, later: int) -> dict[str, str]:
    """Return the new id of each asset that was removed between the revisions, and came back under another.

    An added asset is taken for a removed one if it has the same identifier or, failing that, in the order of entering.
    """
    before, after = (Definition.of(project.at(revision)) for revision in (earlier, later))
    renamed: dict[str, str] = {}
    for section in after.validated().asset_sections():
        old, new = (
            {row["id"]: row.get("identifier") for row in one.entries[section].values()} for one in (before, after)
        )
        removed, added = [name for name in old if name not in new], [name for name in new if name not in old]
        by_identifier = {new[name]: name for name in added if new[name]}
        same = {name: by_identifier[old[name]] for name in removed if old[name] in by_identifier}
        others = (name for name in removed if name not in same), (name for name in added if name not in same.values())
        renamed |= same | dict(zip(*others, strict=False))
    return renamed


def _numbered(project: Project, numbers: Collection[int]) -> QuerySet[Reading]:
    return Reading.objects.numbered(project, numbers).select_related("stream", "source")


def _stands(reading: Reading, revision: int) -> bool:
    return reading.superseded_in is None or reading.superseded_in > revision


def _predecessor(project: Project, revision: int, reading: Reading) -> Reading | None:
    earlier: Reading | None = reading
    while earlier and earlier.added_in > revision:
        earlier = _numbered(project, [earlier.replaces] if earlier.replaces else []).first()
    return earlier


def _corrected(project: Project, revision: int, readings: dict[int, Reading]) -> dict[int, Reading]:
    """Return the last correction of each reading up to the revision, or the reading itself if it has none."""
    last, waiting = dict(readings), dict(readings)
    while waiting := {number: reading for number, reading in waiting.items() if not _stands(reading, revision)}:
        corrections = Reading.objects.filter(
            stream__in=project.streams.listed(),
            replaces__in=among({reading.number for reading in waiting.values()}),
            added_in__lte=revision,
        )
        by_replaced = {(row.replaces, row.added_in): row for row in corrections.select_related("stream", "source")}
        waiting = {
            number: correction
            for number, reading in waiting.items()
            if (correction := by_replaced.get((reading.number, reading.superseded_in or 0)))
        }
        last |= waiting
    return last


def _entered_anew(project: Project, revision: int, ended: list[Reading]) -> Iterator[tuple[int, Reading]]:
    """Yield the number of each removed or excluded reading that has a new one in its place, with that one."""
    if not ended:
        return
    submitted = Submission.objects.filter(review__project=project).values_list("calculation__revision", flat=True)
    revisions = set(submitted)
    by_last_seen: defaultdict[int, list[Reading]] = defaultdict(list)
    for reading in ended:
        ended_in = reading.added_in if reading.excluded else reading.superseded_in or 0
        by_last_seen[max((seen for seen in revisions if seen < ended_in), default=0)].append(reading)
    for last_seen, readings in by_last_seen.items():
        renamed = renamed_assets(project, last_seen, revision) if last_seen else {}
        assets = {row.stream.asset for row in readings}
        assets |= {renamed[asset] for asset in assets & renamed.keys()}
        near = {"stream__asset__in": assets, "start__in": {row.start for row in readings}}
        went = _by_place(Reading.objects.went(project, last_seen, revision).filter(**near))
        came = _by_place(Reading.objects.came(project, last_seen, revision).filter(**near))
        for reading in readings:
            if original := _predecessor(project, last_seen, reading):
                stream, start, end = _place(original)
                now = stream._replace(asset=renamed.get(stream.asset, stream.asset))
                if new := _paired(went[stream, start, end], came[now, start, end]).get(original.number):
                    yield reading.number, new


def _place(reading: Reading) -> _Place:
    stream = reading.stream.parts
    return stream._replace(meter="", route="", unit="", product=stream.product_key), reading.start, reading.end


def _by_place(readings: QuerySet[Reading]) -> defaultdict[_Place, list[Reading]]:
    by_place = defaultdict(list)
    for reading in readings.filter(excluded=None).select_related("stream", "source").order_by("number"):
        by_place[_place(reading)].append(reading)
    return by_place


def _paired(old: Iterable[Reading], new: list[Reading]) -> dict[int, Reading]:
    """Pair one place's old and new readings: corrections and equal ones first, and the rest in their order."""
    pairs, unpaired, left = {}, [], list(new)
    for reading in old:
        alike = [other for other in left if other.replaces == reading.number] or [
            other for other in left if other.quantity == reading.quantity and not other.replaces
        ]
        if alike:
            pairs[reading.number] = alike[0]
            left.remove(alike[0])
        else:
            unpaired.append(reading.number)
    return pairs | dict(zip(unpaired, left, strict=False))
