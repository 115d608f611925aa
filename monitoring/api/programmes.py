"""Endpoints for programmes of activities, and for renewing a crediting period."""

from typing import Annotated, Any
from uuid import UUID

from pydantic import BaseModel, Field
from rest_framework.request import Request
from rest_framework.response import Response

from methodologies.common.inputs.base import Input
from methodologies.common.inputs.fields import Whole
from methodologies.common.inputs.project import LONGEST_RENEWABLE_YEARS
from methodologies.trace.document import Json
from monitoring.api.projects import Project, ProjectEndpoint
from monitoring.calculations import programmes
from monitoring.lifecycle.renewing import renew
from projects.api.base import Endpoint, parse
from projects.api.shapes import Paged, operation, page_of


class Component(BaseModel):
    id: UUID
    name: str
    current: bool
    claims: dict[str, int] = Field(description="The tonnes claimed in complete periods, by calendar year.")
    open_years: list[int] = Field(description="The calendar years with a period that has no claim yet.")


class Programme(BaseModel):
    name: str
    claim: int | None
    claims: dict[str, int | None] = Field(description="The tonnes claimed by all components, by calendar year.")
    complete: bool = Field(
        description="False while a component lacks a claim, is being calculated, or is hidden from the token."
    )
    components: list[Component]


class Renewing(Input):
    years: Annotated[Whole, Field(ge=1, le=LONGEST_RENEWABLE_YEARS)] = LONGEST_RENEWABLE_YEARS


def _write(programme: programmes.Programme) -> Json:
    components = [
        {
            "id": component.project.pk,
            "name": str(component.project),
            "current": component.periods is not None,
            "claims": component.claims,
            "open_years": sorted(component.open_years),
        }
        for component in programme.components
    ]
    claims = {year: programme.claim(year) for year in programme.years}
    return {
        "name": programme.name,
        "claim": programme.claim(),
        "claims": claims,
        "complete": programme.is_complete(),
        "components": components,
    }


class Programmes(Endpoint):
    @operation("list_programmes", "Projects", {200: page_of(Programme)}, query=Paged)
    def get(self, request: Request) -> Response:
        """List the programmes with their totals. A project joins one by the `programme_name` in its details."""
        return self.paged(list(programmes.programmes_of(self.actor)), _write)


class Renew(ProjectEndpoint):
    @operation("renew_project", "Projects", {201: Project}, body=Renewing)
    def post(self, request: Request, **_: Any) -> Response:
        """Start the project's next crediting period, as a new project with the same assets."""
        years = parse(Renewing, self.json() if request.stream else {}).years
        return self.reply(renew(actor=self.actor, project=self.project, years=years).pk, 201)
