"""Finding units and scales in headings, titles and the cells of a column of units."""

import re
import unicodedata

from methodologies.trace.units import COUNT, Unit, UnitError, unit, units_of
from monitoring.imports.reader.words import parted

_SCALES = {"hundred": 100, "thousand": 1000, "million": 10**6}
_HAS_SCALE = re.compile(
    r"hundred|thousand|million|lakh|crore|\b(mio|mn|tsd|k|lacs?)\b|000|10\^|10[²³⁴⁵⁶]|[x×]\s?10", re.IGNORECASE
)
_SCALE_WORDS = {
    r"hundreds?": 100,
    r"thousands?|tausend|tsd\.?|milliers?|miles de|milhares|migliaia|тыс\.?|tys\.?|ribu|'?000'?s?|k(?= )": 1000,
    r"lakhs?|lacs?": 10**5,
    r"millions?|millionen|millones|milhões|milioni|mio\.?|mn|mln|млн\.?|juta": 10**6,
    r"crores?": 10**7,
    r"billions?|bn": 10**9,
}
_SCALE_FIGURE = re.compile(
    r"(?:(?<![a-z])[x×*] ?|\bin |(?<=[(\[])|(?<=\s))(10 ?\^ ?\d|10[²³⁴⁵⁶]|1(?:[,. ']?000)+)s?(?![\d.,])|"
    r"(?<![a-z])[x×*] ?(100?)(?![\d.,])",
    re.IGNORECASE,
)
# These are units even among other words, as the "mile" of "Mile End depot" is not.
_PLAIN_UNITS = re.compile(
    r"(?i)(?<![^\s_])([kmg]?wh|kbtu|mmbtu|therms?|km|kg|m[3³]|[mg]j|ccf|lit(?:re|er)s|miles)(?![^\s_])"
)
_IN_OTHER_SCRIPTS = {"кг": "kg", "км": "km", "м3": "m3", "м³": "m3", "квтч": "kWh", "千瓦时": "kWh", "公里": "km"}
_MILES_PER_GALLON = re.compile(r"(?i)(?<![a-z])(mpg|miles? ?(/|per) ?gal(lon)?s?)(?![a-z])")
_GALLONS = {"mi/gal_us": r"us|u\.s", "mi/gal_uk": r"uk|imp|imperial"}
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


def _known(text: str) -> Unit | None:
    text = _IN_OTHER_SCRIPTS.get(re.sub(r"[\s·*.]", "", text).casefold(), text)
    scale, _, rest = text.strip().casefold().partition(" ")
    try:
        return unit(text.strip()) if text.strip() else None
    except UnitError:
        base = _known(rest) if scale in _SCALES else None
    if base is None or base.ratio_of:
        return None
    return next((scaled for scaled in units_of(base.dimension) if scaled.scale == base.scale * _SCALES[scale]), None)


def unit_named(label: str) -> str:
    """Return the name of the unit in a label such as "kBtu (thousand Btu)", or raise a ValueError that says why not."""
    if whole := _known(label):
        return whole.name
    outside, inside = _BRACKETS.sub("", label), " ".join(_BRACKETS.findall(label))
    short, long = _known(outside), _known(inside)
    # In "MCF (million cubic feet)", the short name alone would be a thousand times too small.
    if long and short in (None, long):
        return long.name
    if short and not long and not _HAS_SCALE.search(inside):
        return short.name
    return unit(label).name  # raises the error that gives the reason


def outside_brackets(text: str) -> str:
    return _BRACKETS.sub(" ", text)


def names_a_unit(label: str) -> bool:
    return _known(label.strip("()[]")) is not None


def names_a_scaled_unit(label: str) -> bool:
    """Return whether a label is just a unit, with or without a scale, as "10^3 m3" is."""
    return names_a_unit(label) or names_a_unit(scale_in(f"({label.strip('()[]')})")[1])


def economies_meant_by(text: str) -> list[str]:
    """Return the units that a heading in miles per gallon may mean: one if it says which gallon, and otherwise both."""
    if not _MILES_PER_GALLON.search(text):
        return []
    named = [name for name, words in _GALLONS.items() if re.search(rf"(?i)(?<![a-z])({words})(?![a-z])", text)]
    return named or list(_GALLONS)


def unit_in(header: str) -> Unit | None:
    """Return the unit in a heading such as "Distance (km)" or "fuel_kg". Return None for one like "km ×1000"."""
    if economies := economies_meant_by(header):
        return unit(economies[0]) if len(economies) == 1 else None
    words = re.split(r"[\s_,:]+", outside_brackets(header).strip())
    candidates = [*_BRACKETS.findall(header), *(" ".join(words[start:]) for start in range(len(words))), words[0]]
    candidates += re.findall(r"\bin ([^\s,;]+)", header)
    if header.isascii():  # in another script, what stands beside the unit may be a scale
        candidates += _PLAIN_UNITS.findall(parted(outside_brackets(header)))
    for text in candidates:
        named = _known(text)
        if named and named.dimension != COUNT and named.name not in ("day", "year"):
            return None if _HAS_SCALE.search(header.replace(text, "")) else named
    return None


def scale_in(text: str) -> tuple[int, str]:
    """Return the scale in a text, or else 1, and the text without it: "kWh ×1000" gives (1000, "kWh").

    The "thousand" of "kBtu (thousand Btu)" or "kWh (thousand Watt-hours)" only spells out the unit, and is no scale.
    """
    plain = text.replace("’", "'").replace("_", " ")
    if re.search(r"(?i)\b(kwh|mwh|kbtu|mmbtu|mbtu|ccf|kcf|mcf)\s*\((hundred|thousand|million) \w", plain):
        return 1, text
    if figure := _SCALE_FIGURE.search(plain):
        written = figure[1] or figure[2]
        is_power = "^" in written or not written.isascii()
        digits = re.sub(r"\D", "", unicodedata.normalize("NFKC", written))
        if not re.search(r"(?i)(per|/)\s*$", plain[: figure.start()]):
            return 10 ** int(digits[-1]) if is_power else int(digits), _without(plain, figure)
    if sign := re.search("百万|万|千(?![瓦克米])", plain):
        return {"百万": 10**6, "万": 10**4, "千": 1000}[sign[0]], _without(plain, sign)
    for words, scale in _SCALE_WORDS.items():
        if word := re.search(rf"(?i)(?<![\w,.-])({words})(?!\w)", plain):
            return scale, _without(plain, word)
    return 1, text


def _without(text: str, part: re.Match[str]) -> str:
    rest = re.sub(r"\(\s*(in)?\s*\)|(?<=\()\s*(in|of)\b", "", f"{text[: part.start()]} {text[part.end() :]}")
    return " ".join(rest.split())


def scaled_unit_in(heading: str) -> tuple[Unit | None, int]:
    """Return a heading's unit, and the scale that is not part of that: kWh and 1,000 for "kWh ×1000"."""
    scale, rest = scale_in(heading)
    named = unit_in(heading)
    if named and (scale == 1 or named is not unit_in(rest)):  # "thousand kWh" is a unit of its own
        return named, 1
    return unit_in(rest), scale
