"""How a record is named in a sentence."""

import re

from methodologies.trace.wording import sentence_case


def with_noun(noun: str, record_id: str) -> str:
    """Return the id after its noun, such as "bus B-113", without repeating a noun with which the id begins.

    The id "Bus 17" gives "Bus 17", and "Business park" gives "bus Business park". The id is always kept as it was
    typed, because pages link it and stored answers hash its digits.
    """
    *qualifiers, last_word = noun.split() or [""]
    begins_with_noun = re.match(rf"{re.escape(last_word)}(?![^\W\d_])", record_id, re.IGNORECASE)
    if begins_with_noun:
        return " ".join([*qualifiers, record_id])
    return f"{noun} {record_id}".lstrip()


def heading_of(noun: str, record_id: str) -> str:
    """Return `with_noun` with a capital letter, for a heading or the start of a sentence."""
    return sentence_case(with_noun(noun, record_id))
