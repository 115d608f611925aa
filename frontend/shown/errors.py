"""Merging the errors of one kind, so that one missing column is one line and not forty."""

from collections.abc import Iterable

from methodologies.trace.document import Json
from methodologies.trace.wording import write_count

_MOST_DETAILS = 200


def merged(checks: Iterable[Json]) -> list[Json]:
    """Return the checks with one error for each kind, which is a code and a field. Warnings stay as they are.

    A merged error has the key `alike`, which is the number of errors that it stands for.
    """
    kinds: dict[object, dict[str, Json]] = {}
    for position, check in enumerate(checks):
        about = check["about"]
        kind = (check["code"], about["section"], about["field"]) if check["severity"] == "error" else position
        kinds.setdefault(kind, {}).setdefault(check["message"], check)
    return [_as_one(list(alike.values())) for alike in kinds.values()]


def _as_one(alike: list[Json]) -> Json:
    first, *others = alike
    if not others:
        return first
    details = [check["message"] for check in others[:_MOST_DETAILS]]
    if len(others) > _MOST_DETAILS:
        details.append(f"And {len(others) - _MOST_DETAILS:,} more.")
    more = write_count(len(others), "more error is", "more errors are")
    return first | {
        "message": f"{first['message']} {more} of this kind.",
        "details": details,
        "alike": len(alike),
        "is_about_several": any(check["about"] != first["about"] for check in others),
    }
