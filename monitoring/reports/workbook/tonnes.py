"""The workbook's sheet of tonnes by asset, with a check that they add up to the Summary."""

from collections import defaultdict
from dataclasses import dataclass, field

from methodologies.common.data_review.table import MonthlyTable
from methodologies.trace.document import Json
from methodologies.trace.wording import write_unit
from monitoring.reports.dossier import Dossier
from monitoring.reports.workbook.attribution import Attribution
from monitoring.reports.workbook.calculation import CalculationSheet
from monitoring.reports.workbook.expressions import ATOM, Expression
from monitoring.reports.workbook.readings import is_corrected
from monitoring.reports.workbook.samples import sampled_groups
from monitoring.reports.workbook.sheets import FIRST_ROW, Book, Cell, Column, Sheet
from monitoring.reports.workbook.workings import WorkingsSheet

_SIDES = ("baseline", "project")
_FIGURES = {"C": "baseline", "D": "project", "E": "leakage", "F": "reductions"}  # by column
_COLUMNS = (
    Column("Asset", 30),
    Column("Route or group", 24),
    *(Column(f"{name.capitalize()}, t CO₂e", 19, numeric=True) for name in _FIGURES.values()),
    Column("Remarks", 84),
)
_NO_ASSET = "Not of one asset"
_AT_GROUP_RATE = "Its project emissions are its activity times its group's rate."


@dataclass
class _Line:
    name: str
    groups: dict[str, None] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    terms: defaultdict[str, list[Expression]] = field(default_factory=lambda: defaultdict(list))


