"""A made-up audit's record and conclusions, so that an example's opinion leaves nothing undone."""

from datetime import date, timedelta

from methodologies.trace.document import Json
from monitoring.models import Finding
from monitoring.review import conclusions, findings, record
from monitoring.review.access import ReviewParticipant
from monitoring.review.conclusions import Assessment, Means, Verdict
from monitoring.review.opened_files import files_of
from monitoring.review.record_proposals import proposals_for
from monitoring.submissions.snapshot import SubmissionSnapshot
from projects.models import User

_MEANS = {"declared": (Means.DOCUMENTS, Means.INTERVIEW), "computed": (Means.DOCUMENTS, Means.RECALCULATION)}
_OF_A_VALIDATION = {
    "risks": [
        {
            "risk": "The baseline's consumption is overstated.",
            "level": "high",
            "response": "Trace it to the operator's records, and compare it with the maker's figure.",
        },
        {
            "risk": "The equipment is not as the design describes it.",
            "level": "low",
            "response": "Compare the register with the equipment on site.",
        },
    ],
    "sampling_plan": "Made up: every fixed parameter is traced to its source. Nothing is sampled.",
    "calibration": "Made up: the monitoring plan has each meter calibrated as often as its maker asks.",
    "estimate": "Made up: we calculated the estimate again, and its assumptions agree with the operator's plans.",
    "summary": "Made up: we reviewed the design and its evidence, visited the site and interviewed its staff. "
    "The design meets the methodology, and its monitoring plan can be carried out.",
}
_OF_A_VERIFICATION = {
    "risks": [
        {
            "risk": "Readings are copied by hand, and may be copied wrongly.",
            "level": "high",
            "response": "Trace a sample of readings to the original logs.",
        },
        {
            "risk": "A meter drifts between its calibrations.",
            "level": "medium",
            "response": "Read every certificate, and compare the metered totals with the deliveries.",
        },
    ],
    "sampling_plan": "Made up: parameters and calibrations are checked in full. Readings are sampled by the tonnes "
    "that rest on them, and the sample is extended if it shows an error.",
    "calibration": "Made up: we read every certificate. Where a calibration was late, the readings are corrected.",
    "estimate": "Made up: the operator's records explain the difference from the estimate.",
    "summary": "Made up: we traced a sample of readings to their logs, calculated the period again, visited the site "
    "and interviewed its staff. The project was run and monitored as it was validated.",
}


def conclude_all(lead: ReviewParticipant) -> None:
    """Conclude that every requirement is met, and close the FARs of earlier reviews."""
    assessments = {
        requirement["id"]: Assessment.of(Verdict.MET, _MEANS[requirement["kind"]], "")
        for requirement in SubmissionSnapshot.of(lead.review).requirements
    }
    conclusions.conclude(seat=lead, assessments=assessments)
    for finding, assessment in conclusions.carried_requests(lead.review):
        if assessment is None:
            text = "Made up: we saw on site that this is done."
            findings.reply(seat=lead, label=finding.label, text=text, state=Finding.State.CLOSED)


def write_record(lead: ReviewParticipant, technical_reviewer: User) -> None:
    """Write every part of the audit's record."""
    review, frozen = lead.review, SubmissionSnapshot.of(lead.review)
    start = frozen.span.last if frozen.period else frozen.definition.validated().start_date
    parts = proposals_for(review, frozen, record.record_of(review, frozen)) | {
        "team": _team(lead.actor.user, technical_reviewer),
        "impartiality": "Made up: each member declared in writing that they have no tie to the developer.",
        "files": list(files_of(review)),
        "other_documents": "The operator's register of equipment (made up)\nThe monitoring manual (made up)",
        "approver": "The head of certification",
        "approver_position": "Director (made up)",
    }
    parts |= _visit(start + timedelta(days=45)) | (_OF_A_VERIFICATION if frozen.period else _OF_A_VALIDATION)
    record.save_record(seat=lead, parts=parts)


def _team(lead: User, technical_reviewer: User) -> list[Json]:
    return [
        {"account": str(lead), "role": "lead", "competence": "Made up: qualified for this sectoral scope."},
        {"name": "An engineer (made up)", "role": "expert", "competence": "Made up: ten years with such equipment."},
        {
            "account": str(technical_reviewer),
            "role": "technical_reviewer",
            "competence": "Made up: qualified as a technical reviewer for this sectoral scope.",
        },
    ]


def _visit(day: date) -> Json:
    subjects = {"The site's manager": "How the project is run", "The records clerk": "How readings are taken and kept"}
    return {
        "visit_start": str(day),
        "visit": "Made up: the site and its office. We saw the equipment, the meters and the original logs.",
        "interviews": [
            {"name": name, "organisation": "The operator (made up)", "day": str(day), "subject": subject}
            for name, subject in subjects.items()
        ],
    }
