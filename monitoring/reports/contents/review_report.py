"""The report of a validation or of a verification, in the order of the CDM's forms."""

from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

from methodologies.results import NOT_A_CREDIT
from methodologies.trace.document import Json
from methodologies.trace.wording import write_count, write_day
from monitoring.models import UNDER_WAY, Review
from monitoring.reports.contents import estimates, sections
from monitoring.reports.contents.blocks import Blocks, Cover, aside, heading, noted, paragraph, quote, table, tonnes
from monitoring.reports.contents.review_checks import ReviewChecks
from monitoring.reports.contents.review_findings import FindingSections
from monitoring.reports.contents.review_record import RecordSections
from monitoring.reports.dossier import Dossier
from monitoring.reports.typesetting import typeset
from monitoring.review import obstacles, workflow
from monitoring.review.double_counting import clashes, unidentified
from monitoring.submissions.opinions import is_superseded, retracted_beneath, validation_behind
from monitoring.submissions.snapshot import SubmissionSnapshot

# The steps that end an opinion, with the word for what they did to it.
_ENDINGS = {"retract": "retracted", "reopen": "reopened"}


def write_review_report(review: Review, dossier: Dossier, path: Path) -> None:
    report = _Report(review, dossier)
    typeset(report.cover(), report.blocks(), path)


