"""Review targets: the things that a verifier can mark as checked, or raise a finding about.

A target's key is "figure:KEY", "reading:NUMBER", "requirement:ID", "entry:SECTION:NUMBER", "warning:KEY", or the `key`
of a `ReadingSet`.
"""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from methodologies.common.days import Span, add_years
from methodologies.common.inputs.fields import shown
from methodologies.common.inputs.mentions import renamed_key, renamed_text
from methodologies.common.inputs.readings import Measure
from methodologies.common.inputs.renaming import Renaming
from methodologies.common.readings.renamed import renamed_totals
from methodologies.common.readings.totals import describe
from methodologies.project_file import RefusedError, validate_project, write_project
from methodologies.project_file.faults import fault_at
from methodologies.trace.document import Json
from methodologies.trace.quantities import Quantity
from methodologies.trace.units import unit
from methodologies.trace.wording import sentence_case, write_count, write_list, write_quantity, write_stated
from monitoring.models import Reading, Submission
from monitoring.review import succession
from monitoring.review.adjusted import totals_in
from monitoring.review.reading_sets import MOST_ASSETS, ReadingSet
from monitoring.submissions.snapshot import SubmissionSnapshot
from monitoring.values.digests import digest_of
from monitoring.values.spelling import whole_in

_HISTORY_YEARS = 10  # more than any baseline looks back
PERCENT = "%"  # the unit of a proposal for a set of readings


@dataclass(frozen=True)
class ReviewTarget:
    key: str
    title: str
    digest: str  # a hash that changes with the value, or with its source or evidence, but not with a renaming
    unit: str | None = None  # None if no value can be proposed for the target
    value: str = ""
    amount: float = 0  # the submitted value in `unit`; 0 for a set of readings, whose proposal is a change
    is_excluded: bool = False  # whether it is a reading that the developer has left out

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


def reading_numbers(keys: Iterable[str]) -> dict[str, int]:
    """Return the number of the reading that each key names, leaving out the keys of other targets."""
    return {key: _number(key.removeprefix("reading:")) for key in keys if key.startswith("reading:")}


def successor_in(frozen: SubmissionSnapshot, number: int) -> Reading | None:
    return successors_in(frozen, [number])[number]


def successors_in(frozen: SubmissionSnapshot, numbers: Collection[int]) -> dict[int, Reading | None]:
    """Return each numbered reading as the submission has it, perhaps corrected, or None if it is gone."""
    return succession.successors(frozen.project, frozen.revision, numbers)


def warning_in(frozen: SubmissionSnapshot, key: str) -> Json | None:
    return next((check for alike in frozen.warnings.values() for check in alike if check.get("key") == key), None)


def differs(reading: Reading, found: str) -> bool:
    """Return whether the quantity `found`, which must be one that the reading could have, is another amount.

    The product no longer calls this, and keeps it for programs that do.
    """
    return not math.isclose(Quantity.parse(found).to(unit(reading.stream.unit)), reading.amount, rel_tol=1e-9)


def of_reading(reading: Reading) -> ReviewTarget:
    stream = reading.stream
    title = f"{stream.asset or 'Whole project'}, {describe(stream.parts)}, {reading.span}"
    key, digest = f"reading:{reading.number}", digest_of(reading.as_json())
    return ReviewTarget(
        key, title, digest, stream.unit, write_stated(reading.quantity), float(reading.amount), bool(reading.excluded)
    )


def _of_set(frozen: SubmissionSnapshot, readings: ReadingSet) -> ReviewTarget | None:
    if not (frozen.period and (readings.measure or readings.meter)):
        return None
    totals = totals_in(readings, frozen.project, frozen.revision)
    digest = digest_of(sorted(map(str, renamed_totals(totals, frozen.definition.first_ids))))
    if readings.is_missing:
        return ReviewTarget(readings.key, str(readings), digest, readings.unit)
    count = write_count(sum(total.readings for total in totals), "reading")
    return ReviewTarget(readings.key, str(readings), digest, PERCENT, count)


def _require_possible(frozen: SubmissionSnapshot, readings: ReadingSet) -> None:
    """Raise a `ValueError` that says why, unless the set has readings or, if they are missing, could have them."""
    if not frozen.period:
        raise ValueError("A validation has no readings.")
    if not readings.span:
        raise ValueError("The last day is before the first.")
    if not (readings.measure or (readings.meter and not readings.is_missing)):
        raise ValueError("Say which kind of reading it is about.")
    if len(readings.assets) > MOST_ASSETS:
        raise ValueError(f"List at most {MOST_ASSETS} assets, or none for all.")
    if not readings.is_missing:
        read = {total.stream.asset for total in totals_in(readings, frozen.project, frozen.revision)}
        if unread := [shown(asset) for asset in readings.assets if asset not in read]:
            raise ValueError(f"The submission has no such reading of {write_list(unread[:5], 'or')} on those days.")
        if not read:
            raise ValueError("The submission has no such reading on those days.")
        return
    if len(readings.assets) > 1:
        raise ValueError("Missing readings are those of one asset, or of the whole project.")
    if readings.span & Span(add_years(frozen.span.first, -_HISTORY_YEARS), frozen.span.last) != readings.span:
        raise ValueError(f"The days must be in the period, {frozen.span}, or in the {_HISTORY_YEARS} years before it.")
    if readings.measure == Measure.ODOMETER:
        raise ValueError("An odometer counts on between readings. Propose a value for one that was submitted.")
    named = {name: value for name, value in readings.stream.as_json().items() if value and name != "unit"}
    reading = named | {"date": str(readings.start), "quantity": f"1 {readings.unit}"}
    try:
        validate_project(write_project(frozen.definition.validated()) | {"readings": [reading]})
    except RefusedError as refused:
        raise ValueError(refused.faults[0].message) from None


