"""The paragraphs, footnotes and annex of AMS-II.E."""

from methodologies.common.requirements.clauses import Clause, annex

_DESCRIBED = "comparison_buildings"  # the declaration that the comparison buildings are described truly
_QUALIFIED = "benchmark_sample"
_EMISSIONS = tuple(f"buildings.equations.{energy}_emissions" for energy in ("electricity", "biomass", "fuel"))
_SAVINGS = ("buildings.equations.saved", "buildings.equations.term")
_STRUCK_OUT = "It is struck out in this revision. The annex is still applied."

CLAUSES = (
    Clause("preamble", "General guidelines and additionality"),
    Clause("para 1", "Efficiency and fuel switching in buildings"),
    Clause("footnote 1", "A fuel switch within a package of measures"),
    Clause("para 2", "Non-renewable biomass since 1989"),
    Clause("para 3", "Energy use can be measured"),
    Clause("para 4", "Savings can be told from other changes"),
    Clause("para 5", "Service level"),
    Clause("para 6", "No part in another project"),
    Clause("footnote 2", "Overlap in efficient appliances"),
    Clause("para 7", "Double counting"),
    Clause("para 8", "Small-scale limit of 60 GWh a year"),
    Clause("para 9", "Boundary"),
    Clause(
        "para 10",
        "Baseline of retrofits and new buildings",
        equations=("buildings.equations.baseline_use", "buildings.equations.benchmark_baseline"),
    ),
    Clause("para 11", "A retrofit's three years of history", checks=("history.short",)),
    Clause("para 12", "A new building's benchmark"),
    Clause("footnote 3", "Categories of building", checks=("benchmark.category",), requirements=(_DESCRIBED,)),
    Clause("para 12(a)", "Comparison buildings are in no other project", requirements=(_QUALIFIED, _DESCRIBED)),
    Clause(
        "para 12(b)", "At least 100, in the same district", checks=("benchmark.sample",), requirements=(_DESCRIBED,)
    ),
    Clause("footnote 4", "What a district is", requirements=(_DESCRIBED,)),
    Clause("para 12(c)", "Built and occupied in the last five years"),
    Clause("para 12(d)", "Similar degree days", requirements=(_DESCRIBED,)),
    Clause("footnote 5", "Degree days are fixed in advance", requirements=(_DESCRIBED,)),
    Clause("para 12(e)", "Similar socio-economic conditions"),
    Clause("footnote 6", "Where those criteria do not fit"),
    Clause("footnote 7", "Surveys of income"),
    Clause("para 12(f)", "Homes are lived in all year", checks=("benchmark.category",), requirements=(_DESCRIBED,)),
    Clause("para 12(g)", "Other buildings run 30 hours a week", requirements=(_DESCRIBED,)),
    Clause("footnote 8", "Which hours count", requirements=(_DESCRIBED,)),
    Clause("para 13", "Suppressed demand"),
    Clause("footnote 9", "Examples of a revised baseline"),
    Clause("para 14", "An emission factor for each form of energy", equations=_EMISSIONS),
    Clause("para 15", "Leakage from transferred equipment", note="It is entered as a reading, and deducted."),
    Clause("para 16", "Leakage from biomass"),
    Clause("para 17", "Emission reductions"),
    Clause("para 18", "Electricity and grid losses"),
    Clause("para 19", "Non-renewable biomass"),
    Clause("para 20", "Biomass saved"),
    Clause("para 21", "Fossil fuels"),
    Clause("para 22", "Each fuel of a switch"),
    Clause("para 23", "Refrigerants"),
    Clause("para 24(a)", "Specifications of replaced equipment"),
    Clause("para 24(b)", "A retrofit's energy savings", equations=_SAVINGS),
    Clause("para 25(a)", "Metering a new building", checks=("data.missing", "data.gap")),
    Clause("para 25(b)", "A new building's energy savings", equations=_SAVINGS),
    Clause("para 26", "Monitoring biomass", checks=("data.missing",)),
    Clause("para 27", "Upstream leakage of a fuel switch", not_applicable=_STRUCK_OUT),
    Clause("para 28", "Upstream leakage is never negative", not_applicable=_STRUCK_OUT),
    Clause("the paragraph after para 28", "Scrapping under a programme"),
    *annex("annex 1", footnotes=(10, 11, 12)),
)
