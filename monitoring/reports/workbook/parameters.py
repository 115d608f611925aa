"""The workbook's Parameters sheet, which has every figure that is neither calculated nor a sum of readings."""

from methodologies.trace.units import Unit
from methodologies.trace.wording import write_unit
from monitoring.reports.dossier import Dossier
from monitoring.reports.provenance import evidence_of, source_of
from monitoring.reports.workbook.expressions import ONE, Expression, reference
from monitoring.reports.workbook.sheets import FIRST_ROW, Book, Cell, Column, Sheet, Symbol, entered

_GROUPS = {
    "stated": "Entered for this project",
    "published": "Published values",
    "counted": "Counted from dates and lists",
}
_COLUMNS = (
    Column("Parameter", 44),
    Column("Of", 26),
    Column("Symbol", 14),
    Column("Value", 15, numeric=True),
    Column("Unit", 13),
    Column("Source", 56),
    Column("Evidence", 26),
)


class ParametersSheet:
    def __init__(self, dossier: Dossier) -> None:
        self._groups, self.cells, row = [], dict[str, str](), FIRST_ROW
        for kind, title in _GROUPS.items():
            if figures := [figure for figure in dossier.with_estimate if figure["kind"] == kind]:
                figures.sort(key=lambda figure: figure.get("address", {}).get("section", ""))
                self._groups.append((title, figures))
                self.cells |= {figure["key"]: f"Parameters!D{line}" for line, figure in enumerate(figures, row + 1)}
                row += len(figures) + 1
        self._conversions_from, self._conversions = row + 1, dict[tuple[str, float], int]()

    def conversion(self, label: str, factor: float) -> str:
        """Return the cell of a conversion factor, adding it if it is new. Call this only before `write`."""
        row = self._conversions.setdefault((label, factor), self._conversions_from + len(self._conversions))
        return f"Parameters!D{row}"

    def unit_factor(self, source: Unit, target: Unit) -> Expression:
        """Return the factor from one unit to another of the same dimension, as a reference to its `conversion`."""
        if (factor := float(source.factor_to(target))) == 1:
            return ONE
        label = f"From {write_unit(source.name)} to {write_unit(target.name)}"
        return reference(self.conversion(label, factor), factor)

    def write(self, book: Book) -> None:
        sheet = Sheet(book, "Parameters", "Each value stands here once, and every formula refers to it.", _COLUMNS)
        for title, figures in self._groups:
            sheet.group(title)
            for figure in figures:
                value, unit = entered(figure["value"]), write_unit(figure["unit"])
                asides = Cell(source_of(figure), "aside"), Cell(evidence_of(figure), "aside")
                sheet.row(figure["label"], figure["subject"], Symbol(figure["symbol"]), value, unit, *asides)
        if self._conversions:
            sheet.group("Unit conversions")
        for label, factor in self._conversions:
            sheet.row(label, "", "", entered(factor), "", Cell("By the definitions of the units", "aside"), "")
