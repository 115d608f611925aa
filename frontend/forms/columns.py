"""The form for choosing what each column of an uploaded sheet holds, which rows to import and how to parse them."""

from collections.abc import Iterator
from typing import Any

from django.http import QueryDict

from frontend.forms.document import Group
from frontend.forms.fields import Choice, Choices, Day, Field, Lines, Text, Tick
from frontend.forms.mapping import ImportContext, MappingForm
from frontend.forms.numbers import Number, Whole
from frontend.forms.roles import FIELD, name_of, role_in, roles_of, with_roles
from frontend.shown.sheets import ShownSheet
from methodologies.common.inputs.readings import Measure
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case, write_count
from monitoring.imports.reader.dates import MONTH_NAMES, ORDERS
from monitoring.imports.reader.entries import unit_target, units_for
from monitoring.imports.reader.entry_values import value_at
from monitoring.imports.reader.files import CODE_PAGES
from monitoring.imports.reader.mapping import ABOUT_THE_SHEET, AFRESH, HEADING, VALUES, Amount, Target, amended
from monitoring.imports.reader.periods import COVERS

BLANK = "(blank)"
RULES = {"only": "Read only rows with", "without": "Skip rows with", "cancels": "Take as reversals the rows with"}
ACROSS = {
    "nothing": "Just the columns' names",
    "dates": "Days, months or years",
    "times": "Times of day",
    "assets": "Assets",
}
_SPARE_FILTERS = 2
_AUTO = "As the files show"


def _filters_listed(filters: Json) -> list[Json]:
    return [
        {"column": column, "rule": rule, "texts": [text or BLANK for text in rules[rule]]}
        for column, rules in filters.items()
        for rule in RULES
        if rules.get(rule)
    ]


