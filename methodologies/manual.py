"""Generating each methodology's page of the manual. `python -m methodologies.manual FOLDER` writes the pages."""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from methodologies.catalogue import Catalogue, catalogue_of
from methodologies.clause_table import ClauseRow, Item, clause_table, title_of
from methodologies.common.checks import Rule
from methodologies.common.methodology import Methodology
from methodologies.common.requirements.assessment import Requirement
from methodologies.registry import METHODOLOGIES
from methodologies.trace.equations import Equation
from methodologies.trace.figures import Published
from methodologies.trace.sources import Text
from methodologies.trace.spreadsheet import write_equation

_SECTIONS = {Equation: "equations", Rule: "checks", Requirement: "requirements"}


def pages() -> dict[str, str]:
    return {
        f"{methodology.text.code.lower()}-v{methodology.text.version}.md": "\n".join(_lines(methodology)) + "\n"
        for methodology in METHODOLOGIES
    }


def _lines(methodology: Methodology) -> Iterator[str]:
    text, catalogue = methodology.text, catalogue_of(methodology)
    rows = clause_table(methodology, catalogue)
    in_table = {item for row in rows for item in row.items}
    yield f"<!-- `make docs` writes this page from the code. -->\n# {text.code}: {methodology.name}\n"
    yield f"Version {text.version}, {text.edition}. {methodology.summary}\n"
    if scope := methodology.sectoral_scope:
        caveat = "" if scope.confirmed else " This text does not state it, so check it with the registry."
        yield f"The sectoral scope is {scope}.{caveat}\n"
    yield "[Calculation](../calculation.md) has the rules that all share. `/methodologies/` in the product typesets"
    yield "every equation, and lists all constants and checks."
    if rows:
        yield from _paragraphs(rows)
    own, *_ = catalogue.equations.values()
    yield from _equations(text, [each for each in catalogue.all_equations if each in own or each in in_table])
    if rules := [rule for rule in catalogue.rules if rule in in_table]:
        yield from _checks(rules)
    yield from _requirements(methodology.requirements)
    yield "\n## Interpretations of the methodology\n"
    yield from (f"- **{note.title}.** {note.text}" for note in catalogue.interpretations)
    yield from _unconfirmed(catalogue)


def _paragraphs(rows: Sequence[ClauseRow]) -> Iterator[str]:
    yield "\n## Paragraph by paragraph\n"
    yield "A paragraph is *calculated* by an equation, *checked* against the project's data, or *declared* by the"
    yield "developer and assessed by the verifier.\n"
    yield "| In the text | Subject | In Tonnetrace |\n|---|---|---|"
    for row in rows:
        lines = [f"**{kind}:** {'; '.join(map(_link, items))}" for kind, items in row.treatments.items()]
        if row.clause.not_applicable:
            lines.append(f"**Not applicable:** {row.clause.not_applicable}")
        if row.clause.note:
            lines.append(row.clause.note)
        yield f"| {row.name} | {row.clause.subject} | {'<br>'.join(lines)} |"


def _link(item: Item) -> str:
    link = f"[{title_of(item)}](#{_SECTIONS[type(item)]})"
    return f"{link} ({item.severity})" if isinstance(item, Rule) else link


def _equations(text: Text, equations: Sequence[Equation]) -> Iterator[str]:
    yield "\n## Equations\n\n| Figure | Equation | Source |\n|---|---|---|"
    for equation in equations:
        source = equation.citation.source.removeprefix(f"{text.code} v{text.version}, ") if equation.citation else ""
        formula = write_equation(equation.formula, equation.symbols)
        yield f"| {equation.label} | `{equation.symbol} = {formula}` | {source} |"


def _checks(rules: Sequence[Rule]) -> Iterator[str]:
    yield "\n## Checks\n\nThe first table names these. An error leaves its period without figures.\n"
    yield from (f"- **{rule.title}** ({rule.severity} `{rule.code}`). {rule.when}" for rule in rules)


def _requirements(requirements: Sequence[Requirement]) -> Iterator[str]:
    yield "\n## Requirements\n\nA project is asked only those that apply to it.\n"
    for requirement in requirements:
        kind = "computed" if requirement.compute else "declared"
        yield f"- **{requirement.title}** ({kind}). {requirement.text}"


def _unconfirmed(catalogue: Catalogue) -> Iterator[str]:
    yield "\n## Not checked against its source\n\n| Basis | For |\n|---|---|"
    cited = [(equation.citation, equation.label) for equation in catalogue.all_equations]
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
