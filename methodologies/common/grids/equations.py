from typing import Annotated

from methodologies.trace.equations import equation
from methodologies.trace.formulas import Term, Terms, total
from methodologies.trace.sources import Citation, Interpretation

POOLED = Interpretation(
    "Three years are taken together",
    "A factor that is fixed in advance is the three years' emissions over their generation. The simple adjusted "
    "margin applies one λ to those, and the build margin is of the last year.",
)
UNIT_AGE = Interpretation(
    "A unit's age is counted at the end of the data year",
    "TOOL07 excludes units of more than ten years. We count to 31 December of the data year or, in a fiscal year, "
    "to the newest working unit's first day if that is later. Units of one day keep the order of their list.",
)

Emissions = Annotated[Terms, "CO2_m"]
Generation = Annotated[Terms, "EG_m"]


def _step(number: int) -> Citation:
    return Citation(f"CDM TOOL07 v07.0, step {number}")


@equation("CO2_m", "t", _step(4))
def emissions_by_efficiency(
    generation: Annotated[Term, "EG_m"], co2_factor: Annotated[Term, "EF_CO2"], efficiency: Annotated[Term, "η_m"]
) -> Term:
    """Emissions of a plant, from its efficiency."""
    return generation * co2_factor / efficiency


@equation("EF_grid", "t/MWh", _step(4))
def weighted_factor(emissions: Emissions, generation: Generation) -> Term:
    """Generation-weighted factor of some plants."""
    return total(emissions) / total(generation)


@equation("s_LCMR", "", _step(3))
def must_run_share(must_run: Annotated[Terms, "EG_LCMR"], others: Annotated[Terms, "EG_OM"]) -> Term:
    """Share of low-cost and must-run plants over five years."""
    return total(must_run) / (total(must_run) + total(others))


@equation("EF_OM,adj", "t/MWh", _step(4))
def adjusted_margin(
    simple: Annotated[Term, "EF_OM"], must_run: Annotated[Term, "EF_LCMR"], hours_share: Annotated[Term, "λ"]
) -> Term:
    """Simple adjusted operating margin."""
    return (1 - hours_share) * simple + hours_share * must_run


@equation("EG_20%", "GWh", _step(5))
def needed_generation(
    share: Annotated[Term, "p_BM"], generation: Generation, registered: Annotated[Terms, "EG_CDM"]
) -> Term:
    """Generation that the newest units must give."""
    return share * (total(generation) - total(registered))


@equation("EF_BM", "t/MWh", _step(5), [UNIT_AGE])
def build_margin(emissions: Emissions, generation: Generation) -> Term:
    """Build margin."""
    return total(emissions) / total(generation)


@equation("EF_CM", "t/MWh", _step(6))
def combined_margin(
    operating: Annotated[Term, "EF_OM"], build: Annotated[Term, "EF_BM"], weight: Annotated[Term, "w_OM"]
) -> Term:
    """Combined margin."""
    return weight * operating + (1 - weight) * build
