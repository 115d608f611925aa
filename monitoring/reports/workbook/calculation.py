"""The workbook's Calculation sheet, which has a line for each step, grouped by year and asset."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from methodologies.trace.arithmetic import evaluate
from methodologies.trace.document import Json
from methodologies.trace.formulas import AGGREGATES, Formula
from methodologies.trace.spreadsheet import parts_of, write_equation, write_formula
from methodologies.trace.wording import write_count, write_unit
from monitoring.reports.dossier import Dossier
from monitoring.reports.provenance import citation_of
from monitoring.reports.workbook.expressions import Expression, reference
from monitoring.reports.workbook.parameters import ParametersSheet
from monitoring.reports.workbook.readings import ReadingsSheet
from monitoring.reports.workbook.sheets import FIRST_ROW, Book, Cell, Column, Sheet, Symbol, calculated

MOST_TERMS = 5  # in one formula. A longer sum has its terms on the lines above it, and adds up that range.
_COLUMNS = (
    Column("Step", 44),
    Column("Of", 28),
    Column("Symbol", 14),
    Column("Value", 16, numeric=True),
    Column("Unit", 11),
    Column("Equation", 36),
    Column("Paragraph", 36),
)
_WHEN = re.compile(r"(?:period:(\d+)/(?:year:(\d+)/)?)?(?:history/)?([a-z_]+:[^/]+/)?")


@dataclass
class _Line:
    """A line of the sheet: a figure or, if `term` is set, one term of that figure's long sum."""

    figure: Json
    term: "Formula | None" = None


def _grouped(figures: Sequence[Json]) -> Iterator[tuple[str, list[Json]]]:
    """Group the figures under headings such as "Period 1 · 2023 · Totals", and yield each heading with its figures.

    "For all years" comes first, each year's totals follow its assets, and the estimate comes last.
    """
    groups: dict[tuple[bool, int, int, str], list[Json]] = {}
    for figure in figures:
        period, year, asset = next(_WHEN.finditer(figure["key"].replace("estimate/", ""))).groups()
        when = (int(period or 0), int(year or 9999), (asset or "") if period and year else "")
        groups.setdefault(("estimate/" in figure["key"], *when), []).append(figure)
    for (is_estimate, period, year, asset), group in sorted(
        groups.items(), key=lambda item: (*item[0][:3], not item[0][3])
    ):
        subjects = [name for name in group[-1]["subject"].split(" · ") if name not in (str(year), "History")]
        if is_estimate:
            yield f"Period {period} against the estimate" if period else "Estimate", group
        elif period:
            years = [str(year)] if year < 9999 else []
            yield " · ".join([f"Period {period}", *years, subjects[-1] if asset and subjects else "Totals"]), group
        else:
            yield "For all years", group


