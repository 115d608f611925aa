"""Proposals: the values that a verifier holds to be right, from a finding or from the evidence."""

import math
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation

from methodologies.project_file import RefusedError
from methodologies.project_file.faults import fault_at
from methodologies.trace.overriding import can_be_negative
from methodologies.trace.quantities import EXACT, Quantity
from methodologies.trace.units import DimensionError, unit
from methodologies.trace.wording import write_stated
from monitoring.review.adjusted import Bucket
from monitoring.review.targets import PERCENT, ReviewTarget
from monitoring.submissions.snapshot import SubmissionSnapshot

_MOST_DECIMALS = 40
_LARGEST_PERCENTAGE = 1_000_000


@dataclass(frozen=True)
class Outstanding:
    """What is left to correct of a proposal for a set of readings."""

    amount: Decimal  # still missing, in the set's unit; for a percentage, the size of the change in base units
    factors: tuple[tuple[Bucket, Decimal], ...] = ()  # for a percentage: by which the present readings must change
    exempt: tuple[int, ...] = ()  # the numbers of the readings to which the factors do not apply


@dataclass(frozen=True)
class Proposal:
    """The right value of a target: a number with its unit if it has one or, for a set of readings, a percentage."""

    target: ReviewTarget
    value: str
    stated_in: int  # the submitted revision on which it was stated, to which a percentage or a missing amount refers
    outstanding: Outstanding | None = None  # for a set of readings, from `with_outstanding`

    @property
    def amount(self) -> Decimal:
        """Return the value in the target's unit. Raise a `ValueError` if that unit is now of another kind."""
        return amount_in(self.value, self.target.unit or "")

    @property
    def is_comparable(self) -> bool:
        """Return whether the value's unit is still of the same kind as the target's, which a correction can change."""
        try:
            amount_in(self.value, self.target.unit or "")
        except ValueError:
            return False
        return True

    @property
    def distance(self) -> float:
        """Return how far the value is from the submitted one, or 0 if they agree."""
        if not self.is_comparable:
            return math.inf
        amount = float(self.amount)
        # Pages show a figure to seven digits, and a reading in full.
        tolerance = 1e-6 if self.target.kind == "figure" else 1e-9
        return 0.0 if math.isclose(amount, self.target.amount, rel_tol=tolerance) else abs(amount - self.target.amount)


def _number_in(text: str, kind: str) -> Decimal:
    try:
        number = Decimal(text)
    except InvalidOperation:
        raise ValueError(f"it must be {kind}") from None
    if not number.is_finite() or number.copy_abs() > 10**15 or int(number.as_tuple().exponent) < -_MOST_DECIMALS:
        raise ValueError(f"it must be a number of a usual size, with at most {_MOST_DECIMALS} decimals")
    return number


def amount_in(text: str, unit_name: str) -> Decimal:
    """Parse the text and return its amount in that unit. Raise a `ValueError` that says why, if that fails."""
    text = text.strip().replace("−", "-")
    if unit_name == PERCENT:
        return _number_in(text[:-1] if text.endswith(PERCENT) else "", "a percentage, such as +10% or -2.5%")
    if not unit_name:
        return _number_in(text, "a number, with no unit")
    quantity = Quantity.parse(text.removeprefix("-"))
    try:
        factor = quantity.unit.factor_to(unit(unit_name))
    except DimensionError:
        raise ValueError(f"its unit must be of the same kind as {unit_name}") from None
    amount = EXACT.divide(EXACT.multiply(quantity.amount, factor.numerator), Decimal(factor.denominator))
    return amount.copy_negate() if text.startswith("-") else amount


def checked(frozen: SubmissionSnapshot, target: ReviewTarget | None, proposed: str, key: str = "proposed") -> str:
    """Return the proposed value as it is stored, or raise `RefusedError` with `key` as the place of the fault."""
    try:
        if target is None or target.unit is None or frozen.period is None:
            raise ValueError("only a period's figures and readings have a value")
        amount = amount_in(proposed, target.unit)
        if target.unit == PERCENT:
            if not -100 <= amount <= _LARGEST_PERCENTAGE:
                raise ValueError(f"a percentage is from -100% to +{_LARGEST_PERCENTAGE:,}%")
        elif (
            amount < 0 and target.unit and not (target.kind == "figure" and can_be_negative(frozen.trace, target.name))
        ):
            raise ValueError("this value cannot be negative")
        elif not amount and target.unit and unit(target.unit).is_economy:
            raise ValueError("an economy must be above 0")
    except ValueError as reason:
        raise RefusedError([fault_at((key,), f"This cannot be used: {reason}.", None)]) from None
    return proposed.strip()


def write_value(value: str) -> str:
    """Return a stored proposal for people to read, such as "1,234.5 m³" or "+10%"."""
    if value.endswith(PERCENT):
        return f"{amount_in(value, PERCENT).normalize():+,f}%".replace("-", "−")
    if _has_unit(value):
        sign = "−" if value.startswith(("-", "−")) else ""
        return sign + write_stated(str(Quantity.parse(value.lstrip("-−"))))
    return value


def _has_unit(value: str) -> bool:
    try:
        Decimal(value.replace("−", "-"))
    except InvalidOperation:
        return bool(value)
    return False
