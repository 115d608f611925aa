"""The design summary: a PDF of the project's design, which is the subject of a validation."""

from collections.abc import Iterator
from pathlib import Path

from methodologies.common.inputs.provenance import SOURCE_NAMES
from methodologies.common.inputs.supplies import Fuel
from methodologies.common.requirements.assessment import Topic
from methodologies.common.requirements.parameters import entries_of
from methodologies.design import design_keys
from methodologies.factors.ipcc import CALORIFIC_VALUE, CO2_FACTOR
from methodologies.project_file import write_project
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case, write_percent, write_some
from monitoring.reports.contents import estimates, sections
from monitoring.reports.contents.blocks import Blocks, aside, heading, noted, paragraph, prose, table, tonnes
from monitoring.reports.dossier import DRAFT, Dossier
from monitoring.reports.pdf.typesetting import Cover, typeset
from monitoring.reports.provenance import evidence_of, values_in


def write_design_summary(dossier: Dossier, path: Path) -> None:
    total = (dossier.result.get("estimate") or {}).get("total")
    cover = Cover(
        title="Design summary",
        project=dossier.project.name,
        subtitle=f"Crediting period {dossier.project.crediting_period.span}",
        headline=f"{tonnes(total['value'], 'claimable')} t CO₂e estimated" if total else "There is no estimate",
        caveat="An estimate is neither a claim nor a credit.",
        facts=dossier.identity()[1:],
        status=dossier.status,
        is_draft=dossier.status == DRAFT,
        fingerprint=dossier.fingerprint,
    )
    typeset(cover, _blocks(dossier), path)


def _blocks(dossier: Dossier) -> Blocks:
    project, methodology = dossier.project, dossier.methodology

    def requirements(*topics: Topic) -> Json:
        in_topics = (rule for rule in dossier.result["requirements"] if rule["topic"] in topics)
        return sections.requirements(
            rule for rule in in_topics if rule["kind"] == "declared" or rule["topic"] != Topic.MONITORING
        )

    yield heading("1. Project")
    written = (
        project.description,
        project.narrative.technology,
        project.narrative.location,
        project.narrative.participants,
    )
    yield from prose("\n\n".join(filter(None, written)))
    yield heading("2. Eligibility")
    yield requirements(Topic.APPLICABILITY, Topic.PROGRAMME)
    yield heading("3. Additionality")
    yield requirements(Topic.ADDITIONALITY)
    yield heading("4. Baseline")
    yield paragraph(methodology.summary)
    yield requirements(Topic.BASELINE)
    yield heading("5. Fixed parameters")
    columns: dict[str, float] = {"Parameter": 2.2, "Value": 2.4, "Source and evidence": 3}
    yield from sections.some_of(columns, list(_parameters(dossier)), "the project file has")
    yield from estimates.margins(dossier.result, None)
    yield heading("6. Estimate")
    yield from estimates.by_year(dossier.result)
    if years := (dossier.result.get("estimate") or {}).get("years"):
        figures = (dossier.trace[key] for key in dossier.trace.basis(list(design_keys(dossier.result))[:1]))
        yield heading("What it rests on", 2)
        yield sections.parameters(figure for figure in figures if figure["kind"] in ("stated", "published"))
        yield heading(f"Worked for {years[0]['year']}", 2)
        yield from sections.WorkedEquations(dossier.trace).of([years[0]["keys"]["reductions"]])
    yield heading("7. Monitoring plan")
    yield table({"What is read": 2, "For": 4}, _series(dossier), empty="There are no assets yet.")
    meters = [
        [
            noted(meter.id, meter.name),
            meter.identifier or "",
            write_percent(meter.max_error) if meter.max_error else "Not stated",
        ]
        for meter in project.meters
    ]
    if meters:
        yield from sections.some_of(
            {"Meter": 2, "Serial number": 2, "Permissible error>": 1}, meters, "the project file has"
        )
        yield aside("On days that no calibration covers, a meter's readings are corrected against the claim.")
    yield requirements(Topic.MONITORING)


def _parameters(dossier: Dossier) -> Iterator[list[object]]:
    """Yield a table row for each parameter that the methodology wants a source for, with its value as entered."""
    document = write_project(dossier.project.model_copy(update={"readings": []}))
    for parameter in dossier.methodology.parameters:
        for location, entry in entries_of(dossier.project, parameter.section):
            data = document[parameter.section][location[1]] if location[1:] else document[parameter.section]
            values = [(path, text) for path, text in values_in(data) if parameter.covers(path)]
            if not (values or (parameter.has_default(entry) and isinstance(entry, Fuel))):
                continue
            lines = [
                text if path == parameter.name else f"{path.rpartition('.')[2].replace('_', ' ')}: {text}"
                for path, text in values
            ]
            is_stated = parameter.is_stated(entry)
            if source := entry.sources.get(parameter.name):
                source_text = ". ".join(filter(None, (SOURCE_NAMES[source.kind], source.reference, source.reason)))
            else:
                source_text = "None is stated" if values or is_stated else "IPCC's default"
            evidence = evidence_of(data.get("sources", {}).get(parameter.name, {}))
            otherwise = "By delivery" if is_stated else _default(dossier, entry, parameter.name)
            title = sentence_case(getattr(entry, "title", ""))
            label = noted(sentence_case(parameter.label), title)
            yield [label, "\n".join(lines) or otherwise, noted(source_text, evidence)]


def _default(dossier: Dossier, fuel: Fuel, name: str) -> str:
    estimate = dossier.methodology.fuel_policy.estimate
    figure = fuel.ipcc.figure(CALORIFIC_VALUE if name == CALORIFIC_VALUE.name else CO2_FACTOR, estimate)
    return f"{figure}, IPCC's {estimate}"


def _series(dossier: Dossier) -> Iterator[list[str]]:
    read: dict[str, dict[str, None]] = {}
    for series in dossier.methodology.plan(dossier.project):
        if series.due:
            read.setdefault(f"{series.measure.capitalize()} {series.fuel}".strip(), {})[series.subject.title] = None
    yield from ([what, sentence_case(write_some(list(subjects), 5))] for what, subjects in read.items())
