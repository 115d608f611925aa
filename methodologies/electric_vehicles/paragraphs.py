"""The paragraphs, footnotes and annex of AMS-III.C version 12."""

from methodologies.common.requirements.clauses import UPSTREAM_LEAKAGE, Clause, annex, no_leakage, type_three_limit

CLAUSES = (
    Clause("preamble", "General guidelines and additionality"),
    Clause("para 1", "Electric and hybrid vehicles, without biofuel"),
    type_three_limit("para 2"),
    Clause("para 3", "Boundary"),
    Clause("para 4", "Baseline emissions"),
    Clause("para 5", "Emissions from electricity"),
    Clause("para 6", "Emissions from hybrids' fuel"),
    no_leakage("para 7"),
    Clause("para 8", "Monitoring the vehicles and their service", checks=("sample.precision",)),
    Clause(
        "para 9",
        "Monitoring fuel and electricity",
        checks=("data.missing", "data.gap"),
        note="The equations are only for energy from a sample, which deviates from this paragraph.",
    ),
    Clause(
        "para 10",
        "Use under a programme",
        not_applicable="It only allows programmes. Their conditions are in paras 11 and 12.",
    ),
    Clause("para 11", "Upstream leakage under a programme", equations=(UPSTREAM_LEAKAGE,)),
    Clause("para 12", "Scrapping under a programme"),
    *annex("annex 1", footnotes=(1, 2, 3)),
)
