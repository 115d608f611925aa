"""The steps from a period's capped reductions to its claim: deducting any deficit, and rounding down."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from methodologies.common.checks import Checks, warning
from methodologies.common.days import Span
from methodologies.trace.arithmetic import NOISE_DECIMALS
from methodologies.trace.equations import equation
from methodologies.trace.figures import Figure, Place
from methodologies.trace.formulas import Term, Terms, greatest, lowest, round_down, total
from methodologies.trace.sources import Address, Citation

DEFICIT = warning(
    "claim.deficit",
    "Deficit",
    "A year had negative reductions. They are taken from positive years before anything more is claimed.",
)
_DEFICITS = Citation("Usual CDM practice for negative reductions", confirmed=False)
_WHOLE_TONNES = Citation("Usual CDM practice: only whole tonnes are claimed", confirmed=False)

Limited = Annotated[Term, "ER_limited,y"]
Owed = Annotated[Term, "D"]


@equation("ER_y", "t")
def reductions(
    baseline: Annotated[Term, "BE_y"], project: Annotated[Term, "PE_y"], leakage: Annotated[Term, "LE_y"]
) -> Term:
    """Emission reductions."""
    return baseline - project - leakage


@equation("D_y", "t", _DEFICITS)
def shortfall(reductions: Limited) -> Term:
    """Deficit of a negative year."""
    return greatest(-reductions, 0)


@equation("D", "t", _DEFICITS)
def deficit(brought_forward: Annotated[Terms, "D_in"], shortfalls: Annotated[Terms, "D_y"]) -> Term:
    """Earlier negative reductions to be deducted."""
    return total(brought_forward) + total(shortfalls)


@equation("D_paid,y", "t", _DEFICITS)
def deficit_paid(reductions: Limited, deficit: Owed, paid_by_earlier_years: Annotated[Terms, "D_paid"]) -> Term:
    """Deficit taken from this year."""
    return lowest(greatest(reductions, 0), deficit - total(paid_by_earlier_years))


@equation("D_out", "t", _DEFICITS)
def deficit_left(deficit: Owed, paid: Annotated[Terms, "D_paid,y"]) -> Term:
    """Deficit carried to the next period."""
    return deficit - total(paid)


@equation("ΔD", "t", _DEFICITS)
def deficit_change(brought_forward: Annotated[Terms, "D_in"], carried_on: Annotated[Term, "D_out"]) -> Term:
    """Deficit paid back, less deficit added."""
    return total(brought_forward) - carried_on


@equation("C_y", "t", _WHOLE_TONNES)
def claimable(reductions: Limited, deficit_paid: Annotated[Term, "D_paid,y"]) -> Term:
    """Claim."""
    return round_down(greatest(reductions, 0) - deficit_paid)


@dataclass(frozen=True)
class Settlement:
    """The result of `settle`: each year's claim, the deficit repaid (`change`) and the deficit still owed (`left`)."""

    claims: list[Figure]  # by year
    change: Figure
    left: Figure


def settle(
    place: Place, span: Span, years: Sequence[tuple[Place, Figure]], brought_forward: Sequence[Figure], checks: Checks
) -> Settlement:
    """Deduct the deficit from the positive years, earliest first, and round each claim down. Warn of any deficit."""
    owed = deficit(place, brought_forward, [shortfall(year, limited) for year, limited in years])
    paid: list[Figure] = []
    claims = []
    for year, limited in years:
        paid.append(deficit_paid(year, limited, owed, list(paid)))
        claims.append(claimable(year, limited, paid[-1]))
    left = deficit_left(place, owed, paid)
    if round(owed.value, NOISE_DECIMALS):
        outcome = f"the next period takes over {left}" if round(left.value, NOISE_DECIMALS) else "it is fully deducted"
        checks.add(
            DEFICIT,
            f"A deficit of {owed} from negative years stands against {span}, and {outcome}. "
            "Explain why emissions were above the baseline.",
            Address("periods"),
            span,
        )
    return Settlement(claims, deficit_change(place, brought_forward, left), left)
