"""The calculation of one year's emissions for a facility that has switched fuels."""

from methodologies.common.days import Span
from methodologies.common.fuels.use import FuelUse
from methodologies.common.inputs.readings import Measure
from methodologies.common.sums import combined
from methodologies.common.upstream import leakage_upstream
from methodologies.common.year import Emissions, Operation, PartEmissions, Year
from methodologies.fuel_switch import equations
from methodologies.fuel_switch.history import History, history_of
from methodologies.fuel_switch.inputs import Process, SwitchProject
from methodologies.fuel_switch.output import Output, output_of
from methodologies.fuel_switch.profile import LEAST_PLAUSIBLE_SHARE as LEAST_PLAUSIBLE_SHARE
from methodologies.trace.figures import Figure, Place
from methodologies.trace.titles import heading_of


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
    output = output_of(year, process, window, history)

    fuels = year.ledger.log(process, Measure.FUEL)
    year.coverage.require_complete(fuels, window)
    burnt = year.burn(place, year.read_fuels(fuels, window))
    if not burnt and year.ledger.log(process, Measure.OUTPUT).used_in(window):
        year.coverage.missing(fuels.address, process, "fuel", window, "it had output")

    emissions = [use.emissions(equations.fuel_emissions) for use in burnt]
    project = combined(place, "project", "PE_i,y", "Project emissions", emissions, "t")
    replaced = [_replaced(place, old, output, history) for old in history.fuels]
    operation = Operation(
        [(process, window)],
        output.counting,
        [use.energy for use in replaced],
        history=history.span,
        products=output.products,
    )
    # A plan does not say which product its output is. A ratio has no unit, and so is never compared with that output.
    activity = output.ratio or output.counting
    return PartEmissions(process, _baseline(place, output, history), project, operation), activity, replaced, burnt


def _baseline(place: Place, output: Output, history: History) -> Figure:
    if output.ratio is None:
        return equations.process_baseline(place, output.counting, history.factor)
    baseline = equations.baseline_by_ratio(place, history.emissions, output.ratio)
    return baseline.noting(f"The history runs {history.span.during}.")


def _replaced(place: Place, old: FuelUse, output: Output, history: History) -> FuelUse:
    """Return what the year's output would have taken of one of the history's fuels."""
    here = place.at("old_fuel", old.values.fuel.id, heading_of("fuel", old.values.fuel.id))
    if output.ratio is None:
        return FuelUse(old.values, here, equations.baseline_energy(here, old.energy, output.counting, history.output))
    return FuelUse(old.values, here, equations.baseline_energy_by_ratio(here, old.energy, output.ratio))
