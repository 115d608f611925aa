"""Reading this application's own exports of readings. Each row is one reading, exactly as it is written.

Nothing is summed, netted or doubted as it is in other files. A column that an export lacks is simply not stated.
"""

import re
from collections.abc import Mapping as Lookup
from collections.abc import Sequence

import polars as pl

from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.totals import Stream
from methodologies.factors.warming import usual_gas_name
from monitoring.imports.reader.fields import BLANK, Fields
from monitoring.imports.reader.mapping import WHOLE, Mapping, Pick, Target
from monitoring.imports.reader.numbers import by_text
from monitoring.imports.reader.references import REFERENCE, References
from monitoring.imports.reader.rows import Rows
from monitoring.imports.reader.sheets import Sheet, columns_in
from monitoring.imports.reader.units import unit_named
from monitoring.values.cell_text import unguarded

HEADINGS = {
    "asset": "Asset",
    "of": "Measure",
    "fuel": "Fuel",
    "meter": "Meter",
    "gas": "Refrigerant gas",
    "product": "Product",
    "route": "Route",
    "date": "Day or first day",
    "end": "Last day",
    "value": "Value",
    "unit": "Unit",
    "excluded": "Excluded because",
    "estimated": "Estimated because",
}
ORIGIN = "Imported from"  # a column for people to read, which an import ignores
REMARKS = {key: Target(key, HEADINGS[key], "text") for key in ("excluded", "estimated")}
# Earlier releases exported the table as it was shown, with several facts in a cell.
FORMER_HEADINGS = {"date": "Days", "asset": "Asset", "of": "Measure", "value": "Quantity"}
PACKAGE_KIND = "kind"  # the column of an audit package's readings that says "event" or "interval"

_LONGEST_REMARK = 10_000
_DAYS = r"^(\d{4}-\d\d-\d\d)/(\d{4}-\d\d-\d\d)$"
_QUANTITY = r"(?s)^(?<value>.*?)(?: (?:Left out|Excluded): (?<excluded>.*)| Estimated: (?<estimated>.*))?$"
_DESCRIPTION = re.compile(r"(?P<of>\w+)(?: “(?P<name>.*)”)?(?: (?P<rest>.*?))??(?: on meter (?P<meter>.*))?")
_DESCRIBED = pl.Schema(dict.fromkeys(("of", "fuel", "product", "gas", "meter"), pl.String))


