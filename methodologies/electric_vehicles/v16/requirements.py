"""What AMS-III.C version 16.0 requires beyond arithmetic, in our words."""

from collections.abc import Callable
from dataclasses import replace

from methodologies.common.inputs.readings import Measure
from methodologies.common.requirements import duties
from methodologies.common.requirements.assessment import Requirement, Topic
from methodologies.common.requirements.parameters import (
    CALORIFIC_VALUE,
    CO2_FACTOR,
    GRID_FACTOR,
    OTHER_SUPPLIES,
    POWER_PLANTS,
    Parameter,
)
from methodologies.common.requirements.small_scale import estimate_within_limit
from methodologies.electric_vehicles.v16 import eligibility
from methodologies.electric_vehicles.v16.inputs import VehicleGroupV16, VehicleProjectV16

PARAMETERS = (
    CALORIFIC_VALUE,
    CO2_FACTOR,
    GRID_FACTOR,
    POWER_PLANTS,
    Parameter("grids", "losses", "technical losses", ("losses_by_year",)),
    *OTHER_SUPPLIES,
    Parameter("vehicle_groups", "vehicle", "project vehicle's specification"),
    Parameter("vehicle_groups", "baseline.measurements", "measured baseline consumption"),
    Parameter("vehicle_groups", "baseline.models", "consumption of the comparable models"),
    Parameter("vehicle_groups", "baseline.consumption", "baseline consumption", ("baseline.basis",)),
    Parameter("vehicle_groups", "baseline.control_group", "control group's consumption").preferring(
        "records",
        order="Para 37 puts the company's own fleet first, then a like company's, then national figures, then IPCC's.",
    ),
    Parameter("vehicle_groups", "sales", "number of vehicles in operation", ("in_use",)),
)


def _for_any_group(test: Callable[[VehicleGroupV16], object]) -> Callable[[VehicleProjectV16], bool]:
    return lambda project: any(map(test, project.vehicle_groups))


def _of_option(option: str, paragraphs: str, title: str, text: str) -> Requirement:
    """Build a requirement that applies only if some group gets its baseline consumption by `option`.

    `option` is a field such as "measurements", or the `basis` of a stated consumption, such as "manufacturer".
    """

    def is_chosen(group: VehicleGroupV16) -> bool:
        return option == (group.baseline.basis if group.baseline.consumption else group.baseline.option)

    return Requirement(f"baseline_{option}", Topic.BASELINE, paragraphs, title, text, _for_any_group(is_chosen))


