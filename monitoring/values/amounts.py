"""An amount as it is stored."""

from decimal import Decimal

from methodologies.trace.quantities import EXACT


def split_amount(amount: Decimal) -> tuple[int, int]:
    """As digits and decimals. A database adds whole numbers exactly, in any order."""
    decimals = -int(amount.as_tuple().exponent)
    return int(amount.scaleb(decimals, EXACT)), decimals


def join_amount(digits: int, decimals: int) -> Decimal:
    return Decimal(digits).scaleb(-decimals, EXACT)
