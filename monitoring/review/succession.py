"""Following readings from one submission to another, however the developer has corrected them in between."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from datetime import date

from django.db.models import Q, QuerySet

from methodologies.common.inputs.renaming import Renaming
from methodologies.common.readings.renamed import renamed_stream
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


def unchanged(project: Project, revision: int, numbers: Collection[int]) -> dict[int, Reading]:
    """Return those of the numbered readings that the revision still has as they were, apart from any renaming."""
    first = {reading.number: reading for reading in _numbered(project, numbers).filter(added_in__lte=revision)}
    last = _corrected(project, revision, first)
    return {
        number: reading
        for number, reading in last.items()
        if _stands(reading, revision) and reading.identity == first[number].identity
    }


def changed_between(
    project: Project, earlier: int, later: int, numbers: Collection[int]
) -> list[tuple[Reading, Reading | None]]:
    """Return those of the readings that count in `earlier` and have changed since, each with what counts in `later`."""
    before = {old.number: old for old in counterparts(project, earlier, numbers).values() if old and not old.excluded}
    after = counterparts(project, later, before)
    pairs = ((old, after[number]) for number, old in before.items())
    changed = [(old, new) for old, new in pairs if new is None or new.identity != old.identity]
    return [(old, None if new is None or new.excluded else new) for old, new in changed]


def renamed_assets(project: Project, earlier: int, later: int) -> dict[str, str]:
    """Return the later id of each asset that has another in the earlier revision."""
    return renaming_between(project, earlier, later).assets


def renaming_between(project: Project, earlier: int, later: int) -> Renaming:
    """Return the later ids of the records that were renamed, and of the assets that were removed and added anew.

    An added asset is taken for a removed one if it has the same identifier or, failing that, in the order of entering.
    """
    before, after = (Definition.of(project.at(revision)) for revision in (earlier, later))
    renaming, added_anew = after.renaming_from(before), {}
    for section in after.validated().asset_sections():
        old, new = (
            {row["id"]: row.get("identifier") for row in one.entries[section].values()} for one in (before, after)
        )
        kept = {renaming.of(section, name) for name in old}
        removed = [name for name in old if renaming.of(section, name) not in new]
        added = [name for name in new if name not in kept]
        by_identifier = {new[name]: name for name in added if new[name]}
        same = {name: by_identifier[old[name]] for name in removed if old[name] in by_identifier}
        others = (name for name in removed if name not in same), (name for name in added if name not in same.values())
        if pairs := same | dict(zip(*others, strict=False)):
            added_anew[section] = pairs
    return renaming | Renaming(renaming.inputs, added_anew)


def _numbered(project: Project, numbers: Collection[int]) -> QuerySet[Reading]:
    return Reading.objects.numbered(project, numbers).select_related("stream", "source")


def _stands(reading: Reading, revision: int) -> bool:
    return reading.superseded_in is None or reading.superseded_in > revision


def _predecessor(project: Project, revision: int, reading: Reading) -> Reading | None:
    earlier: Reading | None = reading
    while earlier and earlier.added_in > revision:
        if earlier.first_number:
            earlier = Reading.objects.copied_by(project, earlier).select_related("stream", "source").first()
        else:
            earlier = _numbered(project, [earlier.replaces] if earlier.replaces else []).first()
    return earlier


def _corrected(project: Project, revision: int, readings: dict[int, Reading]) -> dict[int, Reading]:
    """Return the last correction of each reading up to the revision, or the reading itself if it has none.

    The copy that a renaming stores is followed like a correction.
    """
    last, waiting = dict(readings), dict(readings)
    while waiting := {number: reading for number, reading in waiting.items() if not _stands(reading, revision)}:
        is_correction = Q(replaces__in=among({reading.number for reading in waiting.values()}), first_number=None)
        is_copy = Q(first_number__in=among({reading.identity for reading in waiting.values()}))
        later = Reading.objects.filter(is_correction | is_copy, stream__in=project.streams.listed())
        rows = list(later.filter(added_in__lte=revision).select_related("stream", "source"))
        corrections = {(row.replaces, row.added_in): row for row in rows if not row.first_number}
        copies = {(row.first_number, row.added_in): row for row in rows if row.first_number}
        following = {
            number: corrections.get((old.number, old.superseded_in or 0))
            or copies.get((old.identity, old.superseded_in or 0))
            for number, old in waiting.items()
        }
        waiting = {number: reading for number, reading in following.items() if reading}
        last |= waiting
    return last


def _entered_anew(project: Project, revision: int, ended: list[Reading]) -> Iterator[tuple[int, Reading]]:
    """Yield the number of each removed or excluded reading that has a new one in its place, with that one."""
    if not ended:
        return
    submitted = Submission.objects.filter(review__project=project).values_list("calculation__revision", flat=True)
    revisions = set(submitted)
    entered_in = Reading.objects.entered_in(project, [reading for reading in ended if reading.excluded])
    by_last_seen: defaultdict[int, list[Reading]] = defaultdict(list)
    for reading in ended:
        ended_in = entered_in[reading.number] if reading.excluded else reading.superseded_in or 0
        by_last_seen[max((seen for seen in revisions if seen < ended_in), default=0)].append(reading)
    for last_seen, readings in by_last_seen.items():
        if not last_seen:
            continue
        renaming = renaming_between(project, last_seen, revision)
        originals = {row.number: original for row in readings if (original := _predecessor(project, last_seen, row))}
        assets = {row.stream.asset for row in originals.values()}
        assets |= {renaming.assets.get(asset, asset) for asset in assets}
        near = {"stream__asset__in": assets, "start__in": {row.start for row in readings}}
        went = _by_place(Reading.objects.went(project, last_seen, revision).filter(**near))
        came = _by_place(Reading.objects.came(project, last_seen, revision).filter(**near))
        for number, original in originals.items():
            stream, start, end = _place(original)
            now = renamed_stream(stream, renaming)
            if new := _paired(went[stream, start, end], came[now, start, end]).get(original.number):
                yield number, new


def _place(reading: Reading) -> _Place:
    stream = reading.stream.parts
    return stream._replace(meter="", route="", unit="", product=stream.product_key), reading.start, reading.end


def _by_place(readings: QuerySet[Reading]) -> defaultdict[_Place, list[Reading]]:
    by_place = defaultdict(list)
    for reading in readings.filter(excluded=None).select_related("stream", "source").order_by("number"):
        by_place[_place(reading)].append(reading)
    return by_place


def _paired(old: Iterable[Reading], new: list[Reading]) -> dict[int, Reading]:
    """Pair one place's old and new readings: corrections and equal ones first, and the rest in their order.

    A reading that a renaming has only moved is on both sides, and takes no part.
    """
    old = list(old)
    moved = {reading.identity for reading in old} & {reading.identity for reading in new}
    pairs, unpaired, left = {}, [], [reading for reading in new if reading.identity not in moved]
    for reading in (reading for reading in old if reading.identity not in moved):
        alike = [other for other in left if other.replaces == reading.number] or [
            other for other in left if other.quantity == reading.quantity and not other.replaces
        ]
        if alike:
            pairs[reading.number] = alike[0]
            left.remove(alike[0])
        else:
            unpaired.append(reading.number)
    return pairs | dict(zip(unpaired, left, strict=False))
