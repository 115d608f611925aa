"""Typesetting of a report's blocks, as a PDF or as a Word file."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from methodologies.trace.document import Json
from monitoring.reports.contents.blocks import Cover
from monitoring.reports.contents.fitting import fitted

__all__ = ["Cover", "noting_missing_characters", "typeset"]

_missing: ContextVar[set[str]] = ContextVar("missing")


def typeset(cover: Cover, blocks: Iterable[Json], path: Path) -> None:
    """Write a report to `path`: as a Word file if its suffix is .docx, and otherwise as a PDF."""
    laid_out = [part for block in blocks for part in (fitted(block) if block["kind"] == "table" else [block])]
    # Each format's library is slow to import.
    if path.suffix.lower() == ".docx":
        from monitoring.reports.word.writing import write_word

        write_word(cover, laid_out, path)
    else:
        from monitoring.reports.pdf.writing import write_pdf

        missing = write_pdf(cover, laid_out, path)
        _missing.get(set()).update(missing)


@contextmanager
def noting_missing_characters() -> Iterator[set[str]]:
    """Yield a set that collects the characters for which the PDFs that are written meanwhile had no font."""
    token = _missing.set(missing := set[str]())
    try:
        yield missing
    finally:
        _missing.reset(token)
