"""The changes that a verifier must know of: those since the last submission, and those since the validation."""

from dataclasses import dataclass
from typing import Any

from methodologies.trace.document import Json
from monitoring.comparison.effects import Comparison, compare
from monitoring.models import Period, Review
from monitoring.submissions.opinions import validation_behind
from monitoring.submissions.snapshot import SubmissionSnapshot
from projects.models import Answer, Calibration, Delivery, EstimatedStretch, Scrapped

_MONITORED = tuple(model.section for model in (Period, Answer, Delivery, Calibration, Scrapped, EstimatedStretch))
_NO_PARAMETERS = ("former_ids", "name", "description", "narrative", "evidence")
_BY_YEAR = ("factors", "samples", "sample_seeds", "control_group", "years")


@dataclass(frozen=True)
class DesignChange:
    section: str
    title: str
    before: Json | None
    after: Json | None


def since_last_submission(review: Review) -> Comparison | None:
    """Return what changed between the last two submissions, and its effect on the reviewed period.

    Return None if there are fewer than two.
    """
    submitted = [SubmissionSnapshot.of(review, sent) for sent in review.submissions.order_by("-number")[:2]]
    if len(submitted) < 2:
        return None
    later, earlier = submitted
    return compare(review.project, earlier.revision, later.revision, period=len(later.periods))


def since_validation(frozen: SubmissionSnapshot) -> list[DesignChange]:
    """Return the entries that were added, changed or removed since the validation (post-registration changes).

    Renamings, names, descriptions, evidence and monitored data, such as another year's grid factor, are ignored.
    """
    if frozen.period is None or (validation := validation_behind(frozen)) is None:
        return []
    after, changes = frozen.definition, []
    before = SubmissionSnapshot.of(validation).definition.under_ids_of(after)
    for section in (name for name in after.entries if name not in _MONITORED):
        years = [data["year"] for data in before.entries[section].values() if "year" in data]
        for pk in sorted(before.entries[section].keys() | after.entries[section].keys()):
            old, new = before.entries[section].get(pk), after.entries[section].get(pk)
            if years and new and not old and new["year"] > max(years):  # another year of a grid's plants
                continue
            designs = [
                data and {key: value for key, value in data.items() if key not in _NO_PARAMETERS} for data in (old, new)
            ]
            if designs[0] != (designs[1] and _without_new_years(designs[1], designs[0])):
                changes.append(DesignChange(section, after.model(section).title_of(new or old or {}), old, new))
    return changes


def _without_new_years(new: Any, old: Any, key: str = "") -> Any:
    if not (isinstance(new, dict) and (isinstance(old, dict) or key in _BY_YEAR)):
        return new
    old = old or {}
    kept = {
        name: _without_new_years(value, old.get(name), name)
        for name, value in new.items()
        if key not in _BY_YEAR or name in old
    }
    return {name: value for name, value in kept.items() if value != {} or name in old}
