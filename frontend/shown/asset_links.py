"""Turning the asset ids in a message into links to the assets' pages."""

import re
from collections.abc import Callable
from functools import cached_property, lru_cache
from urllib.parse import urlencode

from django.utils.html import escape, format_html
from django.utils.safestring import SafeString

from projects.definition import Definition

_BETWEEN_IDS = re.compile(", | and ")
_WORD_GOES_ON = re.compile(r"[\w-]|\.\w")


@lru_cache(maxsize=16)
def _nouns_pattern(nouns: tuple[str, ...]) -> re.Pattern[str]:
    noun = rf"(?:{'|'.join(nouns)})(?:e?s)?(?![^\W\d_])"
    return re.compile(rf"(?<!comparison )\b(?:{noun}|holds for)(?P<gap> \(?)?", re.IGNORECASE)


class AssetLinks:
    """Turns the asset ids in a text into links to the assets' pages.

    An id is linked only after a noun for an asset, as in "bus B1" or "buses B1 and B2", or if it begins with that
    noun itself, as "Bus 17" does.
    """

    def __init__(self, load_definition: Callable[[], Definition], page_url: str) -> None:
        self._load_definition, self._page_url = load_definition, page_url

    @cached_property
    def _definition(self) -> Definition:
        return self._load_definition()

    @cached_property
    def _sections(self) -> list[str]:
        return self._definition.methodology.inputs.asset_sections()

    @cached_property
    def ids(self) -> set[str]:
        return {data["id"] for section in self._sections for data in self._definition.entries[section].values()}

    @cached_property
    def _lengths(self) -> list[int]:
        return sorted(set(map(len, self.ids)), reverse=True)

    @cached_property
    def _nouns(self) -> re.Pattern[str]:
        return _nouns_pattern(tuple(self._definition.model(section).noun().split()[-1] for section in self._sections))

    def url(self, asset: str) -> str:
        return f"{self._page_url}?{urlencode({'id': asset})}"

    def _id_at(self, text: str, start: int) -> str:
        candidates = (text[start : start + length] for length in self._lengths)
        return next(
            (name for name in candidates if name in self.ids and not _WORD_GOES_ON.match(text, start + len(name))), ""
        )

    def linked(self, text: str) -> SafeString:
        """Return the text as HTML, with a link for each asset that it names."""
        parts, done = [], 0
        for noun in self._nouns.finditer(text) if " " in text else ():
            start = noun.start()
            if noun["gap"] and (self._id_at(text, start) in ("", noun[0].strip())):
                start = noun.end()
            while start >= done and (asset := self._id_at(text, start)):
                parts += [escape(text[done:start]), format_html('<a href="{}">{}</a>', self.url(asset), asset)]
                done = start + len(asset)
                if not (joint := _BETWEEN_IDS.match(text, done)):
                    break
                start = joint.end()
        return SafeString("".join([*parts, escape(text[done:])]))
