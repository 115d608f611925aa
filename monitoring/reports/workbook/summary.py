"""The workbook's Summary sheet, which has the result and explains how to read the other sheets."""

from methodologies.design import ESTIMATED
from methodologies.results import FIGURE_LABELS, HEADLINE, NOT_A_CREDIT, span_of, way_to_claim
from methodologies.trace.document import Json
from methodologies.trace.wording import decimals_of
from monitoring.reports.dossier import Dossier
from monitoring.reports.workbook.calculation import CalculationSheet
from monitoring.reports.workbook.readings import ReadingsSheet
from monitoring.reports.workbook.sheets import Book, Cell, Column, Sheet

_COLUMNS = (Column("", 46), *[Column("", 17)] * 5)


class _Summary:
    def __init__(self, book: Book, dossier: Dossier, calculation: CalculationSheet) -> None:
        self.period, self._calculation = dossier.period, calculation
        remark = f"Period {self.period['number']}, {dossier.span}. {dossier.status}. {NOT_A_CREDIT}"
        self.sheet = Sheet(book, "Summary", remark, _COLUMNS, dossier.project.name)

    def figure(self, holder: Json, name: str, look: str = "line") -> Cell | str:
        if holder[name] is None:
            return ""
        formula = self._calculation.cell(holder["keys"][name])
        return Cell(holder[name], look, formula, decimals_of(name, holder[name], 2))

    def table(self, title: str, *names: str) -> None:
        self.sheet.header([Column(title, 0), *(Column(f"{FIGURE_LABELS[name]}, t", 0, True) for name in names)])

    def years(self) -> None:
        sheet, period = self.sheet, self.period
        self.table("By calendar year, in CO₂e", *HEADLINE)
        for year in period["years"]:
            sheet.row(span_of(year).brief, *(self.figure(year, name) for name in HEADLINE))
        sheet.row(Cell("The period", "strong"), *(self.figure(period, name, "strong") for name in HEADLINE))
        row = sheet.last
        for column, name in zip("BCDEF", HEADLINE, strict=True):
            sheet.book.workbook.define_name(name, f"=Summary!${column}${row}")
        stored = (Cell(period[name], "aside", decimals=decimals_of(name, period[name], 2)) for name in HEADLINE)
        sheet.row(Cell("As Tonnetrace calculated it, for comparison", "aside"), *stored)
        agrees = f'IF(SUMPRODUCT(ABS(B{row}:F{row}-B{row + 1}:F{row + 1}))<0.001,"Yes","No")'
        sheet.row(Cell("Do the two agree?", "aside"), Cell("Yes", "strong", agrees))

    def claim(self) -> None:
        self.sheet.header([Column("From the baseline to the claim", 0), Column("t CO₂e", 0, True)])
        for label, name, is_taken_off in way_to_claim(self.period):
            look = "line" if is_taken_off else "strong"
            text = f"Less: {label[0].lower()}{label[1:]}" if is_taken_off else label
            self.sheet.row(Cell(text, look), self.figure(self.period, name, look))

    def estimate(self, estimate: Json) -> None:
        if comparison := self.period["estimate"]:
            self.sheet.header([Column("Against the estimate", 0), Column("t CO₂e", 0, True)])
            self.sheet.row("Estimate for these days", self.figure(comparison, "reductions"))
            for cause in comparison["causes"]:
                self.sheet.row(cause["label"], Cell(cause["value"], "line", self._calculation.cell(cause["key"]), 2))
            self.sheet.row(Cell("Emission reductions", "strong"), self.figure(self.period, "reductions", "strong"))
            self.sheet.last += 1
        self.table("Estimate, as registered" if estimate["registered"] else "Estimate", *ESTIMATED)
        for year in estimate["years"]:
            self.sheet.row(span_of(year).brief, *(self.figure(year, name) for name in ESTIMATED))

    def parts(self, noun: str) -> None:
        names = ("baseline", "project", "difference")
        self.table(f"By {noun}, before leakage", *names)
        for part in self.period["breakdown"]:
            self.sheet.row(
                " · ".join(filter(None, (part["title"], part["name"]))), *(self.figure(part, name) for name in names)
            )


def write_summary(book: Book, dossier: Dossier, calculation: CalculationSheet, readings: ReadingsSheet) -> None:
    summary = _Summary(book, dossier, calculation)
    sheet = summary.sheet
    summary.years()
    sheet.last += 1
    summary.claim()
    sheet.last += 1
    sheet.group("How to read this workbook")
    sheet.row(Cell("Blue on yellow", "input"), Cell("An input. Change it, and all that rests on it follows.", "remark"))
    sheet.row(
        "Black",
        Cell("A formula. The names baseline, project, leakage, reductions and claimable are the totals.", "remark"),
    )
    sheet.row(
        "Choices, Checks and By month",
        Cell("They are as Tonnetrace made them, and do not follow a change here.", "remark"),
    )
    if readings.are_totals:
        sheet.row(
            "Readings",
            Cell("They exceed a sheet, so these are monthly totals. The audit package has every row.", "remark"),
        )
    sheet.last += 1
    sheet.group("What it was made from")
    for name, value in dossier.identity():
        sheet.row(name, Cell(value, "remark"))
    sheet.last += 1
    summary.parts(dossier.methodology.part_noun)
    if (estimate := dossier.result["estimate"]) and estimate["years"]:
        sheet.last += 1
        summary.estimate(estimate)
