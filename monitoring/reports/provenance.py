"""Where a figure or a reading comes from, in words."""

from collections.abc import Iterator

from methodologies.common.days import Span
from methodologies.common.readings.totals import Stream, describe
from methodologies.trace.document import Json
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
    """Of a figure that is not calculated."""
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
    return ", ".join(dict.fromkeys(each["name"] for each in holder.get("evidence") or ()))


def series_of(stream: Stream) -> str:
    return f"{stream.asset or 'Whole project'} · {describe(stream)}{f' on route {stream.route}' * bool(stream.route)}"


def reading_in_words(stream: Stream, row: Json) -> str:
    """For a row of a listing."""
    quantity = write_stated(f"{row['amount']} {stream.unit}")
    return f"{quantity}, {Span(row['start'], row['end'])}. {row['origin']}."


def verdict_on(requirement: Json) -> str:
    points = [each["message"] for each in requirement["points"]]
    more = [f"And {len(points) - 5:,} more."] if len(points) > 5 else []
    return " ".join([f"{_STANDINGS[requirement['standing']]}.", *points[:5], *more])


def values_in(data: object, path: str = "") -> Iterator[tuple[str, str]]:
    """Those of an entry as text, each with its dotted path."""
    if isinstance(data, dict):
        yield from (each for key, inner in data.items() for each in values_in(inner, f"{path}{key}."))
    elif isinstance(data, list):
        is_plain = not any(isinstance(each, dict) for each in data)
        yield path[:-1], write_some(list(map(str, data)), 10) if is_plain else write_count(len(data), "value")
    else:
        yield path[:-1], str(data).replace("_", " ")
