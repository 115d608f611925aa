"""Project files with their expected results. Each says under "about" whether its data is made up."""

import json
from pathlib import Path

FOLDER = Path(__file__).parent
NAMES = sorted(path.stem for path in FOLDER.glob("*.json"))


def case(name):
    """The project, without its notes."""
    document = json.loads((FOLDER / f"{name}.json").read_bytes())
    return {key: value for key, value in document.items() if key not in ("about", "expected")}


def expected(name):
    return json.loads((FOLDER / f"{name}.json").read_bytes())["expected"]
