"""Units as headers and unit columns name them."""

import re

from methodologies.trace.units import COUNT, Unit, UnitError, unit, units_of

_SCALES = {"hundred": 100, "thousand": 1000, "million": 10**6}
_HAS_SCALE = re.compile(r"hundred|thousand|million|\b(mio|mn|tsd|k)\b|000|10\^|[x×]\s?10", re.IGNORECASE)
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


def _known(text: str) -> Unit | None:
    scale, _, rest = text.strip().casefold().partition(" ")
    try:
        return unit(text.strip()) if text.strip() else None
    except UnitError:
        base = _known(rest) if scale in _SCALES else None
    if base is None or base.ratio_of:
        return None
    return next((each for each in units_of(base.dimension) if each.scale == base.scale * _SCALES[scale]), None)


def unit_named(label: str) -> str:
    """Such as "kBtu (thousand Btu)". Raises a ValueError that says why it names none."""
    if whole := _known(label):
        return whole.name
    outside, inside = _BRACKETS.sub("", label), " ".join(_BRACKETS.findall(label))
    short, long = _known(outside), _known(inside)
    # In "MCF (million cubic feet)", the short name alone would be a thousand times too small.
    if found := (long if short in (None, long) else None) or (
        short if not long and not _HAS_SCALE.search(inside) else None
    ):
        return found.name
    return unit(label).name  # for its reason


def outside_brackets(text: str) -> str:
    return _BRACKETS.sub(" ", text)


def names_a_unit(label: str) -> bool:
    return _known(label.strip("()[]")) is not None


def unit_in(header: str) -> Unit | None:
    """Such as in "Distance (km)", "Total kWh" or "fuel_kg". A scale that is no unit's own leaves it open."""
    words = re.split(r"[\s_,:]+", outside_brackets(header).strip())
    candidates = [*_BRACKETS.findall(header), *(" ".join(words[at:]) for at in range(len(words))), words[0]]
    candidates += re.findall(r"\bin ([^\s,;]+)", header)
    for text in candidates:
        found = _known(text)
        if found and found.dimension != COUNT and found.name not in ("day", "year"):
            return None if _HAS_SCALE.search(header.replace(text, "")) else found
    return None
