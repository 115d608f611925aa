"""The methodologies that can be calculated. A new one, or a new version of one, is a line here."""

from methodologies.buildings import BUILDINGS
from methodologies.common.inputs.project import Project
from methodologies.common.methodology import Methodology
from methodologies.electric_vehicles import ELECTRIC_VEHICLES
from methodologies.electric_vehicles.v16 import ELECTRIC_VEHICLES_V16
from methodologies.fuel_switch import FUEL_SWITCH
from methodologies.lng_buses import LNG_BUSES

# List versions oldest first: a project file without `methodology_version` gets the first, which must not change.
METHODOLOGIES = (LNG_BUSES, ELECTRIC_VEHICLES, ELECTRIC_VEHICLES_V16, FUEL_SWITCH, BUILDINGS)


def versions_of(code: object) -> list[Methodology]:
    return [methodology for methodology in METHODOLOGIES if methodology.text.code == code]


def find_methodology(code: object, version: object = None) -> Methodology | None:
    """Return that version of a methodology, or its first if no version is given; None if it is not known."""
    return next((known for known in versions_of(code) if version in (None, known.text.version)), None)


def later_version(methodology: Methodology) -> str:
    """Return the number of the newest known version, such as "16.0", or "" if `methodology` is the newest."""
    newest = versions_of(methodology.text.code)[-1]
    return newest.superseded_by or ("" if newest is methodology else newest.text.version)


def upgrade_of(methodology: Methodology) -> Methodology | None:
    """Return the later methodology version that projects on `methodology` can be upgraded to, or None."""
    for later in versions_of(methodology.text.code):
        if later.upgrade and later.upgrade.from_version == methodology.text.version:
            return later
    return None


def methodology_named(code: str, version: str | None) -> Methodology:
    methodology = find_methodology(code, version)
    assert methodology, "a validated project has a known methodology"
    return methodology


def methodology_of(project: Project) -> Methodology:
    return methodology_named(project.methodology, project.methodology_version)
