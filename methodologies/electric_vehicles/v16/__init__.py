"""AMS-III.C version 16.0. It shares `fleet.py` with version 12, and has its own equations and requirements."""

from methodologies.common import sampling
from methodologies.common.claim import type_three
from methodologies.common.claim.settlement import reductions
from methodologies.common.grids import losses
from methodologies.common.methodology import GuideAnswer, Methodology, SampleDesign, SectoralScope
from methodologies.electric_vehicles import fleet, profile
from methodologies.electric_vehicles.v16 import (
    baseline,
    bounds,
    calculation,
    constants,
    equations,
    monitored,
    monitoring_plan,
    requirements,
    sales,
    stations,
    text,
)
from methodologies.electric_vehicles.v16.estimate import PLANNING
from methodologies.electric_vehicles.v16.inputs import VehicleProjectV16
from methodologies.electric_vehicles.v16.listing import COLUMNS
from methodologies.electric_vehicles.v16.paragraphs import CLAUSES
from methodologies.electric_vehicles.v16.upgrade import FROM_VERSION_12
from methodologies.trace import economy

ELECTRIC_VEHICLES_V16 = Methodology(
    text=text.TEXT,
    clauses=CLAUSES,
    list_columns=COLUMNS,
    sectoral_scope=SectoralScope(7, "transport"),
    name="Electric and hybrid vehicles",
    summary=(
        "New electric or hybrid vehicles drive kilometres that comparable fossil fuel vehicles would otherwise have "
        "driven. A fleet is monitored whole, or by a sample and its sales, or by the electricity of its stations."
    ),
    part_noun="vehicle group",
    part_note="",
    inputs=VehicleProjectV16,
    calculate_year=calculation.calculate_year,
    reductions=reductions.citing(text.TEXT.cite("45", "7")),
    limit=type_three.type_three_limit(text.TEXT.cite("12")),
    parameters=requirements.PARAMETERS,
    requirements=requirements.REQUIREMENTS,
    plan=monitoring_plan.expected_series,
    planning=PLANNING,
    modules=(
        text,
        equations,
        economy,
        constants,
        baseline,
        bounds,
        monitored,
        sales,
        stations,
        fleet,
        sampling,
        losses,
        profile,
        type_three,
    ),
    profile=monitoring_plan.PROFILE,
    guide_answer=GuideAnswer("It runs or sells electric or hybrid vehicles", "Cars, vans, buses, lorries or scooters."),
    upgrade=FROM_VERSION_12,
    sampling=SampleDesign("vehicle_groups", monitoring_plan.population),
)
