"""Typesetting formulas as MathML."""

from collections.abc import Callable, Mapping, Sequence
from html import escape

from methodologies.trace.document import Json, Trace
from methodologies.trace.formulas import AGGREGATES, Formula
from methodologies.trace.wording import split_symbol, write_number, write_traced

# Gives the markup for a variable: one item for a figure or a symbol, or one for each figure of a list.
Variables = Callable[[str], Sequence[str]]

EQUALS = '<mo form="infix">=</mo>'

_INFIX = {"add": ("+", 1), "subtract": ("−", 1), "multiply": ("×", 2)}
_FUNCTIONS = {
    "lowest": "min",
    "smallest": "min",
    "greatest": "max",
    "mean": "mean",
    "standard_deviation": "sd",
    "count": "count",
    "student_t": "t",
}
_ATOM = 3
_LONGEST_LIST = 6


def symbol_markup(symbol: str) -> str:
    """Return the MathML of a symbol. "EF_CO2,BL" becomes EF with the subscript CO₂,BL."""
    base, subscript = split_symbol(symbol)
    letters = f"<mi>{escape(base)}</mi>"
    return f"<msub>{letters}<mtext>{escape(subscript)}</mtext></msub>" if subscript else letters


def amount_markup(value: float, unit_name: str) -> str:
    number, unit = write_traced(value, unit_name)
    markup = f"<mn>{number}</mn>"
    if unit:
        markup = _row(markup, f'<mtext class="unit">&#x202F;{escape(unit)}</mtext>')
    return _fenced(markup) if number.startswith("−") else markup


def _row(*items: str) -> str:
    return f"<mrow>{''.join(items)}</mrow>"


def _operator(sign: str) -> str:
    return f'<mo form="infix">{sign}</mo>'


def _fenced(markup: str, opening: str = "(", closing: str = ")") -> str:
    # Some fonts distort stretched brackets, so stretch them only around a fraction or a table.
    stretchy = "true" if "<mfrac>" in markup or "<mtable" in markup else "false"
    return _row(f'<mo stretchy="{stretchy}">{opening}</mo>', markup, f'<mo stretchy="{stretchy}">{closing}</mo>')


class Typesetter:
    """A writer of formulas as MathML, with symbols or, when `worked` is true, with the numbers put in."""

    def __init__(self, variables: Variables, *, worked: bool) -> None:
        self.variables = variables
        self.worked = worked

    def pieces(self, formula: Formula) -> list[str]:
        """Return the formula's MathML, cut before each outermost operator so that a line may break there."""
        return self._set(formula)[0]

    def _whole(self, formula: Formula) -> str:
        return _row(*self.pieces(formula))

    def _binding(self, formula: Formula, at_least: int) -> list[str]:
        pieces, precedence = self._set(formula)
        return pieces if precedence >= at_least else [_fenced(_row(*pieces))]

    def _set(self, formula: Formula) -> tuple[list[str], int]:
        if isinstance(formula, str):
            return list(self.variables(formula)), _ATOM
        if not isinstance(formula, tuple):
            return [f"<mn>{write_number(formula)}</mn>"], _ATOM
        name, *arguments = formula
        if name in _INFIX:
            sign, precedence = _INFIX[name]
            left = self._binding(arguments[0], precedence)
            first, *rest = self._binding(arguments[1], precedence + (name == "subtract"))
            return [*left, _operator(sign) + first, *rest], precedence
        if name in AGGREGATES:
            return self._aggregate(name, list(self.variables(arguments[0])))
        return [self._construct(name, arguments)], _ATOM

    def _aggregate(self, name: str, items: list[str]) -> tuple[list[str], int]:
        if self.worked and name == "count":
            return [f"<mn>{len(items)}</mn>"], _ATOM
        if len(items) > _LONGEST_LIST:
            items = [*items[:3], "<mi>…</mi>", items[-1]]
        if name != "total":
            return [self._call(name, items)], _ATOM
        if not self.worked:
            return [_row('<mo largeop="false" lspace="0">∑</mo>', *items)], _ATOM
        first, *rest = items or ["<mn>0</mn>"]
        return [first, *(_operator("+") + item for item in rest)], 1 if rest else _ATOM

    def _call(self, name: str, arguments: Sequence[str]) -> str:
        joined = '<mo separator="true" rspace="0.4em">,</mo>'.join(arguments)
        return _row(f"<mi>{_FUNCTIONS[name]}</mi>", _fenced(_row(joined)))

    def _construct(self, name: str, arguments: list[Formula]) -> str:
        parts = [self._whole(argument) for argument in arguments]
        match name:
            case "divide":
                return f"<mfrac>{parts[0]}{parts[1]}</mfrac>"
            case "power":
                return f"<msup>{_row(*self._binding(arguments[0], _ATOM))}{parts[1]}</msup>"
            case "negate":
                return _row('<mo form="prefix">−</mo>', *self._binding(arguments[0], _ATOM))
            case "square_root":
                return f"<msqrt>{parts[0]}</msqrt>"
            case "round_down":
                return _fenced(parts[0], "⌊", "⌋")
            case "if_above":
                value, threshold, then, otherwise = parts
                condition = f"<mtext>if&#xA0;</mtext>{value}{_operator('&gt;')}{threshold}"
                cases = [(then, condition), (otherwise, "<mtext>otherwise</mtext>")]
                rows = "".join(f"<mtr><mtd>{result}</mtd><mtd>{when}</mtd></mtr>" for result, when in cases)
                return _row("<mo>{</mo>", f"<mtable>{rows}</mtable>")
        return self._call(name, parts)


def symbolic_pieces(formula: Formula, symbols: Mapping[str, str]) -> list[str]:
    return Typesetter(lambda name: [symbol_markup(symbols[name])], worked=False).pieces(formula)


def worked_pieces(trace: Trace, figure: Json) -> list[tuple[str, ...]]:
    """Return the steps of a figure's calculation, such as `a × b`, `2 × 3` and `6`, each as MathML pieces.

    A step that repeats an earlier one is left out.
    """
    formula, operands = trace.formula(figure["key"]), trace.operands(figure["key"])

    def amounts(name: str) -> list[str]:
        return [amount_markup(operand["value"], operand["unit"]) for operand in operands[name]]

    lines = [
        symbolic_pieces(formula, trace.symbols(figure["key"])),
        Typesetter(amounts, worked=True).pieces(formula),
        [amount_markup(figure["value"], figure["unit"])],
    ]
    return list(dict.fromkeys(map(tuple, lines)))
