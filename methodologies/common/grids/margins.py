"""A grid's emission factor by the CDM's TOOL07, and the margins from which it is combined.

The operating margin is the t CO2/MWh of the existing plants, and the build margin that of the newest units. The
combined margin is a weighted mean of the two.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property

from methodologies.common.checks import MISSING, Checks, Rule, Severity, error
from methodologies.common.days import Span
from methodologies.common.grids import doubts, equations, loads, newest
from methodologies.common.grids.plants import PlantFigures, PlantOutput
from methodologies.common.inputs.plants import GridCalculation
from methodologies.common.inputs.project import Project
from methodologies.common.inputs.supplies import Grid
from methodologies.factors.constants import constant
from methodologies.factors.default_lambda import default_lambda
from methodologies.trace.arithmetic import exceeds
from methodologies.trace.figures import Choice, Figure, Option
from methodologies.trace.wording import sentence_case, write_day, write_list, write_percent, write_quantity

FIRST_WEIGHT, RENEWED_WEIGHT = constant("operating_weight_first"), constant("operating_weight_renewed")
MUST_RUN_LIMIT, BUILD_SHARE = constant("must_run_limit"), constant("build_margin_share")

NOT_SIMPLE = error(
    "grid.simple",
    "Simple operating margin is not allowed",
    "Low-cost and must-run plants gave half or more of the grid's generation over five years.",
)
LABELS = {
    "weighted_average": "Weighted average",
    "share": "Share of low-cost and must-run plants over five years",
    "simple": "Simple operating margin",
    "simple_adjusted": "Simple adjusted operating margin",
    "average": "Average operating margin",
    "build": "Build margin",
    "combined_margin": "Combined margin",
}


class UnavailableError(Exception):
    def __init__(self, message: str, field: str = "power_plants", rule: Rule = MISSING) -> None:
        super().__init__(message)
        self.field, self.rule = field, rule


class Margins:
    """A grid's emission factors and margins for one year of data.

    Each key of `LABELS` is a property, which raises `UnavailableError` if the data cannot give that figure.
    """

    def __init__(self, plants: PlantFigures, settings: GridCalculation, year: int, weight: Figure) -> None:
        self._plants, self._weight, self.settings, self.year = plants, weight, settings, year
        self.grid = plants.grid
        self._place = plants.place.at("data", year, f"Data of {year}")

    def _years(self, count: int) -> list[int]:
        years = list(range(self.year - count + 1, self.year + 1))
        if lacking := [str(year) for year in years if year not in self._plants.years]:
            raise UnavailableError(f"It has no power plants for {write_list(lacking, 'or')}. Import them.")
        return years

    @property
    def operating_years(self) -> list[int]:
        """Return the years of data behind the operating margin: three if it is fixed in advance, or else one."""
        return self._years(3 if self.settings.data_year else 1)

    def _known(self, figure: Figure) -> Figure:
        if not figure.known:
            raise UnavailableError(next(iter(self._plants.checks)).message)
        return figure

    def _weighted(self, name: str, symbol: str, label: str, *kinds: bool) -> Figure:
        totals = self._plants.totals(self.operating_years, *kinds)
        if not any(total.generation.value for total in totals):
            raise UnavailableError(f"{label}: no plant that counts for it has generated anything.")
        figure = equations.weighted_factor.named(name, symbol, label)(self._place, *_sides(totals))
        notes = [equations.POOLED] if self.settings.data_year else []
        return self._known(figure).noting(*notes)

    @cached_property
    def weighted_average(self) -> Figure:
        return self._weighted("weighted_average", "EF_grid", LABELS["weighted_average"], False, True)

    @cached_property
    def average(self) -> Figure:
        return self._weighted("average", "EF_OM,ave", LABELS["average"], False, True)

    @cached_property
    def share(self) -> Figure:
        sides = [[total.generation for total in self._plants.totals(self._years(5), kind)] for kind in (True, False)]
        if not any(figure.value for side in sides for figure in side):
            raise UnavailableError("No plant has generated anything.")
        return equations.must_run_share(self._place, *sides)

    @cached_property
    def _without_must_run(self) -> Figure:
        return self._weighted("without_must_run", "EF_OM", "Factor without low-cost and must-run plants", False)

    @cached_property
    def simple(self) -> Figure:
        share, limit = write_percent(self.share.value), write_percent(MUST_RUN_LIMIT.value)
        gave = f"Low-cost and must-run plants gave {share} from {self.year - 4} to {self.year}"
        if not exceeds(MUST_RUN_LIMIT.value, self.share.value):
            raise UnavailableError(
                f"{gave}, which is not under {limit}. Choose another operating margin.", "calculation", NOT_SIMPLE
            )
        allowed = Choice(
            "Is the simple operating margin allowed?",
            [Option("Yes", f"{gave}, which is under {limit}.", True, self.share)],
        )
        return self._weighted("simple", "EF_OM", LABELS["simple"], False).noting(allowed)

    @cached_property
    def simple_adjusted(self) -> Figure:
        stated, notes = self.settings.hours_share, []
        if stated is None:
            hours = default_lambda(self.share.value)
            notes = [
                Choice("Which λ applies?", [Option(hours.label, "Their share over five years.", True, self.share)]),
                self._load_condition(),
            ]
        else:
            hours = self.grid.stated(
                "calculation.hours_share", "λ", "Share of hours with must-run plants on the margin", stated
            )
        must_run = self._weighted("of_must_run", "EF_LCMR", "Factor of low-cost and must-run plants", True)
        return equations.adjusted_margin(self._place, self._without_must_run, must_run, hours).noting(*notes)

    def _load_condition(self) -> Choice:
        """Return how each year of data meets the default λ's condition on load. Raise if one does not meet it."""
        options = []
        for year in self.operating_years:
            share = loads.lowest_share(self.grid, self.settings, year)
            if share is None:
                options.append(Option(str(year), "Its lowest and highest loads are not stated."))
                continue
            was = f"the lowest load was {write_percent(share.value)} of the highest"
            if exceeds(loads.LEAST_SHARE.value, share.value):
                message = f"In {year} {was}, and the default λ needs a third. State λ, from the load duration curve."
                raise UnavailableError(message, "calculation.hours_share", loads.UNEVEN)
            options.append(Option(str(year), f"{sentence_case(was)}, which is at least a third.", True, share))
        return Choice("Is the load even enough for the default λ?", options)

    @cached_property
    def _units(self) -> dict[newest.BuildMarginCandidate, PlantOutput]:
        units = ((i, unit) for i, unit in enumerate(self.grid.power_units) if unit.year == self.year and unit.is_built)
        outputs = ((i, unit, self._plants.output(f"power_units.{i}", unit)) for i, unit in units)
        return {
            newest.BuildMarginCandidate(i, unit.commissioned, output.generation.to("GWh"), bool(unit.cdm)): output
            for i, unit, output in outputs
        }

    @cached_property
    def _needed(self) -> Figure:
        totals = self._plants.totals(self._years(1), False, True)
        registered = [output.generation for unit, output in self._units.items() if unit.is_registered]
        return equations.needed_generation(self._place, BUILD_SHARE, [total.generation for total in totals], registered)

    @cached_property
    def selection(self) -> newest.BuildMarginSelection:
        if not self._units:
            raise UnavailableError(f"It has no units for {self.year}. Import the newest ones.", "power_units")
        if self._needed.value <= 0:
            raise UnavailableError(f"Its plants generated no more in {self.year} than its registered units.")
        if selection := newest.select(list(self._units), self._needed.value, self.year):
            return selection
        gwh = [unit.generation for unit in self._units if not unit.is_registered]
        raise UnavailableError(
            f"Its {len(gwh):,} units of {self.year} outside the CDM give {write_quantity(sum(gwh), 'GWh', 5)}. "
            f"The build margin needs at least five, and {self._needed}. Add the next older ones.",
            "power_units",
        )

    @cached_property
    def build(self) -> Figure:
        selection, units, chosen = self.selection, self.grid.power_units, set(self.selection.chosen)
        options = [Option("20% of the generation outside the CDM", "What they must give.", False, self._needed)]
        options += [
            Option(
                units[unit.position].title,
                f"{write_day(unit.commissioned)}. {remark}",
                unit in chosen,
                self._units[unit].generation,
            )
            for unit, remark in selection.remarks.items()
        ]
        figure = equations.build_margin(self._place, *_sides([self._units[unit] for unit in selection.chosen]))
        return self._known(figure).noting(Choice(f"Which units count? {selection.rule}", options))

    @cached_property
    def combined_margin(self) -> Figure:
        operating = getattr(self, self.settings.operating_margin or "simple")
        return equations.combined_margin(self._place, operating, self.build, self._weight)

    def tried(self, name: str) -> Figure | UnavailableError:
        try:
            figure: Figure = getattr(self, name)
        except UnavailableError as reason:
            return reason
        return figure


