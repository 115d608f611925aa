"""The small-scale limit of Type III (AMS-III) methodologies, which caps tonnes of reductions, not energy savings."""

from typing import Annotated

from methodologies.common.claim.limits import Left, Limit
from methodologies.factors.constants import constant
from methodologies.trace.equations import equation
from methodologies.trace.formulas import Term, lowest
from methodologies.trace.sources import Citation

REDUCTIONS_LIMIT = constant("reductions_limit")


@equation("ER_limited,y", "t")
def within_limit(reductions: Annotated[Term, "ER_y"], left: Left) -> Term:
    """Reductions within the small-scale limit."""
    return lowest(reductions, left)


def type_three_limit(citation: Citation) -> Limit:
    cap = within_limit.citing(citation)
    return Limit(REDUCTIONS_LIMIT, citation, lambda place, reductions, _, left: cap(place, reductions, left))
