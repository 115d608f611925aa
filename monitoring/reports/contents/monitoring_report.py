"""The monitoring report of one period, in the order of the CDM's form."""

from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path

from methodologies.common.as_json import write_stake
from methodologies.common.days import write_spans
from methodologies.common.estimate.ex_ante import ABOVE
from methodologies.common.inputs.supplies import Meter
from methodologies.common.requirements.assessment import Topic
from methodologies.narrative import Narrative
from methodologies.results import NOT_A_CREDIT, span_of
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case, write_day, write_percent, write_quantity, write_some
from monitoring.reports.contents import description, estimates, monitored, monthly_values, sections
from monitoring.reports.contents.blocks import (
    Blocks,
    aside,
    bar,
    bars,
    heading,
    noted,
    paragraph,
    prose,
    quote,
    symbol,
    table,
    tonnes,
)
from monitoring.reports.dossier import DRAFT, Dossier
from monitoring.reports.provenance import citation_of, evidence_of, reading_in_words, series_of
from monitoring.reports.read_parameters import ReadParameter, read_parameters
from monitoring.reports.typesetting import Cover, typeset

_IN_THE_WORKBOOK = "the workbook lists"
_MOST_BARS = 12
_MOST_ASSETS = 20  # that a row names


def write_monitoring_report(dossier: Dossier, path: Path) -> None:
    """Write the period's monitoring report to `path`. Raise `RefusedError` unless the period is complete."""
    period = dossier.period
    narrative = Narrative.of_period(dossier.project, period["number"])
    cover_facts = description.cover_facts(dossier, narrative)
    if estimate := period.get("estimate"):
        cover_facts.insert(0, ("Estimate for these days", f"{tonnes(estimate['reductions'])} t CO₂e"))
    cover = Cover(
        title="Monitoring report",
        project=dossier.project.name,
        subtitle=f"Monitoring period {period['number']}, {dossier.span}",
        headline=f"{tonnes(period['claimable'], 'claimable')} t CO₂e claimed",
        caveat=NOT_A_CREDIT,
        facts=cover_facts,
        status=dossier.status,
        is_draft=dossier.status == DRAFT,
        fingerprint=dossier.fingerprint,
    )
    typeset(cover, _Report(dossier, narrative).blocks(), path)


