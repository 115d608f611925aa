"""The requirements of AMS-III.AY that are not arithmetic, paraphrased, and its parameters that need a source."""

from dataclasses import replace

from methodologies.common.inputs.readings import Measure
from methodologies.common.requirements import duties
from methodologies.common.requirements.assessment import Requirement, Topic
from methodologies.common.requirements.parameters import CALORIFIC_VALUE, CO2_FACTOR, OTHER_SUPPLIES, Parameter
from methodologies.common.requirements.small_scale import estimate_within_limit
from methodologies.lng_buses import cross_checks, eligibility
from methodologies.lng_buses.inputs import BusProject

_FUEL_ORDER = "The text's tables put invoices first, then own measurements or national figures, and IPCC last."
PARAMETERS = (
    CALORIFIC_VALUE.preferring("invoice", order=_FUEL_ORDER),
    CO2_FACTOR.preferring("invoice", order=_FUEL_ORDER),
    *OTHER_SUPPLIES,
    Parameter("routes", "sfc.identified.operational", "consumption in operation"),
    Parameter("routes", "sfc.identified.manufacturer", "manufacturer's consumption"),
    Parameter("routes", "sfc.control_group", "control group's consumption").preferring(
        "records",
        "measurement",
        order="Para 11(b) puts the company's own routes first, then a similar company's, national figures, and IPCC.",
    ),
    Parameter("routes", "sfc.top_routes", "consumption of the earlier routes"),
    Parameter("bus_lifetime", "mean_age", "age of baseline buses", ("sample_ages",)),
)


def _has_new_routes(project: BusProject) -> bool:
    return any(route.kind == "new" for route in project.routes)


