"""The columns of the list of grids, which show the factor and the losses in use."""

from methodologies.common.inputs.listing import MISSING_VALUE, ListColumn, ListedValue
from methodologies.common.inputs.project import Project
from methodologies.common.inputs.supplies import Grid
from methodologies.trace.figures import Figure
from methodologies.trace.wording import write_count, write_percent, write_some


def factor_column(default: ListedValue | None = None) -> ListColumn:
    """Return the column of emission factors. `default` is shown for a grid whose `default_factor` is ticked."""

    def value(project: Project, grid: Grid) -> ListedValue:
        if grid.factor:
            listed = ListedValue.of(grid.factor)
        elif grid.calculation:
            plants = len({plant.name for plant in grid.power_plants})
            listed = ListedValue("Calculated", f"From {write_count(plants, 'power plant')}")
        elif default and getattr(grid, "default_factor", None):
            listed = default
        else:
            return ListedValue.of_years(grid.factors) if grid.factors else ListedValue(MISSING_VALUE)
        return _except_in(listed, list(grid.factors))

    return ListColumn("factor", "Emission factor", value)


def losses_column(*, default: Figure, off_grid: Figure) -> ListColumn:
    """Return the column of technical losses, with the defaults that the methodology gives to `losses_of`."""

    def value(project: Project, grid: Grid) -> ListedValue:
        if grid.off_grid:
            return ListedValue(write_percent(off_grid.value), "Off the grid")
        if grid.losses is None:
            return _except_in(ListedValue(write_percent(default.value), "Default"), list(grid.losses_by_year))
        return _except_in(ListedValue(write_percent(grid.losses)), list(grid.losses_by_year))

    return ListColumn("losses", "Technical losses", value)


def _except_in(listed: ListedValue, years: list[int]) -> ListedValue:
    if not years:
        return listed
    note = f"Stated separately for {write_some([str(year) for year in sorted(years)])}"
    return ListedValue(listed.text, f"{listed.note}. {note}" if listed.note else note)
