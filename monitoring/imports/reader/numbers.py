"""Parsing columns of numbers. Plain numbers are parsed in bulk, and the others singly, as in the web forms."""

import re
from collections.abc import Callable, Sequence
from decimal import Context, Decimal
from typing import Any

import polars as pl

from methodologies.common.inputs.fields import shown
from methodologies.trace.quantities import LARGEST, MAX_DIGITS, Quantity
from methodologies.trace.units import meant_by
from monitoring.imports.reader.units import names_a_unit, unit_named
from monitoring.imports.reader.workbooks import MERGED, NUMBER
from monitoring.values.amounts import join_amount, split_amount
from monitoring.values.spelling import Mark, mark_in, meanings_of, read_number

_MISSING = re.compile(
    r"[\s\-–—?./_*]*|#?n[./ ]?[ad]\.?|n\.?v\.?|k\.? ?a\.?|nan|null|none|nil|no data|no reading|missing|unknown|tbd|"
    r"not (available|applicable|reported|read)|\(blank\)",
    re.IGNORECASE,
)
_AMBIGUOUS = r"^[1-9][0-9]{0,2}[.,][0-9]{3}(\s*[[:alpha:]].*)?$"
_WITH_UNIT = re.compile(r"(.*?\d)\s*(?![eE][+-]?\d)([^\W\d_].*)")
_CREDIT = re.compile(r"\((\d[\d.,' ]*)\)|(\d[\d.,']*) ?(?:-|CR|Cr|cr)")
# Sums of money with thousands and cents, by decimal mark: beside a currency sign, or a separator other than a comma.
_MONEY: dict[Mark, str] = {
    ".": r"[$£€\x1f;\t] ?\d{1,3}(,\d{3})+\.\d\d\b",
    ",": r"\d(\.\d{3})+,\d\d ?€|[€\x1f;\t] ?\d{1,3}(\.\d{3})+,\d\d\b",
}
_ENOUGH_NUMBERS = 5000
_STORABLE = Context(prec=MAX_DIGITS - 1)
_SCHEMA = pl.Schema({"digits": pl.Int64, "decimals": pl.Int16, "unit": pl.String, "fault": pl.String})


def is_missing(text: str) -> bool:
    return bool(_MISSING.fullmatch(text))


def by_text(texts: pl.Series, read: Callable[[str], Sequence[Any]], schema: pl.Schema) -> pl.DataFrame:
    """Return a frame with the result of `read` for each text, calling it only once for each distinct text."""
    return _once_each(texts, lambda different: pl.DataFrame([read(text) for text in different], schema, orient="row"))


def _once_each(texts: pl.Series, read: Callable[[pl.Series], pl.DataFrame]) -> pl.DataFrame:
    different = texts.unique(maintain_order=True).drop_nulls()
    positions = texts.replace_strict(different, pl.int_range(len(different), dtype=pl.UInt32, eager=True), default=None)
    return read(different).select(pl.all().gather(positions.cast(pl.UInt32)))


def _number_in(text: str) -> tuple[str, str]:
    """Split a cell into number and unit. `(12)`, `12-` and `12 CR` become `-12`."""
    if credit := _CREDIT.fullmatch(text):
        return f"-{credit[1] or credit[2]}", ""
    match = _WITH_UNIT.fullmatch(text)
    return (match[1], match[2]) if match else (text, "")


def mark_of(columns: Sequence[pl.Series]) -> tuple[Mark | None, str]:
    """Return the decimal mark that the columns' numbers prove, and an example of an ambiguous number.

    For example, 12.5 proves a point, while 1,234 is ambiguous. The mark is None if nothing proves one, and the example
    is "" if no number is ambiguous.
    """
    texts = pl.concat(columns)
    if not texts.str.contains("[.,][0-9]{3}").any():  # no number is ambiguous, so the first ones will do
        texts = pl.concat(column.head(_ENOUGH_NUMBERS) for column in columns)
    texts = texts.filter(texts.str.contains("[.,]") & ~texts.str.starts_with(NUMBER))
    is_ambiguous = texts.str.contains(_AMBIGUOUS)
    ambiguous, plain = texts.filter(is_ambiguous).head(10), texts.filter(~is_ambiguous)
    proofs = [text for sign in ".," for text in plain.filter(plain.str.contains(sign, literal=True)).head(500)]
    doubts = [_number_in(text)[0] for text in ambiguous]
    return mark_in([*doubts, *(_number_in(text)[0] for text in proofs)]), next(iter(doubts), "")


