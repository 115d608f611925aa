"""What the tests of imports do again and again."""

import json
from pathlib import Path

from tests.people import Partner

SAMPLES = Path(__file__).with_name("samples")


def document(name, **changes):
    """One of the small made-up projects, all of which start in 2022."""
    return json.loads((SAMPLES / "projects" / f"{name.removesuffix('.json')}.json").read_text()) | changes


def project(owner, name, **changes):
    return Partner(owner, owner.imports(document(name, **changes)))


def choose(api, item, *meanings):
    """Answer one question or offer after another, each with the option whose words start so."""
    for meaning in meanings:
        asked = [*item["preview"]["questions"], *item["preview"]["offers"]]
        fitting = [
            {each["key"]: option}
            for each in asked
            for option, text in each["options"].items()
            if text.startswith(meaning)
        ]
        assert fitting, (meaning, asked)
        item = api.answer(item, fitting[0])
    return item


def asked(item):
    return [each["key"] for each in item["preview"]["questions"]]


def sure(api, files, **more):
    """Upload what must be stored with no question."""
    item = api.upload(files, store=True, **more)
    assert item["state"] == "stored", {
        key: item["preview"][key] for key in ("questions", "warnings", "problems", "refusal")
    }
    return item


def settled(api, files, *meanings, **more):
    """Upload what must not be stored unseen, answer it, and store it."""
    item = api.upload(files, store=True, **more)
    assert item["state"] in ("needs_answer", "ready"), item
    item = api.store(choose(api, item, *meanings))
    assert item.get("state") == "stored", item
    return item


def readings(api):
    """Each as its days and its quantity, such as "2022-01-01..2022-01-31 5 kWh", in the order of time."""
    return sorted(
        f"{each.get('date') or each['start'] + '..' + each['end']} {each['quantity']}" for each in api.listed()
    )


def quantities(api):
    return [each.split(maxsplit=1)[1] for each in readings(api)]
