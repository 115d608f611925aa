"""The monitoring report's table for each monitored parameter, whether it is read or entered for a date or year."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

import polars as pl

from methodologies.common.days import write_spans
from methodologies.common.inputs.project import Project
from methodologies.common.inputs.readings import Measure
from methodologies.common.inputs.supplies import Meter
from methodologies.trace.document import Json
from methodologies.trace.titles import heading_of, with_noun
from methodologies.trace.wording import (
    sentence_case,
    write_count,
    write_list,
    write_percent,
    write_quantity,
    write_some,
    write_unit,
)
from monitoring.reports.contents import sections
from monitoring.reports.contents.blocks import Blocks, noted, symbol
from monitoring.reports.dossier import Dossier
from monitoring.reports.frequency import write_frequency
from monitoring.reports.provenance import evidence_of, source_of, standing_of
from monitoring.reports.read_parameters import ReadParameter

# Matches the field of a value that is monitored: one of a dated list, such as deliveries, or one by year.
_IS_DATED = re.compile(r"^(?!power_)([a-z_]+\.\d+\.|.*\.\d{4}(\.|$))")
# Matches the words of such a value's label that say which one it is, as in "Grid factor for 2023".
_WHEN = re.compile(r", delivery of (.*)| (?:in|for) (\d{4})| \((.*)\)$")
_MEANS = {"ncv": "mean_calorific_value", "ef": "mean_co2_factor"}  # the equations that average a fuel's deliveries
_IN_OTHER_TABLES = ("deliveries.quantity", "calibrations.error_found")  # those of the deliveries and of the meters
_PURPOSES = {"baseline": "baseline emissions", "project": "project emissions", "leakage": "leakage"}
_OF_A_SAMPLE = "Where they are read for a sample, the calculation scales them to the whole group (D.3)."
_MOST_NAMED = 5


def is_monitored(project: Project, figure: Json) -> bool:
    """Return whether a figure is a value that is entered for a date or year, and so is not fixed in advance.

    A delivery from before the crediting period belongs to the baseline, and is fixed.
    """
    if figure["kind"] != "stated":
        return False
    address = figure["address"]
    if address["field"].startswith("deliveries."):
        delivery = project.fuel[address["id"]].deliveries[int(address["field"].split(".")[1])]
        return delivery.date >= project.crediting_period.start
    return bool(_IS_DATED.search(address["field"]))


def of_samples(dossier: Dossier) -> list[Json]:
    """Return the figures whose equation is named for a sample, or has one as an operand."""
    calculated = (figure for figure in dossier.own_figures if figure["kind"] == "calculated")
    return [figure for figure in calculated if "sample" in figure["equation"] or "sample" in figure["operands"]]


def title_of(parameter: ReadParameter) -> str:
    """Return a parameter's name with what it is read for, such as "Electricity, by building"."""
    return f"{parameter.name}, by {parameter.owner}" if parameter.owner else f"{parameter.name}, for the whole project"


