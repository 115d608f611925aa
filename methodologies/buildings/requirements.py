"""The requirements of AMS-II.E that are not arithmetic, paraphrased, and its parameters that need a source."""

from collections.abc import Iterator

from methodologies.buildings.categories import fold
from methodologies.buildings.comparison import SMALLEST_SAMPLE, select
from methodologies.buildings.inputs import Biomass, BuildingProject
from methodologies.common.inputs.readings import Measure
from methodologies.common.requirements import duties
from methodologies.common.requirements.assessment import (
    CalculatedProject,
    Observation,
    Requirement,
    RequirementStatus,
    Topic,
)
from methodologies.common.requirements.parameters import (
    CALORIFIC_VALUE,
    CO2_FACTOR,
    GRID_FACTOR,
    OTHER_SUPPLIES,
    POWER_PLANTS,
    Parameter,
)
from methodologies.common.requirements.small_scale import estimate_within_limit
from methodologies.trace.sources import Address
from methodologies.trace.wording import write_count

_FUEL_ORDER = "Para 21 puts reliable local or national figures before IPCC's."
PARAMETERS = (
    CALORIFIC_VALUE.preferring("invoice", "measurement", "national", order=_FUEL_ORDER),
    CO2_FACTOR.preferring("invoice", "measurement", "national", order=_FUEL_ORDER),
    GRID_FACTOR,
    POWER_PLANTS,
    Parameter("grids", "losses", "technical losses", ("losses_by_year",)).preferring(
        "national", order="Para 18 asks for recent figures from the host country's utility or government."
    ),
    *OTHER_SUPPLIES,
    Parameter("biomass", "fnrb", "non-renewable fraction of biomass"),
    Parameter("biomass", "ef_projected", "CO₂ factor for biomass"),
    Parameter("biomass", "net_to_gross", "net-to-gross adjustment"),
    Parameter("buildings", "stoves", "performance of the stoves", excepting=("stoves.baseline",)),
    Parameter("buildings", "stoves.baseline", "wood burnt before the project"),
)
_FEWEST_CLASSES = 3


def _has_new(project: BuildingProject) -> bool:
    return any(building.kind == "new" for building in project.buildings)


def _has_retrofits(project: BuildingProject) -> bool:
    return any(building.kind == "retrofit" for building in project.buildings)


def _has_biomass(project: BuildingProject) -> bool:
    return bool(project.biomass) or Biomass.is_needed(project)


def _qualified(facts: CalculatedProject[BuildingProject]) -> Iterator[Observation]:
    for building in (building for building in facts.project.buildings if building.kind == "new"):
        count = len(select(facts.project, building).qualified)
        standing = RequirementStatus.MET if count >= SMALLEST_SAMPLE.value else RequirementStatus.UNMET
        message = f"{building.title} has {write_count(count, 'comparable building')}."
        yield Observation(standing, message, Address("comparison_buildings"))


def _classes(facts: CalculatedProject[BuildingProject]) -> Iterator[Observation]:
    study, address = facts.project.benchmark_study, Address("benchmark_study")
    if study is None:
        yield Observation(RequirementStatus.OPEN, "The classes have not been listed.", address)
        return
    classes = set(map(fold, study.socioeconomic_classes))
    standing = RequirementStatus.MET if len(classes) >= _FEWEST_CLASSES else RequirementStatus.UNMET
    yield Observation(standing, f"The study has {write_count(len(classes), 'class', 'classes')}.", address)
    for building in facts.project.buildings:
        if building.kind == "new" and fold(building.socioeconomic_class) not in classes:
            message = f"The class of {building.title} is not among them."
            yield Observation(RequirementStatus.UNMET, message, building.address("socioeconomic_class"))


