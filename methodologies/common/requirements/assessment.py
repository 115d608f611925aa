"""The assessment of a project against its methodology's requirements. An unmet one never blocks a calculation."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass
from enum import StrEnum
from typing import Any, Generic

from methodologies.common.checks import Check
from methodologies.common.inputs.project import Declaration, Project
from methodologies.common.readings.ledger import Ledger
from methodologies.common.requirements.parameters import Parameter
from methodologies.common.year import ProjectType_co, Year
from methodologies.trace.document import Json
from methodologies.trace.sources import Address
from methodologies.trace.wording import sentence_case


class Topic(StrEnum):
    APPLICABILITY = "applicability"
    ADDITIONALITY = "additionality"
    BASELINE = "baseline"
    MONITORING = "monitoring"
    PROGRAMME = "programme"


class RequirementStatus(StrEnum):
    MET = "met"
    EXPLAINED = "explained"  # the data falls short, and the developer has said why
    NO_EVIDENCE = "no_evidence"  # declared as met, with no file attached
    OPEN = "open"
    UNMET = "unmet"


@dataclass(frozen=True)
class Observation:
    """One result of a computed requirement: a status and a message, such as that a bus has no identifier."""

    standing: RequirementStatus
    message: str
    about: Address | None = None  # the place in the project where it can be fixed
    tonnes: float | None = None  # by which the reductions could be too high


@dataclass(frozen=True)
class CalculatedProject(Generic[ProjectType_co]):
    """A project together with the outcome of its calculation, from which requirements are computed."""

    project: ProjectType_co
    ledger: Ledger
    years: Sequence[Year[ProjectType_co]]  # of all periods; checks that are added to them here are never reported
    checks: Sequence[Check]
    parameters: Sequence[Parameter]
    estimate_checks: Sequence[Check] = ()  # the errors and warnings of the ex-ante estimate, year by year


@dataclass(frozen=True)
class Requirement:
    """A condition that a methodology sets. The developer declares it met, unless `compute` checks it from the data.

    Projects store its `id`, which must therefore never change.
    """

    id: str
    topic: Topic
    paragraphs: str
    title: str
    text: str
    applies: Callable[[Any], object] = lambda project: True
    # Yields what the data shows about the requirement, which may be nothing if it is met.
    compute: Callable[[CalculatedProject[Any]], Iterable[Observation]] | None = None
    explainable: bool = False  # whether a declaration can explain a computed shortfall
    validation_only: bool = False  # whether falling short stops a validation, but not a period's verification
    # The measures, or lists such as "deliveries", for which the reports name it as a quality control.
    assures: tuple[str, ...] = ()

    @property
    def takes_declaration(self) -> bool:
        return self.compute is None or self.explainable


@dataclass(frozen=True)
class Assessment:
    """A requirement with the observations and the declaration that decide whether a project meets it."""

    requirement: Requirement
    points: Sequence[Observation]
    declaration: Declaration | None

    @property
    def standing(self) -> RequirementStatus:
        declared = self.declaration
        if self.requirement.compute:
            standings = {point.standing for point in self.points}
            for standing in (RequirementStatus.UNMET, RequirementStatus.OPEN):
                if standing in standings:
                    return RequirementStatus.EXPLAINED if declared and declared.met else standing
            return RequirementStatus.MET
        if declared is None:
            return RequirementStatus.OPEN
        if not declared.met:
            return RequirementStatus.UNMET
        return RequirementStatus.MET if declared.evidence else RequirementStatus.NO_EVIDENCE

    def as_json(self) -> Json:
        requirement = self.requirement
        tonnes = [point.tonnes for point in self.points if point.tonnes is not None]
        return {
            "id": requirement.id,
            "topic": requirement.topic.value,
            "paragraphs": requirement.paragraphs,
            "title": requirement.title,
            "text": requirement.text,
            "kind": "computed" if requirement.compute else "declared",
            "standing": self.standing.value,
            "tonnes_at_stake": sum(tonnes) if tonnes else None,
            "points": [
                asdict(point) | {"standing": point.standing.value, "message": sentence_case(point.message)}
                for point in self.points
            ],
            "declaration": self.declaration and self.declaration.model_dump(exclude={"id", "name"}),
        }


def assess(requirements: Sequence[Requirement], facts: CalculatedProject[Project]) -> list[Assessment]:
    """Return an assessment of each requirement that applies to the project."""
    declared = {declaration.id: declaration for declaration in facts.project.declarations}
    return [
        Assessment(
            requirement,
            list(requirement.compute(facts)) if requirement.compute else [],
            declared.get(requirement.id) if requirement.takes_declaration else None,
        )
        for requirement in requirements
        if requirement.applies(facts.project)
    ]
