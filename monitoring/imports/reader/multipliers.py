"""Multiplying a column's values by a scale in its heading or the sheet's title, and by a meter's multiplier."""

import re
from collections.abc import Sequence
from decimal import Decimal

import polars as pl

from methodologies.common.inputs.fields import shown
from methodologies.trace.quantities import LARGEST
from monitoring.imports.reader import terms
from monitoring.imports.reader.cells import Cells
from monitoring.imports.reader.mapping import Amount, Answer, Question
from monitoring.imports.reader.numbers import amounts_in, with_amounts
from monitoring.imports.reader.sheets import Sheet
from monitoring.imports.reader.units import scale_in, scaled_unit_in, unit_in, unit_named
from monitoring.imports.reader.workbooks import NUMBER
from monitoring.values.as_read import AsRead

_RATIO = r"^(\d{1,9}) ?[/:] ?(\d{1,9}) ?A?$"  # of a current transformer, such as 200/5
# A meter's multiplier above the header, such as "CT ratio: 200/5".
_STATED = re.compile(
    rf"(?i)\b({'|'.join(terms.MULTIPLIER)})[\s:=x×]{{1,5}}(?P<above>\d{{1,6}})( ?[/:] ?(?P<below>\d\d?))?(?![.,]?\d)"
)


def named_scale(heading: str | None, sheet: Sheet) -> tuple[int, str]:
    """Return a column's scale, such as 1000 for "in thousands", and the text that names it, or else (1, "").

    The heading is searched first, then titles and footnotes. A title such as "CT ratio: 200/5" also counts, as 40.
    """
    for text in (heading or "", *sheet.titles, *sheet.footnotes.values()):
        scale = scaled_unit_in(text)[1]
        if scale > 1:
            return scale, text
    stated = _STATED.search(" ".join(sheet.titles))
    if stated and int(stated["below"] or 1):
        scale, rest = divmod(int(stated["above"]), int(stated["below"] or 1))
        if scale > 1 and not rest:
            return scale, stated[0]
    return 1, ""


def question_about_scale(
    sheets: Sequence[Sheet], heading: str | None, unit: str | None, path: tuple[str, str]
) -> Question | None:
    """Return the question of whether to multiply by a scale such as "×1000" in a heading or title, or None.

    Nothing is asked if `unit` already allows for it, as MWh does for "kWh ×1000". `path` locates the column's settings
    in the mapping, such as ("amounts", "0").
    """
    for sheet in sheets:
        scale, text = named_scale(heading, sheet)
        named_unit = unit_in(scale_in(text)[1]) or unit_in(heading or "")
        if scale > 1 and not (named_unit and unit and unit_named(unit) != named_unit.name):
            answers = {
                "yes": Answer(f"Multiply by {scale:,}", {path[0]: {path[1]: {"scaled": True}}}),
                "no": Answer("Take the values as they are", {path[0]: {path[1]: {"scaled": False}}}),
            }
            text = (
                f"{shown(text)} mentions a multiplier. Does it apply to {shown(heading) if heading else 'the values'}?"
            )
            return Question.of(f"{'.'.join(path)}.scaled", text, answers)
    return None


def multiplied(read: Cells, frame: pl.DataFrame, amount: Amount) -> pl.DataFrame:
    """Return the readings times their scale and multipliers."""
    scales = [named_scale(amount.column, sheet)[0] if amount.scaled else 1 for sheet in read.rows.sheets]
    by_row = bool(read.pick("multiplier")) and not read.is_aside(amount)
    if not (by_row or amount.times or max(scales) > 1):
        return frame
    stated = Decimal(str(amount.times or 1))
    factors = [stated * scales[sheet] for sheet in read.rows.places["sheet"].gather(frame["at"])]
    if by_row:
        factors = [factor * times for factor, times in zip(factors, _row_multipliers(read, frame["at"]), strict=True)]
    values, texts = amounts_in(frame), []
    for value, factor, text in zip(values, factors, frame["as_read"], strict=True):
        as_read = AsRead.model_validate_json(text) if text else AsRead(value=f"{value:f}")
        as_read.times = f"{factor.normalize():f}"
        texts.append(text if factor == 1 else as_read.model_dump_json(exclude_none=True))
    products = [(value * factor).normalize() for value, factor in zip(values, factors, strict=True)]
    too_large = pl.Series([product > LARGEST for product in products], dtype=pl.Boolean)
    read.rows.reject(frame["at"].filter(too_large), amount.name, "Multiplied, it is too large to be a reading.")
    return with_amounts(frame, products).with_columns(as_read=pl.Series(texts, dtype=pl.String))


def _row_multipliers(read: Cells, at: pl.Series) -> list[Decimal]:
    pick, place = read.pick("multiplier"), read.place(read.targets["multiplier"])
    cells = read.cells(pick).str.strip_chars_start("xX× ")
    ratios = {}
    for text in cells.filter(cells.str.contains(_RATIO)).unique():
        above, below = map(int, pl.Series([text]).str.extract_groups(_RATIO)[0].values())
        ratios[text] = f"{NUMBER}{above / below:.15g}" if below else text
    numbers = read.numbers(cells.replace(ratios), place)[at]
    is_usable = (numbers["digits"] > 0).fill_null(False)
    read.rows.reject(
        at.filter(~is_usable & numbers["fault"].is_null()), place, "Its multiplier is missing, or is not above 0."
    )
    return amounts_in(numbers.select(pl.col("digits", "decimals").fill_null(0)))