REQUIREMENTS = (
    duties.general_guidelines(),
    estimate_within_limit("Para 3"),
    Requirement(
        "new_lng_buses",
        Topic.APPLICABILITY,
        "Paras 1, 2(b) and 2(f)",
        "The buses are new, run on LNG and carry only passengers",
        "Attach the specifications behind the capacity, power and air conditioning of project and baseline buses.",
    ),
    Requirement(
        "fixed_routes",
        Topic.APPLICABILITY,
        "Paras 2(a), 2(c) and 2(g)",
        "Routes are fixed, and served as often as before",
        "On each route, the baseline has a single type of bus and a single fuel, at the project's frequency.",
    ),
    Requirement(
        "comparable_buses",
        Topic.APPLICABILITY,
        "Para 2(f)",
        "Each bus is like the baseline bus of its routes",
        "On every route that it serves, its capacity and power are within 10% of that bus's, and it has air "
        "conditioning if that bus had.",
        compute=eligibility.comparable_buses,
    ),
    Requirement(
        "one_type_of_bus",
        Topic.APPLICABILITY,
        "Para 2(c)",
        "Each route has one type of LNG bus at a time",
        "Buses that serve a route on the same day share their capacity, power and air conditioning. Where they "
        "differ, say why they are one type all the same. LNG from several suppliers is one fuel.",
        compute=eligibility.one_type_at_a_time,
        explainable=True,
    ),
    Requirement(
        "new_routes",
        Topic.APPLICABILITY,
        "Paras 2(e), 7 and 13",
        "New routes were planned for new fossil fuel buses",
        "Attach the authority's or the company's plan. Every consumption figure for a new route is for new buses.",
        applies=_has_new_routes,
    ),
    Requirement(
        "planned_earlier",
        Topic.APPLICABILITY,
        "Para 2(e)",
        "The plans for new routes came before the project",
        "Each plan is dated before the project's start.",
        applies=_has_new_routes,
        compute=eligibility.planned_earlier,
    ),
    Requirement(
        "double_counting",
        Topic.APPLICABILITY,
        "Para 2(h)",
        "Nobody else can claim these reductions",
        "Say which contracts or identification bind the operator, the owner, the manufacturer and the LNG supplier, "
        "and where the design document describes that.",
    ),
    Requirement(
        "unique_identifiers",
        Topic.APPLICABILITY,
        "Para 2(h)",
        "Every bus has an identifier of its own",
        "Identifiers are compared without regard to letter case, spaces and hyphens.",
        applies=lambda project: any(bus.identifier for bus in project.buses),
        compute=eligibility.unique_identifiers,
    ),
    Requirement(
        "boundary",
        Topic.APPLICABILITY,
        "Para 4",
        "The boundary is complete",
        "It takes in the buses, the area that they serve, and wherever they are fuelled, repaired and serviced.",
    ),
    replace(duties.barrier("Para 15, option 1"), applies=lambda project: not eligibility.share_is_small(project)),
    Requirement(
        "market_share",
        Topic.ADDITIONALITY,
        "Para 15, option 2",
        "LNG buses are at most 5% of the region's buses",
        "If they are, no barrier needs to be shown. If they are not, remove the count and show a barrier.",
        applies=lambda project: project.market_share,
        compute=eligibility.market_share,
    ),
    Requirement(
        "market_count",
        Topic.ADDITIONALITY,
        "Para 15, option 2",
        "The buses were counted beforehand, and all of them",
        "The count is from before the project, and includes buses outside public transport.",
        applies=eligibility.share_is_small,
    ),
    Requirement(
        "baseline_scenario",
        Topic.BASELINE,
        "Paras 2(d) and 5 to 7",
        "The baseline is the most plausible scenario",
        "Weigh the region's other ways to give the same service. Existing routes would have gone on as they were, "
        "with the usual upkeep and replacement; new ones would have had comparable new buses.",
    ),
    Requirement(
        "liquid_baseline_fuels",
        Topic.BASELINE,
        "Paras 7 and 9",
        "Baseline fuels are liquid fossil fuels",
        "Such as diesel or gasoline.",
        compute=eligibility.liquid_baseline_fuels,
    ),
    Requirement(
        "bus_ages",
        Topic.BASELINE,
        "Para 8",
        "The ages of buses are evidenced",
        "Each replaced bus's age is on record. The mean age is from registration statistics, a sample or a survey.",
        applies=lambda project: project.bus_lifetime or any(route.kind == "existing" for route in project.routes),
    ),
    Requirement(
        "identified_bus",
        Topic.BASELINE,
        "Paras 9 and 11(a)",
        "The identified bus ran the same route",
        "Its figure is from records under baseline conditions wherever those exist. A manufacturer's figure is shown "
        "to be conservative for the way the buses run.",
        applies=lambda project: any(route.sfc.identified for route in project.routes),
    ),
    Requirement(
        "control_group",
        Topic.BASELINE,
        "Paras 11(b) and 12",
        "The control group is sound, and conservative",
        "Say why option (a) could not be used. The group is large enough or comes from statistics, and is monitored "
        "throughout. Its buses are no older or smaller, in no worse traffic, and no heavier on air conditioning.",
        applies=lambda project: any(route.sfc.control_group for route in project.routes),
    ),
    Requirement(
        "top_routes",
        Topic.BASELINE,
        "Para 11(c)",
        "The ranking covers all earlier routes",
        "Say why options (a) and (b) could not be used. The ranking rests on each bus's records for the three years "
        "before the project, and on fewer only where no more exist.",
        applies=lambda project: any(route.sfc.top_routes for route in project.routes),
    ),
    Requirement(
        "a_year_of_records",
        Topic.BASELINE,
        "Paras 11(a) and 11(c)",
        "Operating records cover at least a year",
        "That holds for an identified bus and for the earlier routes.",
        applies=lambda project: any(route.sfc.identified or route.sfc.top_routes for route in project.routes),
        compute=eligibility.a_year_of_records,
    ),
    duties.reassessed("Para 10"),
    duties.sources("Tables of parameters"),
    Requirement(
        "fixed_baseline_values",
        Topic.BASELINE,
        "Tables on the baseline fuel",
        "Baseline fuel values stay fixed",
        "The calculation sees to it: only deliveries from before the crediting period count.",
        compute=eligibility.fixed_baseline_values,
    ),
    Requirement(
        "fuel_values",
        Topic.MONITORING,
        "Tables on calorific values and CO₂ factors",
        "Fuel values are measured and reviewed properly",
        "Measurements follow a fuel standard, in a laboratory with ISO 17025 or its equal, at a sample of the city's "
        "stations. An invoice's CO₂ factor counts only beside its calorific value. National defaults are for liquid "
        "fuels, well documented and reviewed yearly; IPCC's follow its revisions. A calorific value below IPCC's "
        "range is explained or measured again.",
        assures=("deliveries",),
    ),
    Requirement(
        "values_of_deliveries",
        Topic.MONITORING,
        "Tables on the LNG's values",
        "Every LNG delivery has its values",
        "Where they come from invoices or measurements, each delivery has a calorific value and a CO₂ factor.",
        compute=eligibility.values_of_deliveries,
        assures=("deliveries",),
    ),
    Requirement(
        "records",
        Topic.MONITORING,
        "Tables on distance and LNG",
        "Fills are all metered, and distances fit the route maps",
        "The station meters every fill, and the distances have been compared with the length of the routes.",
        assures=(Measure.DISTANCE, Measure.ODOMETER, Measure.FUEL),
    ),
    Requirement(
        "odometers",
        Topic.MONITORING,
        "Table on distance",
        "Distances come from odometers",
        "Where a bus's distance was entered as a sum, say how it was taken from its odometer.",
        compute=eligibility.odometers,
        explainable=True,
        assures=(Measure.DISTANCE,),
    ),
    Requirement(
        "odometers_against_logs",
        Topic.MONITORING,
        "Table on distance",
        "Odometers agree with driver logs",
        "They are compared on the days that both cover. At stake is the baseline of the distance that no log confirms.",
        compute=cross_checks.odometers_against_logs,
        explainable=True,
        assures=(Measure.ODOMETER,),
    ),
    Requirement(
        "lng_against_invoices",
        Topic.MONITORING,
        "Table on LNG",
        "Metered LNG agrees with the invoices",
        "They are compared by energy, year by year. At stake is the CO₂ of LNG that was bought and not metered.",
        compute=cross_checks.lng_against_invoices,
        explainable=True,
        assures=(Measure.FUEL,),
    ),
    *duties.under_a_programme("Para 19"),
)
