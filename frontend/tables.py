"""Tables that sort, filter, page, export and select rows, all through links and plain forms."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from html import escape
from typing import Any, Generic, TypeVar, cast

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.template.loader import render_to_string
from django.utils.http import content_disposition_header
from django.utils.safestring import SafeString

from frontend.shown.states import StatusBadge
from frontend.templatetags.wording import fixed, percent
from methodologies.trace.wording import decimals_of
from monitoring.values.cell_text import inert
from monitoring.values.spelling import whole_in

Item = TypeVar("Item")

PAGE_SIZE = 50
_WORTH_FILTERING = 10
_MOST_PHONE_COLUMNS = 3
_LONGEST_SHORT_CELL = 20  # characters
_BAR = '<svg class="share minor" aria-hidden="true"><rect width="{}" height="100%"/></svg>'


@dataclass(frozen=True)
class Cell:
    """A table cell: its text, with an optional link, note, status badge or bar."""

    text: str
    url: str = ""
    note: str = ""  # shown in smaller type under the text
    value: float | str | None = None  # sorted and exported instead of the text, if given
    state: StatusBadge | None = None
    share: float | None = None  # a fraction, drawn as a bar
    aliases: Sequence[str] = ()  # other names by which the filter finds the cell, such as former ids

    @classmethod
    def figure(cls, value: float | None, url: str = "", decimals: int = 1) -> "Cell":
        return cls(fixed(value, decimals), url, value="" if value is None else value)

    @classmethod
    def tonnes(cls, value: float | None, url: str = "", name: str = "reductions") -> "Cell":
        """Return a cell for the result's figure `name`, with the decimals that it has everywhere else."""
        return cls.figure(value, url, decimals_of(name, value or 0))

    @classmethod
    def of_state(cls, state: StatusBadge) -> "Cell":
        return cls(state.label, state=state)

    @property
    def plain(self) -> float | str:
        return self.text if self.value is None else self.value

    @property
    def is_long(self) -> bool:
        """Return whether the cell needs the whole width of a row's card on a phone."""
        return max(len(self.text), len(self.note)) > _LONGEST_SHORT_CELL

    @property
    def markup(self) -> SafeString:
        return self.html(escape)

    def html(self, as_html: Callable[[str], str]) -> SafeString:
        """Return the cell's HTML. `as_html` escapes a text and may add links to it.

        A template would be too slow, since a page has hundreds of cells.
        """
        if self.state:
            text: str = render_to_string("parts/state.html", {"state": self.state})
        else:
            text = (
                f'<a href="{escape(self.url)}">{escape(self.text)}</a>'
                if self.url
                else f"<span>{as_html(self.text)}</span>"
            )
        bar = "" if self.share is None else _BAR.format(percent(self.share))
        return SafeString(bar + text + (f"<small>{as_html(self.note)}</small>" if self.note else ""))


@dataclass(frozen=True)
class Column(Generic[Item]):
    key: str
    label: str
    cell: Callable[[Item], Cell]
    numeric: bool = False
    minor: bool = False  # whether a phone has no room for it beside the others, and so shows rows as cards
    order: str = ""  # the field for `order_by`, if the table's items are a queryset

    @property
    def classes(self) -> str:
        return "numeric" if self.numeric else ""


@dataclass(frozen=True)
class Selection(Generic[Item]):
    """What can be done with the rows that the user ticks.

    Each action is a button that opens its page with a GET request. That request has the list's own query parameters,
    the ticked rows, and the list's address as `next`. The page builds the same `Table` and calls its `selected`.
    """

    key: Callable[[Item], object]  # an item's whole number, such as its primary key
    actions: Sequence[tuple[str, str]]  # each button's label, and its page's URL without a query string
    field: str = "pk"  # the field that holds the key, if the table's items are a queryset
    parameters: Mapping[str, str] | None = None  # further query parameters for the actions' pages


def _in_order(value: float | str) -> tuple[Any, ...]:
    """Return a key for natural sorting: bus 9 before bus 10, and text before numbers so that blanks come first."""
    if isinstance(value, str):
        return 0, [part.zfill(20) if part.isdigit() else part for part in re.split("([0-9]+)", value.casefold())]
    return 1, value


