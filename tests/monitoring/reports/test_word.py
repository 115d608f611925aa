"""Reports as Word files."""

import os
import shutil
import subprocess
import zipfile
from pathlib import Path

import docx
import pytest
from lxml import etree
from pypdf import PdfReader

from config.offline import calculate_command
from monitoring.reports.contents import blocks
from monitoring.reports.contents.blocks import Cover, heading, noted, paragraph, table
from monitoring.reports.contents.fitting import TEXT_WIDTH, fitted
from monitoring.reports.typesetting import typeset
from monitoring.reports.word import equations
from tests.cases import expected
from tests.monitoring.reports.test_reports import text_of

CASES = Path(__file__).parents[2] / "cases"
NAMESPACES = {
    "w": "http://schemas.openxmlformats.org/wordprocessingml/2006/main",
    "m": "http://schemas.openxmlformats.org/officeDocument/2006/math",
}
# The order of children that the schemas of ECMA-376 demand, for the elements that we write.
ORDER = {
    "style": "name basedOn next qFormat pPr rPr tblPr tblStylePr",
    "pPr": "pStyle keepNext keepLines pageBreakBefore widowControl pBdr shd tabs spacing ind jc outlineLvl",
    "rPr": "nor rStyle rFonts b bCs caps color spacing sz szCs shd rtl cs lang",
    "tbl": "tblPr tblGrid tr",
    "tblPr": "tblStyle tblW tblBorders tblLayout tblCellMar tblLook",
    "tr": "trPr tc",
    "tc": "tcPr p",
    "nary": "naryPr sub sup e",
    "rad": "radPr deg e",
}


def cover(project="A project", *, is_draft=False):
    return Cover("A report", project, "Period 1", "12 t", "A caveat.", [("A", "b")], "A status", is_draft, "f00d")


def parts_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: etree.fromstring(archive.read(name)) for name in archive.namelist()}


def find(root, query):
    return etree.XPath(query, namespaces=NAMESPACES)(root)


@pytest.fixture
def written(tmp_path):
    """Gives the body of a Word file with those blocks."""

    def write(*content, **more):
        typeset(cover(**more), content, tmp_path / "report.docx")
        return parts_of(tmp_path / "report.docx")["word/document.xml"]

    return write


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    path = tmp_path_factory.mktemp("word") / "report.DOCX"
    assert calculate_command([str(CASES / "buses-city.json"), "--period", "1", "--report", str(path)]) == 0
    return path


def test_any_other_suffix_gives_a_pdf(tmp_path):
    typeset(cover(), [], tmp_path / "report.doc")

    assert (tmp_path / "report.doc").read_bytes().startswith(b"%PDF")


def test_the_file_is_in_the_order_that_word_demands_and_defines_its_styles(report):
    parts = parts_of(report)
    defined = set(find(parts["word/styles.xml"], "//w:style/@w:styleId"))
    for name, part in parts.items():
        for element in find(part, "//w:* | //m:*"):
            if order := ORDER.get(etree.QName(element).localname, "").split():
                children = [etree.QName(child).localname for child in element]
                assert children == sorted(children, key=order.index), name
        assert set(find(part, "(//w:pStyle | //w:rStyle | //w:tblStyle | //w:basedOn | //w:next)/@w:val")) <= defined
        assert find(part, "//w:tc[not(w:p)] | //w:tbl[not(following-sibling::*[1][self::w:p])]") == []
        assert find(part, "count(//w:fldChar[@w:fldCharType='begin']) = count(//w:fldChar[@w:fldCharType='end'])")


def test_the_contents_link_to_real_headings(report):
    body = parts_of(report)["word/document.xml"]
    headings = [each.text for each in docx.Document(report).paragraphs if each.style.name in ("Heading 1", "Heading 2")]

    targets = [find(body, f"string(//w:p[w:bookmarkStart/@w:name='{anchor}'])") for anchor in find(body, "//@w:anchor")]

    assert targets == headings
    assert len(headings) > 15
    assert find(body, "string(//w:instrText)").startswith(" TOC ")


