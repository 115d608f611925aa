"""The workbook's Invoices sheet: the deliveries and charging invoices against which readings are checked."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from xlsxwriter.utility import xl_col_to_name

from methodologies.common.days import Span, joined
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.totals import Stream
from methodologies.trace.quantities import Quantity
from methodologies.trace.sources import Address
from methodologies.trace.units import unit
from methodologies.trace.wording import sentence_case, write_unit
from monitoring.reports.dossier import Dossier
from monitoring.reports.provenance import evidence_of
from monitoring.reports.workbook.amounts import Amounts, NoFactorError, StreamsByAsset
from monitoring.reports.workbook.calculation import CalculationSheet
from monitoring.reports.workbook.expressions import Expression, number
from monitoring.reports.workbook.sheets import FIRST_ROW, Book, Cell, Column, Sheet, entered

_BEFORE_YEARS = 5  # the columns of the supply, the two days, the quantity and its unit


@dataclass(frozen=True)
class Invoice:
    span: Span
    quantity: Quantity
    evidence: str
    address: Address | None = None  # of the quantity, if the calculation may use it too
    is_repeat: bool = False


@dataclass(frozen=True, eq=False)
class Supply:
    """A fuel, or a group's electricity, with its invoices in the period and the streams that they check."""

    title: str
    measure: Measure
    fuel: str
    streams: Sequence[Stream]
    invoices: Sequence[Invoice]

    @property
    def unit(self) -> str:
        return self.invoices[0].quantity.unit.name

    def days_in(self, year: Span) -> list[Span]:
        """Return the days of a year on which to compare. Deliveries stand for all, and other invoices for their own."""
        days = joined(both for invoice in self.invoices if (both := invoice.span & year))
        return [year] if self.fuel else days


def supplies_of(dossier: Dossier, streams: StreamsByAsset) -> list[Supply]:
    supplies = (*_fuels(dossier, streams), *_charging(dossier, streams))
    return [supply for supply in supplies if supply.invoices]


def _fuels(dossier: Dossier, streams: StreamsByAsset) -> Iterator[Supply]:
    profile = dossier.methodology.profile
    for fuel in dossier.project.fuels if profile and profile.has_invoices else ():
        invoices = [
            Invoice(
                Span(lot.date, lot.date),
                lot.quantity,
                evidence_of(lot.model_dump()),
                fuel.address(f"deliveries.{at}.quantity"),
            )
            for at, lot in enumerate(fuel.deliveries)
            if lot.date in dossier.span
        ]
        if of_fuel := [stream for stream in streams.all if stream.fuel == fuel.id]:
            yield Supply(sentence_case(fuel.title), Measure.FUEL, fuel.id, of_fuel, invoices)


def _charging(dossier: Dossier, streams: StreamsByAsset) -> Iterator[Supply]:
    """Yield the electricity of each record that has `charging_invoices`. Equal invoices count once."""
    project = dossier.project
    for record in (record for section in project.asset_sections() for record in getattr(project, section)):
        invoices, seen = [], set()
        for bill in getattr(record, "charging_invoices", ()):
            if bill.span & dossier.span:
                same = (bill.span, bill.electricity.to(unit("MWh")))
                invoices.append(
                    Invoice(bill.span, bill.electricity, evidence_of(bill.model_dump()), is_repeat=same in seen)
                )
                seen.add(same)
        of_record = streams.of(record.id, Measure.ELECTRICITY)
        yield Supply(sentence_case(record.title), Measure.ELECTRICITY, "", of_record, invoices)


class InvoicesSheet:
    """A line for each invoice, with its amount in each year. Sums find the lines by name, so they can be sorted."""

    def __init__(
        self, dossier: Dossier, supplies: Sequence[Supply], amounts: Amounts, calculation: CalculationSheet
    ) -> None:
        self.supplies, self._years, self._amounts = supplies, dossier.span.years(), amounts
        self._stated = {
            Address(**figure["address"]): calculation.expression(figure["key"])
            for figure in dossier.with_estimate
            if figure["kind"] == "stated"
        }
        self._lines = [
            (supply, invoice, [self._share(supply, invoice, year) for year in self._years])
            for supply in supplies
            for invoice in supply.invoices
        ]

    def _share(self, supply: Supply, invoice: Invoice, year: Span) -> Expression | str:
        """Return the factor from an invoice's quantity to its amount in a year, or a word if it has none."""
        if invoice.is_repeat or not (days := (invoice.span & year).days):
            return ""
        try:
            factor = self._amounts.factor(supply.fuel, invoice.quantity.unit.name, supply.unit, year.first.year)
        except NoFactorError:
            return "no factor"
        return factor if days == invoice.span.days else factor * number(days) / number(invoice.span.days)

    def total(self, supply: Supply, year: int, title_cell: str) -> Expression | None:
        """Return the supply's invoiced amount in one of the period's years, or None if its units cannot be added up.

        `title_cell` is a cell that holds the supply's title, since users' text is never put into a formula.
        """
        at = year - self._years[0].first.year
        rows = [(invoice, shares[at]) for of, invoice, shares in self._lines if of is supply]
        if any(share == "no factor" for _, share in rows):
            return None
        value = math.fsum(
            float(invoice.quantity.amount) * share.value for invoice, share in rows if isinstance(share, Expression)
        )
        column, last = xl_col_to_name(_BEFORE_YEARS + at), FIRST_ROW + len(self._lines) - 1
        names, values = (f"Invoices!${letter}${FIRST_ROW}:${letter}${last}" for letter in ("A", column))
        return Expression(f"SUMPRODUCT(--EXACT({names},{title_cell}),{values})", value)

    def write(self, book: Book) -> None:
        if not self._lines:
            return
        columns = (
            Column("Of", 22),
            Column("Day, or first day", 19, numeric=True),
            Column("Last day", 13, numeric=True),
            Column("Invoiced", 15, numeric=True),
            Column("Unit", 9),
            *(Column(f"Compared in {year.first.year}", 18, numeric=True) for year in self._years),
            Column("In", 9),
            Column("Evidence", 30),
            Column("Remark", 62),
        )
        title = "Deliveries and invoices, which do not count towards the claim"
        sheet = Sheet(book, "Invoices", "The sheet Cross-checks compares the readings with them.", columns, title)
        sheet.filter(len(self._lines))
        for row, (supply, invoice, shares) in enumerate(self._lines, FIRST_ROW):
            amount, remark = float(invoice.quantity.amount), "Does not count"
            quantity = entered(amount)
            if invoice.address in self._stated:
                quantity = Cell(amount, "line", self._stated[invoice.address].text, quantity.decimals)
                remark = "Does not count as fuel, but weights the fuel's values. Change it in Parameters."
            elif invoice.is_repeat:
                remark = "Repeats another invoice, and is not compared"
            by_year = [
                Cell(share, "word") if isinstance(share, str) else _amount(Expression(f"D{row}", amount) * share)
                for share in shares
            ]
            sheet.record(
                supply.title,
                Cell(invoice.span.first),
                "" if supply.fuel else Cell(invoice.span.last),
                quantity,
                write_unit(invoice.quantity.unit.name),
                *by_year,
                write_unit(supply.unit),
                Cell(invoice.evidence, "note"),
                Cell(remark, "note"),
            )


def _amount(expression: Expression) -> Cell:
    return Cell(expression.value, "line", expression.text, 1)
