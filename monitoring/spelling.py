"""Numbers as people write them."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from typing import Literal

Mark = Literal[".", ","]
MARKS: tuple[Mark, Mark] = (".", ",")
_LONGEST = 60


class AmbiguousNumberError(ValueError):
    """Such as 1,234: a thousand times apart, depending on the decimal mark."""

    def __init__(self, text: str, meanings: dict[Mark, Decimal]) -> None:
        super().__init__(f"“{text}” has two meanings, a thousand times apart.")
        self.text, self.meanings = text, meanings


def _pattern(mark: Mark) -> re.Pattern[str]:
    """Groups are of three digits, or of two before the last as in India, with one separator throughout."""
    separator = rf"[ '’{',' if mark == '.' else '.'}]"
    grouped = (
        rf"[1-9]\d{{0,2}}(?P<a>{separator})(?:\d{{3}}(?P=a))*\d{{3}}|[1-9]\d?(?P<b>{separator})(?:\d\d(?P=b))+\d{{3}}"
    )
    return re.compile(
        rf"(?P<sign>[+-]?)(?=\D?\d)(?P<whole>{grouped}|\d*)(?:\{mark}(?P<part>\d*))?(?P<power>[eE][+-]?\d{{1,2}})?",
        re.ASCII,
    )


_PATTERNS = {mark: _pattern(mark) for mark in MARKS}


def meanings_of(text: str) -> dict[Mark, Decimal]:
    """What it would be with each decimal mark under which it is a number at all."""
    plain = unicodedata.normalize("NFKC", text[: _LONGEST + 1]).strip().replace("−", "-")
    meanings = {}
    for mark, pattern in _PATTERNS.items():
        if len(text) <= _LONGEST and (match := pattern.fullmatch(plain)):
            whole, part = re.sub(r"\D", "", match["whole"]) or "0", match["part"] or ""
            meanings[mark] = Decimal(f"{match['sign']}{whole}.{part}{match['power'] or ''}")
    return meanings


def read_number(text: str, mark: Mark | None = None) -> Decimal:
    """The mark settles only what the text leaves open. Raises a ValueError that says what is wrong."""
    meanings = meanings_of(text)
    if not meanings:
        raise ValueError(f"“{text[:_LONGEST]}” is not a number.")
    if len(set(meanings.values())) == 1:
        return next(iter(meanings.values()))
    if mark is None:
        raise AmbiguousNumberError(text.strip(), meanings)
    return meanings[mark]


def mark_in(texts: Iterable[str]) -> Mark | None:
    """The decimal mark that some of them prove, and none of them contradicts."""
    proven = {next(iter(meanings)) for meanings in map(meanings_of, texts) if len(meanings) == 1}
    return proven.pop() if len(proven) == 1 else None
