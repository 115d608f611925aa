"""Equations as MathML for templates. `methodologies.trace.mathml` has already escaped their symbols and units."""

from collections.abc import Mapping, Sequence

from django.utils.safestring import SafeString, mark_safe

from methodologies.trace.document import Json, Trace
from methodologies.trace.formulas import Formula
from methodologies.trace.mathml import EQUALS, symbol_markup, symbolic_pieces, worked_pieces


def symbol(text: str) -> SafeString:
    return mark_safe(f"<math>{symbol_markup(text)}</math>")


def _right_side(pieces: Sequence[str]) -> SafeString:
    """Return "=" and an equation's right side as MathML.

    Each of `pieces` gets its own <math> element, since browsers do not wrap a line inside one.
    """
    first, *rest = pieces
    return mark_safe("<wbr>".join(f'<math displaystyle="true">{piece}</math>' for piece in (EQUALS + first, *rest)))


def in_symbols(formula: Formula, symbols: Mapping[str, str]) -> SafeString:
    return _right_side(symbolic_pieces(formula, symbols))


def worked_lines(trace: Trace, figure: Json) -> list[SafeString]:
    return [_right_side(pieces) for pieces in worked_pieces(trace, figure)]
