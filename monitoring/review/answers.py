"""Answers that are given by a warning's code for one review, beside those that the project itself holds."""

from collections.abc import Mapping, Sequence

from methodologies.common.data_review.answers import tonnes_in_doubt
from methodologies.trace.document import Json
from monitoring.models import Review, State
from monitoring.review.frozen import Frozen
from projects.models import Project


def covers_of(warnings: Sequence[Json]) -> list[str]:
    return [figures for warning in warnings for figures in warning.get("covers", ())]


def holding_answers(review: Review, candidate: Frozen) -> dict[str, str]:
    """Return the review's drafts, less those for which the figures of a warning with tonnes at stake have changed."""
    holding = {}
    for code, text in review.answers.items():
        weighed = [each for each in candidate.open_warnings.get(code, ()) if each["tonnes_at_stake"] is not None]
        if code not in review.answered or set(covers_of(weighed)) <= set(review.answered[code]):
            holding[code] = text
    return holding


def answered_by_code(period: Json, texts: Mapping[str, str]) -> Json:
    """Return a submitted period in which each open warning has the answer that was submitted for its code."""
    checks = []
    for check in period["checks"]:
        text = None if check.get("answered") else texts.get(check["code"])
        answers: list[Json] = [*check.get("answers", ()), {"explanation": text, "evidence": []}]
        checks.append(check | {"answered": True, "answers": answers} if text else check)
    return period | {"checks": checks, "tonnes_in_doubt": tonnes_in_doubt(period | {"checks": checks})}


def answers_in_reviews(project: Project) -> list[Json]:
    """Return those of all of a project's reviews, in the form of the project's own answers."""
    reviews = project.reviews.exclude(state=State.WITHDRAWN).order_by("created_at").values_list("answers", "answered")
    return [
        {"explanation": text, "covers": covers[code]}
        for texts, covers in reviews
        for code, text in texts.items()
        if text and code in covers
    ]
