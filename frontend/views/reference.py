"""The reference pages of the methodologies, made from their code. They hold nobody's data, so need no sign-in."""

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from frontend.pages import page
from frontend.shown import mathematics
from methodologies.catalogue import catalogue_of
from methodologies.factors.ipcc import CALORIFIC_VALUE, CO2_FACTOR, FUEL_TYPES, Estimate
from methodologies.registry import METHODOLOGIES, find_methodology
from methodologies.trace.document import Json
from methodologies.trace.equations import Equation
from methodologies.trace.wording import write_unit


@login_not_required
@require_safe
def index(request: HttpRequest) -> HttpResponse:
    return page(request, "reference/index.html", methodologies=METHODOLOGIES)


@login_not_required
@require_safe
def methodology(request: HttpRequest, code: str, version: str) -> HttpResponse:
    requested = find_methodology(code, version)
    if requested is None:
        raise Http404
    catalogue = catalogue_of(requested)
    return page(
        request,
        "reference/methodology.html",
        methodology=requested,
        catalogue=catalogue,
        topics=[(topic, list(map(_typeset, equations))) for topic, equations in catalogue.equations.items()],
        factors=[(factor, mathematics.symbol(factor.symbol)) for factor in catalogue.factors],
        fuels=[
            (fuel, [[fuel.values[of][estimate] for estimate in Estimate] for of in (CALORIFIC_VALUE, CO2_FACTOR)])
            for fuel in FUEL_TYPES.values()
            if fuel.family != "biomass"
        ],
    )


def _typeset(equation: Equation) -> Json:
    return {
        "label": equation.label,
        "citation": equation.citation,
        "symbol": mathematics.symbol(equation.symbol),
        "unit": write_unit(equation.unit.name) if equation.unit else "",
        "lines": [mathematics.in_symbols(equation.formula, equation.symbols)],
        "variables": [
            (mathematics.symbol(symbol), name.replace("_", " ").replace("co2", "CO₂").replace("lng", "LNG"))
            for name, symbol in equation.symbols.items()
        ],
    }