class ColumnsForm(MappingForm):
    """The form for an import's column roles, row filters and file settings.

    It edits a copy of the mapping with three keys shaped for the form: `roles` by column letter, `listed_filters` and
    `sheets`. `finished` converts them back.
    """

    title = "The sheet and its columns"
    about = "Say what each column holds and which rows count. The next file of this layout is read in the same way."
    style = "mapping wide"
    template_name = "forms/sheet.html"

    def __init__(self, subject: ImportContext, stored: Json, typed: QueryDict | None = None) -> None:
        self._mapping, self.sheet = stored, subject.preview.sheet
        self._names: dict[str, str] = {}  # column names by letter; of columns that share a name, only the first
        for column in self.sheet.columns if self.sheet else ():
            if column.name and column.name not in self._names.values():
                self._names[column.letter] = column.name
        editable = {
            "roles": {letter: role_in(stored, name) for letter, name in self._names.items()},
            "listed_filters": _filters_listed(stored.get("filters", {})),
            "sheets": [sheet.name for sheet in subject.preview.sheets if sheet.is_read],
        }
        super().__init__(subject, stored | editable, typed)

    def shown_sheet(self) -> ShownSheet | None:
        fields = {letter: self[f"roles-{letter}"] for letter in self._names}
        return ShownSheet(self.sheet, self._mapping, self.subject.kind, fields) if self.sheet else None

    def groups(self) -> Iterator[Group]:
        self._columns = {name: name for name in self.subject.preview.columns if name != VALUES}
        if HEADING in self._columns:
            self._columns[HEADING] = "The column headings"
        yield Group("", {("roles", letter): self._role(letter, name) for letter, name in self._names.items()})
        if self.sheet:
            targets = list(self.subject.kind.targets.values())
            placed = {role.removeprefix(FIELD) for role in self.stored["roles"].values() if role}
            others = [item for item in targets if item.key not in placed]
            first = [item for item in others if item.is_asked_for or value_at(self.stored, ("fields", item.key))]
            if first:
                note = "Choose a role above, or say here where it is."
                yield Group("What has no column of its own", {item.key: self._field(item) for item in first}, note)
            yield from self._values([item for item in targets if item.key in placed])
            yield self._table()
            yield self._filters()
            blanks = {item.key: self._blanks(item) for item in targets if item.key in placed and item.needed}
            yield Group("Blank cells", blanks, "A blank is never 0 unless you say so here.", style="folded")
            yield Group(
                "Other fields", {item.key: self._field(item) for item in others if item not in first}, style="folded"
            )
        yield self._habits()

    def _role(self, letter: str, name: str) -> Field:
        roles = roles_of(self.subject.kind)
        if role := self.stored["roles"][letter]:
            roles[role] = name_of(role, roles)
        field = Choice(f"Role of column {letter}", roles, empty="Not read")
        field.widget.attrs["aria-label"] = f"Role of column {letter}, {name}"
        return field

    @staticmethod
    def _picks(legend: str, items: dict[Any, Field], note: str = "") -> Group:
        """Return a row of small fields. Their ARIA labels include the legend, so screen readers can tell rows apart."""
        for field in items.values():
            field.widget.attrs["aria-label"] = f"{legend}: {str(field.label).lower()}"
        return Group(legend, items, note, style="pick")

    def _field(self, target: Target) -> Group:
        is_chosen = target.kind in ("choice", "flag") and target.options
        same = Choice("Or the same for all rows", target.options) if is_chosen else Text("Or the same for all rows")
        path = ("fields", target.key)
        items = {(*path, "column"): Choice("Taken from", self._columns | ABOUT_THE_SHEET), (*path, "value"): same}
        return self._picks(target.label, items | self._unit(target), target.hint)

    def _unit(self, target: Target) -> dict[Any, Field]:
        if not target.measured:
            return {}
        has_column = value_at(self.stored, ("fields", unit_target(target).key))
        empty = "In its column of units" if has_column else "In each cell"
        return {("fields", target.key, "unit"): Choice("Unit", units_for(target), empty=empty)}

    def _blanks(self, target: Target) -> Group:
        path = ("fields", target.key)
        blank = (
            Choice("A blank means", target.options, empty="Nothing") if target.kind == "flag" else Text("A blank means")
        )
        return self._picks(
            target.label, {(*path, "blank"): blank, (*path, "fill_down"): Tick("Or the same as the row above")}
        )

    def _values(self, placed: list[Target]) -> Iterator[Group]:
        kind, groups = self.subject.kind, dict[Any, Field | Group]()
        if kind.model:
            groups = {target.key: self._picks(target.label, self._unit(target)) for target in placed if target.measured}
            yield from [Group("Units", groups)] if groups else []
            return
        ways = {False: "Use, which is added up", True: "A meter's running total"}
        has_products = any(target.key == "product" for target in placed)
        scales = {True: "Applies", False: "Does not apply"}
        for i, amount in enumerate(map(Amount.model_validate, self.stored.get("amounts", ()))):
            items: dict[Any, Field] = {
                ("amounts", i, "unit"): Choice("Unit", kind.targets["unit"].options, empty="As the file says"),
                ("amounts", i, "is_register"): Choice("Each value is", ways, empty="Use, unless it looks otherwise"),
                ("amounts", i, "since"): Choice("Less the earlier reading in", self._columns),
                ("amounts", i, "times"): Number("Multiplied by"),
                ("amounts", i, "scaled"): Choice(
                    "A scale in the heading or title", scales, empty="Ask if there is one"
                ),
                ("amounts", i, "restarts"): Tick("The total starts each year at 0"),
            }
            if "product" in kind.targets and amount.of in (None, Measure.OUTPUT) and not has_products:
                items["amounts", i, "product"] = Text("Product, if there are several")
            groups[str(i)] = self._picks(sentence_case(amount.in_words), items)
        hint = "A missing period leaves a gap, which blocks the claim until it is filled. A missing event does not."
        groups["covers"] = Choice("What a row's date stands for", COVERS, hint, empty=_AUTO)
        yield Group("The values", groups)

    def _table(self) -> Group:
        assert self.sheet
        sheets, groups = self.subject.preview.sheets, dict[Any, Field | Group]()
        if len(sheets) > 1:
            options = {sheet.name: f"{sheet.name} ({write_count(sheet.rows, 'row')})" for sheet in sheets}
            groups["sheets"] = Choices("Sheets to read", options, needed=True)
        across = {
            key: text for key, text in ACROSS.items() if not self.subject.kind.model or key in ("nothing", "dates")
        }
        rows: dict[Any, Field] = {
            "header_row": Whole("First row of the header"),
            "header_rows": Choice(
                "Rows in the header", {1: "1", 2: "2", 3: "3"}, empty=f"{self.sheet.header_rows}, as found"
            ),
            "last_row": Whole("Last row"),
            "across": Choice("The headings are", across, empty=ACROSS["nothing"]),
        }
        rows["header_row"].widget.attrs["placeholder"] = f"{self.sheet.header_row}, as found"
        rows["last_row"].widget.attrs["placeholder"] = "The table's end"
        groups["rows"] = Group("", rows, style="pick")
        return Group("Where the table is", groups, "With another sheet or header, the roles are proposed anew.")

    def _filters(self) -> Group:
        groups = {}
        for index in range(len(self.stored["listed_filters"]) + _SPARE_FILTERS):
            texts = Lines("Texts, one on each line")
            texts.widget.attrs["rows"] = 2
            items: dict[Any, Field] = {
                ("listed_filters", index, "column"): Choice("Column", self._columns | ABOUT_THE_SHEET),
                ("listed_filters", index, "rule"): Choice("Rule", RULES, empty="Choose"),
                ("listed_filters", index, "texts"): texts,
            }
            groups[str(index)] = self._picks(f"Filter {index + 1}", items)
        note = f"Filtered rows are listed as skipped. A year matches all its dates, and {BLANK} an empty cell."
        return Group("Row filters", groups, note)

    def _habits(self) -> Group:
        ends = {"included": "Is its last day", "excluded": "Belongs to the next bill"}
        separators = {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Bar"}
        eras = {"common": "As they are written", "buddhist": "Buddhist: 65 is 2022", "short": "0022 is 2022"}
        doubles = {
            "add": "Add them up",
            "once": "Take equal ones once",
            "last": "Take the last",
            "keep": "Keep them all",
        }
        stored = {
            "add": "Keep it, and add what is new",
            "add_all": "Keep it, and add even equal rows",
            "update": "Take these files' values",
            "replace": "Replace the earlier import",
        }
        items: dict[Any, Field] = {
            "dates": Choice("Order of dates", ORDERS, empty=_AUTO),
            "era": Choice("Years", eras, empty=_AUTO),
            "fiscal_start": Choice("A year starts in", dict(enumerate(MONTH_NAMES, 1)), empty=_AUTO),
            "ends": Choice("A bill's end date", ends, empty=_AUTO),
            "decimal_mark": Choice("Decimal mark", {".": "Point", ",": "Comma"}, empty=_AUTO),
            "separator": Choice("Separator", separators, empty=_AUTO),
            "encoding": Choice("Encoding", {key: f"{name} ({key})" for key, name in CODE_PAGES.items()}, empty=_AUTO),
            "joined": Choice("Surplus cells were split from", self._columns),
            "negatives": Choice(
                "Negative rows", {"net": "Net them", "reject": "Reject them"}, empty="Reject, and warn"
            ),
            "doubles": Choice("Rows for the same days", doubles, empty="Ask"),
            "repeats": Choice("Equal rows in two files", {"once": "Take them once", "all": "All count"}, empty=_AUTO),
            "sums": Choice("Rows that are sums of others", {"once": "Skip them", "all": "They count too"}, empty=_AUTO),
            "stored": Choice("Where stored data differs", stored, empty="Ask"),
            "first_day": Day("Skip rows that end before"),
            "fiscal_ends": Tick("A fiscal year is named after its end"),
            "swap_days": Tick("Exchange day and month wherever the day is 12 or less"),
        }
        return Group("How the files are written", {"habits": Group("", items, style="pick")}, style="folded")

    def clean(self) -> None:
        cleaned, seen = self.cleaned_data, dict[str, str]()
        for name, (*above, last) in self.paths.items():
            value = cleaned.get(name)
            has_column = cleaned.get(self.name_at([*above, "column"]) or "")
            if last == "value" and value and has_column:
                self.add_error(name, "Choose a column or a value for all rows, but not both.")
            elif above == ["roles"] and value and value.startswith(FIELD) and seen.setdefault(value, str(last)) != last:
                self.add_error(name, f"Column {seen[value]} has this role too. Only one can have it.")
            elif above[:1] == ["listed_filters"] and has_column and not value:
                self.add_error(name, "A filter needs this too.")

    def finished(self, data: Json) -> Json:
        before, roles = self.stored, data.pop("roles", {})
        changed = {
            name: roles.get(letter)
            for letter, name in self._names.items()
            if roles.get(letter) != before["roles"][letter]
        }
        data["filters"] = self._filters_by_column(data.pop("listed_filters", ()))
        sheets = data.pop("sheets", [])
        data["sheets"] = self._mapping.get("sheets", []) if set(sheets) == set(before["sheets"]) else sheets
        is_another_sheet = self.sheet and self.sheet.key not in sheets
        if is_another_sheet or any(data.get(key) != before.get(key) for key in ("header_row", "header_rows", "across")):
            across = data.get("across", "nothing") if data.get("across") != before.get("across") else None
            return dict(amended(data, AFRESH | {"across": across}))
        return with_roles(data, changed, self.subject.kind)

    def _filters_by_column(self, listed: list[Json]) -> Json:
        """Convert the form's filter rows to the mapping's {column: {rule: texts}}.

        The `counts` rule lists texts whose rows are read as ordinary, whatever the text suggests. The form has no
        field for that rule, so it is copied from the stored mapping.
        """
        filters = {
            column: {"counts": rules.get("counts", [])}
            for column, rules in self._mapping.get("filters", {}).items()
            if rules.get("counts") or not any(rules.get(rule) for rule in RULES)
        }
        for row in (row for row in listed if "column" in row):
            texts = filters.setdefault(row["column"], {}).setdefault(row["rule"], [])
            texts += ["" if text == BLANK else text for text in row["texts"]]
        return filters

    def decimal_mark(self) -> None:
        """Return None: this form's `decimal_mark` field describes the files, not the numbers typed into the form."""

    def question(self) -> list[Any]:
        return []
