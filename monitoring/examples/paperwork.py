"""Made-up declarations and sources, so that an example can be submitted."""

from copy import deepcopy

from django.core.files.base import ContentFile

from methodologies.common.requirements.assessment import RequirementStatus
from methodologies.common.requirements.parameters import Parameter
from methodologies.trace.document import Json
from monitoring.calculations.recalculation import recalculate
from projects import evidence
from projects.access import Actor
from projects.definition import Definition, Key
from projects.entries import NEW, checked_edits, write_edits
from projects.models import Declaration, Project, Scrapped
from projects.services import locked, revising

_NOTE = b"Document,Content\nMade-up example,It stands where a real project has its contracts and studies\n"
_REASON = "Made up: there is nothing better for an example."


def complete_paperwork(actor: Actor, project: Project) -> None:
    """Declare every requirement that takes it, and give a source to each parameter that lacks one."""
    with locked(actor=actor, project=project):
        file = evidence.adopt(actor=actor, project=project, name="made-up-documents.csv", file=ContentFile(_NOTE))
        definition, changes = Definition.of(project), dict[Key, Json | None]()
        declarable = {each.id for each in definition.methodology.requirements if each.takes_declaration}
        for at, each in enumerate(recalculate(project).result["requirements"]):
            if each["id"] in declarable and each["standing"] not in (
                RequirementStatus.MET,
                RequirementStatus.EXPLAINED,
            ):
                justification = (each["declaration"] or {}).get(
                    "justification", "Made up: the attached documents show it."
                )
                declared = {
                    "id": each["id"],
                    "met": True,
                    "justification": justification,
                    "evidence": [file.as_attachment()],
                }
                changes[Declaration.section, definition.find(Declaration.section, each["id"]) or NEW + at] = declared
            for point in each["points"] if each["id"] == "sources" else ():
                _give_source(definition, changes, point["about"])
        for pk, row in definition.entries[Scrapped.section].items():
            changes[Scrapped.section, pk] = row | {"evidence": [file.as_attachment()]}
        with revising(actor=actor, project=project, summary="Completed the declarations and sources") as change:
            write_edits(change, checked_edits(definition, changes))


def _give_source(definition: Definition, changes: dict[Key, Json | None], about: Json) -> None:
    section, name = about["section"], about["field"].removeprefix("sources.")
    pk = definition.find(section, about["id"]) or 0
    parameter: Parameter = next(
        each for each in definition.methodology.parameters if (each.section, each.name) == (section, name)
    )
    data = changes.get((section, pk)) or deepcopy(definition.entries[section][pk])
    is_stated = name in data or any(
        name in each and each["fuel"] == about["id"] for each in definition.entries["deliveries"].values()
    )
    source = {
        "kind": "study" if is_stated else parameter.default or "study",
        "reference": "Made-up documents",
        "reason": _REASON,
    }
    changes[section, pk] = data | {"sources": data.get("sources", {}) | {name: source}}
