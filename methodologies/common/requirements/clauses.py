"""`Clause`, with which a methodology lists its text's paragraphs, and the clauses that several texts share."""

from dataclasses import dataclass

# The equations that give a fuel's calorific value and its CO2 factor: from deliveries, as stated, or from IPCC.
CALORIFIC_VALUE_EQUATIONS = ("common.fuels.equations.mean_calorific_value", "common.fuels.equations.first_available")
CO2_FACTOR_EQUATIONS = ("common.fuels.equations.mean_co2_factor", "common.fuels.equations.first_available")
UPSTREAM_LEAKAGE = "common.fuels.upstream.upstream_leakage"


@dataclass(frozen=True)
class Clause:
    """A paragraph, footnote or table of a methodology's text.

    Whatever cites the clause is found without being named here. `equations`, `checks` and `requirements` are for what
    treats it and does not cite it, such as a check that all methodologies share.
    """

    name: str  # as it is cited, such as "para 2(a)", "footnote 3" or "table 8"
    subject: str  # a few words of our own
    cited_as: tuple[str, ...] = ()  # other words that cite it, in lower case
    equations: tuple[str, ...] = ()  # by id
    checks: tuple[str, ...] = ()  # by code
    requirements: tuple[str, ...] = ()  # by id
    not_applicable: str = ""  # the reason, where the clause asks nothing of a project
    note: str = ""  # what the links do not tell, above all what Tonnetrace leaves undone


def type_three_limit(name: str) -> Clause:
    return Clause(name, "Small-scale limit of 60,000 t a year", equations=("common.type_three.within_limit",))


def no_leakage(name: str) -> Clause:
    return Clause(
        name,
        "No leakage to calculate",
        equations=("common.claim.reductions",),
        note="Leakage that is entered as a reading is still deducted.",
    )


def annex(name: str, footnotes: tuple[int, int, int]) -> tuple[Clause, ...]:
    """Return the clauses of the annex on upstream leakage, which three texts share and number differently."""
    further_work, inventories, lng_default = (f"footnote {number}" for number in footnotes)
    return (
        Clause(name, "The annex on upstream leakage", cited_as=("annex 1",)),
        Clause(further_work, "Further work on leakage", not_applicable="It only says that the annex may be revised."),
        Clause(inventories, "National inventories as a source", requirements=("upstream_factors",)),
        Clause(
            "table 2",
            "The annex's factors for upstream methane",
            equations=("common.fuels.upstream.upstream_methane", "common.fuels.upstream.coal_methane_factor"),
            requirements=("upstream_factors",),
        ),
        Clause(lng_default, "Origin of the default for LNG", not_applicable="It only names a source."),
    )
