"""The text of AMS-III.AY that is cited, and our interpretations of what it leaves open."""

from methodologies.trace.sources import Interpretation, Text

TEXT = Text("AMS-III.AY", "01", "Introduction of LNG buses to existing and new bus routes", "as put to EB 66")

NUMBERING = Interpretation(
    "Two equations are numbered 3",
    "Project emissions and reductions are both equation 3, and some references are one paragraph out (12 for 11, "
    "and 13 for 12). We cite each rule by the paragraph in which it stands.",
)
SAME_DISTANCE = Interpretation(
    "The baseline bus drives as far as the LNG bus",
    "Para 2(a) and (g) fix the routes and the frequency, so we take the LNG bus's distance as the baseline bus's. "
    "Distance and LNG count on the route that their reading names, or else on the bus's own route on that day.",
)
MANUFACTURER_ALONE = Interpretation(
    "A manufacturer's figure alone does not settle an existing route",
    "Where option (a) has no operational figure, an existing route is treated like a new one: it takes the option "
    "that gives the lowest baseline in that year.",
)
CONTROL_EVERY_YEAR = Interpretation(
    "A control group is needed every year",
    "Para 12 has option (b) monitored throughout. So an existing route with a control group and no option (a) needs "
    "the group's figure for every year, and option (c) does not stand in for a missing one.",
)
AT_THE_SAME_TIME = Interpretation(
    "One type of bus means one at a time",
    "We read para 2(c) as being about buses that serve a route on the same day. A later model may follow an earlier "
    "one, a difference can be explained, and LNG from two suppliers is one fuel.",
)
BEST_ROUTES = Interpretation(
    "The top 20% of routes is measured by distance",
    "For option (c) we rank the routes by fuel per km, and take the best until they make up 20% of all distance. "
    "Of the route that crosses that mark, only the part needed counts.",
)
FACTOR_UNIT = Interpretation(
    "The LNG factor may be per GJ or per TJ",
    "Equation 3 has the CO₂ factor per GJ, and its table has it per TJ. Every value here carries its unit, so "
    "either gives the same result.",
)
LOWER_BOUNDS = Interpretation(
    "IPCC's lower bounds apply to the project's LNG too",
    "The text prescribes the lower bounds on both sides, although for the project they favour the claim. We follow "
    "it, and a warning says what the upper bounds would cost.",
)
