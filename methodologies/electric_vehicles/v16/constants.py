"""The constants of AMS-III.C version 16.0 and TOOL05, as cited figures."""

from methodologies.factors.constants import constant

IMPROVEMENT_RATE = constant("improvement_rate_vehicles", __package__)
NO_IMPROVEMENT = constant("no_improvement_vehicles", __package__)
THRIFTIEST_SHARE = constant("thriftiest_share", __package__)
BOUND_PROBABILITY = constant("bound_probability", __package__)
SURVIVAL_RATE = constant("survival_rate", __package__)
LARGEST_DIFFERENCE = constant("comparable_vehicles", __package__)
LARGEST_BLEND = constant("largest_blend", __package__)
LARGEST_PENETRATION = constant("largest_penetration", __package__)
DEFAULT_LOSSES = constant("tool05_losses", __package__)
OFF_GRID_LOSSES = constant("tool05_off_grid_losses", __package__)
DEFAULT_GRID_FACTOR = constant("tool05_grid_factor", __package__)
