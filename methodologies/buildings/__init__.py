"""AMS-II.E: energy efficiency and fuel switching in buildings."""

from methodologies.buildings import (
    benchmark,
    calculation,
    comparison,
    doubts,
    energy,
    equations,
    expected,
    profile,
    requirements,
    retrofit,
    text,
)
from methodologies.buildings.estimate import PLANNING
from methodologies.buildings.inputs import BuildingProject
from methodologies.buildings.listing import COLUMNS
from methodologies.buildings.paragraphs import CLAUSES
from methodologies.common.claim.limits import Limit
from methodologies.common.claim.settlement import reductions
from methodologies.common.methodology import GuideAnswer, Methodology, SectoralScope

BUILDINGS = Methodology(
    text=text.TEXT,
    clauses=CLAUSES,
    list_columns=COLUMNS,
    sectoral_scope=SectoralScope(3, "energy demand", confirmed=False),
    name="Efficient buildings",
    summary=(
        "Efficiency measures, with any fuel switch that is part of them, lower the energy use of buildings. A retrofit "
        "is compared with its own last three years, and a new building with the best fifth of similar ones."
    ),
    part_noun="building",
    part_note="",
    inputs=BuildingProject,
    calculate_year=calculation.calculate_year,
    reductions=reductions.citing(text.TEXT.cite("17", "1"), text.BOTH_SIDES),
    limit=Limit(calculation.SAVINGS_LIMIT, text.TEXT.cite("8"), equations.within_limit),
    parameters=requirements.PARAMETERS,
    requirements=requirements.REQUIREMENTS,
    plan=expected.series,
    planning=PLANNING,
    modules=(text, equations, energy, retrofit, benchmark, comparison, calculation, doubts, profile),
    profile=profile.PROFILE,
    guide_answer=GuideAnswer(
        "To save energy in buildings",
        "Insulation, lighting, cooling or stoves. A change of fuel may be part of the package.",
        "aim",
    ),
)
