"""Writing formulas in spreadsheet syntax, with only the functions that both Excel and LibreOffice have."""

from collections.abc import Callable, Iterator, Mapping

from methodologies.trace.arithmetic import NOISE_DECIMALS
from methodologies.trace.formulas import Formula

# Maps a part of a formula to the cell or range that holds it, such as "B4", or to None if it is to be written out.
References = Callable[[Formula], str | None]

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_INFIX = {
    "above": (">", _SUM),
    "add": ("+", _SUM),
    "subtract": ("-", _SUM),
    "multiply": ("*", _PRODUCT),
    "divide": ("/", _PRODUCT),
    "power": ("^", _POWER),
}
_FUNCTIONS = {
    "total": "SUM",
    "mean": "AVERAGE",
    "standard_deviation": "STDEV",
    "count": "COUNT",
    "smallest": "MIN",
    "lowest": "MIN",
    "greatest": "MAX",
    "square_root": "SQRT",
    **{name: name.upper() for name in ("if", "floor", "t")},  # only in `write_equation`, which is for people
}
_SPACED = str.maketrans({"*": " × ", "+": " + ", "-": " − ", ">": " > ", ",": "; "})


def parts_of(formula: Formula) -> Iterator[Formula]:
    yield formula
    for argument in formula[1:] if isinstance(formula, tuple) and formula[0] != "operand" else ():
        yield from parts_of(argument)


def write_formula(resolved: Formula, refer: References) -> str:
    """Write a formula from `resolve` in spreadsheet syntax, without the "=". `refer` supplies the cell references."""
    return _written(resolved, refer)[0]


def write_equation(formula: Formula, symbols: Mapping[str, str]) -> str:
    """Write a formula as readable text, such as "BE_y − PE_y", to be shown beside a cell."""

    def plain(part: Formula) -> Formula:
        match part:
            case ("if_above", value, threshold, then, otherwise):
                return "if", plain(("above", value, threshold)), plain(then), plain(otherwise)
            case (name, *arguments):
                return {"round_down": "floor", "student_t": "t"}.get(name, name), *map(plain, arguments)
        return part

    text = write_formula(plain(formula), lambda part: f"{{{part}}}" if isinstance(part, str) else None)
    return text.translate(_SPACED).format_map(symbols)


def _written(formula: Formula, refer: References) -> tuple[str, int]:
    def inner(part: Formula, at_least: int = _SUM) -> str:
        text, precedence = _written(part, refer)
        return text if precedence >= at_least else f"({text})"

    if reference := refer(formula):
        return reference, _ATOM
    match formula:
        case ("total",):
            return "0", _ATOM
        case ("total", ("operand", _) as only):
            return _written(only, refer)
        case (name, left, right) if name in _INFIX:
            sign, precedence = _INFIX[name]
            return f"{inner(left, precedence + (name == 'power'))}{sign}{inner(right, precedence + 1)}", precedence
        case ("negate", value):
            return f"-{inner(value, _ATOM)}", _SUM
        case ("round_down", value):
            return f"INT(ROUND({inner(value)},{NOISE_DECIMALS}))", _ATOM
        case ("student_t", probability, freedom):  # TINV takes both tails
            return f"TINV(2*(1-{inner(probability, _PRODUCT)}),{inner(freedom)})", _ATOM
        case ("if_above", (_, value, threshold), (_, then, otherwise)):
            return f"IF({inner(value)}>{inner(threshold, _PRODUCT)}*(1+1E-12),{inner(then)},{inner(otherwise)})", _ATOM
        case (name, *arguments):
            return f"{_FUNCTIONS[name]}({','.join(map(inner, arguments))})", _ATOM
    return repr(formula), _ATOM
