"""The endpoint that gives a record another id."""

from typing import Any

from pydantic import BaseModel, ConfigDict, Field
from rest_framework.request import Request
from rest_framework.response import Response

from methodologies.common.inputs.fields import Id, shown
from methodologies.project_file import Fault, RefusedError
from methodologies.trace.wording import write_list
from monitoring.lifecycle.renaming import count_readings, rename
from projects.api.base import Endpoint, parse
from projects.api.shapes import Reasoned, operation
from projects.definition import Definition, sections_of
from projects.renaming import can_be_renamed


class NewId(BaseModel):
    model_config = ConfigDict(extra="forbid")

    section: Id = Field(description="The list that has the record, such as buses, meters or fuels.")
    id: Id = Field(description="Its present id, or a former one.")
    new_id: Id


class Renamed(BaseModel):
    revision: int = Field(description="The project's version after the renaming.")
    id: str
    former_ids: list[str]
    readings: int = Field(description="How many readings name the record. They have new numbers after a renaming.")


class Renames(Endpoint):
    @operation("rename_record", "Projects", {200: Renamed}, query=Reasoned, body=NewId)
    def post(self, request: Request, **_: Any) -> Response:
        """Give a record another id, as one version. Its readings follow, and its former ids are still understood.

        Sending the same request again changes nothing more.
        """
        asked, project = parse(NewId, self.json()), self.project
        section, entry = asked.section, self._entry(asked)
        which: dict[str, Any] = {"section": section, "entry": entry, "new_id": asked.new_id, "seen": project.revision}
        try:
            rename(actor=self.actor, project=project, reason=self.query.reason, **which)
        except RefusedError as refused:
            faults = [Fault("new_id", fault.message) if fault.place == "id" else fault for fault in refused.faults]
            raise RefusedError(faults) from None
        data = Definition.of(project).entries[section][entry]
        return Response(
            {
                "revision": project.revision,
                "id": data["id"],
                "former_ids": data.get("former_ids", []),
                "readings": count_readings(project, section, data["id"]),
            }
        )

    def _entry(self, asked: NewId) -> int:
        sections = [name for name, model in sections_of(self.project.methodology).items() if can_be_renamed(model)]
        if asked.section not in sections:
            message = f"{shown(asked.section)} has no ids that can be changed. Use {write_list(sections, 'or')}."
            raise RefusedError([Fault("section", message)])
        definition = Definition.of(self.project)
        if entry := definition.find(asked.section, definition.renaming.of(asked.section, asked.id)):
            return entry
        raise RefusedError([Fault("id", f"{shown(asked.id)} is not an id in {asked.section}.")])
