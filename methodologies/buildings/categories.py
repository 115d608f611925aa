"""The categories of buildings that the methodology names (footnote 3), and the matching of names that users type."""

RESIDENTIAL = ("single_family", "multi_family_low_rise", "multi_family_high_rise")
NOT_RESIDENTIAL = ("office", "hotel", "warehouse", "mercantile", "school", "hospital")


def fold(name: str | None) -> str:
    """Return a name in the form in which it is compared: in lower case, with underscores for spaces and hyphens."""
    return "_".join((name or "").casefold().replace("-", " ").split())


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))


_BY_LETTERS = {_letters(category): category for category in (*RESIDENTIAL, *NOT_RESIDENTIAL)}


def category_key(name: str | None) -> str:
    """Return the methodology's category for any spelling of it, such as "Multifamily (low-rise)".

    A name of the user's own is only folded.
    """
    return _BY_LETTERS.get(_letters(name or ""), fold(name))


def is_residential(category: str | None) -> bool | None:
    """Return whether one of the methodology's categories is residential, or None for a name of the user's own."""
    key = category_key(category)
    if key in RESIDENTIAL:
        return True
    if key in NOT_RESIDENTIAL:
        return False
    return None