class ParameterTables:
    """A writer of one table for each monitored parameter. It derives all that the project's data shows."""

    def __init__(self, dossier: Dossier) -> None:
        self._dossier, self._project = dossier, dossier.project
        self._behind = {
            name: set(dossier.trace.basis(year["keys"][name] for year in dossier.period["years"])) for name in _PURPOSES
        }
        self._sampled = set(dossier.trace.basis(figure["key"] for figure in of_samples(dossier)))

    def of_readings(self, parameter: ReadParameter) -> Json:
        procedure = self._project.narrative.procedures.of(parameter.measure)
        meters = [self._project.meter[name] for name in sorted({stream.meter for stream in parameter.streams} - {""})]
        is_sampled = any(figure["key"] in self._sampled for figure in parameter.figures)
        rows = {
            "Symbol": symbol(parameter.figures[0]["symbol"]),
            "Unit": write_unit(parameter.unit),
            "Description": f"{sections.MEASURES[parameter.measure]}. {_extent(parameter)}",
            "Source": self._source(parameter),
            "Value": _value(parameter),
            "Method": _lines(procedure.method, _method(parameter), _OF_A_SAMPLE if is_sampled else None),
            "Frequency": write_frequency(parameter.readings),
            "Meters": _meters(parameter, meters),
            "Calibration": self._calibration(parameter, meters),
            "QA/QC": _lines(procedure.quality, *self._checks(parameter.measure), *self._review(parameter)),
            "Used for": self._purpose(parameter.figures),
        }
        return sections.parameter_table(title_of(parameter), rows)

    def of_values(self, figures: Sequence[Json]) -> Blocks:
        """Yield a table for each kind of monitored value that was entered."""
        alike: defaultdict[tuple[str, ...], list[Json]] = defaultdict(list)
        for figure in figures:
            address = figure["address"]
            field = re.sub(r"\.\d+", "", address["field"])
            if field not in _IN_OTHER_TABLES:
                of_fuel = address["id"] if address["section"] == "fuels" else ""
                alike[address["section"], of_fuel, field].append(figure)
        for (_, fuel, field), values in alike.items():
            yield self._of_values(values, fuel, field)
            if not fuel and len(values) > sections.MOST_ALIKE:
                rows = [[_which(value), write_quantity(value["value"], value["unit"])] for value in values]
                yield from sections.some_of({"Entry": 4, "Value>": 2}, rows, "the workbook lists")

    def _of_values(self, figures: Sequence[Json], fuel: str, field: str) -> Json:
        name = _WHEN.sub("", figures[0]["label"])
        subjects = write_some(list(dict.fromkeys(map(_subject, figures))), _MOST_NAMED)
        sources = write_some(list(dict.fromkeys(map(source_of, figures))), 2)
        evidence = write_some(list(dict.fromkeys(filter(None, map(evidence_of, figures)))))
        is_yearly = all(re.search(r"\.\d{4}(\.|$)", figure["address"]["field"]) for figure in figures)
        rows = {
            "Symbol": symbol(figures[0]["symbol"]),
            "Unit": write_list(list(dict.fromkeys(write_unit(node["unit"]) for node in figures))),
            "Description": f"{name}, for {subjects}.",
            "Source": noted(sources, evidence),
            "Value": _entered(figures),
            "Method": "Taken from the source, as entered.",
            "Frequency": "Yearly" if is_yearly else write_count(len(figures), "dated entry", "dated entries"),
            "QA/QC": _lines(*self._checks(field.partition(".")[0])) or "As in the monitoring system (C.1).",
            "Used for": self._purpose(figures),
        }
        if fuel:
            rows["Value"] = noted(_lines(*self._means(figures, field)), f"The deliveries have {_range(figures)}.")
            rows["Method"] = "Each delivery states it. The calculation uses their weighted mean."
            rows["Frequency"] = f"By delivery: {write_count(len(figures), 'delivery', 'deliveries')}"
        return sections.parameter_table(f"{name} of fuel “{fuel}”" if fuel else name, rows)

    def _means(self, deliveries: Sequence[Json], field: str) -> Iterator[str]:
        equation, keys = _MEANS[field.rpartition(".")[2]], {figure["key"] for figure in deliveries}
        for mean in self._dossier.own_figures:
            if mean.get("equation", "").endswith(equation) and keys & set(self._dossier.trace.basis([mean["key"]])):
                yield f"{write_quantity(mean['value'], mean['unit'])} ({mean['subject']})"

    def _source(self, parameter: ReadParameter) -> str:
        count = write_count(len(parameter.readings), "reading")
        if (files := self._dossier.listing.files) is None:
            return f"{count}, in the project file."
        named = files.join(parameter.readings.select("number"), "number")["file"]
        origins = []
        if names := sorted(named.drop_nulls().unique()):
            origins.append(f"imported from {write_some(names)}")
        if named.null_count():
            origins.append("entered by hand or through the API")
        return f"{count}, {', or '.join(origins)}."

    def _calibration(self, parameter: ReadParameter, meters: Sequence[Meter]) -> str:
        if not meters:
            return "None is on record."
        lapses = {meter.id: meter.uncalibrated(meter.in_place & parameter.span) for meter in meters}
        lapsed = [
            f"{heading_of('meter', name)}: none covers {write_spans(days)}." for name, days in lapses.items() if days
        ]
        if len(lapsed) > _MOST_NAMED:
            lapsed[_MOST_NAMED:] = [f"And {write_count(len(lapsed) - _MOST_NAMED, 'more meter')} with a lapse."]
        covered = [name for name, days in lapses.items() if not days]
        throughout = f"Calibrated throughout: {write_some(covered, _MOST_NAMED)}." if covered else None
        return _lines(throughout, *lapsed, "C.2 has the dates.")

    def _checks(self, about: str) -> Iterator[str]:
        """Yield the requirements that assure the quality of a measure or a section, with how each stands."""
        ids = {rule.id for rule in self._dossier.methodology.requirements if about in rule.assures}
        for rule in self._dossier.result["requirements"]:
            if rule["id"] in ids:
                yield f"“{rule['title']}” (C.3): {standing_of(rule).lower()}."

    def _review(self, parameter: ReadParameter) -> Iterator[str]:
        yield "The calculation checks the readings, and Annex 1 has its warnings."
        if estimated := parameter.readings.filter(pl.col("estimated").is_not_null()).height:
            yield f"Estimated, and listed below: {write_count(estimated, 'reading')}."

    def _purpose(self, figures: Sequence[Json]) -> str:
        keys = {figure["key"] for figure in figures}
        uses = [_PURPOSES[name] for name, behind in self._behind.items() if keys & behind]
        return sentence_case(write_list(uses)) or "The small-scale limit"