class _Report:
    def __init__(self, dossier: Dossier, narrative: Narrative) -> None:
        self._dossier, self._project, self._period = dossier, dossier.project, dossier.period
        self._narrative = narrative
        self._remarks = self._project.periods[self._period["number"] - 1].narrative  # has the optional parts too

    def blocks(self) -> Blocks:
        yield from self._project_activity()
        yield from self._implementation()
        yield from self._monitoring_system()
        yield from self._data()
        yield from self._calculation()
        yield from self._warnings()
        yield from sections.interpretations(
            self._dossier.interpretations(), "Annex 2. Interpretations of the methodology"
        )

    def _project_activity(self) -> Blocks:
        yield from description.project_activity(self._narrative, "description", "location", "participants")
        yield heading("A.4 Methodology", 2)
        yield from description.methodology(self._dossier)
        yield heading("A.5 Crediting period", 2)
        yield description.dates(self._dossier)

    def _implementation(self) -> Blocks:
        yield heading("B. Implementation")
        yield heading("B.1 Technology and measures", 2)
        yield from prose(self._narrative["technology"])
        yield heading("B.2 Operation in this period", 2)
        yield from prose(self._narrative["implementation"])
        yield table(
            {"Assets": 2, "In the project>": 1, "Came in this period>": 1.3, "Left in this period>": 1.3},
            self._assets(),
        )
        if changes := self._asset_changes():
            yield from sections.some_of({"From": 1, "Change": 2.3, "Assets": 2.3}, changes, "the project file has")
        for scrapping in (rule for rule in self._dossier.result["requirements"] if rule["id"] == "scrapped_units"):
            yield paragraph(f"Scrapping register: {scrapping['points'][self._period['number'] - 1]['message']}")
        yield heading("B.3 Changes to the validated design", 2)
        yield from prose(self._narrative["changes"])
        if self._dossier.design_changes:
            yield from sections.design_changes(self._dossier)

    def _assets(self) -> Iterator[list[str]]:
        span = self._dossier.span
        for section in self._project.asset_sections():
            days = [asset.counts for asset in getattr(self._project, section) if asset.counts & span]
            counts = len(days), sum(run.first in span for run in days), sum(run.last in span for run in days)
            yield [sentence_case(section.replace("_", " ")), *(f"{count:,}" for count in counts)]

    def _asset_changes(self) -> list[list[str]]:
        """Return a row for each change in this period, with all the assets that had it on the same day."""
        assets: dict[tuple[date, str], list[str]] = {}
        for day, change, asset in self._project.asset_changes():
            if day in self._dossier.span:
                assets.setdefault((day, change), []).append(asset)
        return [
            [write_day(day), change, ", ".join(ids) if len(ids) <= _MOST_ASSETS else write_some(ids, _MOST_ASSETS)]
            for (day, change), ids in sorted(assets.items())
        ]

    def _monitoring_system(self) -> Blocks:
        yield heading("C. Monitoring system")
        yield heading("C.1 Organisation and quality control", 2)
        yield from prose(self._narrative["monitoring"])
        yield heading("C.2 Meters and calibrations", 2)
        span = self._dossier.span
        meters = [meter for meter in self._project.meters if meter.in_place & span]
        if meters:
            lapsed_first = sorted(meters, key=lambda meter: not meter.uncalibrated(meter.in_place & span))
            columns = {"Meter": 1.5, "Permissible error>": 1.1, "Calibrations": 3, "In this period": 2.2}
            yield from sections.some_of(columns, list(map(self._meter, lapsed_first)), "the project file has")
        else:
            yield aside("No meter is entered for this period.")
        yield heading("C.3 Cross-checks and other requirements", 2)
        if len(self._dossier.result["periods"]) > 1:
            yield aside("These are assessed over all monitoring periods so far.", leads=True)
        requirements = self._dossier.result["requirements"]
        yield sections.requirements(rule for rule in requirements if rule["topic"] == Topic.MONITORING)

    def _meter(self, meter: Meter) -> list[object]:
        span = self._dossier.span
        lapsed = meter.uncalibrated(meter.in_place & span)
        in_order = sorted(meter.calibrations, key=lambda check: check.date)
        calibrations = [check for check in in_order if check.valid_until >= span.first]
        lines = [
            str(check.span) + (f", error {write_percent(check.error_found)}" if check.error_found else "")
            for check in calibrations
        ]
        evidence = evidence_of({"evidence": [file.model_dump() for check in calibrations for file in check.evidence]})
        return [
            noted(meter.id, " · ".join(filter(None, (meter.name, meter.identifier)))),
            "Not stated" if meter.max_error is None else write_percent(meter.max_error),
            noted("\n".join(lines) or "None", evidence),
            f"Not calibrated {write_spans(lapsed)}" if lapsed else "Calibrated throughout",
        ]

    def _data(self) -> Blocks:
        dossier = self._dossier
        read = read_parameters(dossier)
        dated = [node for node in dossier.own_figures if monitored.is_monitored(self._project, node)]
        yield heading("D. Data and parameters")
        yield heading("D.1 Fixed in advance", 2)
        yield from self._fixed([parameter for parameter in read if parameter.is_history])
        yield heading("D.2 Monitored", 2)
        of_period = [parameter for parameter in read if not parameter.is_history]
        tables = monitored.ParameterTables(dossier)
        yield aside("The workbook has each reading, with its file and row.", leads=True)
        yield from map(tables.of_readings, of_period)
        yield from tables.of_values(dated)
        yield from monthly_values.by_month(of_period, dossier.span)
        yield from monthly_values.by_delivery(dossier, dated)
        yield from self._exceptions()
        yield heading("D.3 Sampling", 2)
        yield from self._sampling()

    def _fixed(self, history: Sequence[ReadParameter]) -> Blocks:
        dossier = self._dossier
        given = (node for node in dossier.figures if node["kind"] in ("stated", "published"))
        fixed = (node for node in given if not monitored.is_monitored(self._project, node))
        yield sections.parameters(sorted(fixed, key=lambda node: node["kind"] != "stated"))
        if history:
            yield aside("The baseline comes from these readings, totalled before any correction.", leads=True)
            columns = {"Measure": 3, "Days": 2.6, "Assets>": 0.8, "Readings>": 1, "Total>": 1.8}
            yield table(columns, map(_history, history))
        yield from estimates.margins(dossier.result, {node["key"] for node in dossier.figures})

    def _exceptions(self) -> Blocks:
        dossier = self._dossier
        if left_out := [
            [series_of(stream), reading_in_words(stream, row), row["excluded"]] for stream, row in dossier.left_out()
        ]:
            yield heading("Excluded readings", 3)
            yield aside("These readings are on record, and do not count.", leads=True)
            yield from sections.some_of({"Excluded": 2, "Reading": 3, "Reason": 3}, left_out, _IN_THE_WORKBOOK)
        if estimated := [
            [what, reading, "–" if amount is None else tonnes(amount), why]
            for what, reading, amount, why in dossier.estimated()
        ]:
            yield heading("Estimated readings", 3)
            yield aside("These readings were estimated and not measured. They count like any other.", leads=True)
            columns = {"Estimated": 2, "Reading": 2.4, "Tonnes>": 0.9, "Reason and method": 3.6}
            yield from sections.some_of(columns, estimated, _IN_THE_WORKBOOK)

    def _sampling(self) -> Blocks:
        if self._remarks.sampling:
            yield from prose(self._remarks.sampling)
        rows = [
            [
                noted(figure["label"], figure["subject"]),
                symbol(figure["symbol"]),
                write_quantity(figure["value"], figure["unit"]),
                noted(citation_of(figure), " ".join(figure.get("notes", ()))),
            ]
            for figure in monitored.of_samples(self._dossier)
        ]
        if rows:
            columns = {"Figure": 3, "Symbol": 1.2, "Value>": 1.7, "Basis": 3.4}
            yield from sections.some_of(columns, rows, _IN_THE_WORKBOOK)
        else:
            yield aside("No figure rests on a sample.")

    def _calculation(self) -> Blocks:
        period, working = self._period, sections.WorkedEquations(self._dossier.trace)
        tops = (year["keys"]["project"] for year in period["years"])
        project_parts = {key for top in tops for key in self._dossier.trace.resolved(top)[1]}
        yield heading("E. Calculation of the emission reductions")
        yield aside(
            "Each kind of step is worked once, for the first asset and year that has it. The workbook has them all.",
            leads=True,
        )
        for number, (name, title) in enumerate(
            {"baseline": "Baseline emissions", "project": "Project emissions", "leakage": "Leakage"}.items(), 1
        ):
            yield heading(f"E.{number} {title}", 2)
            later = project_parts if name == "baseline" else ()  # a baseline's discount may rest on them
            yield from working.of([year["keys"][name] for year in period["years"]], later)
        yield heading("E.4 Net emission reductions", 2)
        yield from working.of([year["keys"]["reductions"] for year in period["years"]])
        yield sections.by_year(period)
        yield sections.waterfall(period)
        yield from self._parts()
        yield heading("E.5 Comparison with the estimate", 2)
        yield from self._comparison()
        yield heading("E.6 Small-scale limit, deficit and claim", 2)
        yield table(
            {"Days": 2, "Counted against the limit>": 2, "Limit for the year>": 1.5, "Share>": 1},
            map(_against_the_limit, period["years"]),
        )
        yield from working.of([year["keys"]["claimable"] for year in period["years"]])

    def _parts(self) -> Blocks:
        parts, noun = self._period["breakdown"], self._dossier.methodology.part_noun
        if len(parts) < 2:
            return
        yield aside(f"By {noun}, before leakage. {self._dossier.methodology.part_note}", leads=True)
        rows = [
            [
                " · ".join(filter(None, (part["title"], part["name"]))),
                *(tonnes(part[name], name) for name in ("baseline", "project", "difference")),
            ]
            for part in parts
        ]
        yield from sections.some_of(
            {sentence_case(noun): 3, "Baseline, t>": 1, "Project, t>": 1, "Difference, t>": 1}, rows, _IN_THE_WORKBOOK
        )
        largest = sorted(
            (part for part in parts if part["difference"] is not None), key=lambda part: -part["difference"]
        )
        if len(largest) > 2:
            yield aside("The largest differences." if len(largest) > _MOST_BARS else "The differences.", leads=True)
            yield bars(
                bar(part["title"], 0, part["difference"], f"{tonnes(part['difference'])} t")
                for part in largest[:_MOST_BARS]
            )

    def _comparison(self) -> Blocks:
        yield from estimates.against(self._period)
        for check in (check for check in self._period["checks"] if check["code"] == ABOVE.code):
            yield from (quote(answer, "The developer's explanation") for answer in self._dossier.answers_to(check))
        if self._remarks.comparison:
            yield from prose(self._remarks.comparison)

    def _warnings(self) -> Blocks:
        yield heading("Annex 1. Warnings")
        alike: dict[str, list[Json]] = {}
        for check in self._period["checks"]:
            alike.setdefault(check["code"], []).append(check)
        for checks in alike.values():
            yield heading(checks[0]["title"], 2)
            yield from (
                paragraph(f"{check['message']} {write_stake(check)}".strip()) for check in checks[: sections.MOST_ALIKE]
            )
            if len(checks) > sections.MOST_ALIKE:
                yield aside(f"And {len(checks) - sections.MOST_ALIKE:,} more, which {_IN_THE_WORKBOOK}.")
            for answer in dict.fromkeys(answer for check in checks for answer in self._dossier.answers_to(check)):
                yield quote(answer, "The developer's answer")
        if not alike:
            yield aside("The calculation found nothing to warn of.")


def _history(parameter: ReadParameter) -> list[str]:
    return [
        parameter.name + (f", for the baseline of {parameter.year}" if parameter.year else ""),
        parameter.span.brief,
        f"{parameter.assets:,}",
        f"{len(parameter.readings):,}",
        write_quantity(parameter.total, parameter.unit),
    ]


def _against_the_limit(year: Json) -> list[str]:
    limit, counted = year["limit"], year["savings"] or {"value": year["reductions"], "unit": "t"}
    amounts = [write_quantity(figure["value"], figure["unit"], 5) for figure in (counted, limit)]
    if not year["savings"]:
        amounts[0] = f"{tonnes(year['reductions'])} t"
    return [span_of(year).brief, *amounts, write_percent(counted["value"] / limit["value"])]
