"""The audit, which checks everything stored for a project against its hashes and its history."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from methodologies.calculation import calculate
from methodologies.common.days import Span
from methodologies.common.readings.totals import Stream, Total, describe
from methodologies.project_file import RefusedError
from methodologies.trace.quantities import EXACT
from methodologies.trace.wording import sentence_case, write_list, write_month
from methodologies.version import code_version
from monitoring.calculations.recalculation import source_of
from monitoring.integrity import chain
from monitoring.models import Calculation, Event, Link, Reading, State, Submission
from monitoring.models.calculations import seal_of
from monitoring.readings.bulk import frame_of
from monitoring.readings.totals import StoredReadings
from monitoring.values.digests import digest_of, digest_of_readings
from projects.definition import Definition, sections_of
from projects.evidence import path_of
from projects.models import Change, Project


def alterations(project: Project) -> Iterator[str]:
    """Yield a message for each sign of tampering. Hold the project's lock, or a concurrent save looks like one."""
    links = list(project.links.order_by("position"))
    checks = (_of_chain(links), _of_rows(project, links), _of_readings(project, links), _of_entries(project))
    for check in (
        *checks,
        _of_tallies(project),
        _of_evidence(project),
        _of_results(project),
        _of_reviews(project, links),
    ):
        try:
            yield from map(sentence_case, check)
        except (RefusedError, LookupError, ValueError, TypeError, ArithmeticError) as error:
            yield f"Something stored can no longer be read: {error}"


def _of_chain(links: list[Link]) -> Iterator[str]:
    previous = ""
    for link in links:
        if link.hash != chain.hash_after(previous, link):
            yield f"the chain is broken at link {link.position}: that one was altered, or one before it removed."
        previous = link.hash


def _named(row: Any) -> str:
    return f"version {row.revision} ({row.summary})" if isinstance(row, Change) else str(row)


def _of_rows(project: Project, links: list[Link]) -> Iterator[str]:
    for kind, (model, way, _) in chain.SEALED.items():
        digests = {link.subject: link.digest for link in links if link.kind == kind}
        for row in model._default_manager.filter(**{way: project}).order_by("pk"):  # noqa: SLF001
            if row.pk not in digests:
                yield f"{_named(row)} is not in the chain."
            elif digests.pop(row.pk) != digest_of(chain.content_of(row)):
                yield f"{_named(row)} has been altered."
        yield from (f"a {kind} of the chain (number {pk}) has been deleted." for pk in digests)
    if (count := project.changes.count()) != project.revision:
        yield f"it is at version {project.revision}, and its history has {count}."


def _of_readings(project: Project, links: list[Link]) -> Iterator[str]:
    readings = frame_of(Reading.objects.filter(stream__in=project.streams.listed()), "added_in", "first_number")
    added, superseded = (readings.partition_by(name, as_dict=True) for name in ("added_in", "superseded_in"))
    digests = {link.subject: link.digest for link in links if link.kind == chain.READINGS}
    for revision in sorted({*digests, *(key for (key,) in (*added, *superseded) if key is not None)}):
        came, went = (side.get((revision,), readings.clear()) for side in (added, superseded))
        if digests.get(revision) != digest_of(
            chain.content_of_readings(came, went["number"].to_list(), digest_of_readings(came))
        ):
            which = f" (reading {came['number'][0]})" if len(came) == 1 and went.is_empty() else ""
            yield f"the readings of version {revision}{which} have been altered, added to or deleted from."


def _of_entries(project: Project) -> Iterator[str]:
    """Yield a message for each stored entry that differs from what replaying the history gives."""
    history = Definition.at(project, project.revision)
    for section, model in sections_of(project.methodology).items():
        rows, replayed = model.load(project), history.entries[section]
        for pk in sorted(rows.keys() | replayed.keys()):
            row, data = rows.get(pk, {}), replayed.get(pk, {})
            keys = [key for key in row | data if digest_of(row.get(key)) != digest_of(data.get(key))]
            if keys and row and data:
                changes = write_list([f"{key} is {row.get(key)}, and not {data.get(key)}" for key in keys])
                yield f"{model.title_of(data)} differs from the history: {changes}."
            elif keys:
                yield f"{model.title_of(row or data)} has been {'added' if row else 'deleted'} outside the history."


def _of_tallies(project: Project) -> Iterator[str]:
    def by_month(totals: Iterator[Total]) -> dict[tuple[Stream, Span], Decimal]:
        sums: defaultdict[tuple[Stream, Span], Decimal] = defaultdict(Decimal)
        for total in totals:
            key = (total.stream, Span.month_of(total.span.first))
            sums[key] = EXACT.add(sums[key], total.amount)
        return sums

    stored = StoredReadings(project, project.revision)
    tallied, summed = by_month(stored.totals()), by_month(stored.from_rows())
    for stream, month in sorted(tallied.keys() | summed.keys()):
        if (in_tally := tallied.get((stream, month))) != (in_rows := summed.get((stream, month))):
            yield (
                f"the {describe(stream)} of {stream.asset or 'the project'} from {write_month(month.first)} adds up to "
                f"{in_rows or 0} {stream.unit}, and was tallied as {in_tally or 0} {stream.unit}."
            )


def _of_evidence(project: Project) -> Iterator[str]:
    names = dict(project.evidence_files.values_list("sha256", "name"))
    for evidence in Submission.objects.filter(review__project=project).values_list("evidence", flat=True):
        yield from (f"the submitted file {sha256} is no longer listed." for sha256 in evidence if sha256 not in names)
    for sha256, name in names.items():
        if not path_of(sha256).exists():
            yield f"the file {name} is missing."
            continue
        with path_of(sha256).open("rb") as file:
            if hashlib.file_digest(file, "sha256").hexdigest() != sha256:
                yield f"the file {name} has been altered."


def _of_results(project: Project) -> Iterator[str]:
    for calculation in Calculation.everything.filter(project=project).order_by("pk").iterator(1):
        what = f"the {'stored' if calculation.through is None else 'frozen'} result of version {calculation.revision}"
        if calculation.seal != seal_of(calculation):
            yield f"{what} has been altered."
        elif calculation.through is not None and calculation.code_version == code_version():
            source = source_of(project.at(calculation.revision), calculation.through)
            if calculate(source, StoredReadings(project, calculation.revision)).fingerprint != calculation.fingerprint:
                yield f"the inputs of {what} no longer have its fingerprint."


def _of_reviews(project: Project, links: list[Link]) -> Iterator[str]:
    hashes = {link.hash for link in links}
    for review in project.reviews.all():
        events: list[Event] = list(review.events.order_by("pk"))
        state, submission = (events[-1].state, events[-1].submission_id) if events else (State.DRAFT, None)
        holds = review.period is not None and state == State.POSITIVE
        actions = {event.action for event in events}
        if (state, submission, holds, state == State.REOPENED, "retract" in actions) != (
            review.state,
            review.submission_id,
            bool(review.verified_in and not review.reopened_in),
            bool(review.reopened_in),
            bool(review.retracted_in),
        ):
            yield f"the {review.title.lower()} is not in the state that its steps lead to."
        for opinion in (event.opinion for event in events if event.opinion):
            if opinion["chain_head"] not in hashes:
                yield f"the chain no longer has the head that the opinion on the {review.title.lower()} recorded."
