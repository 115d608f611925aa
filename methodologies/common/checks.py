"""Errors, which block a period, and warnings, which the developer must answer."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum

from methodologies.common.days import Span
from methodologies.common.inputs.records import Record
from methodologies.trace.figures import UNKNOWN, Figure
from methodologies.trace.sources import Address
from methodologies.trace.wording import sentence_case


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"


@dataclass(frozen=True)
class Rule:
    code: str
    severity: Severity
    title: str
    when: str


def error(code: str, title: str, when: str) -> Rule:
    return Rule(code, Severity.ERROR, title, when)


def warning(code: str, title: str, when: str) -> Rule:
    return Rule(code, Severity.WARNING, title, when)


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
IMPLAUSIBLE = warning(
    "data.implausible",
    "Suspiciously little energy",
    "The project used so much less energy than its baseline that readings may be missing.",
)
IGNORED = warning("data.ignored", "An entry has no effect", "Something is stated that only counts with another entry.")


@dataclass(frozen=True)
class Check:
    rule: Rule
    message: str
    about: Address  # where it is mended
    days: Span | None
    details: tuple[str, ...]


class Checks:
    """What a period's calculation has found, each thing once."""

    def __init__(self) -> None:
        self._found: dict[tuple[Rule, str], Check] = {}

    def add(
        self, rule: Rule, message: str, about: Address, days: Span | None = None, details: Sequence[str] = ()
    ) -> None:
        self._found.setdefault((rule, message), Check(rule, sentence_case(message), about, days, tuple(details)))

    def block(
        self, rule: Rule, message: str, about: Address, days: Span | None = None, details: Sequence[str] = ()
    ) -> Figure:
        """Record an error, and give the stand-in for the figure that it prevents."""
        self.add(rule, message, about, days, details)
        return UNKNOWN

    def ignored(self, record: Record, field: str, why: str) -> None:
        self.add(IGNORED, f"{record.title} {why}. Correct one or the other.", record.address(field))

    @property
    def blocked(self) -> bool:
        return any(rule.severity is Severity.ERROR for rule, _ in self._found)

    def __iter__(self) -> Iterator[Check]:
        """Errors first. Beside them, too little energy is no news."""
        moot = IMPLAUSIBLE if self.blocked else None
        found = (check for check in self._found.values() if check.rule is not moot)
        return iter(sorted(found, key=lambda check: (check.rule.severity, check.rule.code)))
