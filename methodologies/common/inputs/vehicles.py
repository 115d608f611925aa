"""What buses and other vehicles have in common."""

from typing import Annotated

from methodologies.common.days import Span
from methodologies.common.inputs.fields import Day, Id, Name, ProjectDay, not_before
from methodologies.common.inputs.records import Record, record_id
from methodologies.common.inputs.specs import DOUBLE_COUNTING, Step, optional, required


class InService(Record):
    """A vehicle, which counts from its first day in service to its last."""

    identified_as = "vehicle"
    step = Step.ASSETS
    essential = True

    id: Id = record_id("Its fleet number or plate, as readings give it.")
    identifier: Name | None = optional(
        "VIN or number plate", DOUBLE_COUNTING, headings="vin, plate, registration", unique=True
    )
    in_service: ProjectDay = required("First day in service")
    retired: Annotated[Day, not_before("in_service", "its first day in service")] | None = optional(
        "Last day in service", "Enter it to retire the vehicle.", headings="sold, withdrawn, out of service"
    )

    @property
    def counts(self) -> Span:
        return Span.between(self.in_service, self.retired)
