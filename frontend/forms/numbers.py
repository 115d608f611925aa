"""Fields for numbers as people type them, and a form that asks about an ambiguous decimal mark."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, get_args

from django import forms

from frontend.forms.fields import Field
from frontend.forms.unit_picker import QuantityInput
from frontend.forms.widgets import NumberInput
from methodologies.common.inputs.fields import Measured
from methodologies.trace.wording import write_stated
from monitoring.values.spelling import MARKS, AmbiguousNumberError, Mark, in_words, read_number

_NUMBER_AND_UNIT = re.compile(r"([^A-Za-z]*)(.*)")


def _digits(value: float | Decimal) -> str:
    return f"{Decimal(str(value)).normalize():f}"


def _split(numbers: str) -> list[str]:
    return [number for number in re.split(r",?\s+|;", numbers) if number]


class Number(Field):
    mark: Mark | None = None  # the decimal mark that the user has chosen for the form
    doubt: AmbiguousNumberError | None = None

    def __init__(self, label: str, hint: str = "", *, unit: str = "", **more: Any) -> None:
        self.unit = unit
        super().__init__(label, hint, **{"widget": NumberInput(unit), **more})

    def own_texts(self) -> Sequence[str]:
        """Return the texts of the numbers that the field was prefilled with.

        These were written with a decimal point, so they are read that way whichever decimal mark the user chooses.
        """
        return [self.initial]

    def read(self, text: str) -> Decimal:
        try:
            return read_number(text, "." if text.strip() in self.own_texts() else self.mark)
        except AmbiguousNumberError as doubt:
            self.doubt = doubt
            raise forms.ValidationError(f"{doubt} Choose your decimal mark, or type it another way.") from None
        except ValueError as reason:
            raise forms.ValidationError(f"{reason} Enter just the number, with no unit.") from None

    def to_python(self, value: Any) -> Any:
        return self.stored(self.read(value)) if value and value.strip() else None

    def stored(self, number: Decimal) -> Any:
        return float(number)

    def typed(self, value: Any) -> Any:
        return _digits(value)

    def written(self, value: Any) -> str:
        return f"{self.typed(value)}{'' if self.unit == '%' else ' '}{self.unit}".strip()


class Whole(Number):
    def read(self, text: str) -> Decimal:
        """Parse a whole number. If the decimal mark is ambiguous, choose the meaning that gives a whole number.

        So "1,234" and "1.234" are both 1234. If both meanings are whole, as in "1.000", the form's mark decides.
        """
        try:
            return read_number(text)
        except AmbiguousNumberError as doubt:
            whole = [meaning for meaning in doubt.meanings.values() if meaning == int(meaning)]
            return whole[0] if len(whole) == 1 else super().read(text)
        except ValueError:
            return super().read(text)

    def stored(self, number: Decimal) -> int:
        if number != int(number):
            raise forms.ValidationError("Enter a whole number.")
        return int(number)


class Percent(Number):
    """A field that is typed as a percentage and stored as a fraction."""

    def __init__(self, label: str, hint: str = "", *, lowest: float = 0, highest: float = 100, **more: Any) -> None:
        super().__init__(label, hint, unit="%", **more)
        self.lowest, self.highest = lowest, highest

    def read(self, text: str) -> Decimal:
        return super().read(text.strip().removesuffix("%"))

    def stored(self, number: Decimal) -> float:
        if not self.lowest <= number <= self.highest:
            raise forms.ValidationError(f"Enter a percentage from {self.lowest} to {self.highest:,}.")
        return float(number / 100)

    def typed(self, value: float) -> str:
        return _digits(Decimal(str(value)) * 100)


class Numbers(Number):
    def __init__(self, label: str, hint: str = "", **more: Any) -> None:
        super().__init__(label, hint, widget=forms.Textarea({"rows": 3}), **more)

    def own_texts(self) -> Sequence[str]:
        return (self.initial or "").split("; ")

    def to_python(self, value: Any) -> list[float] | None:
        return [float(self.read(number)) for number in _split(value or "")] or None

    def typed(self, value: list[float]) -> str:
        return "; ".join(map(_digits, value))


class Quantity(Number):
    """A field for a number with a unit, such as "12 kWh".

    `kind` is a `Measured` marker, which lists the allowed units, or a type that is annotated with one.
    """

    def __init__(self, label: str, kind: Any, hint: str = "", *, usual: str | None = None, **more: Any) -> None:
        self.measured = next(marker for marker in (kind, *get_args(kind)) if isinstance(marker, Measured))
        usual = self.measured.example.partition(" ")[2] if usual is None else usual
        super().__init__(label, hint, widget=QuantityInput(self.measured, usual, label), **more)

    def own_texts(self) -> Sequence[str]:
        return (self.initial or [])[:1]

    def to_python(self, value: Any) -> str | None:
        number, unit = value
        if not number.strip():
            return None
        amount = self.read(number)
        if not unit:
            raise forms.ValidationError("Choose the unit.")
        try:
            return str(self.measured.read(f"{amount:f} {unit}"))
        except ValueError as reason:
            raise forms.ValidationError(str(reason)) from None

    def typed(self, value: str) -> list[str]:
        number, _, unit = value.partition(" ")
        return [number, unit]

    def written(self, value: str) -> str:
        return write_stated(value)


class Quantities(Quantity):
    """A field for a list of numbers that share one unit, such as a pasted column of measurements."""

    def __init__(self, label: str, kind: Any, hint: str = "", **more: Any) -> None:
        super().__init__(label, kind, hint, **more)
        self.widget.attrs["rows"] = 4

    def own_texts(self) -> Sequence[str]:
        return re.findall(r"(?:^|; )([0-9.]+)", (self.initial or [""])[0])

    def to_python(self, value: Any) -> Any:
        """Return the quantities. A number may have a unit of its own, with no space before it, as in 0.05kg/km."""
        numbers, unit = value
        quantities = []
        for text in _split(numbers):
            number, own_unit = _NUMBER_AND_UNIT.fullmatch(text).groups()  # type: ignore[union-attr]
            quantities.append(super().to_python([number or text, own_unit if number and own_unit else unit]))
        return quantities or None

    def typed(self, value: Any) -> list[str]:
        first = value[0].partition(" ")[2]
        numbers = (text.removesuffix(f" {first}").replace(" ", "") for text in value)
        return ["; ".join(numbers), first]

    def written(self, value: Any) -> str:
        return ", ".join(map(write_stated, value))


class NumberForm(forms.Form):
    """A form that asks for the decimal mark, once for all its fields, if any number is ambiguous, as "1,234" is."""

    use_required_attribute = False

    def numbers(self) -> list[Number]:
        return [field for field in self.fields.values() if isinstance(field, Number)]

    def decimal_mark(self) -> Mark | None:
        return next((mark for mark in MARKS if mark == self.data.get("decimal_mark")), None)

    def full_clean(self) -> None:
        mark = self.decimal_mark()
        for field in self.numbers():
            field.mark = mark
        super().full_clean()

    def question(self) -> list[tuple[Mark, str, bool]]:
        """Return (mark, label, is_selected) for each option of the decimal mark question.

        Return [] to hide the question, if no number is ambiguous and the user has not answered it.
        """
        doubt = next((field.doubt for field in self.numbers() if field.doubt), None)
        answered = self.data.get("decimal_mark")
        if not (doubt or answered):
            return []
        doubt = doubt or AmbiguousNumberError("1,234", {".": Decimal(1234), ",": Decimal("1.234")})
        names = {".": "A point", ",": "A comma"}
        return [
            (mark, f"{names[mark]}: “{doubt.text}” is {in_words(doubt.meanings[mark])}", mark == answered)
            for mark in MARKS
        ]