def mark_of_money(lines: pl.Series) -> Mark | None:
    """Infer the decimal mark from prices such as $1,234.56. Return None if there are none or they disagree."""
    is_found = {mark: lines.str.contains(pattern).any() for mark, pattern in _MONEY.items()}
    marks = [mark for mark in _MONEY if is_found[mark]]
    return marks[0] if len(marks) == 1 else None


def is_number(text: str) -> bool:
    return bool(meanings_of(_number_in(text)[0]))


def is_amount(text: str) -> bool:
    """Return whether a text is a number, alone or with a unit. "405 Olive Way" and "3 Feb" are not."""
    number, unit = _number_in(text)
    return bool(meanings_of(number)) and (not unit or names_a_unit(unit) or bool(meant_by(unit)))


def read_numbers(texts: pl.Series, mark: Mark, *, signed: bool = False) -> pl.DataFrame:
    """Parse each text into `digits`, `decimals` and any `unit`, or a `fault`. All four are null for a missing value."""
    return _once_each(texts, lambda different: _read_all(different, mark, signed))


def amounts_in(numbers: pl.DataFrame) -> list[Decimal]:
    """Return each row's `digits` and `decimals` as a Decimal: 1250 and 2 give 12.50. No `digits` may be null."""
    return [join_amount(digits, decimals) for digits, decimals in numbers.select("digits", "decimals").iter_rows()]


def with_amounts(numbers: pl.DataFrame, amounts: Sequence[Decimal]) -> pl.DataFrame:
    """Return `numbers` with `digits` and `decimals` set from `amounts`, rounded and capped to what can be stored."""
    split = [split_amount(Decimal(f"{_STORABLE.plus(min(amount, LARGEST)):f}")) for amount in amounts]
    return numbers.with_columns(pl.DataFrame(split, {"digits": pl.Int64, "decimals": pl.Int16}, orient="row"))


def _read_all(texts: pl.Series, mark: Mark, signed: bool) -> pl.DataFrame:
    text = pl.col("text")
    native = text.str.strip_prefix(NUMBER).str.replace(".", mark, literal=True)
    frame = (
        texts.alias("text")
        .to_frame()
        .with_columns(own=pl.when(text.str.starts_with(NUMBER)).then(native).otherwise(text))
    )
    cell = pl.col("own")
    is_plain = cell.str.contains(f"^[0-9]{{1,10}}([{mark}][0-9]{{1,8}})?$")
    frame = frame.select(
        digits=pl.when(is_plain).then(cell.str.replace(mark, "", literal=True).cast(pl.Int64, strict=False)),
        decimals=pl.when(is_plain).then((cell.str.len_bytes() - cell.str.find(mark, literal=True) - 1).fill_null(0)),
        other=pl.when(~is_plain).then(cell),
    )
    others = by_text(frame["other"], lambda other: _read(other, mark, signed), _SCHEMA)
    return others.with_columns(pl.coalesce(frame[name], name).cast(_SCHEMA[name]) for name in ("digits", "decimals"))


def _read(text: str, mark: Mark, signed: bool) -> tuple[int | None, int | None, str | None, str | None]:
    if is_missing(text):
        return None, None, None, None
    if text.startswith(MERGED):
        return None, None, None, "Its cell is merged with the one above, so the value belongs to several rows."
    number, unit = _number_in(text)
    try:
        amount: Decimal = read_number(number, mark)
        named = unit_named(unit) if unit else None
    except ValueError:
        return None, None, None, f"{shown(text)} is not a number."
    try:
        digits, decimals = split_amount(Quantity.parse(f"{abs(amount) if signed else amount:f} t").amount)
        return -digits if amount < 0 else digits, decimals, named, None
    except ValueError as reason:
        return None, None, None, f"{shown(text)} cannot be used: {reason}."
