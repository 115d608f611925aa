"""What buses and other vehicles have in common."""

from typing import Annotated

from pydantic import Field

from methodologies.common.days import Span
from methodologies.common.inputs.fields import Day, Name, ProjectDay, not_before
from methodologies.common.inputs.records import Record


class InService(Record):
    identified_as = "vehicle"

    identifier: Name | None = Field(None, description="Its VIN or number plate.")
    in_service: ProjectDay = Field(description="Its first day in service.")
    retired: Annotated[Day, not_before("in_service", "its first day in service")] | None = Field(
        None, description="Its last day in service."
    )

    @property
    def counts(self) -> Span:
        return Span.between(self.in_service, self.retired)
