"""The drill-down page, which shows how one figure was calculated and links to its operands.

Everything comes from the stored trace, so this module has no code for any particular equation.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from django.http import Http404, HttpRequest
from django.utils.safestring import SafeString

from frontend.shown import mathematics
from frontend.shown.design import ShownDesign
from frontend.shown.results import ShownPeriod
from frontend.tables import Cell, Column, Table
from methodologies.trace.document import Json, Trace
from methodologies.trace.wording import write_day, write_number, write_stated, write_traced, write_unit
from monitoring.models import Reading
from monitoring.readings.contributions import Contribution, contributions

_KINDS = {
    "calculated": "Calculated",
    "stated": "Entered",
    "published": "Published",
    "counted": "Counted",
    "metered": "Readings",
}


_MOST_USES = 12


Scope = ShownPeriod | ShownDesign


Standing = Callable[[str], Cell]  # gives the cell with a review target's tick or latest finding


@dataclass(frozen=True)
class ShownFigure:
    node: Json
    url: str
    symbol: SafeString

    @classmethod
    def of(cls, period: Scope, node: Json, symbol: str = "") -> "ShownFigure":
        return cls(node, period.figure_url(node["key"]), mathematics.symbol(symbol or node["symbol"]))

    @property
    def kind(self) -> str:
        return _KINDS[self.node["kind"]]

    @property
    def amount(self) -> tuple[str, str]:
        return write_traced(self.node["value"], self.node["unit"])


def figure_context(request: HttpRequest, period: Scope, key: str, standing: Standing | None = None) -> dict[str, Any]:
    trace = period.calculation.trace
    if key not in trace:
        raise Http404
    node, calculated = trace[key], trace[key]["kind"] == "calculated"
    path, users = trace.path(period.tops, key), trace.users(key)
    others = [user for user in users if user not in path]
    return {
        "files": [
            (file["name"], period.results.link("evidence-file", file["sha256"])) for file in node.get("evidence", ())
        ],
        "period": period,
        "figure": ShownFigure.of(period, node),
        "path": [ShownFigure.of(period, step) for step in path],
        "above": len(path) > 1 and ShownFigure.of(period, path[-2]),
        "lines": calculated and mathematics.worked_lines(trace, node),
        "operands": calculated and list(_operands(period, trace, key)),
        "choices": [_choice(period, trace, choice) for choice in node.get("choices", ())],
        "readings": node["kind"] == "metered" and _readings(request, period, node, standing),
        "uses": [ShownFigure.of(period, user) for user in others[:_MOST_USES]],
        "more_uses": max(len(others) - _MOST_USES, 0),
    }


def _operands(period: Scope, trace: Trace, key: str) -> Iterator[ShownFigure]:
    symbols = trace.symbols(key)
    for name, nodes in trace.operands(key).items():
        yield from (ShownFigure.of(period, node, symbols[name]) for node in nodes)


def _choice(period: Scope, trace: Trace, choice: Json) -> Json:
    options = [
        option | {"figure": option["figure"] and ShownFigure.of(period, trace[option["figure"]])}
        for option in choice["options"]
    ]
    question, mark, rule = choice["question"].partition("?")
    taken = sum(option["chosen"] for option in options)
    return {"question": question + mark, "rule": rule, "options": options, "taken": taken}


def _readings(request: HttpRequest, period: Scope, node: Json, standing: Standing | None) -> Table[Contribution]:
    project, parts = period.results.project, contributions(period.calculation, node)
    entered_in = Reading.objects.entered_in(project, [part.reading for part in parts])
    changes = project.changes.filter(revision__in=set(entered_in.values()))
    change_of = {change.revision: change for change in changes}

    def as_read(part: Contribution) -> Cell:
        reading, previous = part.reading, part.previous
        since = f"from {write_stated(previous.quantity)} on {write_day(previous.end)}" if previous else ""
        return Cell(
            write_stated(reading.quantity),
            period.results.link("reading", reading.number),
            since,
            value=float(reading.amount),
        )

    def counted(part: Contribution) -> Cell:
        share = f"{part.days_counted} of {part.span.days} days" if part.days_counted < part.span.days else ""
        return Cell(write_number(part.counted), note=share, value=part.counted)

    def source(part: Contribution) -> Cell:
        change = change_of[entered_in[part.reading.number]]
        note = part.reading.origin or change.summary
        reading = part.reading
        files = [
            *(reading.evidence or ()),
            *([vars(reading.source)] if reading.source and reading.source.sha256 else []),
        ]
        if standing and files:  # a verifier wants the evidence itself
            return Cell(files[0]["name"], period.results.link("evidence-file", files[0]["sha256"]), reading.origin)
        return Cell(f"Version {change.revision}", period.results.link("version", change.revision), note)

    columns: list[Column[Contribution]] = [
        Column("days", "Days", lambda part: Cell(part.span.brief, value=f"{part.span.first}/{part.span.last}")),
        Column("reading", "As read", as_read, numeric=True),
        Column("counted", f"Counted, {write_unit(node['unit'])}", counted, numeric=True),
        Column("source", "Source", source),
    ]
    if standing:
        columns.append(Column("review", "Review", lambda part: standing(f"reading:{part.reading.number}"), minor=True))
    total = [Cell("Total"), Cell(""), Cell(write_number(node["value"])), Cell(""), Cell("")]
    return Table(request, "readings", "Readings", columns, parts, total if len(parts) > 1 else [])
