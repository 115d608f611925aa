"""The body of a Word file: the cover, the table of contents and the report's blocks."""

from collections.abc import Iterator, Sequence

from methodologies.trace.document import Json
from monitoring.reports.contents.blocks import Cover
from monitoring.reports.contents.fitting import TEXT_WIDTH
from monitoring.reports.word import equations, tables
from monitoring.reports.word.markup import Element, element, field_end, field_start, paragraph
from monitoring.reports.word.text import fill_in, paragraphs, runs

_LEVELS_IN_CONTENTS = 2
_EQUATION_EMS = (TEXT_WIDTH - 50) / 11.8  # the room on an indented line, in LibreOffice's size of type


def body(cover: Cover, blocks: Sequence[Json]) -> Iterator[Element]:
    yield from _cover(cover)
    yield _contents(blocks)
    yield paragraph("TableGap", element("w:r", element("w:br", type="page")))
    for position, block in enumerate(blocks):
        content = _block(block, position)
        yield from content
        # Word joins tables that touch, and a file must end with a paragraph.
        if content and content[-1].tag.endswith("}tbl"):
            yield paragraph("TableGap" if position + 1 < len(blocks) else "LastLine")


def _cover(cover: Cover) -> Iterator[Element]:
    yield paragraph("ReportKind", *runs(cover.title))
    yield paragraph("Title", *runs(cover.project))
    yield paragraph("Subtitle", *runs(cover.subtitle))
    yield paragraph("Headline", *runs(cover.headline))
    yield paragraph("HeadlineNote", *runs(cover.caveat))
    if cover.facts:
        yield tables.facts(cover.facts)
        yield paragraph("TableGap")


def _contents(blocks: Sequence[Json]) -> Element:
    """Return a table of contents that links to the headings.

    Only the program that lays out the pages can number them. `settings.xml` asks Word to do so on opening the file.
    """
    entries = [
        paragraph(f"TOC{block['level']}", element("w:hyperlink", *runs(block["text"]), anchor=_bookmark(position)))
        for position, block in enumerate(blocks)
        if block["kind"] == "heading" and block["level"] <= _LEVELS_IN_CONTENTS
    ] or [paragraph("TOC1")]
    entries[0][1:1] = field_start(f'TOC \\o "1-{_LEVELS_IN_CONTENTS}" \\h \\z \\u')
    entries[-1].append(field_end())
    gallery = element("w:docPartObj", element("w:docPartGallery", val="Table of Contents"), element("w:docPartUnique"))
    title = paragraph("TOCHeading", *runs("Contents"))
    return element("w:sdt", element("w:sdtPr", gallery), element("w:sdtContent", title, *entries))


def _bookmark(position: int) -> str:
    return f"_Toc{position:09}"


def _block(block: Json, position: int) -> list[Element]:
    match block["kind"]:
        case "heading":
            start = element("w:bookmarkStart", id=position, name=_bookmark(position))
            end = element("w:bookmarkEnd", id=position)
            return [paragraph(f"Heading{block['level']}", start, *runs(block["text"]), end)]
        case "paragraph":
            return paragraphs("BodyText", block["text"])
        case "aside":
            return paragraphs("Aside", block["text"], keep_with_next=block["leads"])
        case "unwritten":
            return [fill_in("BodyText", block["text"])]
        case "quote":
            source = paragraphs("QuoteSource", block["by"]) if block["by"] else []
            return [*paragraphs("Quote", block["text"], keep_with_next=bool(source)), *source]
        case "facts":
            return [tables.facts(block["rows"])] if block["rows"] else []
        case "table":
            return [tables.table(block)]
        case "bars":
            return [tables.bars(block)] if block["rows"] else []
        case "step":
            return _step(block)
    raise ValueError(f"There is no block of the kind {block['kind']}.")


def _step(block: Json) -> list[Element]:
    """Return the paragraphs of a worked equation, which stay on one page."""
    about = " · ".join(filter(None, (block["subject"], block["citation"])))
    parts = [("StepTitle", [*runs(block["label"], "Strong"), *runs(f"  {about}", "Note")])]
    first, *others = block["lines"]
    for side in ([block["symbol"], *first], *others):
        for line in equations.wrapped(side, _EQUATION_EMS):
            parts.append(("Equation" if len(parts) == 1 else "EquationContinued", [equations.displayed(*line)]))
    parts += [("StepNote", runs(note)) for note in block["notes"]]
    return [
        paragraph(style, *content, keep_with_next=number < len(parts))
        for number, (style, content) in enumerate(parts, start=1)
    ]
