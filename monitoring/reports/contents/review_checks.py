"""The parts of a verifier's report that are about values: materiality, samples, and each finding's tonnes."""

from methodologies.trace.wording import write_day, write_percent, write_signed, write_stated
from monitoring.models import Finding, Review
from monitoring.reports.contents import sections
from monitoring.reports.contents.blocks import Blocks, aside, facts, heading, paragraph, table, tonnes
from monitoring.review import findings, marks, risk, targets
from monitoring.review.materiality import materiality_of, misstatement_of
from monitoring.submissions.snapshot import SubmissionSnapshot

_IN_THE_REVIEW = "the review's pages list"
_CHECKED = {"What": 4, "Value>": 1.5, "Found>": 1.5, "Result": 1.6}


class ReviewChecks:
    def __init__(self, review: Review, frozen: SubmissionSnapshot) -> None:
        self._review, self._frozen = review, frozen
        self._marks = {mark.target: mark for mark in review.marks.order_by("pk")}
        self._differing = {target.key for target in marks.differing(review, frozen)}
        self._findings = findings.findings_of(review)

    def materiality(self) -> Blocks:
        total = materiality_of(self._review, self._frozen)
        scale = "microscale" if total.is_microscale else "small-scale"
        yield facts(
            [
                (
                    "Threshold",
                    f"{write_percent(total.share)} of the reductions ({scale}): {tonnes(total.threshold)} t",
                ),
                (
                    "Uncorrected effects",
                    f"{write_signed(total.uncorrected, 1)} t, which is {'above' if total.is_exceeded else 'within'} it",
                ),
                ("Not calculable", f"{total.not_calculable} of the proposed values" if total.not_calculable else ""),
            ]
        )

    def values_checked(self) -> Blocks:
        frozen, drawn = self._frozen, set[str]()
        if frozen.period:
            covered = risk.RiskRanking(frozen).covered(self._review) or 0
            yield paragraph(
                f"Of the tonnes that rest on readings, {write_percent(round(covered, 3))} have been checked."
            )
        for sample in self._review.samples.order_by("pk"):
            yield heading(f"Sample of {write_day(sample.made_at)}, with the seed {sample.seed}", 2)
            yield aside("Readings are drawn in proportion to the tonnes that rest on them.", leads=True)
            rows = [
                (number, reading and targets.of_reading(reading)) for number, reading in risk.drawn_in(frozen, sample)
            ]
            drawn |= {target.key for _, target in rows if target}
            yield table(
                _CHECKED,
                (self._row(target) if target else [f"Reading {number}", "Removed", "", ""] for number, target in rows),
            )
        others = (
            targets.find(frozen, key) for key in self._marks if key not in drawn and not key.startswith("requirement:")
        )
        yield heading("Other values and entries" if drawn else "Values and entries", 2)
        yield from sections.some_of(_CHECKED, [self._row(target) for target in others if target], _IN_THE_REVIEW)

    def _row(self, target: targets.ReviewTarget) -> list[str]:
        mark = self._marks.get(target.key)
        found = mark.found if mark else ""
        return [
            target.title,
            target.value,
            write_stated(found) if " " in found else found,
            self._verdict(target.key, "Differs" if target.key in self._differing else "Checked"),
        ]

    def _verdict(self, target: str, ticked: str) -> str:
        raised = [f"{finding} ({finding.state})" for finding in self._findings if finding.target == target]
        return ", ".join([*([ticked] if target in self._marks else []), *raised]) or "Not checked"

    def about(self, finding: Finding) -> list[tuple[str, str]]:
        effect = misstatement_of(finding)
        moved = effect and (effect.remark if effect.tonnes is None else f"{write_signed(effect.tonnes, 1)} t")
        return [
            ("About", finding.about),
            ("Proposed value", write_stated(finding.proposed) if " " in finding.proposed else finding.proposed),
            ("Effect that remains", moved or ""),
        ]
