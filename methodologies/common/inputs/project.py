"""The top level of a project file."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import cached_property
from typing import Annotated, Any, ClassVar, Literal, Self, get_args

from pydantic import Field, StrictStr, ValidationInfo, field_validator, model_validator

from methodologies.common.days import ONE_DAY, Span
from methodologies.common.inputs.base import EntryInput, Input
from methodologies.common.inputs.declared import ValueType, declared_inputs, references_of
from methodologies.common.inputs.fields import Day, Flag, Location, ModernDay, Name, Prose, Whole, refuse, shown
from methodologies.common.inputs.missing import MissingValue
from methodologies.common.inputs.plans import Count, EstimatedStretch, Tonnes, require_apart
from methodologies.common.inputs.procedures import Procedures
from methodologies.common.inputs.provenance import Evidence, files_of_evidence
from methodologies.common.inputs.readings import Reading
from methodologies.common.inputs.records import Record
from methodologies.common.inputs.specs import Fieldset, ShowWhen, Step, optional, required
from methodologies.common.inputs.supplies import Fuel, Grid, Meter
from methodologies.common.inputs.usual_fuels import COMMON_FUELS, UsualFuel
from methodologies.trace.figures import Place
from methodologies.trace.wording import write_day

FILE_FORMAT = 1
LONGEST_RENEWABLE_YEARS = 7

GasRegion = Literal["usa_canada", "eastern_europe_fsu", "western_europe", "rest_of_world"]
Replaced = Annotated[Whole, Field(ge=0, le=10**8)]


def replaced_units(hint: str) -> Any:
    """Return the field for an asset's `units_replaced`. `hint` tells the user the default, such as 1."""
    hint = f"For the scrapping register. {hint}"
    return optional(
        "Old units that it replaced",
        hint,
        applies=lambda project: project.programme and project.has_scrapping_register,
        headings="units replaced, vehicles replaced, replaces, replaced",
    )


class CreditingPeriod(Input):
    """A crediting period lasts up to 7 years if it is the first, second or third, or up to 10 if it is the only one."""

    start: ModernDay = required("First day")
    years: Annotated[Whole, Field(ge=1, le=10)] = required(
        "Length", "Up to 7 if it can be renewed, or up to 10 if it is the only one.", unit="years"
    )
    number: Annotated[Whole, Field(ge=1, le=3)] | None = optional(
        "Which crediting period is this?",
        options={1: "The first", 2: "The second, after a renewal", 3: "The third, after two renewals"},
        empty="The first, or the only one",
        same_as_empty=1,
    )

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

    reference: Name | None = optional(
        "Reference number",
        "The project's number with its crediting scheme. If it has none, write “None yet”.",
        sometimes_needed=True,
    )
    host_country: Name | None = optional("Host country", sometimes_needed=True)
    location: Prose | None = optional(
        "Location", "The region, town and address or coordinates of each site.", sometimes_needed=True
    )
    technology: Prose | None = optional(
        "Technology and measures", "What is installed, and what it replaces.", sometimes_needed=True
    )
    participants: Prose | None = optional(
        "Participants", "The organisations that take part, and their roles.", sometimes_needed=True
    )
    monitoring: Prose | None = optional(
        "Monitoring plan",
        "Who reads what, how it is recorded and checked, and how any sample is drawn.",
        sometimes_needed=True,
    )
    procedures: Procedures = optional(
        "Methods and quality control, by parameter",
        "You can leave these empty. The reports add them to what the readings, meters and calibrations show.",
        default=Procedures(),
        folded=True,
    )
    impacts: Prose | None = optional(
        "Environmental impacts",
        "For the design summary: the main ones, and any assessment that the law requires.",
        sometimes_needed=True,
    )
    consultation: Prose | None = optional(
        "Local stakeholder consultation",
        "For the design summary: who was asked, what they said, and what came of it.",
        sometimes_needed=True,
    )
    approvals: Prose | None = optional(
        "Approvals and public funding",
        "For the design summary: the letters of approval, and any public funding or that there is none.",
        sometimes_needed=True,
    )


class PeriodNarrative(Input):
    """The developer's parts of the monitoring report."""

    implementation: Prose | None = optional(
        "Implementation",
        "What was built and run in this period, and any events that affected it.",
        sometimes_needed=True,
    )
    changes: Prose | None = optional(
        "Changes to the design", "Any deviation from what was validated, or that there was none.", sometimes_needed=True
    )
    monitoring: Prose | None = optional(
        "Monitoring system",
        "Who read what, how it was recorded, and how it was checked. If it is empty, the report gives the project's "
        "monitoring plan.",
    )
    sampling: Prose | None = optional("Sampling", "Anything to add to the declaration on how a sample was drawn.")
    comparison: Prose | None = optional(
        "Difference from the estimate", "What lies behind the causes that the report lists."
    )


