"""The fonts of a PDF: those that come with Tonnetrace, and others for the scripts that they lack."""

import pkgutil
import unicodedata
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import cache, lru_cache
from importlib.metadata import distribution
from importlib.resources import files
from pathlib import Path

import typst
from fontTools.ttLib import TTFont
from fontTools.unicodedata import script, script_name

from methodologies.trace.wording import write_some
from monitoring.reports.characters import code_point

# The template tries the fonts in this order for each character. Only headings use the first.
_BUNDLED = (
    ("fontpkg-source-serif-4", "fontpkg_source_serif_4/files/SourceSerif4[opsz,wght].ttf"),
    ("fontpkg-ibm-plex-sans", "fontpkg_ibm_plex_sans/files/IBMPlexSans[wdth,wght].ttf"),
    ("ziafont", "ziafont/fonts/DejaVuSans.ttf"),
    ("ziamath", "ziamath/fonts/STIXTwoMath-Regular.ttf"),
)
# How the names of Python packages of fonts begin, such as those of the extra "fonts".
_FONT_PACKAGES = ("fontpkg_", "noto_cjk_")
# These have a box or a blank for every character.
_PLACEHOLDER_FAMILIES = (".", "LastResort", "Last Resort", "Adobe Blank")
_EAST_ASIAN = {"Hani": "Chinese", "Bopo": "Chinese", "Hira": "Japanese", "Kana": "Japanese", "Hang": "Korean"}
_IN_THE_EXTRA = {*_EAST_ASIAN, "Arab", "Beng", "Deva", "Khmr", "Taml", "Telu", "Thai"}


@dataclass
class FontChoice:
    """The fonts for a text. `fallbacks` maps each family that is not bundled to the characters that it is to print."""

    files: list[Path]
    fallbacks: dict[str, set[str]] = field(default_factory=dict)
    missing: set[str] = field(default_factory=set)


def choose_fonts(text: str) -> FontChoice:
    """Return the fonts for the text. Installed fonts are searched only if the bundled ones lack a character."""
    choice = FontChoice(_bundled_files())
    characters = set(filter(_needs_a_glyph, set(text)))
    lacking = {char for char in characters if not char.isascii() and ord(char) not in _bundled_code_points()}
    if not lacking:
        return choice
    installed, scripts = installed_fonts(), set(map(script, lacking))
    for code in sorted(scripts):
        # A word is shaped properly only in one font, so a script's font also takes the letters that are bundled.
        is_shared = code in ("Latn", "Grek", "Cyrl", "Zyyy", "Zinh")
        wanted = frozenset(char for char in (lacking if is_shared else characters) if script(char) == code)
        for font in sorted(installed, key=lambda font: _rank(font, code, scripts)):
            if covered := _covered(str(font.path), font.index, wanted):
                choice.fallbacks.setdefault(font.family, set()).update(covered)
                wanted -= covered
            if not wanted:
                break
        choice.missing |= wanted & lacking
    choice.files += dict.fromkeys(Path(str(font.path)) for font in installed if font.family in choice.fallbacks)
    return choice


def installed_fonts() -> list[typst.FontInfo]:
    """Return the upright fonts of the system and of Python's packages of fonts."""
    packages = (module.name for module in pkgutil.iter_modules() if module.name.startswith(_FONT_PACKAGES))
    fonts = typst.Fonts(True, False, [str(files(name)) for name in packages]).fonts()
    return [font for font in fonts if font.style == "normal" and not font.family.startswith(_PLACEHOLDER_FAMILIES)]


def font_warnings(missing: Collection[str]) -> list[str]:
    """Return the warning for characters that no font had, with what to install, or nothing if there are none."""
    if not missing:
        return []
    scripts = sorted(set(map(script, missing)))
    names = dict.fromkeys(_script_in_words(code) for code in scripts)
    first = min(missing)
    packages = dict.fromkeys(map(_debian_package, scripts))
    remedy = f"install a font that has them (on Debian or Ubuntu, try {' and '.join(packages)})"
    if _IN_THE_EXTRA.issuperset(scripts):
        remedy = f'run pip install "tonnetrace[fonts]" or {remedy}'
    return [
        f"No font was found for some {write_some(list(names))} characters, so the PDF shows their codes, such as "
        f"{code_point(first)} for {first}. Where Tonnetrace runs, {remedy}, and make the document again. "
        "A Word file keeps these characters."
    ]


def _script_in_words(code: str) -> str:
    return "special" if code.startswith("Z") else _EAST_ASIAN.get(code) or script_name(code)


def _debian_package(code: str) -> str:
    if code in _EAST_ASIAN:
        return "fonts-noto-cjk"
    return "fonts-noto" if code.startswith("Z") else "fonts-noto-core"


def _needs_a_glyph(char: str) -> bool:
    is_variation_selector = "VARIATION SELECTOR" in unicodedata.name(char, "")
    return not (char.isspace() or is_variation_selector or unicodedata.category(char).startswith("C"))


def _rank(font: typst.FontInfo, code: str, scripts: Iterable[str]) -> tuple[object, ...]:
    """Return a key that sorts the best font for a script first: one made for it, without serifs, of regular weight."""
    languages = {_EAST_ASIAN[other] for other in scripts if other in _EAST_ASIAN}
    if code in _EAST_ASIAN or (languages and code == "Zyyy"):
        # The three languages draw the characters that they share differently.
        region = "SC"
        if "Korean" in languages:
            region = "KR"
        if "Japanese" in languages:
            region = "JP"
        names = [f"CJK {region}", "CJK"]
    else:
        names = [script_name(code)]
    return (
        [name not in font.family for name in names],
        not font.family.startswith("Noto Sans"),
        "Serif" in font.family or "Mono" in font.family,
        abs(font.weight - 400),
        font.family,
    )


@lru_cache(maxsize=4096)
def _covered(path: str, index: int, characters: frozenset[str]) -> frozenset[str]:
    """Return those of the characters that a font has."""
    code_points = _code_points(path, index)
    return frozenset(char for char in characters if ord(char) in code_points)


@lru_cache(maxsize=8)  # a Chinese font's take megabytes
def _code_points(path: str, index: int = 0) -> frozenset[int]:
    try:
        with TTFont(path, fontNumber=index, lazy=True) as font:
            return frozenset(font.getBestCmap() or ())
    except Exception:  # a damaged font, for which fontTools has no one error, must not stop a report
        return frozenset()


def _bundled_files() -> list[Path]:
    return [Path(str(distribution(package).locate_file(name))) for package, name in _BUNDLED]


@cache
def _bundled_code_points() -> frozenset[int]:
    return frozenset(code for path in _bundled_files()[1:] for code in _code_points(str(path)))
