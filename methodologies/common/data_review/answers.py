"""Functions that match answers to the warnings in a result's JSON, and total the tonnes still in doubt."""

from collections.abc import Iterable, Sequence

from methodologies.trace.document import Json


def with_answers(checks: Iterable[Json], answers: Sequence[Json]) -> list[Json]:
    """Return the checks with two keys added: `answers`, the explanations that apply, and the flag `answered`.

    A warning is answered once every value that it doubts (the hashes in `covers`) has an answer. An error never is.
    """
    newest = {digest: position for position, answer in enumerate(answers) for digest in answer["covers"]}
    answered = []
    for check in checks:
        positions = [newest.get(digest) for digest in check["covers"]] if check["severity"] == "warning" else [None]
        holding = [answers[position] for position in sorted({index for index in positions if index is not None})]
        shown = [{"explanation": answer["explanation"], "evidence": answer.get("evidence", [])} for answer in holding]
        answered.append(check | {"answers": shown, "answered": None not in positions})
    return answered


def also_answered(period: Json, answers: Sequence[Json]) -> Json:
    """Return a period's JSON with `answers` applied to its unanswered warnings, and `tonnes_in_doubt` updated.

    This is for answers that are stored outside the project file.
    """
    checks = []
    for check in period["checks"]:
        is_open = answers and check.get("covers") and not check["answered"]
        [matched] = with_answers([check], answers) if is_open else [check]
        checks.append(
            matched | {"answers": check["answers"] + matched["answers"]} if is_open and matched["answered"] else check
        )
    answered = period | {"checks": checks}
    return answered | {"tonnes_in_doubt": tonnes_in_doubt(answered)}


def open_warnings(period: Json) -> list[Json]:
    return [check for check in period["checks"] if check["severity"] == "warning" and not check.get("answered")]


def tonnes_in_doubt(period: Json) -> float | None:
    """Return the tonnes by which unanswered warnings say the claim may be too high. This never exceeds the claim.

    Return None for a period without a claim, and for one that was stored by a release without the data review.
    """
    if period["claimable"] is None or "estimated_readings" not in period:
        return None
    open_stakes = (
        check["tonnes_at_stake"] for check in period["checks"] if check.get("too_high") and not check["answered"]
    )
    return float(min(sum(open_stakes), period["claimable"]))


def total_in_doubt(periods: Iterable[Json]) -> float:
    """Return the sum of `tonnes_in_doubt` over the periods that are not verified."""
    return sum(period.get("tonnes_in_doubt") or 0 for period in periods if "verified" not in period)