def test_libreoffice_opens_it_with_its_equations(report):
    program = shutil.which("soffice")
    registry = Path(program or ".").resolve().parents[1] / "share" / "registry"
    if not all((registry / f"{part}.xcd").exists() for part in ("writer", "math")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("No LibreOffice with Writer and Math on PATH.")
    profile = f"-env:UserInstallation={(report.parent / 'profile').as_uri()}"
    command = [program, profile, "--headless", "--convert-to", "pdf", "--outdir", report.parent, report]
    subprocess.run(command, check=True, capture_output=True, timeout=600)

    text = text_of(report.with_suffix(".pdf").read_bytes())

    assert f"{expected('buses-city')[0]['claimable']:,}tCO" in text.replace(" ", "")
    assert "Page 3 of" in text
    assert "×" in text
    assert "¿" not in text  # its mark for an equation that it cannot read


@pytest.mark.parametrize("is_draft", [True, False])
def test_pages_have_the_status_and_fingerprint_and_only_a_draft_is_marked(written, tmp_path, is_draft):
    written(is_draft=is_draft)

    [section] = docx.Document(tmp_path / "report.docx").sections
    assert section.header.paragraphs[0].text == "A report\tA status"
    assert section.footer.paragraphs[0].text.startswith("Fingerprint f00d\tPage")
    for header in (section.header, section.first_page_header):
        assert (b'string="DRAFT"' in header.part.blob) == is_draft


def test_a_table_repeats_its_header_and_keeps_its_cells_paragraphs(written, tmp_path):
    body = written(table({"Bus": 3, "km>": 1}, [[noted("One.\n\nTwo.", "A note"), "1,000"]]))

    made = docx.Document(tmp_path / "report.docx").tables[-1]
    assert [each.text for each in made.cell(1, 0).paragraphs] == ["One.", "Two.\nA note"]
    assert made.cell(1, 1).paragraphs[0].style.name == "Table Number"
    assert made.columns[0].width == 3 * made.columns[1].width
    assert find(body, "//w:tr[w:trPr/w:tblHeader]//w:t/text()") == ["Bus", "km"]


@pytest.mark.parametrize(("number", "counts"), [("54,321", [14]), ("1,234,567.8", [8, 7])])
def test_a_wide_table_is_set_smaller_and_then_cut(number, counts):
    columns = {"Bus": 9} | {f"M{month}>": 1 for month in range(13)}

    parts = list(fitted(table(columns, [["B1", *[number] * 13]])))

    assert [len(part["columns"]) for part in parts] == counts
    assert [column["title"] for part in parts for column in part["columns"][1:]] == [f"M{n}" for n in range(13)]
    for part in parts:
        widths = [column["points"] for column in part["columns"]]
        assert (part["is_compact"], part["rows"][0][0]) == (True, "B1")
        assert sum(widths) == pytest.approx(TEXT_WIDTH)
        assert min(widths[1:]) > 0.6 * 7 * sum(map(str.isdigit, number))  # the digits of IBM Plex Sans at 7 pt


def test_a_table_of_few_but_tall_rows_runs_on_to_the_next_pages(tmp_path):
    rows = [["word " * 110 + f"end{number}", ""] for number in range(7)] + [["word " * 700 + "end7", ""]]

    typeset(cover(), [table({"Answer": 1, "Other": 3}, rows)], tmp_path / "report.pdf")

    pages = [page.extract_text() for page in PdfReader(tmp_path / "report.pdf").pages]
    assert max(page.count("\n") for page in pages) < 75  # a page of 711 pt has room for no more lines of 8.5 pt type
    assert "end7" in pages[-1]


def test_an_unwritten_part_is_a_field_to_type_into(written):
    body = written(heading("Location"), *blocks.prose(" "), blocks.facts([("Country", blocks.unwritten("Not stated"))]))

    prompts = find(body, "//w:sdt[w:sdtPr/w:showingPlcHdr]//w:t/text()")

    assert prompts == ["[To be written] The developer has not written this part.", "[To be written] Not stated"]


def test_text_that_xml_cannot_hold_is_shown_by_its_code(written, tmp_path):
    text = "<w:p>&amp; \x00\x1b\ud800\uffff"

    body = written(paragraph(text), project=text * 20)

    assert find(body, "//w:t/text()")[-1] == "<w:p>&amp; [U+0000][U+001B][U+D800][U+FFFF]"
    assert docx.Document(tmp_path / "report.docx").core_properties.title.startswith("A report: <w:p>")


def test_each_script_has_its_font_and_language(written):
    body = written(*map(paragraph, ["Bus 上海（一） क्\u200dष दिल्ली। กรุงเทพ شركة", "東京のバス"]))

    def runs(test):
        return find(body, f"//w:r[w:rPr[{test}]]/w:t/text()")

    assert runs("w:rFonts/@w:eastAsia and w:lang/@w:eastAsia='zh-CN'") == ["上海（一）"]
    assert runs("w:lang/@w:eastAsia='ja-JP'") == ["東京のバス"]
    assert runs("w:rFonts/@w:cs and w:cs and w:lang/@w:bidi='hi-IN'") == ["क्\u200dष दिल्ली।"]
    assert runs("w:cs and w:lang/@w:bidi='th-TH'") == ["กรุงเทพ"]
    assert runs("w:rtl") == ["شركة"]


def test_an_equation_keeps_its_structure():
    root = ["msqrt", ["msup", ["mi", "x"], ["mn", "2"]]]

    made = equations.equation(["mfrac", blocks.symbol("EF_CO2"), root])

    assert find(made, "m:f/m:num/m:sSub/*/m:r/m:t/text()") == ["EF", "CO₂"]
    assert find(made, "m:f/m:den/m:rad/m:e/m:sSup/*/m:r/m:t/text()") == ["x", "2"]


def test_a_fraction_that_is_wider_than_a_line_is_broken_and_keeps_its_meaning():
    terms = [["mn", "111"], ["mo", "+"], ["mn", "222"], ["mo", "+"], ["mn", "333"]]

    lines = equations.wrapped([["mfrac", ["mrow", *terms], ["mrow", *terms[:3]]]], 6)

    texts = ["".join(find(equations.equation(*line), ".//m:t/text()")).replace("\u200b", "") for line in lines]
    assert len(texts) > 1
    assert "".join(texts) == "(111+222+333)/(111+222)"
