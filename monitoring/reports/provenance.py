"""Descriptions in words of where a figure or a reading comes from."""

from collections.abc import Iterator

from methodologies.common.days import Span
from methodologies.common.readings.totals import Stream, describe
from methodologies.trace.document import Json
from methodologies.trace.titles import with_noun
from methodologies.trace.wording import write_count, write_some, write_stated

UNCONFIRMED = "not checked against its source"
_STANDINGS = {
    "met": "Met",
    "explained": "Falls short, and is explained",
    "no_evidence": "Declared as met, with no evidence",
    "open": "Not answered",
    "unmet": "Not met",
}


def citation_of(figure: Json) -> str:
    citation = figure.get("citation", {"source": "", "confirmed": True})
    return str(citation["source"] if citation["confirmed"] else f"{citation['source']} ({UNCONFIRMED})")


def source_of(figure: Json) -> str:
    """Return in words the source of a figure that is not calculated."""
    if figure["kind"] != "stated":
        return " ".join([citation_of(figure), *figure.get("notes", ())]).strip()
    source = figure.get("source", {"label": "Entered by the developer"})
    parts = (
        source["label"],
        source.get("reference"),
        source.get("reason") and f"Why no better one: {source['reason']}",
    )
    return ". ".join(part.removesuffix(".") for part in parts if part)


def evidence_of(holder: Json) -> str:
    return ", ".join(dict.fromkeys(file["name"] for file in holder.get("evidence") or ()))


def series_of(stream: Stream) -> str:
    route = f" on {with_noun('route', stream.route)}" if stream.route else ""
    return f"{stream.asset or 'Whole project'} · {describe(stream)}{route}"


def reading_in_words(stream: Stream, row: Json) -> str:
    """Return the quantity, days and origin of a row of `ListedReadingRows`, in words."""
    quantity = write_stated(f"{row['amount']} {stream.unit}")
    return f"{quantity}, {Span(row['start'], row['end'])}. {row['origin']}."


def standing_of(requirement: Json) -> str:
    return _STANDINGS[requirement["standing"]]


def verdict_on(requirement: Json) -> str:
    points = [point["message"] for point in requirement["points"]]
    more = [f"And {len(points) - 5:,} more."] if len(points) > 5 else []
    return " ".join([f"{standing_of(requirement)}.", *points[:5], *more])


def values_in(data: object, path: str = "") -> Iterator[tuple[str, str]]:
    """Yield the dotted path and the text of each value in an entry. A list is summarised as one value."""
    if isinstance(data, dict):
        yield from (pair for key, inner in data.items() for pair in values_in(inner, f"{path}{key}."))
    elif isinstance(data, list):
        is_plain = not any(isinstance(item, dict) for item in data)
        yield path[:-1], write_some(list(map(str, data)), 10) if is_plain else write_count(len(data), "value")
    else:
        yield path[:-1], str(data).replace("_", " ")
