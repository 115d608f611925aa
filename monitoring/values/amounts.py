"""Conversion between a decimal amount and its stored form: whole digits and a count of decimals."""

from decimal import Decimal

from methodologies.trace.quantities import EXACT


def split_amount(amount: Decimal) -> tuple[int, int]:
    """Return the amount's digits and its count of decimals. A database adds whole numbers exactly, in any order."""
    decimals = -int(amount.as_tuple().exponent)
    return int(amount.scaleb(decimals, EXACT)), decimals


def join_amount(digits: int, decimals: int) -> Decimal:
    return Decimal(digits).scaleb(-decimals, EXACT)
