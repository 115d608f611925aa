"""Writing of a report's blocks as a PDF, with Typst."""

import json
import unicodedata
from collections.abc import Container, Iterable, Sequence
from dataclasses import asdict
from pathlib import Path

import typst

from methodologies.trace.document import Json
from monitoring.reports.characters import SHAPING_MARKS, printed
from monitoring.reports.contents.blocks import Cover
from monitoring.reports.pdf.fonts import choose_fonts


def write_pdf(cover: Cover, blocks: Sequence[Json], path: Path) -> set[str]:
    """Write the PDF, and return the characters that no font has. They are printed as their code points."""
    report = asdict(cover) | {"blocks": blocks}
    fonts = choose_fonts(unicodedata.normalize("NFC", json.dumps(report, ensure_ascii=False)))
    fallbacks = [{"name": family, "covers": _pattern(characters)} for family, characters in fonts.fallbacks.items()]
    compiler = typst.Compiler(
        Path(__file__).with_name("report.typ").read_bytes(),
        font_paths=typst.Fonts(False, False, list(dict.fromkeys(str(file.parent) for file in fonts.files))),
        ignore_system_fonts=True,
        sys_inputs={"report": json.dumps(_printed_within(report, fonts.missing)), "fallbacks": json.dumps(fallbacks)},
    )
    content = compiler.compile(format="pdf")
    assert isinstance(content, bytes)
    path.write_bytes(content)
    return fonts.missing


def _pattern(characters: Iterable[str]) -> str:
    """Return a regular expression that matches any of the characters, or a mark that shapes them."""
    return "[" + "".join(f"\\U{ord(char):08X}" for char in sorted({*characters, *SHAPING_MARKS})) + "]"


def _printed_within(value: object, missing: Container[str]) -> object:
    if isinstance(value, dict):
        return {key: _printed_within(inner, missing) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_printed_within(inner, missing) for inner in value]
    return printed(value, missing) if isinstance(value, str) else value
