"""The elements of WordprocessingML that the rest is built from.

Word refuses a file whose elements are out of the schema's order, so children are always given in that order.
"""

from typing import Any

from docx.oxml import OxmlElement
from docx.oxml.ns import qn

Element = Any  # of lxml, which has no types


def element(tag: str, *children: Element | str | None, **attributes: object) -> Element:
    """Return an element, such as `element("w:jc", val="right")`. A string is its text, and `None` is left out."""
    prefix = tag.partition(":")[0]
    made = OxmlElement(tag, {qn(f"{prefix}:{name}"): str(value) for name, value in attributes.items()})
    for child in children:
        if isinstance(child, str):
            made.text = child
            made.set(qn("xml:space"), "preserve")
        elif child is not None:
            made.append(child)
    return made


def flag(tag: str, is_set: bool) -> Element | None:
    return element(tag) if is_set else None


def twips(points: float) -> int:
    """Return a length in Word's unit, a twentieth of a point."""
    return round(points * 20)


def paragraph(style: str, *content: Element, keep_with_next: bool = False, indent: Element | None = None) -> Element:
    """Return a paragraph in the style that has that id in `styles.xml`."""
    properties = element("w:pPr", element("w:pStyle", val=style), flag("w:keepNext", keep_with_next), indent)
    return element("w:p", properties, *content)


def tab() -> Element:
    return element("w:r", element("w:tab"))


def field_start(instruction: str) -> list[Element]:
    """Return the runs that open a field. What it shows until it is updated comes next, and then `field_end`."""
    return [_field_mark("begin"), element("w:r", element("w:instrText", f" {instruction} ")), _field_mark("separate")]


def field_end() -> Element:
    return _field_mark("end")


def field(instruction: str) -> list[Element]:
    return [*field_start(instruction), field_end()]


def _field_mark(kind: str) -> Element:
    return element("w:r", element("w:fldChar", fldCharType=kind))
