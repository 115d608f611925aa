"""Writing a calculation's result as text for a terminal."""

import math
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from methodologies.common.as_json import write_check, write_stake
from methodologies.common.checks import Check
from methodologies.common.grids.margins import LABELS
from methodologies.design import ESTIMATED, Design
from methodologies.results import FIGURE_LABELS, HEADLINE, NOT_A_CREDIT, PeriodResult, Result, Status, span_of
from methodologies.trace.document import Json, Trace
from methodologies.trace.figures import Figure
from methodologies.trace.spreadsheet import write_equation
from methodologies.trace.wording import sentence_case, write_fixed, write_quantity, write_stated, write_tonnes

_WIDTH = 100
_STATES = {
    Status.COMPLETE: "complete",
    Status.WAITING: "waiting, with no claim until the blocked period before it is fixed",
    Status.BLOCKED: "blocked, with no figures until its errors are fixed",
}


def write_summary(result: Result) -> str:
    text = result.methodology.text
    lines = [result.project.name, f"{text.code} version {text.version} ({text.edition}), in tonnes of CO2e"]
    if result.project.made_up:
        lines.append("The data of this project is made up.")
    lines += _design(result.design)
    for period in result.periods:
        lines += ["", *_period(period, result.methodology.part_noun)]
    claims = [period.figures["claimable"].value for period in result.periods if period.status is Status.COMPLETE]
    if claims:
        total = f"Claim of the complete periods: {write_fixed(sum(claims), 0)} t. {NOT_A_CREDIT}"
    else:
        total = "No period has a claim yet." if result.periods else "The project has no monitoring period yet."
    return "\n".join([*lines, "", total])


def _cell(figure: Figure | None, name: str) -> str:
    return write_tonnes(figure.value, name) if figure else "–"


def _table(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for first, *rest in rows:
        cells = (cell.rjust(width) for cell, width in zip(rest, widths[1:], strict=True))
        yield "   ".join([f"  {first.ljust(widths[0])}", *cells])


def _design(design: Design) -> Iterator[str]:
    for margins in (margins for grid in design.grids for margins in islice(grid, 1)):
        outcomes = ((label, margins.tried(name)) for name, label in LABELS.items())
        yield from ("", f"{sentence_case(margins.grid.title)}, with the data of {margins.year}")
        yield from _table([[label, str(margin) if isinstance(margin, Figure) else "–"] for label, margin in outcomes])
    if outlook := design.outlook:
        yield from ("", "Estimate, as registered" if outlook.is_registered else "Estimate")
        rows = [
            [str(year.span.first.year), *(_cell(year.figures[name], name) for name in ESTIMATED)]
            for year in outlook.years
        ]
        yield from _table([["Year", *(FIGURE_LABELS[name] for name in ESTIMATED)], *rows]) if rows else ()
        yield from _checks(outlook.reported)


def _period(period: PeriodResult, part_noun: str) -> Iterator[str]:
    yield f"Period {period.number}, {period.span}: {_STATES[period.status]}"
    if period.years:
        rows = [(str(year.span.first.year), year.figures) for year in period.years]
        totals = [("Period", period.figures)] if len(rows) > 1 else []
        header = ["Year", *(FIGURE_LABELS[name] for name in HEADLINE)]
        yield from _table(
            [
                header,
                *(
                    [title, *(_cell(figures.get(name), name) for name in HEADLINE)]
                    for title, figures in [*rows, *totals]
                ),
            ]
        )
    if len(period.parts) > 1:
        names = ("baseline", "project", "difference")
        parts = [
            [part.subject.id or part.subject.title, *(_cell(part.figures.get(name), name) for name in names)]
            for part in period.parts
        ]
        yield ""
        yield from _table([[sentence_case(part_noun), *map(sentence_case, names)], *parts])
    yield from _checks(period.checks)
    for reading in period.estimated:
        tonnes = "" if reading["tonnes"] is None else f", {write_quantity(reading['tonnes'], 't', 4)} CO2e"
        what = f"{reading['fuel'] or reading['measure']} of {reading['asset'] or 'the project'}"
        yield f"  Estimated: {write_stated(reading['quantity'])} of {what}, {span_of(reading)}{tonnes}"


def _checks(checks: Iterable[Check]) -> Iterator[str]:
    for check in checks:
        message = (
            f"{check.rule.severity.capitalize()} {check.rule.code}: {check.message} {write_stake(write_check(check))}"
        )
        yield textwrap.fill(message, _WIDTH, initial_indent="  ", subsequent_indent="    ")
        yield from (f"    - {detail}" for detail in check.details)


def write_outline(result: Result) -> str:
    """Return the trace as an indented outline. A figure's operands are listed only where it first appears."""
    figures = (period.figures for period in result.periods if period.figures)
    tops = [(named.get("claimable") or named["reductions"]).key for named in figures]
    return "\n".join(["Trace", *(f"  {line}" for line in outline(Trace(result.trace()), tops))])


def outline(trace: Trace, tops: Sequence[str], depth: float = math.inf, *, in_full: bool = False) -> Iterator[str]:
    """Yield an indented tree of the figures in `tops` and their operands. `in_full` adds keys, equations and notes."""
    opened: set[str] = set()
    waiting = [(0, trace[top]) for top in reversed(tops)]
    while waiting:
        level, node = waiting.pop()
        key, indent = node["key"], "  " * level
        operands = [operand for figures in trace.operands(key).values() for operand in figures]
        again = bool(operands) and key in opened
        subject = f" [{node['subject']}]" if node["subject"] else ""
        amount = write_quantity(node["value"], node["unit"])
        yield f"{indent}{node['label']}{subject} = {amount}{' (see above)' if again else _source(node)}"
        if in_full and not again:
            yield from (f"{indent}| {line}" for line in _details(trace, node))
        if not again and level < depth:
            opened.add(key)
            waiting += [(level + 1, operand) for operand in reversed(operands)]


def _details(trace: Trace, node: Json) -> Iterator[str]:
    key = node["key"]
    yield f"{node['symbol']}, key {key}"
    if "equation" in node:
        yield f"{node['symbol']} = {write_equation(trace.formula(key), trace.symbols(key))}"
    yield from node.get("notes", ())
    yield from (f"Interpretation: {note['title']}." for note in node.get("interpretations", ()))


def _source(node: Json) -> str:
    if "citation" in node:
        return f" ({node['citation']['source']})"
    if "readings" in node:
        return f" (readings: {node['readings']:,})"
    return " (stated)" if "address" in node else ""