class _Report:
    def __init__(self, review: Review, dossier: Dossier) -> None:
        self._review, self._dossier, self._frozen = review, dossier, SubmissionSnapshot.of(review)
        self._events = list(review.events.select_related("user", "submission").order_by("pk"))
        self._opinion = next((event for event in self._events if event.opinion), None)
        self._ending = next((event for event in reversed(self._events) if event.action in _ENDINGS), None)
        self._later = list(self._what_came_later())
        self._undone = obstacles.left_undone(review)
        self._checks = ReviewChecks(review, self._frozen)
        self._record = RecordSections(review, self._frozen)
        self._findings = FindingSections(review, self._frozen, self._checks)

    def cover(self) -> Cover:
        review, period, opinion = self._review, self._frozen.period, self._opinion
        status = review.get_state_display() if opinion else f"Draft: {review.get_state_display().lower()}"
        headline = opinion.get_state_display() if opinion else "No opinion has been given"
        if period and opinion and opinion.opinion["positive"]:
            headline += f" on {tonnes(period['claimable'], 'claimable')} t CO₂e"
        caveats = list(self._later)
        if self._undone and opinion:
            caveats.append(f"It was given with {write_count(len(self._undone), 'thing')} left undone: see part A.")
        caveats.append(NOT_A_CREDIT if period else "It is about the design, and verifies no reductions.")
        if self._ending:
            headline += f", since {_ENDINGS[self._ending.action]}"
        identity = [fact for fact in self._dossier.identity()[1:] if fact[0] != "Status"]
        return Cover(
            title=f"{review.kind.capitalize()} report",
            project=self._dossier.project.name,
            subtitle=f"Monitoring period {period['number']}, {self._frozen.span}" if period else "The project's design",
            headline=headline,
            caveat=" ".join(caveats),
            facts=[
                ("Verifier", str(review.engagement.verifier)),
                ("Status", status),
                ("Date of the opinion", write_day(opinion.made_at) if opinion else "None yet"),
                *([(f"Why it was {_ENDINGS[self._ending.action]}", self._ending.text)] if self._ending else []),
                *identity,
            ],
            status=status,
            is_draft=opinion is None,
            fingerprint=self._dossier.fingerprint,
        )

    def blocks(self) -> Blocks:
        is_of_release_1 = self._opinion and self._opinion.is_opinion_of_release_1
        for title, blocks in (self._parts_of_release_1() if is_of_release_1 else self._parts()).items():
            yield heading(title)
            yield from blocks

    def _parts(self) -> dict[str, Iterable[Json]]:
        record, findings, period = self._record, self._findings, self._frozen.period
        return {
            "A. Summary": self._summary(),
            "B. Team, technical reviewer and approver": chain(record.team(), record.impartiality()),
            "C. Risks and materiality" if period else "C. Risks": self._risks(),
            f"D. Means of {self._review.kind}": chain(record.means(), self._checks.evaluation(), findings.count()),
            "E. Assessment": self._assessment(),
            "F. Internal quality control": self._quality_control(),
            "G. Opinion": chain(self._conclusion(), self._tonnes() if period else (), self._left_undone()),
            "H. Certification statement" if period else "H. Validation statement": self._statement(),
            "Annex 1. Competence of the team": record.competence(),
            "Annex 2. Documents reviewed": record.documents(),
            "Annex 3. Findings": chain(findings.threads(), findings.earlier()),
            "Annex 4. Values checked": self._checks.values_checked(),
        }

    def _parts_of_release_1(self) -> dict[str, Iterable[Json]]:
        """Return the parts of a report whose opinion was given before there was an audit's record to print."""
        period = self._frozen.period
        parts: dict[str, Iterable[Json]] = {
            "Scope": chain(self._scope(), self._design_changes() if period else ()),
            "Team and steps": chain(self._record.team(), self._steps()),
            **({"Materiality": self._checks.materiality()} if period else {}),
            "What was checked": chain(
                self._double_counting(), self._checks.evaluation(), self._checks.values_checked()
            ),
            "Assessment of the requirements": self._findings.ticks(),
            "Findings": self._findings.threads(),
            "Opinion": chain(self._conclusion(), self._tonnes() if period else self._estimate()),
        }
        return {f"{number}. {title}": blocks for number, (title, blocks) in enumerate(parts.items(), start=1)}

    def _summary(self) -> Blocks:
        yield from map(paragraph, self._later)
        yield from self._record.summary()
        yield from self._left_undone()
        yield heading("Scope, assurance and criteria", 2)
        yield from self._scope()
        yield from self._record.criteria()

    def _left_undone(self) -> Blocks:
        if self._undone:
            yield heading("Left undone when the opinion was given" if self._opinion else "Still to be done", 2)
            yield from map(paragraph, self._undone)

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

    def _risks(self) -> Blocks:
        if self._frozen.period:
            yield heading("Risk assessment", 2)
        yield from self._record.risks()
        if self._frozen.period:
            yield heading("Materiality", 2)
            yield from self._checks.materiality()

    def _assessment(self) -> Blocks:
        period = self._frozen.period
        if period:
            yield from self._findings.carried()
        yield from self._findings.conclusions()
        if period:
            yield from self._design_changes()
        yield from self._record.calibration()
        if double_counting := list(self._double_counting()):
            yield heading("Double counting", 2)
            yield from double_counting
        if period:
            yield heading("Comparison with the estimate", 2)
            yield from estimates.against(period)
            yield from self._record.conclusion_on_estimate()
        else:
            yield heading("The estimate", 2)
            yield from self._record.conclusion_on_estimate()
            yield from estimates.by_year(self._dossier.result)

    def _design_changes(self) -> Blocks:
        if validation_behind(self._frozen) is None:
            return
        yield heading("Changes since the validation", 2)
        yield from sections.design_changes(self._dossier)

    def _double_counting(self) -> Blocks:
        lacking, count = unidentified(self._frozen)
        if count and lacking == count:
            yield paragraph("No asset or meter has an identifier, so none was compared with other projects' claims.")
        elif count:
            doubles = [str(clash) for clash in clashes(self._frozen, with_drafts=False)][: sections.MOST_ALIKE]
            found = " ".join(doubles) or "None was in another submitted claim when this report was made."
            yield paragraph(f"{count - lacking:,} of {count:,} assets and meters have an identifier. {found}")

    def _quality_control(self) -> Blocks:
        yield aside("A technical reviewer gives the opinion, or sends the work back. These were the steps.", leads=True)
        yield from self._steps()

    def _steps(self) -> Blocks:
        steps = [
            [write_day(event.made_at), noted(f"{event.user} {workflow.ACTIONS[event.action].done}.", event.text)]
            for event in self._events
        ]
        yield table({"Day": 1, "Step": 5}, steps)

    def _what_came_later(self) -> Iterator[str]:
        """Yield a sentence for each thing that has happened since the opinion, and that its reader must know."""
        if ending := self._ending:
            deed = f"developer reopened this {self._review.kind}"
            if ending.action == "retract":
                deed = "verifier retracted it"
            yield f"The opinion no longer holds: the {deed} on {write_day(ending.made_at)}."
        if is_superseded(self._review):
            yield "The design has since been validated again, and that opinion takes the place of this one."
        for earlier in retracted_beneath(self._review):
            yield f"This opinion rests on the {earlier.title.lower()}, whose opinion has since been retracted."

    def _conclusion(self) -> Blocks:
        if not (opinion := self._opinion):
            yield paragraph("No opinion has been given.")
            return
        yield from map(paragraph, self._later)
        if self._ending:
            yield quote(self._ending.text, f"The reason, from {self._ending.user}")
        yield paragraph(
            f"{opinion.get_state_display()} of {opinion.opinion['verifier']}, {write_day(opinion.made_at)}."
        )
        yield quote(opinion.text, f"{opinion.user}, as technical reviewer")
        yield aside(f"Head of the project's chain of hashes at that moment: {opinion.opinion['chain_head']}")

    def _tonnes(self) -> Blocks:
        assert self._frozen.period
        yield aside("The tonnes of CO₂e by year, as submitted.", leads=True)
        yield sections.by_year(self._frozen.period)

    def _estimate(self) -> Blocks:
        yield heading("The estimate", 2)
        yield from estimates.by_year(self._dossier.result)

    def _statement(self) -> Blocks:
        """Yield the verifier's statement, which only a positive opinion makes true, and the place to sign."""
        opinion = self._opinion
        if opinion and not opinion.opinion["positive"]:
            yield paragraph("The opinion is negative, so the verifier makes no such statement.")
        elif opinion:
            if self._ending:
                yield paragraph("This statement was made with an opinion that no longer holds.")
            yield from self._record.statement()
        elif self._review.state in UNDER_WAY:
            yield aside("This is a draft. It has no force before a positive opinion.", leads=True)
            yield from self._record.statement()
        else:
            yield paragraph("The review ended without an opinion, so the verifier makes no such statement.")
            return
        if not self._ending:
            yield from self._record.signature()
