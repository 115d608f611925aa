"""The monitoring report of one period, in the order of the CDM's form."""

import math
import re
from collections.abc import Iterator
from datetime import date
from pathlib import Path

from methodologies.common.as_json import write_stake
from methodologies.common.days import write_spans
from methodologies.common.estimate.ex_ante import ABOVE
from methodologies.common.readings.totals import Stream, describe
from methodologies.results import NOT_A_CREDIT, span_of
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case, write_day, write_percent, write_quantity
from monitoring.reports.contents import estimates, sections
from monitoring.reports.contents.blocks import (
    Blocks,
    aside,
    bar,
    bars,
    facts,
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
from monitoring.reports.pdf.typesetting import Cover, typeset
from monitoring.reports.provenance import citation_of, evidence_of, reading_in_words, series_of

_IN_THE_WORKBOOK = "the workbook lists"
_MOST_BARS = 12
# Matches the field of a parameter that is monitored: one of a dated list, such as deliveries, or one by year.
_IS_MONITORED = re.compile(r"^(?!power_)([a-z_]+\.\d+\.|.*\.\d{4}(\.|$))")


def write_monitoring_report(dossier: Dossier, path: Path) -> None:
    """Write the period's monitoring report to `path`. Raise `RefusedError` unless the period is complete."""
    period = dossier.period
    cover = Cover(
        title="Monitoring report",
        project=dossier.project.name,
        subtitle=f"Monitoring period {period['number']}, {dossier.span}",
        headline=f"{tonnes(period['claimable'], 'claimable')} t CO₂e claimed",
        caveat=NOT_A_CREDIT,
        facts=dossier.identity()[1:],
        status=dossier.status,
        is_draft=dossier.status == DRAFT,
        fingerprint=dossier.fingerprint,
    )
    typeset(cover, _Report(dossier).blocks(), path)


class _Report:
    def __init__(self, dossier: Dossier) -> None:
        self._dossier, self._project, self._period = dossier, dossier.project, dossier.period
        self._narrative = self._project.periods[self._period["number"] - 1].narrative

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
        project, methodology = self._project, self._dossier.methodology
        crediting = project.crediting_period
        yield heading("A. Project activity")
        yield heading("A.1 Description", 2)
        yield from prose(project.description)
        yield heading("A.2 Location", 2)
        yield from prose(project.narrative.location)
        yield heading("A.3 Participants", 2)
        yield from prose(project.narrative.participants)
        yield heading("A.4 Methodology and crediting period", 2)
        yield paragraph(f"{methodology.text.code} version {methodology.text.version}. {methodology.summary}")
        yield facts(
            [
                ("Start date", write_day(project.start_date)),
                ("Crediting period", f"Number {crediting.number or 1}: {crediting.span}"),
                ("Programme", (project.programme_name or "Not named") if project.programme else "None"),
            ]
        )

    def _implementation(self) -> Blocks:
        yield heading("B. Implementation")
        yield heading("B.1 Technology and measures", 2)
        yield from prose(self._project.narrative.technology)
        yield heading("B.2 Operation in this period", 2)
        yield from prose(self._narrative.implementation)
        yield table(
            {"Assets": 2, "In the project>": 1, "Came in this period>": 1.3, "Left in this period>": 1.3},
            self._assets(),
        )
        if changes := self._asset_changes():
            yield table({"From": 1, "Change": 2.3, "Assets": 2.3}, changes)
        for scrapping in (rule for rule in self._dossier.result["requirements"] if rule["id"] == "scrapped_units"):
            yield paragraph(f"Scrapping register: {scrapping['points'][self._period['number'] - 1]['message']}")
        yield heading("B.3 Changes to the validated design", 2)
        yield from prose(self._narrative.changes)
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
        return [[write_day(day), change, ", ".join(ids)] for (day, change), ids in sorted(assets.items())]

    def _monitoring_system(self) -> Blocks:
        yield heading("C. Monitoring system")
        yield heading("C.1 Organisation and quality control", 2)
        yield from prose(self._narrative.monitoring)
        yield heading("C.2 Meters and calibrations", 2)
        columns = {"Meter": 1.5, "Permissible error>": 1.1, "Calibrations": 3, "In this period": 2.2}
        yield table(columns, self._meters(), empty="No meter is entered for this period.")

    def _meters(self) -> Iterator[list[object]]:
        span = self._dossier.span
        for meter in (meter for meter in self._project.meters if meter.in_place & span):
            lapsed = meter.uncalibrated(meter.in_place & span)
            calibrations = [
                check
                for check in sorted(meter.calibrations, key=lambda check: check.date)
                if check.valid_until >= span.first
            ]
            lines = [
                str(check.span) + (f", error {write_percent(check.error_found)}" if check.error_found else "")
                for check in calibrations
            ]
            evidence = evidence_of(
                {"evidence": [file.model_dump() for check in calibrations for file in check.evidence]}
            )
            yield [
                noted(meter.id, " · ".join(filter(None, (meter.name, meter.identifier)))),
                "Not stated" if meter.max_error is None else write_percent(meter.max_error),
                noted("\n".join(lines) or "None", evidence),
                f"Not calibrated {write_spans(lapsed)}" if lapsed else "Calibrated throughout",
            ]

    def _data(self) -> Blocks:
        dossier = self._dossier
        given = [node for node in dossier.figures if node["kind"] in ("stated", "published")]
        monitored = [node for node in given if _IS_MONITORED.search(node.get("address", {}).get("field", ""))]
        keys = {node["key"] for node in monitored}
        yield heading("D. Data and parameters")
        yield heading("D.1 Fixed in advance", 2)
        yield sections.parameters(
            sorted((node for node in given if node["key"] not in keys), key=lambda node: node["kind"] != "stated")
        )
        yield from estimates.margins(dossier.result, {node["key"] for node in dossier.figures})
        yield heading("D.2 Monitored", 2)
        yield aside(
            "Totals as read, before any correction. The workbook has each reading, with its file and row.", leads=True
        )
        yield table({"Measure": 3, "Days": 2.6, "Assets>": 0.8, "Readings>": 1, "Total>": 1.8}, self._readings())
        if monitored:
            yield sections.parameters(monitored)
        if left_out := [
            [series_of(stream), reading_in_words(stream, row), row["excluded"]] for stream, row in dossier.left_out()
        ]:
            yield aside("These readings are on record, and do not count.", leads=True)
            yield from sections.some_of({"Left out": 2, "Reading": 3, "Reason": 3}, left_out, _IN_THE_WORKBOOK)
        if estimated := [
            [what, reading, "–" if amount is None else tonnes(amount), why]
            for what, reading, amount, why in dossier.estimated()
        ]:
            yield aside("These readings were estimated and not measured. They count like any other.", leads=True)
            columns = {"Estimated": 2, "Reading": 2.4, "Tonnes>": 0.9, "Reason and method": 3.6}
            yield from sections.some_of(columns, estimated, _IN_THE_WORKBOOK)
        yield heading("D.3 Sampling", 2)
        yield from self._sampling()

    def _readings(self) -> Iterator[list[str]]:
        alike: dict[tuple[str, ...], list[Json]] = {}
        for figure in (node for node in self._dossier.figures if node["kind"] == "metered"):
            stream, when = Stream(**figure["stream"]), re.match(r"period:(\d+)/year:(\d+)/", figure["key"])
            if when and int(when[1]) != self._period["number"]:  # an earlier period's sum, behind a deficit
                continue
            year = when[2] if when else ""
            of_year = f" of {year}" if year else ""
            use = f", for the baseline{of_year}" if "history/" in figure["key"] else ""
            alike.setdefault((use, year, describe(stream._replace(meter="")), stream.unit), []).append(figure)
        for (use, _, what, unit), totals in sorted(alike.items()):
            days = sorted(day for total in totals for span in total["spans"] for day in span)
            yield [
                sentence_case(what) + use,
                span_of({"start": days[0], "end": days[-1]}).brief,
                f"{len({total['stream']['asset'] for total in totals}):,}",
                f"{sum(total['readings'] for total in totals):,}",
                write_quantity(math.fsum(total["value"] for total in totals), unit),
            ]

    def _sampling(self) -> Blocks:
        sampled = [figure for figure in self._dossier.figures if "sample" in figure.get("equation", "")]
        if sampled or self._narrative.sampling:
            yield from prose(self._narrative.sampling)
        rows = (
            [
                noted(figure["label"], figure["subject"]),
                symbol(figure["symbol"]),
                write_quantity(figure["value"], figure["unit"]),
                noted(citation_of(figure), " ".join(figure.get("notes", ()))),
            ]
            for figure in sampled
        )
        yield table(
            {"Figure": 3, "Symbol": 1.2, "Value>": 1.7, "Basis": 3.4}, rows, empty="No figure rests on a sample."
        )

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
        if self._narrative.comparison:
            yield from prose(self._narrative.comparison)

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


def _against_the_limit(year: Json) -> list[str]:
    limit, counted = year["limit"], year["savings"] or {"value": year["reductions"], "unit": "t"}
    amounts = [write_quantity(figure["value"], figure["unit"], 5) for figure in (counted, limit)]
    if not year["savings"]:
        amounts[0] = f"{tonnes(year['reductions'])} t"
    return [span_of(year).brief, *amounts, write_percent(counted["value"] / limit["value"])]
