"""The effect that a verifier's proposed value would have on a submitted period's reductions."""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from typing import Any

from methodologies.calculation import calculate_periods
from methodologies.common.days import Span
from methodologies.common.inputs.project import Project
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.totals import ReadingSource, Stream, Total
from methodologies.project_file import RefusedError, validate_project, write_project
from methodologies.project_file.faults import fault_at
from methodologies.trace.document import Json
from methodologies.trace.quantities import EXACT, Quantity
from methodologies.trace.sensitivity import recalculated
from methodologies.trace.units import DimensionError, unit
from monitoring.calculations.recalculation import source_of
from monitoring.models import Reading
from monitoring.readings.totals import StoredReadings
from monitoring.review import targets
from monitoring.submissions.snapshot import SubmissionSnapshot


def amount_in(text: str, unit_name: str) -> Decimal:
    """Parse the text and return its amount in that unit. Raise a `ValueError` that says why, if that fails."""
    if not unit_name:
        try:
            number = Decimal(text)
        except InvalidOperation:
            raise ValueError("it must be a number, with no unit") from None
        if not number.is_finite() or abs(number) > 10**15:
            raise ValueError("it must be a number of a usual size")
        return number
    quantity = Quantity.parse(text)
    try:
        factor = quantity.unit.factor_to(unit(unit_name))
    except DimensionError:
        raise ValueError(f"its unit must be of the same kind as {unit_name}") from None
    return EXACT.divide(EXACT.multiply(quantity.amount, factor.numerator), Decimal(factor.denominator))


def checked(
    frozen: SubmissionSnapshot, target: targets.ReviewTarget | None, proposed: str, key: str = "proposed"
) -> str:
    try:
        if target is None or target.unit is None or frozen.period is None:
            raise ValueError("only a period's figures and readings have a value")
        amount_in(proposed, target.unit)
    except ValueError as reason:
        raise RefusedError([fault_at((key,), f"This cannot be used: {reason}.", None)]) from None
    return proposed.strip()


def effect_of(frozen: SubmissionSnapshot, key: str, proposed: str) -> tuple[float | None, str]:
    """Return the change in the period's reductions, in tonnes, if a value were `proposed`, and a remark.

    `key` names the figure or reading to change, such as "reading:7". The change is 0 if the submission no longer has
    that value or excludes the reading, and None if it cannot be calculated. In these cases the remark says why.
    """
    target = targets.followed(frozen, key)
    if target is None or target.unit is None:
        return 0.0, "The submitted version no longer has this value."
    try:
        amount = amount_in(proposed, target.unit)
        if target.kind == "reading":
            return _of_reading(frozen, targets.reading_in(frozen, int(target.name)), amount)
        node = frozen.trace[target.name]
        if node["kind"] == "stated":
            return _of_parameter(frozen, node, amount)
        top = frozen.reductions_key
        after = recalculated(frozen.trace, top, {target.name: float(amount)})
        return after - frozen.trace[top]["value"], "Through the equations, with every choice as it was made."
    except RefusedError as refused:
        return None, f"The project would be invalid with it: {refused.faults[0].message}"
    except (ValueError, ArithmeticError) as reason:
        return None, f"It cannot be calculated: {reason}."


@dataclass(frozen=True)
class _Corrected:
    """A `ReadingSource` with the submitted readings, but another amount for one of them."""

    readings: ReadingSource
    reading: Reading
    amount: Decimal

    def _more(self) -> Total:
        reading = self.reading
        return Total(
            reading.stream.parts, reading.span, reading.is_interval, EXACT.subtract(self.amount, reading.amount), 0
        )

    def totals(self) -> Iterator[Total]:
        more = self._more()
        if more.stream.measure != Measure.ODOMETER:
            yield from (*self.readings.totals(), more)
            return
        old = more._replace(amount=self.reading.amount, readings=1)
        yield from (total._replace(amount=self.amount) if total == old else total for total in self.readings.totals())

    def daily(self, stream: Stream, month: Span) -> Iterator[Total]:
        yield from self.readings.daily(stream, month)
        more = self._more()
        if stream == more.stream and not more.is_interval and more.span.first in month:
            yield more


def _of_reading(frozen: SubmissionSnapshot, reading: Reading | None, amount: Decimal) -> tuple[float | None, str]:
    if reading is None or reading.excluded:
        return 0.0, "This reading is left out."
    return _moved(frozen, None, _Corrected(StoredReadings(frozen.project, frozen.revision), reading, amount))


def _of_parameter(frozen: SubmissionSnapshot, node: Json, amount: Decimal) -> tuple[float | None, str]:
    document, address = deepcopy(write_project(source_of(frozen.project, len(frozen.periods)))), node["address"]
    holder: Any = document
    if address["id"]:
        holder = next(record for record in holder[address["section"]] if record["id"] == address["id"])
    *steps, last = _steps(
        holder, address["field"] if address["id"] else f"{address['section']}.{address['field']}".rstrip(".")
    )
    for step in steps:
        holder = holder[step]
    if isinstance(holder[last], str):
        holder[last] = f"{float(amount):.12g} {node['unit']}"
    else:
        holder[last] = float(amount)
    return _moved(frozen, validate_project(document), None)


def _steps(holder: Any, field: str) -> list[str | int]:
    """Split a dotted path into the keys and indices of nested `holder`: "sales.0.count" gives ["sales", 0, "count"].

    It matches the keys that exist, since a key such as a fuel's id may itself contain dots.
    """
    if not field:
        return []
    keys = range(len(holder)) if isinstance(holder, list) else holder if isinstance(holder, dict) else ()
    for key in keys:
        if f"{field}.".startswith(f"{key}."):
            return [key, *_steps(holder[key], field[len(str(key)) + 1 :])]
    raise ValueError("it is not a single value of the inputs")


def _moved(
    frozen: SubmissionSnapshot, source: Project | None, readings: ReadingSource | None
) -> tuple[float | None, str]:
    """Recalculate the period with `source` or `readings` swapped in. Return the change in reductions, and a remark.

    The whole calculation is rerun, so a choice such as the lowest of several baselines may come out differently.
    """
    base, stored = source_of(frozen.project, len(frozen.periods)), StoredReadings(frozen.project, frozen.revision)
    before, after = (calculate_periods(*run)[-1] for run in ((base, stored), (source or base, readings or stored)))
    if not (before.figures and after.figures):
        return None, f"The period would be blocked: {(after.checks or before.checks)[0].message}"
    return after.figures["reductions"].value - before.figures["reductions"].value, ""