class TonnesSheet:
    """Each asset's share of the calculation's own steps, so with every correction and limit that those apply."""

    def __init__(
        self, dossier: Dossier, table: MonthlyTable | None, calculation: CalculationSheet, workings: WorkingsSheet
    ) -> None:
        self._dossier, self._calculation, self._workings = dossier, calculation, workings
        self._attribution = Attribution(dossier.trace, dossier.span, calculation)
        self._sampled = {group.id for group in sampled_groups(dossier)}
        self._assets: dict[str, _Line] = {}
        self._others: dict[str, _Line] = {}
        # A route may have the id of a bus, so it takes the title to tell whether a part is itself an asset.
        self._titles = {row.id: row.title.casefold() for row in table.rows if row.is_asset} if table else {}
        self._earning: set[str] = set()  # the keys of the figures by which a baseline has been divided
        if table:
            self._list_assets(table)
        for part in dossier.period["breakdown"]:
            for side in (side for side in _SIDES if part[side] is not None):
                self._divide(part, side)
        leakage = _Line("Leakage", {_NO_ASSET: None}, ["Calculated only for the whole project."])
        leakage.terms["leakage"].append(calculation.expression(dossier.period["keys"]["leakage"]))
        self._note_readings()
        self._lines = [(line, self._sums(line)) for line in (*self._assets.values(), *self._others.values(), leakage)]

    def _list_assets(self, table: MonthlyTable) -> None:
        """Give a line to each asset of the period, even if it earns nothing, unless a sample stands for it."""
        sampled = {group.title for group in sampled_groups(self._dossier)}
        columns = table.columns_of(self._dossier.period["number"])
        for row, days, is_shared in zip(table.rows, table.days[:, columns], table.is_shared[:, columns], strict=True):
            if row.is_asset and days.any() and row.group not in sampled:
                self._assets[row.id] = line = _Line(row.id)
                if is_shared.any():
                    line.remarks.append("A shared meter reads some or all of its energy.")

    def _line_of(self, asset: str, part: Json) -> _Line:
        line = self._assets.setdefault(asset, _Line(asset))
        if part["title"].casefold() != self._titles[asset]:
            line.groups[part["title"]] = None
        return line

    def _line_of_part(self, part: Json) -> _Line:
        remark = "Read or calculated for its assets together:"
        if part["id"] in self._sampled:
            remark = "Calculated for the whole group from a sample."
        return self._others.setdefault(part["title"], _Line(part["title"], {_NO_ASSET: None}, [remark]))

    def _divide(self, part: Json, side: str) -> None:
        whole = self._calculation.expression(part["keys"][side])
        if part["title"].casefold() == self._titles.get(part["id"]):
            self._line_of(part["id"], part).terms[side].append(whole)
        elif part["id"] in self._sampled:
            self._line_of_part(part).terms[side].append(whole)
        else:
            for key, rate in self._attribution.rates(part["keys"][side]).items():
                assets, figure = self._attribution.assets_behind(key), self._calculation.expression(key)
                if len(assets) == 1 and min(assets) in self._titles:
                    line = self._line_of(min(assets), part)
                elif assets or figure.value:
                    line = self._line_of_part(part)
                    if (label := f"{self._dossier.trace[key]['label']}.") not in line.remarks:
                        line.remarks.append(label)
                else:
                    continue
                line.terms[side].append(figure * self._rate(part, side, key, rate))
                if side == "baseline":
                    self._earning.add(key)
                elif key in self._earning and _AT_GROUP_RATE not in line.remarks:
                    line.remarks.append(_AT_GROUP_RATE)

    def _rate(self, part: Json, side: str, key: str, rate: Expression) -> Expression:
        """Return the rate, on a line of the workings if it is more than one cell."""
        if rate.precedence == ATOM:
            return rate
        figure = self._dossier.trace[key]
        year = figure["subject"].rpartition(" · ")[2]
        label = f"{part['title']}, {year}: {side} emissions for 1 {write_unit(figure['unit'])}"
        return self._workings.line(label, rate, f"t/{figure['unit']}")

    def _note_readings(self) -> None:
        dossier = self._dossier
        notes = {
            "Corrected for a late calibration.": {
                figure["stream"]["asset"] for figure in dossier.figures if is_corrected(figure, dossier.span)
            },
            "Has estimated readings.": {reading["asset"] for reading in dossier.period.get("estimated_readings", ())},
        }
        for note, assets in notes.items():
            for asset in assets & self._assets.keys():
                self._assets[asset].remarks.append(note)

    def _sums(self, line: _Line) -> dict[str, Expression]:
        total = self._workings.total
        return {name: total(f"{line.name}: {name} emissions", terms, "t") for name, terms in line.terms.items()}

    def write(self, book: Book) -> Sheet:
        dossier = self._dossier
        remark = (
            f"Period {dossier.period['number']}, {dossier.span}. Before the small-scale limit, a deficit and rounding."
        )
        sheet = Sheet(book, "Tonnes by asset", remark, _COLUMNS)
        sheet.filter(len(self._lines))
        totals = dict.fromkeys(_FIGURES.values(), 0.0)
        for row, (line, sums) in enumerate(self._lines, FIRST_ROW):
            baseline, project, leakage = (sums[name].value if name in sums else 0 for name in (*_SIDES, "leakage"))
            sums["reductions"] = Expression(f"C{row}-D{row}-E{row}", baseline - project - leakage)
            cells: list[Cell | str] = []
            for name in totals:
                look = "strong" if name == "reductions" else "line"
                cells.append(Cell(sums[name].value, look, sums[name].text, 2) if name in sums else "")
                totals[name] += sums[name].value if name in sums else 0
            sheet.record(line.name, ", ".join(line.groups), *cells, Cell(" ".join(line.remarks), "note"))
        self._write_check(sheet, totals)
        return sheet

    def _write_check(self, sheet: Sheet, totals: dict[str, float]) -> None:
        last, period = sheet.last, self._dossier.period
        sheet.last += 1  # an empty row keeps the totals out of a filter or a sort
        total, summary = last + 2, last + 3
        sums = (Cell(totals[name], "total", f"SUM({at}{FIRST_ROW}:{at}{last})", 2) for at, name in _FIGURES.items())
        sheet.record(Cell("All rows", "total"), Cell("", "total"), *sums, Cell("", "total"))
        sheet.record("The Summary", "", *(Cell(period[name], "line", name, 2) for name in _FIGURES.values()), "")
        agrees = sum(abs(totals[name] - period[name]) for name in totals) < 0.001
        formula = f'IF(SUMPRODUCT(ABS(C{total}:F{total}-C{summary}:F{summary}))<0.001,"Yes","No")'
        sheet.record("Do the two agree?", "", Cell("Yes" if agrees else "No", "strong", formula, 0), "", "", "", "")
