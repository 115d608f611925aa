"""The selection of the existing buildings that a new one may be compared with (para 12(a) to (g))."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from methodologies.buildings.categories import RESIDENTIAL as RESIDENTIAL
from methodologies.buildings.categories import category_key, is_residential
from methodologies.buildings.categories import fold as fold
from methodologies.buildings.inputs import Building, BuildingProject, ComparisonBuilding
from methodologies.common.days import Span
from methodologies.factors.constants import constant
from methodologies.trace.arithmetic import exceeds
from methodologies.trace.wording import sentence_case, write_day, write_list, write_number, write_percent

SMALLEST_SAMPLE = constant("benchmark_sample")
RECENT_YEARS = constant("benchmark_years")
DEGREE_DAY_VARIATION = constant("degree_day_variation")
OPERATING_HOURS = constant("operating_hours")


@dataclass(frozen=True)
class QualifiedBuildings:
    qualified: list[ComparisonBuilding]
    left_out: dict[str, str]  # the reason, by id
    with_neighbours: bool


def select(project: BuildingProject, building: Building) -> QualifiedBuildings:
    """Select comparison buildings from the building's district, and from neighbouring districts if too few qualify."""
    faults = {other.id: list(_faults(other, building, project.start_date)) for other in project.comparison_buildings}
    home = {fold(building.district)}
    local_count = sum(not faults[other.id] and fold(other.district) in home for other in project.comparison_buildings)
    with_neighbours = local_count < SMALLEST_SAMPLE.value
    neighbours = set(map(fold, building.neighbouring_districts)) - home
    for other in project.comparison_buildings:
        if fold(other.district) in neighbours:
            if not with_neighbours:
                faults[other.id].append("it is in a neighbouring district, and those are not needed")
        elif fold(other.district) not in home:
            faults[other.id].append(f"it is in the district {other.district}")
    return QualifiedBuildings(
        qualified=[other for other in project.comparison_buildings if not faults[other.id]],
        left_out={other: f"{sentence_case(write_list(reasons))}." for other, reasons in faults.items() if reasons},
        with_neighbours=with_neighbours and bool(neighbours),
    )


def _faults(other: ComparisonBuilding, building: Building, start: date) -> Iterator[str]:
    if category_key(other.category) != category_key(building.category):
        yield f"its category is {other.category}"
    elif {other.residential, building.residential} == {True, False}:
        yield f"it is stated {'to be' if other.residential else 'not to be'} residential, unlike {building.title}"
    if fold(other.socioeconomic_class) != fold(building.socioeconomic_class):
        yield f"its socio-economic class is {other.socioeconomic_class}"
    if other.registered:
        yield "it is part of a registered project"
    recent = Span.years_before(start, int(RECENT_YEARS.value))
    for event, day in (("built", other.built), ("first occupied", other.first_occupied)):
        if day not in recent:
            yield f"it was {event} on {write_day(day)}, not from {recent}"
    for kind, actual, target in (("heating", other.hdd, building.hdd), ("cooling", other.cdd, building.cdd)):
        assert target is not None
        if exceeds(abs(actual - target), target * DEGREE_DAY_VARIATION.value):
            variation = write_percent(DEGREE_DAY_VARIATION.value)
            yield f"its {write_number(actual)} {kind} degree days are more than {variation} from {write_number(target)}"
    if _is_home(other, building):
        if not other.year_round:
            yield "it is not stated to be a year-round residence"
    elif other.hours_per_week is None:
        yield "its weekly hours are not stated"
    elif other.hours_per_week < OPERATING_HOURS.value:
        yield f"it runs {write_number(other.hours_per_week)} hours a week, not {write_number(OPERATING_HOURS.value)}"


def _is_home(other: ComparisonBuilding, building: Building) -> bool:
    """Return whether a comparison building is tested as a home (para 12(f)), and not by its hours (para 12(g)).

    Where neither its category nor its own entry says, it is like the new building of the same category.
    """
    if (by_category := is_residential(other.category)) is not None:
        return by_category
    if other.residential is not None:
        return other.residential
    return bool(building.residential) and category_key(other.category) == category_key(building.category)
