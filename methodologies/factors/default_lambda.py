"""Default values of λ from TOOL07, the UNFCCC's rules for calculating a grid's emission factor.

λ is the share of the year's hours in which low-cost and must-run plants, such as hydro, would meet any extra demand.
"""

import csv
from importlib.resources import files

from methodologies.factors.constants import PUBLISHED
from methodologies.trace.arithmetic import exceeds
from methodologies.trace.figures import Figure, Published
from methodologies.trace.sources import Citation

_ROWS = list(
    csv.reader(files(__package__).joinpath("grid_default_lambda.csv").read_text(encoding="utf-8").splitlines())
)[1:]


def default_lambda(must_run_share: float) -> Figure:
    """Return the default λ for a grid where must-run plants generate `must_run_share` (0 to 1) of the electricity.

    The table has a row for each range of shares. A share on the boundary of two ranges belongs to the higher range.
    """
    low, high, value = [row for row in _ROWS if not exceeds(float(row[0]), 100 * must_run_share)][-1]
    label = f"Default λ, where must-run plants give {low}% to {high}%"
    origin = Published(Citation("CDM TOOL07 v07.0, default values for λ"))
    return PUBLISHED.given(f"lambda_{value}", "λ", label, float(value), origin)