class ExportedReadings(Fields):
    """The rows of an export of readings.

    `frame` has each line (`at`) and the `number` of the reading that it refers to, if any. Its other columns are only
    those that the files state: a stream's parts, `start`, `end`, `is_interval`, `digits`, `decimals` and the remarks.
    """

    unchanged = 0  # how many values are known to be stored already, and so are not in `frame`

    def __init__(
        self, sheets: Sequence[Sheet], mapping: Mapping, targets: Lookup[str, Target], references: References
    ) -> None:
        super().__init__(Rows(sheets, columns_in(mapping), mapping=mapping), mapping)
        self._targets, self._taken_apart = targets, dict[str, pl.Series]()
        self._picks = mapping.fields | {"value": Pick(column=mapping.amounts[0].column if mapping.amounts else None)}
        is_former = all(self._picks.get(key, Pick()).column == name for key, name in FORMER_HEADINGS.items())
        if is_former:
            self._take_apart()
        self.frame = pl.DataFrame(
            {
                "at": pl.int_range(len(self.rows), dtype=pl.UInt32, eager=True),
                "number": references.numbers_in(self.texts(self.pick(REFERENCE.key))),
                **self._parts(),
                **self._days(),
                **self._amounts(),
                **self._remarks(),
            }
        )
        assets = self.texts(self.pick("asset"))
        is_named = self.frame["number"].is_not_null() | assets.is_in(list(targets["asset"].options))
        self.rows.skip_totals(assets.set(is_named, None), are_dated=True)  # someone may have added a sum below
        # An excluded reading was exported without its reason for being estimated.
        self.hides_estimates = is_former

    def pick(self, key: str) -> Pick | None:
        pick = self._picks.get(key)
        return pick if pick and (pick.column or pick.value) else None

    def cells(self, pick: Pick | None) -> pl.Series:
        for key, cells in self._taken_apart.items():
            if pick is self._picks[key]:
                return cells
        return super().cells(pick)

    def _take_apart(self) -> None:
        """Split the cells of an earlier release's export, such as "12 km Left out: misread", into their fields."""
        days, assets, measures = (self.texts(self.pick(key)) for key in ("date", "asset", "of"))
        quantities = self.cells(self.pick("value")).str.extract_groups(_QUANTITY).struct.unnest()
        parts = {
            "date": {"date": days.str.replace(_DAYS, "$1"), "end": days.str.extract(_DAYS, 2)},
            "asset": {"asset": assets.replace("Whole project", WHOLE)},
            "of": by_text(measures, _described, _DESCRIBED).to_dict(),
            "value": quantities.to_dict(),
        }
        for source, columns in parts.items():
            for key, cells in columns.items():
                self._picks[key] = self._picks.get(key, Pick()).model_copy(update={"column": FORMER_HEADINGS[source]})
                self._taken_apart[key] = cells.fill_null("")

    def _parts(self) -> dict[str, pl.Series]:
        parts = {}
        for key in (key for key in ("asset", "of", "fuel", "gas", "meter", "route", "product") if self.pick(key)):
            target = self._targets.get(key) or Target(key, HEADINGS[key], "text")
            parts[key] = self.labelled(target, usual_gas_name if key == "gas" else None).fill_null("")
        if "asset" in parts:
            parts["asset"] = parts["asset"].replace(WHOLE, "")
        if (measures := parts.pop("of", None)) is not None:
            parts["measure"] = measures.str.replace(r"\..*", "")
            if "fuel" in parts:  # a measure may name its fuel, as "fuel.diesel" does
                parts["fuel"] = measures.str.extract(r"\.(.*)").fill_null(parts["fuel"])
        return {name: parts[name] for name in Stream._fields if name in parts}

    def _days(self) -> dict[str, pl.Series]:
        if not (self.pick("date") and self.pick("end")):
            return {}
        first, last = self._targets["date"], self._targets["end"]
        self.settle_order([first, last])
        starts, ends = self.days(first), self.days(last)["last"]
        is_interval = ends.is_not_null() | (starts["last"] > starts["first"])
        if all(table.has(PACKAGE_KIND) for table in self.rows.taken):
            is_interval &= (self.rows.text(PACKAGE_KIND) != "event") | (ends != starts["first"])
        ends = ends.fill_null(starts["last"])
        self.rows.reject(ends < starts["first"], self.place(last), "It ends before it starts.")
        return {"start": starts["first"], "end": ends, "is_interval": is_interval}

    def _amounts(self) -> dict[str, pl.Series]:
        if not (pick := self.pick("value")):
            return {}
        cells, place = self.cells(pick), pick.column or ""
        self.settle_mark([cells])
        numbers = self.numbers(cells, place)
        self.rows.reject(numbers["digits"].is_null() & numbers["fault"].is_null(), place, BLANK)
        units = numbers["unit"]
        if self.pick("unit"):
            units = units.fill_null(self.labelled(Target("unit", "Unit", "choice", needed=True), unit_named))
        return {"digits": numbers["digits"], "decimals": numbers["decimals"], "unit": units}

    def _remarks(self) -> dict[str, pl.Series]:
        remarks = {}
        for key, target in REMARKS.items():
            if self.pick(key):
                texts = self.texts(self.pick(key))
                too_long = f"It may have up to {_LONGEST_REMARK:,} characters."
                self.rows.reject(texts.str.len_chars() > _LONGEST_REMARK, self.place(target), too_long)
                remarks[key] = by_text(texts, lambda text: [unguarded(text) or None], pl.Schema({key: pl.String}))[key]
        return remarks


def _described(text: str) -> tuple[str, ...]:
    """Return the measure, fuel, product, gas and meter in a description such as "Fuel “diesel” on meter M1"."""
    if not (match := _DESCRIPTION.fullmatch(text)):
        return text, "", "", "", ""
    measure, name, rest, meter = (part or "" for part in match.groups())
    measure = measure.lower()
    if measure == Measure.ODOMETER:
        return measure, "", "", "", rest
    return (measure, name, "", rest, meter) if measure == Measure.FUEL else (measure, "", name, rest, meter)
