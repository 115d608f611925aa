"""From the bytes of a file to its JSON."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate
from typing import Any

from methodologies.common.inputs.fields import Location
from methodologies.project_file.faults import Fault, RefusedError, fault_at

MAX_FILE_BYTES = 100 * 2**20
TOO_LARGE = Fault("file", f"A project file may have up to {MAX_FILE_BYTES // 2**20} MB.")
MAX_DEPTH = 50
_NO_BRACKETS = bytes(each for each in range(256) if each not in b"[]{}")


class _WithRepeats(dict[str, Any]):
    """An object that names some key more than once. Plain JSON readers keep the last, and say nothing."""

    repeated: list[str]


def decode(content: bytes, most: int = MAX_FILE_BYTES) -> tuple[Any, list[Fault]]:
    """The JSON in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and any repeated keys in it."""
    if len(content) > most:
        raise RefusedError([TOO_LARGE])
    text = _text(content)
    if not text.strip():
        raise RefusedError([Fault("file", "The file is empty.")])
    if _is_too_deep(text):
        raise RefusedError([Fault("file", f"The JSON is nested too deeply. It may have up to {MAX_DEPTH} levels.")])
    with_repeats: list[_WithRepeats] = []

    def build(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(built := dict(pairs)) == len(pairs):
            return built
        with_repeats.append(marked := _WithRepeats(built))
        marked.repeated = [key for key, times in Counter(key for key, _ in pairs).items() if times > 1]
        return marked

    try:
        document = json.loads(text, object_pairs_hook=build)
        repeats = list(_repeats(document, ())) if with_repeats else []
    except json.JSONDecodeError as error:
        reason = error.msg.removesuffix(" at").removesuffix(" starting")
        message = f"This is not valid JSON: {reason[0].lower()}{reason[1:]}."
        if re.search(r",\s*[}\]]$", text[: error.pos + 1][-200:]):
            message = "This is not valid JSON: remove the trailing comma before this bracket."
        raise RefusedError([Fault(f"line {error.lineno}, column {error.colno}", message)]) from None
    except ValueError:
        raise RefusedError([Fault("file", "The JSON has a number with thousands of digits.")]) from None
    return document, [fault_at(location, "This key is given more than once.", document) for location in repeats]


def _is_too_deep(text: str) -> bool:
    unescaped = text.replace("\\\\", "").replace('\\"', "")
    brackets = "".join(unescaped.split('"')[::2]).encode(errors="ignore").translate(None, _NO_BRACKETS)
    return any(depth > MAX_DEPTH for depth in accumulate(1 if each in b"[{" else -1 for each in brackets))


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
            yield from _repeats(inner, (*location, step))
