"""The parts of a verifier's report that are about values: materiality, samples, and each finding's tonnes."""

from functools import cached_property

from methodologies.trace.wording import write_count, write_day, write_percent, write_signed
from monitoring.models import Finding, Review, Sample
from monitoring.reports.contents import sections
from monitoring.reports.contents.blocks import Blocks, aside, facts, heading, noted, paragraph, table, tonnes
from monitoring.review import findings, samples, targets
from monitoring.review.differences import right_values
from monitoring.review.earlier import first_misstatement
from monitoring.review.materiality import KnownDifference, Materiality, materiality_of, misstatement_of
from monitoring.review.projection import Projection
from monitoring.review.proposals import write_value
from monitoring.review.risk import RiskRanking
from monitoring.submissions.snapshot import SubmissionSnapshot

_IN_THE_REVIEW = "the review's pages list"
_CHECKED = {"What": 4, "Value>": 1.5, "Found>": 1.5, "Result": 1.6}
_DIFFERENCES = {"What": 4, "Submitted>": 1.5, "Should be>": 1.5, "Effect by itself, t>": 1.6}


def _signed(amount: float) -> str:
    return f"{write_signed(amount, 1)} t"


def effect_when_raised(finding: Finding) -> str:
    effect = first_misstatement(finding)
    return _signed(effect.tonnes) if effect and effect.tonnes else ""