_APPLICABILITY = (
    replace(duties.general_guidelines(), paragraphs="Paras 15 and 46"),
    estimate_within_limit("Para 12"),
    Requirement(
        "new_vehicles",
        Topic.APPLICABILITY,
        "Paras 2 and 10",
        "The vehicles are new, and electric or hybrid",
        "They carry passengers or freight. Attach their specifications or registrations.",
    ),
    Requirement(
        "no_switch_to_biofuel",
        Topic.APPLICABILITY,
        "Para 3",
        "The project is no switch to biofuel",
        "Such a switch belongs under a methodology such as AMS-III.T or AMS-III.AK.",
    ),
    Requirement(
        "replacement_batteries",
        Topic.APPLICABILITY,
        "Para 4",
        "Owners can get replacement batteries of like quality",
        "Document the measures for that, or say that the batteries cannot be replaced.",
    ),
    Requirement(
        "distribution",
        Topic.APPLICABILITY,
        "Para 5",
        "The vehicles are distributed so that they can be tracked",
        "Explain how they reach their users, and how you follow them afterwards.",
    ),
    Requirement(
        "fossil_baseline",
        Topic.APPLICABILITY,
        "Para 5(a)",
        "The displaced vehicles burn fossil fuel",
        "Show the region's shares of fuels in each category, from a survey, official data or reviewed literature.",
    ),
    Requirement(
        "blend",
        Topic.APPLICABILITY,
        "Footnote to para 5",
        "Any biofuel blend is at most 20%, and is discounted",
        "Enter the blend with the group's baseline vehicle.",
        compute=eligibility.blend,
    ),
    Requirement(
        "battery_rules",
        Topic.APPLICABILITY,
        "Para 5(b)",
        "Batteries are used and disposed of lawfully",
        "Name the regulations that apply, and say how the project keeps to them.",
    ),
    Requirement(
        "battery_performance",
        Topic.APPLICABILITY,
        "Para 6",
        "The batteries have a minimum specification",
        "State it: depth of discharge, cycles, range on one charge and lifetime, for example.",
    ),
    Requirement(
        "no_double_counting",
        Topic.APPLICABILITY,
        "Para 7",
        "Nobody else claims these reductions",
        "Show contracts with the users, a full inventory, or a unique identification of each vehicle.",
    ),
    Requirement(
        "unique_identifiers",
        Topic.APPLICABILITY,
        "Para 7",
        "Each listed vehicle has an identifier of its own",
        "Enter its VIN or number plate, or say which other means rules out double counting.",
        compute=eligibility.unique_identifiers,
        explainable=True,
    ),
    Requirement(
        "renewable_supply",
        Topic.APPLICABILITY,
        "Paras 8, 9, 24 and 25",
        "Any dedicated renewable supply is claimed apart",
        "Its reductions belong under AMS-I.F, with additionality of their own, and Tonnetrace does not calculate them. "
        "Say whether the stations have such a supply.",
    ),
    Requirement(
        "comparable",
        Topic.APPLICABILITY,
        "Para 11(b)",
        "Capacity and power are within 20% of the baseline vehicle's",
        "Each group's vehicle is compared with its own baseline vehicle.",
        compute=eligibility.comparable,
    ),
    Requirement(
        "small_scale",
        Topic.APPLICABILITY,
        "Para 12",
        "The reductions are at most 60,000 t a year",
        "A year above that is claimed only up to the limit. Say why it went above.",
        compute=eligibility.within_limit,
        explainable=True,
    ),
    Requirement(
        "charging_boundary",
        Topic.APPLICABILITY,
        "Para 19",
        "The boundary has the vehicles, their area and their charging",
        "Name the vehicles, where they run, and the stations and sources of electricity that serve them.",
    ),
)
_ADDITIONALITY = (
    replace(
        duties.barrier("Para 21, option 1"),
        text="Show that a barrier listed in TOOL21 would have stopped it. That may be a barrier for the buyers, the "
        "users or those who provide the charging.",
        applies=eligibility.needs_barrier,
    ),
    Requirement(
        "market_penetration",
        Topic.ADDITIONALITY,
        "Para 22, option 2",
        "Such vehicles are at most 2.5% of their category's sales",
        "If that holds for every group, no barrier needs to be shown. If not, remove the shares and show a barrier.",
        applies=lambda project: project.market_penetration,
        compute=eligibility.market_penetration,
    ),
    Requirement(
        "latest_sales_data",
        Topic.ADDITIONALITY,
        "Para 22, option 2",
        "The shares are the latest that there were, for all makers",
        "They are of the most recent years available when the design was submitted, and of the whole category.",
        applies=lambda project: project.market_penetration,
    ),
)
_BASELINE = (
    Requirement(
        "same_category",
        Topic.BASELINE,
        "Paras 11(a) and 23",
        "Each baseline vehicle is of the same category, and would have given the same service",
        "A scooter is compared with a scooter, and a bus with a bus.",
    ),
    _of_option(
        "measurements",
        "Paras 33 and 36(a)",
        "The measured vehicles are a random sample of a cautious category",
        "They were measured on the highway. Locally built vehicles were measured in like traffic, and are no older, "
        "larger or heavier than the baseline's.",
    ),
    _of_option(
        "models",
        "Para 34",
        "The models are all the comparable ones in the region",
        "Each has its maker's figure for the highway, and the number of it that is in use.",
    ),
    _of_option(
        "operational",
        "Para 35(a)",
        "An identified vehicle has at least a year of records",
        "It runs in the same area and in like conditions, and will not be replaced during the project.",
    ),
    _of_option(
        "manufacturer",
        "Para 35(b)",
        "The maker's figure for an identified vehicle is conservative",
        "The vehicle runs in the same area and in like conditions, and will not be replaced during the project. Say "
        "why there is no year of records, and why the figure is no higher than in the baseline's real conditions.",
    ),
    _of_option(
        "literature",
        "Para 36(b)",
        "The literature is independent, and conservative",
        "The baseline vehicles are locally built and have no maker's figure. The source is reviewed or from a "
        "recognised body, and measured vehicles that are no thirstier, outside towns.",
    ),
    _of_option(
        "control_group",
        "Paras 37 and 38",
        "The control group is large enough, and no thirstier than the baseline",
        "No vehicle with suitable records can be identified. The group is no older, runs in no worse traffic, has like "
        "air conditioning, and is monitored every year.",
    ),
    _of_option(
        "statistics",
        "Para 39",
        "No better option has data",
        "Say why options 1 to 4 cannot be used, and name the public statistics.",
    ),
    Requirement(
        "electricity_factor",
        Topic.BASELINE,
        "Tables 2 and 7",
        "The grid factor and the losses follow TOOL05",
        "Say which of its scenarios and options applies to each grid, and who worked out any figure but a default.",
    ),
    duties.reassessed("Usual CDM practice for renewals"),
    duties.sources("Paras 32 to 39, and tables 2 to 8"),
)
_MONITORING = (
    Requirement(
        "sample",
        Topic.MONITORING,
        "Tables 1, 3 and 4",
        "The sample is documented",
        "Say how each year's vehicles were drawn from the whole fleet, and how their readings were taken.",
        applies=_for_any_group(lambda group: group.samples is not None),
    ),
    Requirement(
        "share_in_use",
        Topic.MONITORING,
        "Table 8",
        "The share in use comes from a representative survey",
        "Say who was asked in each year, and how those who did not answer were counted.",
        applies=_for_any_group(lambda group: group.in_use),
        assures=("in_use",),
    ),
    Requirement(
        "charging_invoices",
        Topic.MONITORING,
        "Table 9",
        "The stations' electricity agrees with invoices",
        "Enter the invoices under Monitoring data, or explain a difference. Driver logs may serve in their place.",
        applies=_for_any_group(lambda group: group.is_by_charging),
        compute=eligibility.invoices,
        explainable=True,
        assures=(Measure.ELECTRICITY,),
    ),
)
REQUIREMENTS = (*_APPLICABILITY, *_ADDITIONALITY, *_BASELINE, *_MONITORING)
