"""The requirements of AMS-III.B that are not arithmetic, paraphrased, and its parameters that need a source."""

from methodologies.common.inputs.readings import Measure
from methodologies.common.requirements import duties
from methodologies.common.requirements.assessment import Requirement, Topic
from methodologies.common.requirements.parameters import CALORIFIC_VALUE, CO2_FACTOR, OTHER_SUPPLIES
from methodologies.common.requirements.small_scale import estimate_within_limit

PARAMETERS = (CALORIFIC_VALUE, CO2_FACTOR, *OTHER_SUPPLIES)

REQUIREMENTS = (
    duties.general_guidelines(),
    estimate_within_limit("Para 2"),
    Requirement(
        "existing_application",
        Topic.APPLICABILITY,
        "Para 1 and footnote 1",
        "An existing plant changes from one fossil fuel to another",
        "It may serve industry, homes, commerce, an institution or power generation. A new plant needs a baseline "
        "of its own, which this methodology does not give.",
    ),
    Requirement(
        "main_aim",
        Topic.APPLICABILITY,
        "Para 1",
        "The main aim is the change of fuel",
        "A project that is mainly about saving energy belongs under AMS-II.D or AMS-II.E.",
    ),
    Requirement(
        "boundary",
        Topic.APPLICABILITY,
        "Para 3",
        "The boundary is the site where the fuel is burnt",
        "Describe the site, and the equipment that the change affects.",
    ),
    duties.barrier("Preamble"),
    Requirement(
        "history",
        Topic.BASELINE,
        "Paras 4 and 8(a)",
        "The history is complete and typical",
        "Fuel and output before the switch come from monitoring or records, over a long enough time, and show the "
        "plant's present emissions per unit of output.",
    ),
    duties.reassessed("Usual CDM practice for renewals"),
    duties.sources("Paras 4 and 5"),
    Requirement(
        "coal_tests",
        Topic.BASELINE,
        "Para 9",
        "Coal that is normally tested takes its factor from the tests",
        "Say whether samples are usually tested when this coal is bought. If so, mark the fuel as sampled and enter "
        "the results as deliveries.",
        applies=lambda project: any(fuel.ipcc.family == "coal" for fuel in project.fuels),
    ),
    Requirement(
        "all_fuels",
        Topic.MONITORING,
        "Para 5",
        "Every fuel burnt after the switch is entered",
        "That includes old fuels kept for start-up or as a reserve.",
        assures=(Measure.FUEL,),
    ),
    Requirement(
        "records",
        Topic.MONITORING,
        "Para 8(b) and footnote 2",
        "Fuel and output are monitored, and backed by receipts",
        "Say how both are measured and filed, and attach the receipts for the fuel.",
        assures=(Measure.FUEL, Measure.OUTPUT),
    ),
    *duties.under_a_programme("Para 10 and Annex 1", "The paragraph after para 10"),
)
