"""Warnings about calorific values, CO₂ factors and densities beside fuel readings, which readings cannot hold."""

from collections.abc import Iterator

from methodologies.trace.units import ENERGY, VOLUME, unit
from methodologies.trace.wording import write_list
from monitoring.imports.kinds import ImportKind
from monitoring.imports.proposal.fuels import names_fuel, property_in
from monitoring.imports.reader.numbers import is_amount
from monitoring.imports.reader.readings import Readings
from monitoring.imports.reader.unread import unread_columns

_NOUNS = {"ncv": "calorific value", "ef": "CO₂ factor", "density": "density"}
_SAMPLED = 50


def about_unread_properties(read: Readings, kind: ImportKind) -> Iterator[str]:
    """Yield a warning for each unread column with a property of a fuel that is read, if the property would matter."""
    for column in unread_columns(read):
        key = property_in(column)
        if not (key and any(map(is_amount, read.rows.text(column).unique().head(_SAMPLED)))):
            continue
        fuels = _fuels_that_need(key, read)
        aliases = kind.targets["fuel"].aliases
        named = [fuel for fuel in aliases if names_fuel(column, [fuel, *aliases[fuel]])]
        if fuels := [fuel for fuel in fuels if fuel in aliases and (fuel in named or not named)]:
            yield f"“{column}” is not used. {_in_its_place(key, fuels, kind)} {_how_to_enter(key)}"


def _fuels_that_need(key: str, read: Readings) -> list[str]:
    """Return the fuels whose readings need the property. Those in units of energy need only a CO₂ factor."""
    streams = [stream for stream in read.streams if stream.fuel and stream.unit]
    if key == "ncv":
        streams = [stream for stream in streams if unit(stream.unit).dimension != ENERGY]
    elif key == "density":
        streams = [stream for stream in streams if unit(stream.unit).dimension == VOLUME]
    return list(dict.fromkeys(stream.fuel for stream in streams if stream.fuel))


def _in_its_place(key: str, ids: list[str], kind: ImportKind) -> str:
    fuels = [kind.definition.validated().fuel[fuel] for fuel in ids]
    names = write_list([f"“{fuel}”" for fuel in ids])
    is_stated = any(getattr(holder, key, None) for fuel in fuels for holder in (fuel, *fuel.deliveries))
    if is_stated or key == "density":
        return f"The claim takes the {_NOUNS[key]} that is entered for {names}."
    return f"The claim takes IPCC's default {_NOUNS[key]} for {names} in its place, and may be too high or too low."


def _how_to_enter(key: str) -> str:
    if key == "density":
        return "Enter it on the fuel's page."
    return (
        "To use these values, store this import, then upload the file again and choose “Deliveries” under “What the "
        "files hold”. Or enter one value on the fuel's page."
    )
