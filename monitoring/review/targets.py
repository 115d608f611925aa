"""Review targets: the things that a verifier can mark as checked, or raise a finding about.

A target's key is "figure:KEY", "reading:NUMBER", "requirement:ID" or "entry:SECTION:NUMBER".
"""

import math
from dataclasses import dataclass

from methodologies.common.inputs.fields import shown
from methodologies.common.readings.totals import describe
from methodologies.project_file import RefusedError
from methodologies.project_file.faults import fault_at
from methodologies.trace.quantities import Quantity
from methodologies.trace.units import unit
from methodologies.trace.wording import sentence_case, write_quantity, write_stated
from monitoring.models import Reading
from monitoring.submissions.snapshot import SubmissionSnapshot
from monitoring.values.digests import digest_of
from monitoring.values.spelling import whole_in


@dataclass(frozen=True)
class ReviewTarget:
    key: str
    title: str
    digest: str  # a hash that changes with the value, or with its source or evidence
    unit: str | None = None  # None if no value can be proposed for the target
    value: str = ""

    @property
    def kind(self) -> str:
        return self.key.partition(":")[0]

    @property
    def name(self) -> str:
        return self.key.partition(":")[2]

    def __str__(self) -> str:
        return f"{self.title}: {self.value}" if self.value else self.title


def _number(text: str) -> int:
    """Parse plain digits with no leading zero. Return 0, which no reading or entry has, for any other text."""
    return 0 if text.startswith("0") else whole_in(text) or 0


def reading_in(frozen: SubmissionSnapshot, number: int) -> Reading | None:
    readings = Reading.objects.in_revision(frozen.revision).numbered(frozen.project, [number])
    return readings.select_related("stream", "source").first()


def successor_in(frozen: SubmissionSnapshot, number: int) -> Reading | None:
    return Reading.objects.select_related("stream", "source").successor(frozen.project, number, frozen.revision)


def differs(reading: Reading, found: str) -> bool:
    return not math.isclose(Quantity.parse(found).to(unit(reading.stream.unit)), reading.amount, rel_tol=1e-9)


def of_reading(reading: Reading) -> ReviewTarget:
    stream = reading.stream
    title = f"{stream.asset or 'Whole project'}, {describe(stream.parts)}, {reading.span}"
    return ReviewTarget(
        f"reading:{reading.number}", title, digest_of(reading.as_json()), stream.unit, write_stated(reading.quantity)
    )


def find(frozen: SubmissionSnapshot, key: str) -> ReviewTarget | None:
    kind, _, name = key.partition(":")
    if kind == "figure" and name in frozen.trace:
        node = frozen.trace[name]
        title = " · ".join(filter(None, (node["label"], node["subject"])))
        digest = digest_of([node.get(part) for part in ("value", "unit", "source", "evidence")])
        return ReviewTarget(key, title, digest, node["unit"], write_quantity(node["value"], node["unit"]))
    if kind == "reading" and (reading := reading_in(frozen, _number(name))):
        return of_reading(reading)
    if kind == "requirement" and (rule := next((row for row in frozen.requirements if row["id"] == name), None)):
        messages = [point["message"] for point in rule["points"]]
        return ReviewTarget(key, rule["title"], digest_of([rule["standing"], rule["declaration"], messages]))
    section, _, pk = name.partition(":")
    if kind == "entry" and (data := frozen.definition.entries.get(section, {}).get(_number(pk))):
        return ReviewTarget(key, sentence_case(frozen.definition.model(section).title_of(data)), digest_of(data))
    return None


def require(frozen: SubmissionSnapshot, key: str) -> ReviewTarget:
    if target := find(frozen, key):
        return target
    raise RefusedError([fault_at(("target",), f"{shown(key)} is nothing that the submitted version has.", None)])


def followed(frozen: SubmissionSnapshot, key: str) -> ReviewTarget | None:
    """Look up a target `key` from an earlier submission in `frozen`. Return None if the target is gone.

    If reading 7 has since been corrected as reading 90, "reading:7" gives the target "reading:90".
    """
    kind, _, name = key.partition(":")
    if kind != "reading":
        return find(frozen, key)
    reading = successor_in(frozen, _number(name))
    return of_reading(reading) if reading else None
