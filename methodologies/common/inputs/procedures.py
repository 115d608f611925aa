"""The developer's account of how each kind of reading is measured and checked. Nothing is calculated from it."""

from typing import Any

from methodologies.common.inputs.base import Input
from methodologies.common.inputs.fields import Prose
from methodologies.common.inputs.readings import ELECTRIC, TRAVEL, Measure
from methodologies.common.inputs.specs import optional

# The measures that each of the `Procedures` is about.
MEASURES_OF: dict[str, tuple[Measure, ...]] = {
    "travel": TRAVEL,
    "output": (Measure.OUTPUT,),
    "electricity": ELECTRIC,
    "fuel": (Measure.FUEL,),
    "biomass": (Measure.BIOMASS,),
    "refrigerant": (Measure.REFRIGERANT,),
}


class Procedure(Input):
    """How one kind of reading is measured and checked."""

    method: Prose | None = optional("Method", "How, with what and how often it is measured.")
    quality: Prose | None = optional("Quality control (QA/QC)", "What it is compared with, and by whom.")


def _procedure(label: str, key: str) -> Any:
    def is_read(project: Any) -> bool:
        return any(measure in project.reading_type().measures for measure in MEASURES_OF[key])

    return optional(label, default=Procedure(), applies=is_read)


class Procedures(Input):
    """What the reports' tables of monitored parameters say, besides what the readings and meters show."""

    travel: Procedure = _procedure("Distance or service", "travel")
    output: Procedure = _procedure("Output", "output")
    electricity: Procedure = _procedure("Electricity", "electricity")
    fuel: Procedure = _procedure("Fuel", "fuel")
    biomass: Procedure = _procedure("Biomass", "biomass")
    refrigerant: Procedure = _procedure("Refrigerant", "refrigerant")

    def of(self, measure: str) -> Procedure:
        """Return the procedure for a measure. It is empty if the developer has written none."""
        keys = (key for key, measures in MEASURES_OF.items() if measure in measures)
        return next((getattr(self, key) for key in keys), Procedure())
