"""The example buses' reviews: a validation, a verified period, and a period in mid-review. All of it is made up."""

from dataclasses import dataclass

from monitoring.examples.audits import conclude_all, write_record
from monitoring.examples.paperwork import complete_paperwork
from monitoring.models import Finding, Reading
from monitoring.review import findings, marks, obstacles, samples, workflow
from monitoring.review.access import ReviewParticipant
from monitoring.review.engagements import engage
from monitoring.submissions.snapshot import SubmissionSnapshot
from projects.access import Actor
from projects.models import Project

_ANSWERS = {
    "meter.late": "The laboratory had no date before the end of January. We accept the correction.",
    "meter.failed": "The laboratory found that the dispenser read too high, which lowers the claim.",
    "bus.lifetime": "The ages are those of the depot's register.",
}


@dataclass(frozen=True)
class ExampleUsers:
    """The people in the example reviews: the developer, the lead reviewer and the technical reviewer (`second`)."""

    developer: Actor
    lead: Actor
    second: Actor


def _in_review(cast: ExampleUsers, project: Project, engagement: int, period: int | None) -> ReviewParticipant:
    """Create a review, answer its warnings and findings, submit it and start it. Return the lead reviewer."""
    review = workflow.begin_review(actor=cast.developer, project=project, engagement=engagement, period=period)
    developer, codes = ReviewParticipant(cast.developer, review), obstacles.candidate(review).warnings
    workflow.answer_warnings(
        seat=developer, answers={code: _ANSWERS.get(code, "Made up: we have checked it.") for code in codes}
    )
    for finding in findings.findings_of(review):
        findings.reply(
            seat=developer, label=finding.label, text="The depot has kept a photograph of each odometer since March."
        )
    workflow.act(seat=developer, name="submit")
    workflow.act(seat=(lead := ReviewParticipant(cast.lead, review)), name="start")
    return lead


def _approve(cast: ExampleUsers, lead: ReviewParticipant, opinion: str) -> None:
    conclude_all(lead)
    write_record(lead, cast.second.user)
    workflow.act(seat=lead, name="refer", text="I found nothing material.")
    workflow.act(seat=ReviewParticipant(cast.second, lead.review), name="approve", text=opinion, strict=True)


def _check_a_sample(lead: ReviewParticipant, seed: int, size: int, how_many: int) -> list[Reading]:
    """Draw a sample, mark the first `how_many` of its readings as agreeing with their evidence, and return the rest."""
    samples.draw_sample(seat=lead, size=size, seed=seed)
    readings = samples.sampled_readings(lead.review, SubmissionSnapshot.of(lead.review))
    marks.mark_all(seat=lead, found={f"reading:{reading.number}": reading.quantity for reading in readings[:how_many]})
    return readings[how_many:]


def review_buses(cast: ExampleUsers, project: Project) -> None:
    complete_paperwork(cast.developer, project)
    verifier = cast.lead.memberships[0].organisation.name
    engagement = engage(actor=cast.developer, project=project, verifier=verifier).pk
    _approve(cast, _in_review(cast, project, engagement, None), "Made up: the design meets the methodology.")

    lead = _in_review(cast, project, engagement, 1)
    _check_a_sample(lead, seed=2021, size=200, how_many=200)
    text = "Odometers are copied by hand. Keep a photograph of each monthly reading."
    findings.raise_finding(seat=lead, kind=Finding.Kind.FAR, title="Evidence for odometer readings", text=text)
    _approve(cast, lead, "Made up: the reductions are stated fairly, and free of material misstatement.")

    lead = _in_review(cast, project, engagement, 2)
    fill = next(reading for reading in _check_a_sample(lead, seed=2022, size=12, how_many=6) if reading.stream.fuel)
    invoiced, target = f"{fill.amount + 900} {fill.stream.unit}", f"reading:{fill.number}"
    marks.mark(seat=lead, target=target, found=invoiced)
    title, text = "A month's LNG is below the dispenser's log", "The log has 900 kg more than was entered. Correct it."
    findings.raise_finding(seat=lead, kind=Finding.Kind.CAR, title=title, text=text, target=target, proposed=invoiced)
    question = findings.raise_finding(
        seat=lead,
        kind=Finding.Kind.CL,
        title="The logs of bus B-117",
        text="Why do they fall short of its odometer?",
        target="requirement:odometers_against_logs",
    )
    findings.reply(
        seat=ReviewParticipant(cast.developer, lead.review),
        label=question.label,
        text="Its runs to the workshop were not logged.",
    )
