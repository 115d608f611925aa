"""Errors, which block a period, and warnings, which the developer must answer."""

import hashlib
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from methodologies.common.days import Span
from methodologies.common.inputs.mentions import renamed_address, renamed_text
from methodologies.common.inputs.records import Record
from methodologies.common.inputs.renaming import Renaming
from methodologies.trace.figures import UNKNOWN, Figure
from methodologies.trace.sources import Address
from methodologies.trace.what_if import Substitution
from methodologies.trace.wording import sentence_case


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"


@dataclass(frozen=True)
class Rule:
    """A kind of error or warning. `when` is the text that explains to users what triggers it."""

    code: str
    severity: Severity
    title: str
    when: str
    # Whether a warning of this kind needs no answer when few tonnes are at stake.
    may_be_minor: bool = False


def error(code: str, title: str, when: str) -> Rule:
    return Rule(code, Severity.ERROR, title, when)


def warning(code: str, title: str, when: str) -> Rule:
    return Rule(code, Severity.WARNING, title, when)


def doubt(code: str, title: str, when: str) -> Rule:
    """Return a warning `Rule` that needs no answer if the possible error in the reductions is small."""
    return Rule(code, Severity.WARNING, title, when, may_be_minor=True)


MISSING = error(
    "data.missing",
    "Something is missing",
    "A reading or parameter that the calculation needs is absent. An explicit 0 is a reading.",
)
GAP = error(
    "data.gap",
    "Days without a reading",
    "Bills leave days uncovered while their meter was installed, or a vehicle travelled in a month "
    "with no energy reading in that month or the one before.",
)
OVERLAP = error(
    "data.overlap",
    "Days counted twice",
    "Two intervals of one series share a day that the calculation uses.",
)
WRONG_UNIT = error(
    "data.unit",
    "Units do not fit",
    "A quantity cannot be turned into what its equation needs, such as litres into energy with no density.",
)
GRID_RANGE = warning(
    "grid.range",
    "Unusual grid figure",
    "A grid's emission factor or losses are beyond those of real grids, which most often means a wrong unit.",
)
IMPLAUSIBLE = doubt(
    "data.implausible",
    "Energy does not fit the baseline",
    "A route, group, process or building used far less energy than its baseline, or far more. Where it used under "
    "about half of what is usual, the warning with the most tonnes at stake has this code, whatever the cause.",
)
UNUSUAL = doubt(
    "data.range",
    "Outside the usual range",
    "A daily distance, a baseline consumption, an efficiency or a plan is beyond what is found in practice.",
)
IGNORED = warning("data.ignored", "An entry has no effect", "Something is stated that only counts with another entry.")


def digest(*parts: object) -> str:
    """Return a short hash of the arguments. Stored answers depend on the hash, so it must never change."""
    return hashlib.sha256("\t".join(map(str, parts)).encode()).hexdigest()[:12]


@dataclass(frozen=True)
class Check:
    """An error or warning about a project's data."""

    rule: Rule
    message: str
    about: Address  # the place in the project where it can be fixed
    days: Span | None
    details: tuple[str, ...]
    # By how many tonnes the reductions are too high if the expected value is right. It is negative if too low.
    stake: float | None = None
    # Maps a suspect figure to its expected value. The data review recalculates with it to find `stake`.
    expected: Substitution | None = None
    assets: tuple[str, ...] = ()
    # A hash of each set of doubted values. If empty, `covers` hashes the numbers in the message and details.
    figures: tuple[str, ...] = ()
    # Whether it is about lost energy, for which a conservative estimate can be entered.
    can_fill: bool = False
    # Where the likeliest cause is a wrong unit: the one that the readings have, and the one that was meant.
    wrong_unit: tuple[str, str] | None = None
    # The ids that renamed records had at first. `covers` hashes those, so that an answer outlasts a renaming.
    first_ids: Renaming | None = field(default=None, compare=False, repr=False)

    @property
    def key(self) -> str:
        """Return the check's identifier in URLs, which is stable as long as its code and message do not change."""
        return digest(self.rule.code, self.message)

    @property
    def covers(self) -> tuple[str, ...]:
        """Return hashes of the values that this warning doubts.

        An answer stores these hashes, so it stops counting when one of the values changes.
        """
        if self.figures:
            return self.figures
        text, about = " ".join([self.message, *self.details]), self.about
        if self.first_ids:
            text, about = renamed_text(text, self.first_ids), renamed_address(about, self.first_ids)
        numbers = re.findall(r"[0-9](?:[0-9,.]*[0-9])?", text)
        return (digest(self.rule.code, about.section, about.id, about.field, *numbers),)


def in_order(checks: Iterable[Check]) -> list[Check]:
    """Return the checks sorted with errors first, then warnings by their tonnes at stake, largest first."""
    return sorted(checks, key=lambda check: (check.rule.severity, -round(abs(check.stake or 0), 6), check.rule.code))


class Checks:
    """The errors and warnings that a period's calculation has collected, without duplicates."""

    def __init__(self) -> None:
        self._found: dict[tuple[Rule, str], Check] = {}

    def add(
        self,
        rule: Rule,
        message: str,
        about: Address,
        days: Span | None = None,
        details: Sequence[str] = (),
        *,
        stake: float | None = None,
        expected: Substitution | None = None,
        figures: tuple[str, ...] = (),
    ) -> None:
        check = Check(rule, sentence_case(message), about, days, tuple(details), stake, expected, figures=figures)
        self._found.setdefault((rule, message), check)

    def block(
        self, rule: Rule, message: str, about: Address, days: Span | None = None, details: Sequence[str] = ()
    ) -> Figure:
        """Record an error, and return `UNKNOWN` in place of the figure that cannot be calculated."""
        self.add(rule, message, about, days, details)
        return UNKNOWN

    def ignored(self, record: Record, field: str, why: str) -> None:
        self.add(IGNORED, f"{record.title} {why}. Correct one or the other.", record.address(field))

    @property
    def blocked(self) -> bool:
        return any(rule.severity is Severity.ERROR for rule, _ in self._found)

    def __iter__(self) -> Iterator[Check]:
        return iter(in_order(self._found.values()))
