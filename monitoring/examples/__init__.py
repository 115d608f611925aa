"""Example projects: made-up ones for each methodology and a programme, and two on published data."""

import json
from collections.abc import Callable
from functools import partial
from importlib.resources import files

from methodologies.trace.document import Json
from monitoring.examples.buildings import school_retrofits
from monitoring.examples.buses import city_buses
from monitoring.examples.narratives import with_narrative
from monitoring.examples.planted_faults import coastal_buses
from monitoring.examples.scooters import scooter_maker
from monitoring.examples.switch import dye_works, weaving_mill
from monitoring.examples.vehicles import delivery_fleet


def _published(name: str) -> Json:
    document: Json = json.loads(files(__package__).joinpath(f"{name}.json").read_bytes())
    return document


def _narrated(build: Callable[[], Json]) -> Json:
    return with_narrative(build())


_BUILDERS: dict[str, Callable[[], Json]] = {
    "city-buses": city_buses,
    "coastal-buses": coastal_buses,
    "delivery-fleet": delivery_fleet,
    "scooter-maker": scooter_maker,
    "dye-works": dye_works,
    "weaving-mill": weaving_mill,
    "school-retrofits": school_retrofits,
    "supermarkets": partial(_published, "supermarkets"),
    "corn-mill": partial(_published, "corn-mill"),
}
# Each function returns a project file, and always the same one.
EXAMPLES: dict[str, Callable[[], Json]] = {name: partial(_narrated, build) for name, build in _BUILDERS.items()}
