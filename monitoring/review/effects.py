"""What a submitted period would come to with a verifier's values in place of the submitted ones."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from django.core.cache.backends.locmem import LocMemCache

from methodologies.calculation import calculate_periods
from methodologies.common.checks import Severity
from methodologies.project_file import RefusedError, validate_project, write_project
from methodologies.results import PeriodResult, Status
from methodologies.trace.arithmetic import NOISE_DECIMALS
from methodologies.trace.document import Json, Trace, write_trace
from methodologies.trace.overriding import Overrides, operands_of, parts_within
from methodologies.version import code_version
from monitoring.calculations.recalculation import source_of
from monitoring.models import Reading
from monitoring.review import targets
from monitoring.review.adjusted import AdjustedReadings
from monitoring.review.outstanding import scope_of, with_outstanding
from monitoring.review.proposals import Proposal
from monitoring.review.reading_sets import ReadingSet
from monitoring.submissions.snapshot import SubmissionSnapshot
from monitoring.values.digests import digest_of

# Several pages show the same effects, and each takes a whole calculation.
_effects = LocMemCache("effects", {"TIMEOUT": None, "OPTIONS": {"MAX_ENTRIES": 2000}})


@dataclass(frozen=True)
class Effect:
    """How some proposals would together change a period's result."""

    # The change in the reductions or, where the claim would move further, in the claim. None if it is not calculable.
    tonnes: float | None
    claim: int | None = None  # the change in the claim, after the limit and the deficit
    remark: str = ""
    is_blocking: bool = False  # whether the period would have no claim at all


class _BlockedError(Exception):
    """Raised where the period would have no claim. Its text is the first error."""


def effect_of(frozen: SubmissionSnapshot, key: str, proposed: str, stated_in: int = 0) -> tuple[float | None, str]:
    """Return the change in the period's reductions, in tonnes, if one value were `proposed`, and a remark.

    `key` names the figure or readings to change, such as "reading:7". The change is 0 if the submission no longer has
    that value or excludes the reading, and None if it cannot be calculated. In these cases the remark says why.
    """
    target = targets.followed(frozen, key)
    if target is None or target.unit is None:
        return 0.0, "The submitted version no longer has this value."
    effect = joint_effect(frozen, with_outstanding(frozen, [Proposal(target, proposed, stated_in or frozen.revision)]))
    return effect.tonnes, effect.remark


def joint_effect(frozen: SubmissionSnapshot, proposals: Sequence[Proposal]) -> Effect:
    """Calculate the period once with all the proposals, so that errors which compound or repeat count rightly."""
    values = sorted((proposal.target.key, proposal.value, repr(proposal.outstanding)) for proposal in proposals)
    key = digest_of([frozen.calculation.seal, values])
    effect: Effect = _effects.get_or_set(key, lambda: _calculated(frozen, proposals))  # type: ignore[assignment]
    return effect


def _calculated(frozen: SubmissionSnapshot, proposals: Sequence[Proposal]) -> Effect:
    try:
        trial = _Trial(frozen)
        for proposal in proposals:
            trial.propose(proposal)
        return trial.effect()
    except _BlockedError as error:
        return Effect(None, remark=f"The period would be blocked: {error}", is_blocking=True)
    except RefusedError as refused:
        remark = f"The project would be invalid with it: {refused.faults[0].message}"
        return Effect(None, remark=remark, is_blocking=True)
    except (ValueError, ArithmeticError) as reason:
        return Effect(None, remark=f"It cannot be calculated: {reason}.")