def _lines(*lines: str | None) -> str:
    return "\n".join(filter(None, lines))


def _extent(parameter: ReadParameter) -> str:
    if not parameter.owner:
        assets = "the whole project"
    elif parameter.assets > _MOST_NAMED:
        assets = write_count(parameter.assets, "asset")
    else:
        assets = write_list(sorted({with_noun(parameter.owner, stream.asset) for stream in parameter.streams}))
    return f"The sum for {assets}, {parameter.span.brief}."


def _value(parameter: ReadParameter) -> Json:
    as_read = write_quantity(parameter.total, parameter.unit)
    if not parameter.correction:
        return noted(as_read, None)
    corrected = write_quantity(parameter.total + parameter.correction, parameter.unit)
    return noted(corrected, f"After the correction for late calibration. As read, it is {as_read}.")


def _method(parameter: ReadParameter) -> str:
    if parameter.measure is Measure.ODOMETER:
        return "A distance is an odometer's reading less the one before it."
    if not parameter.readings["is_interval"].any():
        return "The readings that are dated in these days are added up."
    return "The readings are added up. One that covers a span of days counts for those in the period."


def _meters(parameter: ReadParameter, meters: Sequence[Meter]) -> str:
    if not meters:
        return "The readings name no meter."
    lines = []
    for meter in meters[:_MOST_NAMED]:
        error = None if meter.max_error is None else f"permissible error {write_percent(meter.max_error)}"
        lines.append(", ".join(filter(None, (meter.label, meter.identifier, error))))
    if len(meters) > _MOST_NAMED:
        lines.append(f"And {write_count(len(meters) - _MOST_NAMED, 'more meter')} (C.2).")
    if not all(stream.meter for stream in parameter.streams):
        lines.append("Some readings name no meter.")
    return _lines(*lines)


def _subject(figure: Json) -> str:
    """Return a figure's subject as it stands inside a sentence."""
    return str(figure["subject"][:1].lower() + figure["subject"][1:])


def _which(figure: Json) -> str:
    """Return the subject of an entered value, with its date or year."""
    when = [part for match in _WHEN.findall(figure["label"]) for part in match if part]
    return " · ".join([figure["subject"], *when])


def _entered(figures: Sequence[Json]) -> Json:
    if len(figures) > sections.MOST_ALIKE:
        return noted(_range(figures), f"{len(figures):,} values, which follow")
    return noted(_lines(*(f"{write_quantity(node['value'], node['unit'])} ({_which(node)})" for node in figures)), None)


def _range(figures: Sequence[Json]) -> str:
    """Return the lowest and the highest value, for each unit in which some were entered."""
    by_unit: defaultdict[str, list[Json]] = defaultdict(list)
    for figure in figures:
        by_unit[figure["unit"]].append(figure)
    return write_list([sections.write_range(alike) for alike in by_unit.values()])
