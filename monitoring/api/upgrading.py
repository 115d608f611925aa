"""Endpoints for copying a project to a later version of its methodology."""

from dataclasses import asdict
from datetime import date
from typing import Any
from uuid import UUID

from pydantic import BaseModel, Field
from rest_framework.request import Request
from rest_framework.response import Response

from methodologies.common.as_json import write_days
from methodologies.common.inputs.base import Input
from monitoring.api.projects import Project, ProjectEndpoint
from monitoring.lifecycle import upgrading
from projects.api.base import parse
from projects.api.shapes import operation


class NewInputs(BaseModel):
    section: str
    id: str
    required: list[str] = Field(description="The required new inputs as dotted keys, such as “vehicle.power”.")
    optional: list[str]


class UpgradeDraft(BaseModel):
    methodology_version: str
    asked: list[NewInputs]
    notes: list[str] = Field(description="What the copy will leave out.")


class Upgrading(Input):
    inputs: dict[str, dict[str, dict[str, Any]]] = Field(
        {}, description="The new inputs by section and id, each nested as in the project file."
    )


class ComparedDays(BaseModel):
    start: date
    end: date


class CauseOfDifference(BaseModel):
    title: str
    explanation: str
    tonnes: float


class VersionDifference(BaseModel):
    original: UUID
    compared: list[ComparedDays] = Field(description="The periods that have figures in both projects.")
    left_out: list[ComparedDays]
    earlier: float = Field(description="The original's reductions in those periods, in tonnes.")
    later: float
    causes: list[CauseOfDifference] = Field(description="The causes, whose tonnes add up to `later` less `earlier`.")


class Upgrade(ProjectEndpoint):
    @operation("read_upgrade", "Projects", {200: UpgradeDraft})
    def get(self, request: Request, **_: Any) -> Response:
        """Read which new inputs a copy under the methodology's later version needs."""
        later, draft = upgrading.draft_of(self.project)
        asked = [asdict(new) for new in draft.asked]
        return Response({"methodology_version": later.text.version, "asked": asked, "notes": draft.notes})

    @operation("upgrade_project", "Projects", {201: Project}, body=Upgrading)
    def post(self, request: Request, **_: Any) -> Response:
        """Copy the project to the later version, with its readings and evidence. The original stays as it is."""
        self.actor.require_adding(self.project.organisation)
        answers = parse(Upgrading, self.json()).inputs
        return self.reply(upgrading.upgrade(actor=self.actor, project=self.project, answers=answers).pk, 201)


class Difference(ProjectEndpoint):
    @operation("read_version_difference", "Projects", {200: VersionDifference})
    def get(self, request: Request, **_: Any) -> Response:
        """Read how a copy's reductions differ from those of its original, by cause."""
        original = upgrading.original_of(self.actor, self.project)
        difference = upgrading.compare(original, self.project)
        return Response(
            {
                "original": original.pk,
                "compared": [write_days(span) for span in difference.compared],
                "left_out": [write_days(span) for span in difference.left_out],
                "earlier": difference.earlier,
                "later": difference.later,
                "causes": [asdict(cause) for cause in difference.causes],
            }
        )
