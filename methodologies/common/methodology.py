"""What a methodology's package offers to the rest of the product."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from types import ModuleType
from typing import Any

from methodologies.common.claim.limits import Limit
from methodologies.common.data_review.profile import ReviewProfile
from methodologies.common.estimate.planning import EstimateMethod
from methodologies.common.inputs.project import Project
from methodologies.common.readings.expected import ExpectedSeries
from methodologies.common.requirements.assessment import Requirement
from methodologies.common.requirements.parameters import Parameter
from methodologies.common.year import Emissions, FuelPolicy, Year
from methodologies.trace.equations import Equation
from methodologies.trace.sources import Text


@dataclass(frozen=True, eq=False)
class Methodology:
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
    plan: Callable[[Any], Iterable[ExpectedSeries]]  # what a project of its inputs has to read
    planning: EstimateMethod
    # Where its own equations, constants, interpretations and rules stand, for the reference page.
    modules: tuple[ModuleType, ...]
    fuel_policy: FuelPolicy = field(default_factory=FuelPolicy)
    profile: ReviewProfile | None = None  # for the data review
