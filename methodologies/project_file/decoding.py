"""Decoding a project file's bytes as JSON, within limits on size and depth."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, islice
from typing import Any

from methodologies.common.inputs.fields import Location, shown
from methodologies.common.inputs.stopping import MOST_FAULTS
from methodologies.project_file.faults import Fault, RefusedError, fault_at

MAX_FILE_BYTES = 100 * 2**20
TOO_LARGE = Fault("file", f"A project file may have up to {MAX_FILE_BYTES // 2**20} MB.")
MAX_DEPTH = 50
# In a 100 MB file, these allow an object or list every 21 bytes and a value every 9. Readings and deliveries are less
# dense than that, so real files reach the size limit first.
MAX_COLLECTIONS, MAX_VALUES = 5_000_000, 12_000_000
_NO_PUNCTUATION = bytes(byte for byte in range(256) if byte not in b'[]{},"')
_CHARACTERS_AT_ONCE = 2**20


class _WithRepeats(dict[str, Any]):
    """A JSON object that has some key more than once. Ordinary JSON readers silently keep the last value."""

    repeated: list[str]


def decode(content: bytes, most: int = MAX_FILE_BYTES) -> tuple[Any, list[Fault]]:
    """Decode UTF-8, UTF-16 or UTF-32 JSON. Return it with a fault for each repeated key, or raise `RefusedError`.

    `most` is the size limit in bytes. The limits on the number of values, lists and objects are set for 100 MB.
    They shrink in proportion if `most` is smaller than that, and grow in proportion if the content is larger.
    """
    if len(content) > most:
        raise RefusedError([TOO_LARGE])
    text = _text(content)
    if not text or text.isspace():
        raise RefusedError([Fault("file", "The file is empty.")])
    _require_modest(text, min(most, max(len(content), MAX_FILE_BYTES)) / MAX_FILE_BYTES)
    with_repeats: list[_WithRepeats] = []

    def build(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(built := dict(pairs)) == len(pairs):
            return built
        with_repeats.append(marked := _WithRepeats(built))
        marked.repeated = [key for key, times in Counter(key for key, _ in pairs).items() if times > 1]
        if len(with_repeats) == MOST_FAULTS:
            message = f"{MOST_FAULTS:,} objects give a key more than once, such as {shown(marked.repeated[0])}."
            raise RefusedError([Fault("file", f"{message} Checking stopped there, so there may be more faults.")])
        return marked

    try:
        document = json.loads(text, object_pairs_hook=build)
        repeats = list(islice(_repeats(document, ()), MOST_FAULTS)) if with_repeats else []
    except RefusedError:
        raise
    except json.JSONDecodeError as error:
        reason = error.msg.removesuffix(" at").removesuffix(" starting")
        message = f"This is not valid JSON: {reason[0].lower()}{reason[1:]}."
        if re.search(r",\s*[}\]]$", text[: error.pos + 1][-200:]):
            message = "This is not valid JSON: remove the trailing comma before this bracket."
        raise RefusedError([Fault(f"line {error.lineno}, column {error.colno}", message)]) from None
    except ValueError:
        raise RefusedError([Fault("file", "The JSON has a number with thousands of digits.")]) from None
    return document, [fault_at(location, "This key is given more than once.", document) for location in repeats]


def _require_modest(text: str, scale: float) -> None:
    """Raise `RefusedError` if the JSON is nested too deeply or has too many values to be decoded safely.

    A limit on bytes is not enough: a list of empty objects takes 25 times its file size in memory.
    """
    most_collections, most_values = round(MAX_COLLECTIONS * scale), round(MAX_VALUES * scale)
    collections = values = depth = 0
    for punctuation in _punctuation(text):
        brackets = punctuation.replace(b",", b"")
        depths = list(accumulate((1 if bracket in b"[{" else -1 for bracket in brackets), initial=depth))
        if max(depths) > MAX_DEPTH:
            raise RefusedError([Fault("file", f"The JSON is nested too deeply. It may have up to {MAX_DEPTH} levels.")])
        depth, opened = depths[-1], brackets.count(b"[") + brackets.count(b"{")
        collections += opened
        values += opened + punctuation.count(b",")  # an empty list or object counts as holding one value
        if collections > most_collections or values > most_values:
            message = f"The JSON may have up to {most_values:,} values, and {most_collections:,} objects and lists."
            raise RefusedError([Fault("file", message)])


def _punctuation(text: str) -> Iterator[bytes]:
    """Yield the brackets and commas that are outside quotation marks, a stretch of the text at a time."""
    unescaped = text.replace("\\\\", "").replace('\\"', "")
    quotes = 0
    for start in range(0, len(unescaped), _CHARACTERS_AT_ONCE):
        stretch = unescaped[start : start + _CHARACTERS_AT_ONCE].encode(errors="ignore")
        parts = stretch.translate(None, _NO_PUNCTUATION).split(b'"')
        yield b"".join(parts[quotes % 2 :: 2])
        quotes += len(parts) - 1


def _text(content: bytes) -> str:
    encoding = json.detect_encoding(content)
    try:
        return content.decode(encoding).removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, errors="ignore").count("\n") + 1
        message = "This is not text in UTF-8 or UTF-16. If it is a project file, save it again in the encoding UTF-8."
        raise RefusedError([Fault(f"line {line}", message)]) from None


def _repeats(value: Any, location: Location) -> Iterator[Location]:
    if isinstance(value, _WithRepeats):
        yield from ((*location, key) for key in value.repeated)
    if isinstance(value, dict | list):
        for step, inner in value.items() if isinstance(value, dict) else enumerate(value):
            if inner and isinstance(inner, dict | list):
                yield from _repeats(inner, (*location, step))
