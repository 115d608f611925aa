"""Warnings about power plants and units whose data looks wrong, although a grid factor can be calculated from it."""

from collections import Counter
from collections.abc import Iterator, Sequence

from methodologies.common.checks import Checks, warning
from methodologies.common.grids.plants import PlantFigures
from methodologies.common.inputs.plants import Generator, PowerPlant, PowerUnit
from methodologies.trace.wording import write_day, write_quantity

ODD_PLANTS = warning(
    "grid.plants",
    "Unusual power plants",
    "A plant or unit is listed twice or has figures that no real one has, or the grid's generation jumps.",
)
OTHER_TIME = warning(
    "grid.data_year",
    "Grid data of another time",
    "A factor that is fixed in advance has data from after the crediting period's first year, or over five years "
    "before it.",
)
_FOSSIL_FACTORS = (0.1, 3)  # t/MWh
_USUAL_STEP = 1.5  # the largest usual ratio between a grid's generation in successive years
_OLDEST_DATA = 5  # years


def check_rows(plants: PlantFigures, years: Sequence[int], checks: Checks) -> None:
    """Warn of duplicate or implausible power plants in any of `years`, and power units in the last of `years`."""
    grid = plants.grid
    for field, rows, of in (("power_plants", grid.power_plants, years), ("power_units", grid.power_units, years[-1:])):
        by_key = {f"{field}.{index}": row for index, row in enumerate(rows) if row.year in of}
        doubts = [*_repeated(list(by_key.values()))]
        doubts += [
            f"{row.title}, {row.year}: {why}" for key, row in by_key.items() for why in _impossible(plants, key, row)
        ]
        doubts += _jumps(plants, years) if field == "power_plants" else ()
        if doubts:
            message = (
                f"Some {field.replace('_', ' ')} of {grid.title} up to {years[-1]} look wrong. Correct or explain them."
            )
            checks.add(ODD_PLANTS, message, grid.address(field), details=doubts)


def check_data_year(plants: PlantFigures, data_year: int, first_year: int, checks: Checks) -> None:
    if not first_year - _OLDEST_DATA <= data_year <= first_year:
        message = (
            f"The factor of {plants.grid.title} is fixed from data of {data_year}, and the crediting period starts in "
            f"{first_year}. Use the newest data that there was then, or explain it."
        )
        checks.add(OTHER_TIME, message, plants.grid.address("calculation"))


def _repeated(rows: Sequence[Generator]) -> Iterator[str]:
    counts = Counter((row.title.casefold(), row.year, str(row.generation)) for row in rows)
    for row in rows:
        if (count := counts.pop((row.title.casefold(), row.year, str(row.generation)), 0)) > 1:
            yield f"{row.title}, {row.year}: listed {count} times."


def _impossible(plants: PlantFigures, key: str, row: Generator) -> Iterator[str]:
    output = plants.output(key, row)
    generation, (lowest, highest) = output.generation.to("MWh"), _FOSSIL_FACTORS
    if output.emissions.known:
        tonnes = output.emissions.to("t")
        burns = not row.must_run if isinstance(row, PowerPlant) else tonnes > 0
        if tonnes > highest * generation or (burns and tonnes < lowest * generation):
            yield f"{output.emissions} for {output.generation}. Fossil plants emit {lowest} to {highest} t/MWh."
    if isinstance(row, PowerUnit):
        if not row.is_built:
            yield f"commissioned later, on {write_day(row.commissioned)}, and so excluded."
        if generation / 1000 > _generation(plants, row.year):
            yield f"{output.generation} is more than all plants generated."


def _generation(plants: PlantFigures, year: int) -> float:
    return sum(total.generation.to("GWh") for total in plants.totals([year], False, True))


def _jumps(plants: PlantFigures, years: Sequence[int]) -> Iterator[str]:
    for year in (later for later in years if {later - 1, later} <= set(plants.years)):
        generations = _generation(plants, year - 1), _generation(plants, year)
        if max(generations) > _USUAL_STEP * min(generations):
            before, after = (write_quantity(gwh, "GWh", 5) for gwh in generations)
            yield f"All plants gave {before} in {year - 1} and {after} in {year}. Is one missing?"
