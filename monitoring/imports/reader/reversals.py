"""Reversals and credit notes: negative rows, and the rows that they cancel."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

import polars as pl

from methodologies.trace.wording import write_count
from monitoring.imports.reader.fields import Fields
from monitoring.imports.reader.filters import has_one_of
from monitoring.imports.reader.mapping import Answer, Question

_CANCELS_WITHIN, _CREDITS_WITHIN = 400, 100  # days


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
    left: defaultdict[Hashable, dict[Booking, Decimal]] = defaultdict(dict)
    for each in (each for each in bookings if each.amount > 0):
        left[each.series][each] = each.amount
    found: dict[Booking, Booking] = {}
    for is_whole in (True, False):
        for credit in (each for each in bookings if each.amount < 0 and each not in found):
            own = left[credit.series]
            if is_whole:
                fitting = [each for each, rest in own.items() if rest == -credit.amount]
                fitting = [each for each in fitting if abs((credit.day - each.day).days) <= _CANCELS_WITHIN]
            else:
                fitting = [each for each, rest in own.items() if rest >= -credit.amount]
                fitting = [each for each in fitting if 0 <= (credit.day - each.day).days <= _CREDITS_WITHIN]
            if fitting:
                found[credit] = min(
                    fitting,
                    key=lambda each: (each.day > credit.day, abs(credit.day - each.day), abs(credit.at - each.at)),
                )
                own[found[credit]] += credit.amount
    return found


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
    rows.reject(pl.Series(list(rejected), dtype=pl.UInt32), column, pl.Series(list(rejected.values()), dtype=pl.String))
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
