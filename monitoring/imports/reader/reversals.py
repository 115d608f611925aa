"""Reversals and credit notes: negative rows, and the rows that they cancel."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Hashable, Sequence
from datetime import date
from decimal import Decimal
from operator import attrgetter
from typing import NamedTuple

import polars as pl

from methodologies.trace.wording import write_count
from monitoring.imports.reader.fields import Fields
from monitoring.imports.reader.filters import has_one_of
from monitoring.imports.reader.mapping import Answer, Question

_CANCELS_WITHIN, _CREDITS_WITHIN = 400, 100  # days
_MOST_LOOKED_AT = 200  # bookings before a credit note
_IN_TIME = attrgetter("day", "at")


class Booking(NamedTuple):
    """One row's signed amount, with its line `at`."""

    at: int
    series: Hashable  # only bookings of one series can cancel each other
    day: date
    amount: Decimal


def marked_as_reversals(fields: Fields) -> pl.Series:
    """Return a mask of the lines that a filter's `cancels` marks as reversals, even if their values are positive."""
    marked = pl.repeat(False, len(fields.rows), eager=True)
    for column, wanted in fields.mapping.filters.items():
        marked |= has_one_of(fields.rows.text(column), wanted.cancels)
    return marked


def _counterparts(bookings: Sequence[Booking]) -> dict[Booking, Booking]:
    """Map each negative booking to the one that it reverses: the nearest of the same size, or the last larger one."""
    equal: defaultdict[tuple[Hashable, Decimal], list[Booking]] = defaultdict(list)
    in_series: defaultdict[Hashable, list[Booking]] = defaultdict(list)
    left = {booking: booking.amount for booking in sorted(bookings, key=_IN_TIME) if booking.amount > 0}
    for booking in left:
        equal[booking.series, booking.amount].append(booking)
        in_series[booking.series].append(booking)
    credits, pairs = [booking for booking in bookings if booking.amount < 0], dict[Booking, Booking]()
    for credit in credits:
        peers = equal[credit.series, -credit.amount]
        i = bisect_left(peers, _IN_TIME(credit), key=_IN_TIME)
        near = [
            other for other in peers[max(i - 1, 0) : i + 1] if abs((credit.day - other.day).days) <= _CANCELS_WITHIN
        ]
        if near:
            pairs[credit] = _nearest(credit, near)
            del peers[bisect_left(peers, _IN_TIME(pairs[credit]), key=_IN_TIME)]
            left[pairs[credit]] = Decimal(0)
    for credit in (credit for credit in credits if credit not in pairs):
        peers = in_series[credit.series]
        end = bisect_right(peers, credit.day, key=attrgetter("day"))
        recent = peers[max(end - _MOST_LOOKED_AT, 0) : end]
        larger = [other for other in recent if other.amount >= -credit.amount and left[other] >= -credit.amount]
        if near := [other for other in larger if (credit.day - other.day).days <= _CREDITS_WITHIN]:
            pairs[credit] = _nearest(credit, near)
            left[pairs[credit]] += credit.amount
    return pairs


def _nearest(credit: Booking, others: Sequence[Booking]) -> Booking:
    """Return the booking nearest to the credit, in days and then in rows, preferring any that is not dated after it."""
    return min(
        others, key=lambda other: (other.day > credit.day, abs(credit.day - other.day), abs(credit.at - other.at))
    )


def settle(fields: Fields, bookings: Sequence[Booking], column: str) -> dict[int, tuple[Decimal, str]]:
    """Reject the negative bookings or, if `mapping.negatives` is "net", subtract each from the one it reverses.

    Return `{line: (amount left, reason)}` for both sides of each subtraction. The caller skips a line with that reason
    if nothing is left. A negative booking that reverses nothing is always rejected.
    """
    rows, counterparts = fields.rows, _counterparts(bookings)
    is_netted = fields.mapping.negatives == "net"
    credits = [booking for booking in bookings if booking.amount < 0]
    netted: dict[int, tuple[Decimal, str]] = {}
    rejected: dict[int, str] = {}
    for credit in credits:
        reversed_one, cause = counterparts.get(credit), f"{credit.amount:,f} is negative"
        if reversed_one is None:
            rejected[credit.at] = (
                f"{cause}, and reverses no row here. If it is a credit note, correct the reading that it is for."
            )
        elif not is_netted:
            rejected[credit.at] = f"{cause}. It seems to reverse {rows.place_of(reversed_one.at)}, which still counts."
        else:
            rest = netted.get(reversed_one.at, (reversed_one.amount,))[0] + credit.amount
            netted[reversed_one.at] = rest, f"It is reversed by {rows.place_of(credit.at)}."
            netted[credit.at] = Decimal(0), f"It is taken off {rows.place_of(reversed_one.at)}."
    rows.reject_each(rejected, column)
    if counterparts and not fields.mapping.negatives:
        credit, reversed_one = next(iter(counterparts.items()))
        text = (
            f"{write_count(len(counterparts), 'negative row is', 'negative rows are')} rejected, though they may "
            f"cancel other rows, which still count. For example, {credit.amount:,f} in {rows.place_of(credit.at)} "
            "seems to cancel "
            f"{reversed_one.amount:,f} in {rows.place_of(reversed_one.at)}."
        )
        answers = {
            "net": Answer("Take each off the row that it reverses", {"negatives": "net"}),
            "reject": Answer("Let those rows count in full", {"negatives": "reject"}),
        }
        fields.offer(Question.of("negatives", text, answers))
    return netted
