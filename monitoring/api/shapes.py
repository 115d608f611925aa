"""The shape of a result, for the OpenAPI schema. `methodologies.results` writes the result, and may add keys."""

from datetime import date
from typing import Any, Literal

from pydantic import BaseModel, Field

from methodologies.common.requirements.assessment import RequirementStatus
from methodologies.results import Status


class Address(BaseModel):
    section: str
    id: str
    field: str


class Check(BaseModel):
    """An error or a warning about a period's data."""

    code: str
    severity: Literal["error", "warning"]
    title: str
    message: str
    about: Address = Field(description="The place in the project where the problem can be fixed.")
    start: date | None
    end: date | None
    details: list[str]
    key: str = Field("", description="The check's identifier in a request to fill gaps. It changes with the message.")
    tonnes_at_stake: float | None = Field(None, description="How far the reductions would move at the expected value.")
    too_high: bool | None = Field(None, description="True if the reductions may be too high, and false if too low.")
    assets: list[str] = []
    covers: list[str] = Field([], description="The hashes that an answer's `covers` must list to answer this warning.")
    answered: bool = False
    answers: list[dict[str, Any]] = Field([], description="The explanations that apply, with their evidence.")
    can_fill: bool = Field(False, description="Whether a conservative estimate can be entered for the lost energy.")
    wrong_unit: dict[str, str] | None = Field(
        None, description="If a wrong unit is likely: the readings' unit (`read_as`) and the probable one (`meant`)."
    )


class _Figures(BaseModel):
    start: date
    end: date
    baseline: float | None
    project: float | None
    leakage: float | None
    reductions: float | None
    claimable: int | None
    keys: dict[str, str] = Field(description="Each figure's key in the trace.")


class YearResult(_Figures):
    year: int


class PeriodResult(_Figures):
    """A monitoring period's result, in tonnes of CO2e.

    A period that is `blocked` by errors has no figures. One that is `waiting` for an earlier, blocked period has no
    claim.
    """

    number: int
    status: Status
    above_limit: float | None
    deficit_change: float | None
    deficit_left: float | None
    rounding: float | None
    years: list[YearResult]
    breakdown: list[dict[str, Any]]
    estimate: dict[str, Any] | None = Field(
        None, description="The ex-ante estimate for the same days, with the `difference` and its `causes`."
    )
    checks: list[Check] = Field(description="The errors, and then the warnings with the most tonnes at stake.")
    tonnes_in_doubt: float | None = Field(None, description="How much of the claim rests on unanswered warnings.")
    estimated_readings: list[dict[str, Any]] = Field(
        [], description="The readings that were estimated and not measured, with their tonnes."
    )
    verified: dict[str, Any] | None = Field(
        None,
        description="Present if a positive opinion has fixed these figures: its `review`, the `calculation` that has "
        "their trace, and what they would be if `recalculated` with later records. If it rests on retracted opinions, "
        "`rests_on_retracted` has their reviews' titles.",
    )


class Point(BaseModel):
    standing: RequirementStatus
    message: str
    about: Address | None
    tonnes: float | None


class Requirement(BaseModel):
    id: str = Field(description="The requirement's id, which is also the id of its declaration.")
    topic: str
    paragraphs: str
    title: str
    text: str
    kind: Literal["computed", "declared"]
    standing: RequirementStatus
    tonnes_at_stake: float | None
    points: list[Point]
    declaration: dict[str, Any] | None


class Result(BaseModel):
    methodology: str
    periods: list[PeriodResult]
    requirements: list[Requirement] = []
    estimate: dict[str, Any] | None = Field(None, description="The ex-ante estimate by year, with the break-even.")
    grids: list[dict[str, Any]] = Field([], description="The margins of each grid whose factor is calculated.")


class StoredResult(Result):
    current: bool = Field(description="False while a recalculation is pending, and for a past version.")
