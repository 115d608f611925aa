"""Comparing headings and labels with the words that are looked for in them."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from monitoring.values.spelling import latin_digits


def fold(text: str) -> str:
    """Normalise a text for comparison, dropping case, accents, spaces and punctuation: "Bus-Nº 1" gives "busno1"."""
    return "".join(filter(str.isalnum, latin_digits(unicodedata.normalize("NFKD", text)).casefold())) or text.strip()


def parted(heading: str) -> str:
    """Insert spaces between the words of a camel-case heading such as "kwhTotal" or "OSEBuildingID"."""
    spaced = re.sub(r"(?i:kwh|(k|mm)btu)|[MG]Wh|(?<=[a-z])Wh", r" \g<0> ", heading)
    return re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|[A-Z]{2})(?!Wh\b|Btu)|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})(?!Btu)", " ", spaced)


@lru_cache(maxsize=8192)
def words_of(heading: str) -> tuple[str, ...]:
    return tuple(fold(word) for word in re.findall(r"[^\s/_.,:;()\[\]#?-]+", parted(heading)))


def says(heading: str, phrases: Iterable[str]) -> bool:
    """Return whether the heading contains any of the phrases, as whole words except in Chinese and Japanese."""
    spaced = f" {' '.join(words_of(heading))} "
    return any(_as_sought(phrase) in spaced for phrase in phrases)


@lru_cache(maxsize=8192)
def _as_sought(phrase: str) -> str:
    words = " ".join(words_of(phrase))
    return words if re.match("[\u3040-\u9fff]", phrase) else f" {words} "


def says_only(heading: str, phrases: Iterable[str]) -> bool:
    """Return whether each word of the heading is a word of one of the phrases."""
    return set(words_of(heading)) <= {word for phrase in phrases for word in words_of(phrase)}