def find(frozen: SubmissionSnapshot, key: str) -> ReviewTarget | None:
    kind, _, name = key.partition(":")
    if kind == "figure" and name in frozen.trace:
        node = frozen.trace[name]
        title = " · ".join(filter(None, (node["label"], node["subject"])))
        digest = digest_of([node.get(part) for part in ("value", "unit", "source", "evidence")])
        value = write_quantity(node["value"], node["unit"])
        return ReviewTarget(key, title, digest, node["unit"], value, node["value"])
    if readings := ReadingSet.parse(key):
        return _of_set(frozen, readings)
    if kind == "warning" and (warning := warning_in(frozen, name)):
        return ReviewTarget(
            key, f"The warning “{warning['title']}”", digest_of(_as_at_first(frozen, warning["message"]))
        )
    if kind == "reading" and (reading := reading_in(frozen, _number(name))):
        return of_reading(reading)
    if kind == "requirement" and (rule := next((row for row in frozen.requirements if row["id"] == name), None)):
        messages = [_as_at_first(frozen, point["message"]) for point in rule["points"]]
        return ReviewTarget(key, rule["title"], digest_of([rule["standing"], rule["declaration"], messages]))
    section, _, pk = name.partition(":")
    if kind == "entry" and (data := frozen.definition.entries.get(section, {}).get(_number(pk))):
        at_first = frozen.definition.translated(section, data, frozen.definition.first_ids)
        digest = digest_of({part: value for part, value in at_first.items() if part != "former_ids"})
        return ReviewTarget(key, sentence_case(frozen.definition.model(section).title_of(data)), digest)
    return None


def _as_at_first(frozen: SubmissionSnapshot, message: str) -> str:
    return renamed_text(message, frozen.definition.first_ids)


def renamed(key: str, renaming: Renaming) -> str:
    """Return the key of a figure or a set of readings with its ids translated. Any other key has no ids."""
    if not renaming:
        return key
    if key.startswith("figure:"):
        return "figure:" + renamed_key(key.removeprefix("figure:"), renaming)
    readings = ReadingSet.parse(key)
    return readings.renamed(renaming).key if readings and readings.renamed(renaming) != readings else key


def key_in(frozen: SubmissionSnapshot, key: str) -> str:
    """Return the key that a target of another submission has in `frozen`, in which records may have other ids."""
    kind, _, name = key.partition(":")
    if kind in ("reading", "requirement", "entry") or not frozen.renaming:
        return key
    if kind == "warning" and not warning_in(frozen, name):
        return f"warning:{_same_warning(frozen, name) or name}"
    return renamed(key, frozen.renaming)


def _same_warning(frozen: SubmissionSnapshot, key: str) -> str | None:
    """Return the key of the warning that doubts the same values as another submission's, whose words may differ."""
    keys = {
        frozenset(check["covers"]): check["key"]
        for alike in frozen.warnings.values()
        for check in alike
        if check.get("covers")
    }
    for submission in Submission.objects.filter(review__project=frozen.present).select_related("review"):
        if warning := warning_in(SubmissionSnapshot.of(submission.review, submission), key):
            return keys.get(frozenset(warning["covers"]))
    return None


def require(frozen: SubmissionSnapshot, key: str) -> ReviewTarget:
    """Return the target with that key, or raise `RefusedError` with the reason why the submission has none."""
    if readings := ReadingSet.parse(key):
        try:
            _require_possible(frozen, readings)
        except ValueError as reason:
            raise RefusedError([fault_at(("target",), str(reason), None)]) from None
    if target := find(frozen, key):
        return target
    raise RefusedError([fault_at(("target",), f"{shown(key)} is nothing that the submitted version has.", None)])


def followed(frozen: SubmissionSnapshot, key: str) -> ReviewTarget | None:
    """Look up a target `key` from an earlier submission in `frozen`. Return None if the target is gone.

    If reading 7 has since been corrected as reading 90, "reading:7" gives the target "reading:90". A key with the
    former id of a renamed record gives the target with the new id.
    """
    return all_followed(frozen, [key])[key]


def all_followed(frozen: SubmissionSnapshot, keys: Collection[str]) -> dict[str, ReviewTarget | None]:
    """Return `followed` for each of the keys, with few queries."""
    numbers = reading_numbers(keys)
    readings = succession.counterparts(frozen.project, frozen.revision, set(numbers.values()))
    of_readings = {key: of_reading(reading) for key, number in numbers.items() if (reading := readings[number])}
    return {key: of_readings.get(key) if key in numbers else find(frozen, key_in(frozen, key)) for key in keys}
