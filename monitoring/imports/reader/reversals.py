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
    at: int
    series: Hashable  # only bookings of one series can cancel each other
    day: date
    amount: Decimal


def marked_as_reversals(fields: Fields) -> pl.Series:
    """Return which lines the mapping's filters call reversals, whatever their sign."""
    marked = pl.repeat(False, len(fields.rows), eager=True)
    for column, wanted in fields.mapping.filters.items():
        marked |= has_one_of(fields.rows.text(column), wanted.cancels)
    return marked


def _counterparts(bookings: Sequence[Booking]) -> dict[Booking, Booking]:
    """Return for each negative booking the one that it reverses: the nearest equal one, or the last larger one."""
    equal: defaultdict[tuple[Hashable, Decimal], list[Booking]] = defaultdict(list)
    in_series: defaultdict[Hashable, list[Booking]] = defaultdict(list)
    left = {each: each.amount for each in sorted(bookings, key=_IN_TIME) if each.amount > 0}
    for each in left:
        equal[each.series, each.amount].append(each)
        in_series[each.series].append(each)
    credits, found = [each for each in bookings if each.amount < 0], dict[Booking, Booking]()
    for credit in credits:
        own = equal[credit.series, -credit.amount]
        at = bisect_left(own, _IN_TIME(credit), key=_IN_TIME)
        near = [each for each in own[max(at - 1, 0) : at + 1] if abs((credit.day - each.day).days) <= _CANCELS_WITHIN]
        if near:
            found[credit] = _nearest(credit, near)
            del own[bisect_left(own, _IN_TIME(found[credit]), key=_IN_TIME)]
            left[found[credit]] = Decimal(0)
    for credit in (each for each in credits if each not in found):
        own = in_series[credit.series]
        end = bisect_right(own, credit.day, key=attrgetter("day"))
        recent = own[max(end - _MOST_LOOKED_AT, 0) : end]
        larger = [each for each in recent if each.amount >= -credit.amount and left[each] >= -credit.amount]
        if near := [each for each in larger if (credit.day - each.day).days <= _CREDITS_WITHIN]:
            found[credit] = _nearest(credit, near)
            left[found[credit]] += credit.amount
    return found


def _nearest(credit: Booking, others: Sequence[Booking]) -> Booking:
    """Return the booking that is nearest in days and then in rows. One that is later comes last."""
    return min(others, key=lambda each: (each.day > credit.day, abs(credit.day - each.day), abs(credit.at - each.at)))


def settle(fields: Fields, bookings: Sequence[Booking], column: str) -> dict[int, tuple[Decimal, str]]:
    """Reject the negative bookings or, if the mapping says so, net them.

    Return by line what netting leaves of each booking that it touches, and the reason to give if that is nothing.
    """
    rows, counterparts = fields.rows, _counterparts(bookings)
    is_netted = fields.mapping.negatives == "net"
    credits = [each for each in bookings if each.amount < 0]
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
            f"{write_count(len(counterparts), 'negative row is', 'negative rows are')} rejected. What each seems to "
            f"reverse still counts, such as {credit.amount:,f} in {rows.place_of(credit.at)} against "
            f"{reversed_one.amount:,f} in {rows.place_of(reversed_one.at)}."
        )
        answers = {
            "net": Answer("Take each off the row that it reverses", {"negatives": "net"}),
            "reject": Answer("Let those rows count in full", {"negatives": "reject"}),
        }
        fields.offer(Question.of("negatives", text, answers))
    return netted
