"""The effect on the claim of each difference between two revisions.

The earlier revision is turned into the later one a step at a time, and calculated after each step. The effects
therefore add up exactly. Where two changes interact, their joint effect goes to the later step.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from methodologies.calculation import calculate_periods
from methodologies.common.days import Span
from methodologies.common.readings.renamed import RenamedReadings
from methodologies.common.readings.totals import ReadingSource, Stream, Total
from methodologies.project_file import RefusedError
from methodologies.results import Status, so_far, write_period
from methodologies.trace.document import Json
from methodologies.trace.wording import write_list
from methodologies.version import code_version
from monitoring.comparison.differences import Difference, EntryDifference, ReadingDifference, differences
from monitoring.models import Calculation
from monitoring.readings.services import misfits
from monitoring.readings.totals import StoredReadings
from monitoring.submissions.verified import as_verified
from projects.definition import Definition, Key
from projects.models import Project

MOST_STEPS = 12  # each is a whole calculation
NEW_CODE = "Corrections to Tonnetrace's calculation"


@dataclass(frozen=True)
class Outcome:
    claim: int | None
    reductions: float | None
    blocked: frozenset[int]  # the numbers of the blocked periods

    @classmethod
    def of(cls, periods: Sequence[Json]) -> "Outcome":
        blocked = frozenset(period["number"] for period in periods if period["status"] == Status.BLOCKED)
        return cls(so_far(periods, "claimable"), so_far(periods, "reductions"), blocked)


@dataclass(frozen=True)
class Effect:
    title: str
    differences: Sequence[Difference]
    before: Outcome
    after: Outcome

    @property
    def claim(self) -> int:
        """Return the change in the claim. A period that becomes blocked loses its whole claim, as `remark` says."""
        return (self.after.claim or 0) - (self.before.claim or 0)

    @property
    def reductions(self) -> float:
        return (self.after.reductions or 0) - (self.before.reductions or 0)

    @property
    def explanation(self) -> str:
        """Return whole sentences on the periods that errors now block, and on those that they no longer do."""
        sentences = []
        if blocked := self.after.blocked - self.before.blocked:
            sentences.append(f"{_periods(blocked)} cannot be calculated until missing or wrong data is fixed.")
        if unblocked := self.before.blocked - self.after.blocked:
            sentences.append(f"Errors no longer block {_periods(unblocked).lower()}.")
        return " ".join(sentences)

    @property
    def remark(self) -> str:
        """Return the short form of `explanation` that the API gives, such as "Blocks period 1."."""
        moves = {
            "Blocks": self.after.blocked - self.before.blocked,
            "Unblocks": self.before.blocked - self.after.blocked,
        }
        return " ".join(f"{verb} {_periods(numbers).lower()}." for verb, numbers in moves.items() if numbers)


def _periods(numbers: frozenset[int]) -> str:
    return f"{'Periods' if len(numbers) > 1 else 'Period'} {write_list([str(number) for number in sorted(numbers)])}"


@dataclass(frozen=True)
class Comparison:
    before: Outcome
    after: Outcome
    effects: Sequence[Effect]


class _Version:
    def __init__(self, project: Project, revision: int, period: int | None) -> None:
        self.project, self.period = project.at(revision), period
        self.definition = Definition.of(self.project)
        self.readings: ReadingSource = StoredReadings(project, revision)
        self.calculation: Calculation | None = project.calculations.filter(revision=revision).first()

    def under_ids_of(self, other: "_Version") -> "_Version":
        """Return this version with the ids that its records have in `other`, so that the two can be mixed."""
        if not (renaming := other.definition.renaming_from(self.definition)):
            return self
        renamed = _Version(self.project, self.project.revision, self.period)
        renamed.definition = self.definition.under_ids_of(other.definition)
        renamed.readings = RenamedReadings(self.readings, renaming)
        return renamed

    @cached_property
    def totals(self) -> list[Total]:
        return list(self.readings.totals())

    @property
    def stored(self) -> Outcome | None:
        return self.outcome_of(self.calculation.result["periods"]) if self.calculation else None

    def outcome_of(self, periods: Sequence[Json]) -> Outcome:
        return Outcome.of([period for period in periods if self.period in (None, period["number"])])

    @property
    def is_by_this_code(self) -> bool:
        return bool(self.calculation and self.calculation.code_version == code_version())


@dataclass(frozen=True)
class _Between:
    """The earlier revision with some of the differences applied. It also serves as its own `ReadingSource`."""

    earlier: _Version
    later: _Version
    applied: Sequence[Difference]

    @cached_property
    def _moved(self) -> set[Stream]:
        return {diff.stream for diff in self.applied if isinstance(diff, ReadingDifference)}

    def totals(self) -> Iterator[Total]:
        yield from (total for total in self.earlier.totals if total.stream not in self._moved)
        if self._moved:
            yield from (total for total in self.later.totals if total.stream in self._moved)

    def daily(self, stream: Stream, month: Span) -> Iterable[Total]:
        return (self.later if stream in self._moved else self.earlier).readings.daily(stream, month)

    def outcome(self) -> Outcome | None:
        """Calculate this intermediate state. Return None if it is not a valid project."""
        definition, changes = self.earlier.definition, dict[Key, Json | None]()
        for diff in (diff for diff in self.applied if isinstance(diff, EntryDifference)):
            key = (diff.section, diff.entry)
            changes[key] = diff.applied_to(changes.get(key, diff.before))
        try:
            definition = definition.changed(changes) if changes else definition
            if any(misfits(definition, list({total.stream for total in self.totals()}))):
                return None
        except RefusedError:
            return None
        periods = [write_period(period) for period in calculate_periods(definition.validated(), self)]
        return self.later.outcome_of(as_verified(self.later.project, periods))


def compare(project: Project, earlier: int, later: int, period: int | None = None) -> Comparison:
    """Compare two revisions, in the tonnes of all periods or of the period with the given number."""
    old, new = _Version(project, earlier, period), _Version(project, later, period)
    waiting = differences(project, earlier, later)

    def end(version: _Version) -> Outcome:
        outcome = version.stored if version.is_by_this_code else _Between(version, version, []).outcome()
        assert outcome, "every version was valid"
        return outcome

    first, last, start = end(old), end(new), old.under_ids_of(new)
    effects: list[Effect] = []
    applied: list[Difference] = []
    state = first
    # A group that is invalid by itself, or would block a period on the way, is tried again in a larger group.
    for title_of in (_finest_titles(waiting), lambda diff: diff.subject):
        for title, group in _grouped(waiting, title_of).items():
            rest = [diff for diff in waiting if title_of(diff) != title]
            outcome = _Between(start, new, [*applied, *group]).outcome() if rest else last
            if outcome and outcome.blocked <= first.blocked | last.blocked:
                effects.append(Effect(title, group, state, outcome))
                applied, waiting, state = [*applied, *group], rest, outcome
        if len({diff.subject for diff in waiting}) > MOST_STEPS:
            break
    if waiting:
        families = list(dict.fromkeys(diff.family.lower() for diff in waiting))
        effects.append(Effect(f"Together: {write_list(families)}", waiting, state, last))

    if state != last and not waiting:  # no input differs
        effects.append(Effect("A verified period was reopened", [], state, last))
    before, after = old.stored or first, new.stored or last
    effects[:0] = [Effect(NEW_CODE, [], before, first)] if before != first else []
    effects += [Effect(f"Less: {NEW_CODE}", [], last, after)] if after != last else []
    return Comparison(before, after, effects)


def _grouped(found: Iterable[Difference], title_of: Callable[[Difference], str]) -> dict[str, list[Difference]]:
    groups: dict[str, list[Difference]] = {}
    for diff in found:
        groups.setdefault(title_of(diff), []).append(diff)
    return groups


def _finest_titles(found: Sequence[Difference]) -> Callable[[Difference], str]:
    """Return a function that gives each difference the heading of its step: its own `title`, or its `family`.

    While there are more than `MOST_STEPS` steps, the family with the most titles is collapsed into one step.
    """
    sizes = {
        family: len({diff.title for diff in group})
        for family, group in _grouped(found, lambda diff: diff.family).items()
    }
    merged: set[str] = set()
    while sum(sizes.values()) > max(MOST_STEPS, len(sizes)):
        merged.add(largest := max(sizes, key=sizes.__getitem__))
        sizes[largest] = 1
    return lambda diff: diff.family if diff.family in merged else diff.title
