"""Namesakes: several rows for one entry, such as a building's row for each year, or a station and its units."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from methodologies.trace.document import Json
from methodologies.trace.wording import write_count
from monitoring.imports.reader.fields import Fields
from monitoring.imports.reader.filters import filter_answer, in_words
from monitoring.imports.reader.mapping import HEADING, Answer, Question
from monitoring.imports.reader.sheets import columns_in
from monitoring.imports.reader.unread import unread_columns

_MOST_TEXTS = 40  # in a column that sorts rows
_MOST_ANSWERS = 8


def question_about_namesakes(fields: Fields, listed: Mapping[int, Json], known_by: Sequence[str]) -> Question | None:
    """Return the question of which rows to read if several have the same `known_by` values, or else None.

    Its options are filters, such as "Year is 2022", that would remove the duplicates but keep most of the entries.
    """
    sheets = fields.rows.places["sheet"]
    keys = {line: (sheets[line], *(data.get(name) for name in known_by)) for line, data in listed.items()}
    counts = Counter(keys.values())
    doubles = [line for line, key in keys.items() if counts[key] > 1]
    if not (known_by and doubles) or fields.mapping.doubles == "keep":
        return None
    columns = unread_columns(fields)
    if fields.rows.parts and HEADING not in columns_in(fields.mapping):
        columns.insert(0, HEADING)
    # A year's rows may lack many of the buildings, but the stations' own rows have all stations.
    least = len(counts) * (0.5 if "id" in known_by else 0.95)
    filters: list[tuple[int, str, str]] = []
    for column in columns:
        kinds, texts = defaultdict(list), fields.rows.text(column).to_list()
        for line, key in keys.items():
            kinds[texts[line]].append(key)
        if len(kinds) <= _MOST_TEXTS:
            are_single = ((text, ids) for text, ids in sorted(kinds.items(), reverse=True) if len(set(ids)) == len(ids))
            filters += [(len(ids), column, text) for text, ids in are_single if len(ids) > least]
    filters.sort(key=lambda option: -option[0])
    sorting = [option for option in filters if option[1] == filters[0][1]][:_MOST_ANSWERS]
    answers = {
        f"only-{index}": filter_answer(
            f"Read only the rows where “{column}” is {in_words(text)}",
            column,
            fields.mapping,
            only=[text],
        )
        for index, (_, column, text) in enumerate(sorting)
    }
    if "id" not in known_by:
        answers["keep"] = Answer("They are different, though their names are the same: all count", {"doubles": "keep"})
    first, second = [line for line in doubles if keys[line] == keys[doubles[0]]][:2]
    where = " and ".join(dict.fromkeys(map(fields.rows.place_of, (first, second))))
    rows = write_count(len(doubles), "row")
    text = f"{rows} are for the same entry as another, such as {where}. Which rows should be imported?"
    return Question.of("doubles", text, answers) if answers else None