class Period(EntryInput):
    """Each monitoring period is calculated and verified by itself. Moving its end moves the start of the next."""

    step = Step.MONITORING
    list_display = ("start", "end")
    essential = True

    start: ModernDay = required("First day", "The day after the period before it ends.")
    end: ModernDay = required("Last day")
    narrative: PeriodNarrative = optional(
        "For the monitoring report",
        "Its figures, tables and equations come from the data. The first two parts are needed before you submit.",
        default=PeriodNarrative(),
        once_saved=True,
    )
    evidence: Evidence = files_of_evidence()

    @classmethod
    def suggested(cls, project: "Project") -> dict[str, Any]:
        crediting = project.crediting_period.span
        start = project.periods[-1].end + ONE_DAY if project.periods else crediting.first
        return {"start": str(start), "end": str(min(Span.year(start.year).last, crediting.last))}

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)


class Declaration(Record):
    """The developer's answer to the requirement with this id."""

    section = "declarations"
    noun = "declaration"
    step = Step.ELIGIBILITY

    evidence: Evidence = files_of_evidence("A declaration is complete once a file supports it.", sometimes_needed=True)
    met: Flag = required("Your answer", options={True: "It is met", False: "It is not met"})
    justification: Annotated[Prose, Field(pattern=r"\S")] = required(
        "Justification", "Say why, in a sentence or two for the verifier."
    )


EXPLANATION_HINT = "Say why the figures are right as they are. The verifier reads this beside the warning."
EVIDENCE_HINT = "Such as a workshop record, a timetable or a supplier's letter."


class Answer(EntryInput):
    """An answer explains one or more warnings. It holds until the figures that it covers change."""

    step = Step.DATA

    subject: Name = Field(description="What it answers, in a few words.")
    explanation: Annotated[Prose, Field(pattern=r"\S")] = required("Your explanation", EXPLANATION_HINT)
    covers: list[Annotated[StrictStr, Field(pattern="^[0-9a-f]{12}$")]] = Field(
        min_length=1, description="The `covers` of the warnings that it answers, copied from the result."
    )
    evidence: Evidence = files_of_evidence(EVIDENCE_HINT)


class Scrapped(EntryInput):
    """The scrapping register lists old equipment that was destroyed. A row counts once it has evidence."""

    step = Step.ASSETS
    list_display = ("equipment", "date", "units", "monitor")
    copied = ("date", "monitor")

    equipment: Name = required("Equipment", "What it was, with its serial or chassis number.")
    date: Day = required("Scrapped on")
    units: Count | None = optional("Units", "1, unless stated.")
    monitor: Name = required("Independent monitor", "The organisation that saw it scrapped.")
    evidence: Evidence = files_of_evidence(
        "The certificate of destruction, or the monitor's report.", sometimes_needed=True
    )

    @classmethod
    def applies(cls, project: "Project") -> bool:
        return bool(project.programme and project.has_scrapping_register)


