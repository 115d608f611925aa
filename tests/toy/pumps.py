"""The toy methodology's package, in one file: efficient water pumps."""

import sys
from typing import Annotated, Literal

from methodologies.common.claim import type_three
from methodologies.common.claim.settlement import reductions
from methodologies.common.data_review.profile import EnergyGroup, ReviewProfile, UsualRanges
from methodologies.common.days import Span
from methodologies.common.estimate.planning import (
    EstimateMethod,
    PlannedEmissions,
    for_these_days,
    planned_grid_factor,
)
from methodologies.common.inputs.fields import Measured, ProjectDay, Share
from methodologies.common.inputs.plans import PlanOnGrid
from methodologies.common.inputs.project import Project
from methodologies.common.inputs.provenance import Sources
from methodologies.common.inputs.readings import Measure, ReadFor, Reading
from methodologies.common.inputs.records import Record
from methodologies.common.inputs.specs import PERCENT, ShowWhen, Step, optional, required
from methodologies.common.inputs.supplies import GridId
from methodologies.common.methodology import GuideAnswer, Methodology
from methodologies.common.readings.expected import ExpectedSeries, monitored
from methodologies.common.requirements import duties
from methodologies.common.requirements.parameters import GRID_FACTOR, Parameter
from methodologies.common.sums import add_up
from methodologies.common.year import Emissions, Operation, PartEmissions
from methodologies.factors.ranges import tolerances, usual_range
from methodologies.trace.equations import equation
from methodologies.trace.formulas import Term
from methodologies.trace.quantities import Quantity
from methodologies.trace.sources import Text
from methodologies.trace.units import ENERGY, VOLUME

TEXT = Text("TOY-1", "1", "Efficient water pumps", "made up for the tests")
SpecificEnergy = Annotated[Quantity, Measured((ENERGY,), "0.5 kWh/m3", per=(VOLUME,))]


class Pump(Record):
    """Each pump is compared with the one that it replaced."""

    section = "pumps"
    noun = "pump"
    step = Step.ASSETS
    essential = True
    list_display = ("installed", "old_use")

    grid: GridId = required("Grid", missing="the grid that drives it")
    installed: ProjectDay = required("Running since")
    old_use: SpecificEnergy = required("Use of the old pump", "From its test.", paragraph="4", headings="before")
    drive: Literal["fixed_speed", "variable_speed"] | None = optional("Drive")
    lowest_speed: Share | None = optional("Lowest speed", unit=PERCENT, when=ShowWhen("drive", ("variable_speed",)))
    sources: Sources = {}

    @property
    def counts(self):
        return Span.between(self.installed, None)


class PumpPlan(PlanOnGrid):
    section = "planned_pumps"

    water: Annotated[Quantity, Measured((VOLUME,), "1000 m3")] = required("Water in a year")
    old_use: SpecificEnergy = required("Use of the old pumps")
    new_use: SpecificEnergy = required("Use of the new pumps")


class PumpReading(Reading):
    measures = {Measure.OUTPUT: ReadFor(("pumps",)), Measure.ELECTRICITY: ReadFor(("pumps",)), **Reading.measures}


class PumpProject(Project):
    has_upstream_leakage = False

    pumps: list[Pump]
    planned_pumps: list[PumpPlan] = []
    readings: list[PumpReading]


@equation("EC", "MWh", TEXT.cite("4"))
def pumping(water: Annotated[Term, "Q"], use: Annotated[Term, "SEC"]):
    """Electricity for pumping."""
    return water * use


@equation("E", "t", TEXT.cite("5"))
def emitted(electricity: Annotated[Term, "EC"], grid_factor: Annotated[Term, "EF"]):
    """Emissions of pumping."""
    return electricity * grid_factor


def _pump(year, pump, window):
    place, logs = pump.within(year.place), [year.ledger.log(pump, Measure(name)) for name in ("output", "electricity")]
    year.coverage.require_complete(logs[1], window)
    water = add_up(place, "water", "Q", "Water pumped", year.read(logs[0], window), "m3")
    used = add_up(place, "used", "EC", "Electricity used", year.read(logs[1], window), "MWh")
    before = pumping(place.at("old"), water, pump.stated("old_use", "SEC", "Use of the old pump", pump.old_use))
    factor = year.grid_factor(pump.grid)
    operation = Operation([(pump, window)], water, baseline_electricity=[before])
    return PartEmissions(pump, emitted(place.at("old"), before, factor), emitted(place, used, factor), operation)


def _year(year):
    parts = [_pump(year, pump, window) for pump in year.project.pumps if (window := pump.counts & year.span)]
    baseline = add_up(year.place, "baseline", "BE_y", "Baseline emissions", [part.baseline for part in parts], "t")
    project = add_up(year.place, "project", "PE_y", "Project emissions", [part.project for part in parts], "t")
    return Emissions(baseline, project, [], parts)


def _estimate(year, plan):
    place = plan.within(year.place)
    one, yearly = place.count("plans", "n", "Plans", 1, "One."), plan.stated("water", "Q", "Water", plan.water)
    water, sides = for_these_days(year, place, yearly, one, "water", "Planned water"), []
    for key in ("old_use", "new_use"):
        electricity = pumping(place.at(key), water, plan.stated(key, "SEC", "Planned use", getattr(plan, key)))
        sides.append(emitted(place.at(key), electricity, planned_grid_factor(year, plan)))
    return PlannedEmissions(*sides, water)


def _expected(project):
    for pump in project.pumps:
        for measure, unit in ((Measure.OUTPUT, "m3"), (Measure.ELECTRICITY, "kWh")):
            yield ExpectedSeries(pump, measure, due=[pump.counts & monitored(project)], days=pump.counts, unit=unit)


_RANGES = UsualRanges("an efficient pump", usual_range("process_share"), far_below=0.3)
PUMPS = Methodology(
    text=TEXT,
    name="Efficient pumps",
    summary="New pumps lift the same water with less electricity.",
    part_noun="pump",
    part_note="",
    inputs=PumpProject,
    calculate_year=_year,
    reductions=reductions.citing(TEXT.cite("6")),
    limit=type_three.type_three_limit(TEXT.cite("2")),
    parameters=(GRID_FACTOR, Parameter("pumps", "old_use", "old pump's use")),
    requirements=(duties.general_guidelines(), duties.sources("Para 4")),
    plan=_expected,
    planning=EstimateMethod("planned_pumps", _estimate),
    modules=(sys.modules[__name__],),
    profile=ReviewProfile(
        Measure.OUTPUT,
        (EnergyGroup((Measure.ELECTRICITY,), tolerances("processes")),),
        ranges=lambda year, pump: _RANGES,
        emission_factor=lambda year, pump, measure: year.grid_factor(pump.grid).to("t/GJ"),
    ),
    guide_answer=GuideAnswer("It replaces water pumps", "In a waterworks or on farms."),
)
