"""A quantity: a number with its unit, exactly as it was stated."""

from __future__ import annotations

import re
from dataclasses import dataclass
from decimal import Context, Decimal

from methodologies.trace.units import Unit, unit

# The digits fit a 64-bit integer, and no product of a few such sizes leaves the range of a float.
MAX_DIGITS = 18
LARGEST = Decimal("1e15")
SMALLEST = Decimal("1e-15")
# Wide enough to add any number of amounts in that range without rounding.
EXACT = Context(prec=80)

_NUMBER = r"[+\-−]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?"
_QUANTITY = re.compile(rf"\s*({_NUMBER})\s*(.*?)\s*", re.DOTALL)


@dataclass(frozen=True, slots=True)
class Quantity:
    amount: Decimal
    unit: Unit

    @classmethod
    def parse(cls, text: str) -> Quantity:
        """Read text such as "42.7 GJ/t", or raise a ValueError that says what is wrong with it."""
        if len(text) > 100:
            raise ValueError("it is too long to be a number with a unit")
        match = _QUANTITY.fullmatch(text)
        if not match:
            raise ValueError("it does not start with a number")
        number, spelling = match.groups()
        if not spelling:
            raise ValueError("it has no unit")
        if re.match(r"[,.'’]?[0-9]", spelling) and not (spelling == "100km" and " 100km" in text):
            raise ValueError("write the number with a point for decimals and no thousands separator")
        return cls(_bounded(Decimal(number.replace("−", "-"))), unit(spelling))

    def to(self, other: Unit) -> float:
        return float(self.amount) * float(self.unit.factor_to(other))

    def __str__(self) -> str:
        return f"{self.amount:f} {self.unit}"


def _bounded(amount: Decimal) -> Decimal:
    if amount < 0:
        raise ValueError("a quantity cannot be negative")
    if amount and not SMALLEST <= amount <= LARGEST:
        raise ValueError(f"a quantity is 0 or between {SMALLEST:e} and {LARGEST:e}; use another unit")
    if len(amount.as_tuple().digits) > MAX_DIGITS or amount.adjusted() < -MAX_DIGITS:
        amount = amount.normalize(Context(prec=100))
    if len(amount.as_tuple().digits) > MAX_DIGITS:
        raise ValueError(f"a quantity has at most {MAX_DIGITS} significant digits")
    return Decimal(f"{amount.copy_abs():f}")
