"""The reference pages of the methodologies, made from their code. They hold nobody's data, so need no sign-in."""

from collections.abc import Iterable, Sequence

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.text import slugify
from django.views.decorators.http import require_safe

from frontend.pages import page
from frontend.shown import mathematics
from methodologies.catalogue import catalogue_of
from methodologies.clause_table import ClauseRow, Item, clause_table, title_of
from methodologies.common.checks import Rule
from methodologies.common.requirements.assessment import Requirement
from methodologies.factors.ipcc import CALORIFIC_VALUE, CO2_FACTOR, FUEL_TYPES, Estimate
from methodologies.registry import METHODOLOGIES, find_methodology
from methodologies.trace.document import Json
from methodologies.trace.equations import Equation
from methodologies.trace.figures import Figure
from methodologies.trace.sources import Interpretation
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
        clauses=list(map(_linked, clause_table(requested, catalogue))),
        interpretations=_with_anchors(catalogue.interpretations),
        requirements=[(duty, _anchor(duty), duty.compute is not None) for duty in requested.requirements],
        rules=_with_anchors(catalogue.rules),
        factors=[(factor, _anchor(factor), mathematics.symbol(factor.symbol)) for factor in catalogue.factors],
        fuels=[
            (fuel, [[fuel.values[of][estimate] for estimate in Estimate] for of in (CALORIFIC_VALUE, CO2_FACTOR)])
            for fuel in FUEL_TYPES.values()
            if fuel.family != "biomass"
        ],
    )


def _anchor(item: Item) -> str:
    """Return the id of the item's place on the page."""
    match item:
        case Equation():
            name = f"equation {item.id}"
        case Rule():
            name = f"check {item.code}"
        case Requirement():
            name = f"requirement {item.id}"
        case Figure():
            name = f"constant {item.key.removeprefix('published/')}"
        case Interpretation():
            name = f"interpretation {item.title}"
    return slugify(name.replace(".", " "))


def _with_anchors(items: Iterable[Item]) -> list[tuple[Item, str]]:
    return [(item, _anchor(item)) for item in items]


def _links(items: Iterable[Item]) -> list[tuple[str, str, str]]:
    """Return each item's title and anchor, and the severity of a check."""
    return [(title_of(item), _anchor(item), item.severity if isinstance(item, Rule) else "") for item in items]


def _linked(row: ClauseRow) -> Json:
    by_label: dict[str, Sequence[Item]] = {
        **{treatment.value: items for treatment, items in row.treatments.items()},
        "Constants": [item for item in row.items if isinstance(item, Figure)],
        "Interpreted": [item for item in row.items if isinstance(item, Interpretation)],
    }
    return {
        "name": row.name,
        "clause": row.clause,
        "links": [(label, _links(items)) for label, items in by_label.items() if items],
    }


def _typeset(equation: Equation) -> Json:
    return {
        "anchor": _anchor(equation),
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
