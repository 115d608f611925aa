"""Reading which clauses of a text are cited by words such as "Paras 2(d) and 5 to 7, and footnote 1"."""

import re
from collections.abc import Iterator

from methodologies.trace.sources import Text

_DOCUMENT = re.compile(r"AMS-|TOOL\d|ACM\d")
# One item of a list: "12", "12(b)", "12(e)(i)", or "(g)" after another item of the same paragraph.
_ITEM = r"(?:\d+(?![\d%]|[.,]\d)(?:\([a-z]+\))*|\([a-z]\))"
_LIST = rf"{_ITEM}(?:(?:, and |, | and | to ){_ITEM})*"
# Clauses that are cited by a phrase, and never in a list of numbers.
_PHRASE = r"preamble|annex \d+|(?:the paragraph after|footnote to) para \d+|tables? on [^.,]+|tables of parameters"
_MENTION = re.compile(rf"\b(?:(?P<phrase>{_PHRASE})|(?P<kind>para|footnote|table)s? (?P<items>{_LIST}))")


def clauses_cited(words: str, text: Text) -> list[str]:
    """Return the names, in lower case, of the clauses of `text` that `words` cite.

    A sentence, or its part between semicolons, is skipped if it names only other documents or another version.
    """
    names: list[str] = []
    for part in re.split(r"[.;] ", words):
        if _DOCUMENT.search(part) and not _names(part, text):
            continue
        for mention in _MENTION.finditer(part.lower()):
            if mention["phrase"]:
                names.append(mention["phrase"])
            else:
                names += [f"{mention['kind']} {item}" for item in _spelt_out(mention["items"])]
    return names


def _names(words: str, text: Text) -> bool:
    code = re.escape(text.code.removeprefix("AMS-"))
    versions = re.findall(rf"\b{code}\b(?: v(\d+(?:\.\d+)?))?", words)
    return "" in versions or text.version in versions


def _spelt_out(items: str) -> Iterator[str]:
    """Yield each member of a list such as "2(a) to (c) and 5 to 7". Levels below the letter are dropped."""
    last_number, last_letter = "", ""
    for is_range, item in re.findall(rf"(to )?({_ITEM})", items):
        number, _, letters = item.partition("(")
        number, letter = number or last_number, letters[:1]
        if is_range and number == last_number and last_letter and letter:
            yield from (f"{number}({chr(between)})" for between in range(ord(last_letter) + 1, ord(letter)))
        elif is_range:
            yield from map(str, range(int(last_number) + 1, int(number)))
        yield f"{number}({letter})" if letter else number
        last_number, last_letter = number, letter
