"""The design summary, which is the subject of a validation, in the order of the CDM's form for a design (PDD)."""

from collections.abc import Iterator
from pathlib import Path

from methodologies.common.inputs.declared import declared_inputs
from methodologies.common.inputs.procedures import MEASURES_OF, Procedures
from methodologies.common.inputs.provenance import SOURCE_NAMES
from methodologies.common.inputs.supplies import Fuel
from methodologies.common.requirements.assessment import Topic
from methodologies.common.requirements.parameters import entries_of
from methodologies.design import design_keys
from methodologies.factors.ipcc import CALORIFIC_VALUE, CO2_FACTOR
from methodologies.narrative import Narrative
from methodologies.project_file import write_project
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case, write_percent, write_some
from monitoring.reports.contents import description, estimates, sections
from monitoring.reports.contents.blocks import Blocks, aside, heading, noted, prose, tonnes
from monitoring.reports.dossier import DRAFT, Dossier
from monitoring.reports.provenance import evidence_of, values_in
from monitoring.reports.typesetting import Cover, typeset

_AS_BELOW = "As under “Organisation and quality control”, below."


def write_design_summary(dossier: Dossier, path: Path) -> None:
    total = (dossier.result.get("estimate") or {}).get("total")
    narrative = Narrative.of_design(dossier.project)
    cover = Cover(
        title="Design summary",
        project=dossier.project.name,
        subtitle=f"Crediting period {dossier.project.crediting_period.span}",
        headline=f"{tonnes(total['value'], 'claimable')} t CO₂e estimated" if total else "There is no estimate",
        caveat="An estimate is neither a claim nor a credit.",
        facts=description.cover_facts(dossier, narrative),
        status=dossier.status,
        is_draft=dossier.status == DRAFT,
        fingerprint=dossier.fingerprint,
    )
    typeset(cover, _blocks(dossier, narrative), path)


def _blocks(dossier: Dossier, narrative: Narrative) -> Blocks:
    yield from description.project_activity(narrative, "description", "location", "technology", "participants")
    yield heading("B. Application of the methodology")
    yield heading("B.1 Methodology", 2)
    yield from description.methodology(dossier)
    yield heading("B.2 Eligibility and boundary", 2)
    yield _requirements(dossier, Topic.APPLICABILITY, Topic.PROGRAMME)
    yield heading("B.3 Baseline", 2)
    yield _requirements(dossier, Topic.BASELINE)
    yield heading("B.4 Additionality", 2)
    yield _requirements(dossier, Topic.ADDITIONALITY)
    yield heading("B.5 Fixed parameters", 2)
    columns: dict[str, float] = {"Parameter": 2.2, "Value": 2.4, "Source and evidence": 3}
    yield from sections.some_of(columns, list(_parameters(dossier)), "the project file has")
    yield from estimates.margins(dossier.result, None)
    yield heading("B.6 Estimate of the emission reductions", 2)
    yield from _estimate(dossier)
    yield heading("B.7 Monitoring plan", 2)
    yield from _monitoring_plan(dossier, narrative)
    yield heading("C. Start date and crediting period")
    yield description.dates(dossier)
    yield heading("D. Environmental impacts")
    yield from prose(narrative["impacts"])
    yield heading("E. Local stakeholder consultation")
    yield from prose(narrative["consultation"])
    yield heading("F. Approvals and public funding")
    yield from prose(narrative["approvals"])


def _requirements(dossier: Dossier, *topics: Topic) -> Json:
    """Return the table of the requirements on some topics, without those that are computed from monitored data."""
    in_topics = (rule for rule in dossier.result["requirements"] if rule["topic"] in topics)
    return sections.requirements(
        rule for rule in in_topics if rule["kind"] == "declared" or rule["topic"] != Topic.MONITORING
    )


def _estimate(dossier: Dossier) -> Blocks:
    yield from estimates.by_year(dossier.result, level=3)
    if years := (dossier.result.get("estimate") or {}).get("years"):
        figures = (dossier.trace[key] for key in dossier.trace.basis(list(design_keys(dossier.result))[:1]))
        yield heading("What it rests on", 3)
        yield sections.parameters(figure for figure in figures if figure["kind"] in ("stated", "published"))
        yield heading(f"Worked for {years[0]['year']}", 3)
        yield from sections.WorkedEquations(dossier.trace).of([years[0]["keys"]["reductions"]])


def _monitoring_plan(dossier: Dossier, narrative: Narrative) -> Blocks:
    yield heading("Parameters to be monitored", 3)
    yield from _planned_parameters(dossier)
    meters = [
        [
            noted(meter.id, meter.name),
            meter.identifier or "",
            write_percent(meter.max_error) if meter.max_error else "Not stated",
        ]
        for meter in dossier.project.meters
    ]
    if meters:
        yield heading("Meters", 3)
        yield from sections.some_of(
            {"Meter": 2, "Serial number": 2, "Permissible error>": 1}, meters, "the project file has"
        )
        yield aside("On days that no calibration covers, a meter's readings are corrected against the claim.")
    yield heading("Organisation and quality control", 3)
    yield from prose(narrative["monitoring"])
    yield _requirements(dossier, Topic.MONITORING)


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


def _planned_parameters(dossier: Dossier) -> Blocks:
    """Yield a table for each kind of reading that an asset needs. Before there are assets, any kind may be needed."""
    project, methodology = dossier.project, dossier.methodology
    due = [series for series in methodology.plan(project) if series.due]
    applying = {rule["id"] for rule in dossier.result["requirements"]}
    for key, measures in MEASURES_OF.items():
        of_kind = [series for series in due if series.measure in measures]
        possible = [measure for measure in measures if measure in project.reading_type().measures]
        procedure = getattr(project.narrative.procedures, key)
        is_written = procedure.method or procedure.quality
        if not (possible and (of_kind or is_written or not due)):
            continue
        subjects = list(dict.fromkeys(series.subject.title for series in of_kind))
        read = {series.measure for series in of_kind} or set(possible)
        checks = [
            f"Requirement: {rule.title}."
            for rule in methodology.requirements
            if rule.id in applying and read.intersection(rule.assures)
        ]
        rows = {
            "Description": f"{sections.MEASURES[possible[0]]}.",
            "Fuels": write_some(list(dict.fromkeys(series.fuel for series in of_kind if series.fuel)), 5),
            "Read for": sentence_case(write_some(subjects, 5)) if subjects else "Each asset that has it",
            "Method": procedure.method or _AS_BELOW,
            "QA/QC": "\n".join(filter(None, (procedure.quality, *checks))) or _AS_BELOW,
        }
        yield sections.parameter_table(declared_inputs(Procedures)[key].spec.label, rows)