class CalculationSheet:
    def __init__(self, dossier: Dossier, parameters: ParametersSheet, readings: ReadingsSheet) -> None:
        self._trace, self._parameters, self._readings = dossier.trace, parameters, readings
        self._groups: list[tuple[str, list[_Line]]] = []
        self._ranges: dict[tuple[str, Formula], str] = {}
        self._cells, row = dict(parameters.cells), FIRST_ROW
        steps = [figure for figure in dossier.with_estimate if figure["key"] not in self._cells]
        for title, figures in _grouped(steps):
            lines: list[_Line] = []
            for figure in figures:
                for terms in self._long_sums(figure):
                    first = row + len(lines) + 1
                    self._ranges[figure["key"], terms] = f"D{first}:D{first + len(terms) - 1}"
                    lines += [_Line(figure, term) for term in terms]
                lines.append(_Line(figure))
                self._cells[figure["key"]] = f"D{row + len(lines)}"
            self._groups.append((title, lines))
            row += len(lines) + 1
        self._rows = [(title, [self._row(line) for line in lines]) for title, lines in self._groups]

    def cell(self, key: str) -> str:
        """Return a reference to the figure's cell, with its sheet's name, for use on another sheet."""
        return self._cells[key] if "!" in self._cells[key] else f"Calculation!{self._cells[key]}"

    def __contains__(self, key: str) -> bool:
        return key in self._cells

    def expression(self, key: str) -> Expression:
        """Return an absolute reference to the figure's cell, with its value."""
        return reference(self.cell(key), self._trace[key]["value"])

    def _long_sums(self, figure: Json) -> list[tuple[Formula, ...]]:
        parts = parts_of(self._trace.resolved(figure["key"])[0]) if figure["kind"] == "calculated" else ()
        sums = (node[1:] for node in parts if isinstance(node, tuple) and node[0] in AGGREGATES)
        return list(dict.fromkeys(terms for terms in sums if len(terms) > MOST_TERMS))

    def _row(self, line: _Line) -> tuple[str | Cell | Symbol, ...]:
        figure, key = line.figure, line.figure["key"]
        if figure["kind"] == "metered":
            value = calculated(figure["value"], self._readings.formula(key))
            return _cells(figure, value, f"Sum of {write_count(figure['readings'], 'reading')}")
        whole, keys = self._trace.resolved(key)
        operands = [self._trace[operand_key] for operand_key in keys]
        if line.term is None:
            value = calculated(figure["value"], self._formula(figure, whole, whole, operands))
            return _cells(figure, value, write_equation(self._trace.formula(key), self._trace.symbols(key)))
        [operand] = _operands_in(line.term, operands)
        amount = evaluate(line.term, [figure["value"] for figure in operands])
        value = calculated(amount, self._formula(figure, whole, line.term, operands), "aside")
        unit = write_unit(operand["unit"]) if line.term[0] == "operand" else "converted"  # type: ignore[index]
        texts = (f"    {operand['label']}", operand["subject"], "", unit, "A term of the step below", "")
        label, subject, symbol, *rest = (Cell(text, "aside") for text in texts)
        return label, subject, symbol, value, *rest

    def _formula(self, figure: Json, whole: Formula, part: Formula, operands: Sequence[Json]) -> str:
        def refer(formula: Formula) -> str | None:
            match formula:
                case ("operand", position):
                    return self._cells[operands[position]["key"]]
                case ("converted", label, factor):
                    return self._parameters.conversion(label, factor)
                case ("range", cells):
                    return str(cells)
            return None

        def prepared(formula: Formula) -> Formula:
            match formula:
                case ("multiply", inner, float(factor)):
                    units = list(dict.fromkeys(write_unit(term["unit"]) for term in _operands_in(inner, operands)))
                    target = write_unit((figure if formula is whole else operands[0])["unit"])
                    label = f"{' and '.join(filter(None, units))} {'to' if formula is whole else 'to fit'} {target}"
                    return "multiply", prepared(inner), ("converted", f"From {label}", factor)
                case (name, *terms) if name in AGGREGATES and len(terms) > MOST_TERMS:
                    return name, ("range", self._ranges[figure["key"], tuple(terms)])
                case (name, *arguments) if name != "operand":
                    return name, *map(prepared, arguments)
            return formula

        return write_formula(prepared(part), refer)

    def write(self, book: Book) -> None:
        sheet = Sheet(book, "Calculation", "One line for each step. Every value here is a formula.", _COLUMNS)
        for title, rows in self._rows:
            sheet.group(title)
            for row in rows:
                sheet.row(*row)


def _cells(figure: Json, value: Cell, equation: str) -> tuple[str | Cell | Symbol, ...]:
    asides = Cell(equation, "aside"), Cell(" ".join([citation_of(figure), *figure.get("notes", ())]).strip(), "aside")
    return figure["label"], figure["subject"], Symbol(figure["symbol"]), value, write_unit(figure["unit"]), *asides


def _operands_in(formula: Formula, operands: Sequence[Json]) -> list[Json]:
    return [operands[node[1]] for node in parts_of(formula) if isinstance(node, tuple) and node[0] == "operand"]
