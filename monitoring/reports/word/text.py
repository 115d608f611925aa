"""Users' text as Word's runs and paragraphs, with the font and the language that each script needs."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from fontTools.unicodedata import script, script_horizontal_direction

from monitoring.reports.characters import SHAPING_MARKS, printed
from monitoring.reports.word.markup import Element, element, paragraph


@dataclass(frozen=True)
class _Script:
    """How Word is to set a script. Where a reader lacks the font, their program takes another that has the script."""

    font: str
    language: str
    is_east_asian: bool = False
    is_right_to_left: bool = False

    def properties(self) -> list[Element]:
        if self.is_east_asian:
            fonts = element("w:rFonts", eastAsia=self.font, hint="eastAsia")
            return [fonts, element("w:lang", eastAsia=self.language)]
        direction = element("w:rtl" if self.is_right_to_left else "w:cs")
        return [element("w:rFonts", cs=self.font), direction, element("w:lang", bidi=self.language)]


_CHINESE = _Script("Microsoft YaHei", "zh-CN", is_east_asian=True)
_JAPANESE = _Script("Yu Gothic", "ja-JP", is_east_asian=True)
_KOREAN = _Script("Malgun Gothic", "ko-KR", is_east_asian=True)
# By their codes in ISO 15924, each with a font that comes with Windows and its most widely used language.
_SCRIPTS = {
    "Hani": _CHINESE,
    "Bopo": _CHINESE,
    "Hira": _JAPANESE,
    "Kana": _JAPANESE,
    "Hang": _KOREAN,
    **{
        code: _Script(font, language, is_right_to_left=script_horizontal_direction(code) == "RTL")
        for font, languages in {
            "Arial": {"Arab": "ar-SA", "Hebr": "he-IL"},
            "Leelawadee UI": {"Thai": "th-TH", "Laoo": "lo-LA", "Khmr": "km-KH"},
            "MV Boli": {"Thaa": "dv-MV"},
            "Microsoft Himalaya": {"Tibt": "bo-CN"},
            "Myanmar Text": {"Mymr": "my-MM"},
            "Nirmala UI": {
                "Deva": "hi-IN",
                "Beng": "bn-BD",
                "Guru": "pa-IN",
                "Gujr": "gu-IN",
                "Orya": "or-IN",
                "Taml": "ta-IN",
                "Telu": "te-IN",
                "Knda": "kn-IN",
                "Mlym": "ml-IN",
                "Sinh": "si-LK",
            },
        }.items()
        for code, language in languages.items()
    },
}
_EAST_ASIAN_SIGN = re.compile(r"[\u3000-\u30ff\uff00-\uffef]")
# Signs that several scripts share: the full stops of Indic scripts, and Arabic's punctuation and lengthening stroke.
_SIGNS_OF_THE_SCRIPT_BEFORE = f"{SHAPING_MARKS}\u0964\u0965\u060c\u061b\u061f\u0640"


def runs(text: str, style: str = "") -> list[Element]:
    """Return the runs of a text, in a character style if one is given. A new line in it becomes a line break."""
    made = []
    for writing, stretch in _stretches(printed(text)):
        properties = [*([element("w:rStyle", val=style)] if style else []), *(writing.properties() if writing else [])]
        content = [_content(piece) for piece in re.split("(\n)", stretch) if piece]
        made.append(element("w:r", element("w:rPr", *properties) if properties else None, *content))
    return made


def paragraphs(style: str, text: str, *, keep_with_next: bool = False) -> list[Element]:
    """Return a paragraph for each part of the text between blank lines."""
    parts = re.split(r"\n\s*\n", text.replace("\r\n", "\n"))
    return [paragraph(style, *runs(part), keep_with_next=keep_with_next) for part in parts]


def fill_in(style: str, text: str, *, keep_with_next: bool = False) -> Element:
    """Return a paragraph with a highlighted field. Typing replaces it with ordinary text."""
    properties = element(
        "w:sdtPr", element("w:alias", val="To be written"), *map(element, ("w:temporary", "w:showingPlcHdr"))
    )
    prompt = element("w:sdtContent", *runs(f"[To be written] {text}", "PlaceholderText"))
    return paragraph(style, element("w:sdt", properties, prompt), keep_with_next=keep_with_next)


def _content(piece: str) -> Element:
    return element("w:br") if piece == "\n" else element("w:t", piece)


def _stretches(text: str) -> Iterator[tuple[_Script | None, str]]:
    """Yield the stretches of the text that are each in one script. Those that need no settings have `None`."""
    if text.isascii():
        yield None, text
        return
    scripts = [_SCRIPTS.get(script(char)) for char in text]
    # Chinese characters are also written in Japanese and Korean, which draw them differently.
    han = next((language for language in (_JAPANESE, _KOREAN) if language in scripts), _CHINESE)
    for at, char in enumerate(text):
        before = scripts[at - 1] if at else None
        is_space_within = char == " " and scripts[at + 1 : at + 2] == [before]
        if scripts[at] == _CHINESE or _EAST_ASIAN_SIGN.match(char):
            scripts[at] = han
        elif is_space_within or char in _SIGNS_OF_THE_SCRIPT_BEFORE or script(char) == "Zinh":
            scripts[at] = before
    for writing, pairs in groupby(zip(scripts, text, strict=True), key=lambda pair: pair[0]):
        yield writing, "".join(char for _, char in pairs)