class _Trial:
    """One calculation of a submitted period with other values.

    Parameters and readings go into a whole new calculation, so that a choice such as the lowest of several baselines
    may come out differently. Any other figure is then overridden in that calculation's trace.
    """

    def __init__(self, frozen: SubmissionSnapshot) -> None:
        assert frozen.period
        self._frozen, self._period = frozen, frozen.period
        self._tops = [frozen.reductions_key, frozen.period["keys"]["claimable"]]
        self._source = source_of(frozen.project, len(frozen.periods))
        self._document: Json | None = None
        self._readings = AdjustedReadings(frozen.project, frozen.revision)
        self._changes_inputs = False
        self._figures: dict[str, float] = {}
        self._remarks: dict[str, None] = {}

    def propose(self, proposal: Proposal) -> None:
        target, amount = proposal.target, proposal.amount
        if target.kind == "figure":
            node = self._frozen.trace[target.name]
            if not (node["kind"] == "stated" and self._state(node, amount)):
                self._require_used(target.name)
                self._figures[target.name] = float(amount)
                return
        elif readings := ReadingSet.parse(target.key):
            apply_to(self._readings, self._frozen, readings, proposal)
        elif (reading := targets.reading_in(self._frozen, int(target.name))) and not reading.excluded:
            self._readings.correct(reading, amount)
        else:
            self._remarks["This reading is excluded."] = None
            return
        self._changes_inputs = True

    def _require_used(self, key: str) -> None:
        trace = self._frozen.trace
        if not parts_within(trace, key, operands_of(trace, self._tops[1:])):
            raise ValueError(
                "no equation of this period's claim uses this figure. Propose a value for a reading or an input "
                "behind it"
            )

    def _state(self, node: Json, amount: Decimal) -> bool:
        """Put the amount into the project file at the node's address. Return False if the file has no such value."""
        document, address = self._document or deepcopy(write_project(self._source)), node["address"]
        holder: Any = document
        field = f"{address['section']}.{address['field']}".rstrip(".")
        if address["id"]:
            holder = next((row for row in holder.get(address["section"], ()) if row["id"] == address["id"]), None)
            field = address["field"]
        if not (path := _path(holder, field)):
            return False
        for step in path[:-1]:
            holder = holder[step]
        is_quantity = isinstance(holder[path[-1]], str)
        holder[path[-1]] = f"{float(amount):.12g} {node['unit']}" if is_quantity else float(amount)
        self._document = document
        return True

    def effect(self) -> Effect:
        before = after = (self._period["reductions"], self._period["claimable"])
        trace = self._frozen.trace
        if self._changes_inputs:
            source = validate_project(self._document) if self._document else self._source
            period = _with_claim(calculate_periods(source, self._readings))
            before, after = self._as_submitted(), _totals_of(period)
            trace = Trace(write_trace(period.roots())) if self._figures else trace
        if self._figures:
            after = self._overridden(trace)
        reductions, claim = after[0] - before[0], round(after[1] - before[1])
        # Each year's claim is rounded down, which alone can move it by up to a tonne.
        rounding = len(self._period["years"]) if round(reductions, NOISE_DECIMALS) else 0
        effect = Effect(reductions, claim, " ".join(self._remarks))
        if abs(claim) > abs(reductions) + rounding:
            return replace(effect, tonnes=float(claim), remark="This is the change in the claim, which moves further.")
        return effect

    def _as_submitted(self) -> tuple[float, float]:
        """Return the reductions and the claim of the submitted inputs by the running code, which may be newer."""
        if self._frozen.calculation.code_version == code_version():
            return self._period["reductions"], self._period["claimable"]
        unchanged = AdjustedReadings(self._frozen.project, self._frozen.revision)
        return _totals_of(_with_claim(calculate_periods(self._source, unchanged)))

    def _overridden(self, trace: Trace) -> tuple[float, float]:
        """Return the reductions and the claim with the proposed figures.

        One error may be raised on an input and again on its result. So a proposed figure replaces what the other
        proposals make of it, and is not added to that; but it never hides a larger change.
        """
        used = operands_of(trace, self._tops[1:])
        figures = {
            key: value for key, value in self._figures.items() if key in trace and parts_within(trace, key, used)
        }
        values = Overrides(trace, [*self._tops, *figures], used)
        for key, value in values.in_order(figures):
            submitted = self._frozen.trace[key]["value"]
            if abs(value - submitted) >= abs(values[key] - submitted):
                values.set(key, value)
        self._remarks["Through the equations, with every choice as it was made."] = None
        return values[self._tops[0]], values[self._tops[1]]


def apply_to(adjusted: AdjustedReadings, frozen: SubmissionSnapshot, readings: ReadingSet, proposal: Proposal) -> None:
    """Make what is outstanding of a proposal for a set of readings in `adjusted`, which has those of `frozen`."""
    outstanding = proposal.outstanding
    assert outstanding
    if readings.is_missing:
        adjusted.add(scope_of(frozen, readings, proposal), outstanding.amount)
    else:
        exempt = Reading.objects.numbered(frozen.project, outstanding.exempt).select_related("stream")
        adjusted.scale(scope_of(frozen, readings, proposal), dict(outstanding.factors), exempt)


def _with_claim(periods: Sequence[PeriodResult]) -> PeriodResult:
    """Return the last period, or raise `_BlockedError` if it has no claim."""
    if periods[-1].status is Status.COMPLETE:
        return periods[-1]
    errors = (check for period in periods[::-1] for check in period.checks if check.rule.severity is Severity.ERROR)
    raise _BlockedError(next(errors).message)


def _totals_of(period: PeriodResult) -> tuple[float, float]:
    return period.figures["reductions"].value, period.figures["claimable"].value


def _path(holder: Any, field: str) -> list[str | int] | None:
    """Split a dotted path into the keys and indices of nested `holder`: "sales.0.count" gives ["sales", 0, "count"].

    It matches the keys that exist, since a key such as a fuel's id may itself contain dots. Return None unless the path
    leads to a single value.
    """
    if not field:
        return [] if isinstance(holder, str | int | float) else None
    keys = range(len(holder)) if isinstance(holder, list) else holder if isinstance(holder, dict) else ()
    for key in keys:
        if f"{field}.".startswith(f"{key}.") and (rest := _path(holder[key], field[len(str(key)) + 1 :])) is not None:
            return [key, *rest]
    return None
