"""Which warnings of a written period are answered, and how much of its claim rests on the others."""

from collections.abc import Iterable, Sequence

from methodologies.trace.document import Json


def with_answers(checks: Iterable[Json], answers: Sequence[Json]) -> list[Json]:
    """Return the checks, each warning with the answers that hold for it, and whether they cover all of it."""
    newest = {figures: position for position, answer in enumerate(answers) for figures in answer["covers"]}
    answered = []
    for check in checks:
        positions = [newest.get(figures) for figures in check["covers"]] if check["severity"] == "warning" else [None]
        holding = [answers[position] for position in sorted({each for each in positions if each is not None})]
        shown = [{"explanation": each["explanation"], "evidence": each.get("evidence", [])} for each in holding]
        answered.append(check | {"answers": shown, "answered": None not in positions})
    return answered


def also_answered(period: Json, answers: Sequence[Json]) -> Json:
    """Return a written period with further answers, which the project file does not hold, for its open warnings."""
    checks = []
    for check in period["checks"]:
        is_open = answers and check.get("covers") and not check["answered"]
        [again] = with_answers([check], answers) if is_open else [check]
        checks.append(
            again | {"answers": check["answers"] + again["answers"]} if is_open and again["answered"] else check
        )
    answered = period | {"checks": checks}
    return answered | {"tonnes_in_doubt": tonnes_in_doubt(answered)}


def open_warnings(period: Json) -> list[Json]:
    return [check for check in period["checks"] if check["severity"] == "warning" and not check.get("answered")]


def tonnes_in_doubt(period: Json) -> float | None:
    """Return how much of a period's claim rests on unanswered warnings.

    It is None for a period without a claim, and for one that was stored by a release without the data review.
    """
    if period["claimable"] is None or "estimated_readings" not in period:
        return None
    open_stakes = (
        check["tonnes_at_stake"] for check in period["checks"] if check.get("too_high") and not check["answered"]
    )
    return float(min(sum(open_stakes), period["claimable"]))


def total_in_doubt(periods: Iterable[Json]) -> float:
    """Return the tonnes that rest on unanswered warnings in all periods that are not verified."""
    return sum(period.get("tonnes_in_doubt") or 0 for period in periods if "verified" not in period)
