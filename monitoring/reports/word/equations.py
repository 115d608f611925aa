"""The blocks' trees of MathML as Word's own equations (Office Math, or OMML), which can be edited there."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from monitoring.reports.characters import printed
from monitoring.reports.contents.fitting import ems_of
from monitoring.reports.word.markup import Element, element

Node = Sequence[Any]  # a tag, and then its text or its children

_TOKENS = ("mi", "mn", "mo", "mtext")
_OPERATORS = ("=", "+", "−", "×", ">")
_SCRIPT_SIZE = 0.7
_INDENT = ["mtext", "\xa0" * 12]
_NOTHING = ["mi", "\u200b"]


def equation(*nodes: Node) -> Element:
    """Return an equation that stands within a line of text."""
    # LibreOffice marks an operator with nothing before it as an error.
    starts_with_operator = _first_token(nodes[0]) in _OPERATORS
    return element("m:oMath", *_all([_NOTHING, *nodes] if starts_with_operator else nodes))


def displayed(*nodes: Node) -> Element:
    """Return an equation that has its paragraph to itself."""
    return element("m:oMathPara", element("m:oMathParaPr", element("m:jc", val="left")), equation(*nodes))


def wrapped(pieces: Iterable[Node], room: float) -> list[list[Node]]:
    """Return the pieces of an equation in lines of up to `room` ems, since LibreOffice does not wrap an equation."""
    lines: list[list[Node]] = [[]]
    for piece in (part for whole in pieces for part in _parts(whole, room)):
        if lines[-1] and sum(map(width_of, [*lines[-1], piece])) > room:
            lines.append([])
        lines[-1].append(piece)
    return lines


def width_of(node: Node) -> float:
    """Return an estimate of a node's width in ems."""
    tag, *children = node
    if tag in _TOKENS:
        text = "".join(children)
        return 1.1 if text in _OPERATORS else 0.92 * ems_of(text)
    widths = list(map(width_of, children))
    if tag in ("mfrac", "mtable"):
        return max(widths) + 0.4
    if tag in ("msub", "msup"):
        return widths[0] + _SCRIPT_SIZE * widths[1]
    return sum(widths) + (1 if tag in ("msqrt", "mtr") else 0)


def _parts(node: Node, room: float) -> Iterator[Node]:
    """Yield the node or, if it is too wide for a line, the parts between which a line may end."""
    if width_of(node) <= room:
        yield node
        return
    part: list[Node] = []
    for child in _opened(node, room):
        if part and (_first_token(child) in (*_OPERATORS, "/") or _first_token(part[-1]) == ","):
            yield ["mrow", *part]
            part = []
        part.append(child)
    yield ["mrow", *part]


def _opened(node: Node, room: float) -> Iterator[Node]:
    """Yield the node as one flat row, in which a line can end.

    A fraction that is too wide is written as (a) / (b). Cases that are too wide get each condition under its result.
    """
    tag, *children = node
    # A part also holds an operator, and perhaps some brackets.
    if width_of(node) <= room - 3 or tag not in ("mrow", "mfrac"):
        yield node
    elif _is_cases(children):
        brace, (_, *rows) = children
        cells = (cell for _, result, condition in rows for cell in (result, ["mtd", _INDENT, condition]))
        yield ["mrow", brace, ["mtable", *(["mtr", cell] for cell in cells)]]
    elif tag == "mrow":
        for child in children:
            yield from _opened(child, room)
    else:
        numerator, denominator = (_opened(side, room) for side in children)
        opening, closing = ["mtext", "("], ["mtext", ")"]
        yield from (opening, *numerator, closing, ["mtext", "/"], opening, *denominator, closing)


def _first_token(node: Node) -> str:
    tag, *children = node
    if not children:
        return ""
    return str(children[0]) if tag in _TOKENS else _first_token(children[0])


def _is_tall(node: Node) -> bool:
    tag, *children = node
    return tag in ("mfrac", "mtable") or (tag not in _TOKENS and any(map(_is_tall, children)))


def _is_cases(children: Sequence[Node]) -> bool:
    return [child[0] for child in children] == ["mo", "mtable"]


def _all(nodes: Iterable[Node]) -> list[Element]:
    return [made for node in nodes for made in _converted(node)]


def _converted(node: Node) -> list[Element]:
    tag, *children = node
    if tag in _TOKENS:
        return [_token(tag, "".join(children))]
    match tag, children:
        case "msub", [base, subscript]:
            return [element("m:sSub", _argument("m:e", base), _argument("m:sub", subscript))]
        case "msup", [base, exponent]:
            return [element("m:sSup", _argument("m:e", base), _argument("m:sup", exponent))]
        case "mfrac", [numerator, denominator]:
            # LibreOffice does not centre what begins with plain text.
            return [element("m:f", _argument("m:num", _NOTHING, numerator), _argument("m:den", _NOTHING, denominator))]
        case "msqrt", _:
            no_degree = element("m:radPr", element("m:degHide", val=1))
            return [element("m:rad", no_degree, element("m:deg"), _argument("m:e", *children))]
        case "mrow", [["mo", "∑"], *terms] if terms:
            no_limits = [element("m:subHide", val=1), element("m:supHide", val=1)]
            properties = element("m:naryPr", element("m:chr", val="∑"), *no_limits)
            return [element("m:nary", properties, element("m:sub"), element("m:sup"), _argument("m:e", *terms))]
        case "mrow", [["mo", "("], inner, ["mo", ")"]] if _is_tall(inner):  # other brackets are clearer unstretched
            return [_delimited("(", ")", _converted(inner))]
        case "mrow", [["mo", "{"], ["mtable", *rows]]:
            return [_delimited("{", "", [_matrix([cells for _, *cells in rows])])]
    return _all(children)


def _argument(tag: str, *nodes: Node) -> Element:
    return element(tag, *_all(nodes))


def _matrix(rows: Sequence[Sequence[Node]]) -> Element:
    columns = element("m:mcPr", element("m:count", val=len(rows[0])), element("m:mcJc", val="left"))
    properties = element("m:mPr", element("m:mcs", element("m:mc", columns)))
    return element("m:m", properties, *(element("m:mr", *(_argument("m:e", cell) for cell in row)) for row in rows))


def _delimited(opening: str, closing: str, content: Iterable[Element]) -> Element:
    brackets = element("m:dPr", element("m:begChr", val=opening), element("m:endChr", val=closing))
    return element("m:d", brackets, element("m:e", *content))


def _token(tag: str, text: str) -> Element:
    """Return a run of an equation. All but operators and one-letter symbols is plain text, which stays as it is."""
    is_nothing = [tag, text] == _NOTHING
    is_letter = tag == "mi" and len(text) == 1 and text.isalpha()
    is_plain = not (is_nothing or is_letter or (tag == "mo" and text in _OPERATORS))
    if (tag, text) == ("mo", ","):
        text = ", "
    return element(
        "m:r",
        element("m:rPr", element("m:nor")) if is_plain else None,
        element("w:rPr", element("w:rFonts", ascii="Cambria Math", hAnsi="Cambria Math")),
        element("m:t", text if is_nothing else printed(text)),
    )
