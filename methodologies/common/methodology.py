"""What a methodology's package offers to the rest of the product."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from types import ModuleType
from typing import Any

from methodologies.common.data_review.profile import Profile
from methodologies.common.estimate.planning import Planning
from methodologies.common.inputs.project import Project
from methodologies.common.limits import Limit
from methodologies.common.parameters import Parameter
from methodologies.common.plan import Series
from methodologies.common.requirements import Requirement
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
    plan: Callable[[Any], Iterable[Series]]  # what a project of its inputs has to read
    planning: Planning
    # Where its own equations, constants, interpretations and rules stand, for the reference page.
    modules: tuple[ModuleType, ...]
    fuel_policy: FuelPolicy = field(default_factory=FuelPolicy)
    profile: Profile | None = None  # for the data review
