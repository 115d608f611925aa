"""The top level of a project file."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import cached_property
from typing import Annotated, Any, ClassVar, Literal, Self, get_args

from pydantic import Field, StrictStr, ValidationInfo, field_validator, model_validator

from methodologies.common.days import ONE_DAY, Span
from methodologies.common.inputs.base import Input
from methodologies.common.inputs.fields import Day, Flag, Location, ModernDay, Name, Prose, Whole, refuse, shown
from methodologies.common.inputs.plans import Count, EstimatedStretch, Tonnes, require_apart
from methodologies.common.inputs.provenance import Evidence
from methodologies.common.inputs.readings import Reading
from methodologies.common.inputs.records import Record
from methodologies.common.inputs.supplies import Fuel, Grid, Meter
from methodologies.trace.figures import Place
from methodologies.trace.wording import write_day

FILE_FORMAT = 1
LONGEST_RENEWABLE_YEARS = 7

GasRegion = Literal["usa_canada", "eastern_europe_fsu", "western_europe", "rest_of_world"]
Replaced = Annotated[
    Whole,
    Field(ge=0, le=10**8, description="Old units that it replaced, for the scrapping register. 1, unless stated."),
]


class CreditingPeriod(Input):
    """Up to 7 years, as the first, second or third; or a single one of up to 10."""

    start: ModernDay
    years: Annotated[Whole, Field(ge=1, le=10)]
    number: Annotated[Whole, Field(ge=1, le=3)] | None = None

    @model_validator(mode="after")
    def _renewable(self) -> Self:
        if self.is_renewed and self.years > LONGEST_RENEWABLE_YEARS:
            refuse({("years",): f"A renewed crediting period lasts up to {LONGEST_RENEWABLE_YEARS} years."})
        return self

    @property
    def span(self) -> Span:
        return Span.years_from(self.start, self.years)

    @property
    def is_renewed(self) -> bool:
        return (self.number or 1) > 1


class ProjectNarrative(Input):
    """What the reports say about the project as a whole. Nothing is calculated from it."""

    reference: Name | None = Field(None, description="Its number with the crediting scheme.")
    location: Prose | None = None
    participants: Prose | None = None
    technology: Prose | None = None


class PeriodNarrative(Input):
    """The developer's parts of the monitoring report."""

    implementation: Prose | None = None
    changes: Prose | None = Field(None, description="Deviations from the validated design.")
    monitoring: Prose | None = None
    sampling: Prose | None = None
    comparison: Prose | None = Field(None, description="Why the result differs from the estimate.")


class Period(Input):
    """A monitoring period. It starts on the day after the one before it ends."""

    start: ModernDay
    end: ModernDay
    narrative: PeriodNarrative = PeriodNarrative()
    evidence: Evidence = []

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)


class Declaration(Record):
    """The developer's answer to the requirement with this id."""

    section = "declarations"
    noun = "declaration"

    met: Flag
    justification: Annotated[Prose, Field(pattern=r"\S")]


class Answer(Input):
    """The developer's explanation of one or more warnings. It holds until the figures that it covers change."""

    subject: Name = Field(description="What it answers, in a few words.")
    explanation: Annotated[Prose, Field(pattern=r"\S")]
    covers: list[Annotated[StrictStr, Field(pattern="^[0-9a-f]{12}$")]] = Field(
        min_length=1, description="The `covers` of the warnings that it answers, copied from the result."
    )
    evidence: Evidence = []


class Scrapped(Input):
    """Old equipment that was destroyed, so that nobody can use it elsewhere."""

    equipment: Name = Field(description="What it was, with its serial or chassis number.")
    date: Day
    units: Count | None = Field(None, description="1, unless stated.")
    monitor: Name = Field(description="The independent party that saw it scrapped.")
    evidence: Evidence = []


