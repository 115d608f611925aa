"""Tables and worked equations that several reports share."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import takewhile

from methodologies.common.inputs.readings import Measure
from methodologies.results import FIGURE_LABELS, HEADLINE, span_of, way_to_claim
from methodologies.trace.document import Json, Trace
from methodologies.trace.wording import sentence_case, write_amount, write_quantity, write_some
from monitoring.reports.contents.blocks import Blocks, aside, bar, bars, heading, noted, step, symbol, table, tonnes
from monitoring.reports.dossier import Dossier
from monitoring.reports.provenance import evidence_of, source_of, values_in, verdict_on

MOST_ALIKE = 8  # more values of one kind are given as their range
MOST_ROWS = 40
# What each measure is, for the tables of monitored parameters.
MEASURES = {
    Measure.DISTANCE: "The distance travelled",
    Measure.ODOMETER: "The distance travelled, by the odometer",
    Measure.SERVICE: "The distance travelled, or the passengers or freight carried over it",
    Measure.OUTPUT: "The heat, power or product that is made",
    Measure.ELECTRICITY: "The electricity used",
    Measure.GENERATION: "The electricity that is made on the site without fuel, and used there",
    Measure.FUEL: "The fuel used",
    Measure.BIOMASS: "The biomass burnt",
    Measure.REFRIGERANT: "The refrigerant that is charged or topped up",
    Measure.LEAKAGE: "The leakage that the developer determines outside the methodology's equations",
}


def by_year(period: Json) -> Json:
    rows = [[span_of(year).brief, *(tonnes(year[name], name) for name in HEADLINE)] for year in period["years"]]
    total = [["The period", *(tonnes(period[name], name) for name in HEADLINE)]] if len(rows) > 1 else []
    columns = {"Days": 2.2} | {f"{FIGURE_LABELS[name]}, t>": 1.1 for name in HEADLINE}
    return table(columns, rows + total, has_total=bool(total))


def waterfall(period: Json) -> Json:
    rows, level = [], 0.0
    for label, name, is_taken_off in way_to_claim(period):
        if is_taken_off:
            start, value, tone = level, -period[name], "faint"
        else:
            start, value, tone = 0.0, period[name], "strong" if name == "claimable" else "plain"
        rows.append(bar(label, start, level := start + value, f"{tonnes(value, name)} t", tone))
    return bars(rows)


def parameters(figures: Iterable[Json]) -> Json:
    alike: dict[tuple[str, ...], list[Json]] = {}
    for figure in figures:
        kind = figure["address"]["section"] if "address" in figure else figure["key"]
        alike.setdefault((kind, figure["symbol"], figure["unit"]), []).append(figure)
    rows = [
        row
        for group in alike.values()
        for row in ([_range_of(group)] if len(group) > MOST_ALIKE else map(_parameter, group))
    ]
    return table({"Parameter": 3, "Symbol": 1.2, "Value>": 1.7, "Source and evidence": 3.4}, rows)


def _parameter(figure: Json) -> list[object]:
    value = write_quantity(figure["value"], figure["unit"])
    return [
        noted(figure["label"], figure["subject"]),
        symbol(figure["symbol"]),
        value,
        noted(source_of(figure), evidence_of(figure)),
    ]


def parameter_table(title: str, rows: Mapping[str, object]) -> Json:
    """Return the table of one monitored parameter. `rows` maps each label to its cell; an empty one is left out."""
    return table({"Parameter": 1, title: 5}, ([label, cell] for label, cell in rows.items() if cell))


def write_range(figures: Sequence[Json]) -> str:
    """Return the lowest and the highest value of figures that share a unit, such as "48.2 to 49.3 GJ/t"."""
    unit, values = figures[0]["unit"], [figure["value"] for figure in figures]
    low, high = write_amount(min(values), unit)[0], write_quantity(max(values), unit)
    return high if min(values) == max(values) else f"{low} to {high}"


def _range_of(figures: Sequence[Json]) -> list[object]:
    first = figures[0]
    sources = write_some(list(dict.fromkeys(map(source_of, figures))), 2)
    words = zip(*(figure["label"].split() for figure in figures), strict=False)
    shared = [alike[0] for alike in takewhile(lambda alike: len(set(alike)) == 1, words)]
    label = noted(
        re.sub(r"( of)?[ \d]*$", "", " ".join(shared)) or first["label"],
        f"{len(figures):,} values, which the workbook lists",
    )
    evidence = write_some(list(dict.fromkeys(filter(None, map(evidence_of, figures)))))
    return [label, symbol(first["symbol"]), write_range(figures), noted(sources, evidence)]


class WorkedEquations:
    """A writer of equations with their numbers filled in, as worked examples.

    A fleet repeats the same equations thousands of times, so each pair of equation and symbol is shown only once.
    """

    def __init__(self, trace: Trace) -> None:
        self._trace, self._opened, self._worked = trace, set[str](), set[tuple[str, ...]]()

    def of(self, tops: Sequence[str], later: Collection[str] = ()) -> Blocks:
        """Yield worked equations for the figures whose trace keys are in `tops`, and for the figures they depend on.

        A calculated figure in `tops` is always shown. Any other is skipped if its equation and symbol were shown.
        `later` has the keys of figures to leave for a later section of the report.
        """
        for top in tops:
            for figure in self._below(top, later):
                kind = (figure["equation"], figure["symbol"])
                if figure["key"] == top or not (kind in self._worked or self._passes_on(figure)):
                    self._worked.add(kind)
                    yield step(self._trace, figure)

    def _passes_on(self, figure: Json) -> bool:
        """Return whether the figure only repeats its single operand, as a sum of one term does."""
        operands = [operand for figures in self._trace.operands(figure["key"]).values() for operand in figures]
        return len(operands) == 1 and (operands[0]["value"], operands[0]["unit"]) == (figure["value"], figure["unit"])

    def _below(self, top: str, later: Collection[str]) -> Iterator[Json]:
        waiting = [top]
        while waiting:
            figure = self._trace[waiting.pop()]
            if figure["kind"] == "calculated" and (figure["key"] == top or figure["key"] not in self._opened):
                self._opened.add(figure["key"])
                yield figure
                waiting += [key for key in reversed(self._trace.resolved(figure["key"])[1]) if key not in later]


def some_of(columns: dict[str, float], rows: Sequence[Sequence[object]], rest: str) -> Blocks:
    """Yield a table of the first `MOST_ROWS` rows, and a remark on any others. `rest` says where to find them."""
    yield table(columns, rows[:MOST_ROWS])
    if len(rows) > MOST_ROWS:
        yield aside(f"And {len(rows) - MOST_ROWS:,} more, which {rest}.")


def design_changes(dossier: Dossier) -> Blocks:
    rows: list[list[object]] = []
    labels = {parameter.name: parameter.label for parameter in dossier.methodology.parameters}
    for title, before, after in dossier.design_changes:
        if not (before and after):
            rows.append([sentence_case(title), "", "Added" if after else "Removed"])
            continue
        old, new = dict(values_in(before)), dict(values_in(after))
        rows += [
            [
                noted(sentence_case(title), labels.get(path) or path.replace("_", " ").replace(".", ", ")),
                old.get(path, ""),
                new.get(path, ""),
            ]
            for path in old | new
            if old.get(path) != new.get(path)
        ] or [[sentence_case(title), "", "Changed"]]
    yield from some_of({"Entry": 2, "As validated": 1.5, "Now": 1.5}, rows, "the project's history has")


def requirements(listed: Iterable[Json]) -> Json:
    def answer(requirement: Json) -> Json:
        declared = requirement["declaration"] or {}
        return noted(f"{verdict_on(requirement)} {declared.get('justification', '')}".strip(), evidence_of(declared))

    return table(
        {"Requirement": 2, "Answer and evidence": 3},
        [[noted(rule["title"], rule["paragraphs"]), answer(rule)] for rule in listed],
    )


def interpretations(texts: dict[str, str], title: str) -> Blocks:
    if texts:
        yield heading(title)
        yield aside("Where the methodology leaves something open, Tonnetrace takes it as follows.", leads=True)
        yield table({"Interpretation": 1, "Why, and what follows": 2.4}, texts.items())
