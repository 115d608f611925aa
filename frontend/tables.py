"""Tables that sort, filter, page and export, all through links and plain forms."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from html import escape
from typing import Any, Generic, TypeVar

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils.http import content_disposition_header
from django.utils.safestring import SafeString

from frontend.shown.states import StatusBadge
from frontend.templatetags.wording import fixed, percent
from monitoring.values.cell_text import inert
from monitoring.values.spelling import whole_in

Item = TypeVar("Item")

PAGE_SIZE = 50
_WORTH_FILTERING = 10
_BAR = '<svg class="share minor" aria-hidden="true"><rect width="{}" height="100%"/></svg>'


@dataclass(frozen=True)
class Cell:
    text: str
    url: str = ""
    note: str = ""  # smaller, on a line of its own
    value: float | str | None = None  # what is sorted and exported, where that is not the text
    state: StatusBadge | None = None
    share: float | None = None  # drawn as a bar

    @classmethod
    def figure(cls, value: float | None, url: str = "", decimals: int = 1) -> "Cell":
        return cls(fixed(value, decimals), url, value="" if value is None else value)

    @classmethod
    def of_state(cls, state: StatusBadge) -> "Cell":
        return cls(state.label, state=state)

    @property
    def plain(self) -> float | str:
        return self.text if self.value is None else self.value

    @property
    def markup(self) -> SafeString:
        return self.html(escape)

    def html(self, as_html: Callable[[str], str]) -> SafeString:
        """It is not made by a template, since a page has hundreds of cells. `as_html` may add links to a text."""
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
    minor: bool = False  # left out on a phone
    order: str = ""  # the field by which the database sorts it, in a table of a query

    @property
    def classes(self) -> str:
        return " ".join(name for name in ("numeric", "minor") if getattr(self, name))


def _in_order(value: float | str) -> tuple[Any, ...]:
    """Text as people count, so that bus 9 comes before bus 10; and before any number, so that blanks come first."""
    if isinstance(value, str):
        return 0, [part.zfill(20) if part.isdigit() else part for part in re.split("([0-9]+)", value.casefold())]
    return 1, value


class Table(Generic[Item]):
    """`name` prefixes its query parameters, so that a page can have several."""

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
    ) -> None:
        """`quick` is a faster way to at least so many of the items. `export_url` is for a table of only the first."""
        self._size, self._export_url = size, export_url
        self.request, self.name, self.caption, self.columns = request, name, caption, columns
        self._items, self._total, self._quick = items, total, quick
        self.query = self._asked("find").strip()
        self._descending = self._asked("sort").startswith("-")
        asked = (each for each in columns if each.key == self._asked("sort").lstrip("-") and self._sorts_by(each))
        self._sorted_by = next(asked, None)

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

    def _selected(self) -> Sequence[Item] | QuerySet[Any]:
        items = self._items
        if isinstance(items, QuerySet):  # its view filters it
            sign = "-" if self._descending else ""
            return items.order_by(sign + self._sorted_by.order, f"{sign}pk") if self._sorted_by else items
        if wanted := self.query.casefold():
            items = [item for item in items if any(wanted in f"{c.text} {c.note}".casefold() for c in self._row(item))]
        if column := self._sorted_by:
            items = sorted(items, key=lambda item: _in_order(column.cell(item).plain), reverse=self._descending)
        return items

    def _row(self, item: Item) -> list[Cell]:
        return [column.cell(item) for column in self.columns]

    @cached_property
    def page(self) -> "Page[Item]":
        asked = self._asked("page")
        reach = self._size * (whole_in(asked) or 1)
        items = self._quick(reach) if self._quick and not self._sorted_by else None
        return Paginator(self._selected() if items is None else items, self._size).get_page(asked)

    @property
    def can_filter(self) -> bool:
        return not isinstance(self._items, QuerySet) and (len(self._items) > _WORTH_FILTERING or bool(self.query))

    @property
    def kept_parameters(self) -> list[tuple[str, Any]]:
        """What the filter's form must pass on."""
        own = (f"{self.name}-find", f"{self.name}-page")
        return [(key, value) for key, value in self.request.GET.items() if key not in own]

    def headers(self) -> Iterator[tuple[Column[Item], str, str]]:
        """Each column with the link that sorts by it, and its present order."""
        for column in self.columns:
            order = ("descending" if self._descending else "ascending") if column is self._sorted_by else ""
            descend = order == "ascending" or (column.numeric and not order)
            link = self._link(sort=f"-{column.key}" if descend else column.key) if self._sorts_by(column) else ""
            yield column, link, order

    def rows(self) -> Iterator[Iterable[tuple[Column[Item], Cell]]]:
        return (zip(self.columns, self._row(item), strict=True) for item in self.page)

    def total(self) -> list[tuple[Column[Item], Cell]]:
        """Not under a selection of the rows, which would not add up to it."""
        return [] if self.query else list(zip(self.columns, self._total, strict=False))

    def links(self) -> dict[str, str]:
        number = self.page.number
        return {
            "previous": self._link(page=number - 1) if self.page.has_previous() else "",
            "next": self._link(page=number + 1) if self.page.has_next() else "",
            "export": self._export_url or self._link(export="csv"),
        }

    def export(self) -> HttpResponse | None:
        """Every selected row with all its digits, if that is what the request asks for."""
        if not self._asked("export"):
            return None
        disposition = content_disposition_header(as_attachment=True, filename=f"{self.name}.csv")
        response = HttpResponse(content_type="text/csv; charset=utf-8", headers={"Content-Disposition": disposition})
        response.write("\ufeff")  # or Excel takes it for a local code page
        writer = csv.writer(response)
        writer.writerow([column.label.replace("\xa0", " ") for column in self.columns])
        selected = self._selected()
        items = selected.iterator(2000) if isinstance(selected, QuerySet) else selected
        writer.writerows([inert(cell.plain) for cell in self._row(item)] for item in items)
        return response
