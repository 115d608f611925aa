"""Protection of verified periods: after a positive opinion, a period's figures stay as they were submitted."""

import math
from collections.abc import Iterator, Sequence
from datetime import date
from operator import attrgetter

from django.db.models import Max, Q, QuerySet

from methodologies.calculation import calculate_periods
from methodologies.common.inputs.mentions import renamed_key
from methodologies.common.inputs.renaming import Renaming
from methodologies.common.readings.renamed import renamed_stream
from methodologies.project_file import Fault, RefusedError
from methodologies.results import HEADLINE, Status, write_period
from methodologies.trace.document import Json, write_trace
from methodologies.trace.wording import write_fixed
from monitoring.models import Reading, Review, among
from monitoring.readings.moving import without_moved
from monitoring.readings.totals import StoredReadings
from monitoring.submissions.snapshot import SubmissionSnapshot
from projects.definition import Definition
from projects.models import Calibration, Change, Project

_NAMES = {"claimable": "claim", "project": "project emissions"}
_LIVE = ("status", "reductions", "claimable")
_Figures = tuple[list[Json], dict[str, float]]  # the periods, and the value of each metered figure by its key


class VerifiedPeriodError(RefusedError):
    """A change is refused because it would move a verified period. Its message may quote the period's figures."""


def verified_reviews(project: Project) -> QuerySet[Review]:
    """Return the verifications that, as of `project.revision`, had a positive opinion and had not been reopened."""
    holding = Q(verified_in__lte=project.revision) & (Q(reopened_in=None) | Q(reopened_in__gt=project.revision))
    return project.reviews.filter(holding).select_related("submission")


def as_verified(project: Project, periods: Sequence[Json]) -> list[Json]:
    """Return `periods` with each verified period replaced by its submitted result.

    The newly calculated status, reductions, claim and errors are kept under `["verified"]["recalculated"]`.
    """
    held = list(periods)
    for review in verified_reviews(project):
        frozen = SubmissionSnapshot.of(review)
        if frozen.period and (number := frozen.period["number"]) <= len(held):
            live = held[number - 1]
            errors = [check["message"] for check in live["checks"] if check["severity"] == "error"]
            since = {name: live[name] for name in _LIVE} | {"errors": errors}
            about = {"review": str(review.pk), "calculation": frozen.calculation.pk, "revision": frozen.revision}
            held[number - 1] = frozen.period | {"verified": about | {"recalculated": since}}
    return held


def drift_of(period: Json) -> float | None:
    """Return a verified period's recalculated minus its verified reductions, or None if errors now block the period."""
    live = period["verified"]["recalculated"]["reductions"]
    return None if live is None else float(round(live - period["reductions"], 6))


def require_verified_unchanged(change: Change) -> None:
    """Raise `VerifiedPeriodError` if the change would alter a verified period.

    The latest verified period rests on all earlier ones, so checking that one is enough.
    """
    project = change.project
    snapshots = [SubmissionSnapshot.of(review) for review in verified_reviews(project.at(change.revision - 1))]
    if not snapshots:
        return
    frozen = max(snapshots, key=lambda other: len(other.periods))
    between = (project, change.revision - 1, change.revision)
    came, went = Reading.objects.came(*between), Reading.objects.went(*between)
    last = frozen.span.last
    # A revert, new evidence or a renaming stores a submitted reading anew, and the copy is protected as well.
    may_be_submitted = Q(added_in__lte=frozen.revision) | Q(start__lte=last) | Q(first_number__isnull=False)
    may_matter = change.edits.exists() or came.filter(end__lte=last).exists() or went.filter(may_be_submitted).exists()
    if may_matter and (why := _why_refused(frozen, project)):
        number = min(len(other.periods) for other in snapshots if other is frozen or _why_refused(other, project))
        message = f"Period {number} is verified, and this would {why}. To change it, reopen its verification first."
        raise VerifiedPeriodError([Fault("", message)])


def _why_refused(frozen: SubmissionSnapshot, project: Project) -> str:
    """Describe how the project's newest revision would alter a verified period, or return ""."""
    then = _as_submitted(frozen, project)
    if _is_blocked(then):
        return _departure_from_last_revision(frozen, project)
    return _departure(frozen, then, project)


def _as_submitted(frozen: SubmissionSnapshot, project: Project) -> _Figures:
    """Return the submitted figures, under the keys that they have with the project's present ids."""
    periods, metered = _figures(frozen.definition, len(frozen.periods), StoredReadings(project, frozen.revision))
    renaming = Definition.of(project).renaming_from(frozen.definition)
    return periods, {renamed_key(key, renaming): value for key, value in metered.items()}


def _is_blocked(figures: _Figures) -> bool:
    return any(period["status"] == Status.BLOCKED for period in figures[0])