REQUIREMENTS = (
    duties.general_guidelines(),
    estimate_within_limit("Para 8", on_savings=True),
    Requirement(
        "main_aim",
        Topic.APPLICABILITY,
        "Paras 1 and 9, and footnote 1",
        "The main aim is efficiency, in one building or in similar ones",
        "The buildings are commercial, institutional or residential, and their site is the boundary. A change of "
        "fuel is part of a package of efficiency measures at one place; on its own it belongs under AMS-III.B.",
    ),
    Requirement(
        "measurable",
        Topic.APPLICABILITY,
        "Paras 3 and 4",
        "The savings can be measured, and told from other changes",
        "Energy is metered directly, and weather, occupancy or use do not hide the effect of the measures.",
    ),
    Requirement(
        "service_level",
        Topic.APPLICABILITY,
        "Para 5",
        "The service levels are evidenced",
        "Attach the rated capacity or output of the old equipment and of the new.",
    ),
    Requirement(
        "double_counting",
        Topic.APPLICABILITY,
        "Paras 6 and 7, and footnote 2",
        "Nobody else can claim these savings",
        "No measure is part of another registered project; for appliances, the UNFCCC pipeline is checked before and "
        "afterwards. The design document says how manufacturers and others are kept from claiming.",
    ),
    duties.barrier("Preamble"),
    Requirement(
        "history",
        Topic.BASELINE,
        "Paras 10, 11 and 24(a)",
        "Records support the three years of history",
        "Attach the bills, and the specifications of the equipment that was replaced.",
        applies=_has_retrofits,
    ),
    Requirement(
        "validation_start",
        Topic.BASELINE,
        "Para 11",
        "Counting the history back from the start of validation is justified",
        "Say why those three years suit the baseline better than the three before the project's start date, and "
        "attach a record of the day on which validation began.",
        applies=lambda project: project.validation_start and _has_retrofits(project),
    ),
    Requirement(
        "stove_survey",
        Topic.BASELINE,
        "Para 20",
        "The survey of wood use follows AMS-II.G",
        "It gives the wood that each building's old stoves burnt in a year. Attach it, with its sample, its seasons "
        "and the way in which the wood was weighed.",
        applies=lambda project: any(building.surveyed_biomass for building in project.buildings),
    ),
    Requirement(
        "comparison_buildings",
        Topic.BASELINE,
        "Paras 10 to 12 and 25(a)",
        "The comparison buildings are described truly",
        "Categories, gross floor areas, energy use and hours of real use are evidenced; dwellings are primary "
        "residences; none is in a registered project. The district has its own local government, and is extended to "
        "all its neighbours or none. Degree days are the region's, fixed in advance. All of a new building's energy "
        "is metered. A retrofit is treated as new only for want of a history.",
        applies=_has_new,
    ),
    Requirement(
        "benchmark_sample",
        Topic.BASELINE,
        "Para 12(b) to (g)",
        "At least 100 comparison buildings qualify",
        "Each was built and first occupied in the five years before the project, and is like the new building.",
        applies=_has_new,
        compute=_qualified,
    ),
    Requirement(
        "socioeconomic_classes",
        Topic.BASELINE,
        "Para 12(e)",
        "There are at least three socio-economic classes",
        "They are set by income or by the price of property.",
        applies=_has_new,
        compute=_classes,
    ),
    Requirement(
        "socioeconomic_method",
        Topic.BASELINE,
        "Para 12(e), footnotes 6 and 7",
        "The classes rest on sound data",
        "They come from a survey of occupied units, public records, studies or prices per m², and the design "
        "document gives the method. Where these criteria do not fit, a revision is requested.",
        applies=_has_new,
    ),
    Requirement(
        "suppressed_demand",
        Topic.BASELINE,
        "Para 13 and footnote 9",
        "Demand was not suppressed",
        "If people used less energy than they needed, the methodology must first be revised.",
    ),
    duties.grid_factor("Paras 14 and 18"),
    Requirement(
        "grid_losses",
        Topic.BASELINE,
        "Para 18",
        "Grid losses are technical ones only",
        "A stated figure is recent, reliable and free of theft and other commercial loss. The default of 10% is for "
        "grid electricity where there is no such figure.",
    ),
    Requirement(
        "biomass",
        Topic.BASELINE,
        "Paras 2, 14, 16, 19, 20 and 26",
        "The biomass is non-renewable, and is handled as AMS-I.E and II.G say",
        "Show that it has been used since 31 December 1989. Its fraction, its factor, its leakage and any estimated "
        "saving follow those methodologies, and its use is monitored every year.",
        applies=_has_biomass,
    ),
    duties.reassessed("Usual CDM practice for renewals"),
    duties.sources("Paras 18 to 21"),
    Requirement(
        "all_fuels",
        Topic.MONITORING,
        "Paras 22 and 23",
        "Every fuel and refrigerant is entered",
        "That is each fuel before and after, including new ones, any bought heat or cooling, and electricity that is "
        "generated on the site. Say whether any equipment holds refrigerant; its emissions follow AMS-II.K.",
        assures=(Measure.FUEL, Measure.GENERATION, Measure.REFRIGERANT),
    ),
    Requirement(
        "transferred_equipment",
        Topic.MONITORING,
        "Para 15",
        "Transferred equipment is accounted for",
        "Say whether any came from another activity or went to one. If so, enter its leakage as a reading.",
        assures=(Measure.LEAKAGE,),
    ),
    *duties.under_a_programme("Annex 1", "The paragraph after para 28"),
)
