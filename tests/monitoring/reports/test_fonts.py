"""Names in other scripts in a PDF, and the warning where no font has them."""

import io
import json
import shutil
from importlib.resources import files

import pytest
from pypdf import PdfReader

from config.offline import calculate_command
from monitoring.reports.characters import printed
from monitoring.reports.contents.blocks import paragraph
from monitoring.reports.pdf import fonts
from monitoring.reports.typesetting import noting_missing_characters, typeset
from tests.cases import case
from tests.monitoring.reports.test_reports import text_of
from tests.monitoring.reports.test_word import cover
from tests.people import Partner


@pytest.fixture
def extra():
    pytest.importorskip("noto_cjk_sans_otc", reason='Install the extra "fonts".')


@pytest.fixture
def no_fonts(monkeypatch):
    monkeypatch.setattr(fonts, "installed_fonts", list)


@pytest.fixture
def pdf(tmp_path):
    """Gives a PDF of the text, and the characters that no font had."""

    def write(text):
        with noting_missing_characters() as missing:
            typeset(cover(), [paragraph(text)], tmp_path / "report.pdf")
        return (tmp_path / "report.pdf").read_bytes(), missing

    return write


def fonts_in(content):
    used = PdfReader(io.BytesIO(content)).pages[-1]["/Resources"]["/Font"].values()
    return " ".join(font.get_object()["/BaseFont"] for font in used)


def test_chinese_hindi_and_thai_are_printed(extra, pdf):
    content, missing = pdf("上海公交 नगर กทม 서울 ঢাকা")

    assert missing == set()
    assert "上海公交 नगर กทม 서울" in text_of(content)
    assert all(name in fonts_in(content) for name in ("CJK", "Devanagari", "Thai"))


def test_a_joiner_changes_the_shape_of_a_conjunct(extra, pdf):
    def glyphs(text):
        used = PdfReader(io.BytesIO(pdf(text)[0])).pages[-1]["/Resources"]["/Font"].values()
        [font] = (font.get_object() for font in used if "Devanagari" in font.get_object()["/BaseFont"])
        return font["/ToUnicode"].get_data().partition(b"beginbfchar")[2].count(b"> <")

    # One ligature without it, and with it a half form and a letter.
    assert glyphs("क्ष") == 1
    assert glyphs("क्\u200dष") == 2


def test_a_font_of_the_system_is_found(extra, monkeypatch, tmp_path):
    shutil.copytree(files("fontpkg_noto_sans_thai") / "files", tmp_path / "system")
    (tmp_path / "system" / "damaged.ttf").write_bytes(b"\x00\x01\x00\x00 no font")
    (tmp_path / "fonts.conf").write_text(f"<fontconfig><dir>{tmp_path / 'system'}</dir></fontconfig>")
    monkeypatch.setenv("FONTCONFIG_FILE", str(tmp_path / "fonts.conf"))
    monkeypatch.setattr(fonts, "_FONT_PACKAGES", ())

    assert fonts.choose_fonts("กทม").fallbacks == {"Noto Sans Thai": set("กทม")}


def test_a_report_in_the_bundled_scripts_searches_for_no_fonts(monkeypatch, pdf):
    monkeypatch.setattr(fonts, "installed_fonts", lambda: pytest.fail("It searched."))

    assert "Łódź Київ CO₂" in text_of(pdf("Łódź Київ CO₂ a\u200bb")[0])


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("B\u200d1 a\u200bb \u202e", "B[U+200D]1 a[U+200B]b [U+202E]"),
        ("क्\u200cष می\u200cخواهم ก\u200bท", "क्\u200cष می\u200cخواهم ก\u200bท"),
        ("a\r\nb\x0cc\x07", "a\nb\nc[U+0007]"),
    ],
)
def test_an_invisible_character_is_shown_unless_its_script_needs_it(text, shown):
    assert printed(text) == shown


def test_the_command_warns_and_says_what_to_install(no_fonts, tmp_path, capsys):
    (tmp_path / "project.json").write_text(json.dumps(case("buses-one-route") | {"name": "上海 กทม"}))

    def warning(name):
        assert calculate_command([str(tmp_path / "project.json"), "--report", str(tmp_path / name)]) == 0
        return capsys.readouterr().err

    said = warning("report.pdf")

    assert all(
        words in said for words in ("Chinese and Thai", "tonnetrace[fonts]", "fonts-noto-cjk and fonts-noto-core")
    )
    assert "[U+4E0A][U+6D77]" in text_of((tmp_path / "report.pdf").read_bytes())
    assert warning("report.docx") == ""


def test_the_api_and_the_page_warn_until_a_font_is_installed(extra, owner, monkeypatch):
    api = Partner(owner, owner.imports(case("buses-one-route") | {"name": "上海"}))

    def ask():
        return api.post("documents/", {"kind": "design_summary"}).json()

    def page():
        return owner.browser().get(f"/projects/{api.project.pk}/documents/").text

    with monkeypatch.context() as without:
        without.setattr(fonts, "installed_fonts", list)
        first = ask()
        assert "[U+4E0A] for 上" in first["warnings"][0]
        assert "fonts-noto-cjk" in page()
        assert ask()["id"] == first["id"]

    assert ask()["warnings"] == []
    assert "fonts-noto-cjk" not in page()
