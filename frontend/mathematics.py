"""Equations as markup. Symbols and units are escaped by the typesetter."""

from collections.abc import Mapping, Sequence

from django.utils.safestring import SafeString, mark_safe

from methodologies.trace.document import Json, Trace
from methodologies.trace.formulas import Formula
from methodologies.trace.mathml import EQUALS, Typesetter, amount_markup, symbol_markup


def symbol(text: str) -> SafeString:
    return mark_safe(f"<math>{symbol_markup(text)}</math>")


def _right_side(pieces: Sequence[str]) -> SafeString:
    """Browsers do not break a line inside <math>, so each piece has its own."""
    first, *rest = pieces
    return mark_safe("<wbr>".join(f'<math displaystyle="true">{piece}</math>' for piece in (EQUALS + first, *rest)))


def in_symbols(formula: Formula, symbols: Mapping[str, str]) -> SafeString:
    return _right_side(Typesetter(lambda name: [symbol_markup(symbols[name])], worked=False).pieces(formula))


def worked_lines(trace: Trace, figure: Json) -> list[SafeString]:
    """The right sides of a calculated figure: in symbols, with the numbers put in, and the result."""
    formula, operands = trace.formula(figure["key"]), trace.operands(figure["key"])

    def amounts(name: str) -> list[str]:
        return [amount_markup(each["value"], each["unit"]) for each in operands[name]]

    lines = [
        in_symbols(formula, trace.symbols(figure["key"])),
        _right_side(Typesetter(amounts, worked=True).pieces(formula)),
        _right_side([amount_markup(figure["value"], figure["unit"])]),
    ]
    return list(dict.fromkeys(lines))
