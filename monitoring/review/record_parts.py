"""The parts of the audit's record. The page and the API take their labels, hints and limits from here.

Any part may be left empty while the audit goes on. `missing_from` says what an opinion still lacks.
"""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from methodologies.common.days import Span
from methodologies.common.inputs.base import Input
from methodologies.common.inputs.fields import Day, Name, Prose, not_before
from methodologies.common.inputs.specs import optional

MOST_ROWS, MOST_FILES = 50, 5_000
ROLES = {
    "lead": "Team leader",
    "auditor": "Auditor",
    "expert": "Technical expert",
    "local_expert": "Local expert",
    "trainee": "Trainee",
    "technical_reviewer": "Technical reviewer",
}
ASSURANCES = {"reasonable": "Reasonable", "limited": "Limited"}
LEVELS = {"low": "Low", "medium": "Medium", "high": "High"}
# The parts that speak of the tonnes. They lapse when a resubmission changes those.
ABOUT_THE_FIGURES = ("estimate", "summary", "statement")
# The parts that tell where the verifier will look. Only the verifier reads them until the opinion is given.
CONFIDENTIAL = ("risks", "sampling_plan")


class TeamMember(Input):
    """Someone who took part in the audit. They need no account."""

    name: Name | None = optional("Name")
    role: Literal["lead", "auditor", "expert", "local_expert", "trainee", "technical_reviewer"] | None = optional(
        "Role", options=ROLES
    )
    account: Annotated[Prose, Field(max_length=254)] | None = optional("Account", "Their email address here, if any.")
    competence: Prose | None = optional("Competence", "Qualification, sectoral scopes and experience.")

    @property
    def title(self) -> str:
        return self.name or self.account or "Not named"

    @property
    def role_label(self) -> str:
        return ROLES.get(self.role or "", "")


class Risk(Input):
    """A way in which the submission could be materially wrong, and what the audit does about it."""

    risk: Prose | None = optional("Risk")
    level: Literal["low", "medium", "high"] | None = optional("Level", options=LEVELS)
    response: Prose | None = optional("Response", "What the audit does about it.")


class Interview(Input):
    """Someone whom the team interviewed."""

    name: Name | None = optional("Name or position")
    organisation: Name | None = optional("Organisation")
    day: Day | None = optional("Date")
    subject: Prose | None = optional("Subject")


class AuditRecord(Input):
    """What the verifier did in a validation or verification, beyond its checks, conclusions and findings."""

    team: Annotated[list[TeamMember], Field(max_length=MOST_ROWS)] = optional("Team", default=[])
    impartiality: Prose | None = optional(
        "Impartiality", "How conflicts of interest were looked for, and what was found."
    )
    assurance: Literal["reasonable", "limited"] | None = optional("Level of assurance", options=ASSURANCES)
    criteria: Prose | None = optional("Criteria", "The texts against which the project is assessed.")
    risks: Annotated[list[Risk], Field(max_length=MOST_ROWS)] = optional("Risk assessment", default=[])
    sampling_plan: Prose | None = optional(
        "Sampling plan", "What is checked in full, what is sampled, and why that is enough."
    )
    visit_start: Day | None = optional("First day of the visit")
    visit_end: Annotated[Day, not_before("visit_start", "its first day")] | None = optional(
        "Last day", "Leave it empty for a visit of one day."
    )
    visit: Prose | None = optional("Places and activities", "Where the team went, and what it looked at.")
    why_no_visit: Prose | None = optional("If there was no visit, why not", "Say what was done in its place.")
    interviews: Annotated[list[Interview], Field(max_length=MOST_ROWS)] = optional("Interviews", default=[])
    why_no_interviews: Prose | None = optional("If there were no interviews, why not")
    files: Annotated[list[Annotated[str, Field(max_length=64)]], Field(max_length=MOST_FILES)] = optional(
        "Evidence reviewed", "The SHA-256 hashes of files of the review's evidence.", default=[]
    )
    other_documents: Prose | None = optional("Other documents", "One on each line, with its author and date.")
    calibration: Prose | None = optional(
        "Conclusion on calibration", "How you checked the meters and their calibration, and what you found."
    )
    estimate: Prose | None = optional(
        "Conclusion on the estimate", "Whether it is reasonable, and why any result differs from it."
    )
    summary: Prose | None = optional("Summary", "The project, the work done and what was found, in a few lines.")
    statement: Prose | None = optional("Statement", "The report omits it if the opinion is negative.")
    approver: Name | None = optional("Approver", "Who signs the report for the verifier.")
    approver_position: Name | None = optional("Approver's position")

    @property
    def visit_days(self) -> str:
        return str(Span(self.visit_start, self.visit_end or self.visit_start)) if self.visit_start else ""


def missing_from(record: AuditRecord) -> Iterator[str]:
    """Yield a noun phrase for each part of the record that is not written, in the record's order."""
    team = record.team
    is_written = {
        "the team": team,
        "the team's leader": not team or any(member.role == "lead" for member in team),
        "each team member's name, role and competence": all(
            (member.name or member.account) and member.role and member.competence for member in team
        ),
        "the team's impartiality": record.impartiality,
        "the level of assurance": record.assurance,
        "the criteria": record.criteria,
        "the risk assessment": record.risks,
        "each risk's level and response": all(risk.risk and risk.level and risk.response for risk in record.risks),
        "the sampling plan": record.sampling_plan,
        "the site visit (or why there was none)": (record.visit_start and record.visit) or record.why_no_visit,
        "the interviews (or why there were none)": record.interviews or record.why_no_interviews,
        "each interview's person, date and subject": all(
            interview.name and interview.day and interview.subject for interview in record.interviews
        ),
        "the documents reviewed": record.files or record.other_documents,
        "the conclusion on calibration": record.calibration,
        "the conclusion on the estimate": record.estimate,
        "the summary": record.summary,
        "the statement": record.statement,
        "the approver": record.approver,
    }
    return (part for part, written in is_written.items() if not written)
