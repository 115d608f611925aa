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
STRUCK_OUT_LEAKAGE = Interpretation(
    "Annex 1 still applies under a programme",
    "Paras 27 and 28 are struck out, but the annex that they refer to remains. We apply it to the fuels of retrofits.",
)
TOP_FIFTH = Interpretation(
    "The top 20% is rounded down",
    "Their emissions are worked out on the project building's grid and with the monitoring year's factors. Their "
    "mean energy per m² is the baseline for the 60 GWh limit.",
)
