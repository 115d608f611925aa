"""The calculation of one year's emissions for a facility that has switched fuels."""

from methodologies.common.checks import warning
from methodologies.common.days import Span
from methodologies.common.fuels.use import FuelUse
from methodologies.common.inputs.readings import Measure
from methodologies.common.sums import add_up, combined
from methodologies.common.upstream import leakage_upstream
from methodologies.common.year import Emissions, Operation, PartEmissions, Year
from methodologies.fuel_switch import equations
from methodologies.fuel_switch.history import History, history_of, mixed_output, total_output
from methodologies.fuel_switch.inputs import Process, SwitchProject
from methodologies.fuel_switch.profile import LEAST_PLAUSIBLE_SHARE as LEAST_PLAUSIBLE_SHARE
from methodologies.trace.arithmetic import exceeds
from methodologies.trace.figures import UNKNOWN, Figure
from methodologies.trace.wording import write_percent

USUAL_GROWTH = 0.1

GROWTH = warning(
    "output.growth",
    "Output has grown",
    "A process's daily output is more than 10% above its history's, so it may no longer be the existing facility.",
)


def calculate_year(year: Year[SwitchProject]) -> Emissions:
    parts, outputs = [], []
    replaced: list[FuelUse] = []
    burnt: list[FuelUse] = []
    for process in year.project.processes:
        if window := year.span & process.counts:
            part, output, old_fuels, fuels = _calculate_process(year, process, window)
            parts.append(part)
            outputs.append(output)
            replaced += old_fuels
            burnt += fuels
    return Emissions(
        baseline=equations.baseline(year.place, [part.baseline for part in parts if part.baseline]),
        project=equations.project(year.place, [part.project for part in parts]),
        leakage=leakage_upstream(year, replaced, burnt),
        parts=parts,
        activity=outputs,
    )


def _calculate_process(
    year: Year[SwitchProject], process: Process, window: Span
) -> tuple[PartEmissions, Figure, list[FuelUse], list[FuelUse]]:
    place = process.within(year.place)
    history = history_of(year, process)
    output = _output(year, process, window, history)

    fuels = year.ledger.log(process, Measure.FUEL)
    year.coverage.require_complete(fuels, window)
    burnt = year.burn(place, year.read_fuels(fuels, window))
    replaced = []
    for old in history.fuels:
        here = place.at("old_fuel", old.values.fuel.id, f"Fuel {old.values.fuel.id}")
        replaced.append(FuelUse(old.values, here, equations.baseline_energy(here, old.energy, output, history.output)))
    if not burnt and year.ledger.log(process, Measure.OUTPUT).used_in(window):
        year.coverage.missing(fuels.address, process, "fuel", window, "it had output")

    emissions = [use.emissions(equations.fuel_emissions) for use in burnt]
    project = combined(place, "project", "PE_i,y", "Project emissions", emissions, "t")
    operation = Operation([(process, window)], output, [use.energy for use in replaced], history=history.span)
    baseline = equations.process_baseline(place, output, history.factor)
    return PartEmissions(process, baseline, project, operation), output, replaced, burnt


def _output(year: Year[SwitchProject], process: Process, window: Span, history: History) -> Figure:
    place, log = process.within(year.place), year.ledger.log(process, Measure.OUTPUT)
    year.coverage.require_once(log, window)
    year.coverage.doubts.about_earning(log, window)
    parts = year.read(log, window)
    if not parts:
        nothing = add_up(place, "output", "Q_y", "Output", [], history.output.unit.name or "unit")
        return nothing.noting(f"No output was read {window.during}, so those days earn nothing.")
    output = total_output(year, process, place, parts, "Q_y")
    if not (output.known and history.output.known):
        return UNKNOWN
    if output.unit.dimension != history.output.unit.dimension:
        return mixed_output(year, process, [output, history.output])
    growth = (output.to(history.output.unit.name) / window.days) / (history.output.value / history.span.days) - 1
    if exceeds(growth, USUAL_GROWTH):
        year.checks.add(
            GROWTH,
            f"The daily output of {process.title} {window.during} is {write_percent(growth)} above its history's. "
            "Show that its capacity has not been raised.",
            log.address,
            window,
        )
    return output
