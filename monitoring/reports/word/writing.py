"""Writing of a report's blocks as a Word file: its styles, settings, page, header and footer."""

from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path

import docx
from docx.document import Document
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import parse_xml
from docx.shared import Mm

from methodologies.trace.document import Json
from monitoring.reports.characters import printed
from monitoring.reports.contents.blocks import Cover
from monitoring.reports.word.body import body
from monitoring.reports.word.markup import Element, field, paragraph, tab
from monitoring.reports.word.text import runs

_LONGEST_PROPERTY = 255
_KEPT_PARTS = {
    RELATIONSHIP_TYPE.OFFICE_DOCUMENT,
    RELATIONSHIP_TYPE.CORE_PROPERTIES,
    RELATIONSHIP_TYPE.STYLES,
    RELATIONSHIP_TYPE.SETTINGS,
    RELATIONSHIP_TYPE.FONT_TABLE,
    RELATIONSHIP_TYPE.THEME,
}


def write_word(cover: Cover, blocks: Sequence[Json], path: Path) -> None:
    document = _blank_document()
    properties = document.core_properties
    properties.title = printed(f"{cover.title}: {cover.project}")[:_LONGEST_PROPERTY]
    properties.identifier = cover.fingerprint
    properties.author = properties.last_modified_by = "Tonnetrace"
    properties.comments = ""
    properties.created = properties.modified = datetime.now(UTC)
    _set_up_pages(document, cover)
    document.element.body[:0] = list(body(cover, blocks))
    document.save(str(path))


def _blank_document() -> Document:
    """Return python-docx's blank document with our styles and settings, and without the parts that go with its own."""
    document = docx.Document()
    document.styles.element[:] = _part("styles.xml")
    document.settings.element[:] = _part("settings.xml")
    for relationships in (document.part.rels, document.part.package.rels):
        for key in [key for key, relationship in relationships.items() if relationship.reltype not in _KEPT_PARTS]:
            del relationships[key]
    return document


def _part(name: str) -> Element:
    return parse_xml(Path(__file__).with_name(name).read_bytes())


def _set_up_pages(document: Document, cover: Cover) -> None:
    [section] = document.sections
    section.page_width, section.page_height = Mm(210), Mm(297)
    section.left_margin = section.right_margin = Mm(21)
    section.top_margin, section.bottom_margin = Mm(24), Mm(22)
    section.different_first_page_header_footer = True

    def watermark() -> list[Element]:
        return [_part("watermark.xml")] if cover.is_draft else []

    status = runs(cover.status, "DraftStatus" if cover.is_draft else "")
    section.header.part.element[:] = [paragraph("Header", *watermark(), *runs(cover.title), tab(), *status)]
    section.first_page_header.part.element[:] = [paragraph("Header", *watermark())]
    for footer in (section.footer, section.first_page_footer):
        number = [*runs("Page "), *field("PAGE"), *runs(" of "), *field("NUMPAGES")]
        footer.part.element[:] = [paragraph("Footer", *runs(f"Fingerprint {cover.fingerprint}"), tab(), *number)]
