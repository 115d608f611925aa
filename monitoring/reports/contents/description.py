"""What the monitoring report and the design summary both say of a project, on the cover and in their first sections."""

from datetime import UTC, datetime

from methodologies.narrative import Narrative
from methodologies.trace.document import Json
from methodologies.trace.wording import write_day
from monitoring.reports.contents.blocks import Blocks, facts, heading, paragraph, prose, unwritten
from monitoring.reports.dossier import Dossier
from monitoring.reports.provenance import UNCONFIRMED

_PARTS = {
    "description": "Description",
    "location": "Location",
    "technology": "Technology and measures",
    "participants": "Participants",
}


def cover_facts(dossier: Dossier, narrative: Narrative) -> list[tuple[str, str]]:
    """Return the cover's facts: any unwritten parts, the report's own version and date, and the project's identity."""
    rows = []
    if unwritten := narrative.unwritten():
        rows.append(("Left unwritten", " ".join(f"{part.title}." for part in unwritten)))
    if issue := dossier.issue:
        rows.append(("This report", f"Version {issue.version}, of {write_day(issue.date)}"))
    else:
        rows.append(("This report", f"Draft of {write_day(datetime.now(UTC).date())}"))
    return [*rows, *dossier.identity()[1:]]


def project_activity(narrative: Narrative, *keys: str) -> Blocks:
    """Yield the start of section A, with a numbered subsection for each of the narrative's parts `keys`."""
    yield heading("A. Project activity")
    for number, key in enumerate(keys, start=1):
        yield heading(f"A.{number} {_PARTS[key]}", 2)
        if key == "location":
            yield facts([("Host country", narrative["host_country"] or unwritten("Not stated"))])
        yield from prose(narrative[key])


def methodology(dossier: Dossier) -> Blocks:
    text, scope = dossier.methodology.text, dossier.methodology.sectoral_scope
    rows = [("Methodology", f"{text.code}: {text.title}"), ("Version", f"{text.version}, {text.edition}")]
    if scope:
        rows.append(("Sectoral scope", str(scope) if scope.confirmed else f"{scope} ({UNCONFIRMED})"))
    yield facts(rows)
    yield paragraph(dossier.methodology.summary)


def dates(dossier: Dossier) -> Json:
    project, crediting = dossier.project, dossier.project.crediting_period
    return facts(
        [
            ("Start date", write_day(project.start_date)),
            ("Crediting period", f"Number {crediting.number or 1}: {crediting.span}"),
            ("Programme", (project.programme_name or "Not named") if project.programme else "None"),
        ]
    )
