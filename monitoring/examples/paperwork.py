"""Made-up declarations, sources and narrative, so that an example can be submitted."""

from copy import deepcopy

from django.core.files.base import ContentFile

from methodologies.common.requirements.assessment import RequirementStatus
from methodologies.common.requirements.parameters import Parameter
from methodologies.trace.document import Json
from monitoring.calculations.recalculation import recalculate
from monitoring.examples.narratives import with_period_narrative, with_project_narrative
from monitoring.models import Period
from projects import evidence
from projects.access import Actor
from projects.definition import Definition, Key
from projects.entries import NEW, checked_edits, write_edits
from projects.models import Declaration, Details, Project, Scrapped
from projects.services import locked, revising

_NOTE = b"Document,Content\nMade-up example,It stands where a real project has its contracts and studies\n"
_REASON = "Made up: there is nothing better for an example."


def complete_paperwork(actor: Actor, project: Project) -> None:
    """Declare every unsettled requirement that can be declared, and add missing sources, evidence and narrative."""
    with locked(actor=actor, project=project):
        file = evidence.adopt(actor=actor, project=project, name="made-up-documents.csv", file=ContentFile(_NOTE))
        definition, changes = Definition.of(project), dict[Key, Json | None]()
        declarable = {req.id for req in definition.methodology.requirements if req.takes_declaration}
        for index, req in enumerate(recalculate(project).result["requirements"]):
            if req["id"] in declarable and req["standing"] not in (RequirementStatus.MET, RequirementStatus.EXPLAINED):
                justification = (req["declaration"] or {}).get(
                    "justification", "Made up: the attached documents show it."
                )
                declared = {
                    "id": req["id"],
                    "met": True,
                    "justification": justification,
                    "evidence": [file.as_attachment()],
                }
                changes[Declaration.section, definition.find(Declaration.section, req["id"]) or NEW + index] = declared
            for point in req["points"] if req["id"] == "sources" else ():
                _give_source(definition, changes, point["about"])
        for pk, row in definition.entries[Scrapped.section].items():
            changes[Scrapped.section, pk] = row | {"evidence": [file.as_attachment()]}
        for pk, details in definition.entries[Details.section].items():
            changes[Details.section, pk] = with_project_narrative(changes.get((Details.section, pk)) or details)
        for pk, period in definition.entries[Period.section].items():
            changes[Period.section, pk] = with_period_narrative(period)
        with revising(actor=actor, project=project, summary="Completed the declarations and sources") as change:
            write_edits(change, checked_edits(definition, changes))


def _give_source(definition: Definition, changes: dict[Key, Json | None], about: Json) -> None:
    section, name = about["section"], about["field"].removeprefix("sources.")
    pk = definition.find(section, about["id"]) or 0
    parameter: Parameter = next(
        param for param in definition.methodology.parameters if (param.section, param.name) == (section, name)
    )
    data = changes.get((section, pk)) or deepcopy(definition.entries[section][pk])
    is_stated = name in data or any(
        name in delivery and delivery["fuel"] == about["id"] for delivery in definition.entries["deliveries"].values()
    )
    source = {
        "kind": "study" if is_stated else parameter.default or "study",
        "reference": "Made-up documents",
        "reason": _REASON,
    }
    changes[section, pk] = data | {"sources": data.get("sources", {}) | {name: source}}