class Project(EntryInput):
    """The project as a whole has a name, a start date and a crediting period."""

    # Each methodology's subclass adds its own assets, and its own kind of reading.
    skipped: ClassVar[tuple[str, ...]] = ("about", "expected", "$schema")  # top-level keys that are notes for people
    has_upstream_leakage: ClassVar[bool] = True  # under a programme
    usual_fuels: ClassVar[Sequence[UsualFuel]] = COMMON_FUELS  # the fuels that a new project is offered
    has_scrapping_register: ClassVar[bool] = False  # under a programme
    step = Step.DETAILS
    fieldsets = (
        Fieldset("", ("crediting_period",)),
        Fieldset("Scheme", ("programme", "programme_name", "gas_region", "gwp", "made_up")),
        Fieldset("", ("deficit", "narrative")),
    )

    format: Whole = Field(json_schema_extra={"const": FILE_FORMAT})
    name: Name = required("Project name")
    description: Prose | None = optional(
        "Description", "What the project does, in a few sentences.", once_saved=True, sometimes_needed=True
    )
    narrative: ProjectNarrative = optional(
        "For the reports",
        "You can save without these. They and the description are needed before you submit.",
        default=ProjectNarrative(),
        once_saved=True,
    )
    made_up: Flag | None = optional("The data is made up", "For a trial or a lesson. Every page then says so.")
    methodology: StrictStr
    methodology_version: StrictStr | None = Field(
        None, description="The version of its text. Unless stated, the first that Tonnetrace calculated."
    )
    start_date: ModernDay = required(
        "Start date", "The day on which the project activity began. No asset can start before it."
    )
    crediting_period: CreditingPeriod = required("Crediting period", "The years in which the project can earn credits.")
    periods: list[Period]
    programme: Flag | None = optional(
        "It is part of a programme of activities", "If so, the emissions of producing and delivering fuels count too."
    )
    programme_name: Name | None = optional(
        "Name of the programme",
        "Projects that give the same name are shown together as its components.",
        when=ShowWhen("programme", clears=True),
    )
    deficit: Tonnes | None = optional(
        "Deficit from the earlier crediting period", applies=lambda project: project.crediting_period.is_renewed
    )
    gas_region: GasRegion | None = optional(
        "Where the gas comes from",
        "It sets the upstream methane of natural gas.",
        options={
            "usa_canada": "USA and Canada",
            "eastern_europe_fsu": "Eastern Europe and the former USSR",
            "western_europe": "Western Europe",
            "rest_of_world": "Rest of the world",
        },
        empty="Not stated: rest of the world",
        when=ShowWhen("programme"),
    )
    gwp: Literal["AR4", "AR5"] | None = optional(
        "Warming potentials",
        "Choose a set only if the crediting scheme prescribes one.",
        options={"AR4": "AR4 for all years", "AR5": "AR5 for all years"},
        empty="By year, as under the CDM",
    )
    evidence: Evidence = files_of_evidence("Files about the project as a whole, such as its design document.")
    fuels: list[Fuel] = []
    grids: list[Grid] = []
    meters: list[Meter] = []
    declarations: list[Declaration] = []
    answers: list[Answer] = []
    registered_estimate: list[EstimatedStretch] = []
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
        """Return the days on which a meter was in place, or all days for a reading that names no meter."""
        return self.meter[meter_id].in_place if meter_id else Span.between(None, None)

    def distributed(self) -> Iterator[tuple[date, int]]:
        """Yield `(date, count)` for new equipment that replaced old, for the scrapping check. Subclasses define it."""
        return iter(())

    def asset_changes(self) -> Iterator[tuple[date, str, str]]:
        """Yield `(date, what happened, asset's id)` for dated changes to assets, such as a bus's move to a route."""
        return iter(())

    def all_missing_values(self) -> list[MissingValue]:
        """Return the `missing_values` of all entries, each one once."""
        sections = (getattr(self, key) for key in type(self).model_fields if key != "readings")
        entries = (entry for section in sections if isinstance(section, list) for entry in section)
        return list({value.about: value for entry in entries for value in entry.missing_values(self)}.values())

    def identifiable(self) -> Iterator[Record]:
        lists = (getattr(self, key) for key in type(self).model_fields if key != "readings")
        entries = (entry for section in lists if isinstance(section, list) for entry in section)
        return (entry for entry in entries if getattr(entry, "identified_as", ""))

    @classmethod
    def entry_type(cls, *path: str) -> type[EntryInput]:
        """Return the class of a section's entries. For a section inside another, give the outer one first."""
        inputs: Any = cls
        for section in path:
            value_type = ValueType.of(inputs.model_fields[section].annotation)
            inputs = (value_type.items or value_type).inputs
        return inputs  # type: ignore[no-any-return]

    @classmethod
    def refers_to(cls, section: str) -> bool:
        """Return whether any of the methodology's own kinds of entry must name a record of `section`, such as "grids".

        This tells whether the project has a use for that section.
        """
        own_keys = cls.model_fields.keys() - Project.model_fields.keys()
        own_sections = own_keys - declared_inputs(cls).keys()  # the others are details, such as a date
        return any(
            reference.type.refers_to == section
            for key in own_sections
            for reference in references_of(cls.entry_type(key))
        )

    @classmethod
    def reading_type(cls) -> type[Reading]:
        return get_args(cls.model_fields["readings"].annotation)[0]  # type: ignore[no-any-return]

    @classmethod
    def asset_sections(cls) -> list[str]:
        """Return the sections whose entries have readings."""
        owners = cls.reading_type().measures.values()
        return list(dict.fromkeys(section for owner in owners for section in owner.sections))


class WholeProject:
    """A stand-in for an asset, used for readings that belong to the whole project, such as leakage."""

    id = ""
    name = None
    counts = Span.between(None, None)

    def __init__(self, noun: str) -> None:
        self.noun = noun
        self.title = f"the {noun}"

    def within(self, place: Place) -> Place:
        return place.at(self.noun.replace(" ", "_"), title=self.noun.capitalize())


WHOLE_PROJECT = WholeProject("project")
