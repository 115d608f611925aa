"""AMS-III.C: electric and hybrid vehicles."""

from methodologies.common import sampling
from methodologies.common.claim import type_three
from methodologies.common.claim.settlement import reductions
from methodologies.common.methodology import GuideAnswer, Methodology, SampleDesign, SectoralScope
from methodologies.electric_vehicles import (
    calculation,
    equations,
    expected,
    fleet,
    profile,
    requirements,
    service,
    text,
)
from methodologies.electric_vehicles.estimate import PLANNING
from methodologies.electric_vehicles.inputs import VehicleProject
from methodologies.electric_vehicles.listing import COLUMNS
from methodologies.electric_vehicles.paragraphs import CLAUSES
from methodologies.trace import economy

ELECTRIC_VEHICLES = Methodology(
    text=text.TEXT,
    clauses=CLAUSES,
    list_columns=COLUMNS,
    sectoral_scope=SectoralScope(7, "transport", confirmed=False),
    name="Electric and hybrid vehicles",
    summary=(
        "Electric or hybrid vehicles give a service, in kilometres, passenger-kilometres or tonne-kilometres, that "
        "fossil fuel vehicles would otherwise have given. This version has no grid losses and no improvement factor."
    ),
    part_noun="vehicle group",
    part_note="",
    inputs=VehicleProject,
    calculate_year=calculation.calculate_year,
    reductions=reductions.citing(text.TEXT.cite_part("paras 4 to 7")),
    limit=type_three.type_three_limit(text.TEXT.cite("2")),
    parameters=requirements.PARAMETERS,
    requirements=requirements.REQUIREMENTS,
    plan=expected.series,
    planning=PLANNING,
    modules=(text, equations, economy, calculation, fleet, service, sampling, profile, type_three),
    profile=profile.PROFILE,
    guide_answer=GuideAnswer("It runs electric or hybrid vehicles", "Cars, vans, buses or scooters, with no biofuel."),
    sampling=SampleDesign("vehicle_groups", fleet.in_service),
)
