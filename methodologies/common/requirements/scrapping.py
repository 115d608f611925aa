"""The check, under a programme of activities, that as many old units were scrapped as new ones were distributed."""

from collections.abc import Iterator

from methodologies.common.days import Span
from methodologies.common.inputs.project import WHOLE_PROJECT, Project
from methodologies.common.inputs.readings import Measure
from methodologies.common.inputs.records import readings_address
from methodologies.common.requirements.assessment import CalculatedProject, Observation, RequirementStatus
from methodologies.trace.sources import Address
from methodologies.trace.wording import write_count, write_day, write_quantity


def reconciliation(facts: CalculatedProject[Project]) -> Iterator[Observation]:
    """Yield an observation for each period, on whether as many units were scrapped as distributed by its end.

    Only scrapping with evidence counts. A shortfall is accepted if the period has a reading of leakage.
    """
    project, leakage = facts.project, facts.ledger.log(WHOLE_PROJECT, Measure.LEAKAGE)
    for number, period in enumerate(project.periods, start=1):
        so_far = Span.between(None, period.end)
        distributed = sum(units for day, units in project.distributed() if day in so_far)
        register = [row for row in project.scrapped if row.date in so_far]
        scrapped = sum(row.units or 1 for row in register if row.evidence)
        unproven = sum(row.units or 1 for row in register) - scrapped
        units, short = write_count(distributed, "unit was", "units were"), distributed - scrapped
        text = f"By {write_day(period.end)}, {units} distributed and {scrapped:,} scrapped"
        if unproven:
            text += f" (not counting {unproven:,} without evidence)"
        if short <= 0:
            yield Observation(RequirementStatus.MET, f"{text}.", Address("scrapped"))
        elif entered := leakage.amount([period.span], "t"):
            text += f". For the other {short:,}, period {number} has {write_quantity(entered, 't')} of leakage."
            yield Observation(RequirementStatus.MET, text, readings_address(WHOLE_PROJECT, Measure.LEAKAGE))
        else:
            text += f". Enter the other {short:,} in the register, or a reading of their leakage in period {number}."
            yield Observation(RequirementStatus.UNMET, text, Address("scrapped"))