def _sides(outputs: Sequence[PlantOutput]) -> tuple[list[Figure], list[Figure]]:
    return [output.emissions for output in outputs], [output.generation for output in outputs]


class CalculatedGrid:
    """A grid whose emission factor is calculated from its power plants."""

    def __init__(self, project: Project, grid: Grid, settings: GridCalculation) -> None:
        self.grid, self.settings, self._plants = grid, settings, PlantFigures(project, grid)
        self._weight = RENEWED_WEIGHT if project.crediting_period.is_renewed else FIRST_WEIGHT
        self._margins: dict[int, Margins] = {}
        self._first_year = project.crediting_period.start.year

    def data_year(self, year: int) -> int:
        return self.settings.data_year or year - (self.settings.lag or 0)

    def _of(self, data_year: int) -> Margins:
        return self._margins.setdefault(data_year, Margins(self._plants, self.settings, data_year, self._weight))

    def __iter__(self) -> Iterator[Margins]:
        """Return an iterator over the `Margins` of each year of data, newest first."""
        return map(self._of, [self.settings.data_year] if self.settings.data_year else reversed(self._plants.years))

    def has(self, year: int) -> bool:
        return isinstance(self._of(self.data_year(year)).tried(self.settings.method), Figure)

    def _check(self, year: int, checks: Checks) -> None:
        years = self._of(year).operating_years
        doubts.check_rows(self._plants, years, checks)
        loads.check_stated(self.grid, self.settings, years, checks)
        if self.settings.data_year:
            doubts.check_data_year(self._plants, year, self._first_year, checks)

    def factor(self, span: Span, checks: Checks) -> Figure:
        outcome = self._of(self.data_year(span.first.year)).tried(self.settings.method)
        if isinstance(outcome, Figure):
            self._check(self.data_year(span.first.year), checks)
        for doubt in (check for check in self._plants.checks if check.rule.severity is Severity.WARNING):
            checks.add(doubt.rule, doubt.message, doubt.about)
        if isinstance(outcome, Figure):
            return outcome
        message = f"The factor of {self.grid.title} for {span.first.year} cannot be calculated. {outcome}"
        return checks.block(outcome.rule, message, self.grid.address(outcome.field), span)


def calculated_grids(project: Project) -> dict[str, CalculatedGrid]:
    return {grid.id: CalculatedGrid(project, grid, grid.calculation) for grid in project.grids if grid.calculation}