def _departure_from_last_revision(frozen: SubmissionSnapshot, project: Project) -> str:
    """Describe what the newest revision does to a verified period that a later correction of the rules blocks.

    Such a period has no figures to compare with. Its readings and dates stay fixed, and its parameters may change until
    the error is mended. From then on, its recalculated figures must stay as they are.
    """
    last, between = frozen.span.last, (project, project.revision - 1, project.revision)
    came, went = (
        readings.filter(end__lte=last, excluded=None)
        for readings in (Reading.objects.came(*between), Reading.objects.went(*between))
    )
    present, previous = Definition.of(project), Definition.at(project, project.revision - 1)
    if came.count() != went.count() or _first_lost(project, went, present.renaming_from(previous)):
        return "change its readings"
    readings = StoredReadings(project, project.revision)
    before, now = (
        _figures(definition, len(frozen.periods), readings) for definition in (previous.under_ids_of(present), present)
    )
    if _is_blocked(before):
        return "change its dates" if _dates(before) != _dates(now) else ""
    return _difference(before, now)


def departure(frozen: SubmissionSnapshot, project: Project) -> str:
    """Describe how `project` differs from the submitted period, such as "change its dates", or return "".

    Readings and calibrations that were added after the submission and end after the period are ignored, even if they
    affect it.
    """
    return _departure(frozen, _as_submitted(frozen, project), project)


def _departure(frozen: SubmissionSnapshot, then: _Figures, project: Project) -> str:
    last, definition = frozen.span.last, Definition.of(project)
    between, renaming = (project, frozen.revision, project.revision), definition.renaming_from(frozen.definition)
    went: QuerySet[Reading] = Reading.objects.went(*between)
    late = Q(added_in__gt=frozen.revision, end__gt=last)
    if definition.renaming or renaming:  # a submitted reading that a renaming has stored anew is not late
        highest_submitted = went.aggregate(number=Max("number", default=0))["number"]
        late &= Q(first_number=None) | Q(first_number__gt=highest_submitted)
        went, _ = without_moved(went, Reading.objects.came(*between))
    sealed = definition.changed(dict.fromkeys(_late_calibrations(frozen, definition, last)))
    now = _figures(
        sealed, len(frozen.periods), StoredReadings(project, project.revision).without(late, frozen.revision)
    )
    why = _difference(then, now)
    # If an ignored reading corrects a submitted one, `now` has neither. Rule out that false alarm with all readings.
    if why and not _difference(
        then, _figures(definition, len(frozen.periods), StoredReadings(project, project.revision))
    ):
        why = ""
    if why:
        return why
    lost = _first_lost(project, went.filter(end__lte=last, excluded=None), renaming)
    return f"change its reading {lost}" if lost else ""


def _first_lost(project: Project, superseded: QuerySet[Reading], renaming: Renaming) -> Reading | None:
    """Return the first reading in `superseded` that no current reading matches in content, or None.

    A revert, or attaching evidence, replaces a reading with an equal copy. Such a reading does not count as lost.
    `renaming` translates the ids of `superseded` into the present ones.
    """
    if not superseded.exists():
        return None
    content = attrgetter("start", "end", "is_interval", "excluded", "estimated", "amount")
    streams = project.streams.parts()
    now = {pk: renamed_stream(streams[pk], renaming) for pk in superseded.values_list("stream", flat=True).distinct()}
    wanted = set(now.values())
    current = Reading.objects.in_revision(project.revision).filter(
        stream__in=among([pk for pk, stream in streams.items() if stream in wanted]),
        start__in=superseded.values("start"),
    )
    kept = {(streams[reading.stream_id], content(reading)) for reading in current.iterator()}
    lost = (reading for reading in superseded.iterator() if (now[reading.stream_id], content(reading)) not in kept)
    return next(lost, None)


def _late_calibrations(frozen: SubmissionSnapshot, definition: Definition, last: date) -> Iterator[tuple[str, int]]:
    section = Calibration.section
    for pk, data in definition.entries[section].items():
        if pk not in frozen.definition.entries[section] and data["date"] > last.isoformat():
            yield section, pk


def _figures(definition: Definition, through: int, readings: StoredReadings) -> _Figures:
    """Calculate the first `through` periods, and return them with the value of each metered figure by its key.

    Even frozen periods are calculated afresh, since the code may have changed.
    """
    source = definition.validated()
    periods = calculate_periods(source.model_copy(update={"periods": source.periods[:through]}), readings)
    figures = write_trace(figure for period in periods for figure in period.roots())["figures"]
    return [write_period(period) for period in periods], {
        key: node["value"] for key, node in figures.items() if node["kind"] == "metered"
    }


def _dates(figures: _Figures) -> list[tuple[str, str]]:
    return [(period["start"], period["end"]) for period in figures[0]]


def _difference(then: _Figures, now: _Figures) -> str:
    def differs(one: float | None, other: float | None) -> bool:
        return (
            one != other if one is None or other is None else not math.isclose(one, other, rel_tol=1e-12, abs_tol=1e-9)
        )

    if _dates(then) != _dates(now):
        return "change its dates"
    for before, after in zip(then[0], now[0], strict=True):
        if after["status"] == Status.BLOCKED and before["status"] != Status.BLOCKED:
            return f"block it ({after['checks'][0]['message'].partition('. ')[0]})"
        for name in ("reductions", *HEADLINE):
            if differs(before[name], after[name]):
                old, new = (
                    "none" if side[name] is None else f"{write_fixed(side[name], 3)} t" for side in (before, after)
                )
                return f"change its {_NAMES.get(name, name)} from {old} to {new}"
    return "change its readings" if any(differs(then[1].get(key), now[1].get(key)) for key in then[1] | now[1]) else ""
