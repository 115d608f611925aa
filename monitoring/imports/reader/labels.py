"""Matching the texts in cells, such as "Bus 007", to the ids and names that a project knows."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from methodologies.common.inputs.fields import shown
from methodologies.trace.wording import sentence_case
from monitoring.imports.reader.mapping import SKIP, Pick, Target
from monitoring.imports.reader.numbers import is_missing
from monitoring.imports.reader.words import fold
from monitoring.values.cell_text import unguarded


@dataclass(frozen=True)
class Label:
    """A distinct text in a column, with its number of `rows` and the `value` that it was matched to."""

    text: str
    rows: int
    value: str | None
    skipped: bool


def _without_case(text: str) -> str:
    return " ".join(text.casefold().split())


def _plainly(text: str) -> str:
    """Normalise a name with `fold`, but keep the breaks between digits so that bus 1-12 is not bus 11-2."""
    return fold(re.sub(r"(?<=[0-9])[\W_]+(?=[0-9])", "x", text))


def _loosely(text: str) -> str:
    """Normalise a name and drop its leading zeros, since a spreadsheet turns bus 007 into 7."""
    return _plainly(re.sub(r"(?<![0-9])0+(?=[0-9])", "", text))


def recogniser(target: Target) -> Callable[[str], str | None]:
    """Return a function that matches a text to one of `target.options`, or gives None if none or several match.

    Aliases match too. Failing an exact match, it ignores case and punctuation, and then leading zeros. Last, it
    tries the names by which the options are shown.
    """
    ways: tuple[Callable[[str], str], ...] = (str, _plainly, _loosely)

    @cache
    def table(folded: Callable[[str], str]) -> dict[str, str | None]:
        options: dict[str, str | None] = {}
        for option in target.options:
            for name in map(folded, (option, *target.aliases.get(option, ()))):
                options[name] = option if options.get(name, option) == option else None
        return options

    @cache
    def by_shown_name() -> dict[str, str | None]:
        options: dict[str, str | None] = {}
        for option, name in target.options.items():
            options[_plainly(name)] = None if _plainly(name) in options else option
        return options

    def recognise(text: str) -> str | None:
        if text in target.options:
            return text
        for folded in ways:
            if (name := folded(text)) in table(folded):
                return table(folded)[name]
        return by_shown_name().get(_plainly(text))

    return recognise


class Labeller:
    """A callable that turns a cell's text into an option of `target`, applying the user's `pick.labels` first.

    `read` parses a text that matches no option, or raises ValueError.
    """

    def __init__(self, target: Target, pick: Pick, read: Callable[[str], str] | None) -> None:
        self._target, self._pick, self._read = target, pick, read or self._as_it_is
        self._recognise = recogniser(target)
        self._stated = {_plainly(text): value for text, value in pick.labels.items()}
        self._spellings = {_without_case(name): name for name in target.spellings}
        self.found: dict[str, tuple[str | None, bool]] = {}  # by text: its value, and whether it is skipped

    def __call__(self, text: str) -> tuple[str | None, str | None, str | None]:
        """Return a text's value, its fault and the reason to skip its row. All three are None for a blank."""
        stated = self._pick.labels.get(text) or self._stated.get(_plainly(text)) if self._stated else None
        value, fault = self._recognise(stated or unguarded(text)), None
        if value is None and not stated and is_missing(text):
            return None, None, None
        if stated == SKIP or (self._pick.skip_others and not stated and value is None):
            self.found[text] = (None, True)
            return None, None, f"{shown(text)} is to be skipped."
        try:
            value = value or self._read(stated or unguarded(text))
        except ValueError as reason:
            fault = sentence_case(f"{reason}.")
        self.found[text] = (value, False)
        return value, fault, None

    def _as_it_is(self, text: str) -> str:
        if self._target.is_open:
            return self._spellings.setdefault(_without_case(text), text)
        if self._target.kind == "text":
            return text
        raise ValueError(f"{shown(text)} is not known. Fix it in the file, or say what it stands for")