def _bare(name: str) -> str:
    """Return a name without its case, spaces and hyphens, which people write in a number plate as they please."""
    return re.sub(r"[\s-]", "", name.casefold())


class Table(Generic[Item]):
    """A table that is sorted, filtered, paged and exported according to the request's query parameters.

    `name` prefixes those parameters, so that a page can have several tables.
    """

    def __init__(
        self,
        request: HttpRequest,
        name: str,
        caption: str,
        columns: Sequence[Column[Item]],
        items: Sequence[Item] | QuerySet[Any],
        total: Sequence[Cell] = (),
        quick: Callable[[int], Sequence[Item] | None] | None = None,
        size: int = PAGE_SIZE,
        export_url: str = "",
        *,
        exporter: Callable[[Any], HttpResponseBase] | None = None,
        selection: Selection[Item] | None = None,
    ) -> None:
        """Set up the table.

        `quick(n)` is a faster alternative to `items`, used while no column is sorted. It must return at least the first
        n items, or None to fall back on `items`.

        `export_url` replaces the table's own CSV link. Use it when `items` is only the start of a longer list.

        `exporter` writes the export in place of the table's own columns. It is given all items that pass the filter,
        in the order shown, as a sequence or a queryset like `items`.

        `selection` gives each row a checkbox.
        """
        self._size, self._export_url, self._exporter = size, export_url, exporter
        self.selection = selection
        self.request, self.name, self.caption, self.columns = request, name, caption, columns
        self._items, self._total, self._quick = items, total, quick
        self.query = self._asked("find").strip()
        self.filtered_by = next((column for column in columns if column.key == self._asked("in")), None)
        self._descending = self._asked("sort").startswith("-")
        sort_key = self._asked("sort").lstrip("-")
        self._sorted_by = next((col for col in columns if col.key == sort_key and self._sorts_by(col)), None)

    def _sorts_by(self, column: Column[Item]) -> bool:
        return bool(column.order) or not isinstance(self._items, QuerySet)

    def _asked(self, what: str) -> str:
        return self.request.GET.get(f"{self.name}-{what}", "")

    def _link(self, **changes: object) -> str:
        query = self.request.GET.copy()
        query.pop(f"{self.name}-page", None)
        for what, value in changes.items():
            query[f"{self.name}-{what}"] = str(value)
        return f"?{query.urlencode()}#{self.name}"

    def matching(self) -> Sequence[Item] | QuerySet[Any]:
        """Return all items that pass the filter, in the order shown."""
        items = self._items
        if isinstance(items, QuerySet):  # a queryset is filtered by its view
            sign = "-" if self._descending else ""
            return items.order_by(sign + self._sorted_by.order, f"{sign}pk") if self._sorted_by else items
        if wanted := self.query.casefold():
            items = [item for item in items if self._matches(item, wanted)]
        if column := self._sorted_by:
            items = sorted(items, key=lambda item: _in_order(column.cell(item).plain), reverse=self._descending)
        return items

    def _matches(self, item: Item, wanted: str) -> bool:
        """Return whether the filter's column is exactly `wanted` or, with no column chosen, any cell contains it."""
        if self.filtered_by:
            cell = self.filtered_by.cell(item)
            return wanted in (cell.text.casefold(), str(cell.plain).casefold())
        cells, bare = self._row(item), _bare(wanted)
        if bare and any(bare in _bare(alias) for cell in cells for alias in cell.aliases):
            return True
        return any(wanted in f"{cell.text} {cell.note}".casefold() for cell in cells)

    def selected(self) -> Sequence[Item] | QuerySet[Any]:
        """Return the items that the request selects: the ticked rows, or all that pass the filter."""
        assert self.selection
        if self._asked("all"):
            return self.matching()
        # The checkbox of a whole page has all of its rows' keys, with commas between them.
        ticked = ",".join(self.request.GET.getlist(f"{self.name}-row")).split(",")
        keys = {whole_in(text) for text in ticked} - {None}
        if isinstance(self._items, QuerySet):
            return self._items.filter(**{f"{self.selection.field}__in": keys})
        return [item for item in self._items if self.selection.key(item) in keys]

    def _row(self, item: Item) -> list[Cell]:
        return [column.cell(item) for column in self.columns]

    @cached_property
    def page(self) -> "Page[Item]":
        number = self._asked("page")
        reach = self._size * (whole_in(number) or 1)
        items = self._quick(reach) if self._quick and not self._sorted_by else None
        return Paginator(self.matching() if items is None else items, self._size).get_page(number)

    @property
    def stacks(self) -> bool:
        """Return whether a phone shows each row as a card, because the columns would not fit side by side."""
        return len(self.columns) > _MOST_PHONE_COLUMNS or any(column.minor for column in self.columns)

    @property
    def can_filter(self) -> bool:
        return not isinstance(self._items, QuerySet) and (len(self._items) > _WORTH_FILTERING or bool(self.query))

    @property
    def kept_parameters(self) -> list[tuple[str, Any]]:
        """Return the query parameters that the filter's form must pass on as hidden fields."""
        dropped = [f"{self.name}-{what}" for what in ("find", "in", "page")]
        return [(key, value) for key, value in self.request.GET.items() if key not in dropped]

    def headers(self) -> Iterator[tuple[Column[Item], str, str]]:
        """Yield each column with the link that sorts by it, and its present sort direction, if any."""
        for column in self.columns:
            order = ("descending" if self._descending else "ascending") if column is self._sorted_by else ""
            descend = order == "ascending" or (column.numeric and not order)
            link = self._link(sort=f"-{column.key}" if descend else column.key) if self._sorts_by(column) else ""
            yield column, link, order

    def rows(self) -> Iterator[Iterable[tuple[Column[Item], Cell]]]:
        return (zip(self.columns, self._row(item), strict=True) for item in self.page)

    @property
    def page_keys(self) -> list[str]:
        """Return the selection's key of each row on this page, or empty strings if rows cannot be selected."""
        return [str(self.selection.key(item)) if self.selection else "" for item in self.page]

    def keyed_rows(self) -> Iterator[tuple[str, list[tuple[Column[Item], Cell]]]]:
        return zip(self.page_keys, map(list, self.rows()), strict=True)

    @property
    def selection_parameters(self) -> list[tuple[str, Any]]:
        """Return the query parameters that an action's page needs to build this table, and to come back to it."""
        assert self.selection
        own = {**(self.selection.parameters or {}), "next": f"{self.request.get_full_path()}#{self.name}"}
        kept = [(key, value) for key, values in self.request.GET.lists() for value in values if key not in own]
        return [*kept, *own.items()]

    def total(self) -> list[tuple[Column[Item], Cell]]:
        """Return the row of totals, or nothing while a filter is on, since the rows shown would not add up to it."""
        return [] if self.query else list(zip(self.columns, self._total, strict=False))

    def links(self) -> dict[str, str]:
        number = self.page.number
        return {
            "previous": self._link(page=number - 1) if self.page.has_previous() else "",
            "next": self._link(page=number + 1) if self.page.has_next() else "",
            "export": self._export_url or self._link(export="csv"),
        }

    def export(self) -> HttpResponse | None:
        """Return all rows that pass the filter as unrounded CSV, or None if the request asks for no export."""
        if not self._asked("export"):
            return None
        items = self.matching()
        if self._exporter:
            return cast(HttpResponse, self._exporter(items))  # it may stream, but views only pass it on
        disposition = content_disposition_header(as_attachment=True, filename=f"{self.name}.csv")
        response = HttpResponse(content_type="text/csv; charset=utf-8", headers={"Content-Disposition": disposition})
        response.write("\ufeff")  # without a byte order mark, Excel assumes a local code page
        writer = csv.writer(response)
        writer.writerow([column.label.replace("\xa0", " ") for column in self.columns])
        in_turn = items.iterator(2000) if isinstance(items, QuerySet) else items
        writer.writerows([inert(cell.plain) for cell in self._row(item)] for item in in_turn)
        return response
