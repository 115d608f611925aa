"""The report of a validation or of a verification."""

from pathlib import Path

from methodologies.results import NOT_A_CREDIT
from methodologies.trace.document import Json
from methodologies.trace.wording import write_day
from monitoring.models import Finding, Review
from monitoring.reports.contents import estimates, sections
from monitoring.reports.contents.blocks import Blocks, aside, facts, heading, noted, paragraph, quote, table, tonnes
from monitoring.reports.contents.review_checks import ReviewChecks
from monitoring.reports.dossier import Dossier
from monitoring.reports.pdf.typesetting import Cover, typeset
from monitoring.reports.provenance import evidence_of, verdict_on
from monitoring.review import findings, workflow
from monitoring.review.double_counting import clashes, unidentified
from monitoring.submissions.snapshot import SubmissionSnapshot


def write_review_report(review: Review, dossier: Dossier, path: Path) -> None:
    report = _Report(review, dossier)
    typeset(report.cover(), report.blocks(), path)


class _Report:
    def __init__(self, review: Review, dossier: Dossier) -> None:
        self._review, self._dossier, self._frozen = review, dossier, SubmissionSnapshot.of(review)
        self._events = list(review.events.select_related("user", "submission").order_by("pk"))
        self._opinion = next((event for event in self._events if event.opinion), None)
        self._marks = {mark.target: mark for mark in review.marks.select_related("user").order_by("pk")}
        self._checks = ReviewChecks(review, self._frozen)
        self._findings = findings.findings_of(review)

    def cover(self) -> Cover:
        review, period, opinion = self._review, self._frozen.period, self._opinion
        status = review.get_state_display() if opinion else f"Draft: {review.get_state_display().lower()}"
        headline = opinion.get_state_display() if opinion else "No opinion has been given"
        if period and opinion and opinion.opinion["positive"]:
            headline += f" on {tonnes(period['claimable'], 'claimable')} t CO₂e"
        identity = [fact for fact in self._dossier.identity()[1:] if fact[0] != "Status"]
        return Cover(
            title=f"{review.kind.capitalize()} report",
            project=self._dossier.project.name,
            subtitle=f"Monitoring period {period['number']}, {self._frozen.span}" if period else "The project's design",
            headline=f"{headline}, since reopened" if review.reopened_in else headline,
            caveat=NOT_A_CREDIT if period else "It is about the design, and verifies no reductions.",
            facts=[("Verifier", str(review.engagement.verifier)), ("Status", status), *identity],
            status=status,
            is_draft=opinion is None,
            fingerprint=self._dossier.fingerprint,
        )

    def blocks(self) -> Blocks:
        parts = {
            "Scope": self._scope(),
            "Team and steps": self._team(),
            **({"Materiality": self._checks.materiality()} if self._frozen.period else {}),
            "What was checked": self._checked(),
            "Assessment of the requirements": self._requirements(),
            "Findings": self._all_findings(),
            "Opinion": self._conclusion(),
        }
        for number, (title, blocks) in enumerate(parts.items(), start=1):
            yield heading(f"{number}. {title}")
            yield from blocks

    def _scope(self) -> Blocks:
        review, frozen, text = self._review, self._frozen, self._dossier.methodology.text
        subject = (
            f"the emission reductions {frozen.span.during}, with the data and the monitoring behind them"
            if frozen.period
            else "its eligibility, additionality, baseline, fixed parameters and monitoring plan"
        )
        assert review.submission
        yield paragraph(
            f"{review.project.organisation} engaged {review.engagement.verifier} to review this project against "
            f"{text.code} version {text.version}: {subject}. This report is about submission "
            f"{review.submission.number}, which froze version {frozen.revision} on "
            f"{write_day(review.submission.made_at)}."
        )
        if frozen.period:
            yield heading("Changes since the validation", 2)
            yield from sections.design_changes(self._dossier)

    def _team(self) -> Blocks:
        roles: dict[str, dict[str, None]] = {}
        for event in self._events:
            role = {"start": "Lead", "refer": "Lead"} | dict.fromkeys(
                (*workflow.OPINIONS, "send_back"), "Technical reviewer"
            )
            if event.action in role:
                roles.setdefault(str(event.user), {})[role[event.action]] = None
        for mark in self._marks.values():
            roles.setdefault(str(mark.user), {"Team member": None})
        yield table(
            {"Person": 1, "Role": 1},
            [[name, ", ".join(titles)] for name, titles in roles.items()],
            empty="The review has not been started.",
        )
        steps = [
            [write_day(event.made_at), noted(f"{event.user} {workflow.ACTIONS[event.action].done}.", event.text)]
            for event in self._events
        ]
        yield table({"Day": 1, "Step": 5}, steps)

    def _checked(self) -> Blocks:
        frozen = self._frozen
        lacking, count = unidentified(frozen)
        doubles = [str(clash) for clash in clashes(frozen, with_drafts=False)]
        if count and lacking == count:
            yield paragraph("No asset or meter has an identifier, so none was compared with other projects' claims.")
        elif count:
            compared = f"{count - lacking:,} of {count:,} assets and meters have an identifier."
            yield paragraph(
                " ".join(
                    [
                        compared,
                        *(
                            doubles[: sections.MOST_ALIKE]
                            or ["None was in another submitted claim when this report was made."]
                        ),
                    ]
                )
            )
        yield from self._checks.values_checked()

    def _verdict(self, target: str, ticked: str) -> str:
        raised = [f"{finding} ({finding.state})" for finding in self._findings if finding.target == target]
        return ", ".join([*([ticked] if target in self._marks else []), *raised]) or "Not checked"

    def _requirements(self) -> Blocks:
        def row(item: Json) -> list[object]:
            declared = item["declaration"] or {}
            answer = noted(declared.get("justification") or f"Computed: {verdict_on(item)}", evidence_of(declared))
            return [noted(item["title"], item["paragraphs"]), answer, self._verdict(f"requirement:{item['id']}", "Met")]

        yield table(
            {"Requirement": 3, "The developer's answer": 3.4, "Assessment": 1.3}, map(row, self._frozen.requirements)
        )

    def _all_findings(self) -> Blocks:
        for finding in self._findings:
            yield heading(f"{finding}: {finding.title}", 2)
            yield facts(self._about(finding))
            for message in findings.thread_in(self._review, finding):
                by = f"{message.user}, {message.side}, {write_day(message.made_at)}. {evidence_of(vars(message))}"
                yield quote(message.text, by.strip())
        if not self._findings:
            yield aside("None were raised.")

    def _about(self, finding: Finding) -> list[tuple[str, str]]:
        origin = f", from the {finding.review.title.lower()}" if finding.review_id != self._review.pk else ""
        return [
            ("Kind", finding.get_kind_display() + origin),
            *self._checks.about(finding),
            ("State", findings.thread_in(self._review, finding)[-1].get_state_display()),
        ]

    def _conclusion(self) -> Blocks:
        opinion, period = self._opinion, self._frozen.period
        if opinion:
            yield paragraph(
                f"{opinion.get_state_display()} of {opinion.opinion['verifier']}, {write_day(opinion.made_at)}."
            )
            yield quote(opinion.text, f"{opinion.user}, as technical reviewer")
            yield aside(f"Head of the project's chain of hashes at that moment: {opinion.opinion['chain_head']}")
        else:
            yield paragraph("No opinion has been given.")
        if period:
            yield aside("The tonnes of CO₂e by year, as submitted.", leads=True)
            yield sections.by_year(period)
        else:
            yield heading("The estimate", 2)
            yield from estimates.by_year(self._dossier.result)
