"""Conversion between a decimal amount and its stored form: whole digits and a count of decimals."""

from decimal import Decimal

from methodologies.trace.quantities import EXACT


def split_amount(amount: Decimal) -> tuple[int, int]:
    """Split 12.50 into (1250, 2). Amounts are stored so because a database adds integers exactly, in any order."""
    decimals = -int(amount.as_tuple().exponent)
    return int(amount.scaleb(decimals, EXACT)), decimals


def join_amount(digits: int, decimals: int) -> Decimal:
    return Decimal(digits).scaleb(-decimals, EXACT)
