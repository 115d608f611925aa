"""The question of whether several columns or labels of output are one product, which adds them up, or several."""

from collections.abc import Sequence
from typing import Any

from methodologies.common.inputs.readings import Measure
from methodologies.trace.wording import write_some
from monitoring.imports.reader.cells import Cells
from monitoring.imports.reader.mapping import Answer, Question
from monitoring.imports.reader.units import outside_brackets

ONE_PRODUCT = Answer("They are parts of one product: add them up", {"one_product": True})
SEVERAL = "Each is a product of its own"


def products_headed(headings: Sequence[str]) -> list[str]:
    """Return a product's name for each heading, as "Steam" for "Steam (t)". Headings that differ get different ones."""
    names = [" ".join(outside_brackets(heading).split()) for heading in headings]
    are_distinct = all(names) and len({name.casefold() for name in names}) == len(names)
    return [name[:100] for name in (names if are_distinct else headings)]


def doubt_about_products(read: Cells) -> Question | None:
    """Return a question if output that the files keep apart would be added together for lack of a product."""
    if "product" not in read.targets or read.pick("product") or read.mapping.one_product:
        return None
    return _about_columns(read) or _about_labels(read)


def _about_columns(read: Cells) -> Question | None:
    unnamed = {
        str(index): amount.name
        for index, amount in enumerate(read.mapping.amounts)
        if amount.of == Measure.OUTPUT and not amount.product
    }
    if len(unnamed) < 2:
        return None
    names = products_headed(list(unnamed.values()))
    changes = {"amounts": {index: {"product": name} for index, name in zip(unnamed, names, strict=True)}}
    return _question(list(unnamed.values()), changes)


def _about_labels(read: Cells) -> Question | None:
    pick = read.pick("of")
    if not (pick and pick.column):
        return None
    texts = [text for text, of in pick.labels.items() if of == Measure.OUTPUT]
    if len(texts) < 2:
        return None
    labels = dict(zip(texts, products_headed(texts), strict=True))
    return _question(texts, {"fields": {"product": {"column": pick.column, "labels": labels}}})


def _question(texts: Sequence[str], as_products: dict[str, Any]) -> Question:
    named = write_some([f"“{text}”" for text in texts], 6)
    answers = {"several": Answer(SEVERAL, as_products), "one": ONE_PRODUCT}
    return Question.of("one_product", f"{named} are read as output. Are they different products?", answers)
