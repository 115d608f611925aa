"""Answers that a developer gives within a review: one text for all warnings with a code, such as "meter.late".

They are stored on the review, separately from the project's own `answers` section.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from uuid import UUID

from django.db.models import QuerySet

from methodologies.common.data_review.answers import also_answered, tonnes_in_doubt
from methodologies.trace.document import Json
from monitoring.models import Period, Review, State, Submission
from monitoring.submissions.snapshot import SubmissionSnapshot
from projects.definition import Definition
from projects.models import Project


def covers_of(warnings: Sequence[Json]) -> list[str]:
    return [figures for warning in warnings for figures in warning.get("covers", ())]


def holding_answers(review: Review, candidate: SubmissionSnapshot) -> dict[str, str]:
    """Return the review's draft answers that still apply to `candidate`, by warning code.

    An answer lapses when a warning with that code doubts figures that were not in doubt when the answer was written.
    Only warnings that have a `tonnes_at_stake` can make an answer lapse.
    """
    holding = {}
    for code, text in review.answers.items():
        weighed = [check for check in candidate.open_warnings.get(code, ()) if check["tonnes_at_stake"] is not None]
        if code not in review.answered or set(covers_of(weighed)) <= set(review.answered[code]):
            holding[code] = text
    return holding


def suggested_answers(review: Review, candidate: SubmissionSnapshot) -> dict[str, str]:
    """Return, by warning code, what the developer has already written about a cause that has not changed.

    That is their answer for an earlier period, or their reason for a default. A warning about this period's own
    readings gets no suggestion, since its cause is new.
    """
    earlier: dict[str, str] = {}
    for answers in (
        review.project.reviews.exclude(pk=review.pk).order_by("created_at").values_list("answers", flat=True)
    ):
        earlier |= {code: text for code, text in answers.items() if text}
    suggested = {}
    for code, alike in candidate.open_warnings.items():
        about_readings = (check for check in alike if check["about"]["section"] == "readings")
        is_new = any((check["end"] or "9") >= candidate.periods[0]["start"] for check in about_readings)
        if not is_new and (text := earlier.get(code) or _reason_for_default(candidate.definition, alike[0]["about"])):
            suggested[code] = text
    return suggested


def _reason_for_default(definition: Definition, about: Json) -> str:
    entries = definition.entries.get(about["section"], {})
    entry = next((data for data in entries.values() if data.get("id") == about["id"]), {})
    if about["field"] in entry:  # the warning is about a stated value
        return ""
    defaults = (
        source for key, source in entry.get("sources", {}).items() if source["kind"] == "ipcc" and key not in entry
    )
    return " ".join(dict.fromkeys(source["reason"] for source in defaults if source.get("reason")))


def as_submitted(periods: Sequence[Json], submission: Submission) -> list[Json]:
    """Return `periods` with the submission's answers added to the warnings of the last (reviewed) period."""
    return [*periods[:-1], *(_answered_by_code(period, submission.answers) for period in periods[-1:])]


def _answered_by_code(period: Json, texts: Mapping[str, str]) -> Json:
    checks = []
    for check in period["checks"]:
        text = None if check.get("answered") else texts.get(check["code"])
        answers: list[Json] = [*check.get("answers", ()), {"explanation": text, "evidence": []}]
        checks.append(check | {"answered": True, "answers": answers} if text else check)
    return period | {"checks": checks, "tonnes_in_doubt": tonnes_in_doubt(period | {"checks": checks})}


def _by_period(reviews: QuerySet[Review]) -> defaultdict[int | None, list[Json]]:
    """Return the reviews' answers by the primary key of their period."""
    answered = reviews.exclude(state=State.WITHDRAWN).exclude(answered={}).order_by("created_at")
    answers: defaultdict[int | None, list[Json]] = defaultdict(list)
    for period, texts, covers in answered.values_list("period", "answers", "answered"):
        answers[period] += [{"explanation": texts[code], "covers": covers[code]} for code in covers if texts.get(code)]
    return answers


def answers_of_reviews(projects: Collection[UUID]) -> dict[tuple[UUID, str], list[Json]]:
    """Return the answers in many projects' reviews, by project and by the first day of the period, in two queries."""
    answers = _by_period(Review.objects.filter(project__in=projects))
    periods = Period.objects.filter(project__in=projects).values_list("pk", "project", "start")
    return {(project, str(start)): answers[pk] for pk, project, start in periods}


def with_answers_of_reviews(project: Project, periods: Sequence[Json]) -> list[Json]:
    """Return the periods of `project.revision`, each with the answers given in its own review."""
    answers = _by_period(project.reviews.all())
    if not answers:
        return list(periods)
    by_start = {data["start"]: answers[pk] for pk, data in Definition.of(project).listed(Period.section)}
    return [also_answered(period, by_start.get(period["start"], [])) for period in periods]