class ReviewChecks:
    """The blocks that report what a verifier checked in one review, and what the errors found come to."""

    def __init__(self, review: Review, frozen: SubmissionSnapshot) -> None:
        self._review, self._frozen = review, frozen
        self._marked = list(review.marks.order_by("pk").values_list("target", flat=True))
        self._values = right_values(review, frozen)
        self._findings = findings.by_target(frozen, findings.findings_of(review))

    @cached_property
    def _materiality(self) -> Materiality:
        return materiality_of(self._review, self._frozen)

    def materiality(self) -> Blocks:
        total, claim = self._materiality, ""
        scale = "microscale" if total.is_microscale else "small-scale"
        verdict = f"{_signed(total.uncorrected)}, which is {self._against(total.uncorrected)}"
        if total.differences and total.claim is not None and total.claim_change is not None:
            claim = (
                f"{total.claim:,} t in place of {total.claim - total.claim_change:,} t, after the limit and any deficit"
            )
        yield facts(
            [
                ("Threshold", f"{write_percent(total.share)} of the reductions ({scale}): {tonnes(total.threshold)} t"),
                ("Uncorrected effects", f"They leave no claim. {total.blocked}" if total.blocked else verdict),
                ("Claim if corrected", f"{claim}, which is a material change" if total.is_claim_exceeded else claim),
                ("Not calculable", f"{total.not_calculable} of the proposed values" if total.not_calculable else ""),
            ]
        )
        if total.differences:
            remark = "The period was calculated once with all of these, so their joint effect need not be their sum."
            yield aside(remark, leads=True)
            yield from sections.some_of(_DIFFERENCES, list(map(_difference, total.differences)), _IN_THE_REVIEW)

    def _against(self, amount: float) -> str:
        return "above the threshold" if abs(amount) > self._materiality.threshold else "within the threshold"

    def evaluation(self) -> Blocks:
        """Yield how much of the readings was checked, and what the sample's errors project to."""
        if not self._frozen.period:
            return
        covered = RiskRanking(self._frozen).covered(self._review) or 0
        yield paragraph(f"Of the tonnes that rest on readings, {write_percent(round(covered, 3))} have been checked.")
        if (projection := self._materiality.projection) and projection.checked and not self._materiality.blocked:
            yield from self._projection(projection)

    def values_checked(self) -> Blocks:
        """Yield each sampled reading, and then the other values that were checked."""
        frozen = self._frozen
        for sample in self._review.samples.order_by("pk"):
            yield from self._sample(sample)
        drawn = {f"reading:{reading.number}" for reading in samples.sampled_readings(self._review, frozen)}
        found = (key for key, value in self._values.items() if value.found and not value.is_of_other_period)
        keys = [key for key in dict.fromkeys([*found, *self._marked]) if key not in drawn]
        others = targets.all_followed(frozen, [key for key in keys if not key.startswith("requirement:")]).values()
        if drawn:
            yield heading("Other values and entries", 2)
        yield from sections.some_of(_CHECKED, [self._row(target) for target in others if target], _IN_THE_REVIEW)

    def _projection(self, projection: Projection) -> Blocks:
        yield heading("Evaluation of the sample", 2)
        yield aside(
            "Readings were drawn in proportion to the tonnes that an error in them would move (monetary-unit "
            "sampling). Each kind's mean error rate is projected onto its unchecked readings, and the upper bound is "
            "Stringer's. An error below 0 overstates the reductions. Annex 4 lists this review's readings. "
            "Those of any earlier review of the period count too.",
            leads=True,
        )
        checked = f"{write_count(projection.checked, 'reading')}, of which {projection.differing:,} differed"
        size = None if self._materiality.is_bound_within else projection.suggested_size
        yield facts(
            [
                ("Population", f"{tonnes(projection.population, 'baseline')} t rest on readings"),
                ("Checked", checked + (f"; {projection.isolated} shown to be isolated" if projection.isolated else "")),
                ("Known error", _signed(projection.known)),
                ("Projected error", f"{_signed(projection.projected)}, which is {self._against(projection.projected)}"),
                (
                    f"Upper bound, at {write_percent(projection.confidence)}",
                    f"{_signed(projection.upper_bound)}, which is {self._against(min(projection.upper_bound, 0))}",
                ),
                (
                    "Suggested sample",
                    f"About {write_count(size, 'reading')}, for a bound within the threshold" if size else "",
                ),
            ]
        )

    def _sample(self, sample: Sample) -> Blocks:
        name = "Extension" if sample.extends_id else "Sample"
        yield heading(f"{name} of {write_day(sample.made_at)}, with the seed {sample.seed}", 2)
        rows = [
            self._row(targets.of_reading(reading)) if reading else [f"Reading {number}", "Removed", "", ""]
            for number, reading in samples.drawn_in(self._frozen, sample)
        ]
        yield table(_CHECKED, rows)

    def _row(self, target: targets.ReviewTarget) -> list[object]:
        value, verdicts = self._values.get(target.key), []
        if value and value.found:
            verdicts.append("Differs" if value.differs else "Checked")
        elif target.key in self._marked:
            verdicts.append("Checked")
        about_it = {*(value.findings if value else ()), *self._findings.get(target.key, ())}
        verdicts += [f"{finding} ({finding.state})" for finding in sorted(about_it, key=lambda finding: finding.pk)]
        title = noted(target.title, f"Isolated: {value.isolated}") if value and value.isolated else target.title
        return [title, target.value, write_value(value.found) if value else "", ", ".join(verdicts) or "Not checked"]

    def about(self, finding: Finding) -> list[tuple[str, str]]:
        effect = misstatement_of(finding)
        moved = effect and (effect.remark if effect.tonnes is None else _signed(effect.tonnes))
        if moved and finding.state == Finding.State.WITHDRAWN:
            moved = "None, since it is withdrawn"
        return [
            ("About", finding.about),
            ("Proposed value", write_value(finding.proposed)),
            ("Effect when raised", "" if (first := effect_when_raised(finding)) == moved else first),
            ("Effect that remains, by itself", moved or ""),
        ]


def _difference(difference: KnownDifference) -> list[object]:
    source = ", ".join(difference.findings).replace("-", " ") or "From the evidence"
    if difference.tonnes is None:
        return [noted(difference.about, f"{source}. {difference.remark}"), difference.submitted, difference.right, "–"]
    source = ". ".join(filter(None, (source, difference.remark)))
    return [noted(difference.about, source), difference.submitted, difference.right, write_signed(difference.tonnes, 1)]
