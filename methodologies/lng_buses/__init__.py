"""AMS-III.AY: LNG buses on existing and new routes."""

from methodologies.common.claim import type_three
from methodologies.common.claim.settlement import reductions
from methodologies.common.methodology import GuideAnswer, Methodology, SectoralScope
from methodologies.common.year import FuelPolicy
from methodologies.factors.ipcc import Estimate
from methodologies.lng_buses import (
    calculation,
    checks,
    consumption,
    cross_checks,
    eligibility,
    equations,
    expected,
    lifetime,
    profile,
    remarks,
    requirements,
    text,
)
from methodologies.lng_buses.estimate import PLANNING
from methodologies.lng_buses.inputs import BusProject
from methodologies.lng_buses.listing import COLUMNS
from methodologies.lng_buses.paragraphs import CLAUSES
from methodologies.trace import economy

LNG_BUSES = Methodology(
    text=text.TEXT,
    clauses=CLAUSES,
    list_columns=COLUMNS,
    sectoral_scope=SectoralScope(7, "transport", confirmed=False),
    name="LNG buses",
    summary=(
        "New buses that run on liquefied natural gas take over fixed routes from diesel or gasoline buses. "
        "The baseline is what those buses would have emitted over the same distance."
    ),
    part_noun="route",
    part_note="Distance and LNG count on the route that their reading names, or else on the bus's own on that day.",
    inputs=BusProject,
    calculate_year=calculation.calculate_year,
    reductions=reductions.citing(text.TEXT.cite("18", "3"), text.NUMBERING),
    limit=type_three.type_three_limit(text.TEXT.cite("3")),
    parameters=requirements.PARAMETERS,
    requirements=requirements.REQUIREMENTS,
    plan=expected.series,
    planning=PLANNING,
    modules=(text, equations, economy, consumption, lifetime, checks, cross_checks, eligibility, profile, type_three),
    fuel_policy=FuelPolicy(estimate=Estimate.LOWER),
    profile=profile.PROFILE,
    guide_answer=GuideAnswer(
        "It runs new LNG buses", "On fixed passenger routes, in place of diesel or gasoline buses."
    ),
    remarks={"buses": remarks.on_bus},
)
