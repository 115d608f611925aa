"""The text of AMS-III.C version 16.0, and our interpretations of what it leaves open."""

from methodologies.trace.sources import Interpretation, Text

TEXT = Text(
    "AMS-III.C", "16.0", "Emission reductions by electric and hybrid vehicles", "in force since 8 September 2022"
)

BOUNDS = Interpretation(
    "A 95% bound is an end of the two-sided interval",
    "It is the sample's mean, less or plus Student's t times its standard error, with no correction for a finite "
    "population, and never below 0. It applies whether or not the sample reaches 10% precision at 90% confidence.",
)
THRIFTIEST = Interpretation(
    "The top 20% are the thriftiest fifth of the vehicles",
    "Models are ranked by their consumption, and the mean is weighted by their numbers. Of the model that crosses "
    "the 20% mark, only as many vehicles count as are needed.",
)
CONTROL_GROUP = Interpretation(
    "A control group's figure takes no improvement factor",
    "It is measured in the year that it serves, so it has that year's technology already (para 38).",
)
BIOFUEL = Interpretation(
    "The biofuel discount is taken from the baseline",
    "The footnote to para 5 discounts the reductions by the blend's share. We do so for each group and year, as a "
    "step of its own. Where a group emits more than its baseline, that loss is not discounted.",
)
HIGHER_CONSUMPTION = Interpretation(
    "The maker's figure is a floor for a fully metered fleet too",
    "Tables 3 and 4 ask for the higher of the measured consumption and the maker's urban one. We apply that whether "
    "all vehicles are metered or a sample is.",
)
LOSSES = Interpretation(
    "Electricity is divided by one less the losses",
    "Equation 6 does so, although TOOL05's own equation multiplies by one plus the losses, which gives less.",
)
EACH_CATEGORY = Interpretation(
    "Equation 6 applies to each group by itself",
    "It is printed with a sum over vehicle categories, but gives the factor of one category.",
)
IDLE_ENERGY = Interpretation(
    "Energy without distance still emits",
    "Equation 4 would give no emissions for a group that drove no distance. We count the energy that it used.",
)
STATION_METERS = Interpretation(
    "A station's late meter is corrected against the claim",
    "Under approach 2, more electricity earns more. Readings that no calibration covers are therefore lowered, unless "
    "the group emits more than its baseline.",
)
