"""The parts of a verifier's report that print the audit's record."""

from methodologies.trace.document import Json
from methodologies.trace.wording import write_count, write_day
from monitoring.models import Review
from monitoring.reports.contents.blocks import Blocks, aside, facts, heading, noted, paragraph, prose, table, unwritten
from monitoring.review import record, record_facts
from monitoring.review.access import Side
from monitoring.review.opened_files import files_of
from monitoring.review.record_parts import ASSURANCES, LEVELS, ROLES
from monitoring.submissions.snapshot import SubmissionSnapshot

_NOT_RECORDED = unwritten("The verifier has not recorded this.")
_NO_CONCLUSION = unwritten("The verifier has not recorded its conclusion on this.")
EMPTY_CELL = unwritten("Not recorded")
_WITHHELD = "This is printed once the opinion is given. Until then, only the verifier reads it, in the audit's record."
_TO_FILL_IN = "\N{NO-BREAK SPACE}\n\N{NO-BREAK SPACE}"  # a value that leaves room for a pen


def _written(text: str | None, otherwise: Json = _NOT_RECORDED) -> Blocks:
    yield from prose(text) if text else [otherwise]


def _lines(text: str | None) -> list[str]:
    return [line.strip() for line in (text or "").splitlines() if line.strip()]


class RecordSections:
    """The record's sections. Both sides can read a report, so it has only what the developer may read."""

    def __init__(self, review: Review, frozen: SubmissionSnapshot) -> None:
        self._review, self._frozen = review, frozen
        self._withheld = record.withheld_from(review, Side.DEVELOPER)
        self._record = record.record_of(review, frozen).without(self._withheld).record

    def summary(self) -> Blocks:
        yield from _written(self._record.summary)

    def criteria(self) -> Blocks:
        yield facts(
            [
                ("Level of assurance", ASSURANCES.get(self._record.assurance or "", EMPTY_CELL)),
                ("Criteria", self._record.criteria or EMPTY_CELL),
            ]
        )

    def team(self) -> Blocks:
        """Yield the team as it is recorded, and anyone else who worked on the review here."""
        team, roles = self._record.team, record.participants_of(self._review)
        rows = [[noted(member.title, member.account if member.name else ""), member.role_label] for member in team]
        named = {member.account for member in team}
        remark = "Worked on the review in Tonnetrace" if team else ""
        for user, name in record.names_of(roles).items():
            if name not in named:
                rows.append([noted(name, remark), ROLES[roles[user]]])
        if approver := self._record.approver:
            rows.append([noted(approver, self._record.approver_position), "Approver"])
        yield table({"Person": 1, "Role": 1}, rows, empty="The review has not been started.")

    def impartiality(self) -> Blocks:
        yield heading("Impartiality", 2)
        yield from _written(self._record.impartiality)

    def competence(self) -> Blocks:
        rows = (
            [noted(member.title, member.role_label), member.competence or EMPTY_CELL] for member in self._record.team
        )
        yield table({"Person": 1, "Competence": 2.4}, rows) if self._record.team else _NOT_RECORDED

    def risks(self) -> Blocks:
        if "risks" in self._withheld:
            yield aside(_WITHHELD)
            return
        rows = ([risk.risk or "", LEVELS.get(risk.level or "", ""), risk.response or ""] for risk in self._record.risks)
        yield table({"Risk": 3, "Level": 0.8, "Response": 3}, rows) if self._record.risks else _NOT_RECORDED

    def means(self) -> Blocks:
        """Yield the review of documents, the site visit, the interviews and the sampling plan."""
        written = self._record
        yield heading("Document review", 2)
        if count := len(written.files) + len(_lines(written.other_documents)):
            yield paragraph(f"The team reviewed {write_count(count, 'document')}, which annex 2 lists.")
        else:
            yield _NOT_RECORDED
        yield heading("Site visit", 2)
        if written.visit_days or written.visit:
            yield facts([("Days", written.visit_days), ("Places and activities", written.visit or "")])
        else:
            yield from _written(written.why_no_visit and f"There was no visit. {written.why_no_visit}")
        yield heading("Interviews", 2)
        if written.interviews:
            rows = (
                [noted(held.name or "", held.organisation), write_day(held.day) if held.day else "", held.subject or ""]
                for held in written.interviews
            )
            yield table({"Person": 2, "Date": 1, "Subject": 3.4}, rows)
        else:
            yield from _written(written.why_no_interviews and f"There were none. {written.why_no_interviews}")
        yield heading("Sampling plan", 2)
        yield from [aside(_WITHHELD)] if "sampling_plan" in self._withheld else _written(written.sampling_plan)

    def calibration(self) -> Blocks:
        yield heading("Calibration", 2)
        columns = {"Meter": 1.2, "Permissible error>": 1.2, "Calibrations": 3}
        columns |= {"In this period": 2.4} if self._frozen.period else {}
        rows = (
            [meter.meter, meter.permissible_error, "\n".join(meter.calibrations) or "None", meter.status][
                : len(columns)
            ]
            for meter in record_facts.meters_of(self._frozen)
        )
        yield table(columns, rows, empty="The submission has no meter.")
        yield from _written(self._record.calibration, _NO_CONCLUSION)

    def conclusion_on_estimate(self) -> Blocks:
        yield from _written(self._record.estimate, _NO_CONCLUSION)

    def statement(self) -> Blocks:
        yield from _written(self._record.statement)

    def signature(self) -> Blocks:
        approver = ", ".join(filter(None, (self._record.approver, self._record.approver_position)))
        yield facts([("Approver", approver or EMPTY_CELL), ("Date and signature", _TO_FILL_IN)])

    def documents(self) -> Blocks:
        listed = set(self._record.files)
        files = [
            noted(name, f"SHA-256 {sha256}") for sha256, name in files_of(self._review).items() if sha256 in listed
        ]
        documents = [*files, *_lines(self._record.other_documents)]
        rows = ([str(number), document] for number, document in enumerate(documents, start=1))
        yield table({"No.>": 0.5, "Document": 7}, rows) if documents else _NOT_RECORDED
