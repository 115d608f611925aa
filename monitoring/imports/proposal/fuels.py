"""Finding fuels, and their properties, in headings."""

from collections.abc import Sequence

from monitoring.imports import vocabulary
from monitoring.imports.reader.units import outside_brackets
from monitoring.imports.reader.words import says, words_of

FUEL_WORDS = [name for names in vocabulary.FUEL_LABELS.values() for name in names]
# "Fuel oil" may be any oil that a project burns, so it does not hide the name "oil".
_LONGER_NAMES = [
    words
    for name in (*FUEL_WORDS, *vocabulary.LIKE_A_FUEL)
    if len(words := words_of(name)) > 1 and words != ("fuel", "oil")
]


def names_fuel(text: str, names: Sequence[str]) -> bool:
    """Return whether a text has one of a fuel's `names`, other than within another's: "Gas oil" is not gas."""
    if not says(text, names):
        return False
    own = [" ".join(words_of(name)) for name in names if says(text, [name])]
    rest = f" {' '.join(words_of(text))} "
    for other in map(" ".join, _LONGER_NAMES):
        if not any(f" {other} " in f" {name} " for name in own):
            rest = rest.replace(f" {other} ", " and ")
    return says(rest, own)


def property_in(heading: str) -> str | None:
    """Return the key of the fuel's property that a heading names, such as "ncv" for "NCV (MJ/Sm3)", or None."""
    if says(outside_brackets(heading), vocabulary.NO_PROPERTY):
        return None
    return next((key for key, words in vocabulary.FUEL_PROPERTIES.items() if says(heading, words)), None)
