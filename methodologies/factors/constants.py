"""The constants in constants.toml, as figures."""

import tomllib
from importlib.resources import files

from methodologies.trace.figures import Figure, Place, Published
from methodologies.trace.quantities import Quantity
from methodologies.trace.sources import Citation

PUBLISHED = Place().at("published")
_ENTRIES = tomllib.loads(files(__package__).joinpath("constants.toml").read_text(encoding="utf-8"))


def constant(name: str) -> Figure:
    """Return the named constant of constants.toml as a figure.

    Call this at the top of a module: a wrong name then fails on import, and the reference page finds the constant.
    """
    entry = _ENTRIES[name]
    value = Quantity.parse(entry["value"]) if isinstance(entry["value"], str) else entry["value"]
    citation = Citation(entry["source"], entry.get("confirmed", True))
    return PUBLISHED.given(name, entry["symbol"], entry["label"], value, Published(citation))
