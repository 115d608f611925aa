"""The paragraphs and monitoring tables of AMS-III.AY. It has no footnotes, and its tables have no numbers."""

from methodologies.common.requirements.clauses import (
    CALORIFIC_VALUE_EQUATIONS,
    CO2_FACTOR_EQUATIONS,
    UPSTREAM_LEAKAGE,
    Clause,
    no_leakage,
    type_three_limit,
)

_ALL_TABLES = "tables of parameters"
_FUEL_TABLES = (_ALL_TABLES, "tables on calorific values and co₂ factors")
_BASELINE_FUEL_TABLES = (*_FUEL_TABLES, "tables on the baseline fuel")
_LNG_TABLES = (*_FUEL_TABLES, "tables on the lng's values")
_RECORD_TABLES = "tables on distance and lng"
_FIXED, _MONITORED = "A parameter that is not monitored", "A monitored parameter"
_BASELINE_FACTOR = "lng_buses.equations.baseline_factor"
_CHOICE = "A result says which option was taken for this figure, and why."

CLAUSES = (
    Clause("preamble", "General guidelines"),
    Clause("para 1", "New LNG buses"),
    Clause("para 2(a)", "Fixed routes"),
    Clause("para 2(b)", "Passengers only"),
    Clause("para 2(c)", "One type of bus and fuel on a route"),
    Clause("para 2(d)", "The most plausible baseline"),
    Clause("para 2(e)", "New routes were already planned"),
    Clause("para 2(f)", "Comparable buses"),
    Clause("para 2(g)", "The same frequency"),
    Clause("para 2(h)", "Double counting"),
    type_three_limit("para 3"),
    Clause("para 4", "Boundary"),
    Clause("para 5", "Alternatives to the project"),
    Clause("para 6", "Baseline of existing routes"),
    Clause("para 7", "Baseline of new routes"),
    Clause("para 8", "Remaining lifetime of replaced buses", checks=("bus.lifetime",)),
    Clause("para 9", "Baseline emissions per kilometre"),
    Clause("para 10", "Reassessment for each crediting period"),
    Clause(
        "para 11",
        "The order of the options for baseline consumption",
        equations=(_BASELINE_FACTOR,),
        requirements=("control_group", "top_routes"),
        note=_CHOICE,
    ),
    Clause("para 11(a)", "Consumption of an identified bus"),
    Clause("para 11(b)", "Consumption of a control group", equations=(_BASELINE_FACTOR,), requirements=("sources",)),
    Clause("para 11(c)", "Consumption of the best routes"),
    Clause("para 12", "Technology improvement, or a monitored control group", checks=("data.missing",)),
    Clause("para 13", "The most conservative option for new routes", equations=(_BASELINE_FACTOR,), note=_CHOICE),
    Clause("para 14", "Baseline emissions"),
    Clause("para 15", "Additionality, by a barrier or by market share"),
    no_leakage("para 16"),
    Clause("para 17", "Project emissions"),
    Clause("para 18", "Emission reductions"),
    Clause(
        "table on the baseline fuel's calorific value",
        _FIXED,
        cited_as=_BASELINE_FUEL_TABLES,
        equations=CALORIFIC_VALUE_EQUATIONS,
    ),
    Clause(
        "table on the baseline fuel's CO₂ factor",
        _FIXED,
        cited_as=_BASELINE_FUEL_TABLES,
        equations=CO2_FACTOR_EQUATIONS,
    ),
    Clause("table on the remaining lifetime", _FIXED, cited_as=(_ALL_TABLES,), requirements=("bus_ages",)),
    Clause(
        "table on baseline consumption",
        _MONITORED,
        cited_as=(_ALL_TABLES,),
        equations=(_BASELINE_FACTOR,),
        requirements=("identified_bus", "control_group", "top_routes"),
    ),
    Clause(
        "table on distance",
        _MONITORED,
        cited_as=(_RECORD_TABLES,),
        equations=("lng_buses.equations.route_baseline",),
        checks=("data.odometer", "data.logs"),
    ),
    Clause(
        "table on LNG",
        _MONITORED,
        cited_as=(_RECORD_TABLES,),
        equations=("lng_buses.equations.lng_emissions",),
        checks=("data.gap", "data.invoices"),
    ),
    Clause(
        "table on the LNG's calorific value",
        _MONITORED,
        cited_as=_LNG_TABLES,
        equations=CALORIFIC_VALUE_EQUATIONS,
        checks=("fuel.range", "lng.default"),
    ),
    Clause(
        "table on the LNG's CO₂ factor",
        _MONITORED,
        cited_as=_LNG_TABLES,
        equations=CO2_FACTOR_EQUATIONS,
        checks=("lng.default",),
    ),
    Clause("para 19", "Upstream leakage under a programme", equations=(UPSTREAM_LEAKAGE,)),
)