class Project(Input):
    """Each methodology adds its own assets, and its own kind of reading."""

    # Top-level keys that are notes for people.
    skipped: ClassVar[tuple[str, ...]] = ("about", "expected", "$schema")

    format: Whole = Field(json_schema_extra={"const": FILE_FORMAT})
    name: Name
    description: Prose | None = None
    narrative: ProjectNarrative = ProjectNarrative()
    made_up: Flag | None = Field(None, description="The data is invented; every page then says so.")
    methodology: StrictStr
    methodology_version: StrictStr | None = Field(
        None, description="The version of its text. Unless stated, the first that Tonnetrace calculated."
    )
    start_date: ModernDay = Field(description="The start of the project activity.")
    crediting_period: CreditingPeriod
    periods: list[Period]
    programme: Flag | None = Field(None, description="Under a programme of activities: upstream leakage applies.")
    programme_name: Name | None = Field(None, description="Its programme, which makes `programme` true.")
    deficit: Tonnes | None = Field(None, description="What an earlier crediting period left to be made good.")
    gas_region: GasRegion | None = Field(None, description="For upstream methane; rest_of_world unless stated.")
    gwp: Literal["AR4", "AR5"] | None = Field(None, description="Warming potentials; by year unless stated.")
    evidence: Evidence = []
    fuels: list[Fuel] = []
    grids: list[Grid] = []
    meters: list[Meter] = []
    declarations: list[Declaration] = []
    answers: list[Answer] = []
    registered_estimate: list[EstimatedStretch] = Field([], description="It goes before any plans.")
    scrapped: list[Scrapped] = []
    readings: Sequence[Reading]  # each methodology narrows it to a list of its own kind

    @model_validator(mode="before")
    @classmethod
    def _member_of_programme(cls, data: Any) -> Any:
        return data | {"programme": True} if isinstance(data, dict) and data.get("programme_name") else data

    @field_validator("registered_estimate")
    @classmethod
    def _no_day_twice(cls, stretches: list[EstimatedStretch]) -> list[EstimatedStretch]:
        require_apart(stretches)
        return stretches

    @field_validator("format")
    @classmethod
    def _known_format(cls, value: int) -> int:
        if value != FILE_FORMAT:
            raise ValueError(f"Format {shown(value)} is not known. This release reads format {FILE_FORMAT}.")
        return value

    @field_validator("periods")
    @classmethod
    def _follow_each_other(cls, periods: list[Period], info: ValidationInfo) -> list[Period]:
        crediting: CreditingPeriod | None = info.data.get("crediting_period")
        faults: dict[Location, str] = {}
        for position, period in enumerate(periods):
            for key, day in (("start", period.start), ("end", period.end)):
                if crediting and day not in crediting.span:
                    faults[position, key] = f"{write_day(day)} is outside the crediting period, {crediting.span}."
            if period.end < period.start:
                faults[position, "end"] = f"{write_day(period.end)} is before the period's start."
            if position and period.start != (due := periods[position - 1].end + ONE_DAY):
                faults[position, "start"] = (
                    f"{'Leaves a gap after' if period.start > due else 'Overlaps'} the period before it. "
                    f"It must start on {write_day(due)}."
                )
        refuse(faults)
        return periods

    @cached_property
    def fuel(self) -> dict[str, Fuel]:
        return {fuel.id: fuel for fuel in self.fuels}

    @cached_property
    def grid(self) -> dict[str, Grid]:
        return {grid.id: grid for grid in self.grids}

    @cached_property
    def meter(self) -> dict[str, Meter]:
        return {meter.id: meter for meter in self.meters}

    def installed(self, meter_id: str) -> Span:
        """When a reading's meter was in place: always, where it names none."""
        return self.meter[meter_id].in_place if meter_id else Span.between(None, None)

    def distributed(self) -> Iterator[tuple[date, int]]:
        """When units replaced old ones, and how many."""
        return iter(())

    def identifiable(self) -> Iterator[Record]:
        lists = (getattr(self, key) for key in type(self).model_fields if key != "readings")
        return (each for own in lists if isinstance(own, list) for each in own if getattr(each, "identified_as", ""))

    @classmethod
    def reading_type(cls) -> type[Reading]:
        return get_args(cls.model_fields["readings"].annotation)[0]  # type: ignore[no-any-return]

    @classmethod
    def asset_sections(cls) -> list[str]:
        """The lists whose entries have readings."""
        return list(
            dict.fromkeys(section for each in cls.reading_type().measures.values() for section in each.sections)
        )


class WholeProject:
    """The subject of readings that name no asset."""

    id = ""
    name = None
    counts = Span.between(None, None)

    def __init__(self, noun: str) -> None:
        self.noun = noun
        self.title = f"the {noun}"

    def within(self, place: Place) -> Place:
        return place.at(self.noun.replace(" ", "_"), title=self.noun.capitalize())


WHOLE_PROJECT = WholeProject("project")
