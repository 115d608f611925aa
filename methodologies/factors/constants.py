"""The constants in constants.toml, as figures."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any

from methodologies.trace.figures import Figure, Place, Published
from methodologies.trace.quantities import Quantity
from methodologies.trace.sources import Citation

PUBLISHED = Place().at("published")


@cache
def _constants_of(package: str) -> dict[str, Any]:
    return tomllib.loads(files(package).joinpath("constants.toml").read_text(encoding="utf-8"))


def constant(name: str, package: str = __package__) -> Figure:
    """Return a constant of the shared constants.toml, or of the one in a methodology's package, as a figure.

    Call this at the top of a module: a wrong name then fails on import, and the reference page finds the constant.
    """
    entry = _constants_of(package)[name]
    value = Quantity.parse(entry["value"]) if isinstance(entry["value"], str) else entry["value"]
    citation = Citation(entry["source"], entry.get("confirmed", True))
    return PUBLISHED.given(name, entry["symbol"], entry["label"], value, Published(citation))
