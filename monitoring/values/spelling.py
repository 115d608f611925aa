"""Parsing of numbers as people write them, with either decimal mark and in any script."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from typing import Literal

Mark = Literal[".", ","]
MARKS: tuple[Mark, Mark] = (".", ",")
_LONGEST = 60
_ENOUGH = 3
_ARABIC_DECIMAL, _ARABIC_THOUSANDS = "\u066b", "\u066c"
_DIRECTION_MARKS = re.compile("[\u200e\u200f\u061c]")


class AmbiguousNumberError(ValueError):
    """A number such as 1,234 has two meanings, a thousand times apart, depending on the decimal mark."""

    def __init__(self, text: str, meanings: dict[Mark, Decimal]) -> None:
        super().__init__(f"“{text}” has two meanings, a thousand times apart.")
        self.text, self.meanings = text, meanings


def _pattern(mark: Mark) -> re.Pattern[str]:
    """Return the pattern of a number with that decimal mark.

    Digits are grouped in threes, or in twos before the last three as in India, with one separator throughout.
    """
    separator = rf"[ '’{',' if mark == '.' else '.'}]"
    grouped = (
        rf"[1-9]\d{{0,2}}(?P<a>{separator})(?:\d{{3}}(?P=a))*\d{{3}}|[1-9]\d?(?P<b>{separator})(?:\d\d(?P=b))+\d{{3}}"
    )
    return re.compile(
        rf"(?P<sign>[+-]?)(?=\D?\d)(?P<whole>{grouped}|\d*)(?:\{mark}(?P<part>\d*))?(?P<power>[eE][+-]?\d{{1,2}})?",
        re.ASCII,
    )


_PATTERNS = {mark: _pattern(mark) for mark in MARKS}


def latin_digits(text: str) -> str:
    """Return the text with the digits of any script, such as Arabic-Indic, Persian or Bengali, as 0 to 9."""
    if text.isascii():
        return text
    return re.sub(r"\d", lambda digit: str(unicodedata.decimal(digit[0])), _DIRECTION_MARKS.sub("", text))


def meanings_of(text: str) -> dict[Mark, Decimal]:
    """Return the text's value under each decimal mark that makes it a valid number."""
    plain = latin_digits(unicodedata.normalize("NFKC", text[: _LONGEST + 1])).strip().replace("−", "-")
    if _ARABIC_DECIMAL in plain or _ARABIC_THOUSANDS in plain:  # each of these has only one meaning
        number = meanings_of(plain.replace(_ARABIC_THOUSANDS, ",").replace(_ARABIC_DECIMAL, ".")).get(".")
        return {} if number is None else dict.fromkeys(MARKS, number)
    meanings = {}
    for mark, pattern in _PATTERNS.items():
        if len(text) <= _LONGEST and (match := pattern.fullmatch(plain)):
            whole, part = re.sub(r"\D", "", match["whole"]) or "0", match["part"] or ""
            meanings[mark] = Decimal(f"{match['sign']}{whole}.{part}{match['power'] or ''}")
    return meanings


def read_number(text: str, mark: Mark | None = None) -> Decimal:
    """Parse a number, using `mark` only if the text is ambiguous. Raise a `ValueError` that says what is wrong."""
    meanings = meanings_of(text)
    if not meanings:
        raise ValueError(f"“{text[:_LONGEST]}” is not a number.")
    if len(set(meanings.values())) == 1:
        return next(iter(meanings.values()))
    if mark is None:
        raise AmbiguousNumberError(text.strip(), meanings)
    return meanings[mark]


def mark_in(texts: Iterable[str]) -> Mark | None:
    """Infer the decimal mark from unambiguous numbers such as 5,1 or 1.234,5.

    Return None if there are none, they disagree, or they are too few: a single 5,10 among many such as 5,100 may be a
    typing error.
    """
    proofs, doubts = Counter[Mark](), 0
    for text in texts:
        meanings = meanings_of(text)
        doubts += len(set(meanings.values())) > 1
        if len(meanings) == 1:
            is_sure = len(re.findall(r"[0-9]\D[0-9]", text)) > 1  # it also has a thousands separator
            proofs[next(iter(meanings))] += _ENOUGH if is_sure else 1
    if len(proofs) != 1:
        return None
    [(mark, count)] = proofs.items()
    return mark if count >= min(doubts, _ENOUGH) else None


def whole_in(text: object) -> int | None:
    """Parse an id, revision or page number from a request. Return None unless it is 1 to 9 digits, to fit an int32."""
    return int(str(text)) if re.fullmatch("[0-9]{1,9}", str(text)) else None


def in_words(number: Decimal) -> str:
    """Write 1234 as "1234" and 1.234 as "between 1 and 2", to ask a user unambiguously which of them was meant."""
    whole = math.floor(number)
    return str(whole) if number == whole else f"between {whole} and {whole + 1}"
