"""The `Methodology` dataclass, through which each methodology's package plugs into the application."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from types import ModuleType
from typing import Any, Literal

from methodologies.common.claim.limits import Limit
from methodologies.common.data_review.profile import ReviewProfile
from methodologies.common.estimate.planning import EstimateMethod
from methodologies.common.fuels.listing import fuel_columns
from methodologies.common.grids.listing import factor_column
from methodologies.common.inputs.listing import ListColumn
from methodologies.common.inputs.project import Project
from methodologies.common.readings.expected import ExpectedSeries
from methodologies.common.requirements.assessment import Requirement
from methodologies.common.requirements.clauses import Clause
from methodologies.common.requirements.parameters import Parameter
from methodologies.common.upgrade import Upgrade
from methodologies.common.year import Emissions, FuelPolicy, Year
from methodologies.trace.document import Json
from methodologies.trace.equations import Equation
from methodologies.trace.sources import Text


@dataclass(frozen=True)
class Precondition:
    """A yes-or-no question that the guide for new projects asks before it recommends a methodology."""

    question: str
    if_yes: str  # an example of each answer
    if_no: str
    advice: str  # for those who answer no


@dataclass(frozen=True)
class GuideAnswer:
    """The choice in the guide for new projects that selects this methodology, such as "To save energy in buildings"."""

    text: str
    example: str
    question: Literal["what", "aim"] = "what"  # what the project does, or its aim in a building or plant
    note: str = ""  # is shown with the question
    precondition: Precondition | None = None


@dataclass(frozen=True)
class SampleDesign:
    """A methodology's settings for drawing yearly random samples of assets.

    `section` names the part of the project file whose records store the draws, in `samples` and `sample_seeds`.
    """

    section: str
    # Gives the ids to draw among for a project, a record's id and a year; None if Tonnetrace cannot draw for it.
    population: Callable[[Any, str, int], list[str] | None]


@dataclass(frozen=True)
class SectoralScope:
    """One of the CDM's sectoral scopes. A verifier must be accredited for the scope of a project's methodology."""

    number: int
    name: str
    confirmed: bool = True  # False where the methodology's text does not state it

    def __str__(self) -> str:
        return f"{self.number:02}, {self.name}"


@dataclass(frozen=True, eq=False)
class Methodology:
    """One version of a methodology: its inputs, its calculation, and all else that the product needs to know."""

    text: Text
    name: str  # short, in plain words
    summary: str
    part_noun: str  # what its results are broken down by
    part_note: str
    inputs: type[Project]
    calculate_year: Callable[[Year[Any]], Emissions]
    reductions: Equation
    limit: Limit
    parameters: Sequence[Parameter]
    requirements: Sequence[Requirement]
    plan: Callable[[Any], Iterable[ExpectedSeries]]  # gives the series that a project has to read
    planning: EstimateMethod
    # The modules from which the reference page collects its equations, constants, interpretations and rules.
    modules: tuple[ModuleType, ...]
    fuel_policy: FuelPolicy = field(default_factory=FuelPolicy)
    profile: ReviewProfile | None = None  # for the data review
    guide_answer: GuideAnswer | None = None
    sampling: SampleDesign | None = None
    # By section: a function of the project and a form's current values that returns feedback as (tone, text) pairs.
    remarks: Mapping[str, Callable[[Any, Json], list[tuple[str, str]]]] = field(default_factory=dict)
    upgrade: Upgrade | None = None
    superseded_by: str = ""  # a later version of the text that Tonnetrace does not calculate
    clauses: Sequence[Clause] = ()  # its text's paragraphs, footnotes and tables, in order
    sectoral_scope: SectoralScope | None = None
    list_columns: Mapping[str, Sequence[ListColumn]] = field(default_factory=dict)  # by section

    def columns_of(self, section: str) -> dict[str, ListColumn]:
        """Return the calculated columns of a section's list, by key: the shared ones, and the methodology's own."""
        policy = self.fuel_policy
        shared = {
            "fuels": fuel_columns(policy.estimate, sampled_coal_needs_tests=policy.sampled_coal_needs_tests),
            "grids": [factor_column()],
        }
        return {column.key: column for column in (*shared.get(section, ()), *self.list_columns.get(section, ()))}
