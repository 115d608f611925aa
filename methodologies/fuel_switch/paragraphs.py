"""The paragraphs, footnotes and annex of AMS-III.B."""

from methodologies.common.requirements.clauses import UPSTREAM_LEAKAGE, Clause, annex, no_leakage, type_three_limit

CLAUSES = (
    Clause("preamble", "General guidance and additionality"),
    Clause("para 1", "A fuel switch in an existing plant", checks=("output.growth",)),
    Clause("footnote 1", "New plants need another baseline"),
    type_three_limit("para 2"),
    Clause("para 3", "Boundary"),
    Clause("para 4", "Baseline emissions per unit of output"),
    Clause("para 5", "Project emissions"),
    no_leakage("para 6"),
    Clause("para 7", "Emission reductions"),
    Clause("para 8(a)", "Fuel and output before the switch", checks=("history.short", "history.partial")),
    Clause("para 8(b)", "Fuel and output after the switch", checks=("data.missing", "data.gap")),
    Clause("footnote 2", "Records and receipts"),
    Clause(
        "para 9",
        "Coal that is tested",
        equations=("common.fuels.equations.mean_co2_factor",),
        checks=("data.missing",),
        note="A coal that is marked as sampled cannot take IPCC's CO₂ factor.",
    ),
    Clause("para 10", "Upstream leakage under a programme", equations=(UPSTREAM_LEAKAGE,)),
    Clause("the paragraph after para 10", "Scrapping under a programme"),
    *annex("para 12", footnotes=(3, 4, 5)),
)
