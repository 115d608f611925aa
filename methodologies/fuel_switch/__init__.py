"""AMS-III.B: switching fossil fuels."""

from methodologies.common.claim import type_three
from methodologies.common.claim.settlement import reductions
from methodologies.common.methodology import GuideAnswer, Methodology, Precondition, SectoralScope
from methodologies.common.year import FuelPolicy
from methodologies.fuel_switch import calculation, equations, expected, history, output, profile, requirements, text
from methodologies.fuel_switch.estimate import PLANNING
from methodologies.fuel_switch.inputs import SwitchProject
from methodologies.fuel_switch.listing import COLUMNS
from methodologies.fuel_switch.paragraphs import CLAUSES

FUEL_SWITCH = Methodology(
    text=text.TEXT,
    clauses=CLAUSES,
    list_columns=COLUMNS,
    sectoral_scope=SectoralScope(1, "energy industries"),
    name="Fossil fuel switch",
    summary=(
        "An existing boiler, kiln or generating unit changes to a fossil fuel that emits less. The baseline is its "
        "output at the emissions per unit of output that it had before the switch."
    ),
    part_noun="process",
    part_note="",
    inputs=SwitchProject,
    calculate_year=calculation.calculate_year,
    reductions=reductions.citing(text.TEXT.cite("7")),
    limit=type_three.type_three_limit(text.TEXT.cite("2")),
    parameters=requirements.PARAMETERS,
    requirements=requirements.REQUIREMENTS,
    plan=expected.series,
    planning=PLANNING,
    modules=(text, equations, history, output, calculation, profile, type_three),
    profile=profile.PROFILE,
    fuel_policy=FuelPolicy(sampled_coal_needs_tests=True),
    guide_answer=GuideAnswer(
        "To burn another fossil fuel",
        "Such as a boiler that goes from coal to gas.",
        "aim",
        "A project that does both goes by its main aim (AMS-III.B para 1, and AMS-II.E footnote 1).",
        Precondition(
            "Has the equipment run on the old fuel for at least a year?",
            "There are records of its fuel and its output.",
            "It is new, or there are no records.",
            "AMS-III.B takes its baseline from the equipment's own history. A plant without one needs another "
            "methodology, or a baseline that has been approved for it.",
        ),
    ),
    superseded_by="18",
)
