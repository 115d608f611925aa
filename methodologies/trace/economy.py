"""Fuel economy, such as 2.5 km/L, and the step that turns it into the consumption with which equations calculate."""

from dataclasses import replace
from typing import Annotated

from methodologies.trace.equations import equation
from methodologies.trace.figures import Figure, Place
from methodologies.trace.formulas import Term


@equation("SFC", "L/100km")
def consumption_of_economy(economy: Annotated[Term, "FE"]) -> Term:
    """Consumption, from a stated fuel economy."""
    return 1 / economy


def as_consumption(stated: Figure) -> Figure:
    """Return the reciprocal of a figure that is an economy, or any other figure as it is.

    The reciprocal takes over the figure's symbol and label. Its operand is the economy, as it was stated.
    """
    if not stated.unit.is_economy:
        return stated
    economy = replace(stated, symbol="FE", label=f"{stated.label}, stated as an economy")
    reciprocal = consumption_of_economy.named(f"{stated.key}/reciprocal", stated.symbol, stated.label)
    return reciprocal.giving(stated.unit.as_consumption.name)(Place(titles=(stated.subject,)), economy)
