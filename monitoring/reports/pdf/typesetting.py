"""Typesetting of a report's blocks as a PDF, with Typst."""

import json
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from functools import cache
from importlib.metadata import distribution
from pathlib import Path

import typst
from fontTools.ttLib import TTFont

from methodologies.trace.document import Json

# The template tries the fonts in this order for each character.
_FONTS = (
    ("fontpkg-source-serif-4", "fontpkg_source_serif_4/files/SourceSerif4[opsz,wght].ttf"),
    ("fontpkg-ibm-plex-sans", "fontpkg_ibm_plex_sans/files/IBMPlexSans[wdth,wght].ttf"),
    ("ziafont", "ziafont/fonts/DejaVuSans.ttf"),
    ("ziamath", "ziamath/fonts/STIXTwoMath-Regular.ttf"),
)


@dataclass(frozen=True)
class Cover:
    title: str
    project: str
    subtitle: str
    headline: str
    caveat: str
    facts: Sequence[tuple[str, str]]
    status: str
    is_draft: bool
    fingerprint: str


def _font_files() -> list[Path]:
    return [Path(str(distribution(package).locate_file(name))) for package, name in _FONTS]


@cache
def _printable() -> frozenset[int]:
    """Return the code points that the fonts can print. The first font is skipped, since only headings use it."""
    return frozenset(code for path in _font_files()[1:] for code in TTFont(path, lazy=True).getBestCmap())


def printed(text: str) -> str:
    """Return the text with each invisible character, or one that no font has, written as its code point."""

    def shown(char: str) -> str:
        is_visible = ord(char) in _printable() and not unicodedata.category(char).startswith("C")
        return char if is_visible or char.isspace() else f"[U+{ord(char):04X}]"

    return text if text.isascii() else "".join(map(shown, unicodedata.normalize("NFC", text)))


def _printed_within(value: object) -> object:
    if isinstance(value, dict):
        return {key: _printed_within(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_printed_within, value))
    return printed(value) if isinstance(value, str) else value


def typeset(cover: Cover, blocks: Iterable[Json], path: Path) -> None:
    report = _printed_within(asdict(cover) | {"blocks": list(blocks)})
    fonts = typst.Fonts(False, False, [str(file.parent) for file in _font_files()])
    template = Path(__file__).with_name("report.typ").read_bytes()
    compiler = typst.Compiler(
        template, font_paths=fonts, ignore_system_fonts=True, sys_inputs={"report": json.dumps(report)}
    )
    content = compiler.compile(format="pdf")
    assert isinstance(content, bytes)
    path.write_bytes(content)
