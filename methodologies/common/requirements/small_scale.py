"""The requirement that the ex-ante estimate stays within the small-scale limit in every year."""

from collections.abc import Iterator

from methodologies.common.checks import Severity
from methodologies.common.claim.limits import EXCEEDED
from methodologies.common.inputs.plans import Plan
from methodologies.common.inputs.project import Project
from methodologies.common.requirements.assessment import (
    CalculatedProject,
    Observation,
    Requirement,
    RequirementStatus,
    Topic,
)
from methodologies.trace.sources import Address
from methodologies.trace.wording import write_list


def _section_of_estimate(project: Project) -> str:
    """Return the section that the estimate comes from: the registered one, or else the plans. Return "" for none."""
    if project.registered_estimate:
        return "registered_estimate"
    for section, entries in project:
        if isinstance(entries, list) and entries and isinstance(entries[0], Plan):
            return section
    return ""


def _years_above_limit(facts: CalculatedProject[Project]) -> Iterator[Observation]:
    about = Address(_section_of_estimate(facts.project))
    if any(check.rule.severity is Severity.ERROR for check in facts.estimate_checks):
        yield Observation(RequirementStatus.OPEN, "The estimate cannot be calculated yet.", about)
    years = {check.days.first.year for check in facts.estimate_checks if check.rule is EXCEEDED and check.days}
    if years:
        message = (
            f"The estimate is above the small-scale limit in {write_list([str(year) for year in sorted(years)])}. "
            "Correct it, make the project smaller, or use a large-scale methodology."
        )
        yield Observation(RequirementStatus.UNMET, message, about)


def estimate_within_limit(paragraphs: str, *, on_savings: bool = False) -> Requirement:
    """Return the requirement for a methodology whose limit is on tonnes or, with `on_savings`, on energy saved.

    It applies once there is an estimate that can be held to the limit. A registered one that states no savings cannot,
    and has a warning that says so.
    """

    def applies(project: Project) -> bool:
        if on_savings and project.registered_estimate:
            return any(stretch.savings for stretch in project.registered_estimate)
        return bool(_section_of_estimate(project))

    return Requirement(
        "estimate_within_limit",
        Topic.APPLICABILITY,
        paragraphs,
        "The estimate is within the small-scale limit",
        "A project that expects to be above the limit in any year cannot be validated. A monitored year that turns "
        "out above it is claimed up to the limit.",
        applies=applies,
        compute=_years_above_limit,
        validation_only=True,
    )
