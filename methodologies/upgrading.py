"""Copying a project to a later version of its methodology, and explaining why the two results differ."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

from methodologies.common.days import Span
from methodologies.common.inputs.fields import Location, shown
from methodologies.common.inputs.project import Project
from methodologies.common.methodology import Methodology
from methodologies.common.upgrade import Draft, NewRule, Upgrade
from methodologies.project_file import Fault, RefusedError, validate_project, write_project
from methodologies.project_file.faults import fault_at
from methodologies.results import PeriodResult
from methodologies.trace.document import Json
from methodologies.trace.figures import Figure
from methodologies.trace.what_if import value_with


def draft_for(source: Project, later: Methodology) -> Draft:
    """Convert `source`, without its readings, to the version `later`, and list the new inputs to ask for."""
    assert later.upgrade
    version, document = later.text.version, write_project(source)
    document |= {"name": f"{source.name[:175]}, version {version}", "methodology_version": version, "readings": []}
    known = {requirement.id for requirement in later.requirements}
    document["declarations"] = [declared for declared in document.get("declarations", ()) if declared["id"] in known]
    notes = []
    if document.pop("registered_estimate", None):
        notes.append("The registered estimate is not copied, since it was made under the earlier version.")
    if programme := document.pop("programme_name", None):
        notes.append(f"The copy does not join “{programme}”, whose total would then have the same tonnes twice.")
    draft = later.upgrade.draft(document)
    return Draft(draft.document, draft.asked, [*draft.notes, *notes])


def completed(draft: Draft, answers: Json) -> Project:
    """Merge the user's new inputs, given as `answers[section][record_id]`, into the draft and return the project.

    Raise `RefusedError` if it is not valid. The faults locate records by id, as `answers` does, not by list index.
    """
    document, faults = deepcopy(draft.document), []
    asked = {(new.section, new.id) for new in draft.asked}
    for section, by_id in answers.items():
        for record_id, values in by_id.items():
            if (section, record_id) in asked:
                _merge(next(record for record in document[section] if record["id"] == record_id), values)
            else:
                faults.append(fault_at((section, record_id), f"Nothing is asked of {shown(record_id)} here.", None))
    if faults:
        raise RefusedError(faults)
    try:
        return validate_project(document)
    except RefusedError as refused:
        raise RefusedError([_by_id(fault, draft.document) for fault in refused.faults]) from None


def _merge(record: Json, values: Json) -> None:
    for key, value in values.items():
        if key != "id" and isinstance(value, dict) and isinstance(record.get(key), dict):
            _merge(record[key], value)
        elif key != "id":
            record[key] = value


def _by_id(fault: Fault, document: Json) -> Fault:
    location: Location = fault.location
    match location:
        case (str(section), int(position), *inside) if "id" in document[section][position]:
            location = (section, document[section][position]["id"], *inside)
    return fault_at(location, fault.message, None)


@dataclass(frozen=True)
class Cause:
    """One reason why the reductions differ between two versions, with the tonnes that it adds."""

    title: str
    explanation: str
    tonnes: float


@dataclass(frozen=True)
class VersionDifference:
    """The reductions under an earlier and a later version, over the periods that have figures under both."""

    compared: Sequence[Span]
    left_out: Sequence[Span]  # periods that are blocked in one of the projects, or that only one has
    earlier: float
    later: float
    causes: Sequence[Cause]  # they add up to the difference
    parts: dict[str, list[float]]  # by part's title: baseline minus project emissions, as [earlier, later]


def difference(earlier: Sequence[PeriodResult], later: Sequence[PeriodResult], upgrade: Upgrade) -> VersionDifference:
    """Split the change in reductions between two methodology versions into causes.

    Start from the later result with all of `upgrade.rules` switched off, and switch them on one at a time. Each step
    is that rule's effect. What remains is put down to leakage and to "Other differences".
    """
    before, after = ({period.span: period for period in periods if period.figures} for periods in (earlier, later))
    spans = sorted(before.keys() & after.keys())

    def total(periods: dict[Span, PeriodResult], name: str) -> float:
        return sum(periods[span].figures[name].value for span in spans)

    tops = [after[span].figures["reductions"] for span in spans]
    levels = [_without(tops, upgrade.rules[first:]) for first in range(len(upgrade.rules) + 1)]
    causes = [
        Cause(rule.title, rule.explanation, levels[position + 1] - levels[position])
        for position, rule in enumerate(upgrade.rules)
    ]
    leakage = total(before, "leakage") - total(after, "leakage")
    causes.append(Cause("Leakage", "The versions count different leakage.", leakage))
    causes.append(Cause("Other differences", upgrade.remainder, levels[0] - total(before, "reductions") - leakage))

    parts: dict[str, list[float]] = {}
    for side, periods in enumerate((before, after)):
        for part in (part for span in spans for part in periods[span].parts if "difference" in part.figures):
            parts.setdefault(part.subject.title, [0, 0])[side] += part.figures["difference"].value
    left_out = sorted({period.span for period in (*earlier, *later)} - set(spans))
    return VersionDifference(spans, left_out, total(before, "reductions"), total(after, "reductions"), causes, parts)


def _without(tops: Sequence[Figure], rules: Sequence[NewRule]) -> float:
    """Recalculate the figures in `tops` with `rules` switched off, and return their sum."""

    def substitution(figure: Figure) -> Any:
        return next((value for rule in rules if (value := rule.switched_off(figure)) is not None), None)

    return sum(value_with(top, substitution) for top in tops)
