"""The text of AMS-II.E that is cited, and our interpretations of what it leaves open."""

from methodologies.trace.sources import Interpretation, Text

TEXT = Text(
    "AMS-II.E",
    "10.0",
    "Energy efficiency and fuel switching measures for buildings",
    "as marked up for its revision",
)

BOTH_SIDES = Interpretation(
    "Both sides of each difference are shown",
    "Equations 2, 3 and 5 work on energy saved. We work out the baseline and the project apart, with the same "
    "factors, so that their difference is the sum of the three terms of equation 1, less any refrigerant.",
)
SAME_SEASON = Interpretation(
    "A part of a year is compared with the same days of the history",
    "The baseline is a third of what the three years used on the days whose month and day lie in the window, "
    "29 February included. For a whole year that is their mean, and a summer is compared with summers.",
)
SURVEY_BY_DAYS = Interpretation(
    "A surveyed baseline is shared out by days",
    "A survey's yearly figure replaces the history's readings of biomass. A part of a year takes its share of the "
    "year's days.",
)
BOUGHT_HEAT = Interpretation(
    "Bought heat and cooling count like a fuel",
    "Para 14 gives each form of energy its own factor. District heat or cooling is read in units of energy, needs a "
    "stated CO₂ factor, and has upstream leakage only where a factor is stated. It counts at a third for the 60 GWh "
    "limit.",
)
OWN_GENERATION = Interpretation(
    "Electricity made on the site counts as used",
    "What a building generates without fuel and uses itself is added to its electricity, in the baseline and in the "
    "project alike. A solar roof is therefore not claimed as efficiency.",
)
NO_KYOTO_GAS = Interpretation(
    "Refrigerants outside the Kyoto Protocol count as 0",
    "R-290, R-600a, R-717 and R-1234yf are not among the Protocol's greenhouse gases. What is charged is recorded, and "
    "adds no emissions. R-744 is CO₂, and counts by its mass.",
)
STRUCK_OUT_LEAKAGE = Interpretation(
    "Annex 1 still applies under a programme",
    "Paras 27 and 28 are struck out, but the annex that they refer to remains. We apply it to the fuels of retrofits.",
)
TOP_FIFTH = Interpretation(
    "The top 20% is rounded down",
    "Their emissions are worked out on the project building's grid and with the monitoring year's factors. Their "
    "mean energy per m² is the baseline for the 60 GWh limit.",
)
