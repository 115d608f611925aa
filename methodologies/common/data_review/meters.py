"""Checks for meters that are never read, that were removed without a successor, or that failed a calibration."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from methodologies.common.checks import Check, doubt
from methodologies.common.data_review.findings import Finding, doubt_energy
from methodologies.common.data_review.table import HISTORY
from methodologies.common.data_review.working import WorkingTable
from methodologies.common.days import ONE_DAY, Span
from methodologies.common.inputs.project import Project
from methodologies.common.inputs.readings import EARNING
from methodologies.common.inputs.supplies import Calibration, Meter
from methodologies.common.readings.accounts import StreamTotals
from methodologies.common.readings.ledger import Ledger
from methodologies.trace.figures import Figure, Metered
from methodologies.trace.titles import heading_of
from methodologies.trace.units import unit
from methodologies.trace.what_if import Substitution
from methodologies.trace.wording import sentence_case, write_day, write_percent, write_some

NEVER_READ = doubt(
    "meter.unread",
    "A meter has no readings",
    "A meter is listed as installed during a period, and no reading names it.",
)
NO_SUCCESSOR = doubt(
    "meter.removed",
    "A removed meter has no successor",
    "One of an asset's meters was removed, the others go on as before, and no new meter's readings begin.",
)
FAILED = doubt(
    "meter.failed",
    "A meter failed its calibration",
    "A calibration found an error above the permissible one, so the readings since the last one are in doubt.",
)
_HANDOVER = timedelta(days=45)


def _is_never_read(meter: Meter, read: set[str], span: Span) -> bool:
    return meter.id not in read and bool(meter.in_place & span)


def without_successor(work: WorkingTable, period: int) -> Iterator[Finding]:
    source = work.source
    if period == HISTORY or not any(meter.removed for meter in source.project.meters):
        return
    columns = work.columns(period)
    for carrier, layer in enumerate(source.energies):
        for row, accounts in enumerate(layer.accounts):
            for meter_id in sorted({account.stream.meter for account in accounts} - {""}) if len(accounts) > 1 else ():
                meter = source.project.meter[meter_id]
                if meter.removed is None or not (share := _orphaned_share(meter.removed, meter_id, accounts)):
                    continue
                is_after = source.grid.first_day[row, columns] > meter.removed.toordinal()
                months = columns[is_after & (work.energy[carrier, row, columns] > 0)]
                if len(months):
                    sentence = "{who} used {seen} of {what} in {when}, where about {expected} was expected."
                    expected = work.energy[carrier, row, months] / (1 - share)
                    yield doubt_energy(
                        work, NO_SUCCESSOR, sentence, _cause(work, meter, share), (row, months), carrier, expected
                    )


def _orphaned_share(removed: date, meter_id: str, accounts: Sequence[StreamTotals]) -> float:
    """Return the fraction of an asset's use that went through a removed meter in the year before its removal.

    Return 0 if a new meter began at about that time, or if the other meters' readings rose to make up for it.
    """
    others = [account for account in accounts if account.stream.meter != meter_id]
    if len({unit(account.stream.unit).dimension for account in accounts}) > 1:
        return 0
    if any(account.array[0, 0] >= (removed - _HANDOVER).toordinal() for account in others):
        return 0

    def daily(of: Sequence[StreamTotals], span: Span) -> float:
        amounts = (account.within(span).amount * float(unit(account.stream.unit).scale) for account in of)
        return sum(amounts) / max(span.days, 1)

    before = Span.years_before(removed + ONE_DAY, 1)
    read_until = date.fromordinal(int(max((account.array[:, 1].max() for account in others), default=1)))
    after = Span.years_from(removed + ONE_DAY, 1) & Span(date.min, read_until)
    whole, rest = daily(accounts, before), daily(others, before)
    if not 0 < rest < whole or daily(others, after) > rest + (whole - rest) / 3:
        return 0
    return 1 - rest / whole


def _cause(work: WorkingTable, meter: Meter, share: float) -> str:
    assert meter.removed
    cause = f"{sentence_case(meter.title)} read {share:.0%} of it until it was removed on {write_day(meter.removed)}"
    if successors := successors_of(
        meter, work.source.project, {stream.meter for stream in work.source.ledger.streams()}
    ):
        return (
            f"{cause}. {heading_of('meter', write_some(successors))} was installed then and has no readings, which "
            "are probably lost."
        )
    return f"{cause}, and no other meter has taken its place. Enter its successor's readings."


def successors_of(meter: Meter, project: Project, read: set[str]) -> list[str]:
    """Return the meters without readings that were installed at about the time when this one was removed."""
    return [
        other.id
        for other in project.meters
        if other.id not in read
        and other.installed
        and meter.removed
        and abs(other.installed - meter.removed) <= _HANDOVER
    ]


def meter_checks(project: Project, ledger: Ledger, span: Span, *, has_orphans: bool) -> Iterator[Check]:
    """Yield warnings about meters that have no readings or that failed a calibration.

    `has_orphans` means that another warning already names the unread successors of removed meters, so skip those.
    """
    read = {stream.meter for stream in ledger.streams()} if project.meters else set()
    named = {
        successor
        for meter in project.meters
        if has_orphans and meter.removed
        for successor in successors_of(meter, project, read)
    }
    for meter in project.meters:
        if _is_never_read(meter, read, span) and meter.id not in named:
            message = (
                f"{sentence_case(meter.title)} is installed, and no reading names it. "
                "Either its readings are missing, or they "
                "were entered without their meter, in which case its calibrations have no effect."
            )
            yield Check(NEVER_READ, message, meter.address(), None, ())
        for position, calibration in enumerate(meter.calibrations):
            error = abs(calibration.error_found or 0)
            if meter.id in read and meter.max_error is not None and error > meter.max_error:
                yield from _failed(meter, position, calibration, error)


def _failed(meter: Meter, position: int, calibration: Calibration, error: float) -> Iterator[Check]:
    """Yield a warning that the readings between the previous calibration and this failed one may be wrong.

    Days after the previous calibration expired are left out, since their readings are already corrected.
    """
    earlier = [other for other in meter.calibrations if other.date < calibration.date]
    if not earlier:
        return
    days = max(earlier, key=lambda other: other.date).span & Span(date.min, calibration.date - ONE_DAY)
    message = (
        f"{sentence_case(meter.title)} was found {write_percent(error)} off on {write_day(calibration.date)}, where "
        f"{write_percent(meter.max_error or 0)} is permissible. Its readings {days.during} count as they were read. "
        "Correct them by the error found, or show that it does not raise the claim."
    )
    about = meter.address(f"calibrations.{position}.error_found")
    yield Check(FAILED, message, about, days, (), expected=_against_the_claim(meter, days, error))


def _against_the_claim(meter: Meter, days: Span, error: float) -> Substitution:
    def corrected(figure: Figure) -> float | None:
        origin = figure.origin
        if not isinstance(origin, Metered) or origin.stream["meter"] != meter.id:
            return None
        spans = [Span(*span) for span in origin.spans]
        share = sum((span & days).days for span in spans) / sum(span.days for span in spans)
        earns = origin.stream["measure"] in EARNING
        is_history = "history/" in figure.key
        return figure.value * (1 + error * share * (-1 if earns != is_history else 1))

    return corrected
