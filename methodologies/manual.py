"""Generating each methodology's page of the manual. `python -m methodologies.manual FOLDER` writes the pages."""

import sys
from collections.abc import Iterator
from pathlib import Path

from methodologies.catalogue import catalogue_of
from methodologies.common.methodology import Methodology
from methodologies.registry import METHODOLOGIES
from methodologies.trace.figures import Published
from methodologies.trace.spreadsheet import write_equation


def pages() -> dict[str, str]:
    return {
        f"{methodology.text.code.lower()}-v{methodology.text.version}.md": "\n".join(_lines(methodology)) + "\n"
        for methodology in METHODOLOGIES
    }


def _lines(methodology: Methodology) -> Iterator[str]:
    text, catalogue = methodology.text, catalogue_of(methodology)
    yield f"<!-- `make docs` writes this page from the code. -->\n# {text.code}: {methodology.name}\n"
    yield f"Version {text.version}, {text.edition}. {methodology.summary}\n"
    yield "[Calculation](../calculation.md) has the rules that all share. `/methodologies/` in the product typesets"
    yield "every equation, and lists the constants and checks.\n"
    yield "## Equations\n\n| Figure | Equation | Source |\n|---|---|---|"
    for equation in next(iter(catalogue.equations.values())):
        source = equation.citation.source.removeprefix(f"{text.code} v{text.version}, ") if equation.citation else ""
        formula = write_equation(equation.formula, equation.symbols)
        yield f"| {equation.label} | `{equation.symbol} = {formula}` | {source} |"
    yield "\n## Interpretations of the methodology\n"
    yield from (f"- **{note.title}.** {note.text}" for note in catalogue.interpretations)
    yield "\n## Not checked against its source\n\n| Basis | For |\n|---|---|"
    cited = [(eq.citation, eq.label) for equations in catalogue.equations.values() for eq in equations]
    cited += [
        (factor.origin.citation, f"{factor.label} ({factor})")
        for factor in catalogue.factors
        if isinstance(factor.origin, Published)
    ]
    unconfirmed: dict[str, dict[str, None]] = {}
    for citation, label in cited:
        if citation and not citation.confirmed:
            unconfirmed.setdefault(citation.source, {})[label] = None
    yield from (f"| {source} | {'; '.join(labels)} |" for source, labels in unconfirmed.items())


if __name__ == "__main__":
    for name, page in pages().items():
        Path(sys.argv[1], name).write_text(page, encoding="utf-8")
