"""What the reports do with characters that cannot be seen, or that no font has."""

import re
import unicodedata
from collections.abc import Container

from fontTools.unicodedata import script

# The zero-width space, non-joiner and joiner, and the two marks of direction.
SHAPING_MARKS = "\u200b\u200c\u200d\u200e\u200f"
# By their codes in ISO 15924. The last three are for signs that belong to no one script.
_SCRIPTS_WITHOUT_SHAPING = {"Latn", "Grek", "Cyrl", "Armn", "Geor", "Hani", "Zyyy", "Zinh", "Zzzz"}
_LINE_END = re.compile(r"\r\n?|[\v\f\x85\u2028\u2029]")


def printed(text: str, missing: Container[str] = ()) -> str:
    """Return the text with each invisible character, and each one in `missing`, written as its code point.

    Two names that differ then never look the same, and what is left is fit for XML. A joiner or the like stays as it
    is next to a letter of a script that is spelt with them, such as Devanagari or Arabic.
    """
    if text.isascii() and text.isprintable():
        return text
    text = _LINE_END.sub("\n", unicodedata.normalize("NFC", text)).replace("\t", " ")

    def is_shown(position: int, char: str) -> bool:
        if char in SHAPING_MARKS:
            neighbours = text[max(position - 1, 0) : position + 2]
            return any(script(neighbour) not in _SCRIPTS_WITHOUT_SHAPING for neighbour in neighbours)
        return char == "\n" or not (char in missing or unicodedata.category(char).startswith("C"))

    return "".join(char if is_shown(position, char) else code_point(char) for position, char in enumerate(text))


def code_point(char: str) -> str:
    return f"[U+{ord(char):04X}]"
