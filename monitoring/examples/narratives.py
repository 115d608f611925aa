"""Made-up text for the parts of the reports that an example does not write itself."""

from methodologies.trace.document import Json

_DESCRIPTION = "Made up: the project uses less fossil fuel than its baseline for the same service."
_OF_PROJECT = {
    "reference": "Made up: 0001",
    "host_country": "A made-up country",
    "location": "Made up: the sites are in one district, and the developer keeps a list of their addresses.",
    "technology": "Made up: new equipment takes the place of the old, and gives the same service.",
    "participants": "Made up: the developer owns and runs the equipment, and is the only participant.",
    "monitoring": "Made up: the staff on each site record the readings. The monitoring manager compares them with the "
    "invoices each month, and keeps the records until two years after the crediting period.",
    "impacts": "Made up: local air pollution falls, and the law requires no impact assessment.",
    "consultation": "Made up: neighbours and staff were invited to a public meeting. They asked about safety, and the "
    "developer added a yearly drill.",
    "approvals": "Made up: the host country has approved the project, which has no public funding.",
}
_OF_PERIOD = {
    "implementation": "Made up: the equipment ran as planned, with stops for routine maintenance only.",
    "changes": "Made up: the project follows its validated design and monitoring plan.",
}


def with_project_narrative(details: Json) -> Json:
    """Return a project's details with made-up text in each part that has none."""
    narrative = _OF_PROJECT | details.get("narrative", {})
    return details | {"description": details.get("description") or _DESCRIPTION, "narrative": narrative}


def with_period_narrative(period: Json) -> Json:
    """Return a monitoring period with made-up text in each part that has none."""
    return period | {"narrative": _OF_PERIOD | period.get("narrative", {})}


def with_narrative(document: Json) -> Json:
    """Return a project file with made-up text in each part that has none, for the project and for its periods."""
    return with_project_narrative(document) | {"periods": list(map(with_period_narrative, document["periods"]))}
