"""The parts of a verifier's report that are about the requirements and the findings."""

from collections.abc import Iterable

from methodologies.common.requirements.assessment import RequirementStatus, Topic
from methodologies.trace.document import Json
from methodologies.trace.wording import write_day
from monitoring.models import Finding, Review
from monitoring.reports.contents.blocks import Blocks, aside, facts, heading, noted, paragraph, quote, table
from monitoring.reports.contents.review_checks import ReviewChecks, effect_when_raised
from monitoring.reports.contents.review_record import EMPTY_CELL
from monitoring.reports.provenance import evidence_of, verdict_on
from monitoring.review import conclusions, findings
from monitoring.review.earlier import earlier_outcomes
from monitoring.review.record_facts import count_findings, state_in
from monitoring.submissions.snapshot import SubmissionSnapshot


def _answer(requirement: Json) -> Json:
    declared = requirement["declaration"] or {}
    answer = declared.get("justification") or f"Computed: {verdict_on(requirement)}"
    if declared and requirement["standing"] == RequirementStatus.EXPLAINED:
        answer = f"{verdict_on(requirement)} {answer}"
    return noted(answer, evidence_of(declared))


class FindingSections:
    def __init__(self, review: Review, frozen: SubmissionSnapshot, checks: ReviewChecks) -> None:
        self._review, self._frozen, self._checks = review, frozen, checks
        self._findings = findings.findings_of(review)
        self._assessments = conclusions.assessments_of(review, frozen)

    def count(self) -> Blocks:
        yield heading("Findings in all", 2)
        counts = count_findings(self._review)
        figures = {"Raised": "raised", "From earlier": "carried", "Closed": "closed"}
        figures |= {"Withdrawn": "withdrawn", "Pending": "pending"}
        rows = [
            [
                f"{Finding.Kind(count.kind).label} ({count.kind})",
                *(str(getattr(count, key)) for key in figures.values()),
            ]
            for count in counts
        ]
        total = ["All", *(str(sum(getattr(count, key) for count in counts)) for key in figures.values())]
        yield table({"Kind": 3} | {f"{title}>": 1.35 for title in figures}, [*rows, total], has_total=True)

    def carried(self) -> Blocks:
        rows = []
        for finding, assessment in conclusions.carried_requests(self._review):
            outcome = "Not assessed"
            if assessment:
                outcome = "Closed" if state_in(self._review, finding) == Finding.State.CLOSED else "Carried forward"
            request = noted(f"{finding}: {finding.title}", f"From the {finding.review.title.lower()}")
            rows.append([request, assessment.text if assessment else "", outcome])
        yield heading("Forward action requests of earlier reviews", 2)
        yield table({"Request": 3, "Assessment": 3.4, "Conclusion": 1.3}, rows, empty="None was left to this review.")

    def earlier(self) -> Blocks:
        """Yield the verifier's earlier reviews of the same subject with their findings, if there are any."""
        if not (outcomes := earlier_outcomes(self._review)):
            return
        yield heading("Earlier submissions that ended", 2)
        for other, claim, raised in outcomes:
            assert other.submission
            claimed = "" if claim is None else f", with a claim of {claim:,} t"
            when = write_day(other.submission.made_at)
            yield paragraph(
                f"It was submitted on {when}{claimed}. That review's state is: {other.get_state_display().lower()}."
            )
            rows = [[f"{one}: {one.title}", effect_when_raised(one), state_in(other, one).label] for one in raised]
            yield table({"Finding": 4, "Effect when raised>": 1.6, "State": 1.3}, rows, empty="It raised no finding.")

    def conclusions(self) -> Blocks:
        """Yield a table for each topic, with each requirement's answer, means of verification and conclusion."""
        means = f"Means of {self._review.kind}"
        columns = {"Requirement": 2.3, "The developer's answer": 2.8, means: 2.5, "Conclusion": 1.4}
        for topic in Topic:
            if listed := [item for item in self._frozen.requirements if item["topic"] == topic]:
                yield heading(f"Requirements: {topic}", 2)
                yield table(columns, map(self._conclusion, listed))

    def _conclusion(self, requirement: Json) -> list[object]:
        assessment = self._assessments[requirement["id"]]
        means = noted(assessment.means_label, assessment.note) if assessment.means else assessment.note
        return [
            noted(requirement["title"], requirement["paragraphs"]),
            _answer(requirement),
            means or (EMPTY_CELL if assessment.verdict else ""),
            noted(assessment.verdict_label or "None", ", ".join(self._raised_on(requirement))),
        ]

    def ticks(self) -> Blocks:
        """Yield the table of requirements as release 1 had it, when a verifier could only tick them."""
        rows = []
        for item in self._frozen.requirements:
            said = [self._assessments[item["id"]].verdict_label, *self._raised_on(item)]
            assessment = ", ".join(filter(None, said)) or "Not checked"
            rows.append([noted(item["title"], item["paragraphs"]), _answer(item), assessment])
        yield table({"Requirement": 3, "The developer's answer": 3.4, "Assessment": 1.3}, rows)

    def _raised_on(self, requirement: Json) -> Iterable[str]:
        target = conclusions.target_of(requirement["id"])
        raised = (finding for finding in self._findings if finding.target == target)
        return [f"{finding} ({state_in(self._review, finding)})" for finding in raised]

    def threads(self) -> Blocks:
        for finding in self._findings:
            origin = f", from the {finding.review.title.lower()}" if finding.review_id != self._review.pk else ""
            yield heading(f"{finding}: {finding.title}", 2)
            yield facts(
                [
                    ("Kind", finding.get_kind_display() + origin),
                    *self._checks.about(finding),
                    ("State", state_in(self._review, finding).label),
                ]
            )
            for message in findings.thread_in(self._review, finding):
                by = f"{message.user}, {message.side}, {write_day(message.made_at)}. {evidence_of(vars(message))}"
                yield quote(message.text, by.strip())
        if not self._findings:
            yield aside("None were raised.")
