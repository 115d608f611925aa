"""The table that accounts for every clause of a methodology's text, from what the code cites."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum

from methodologies.catalogue import Catalogue
from methodologies.citations import clauses_cited
from methodologies.common.checks import Rule
from methodologies.common.claim.limits import EXCEEDED, limit_for_year
from methodologies.common.methodology import Methodology
from methodologies.common.requirements.assessment import Requirement
from methodologies.common.requirements.clauses import Clause
from methodologies.trace.equations import Equation
from methodologies.trace.figures import Figure, Published
from methodologies.trace.sources import Interpretation

Item = Equation | Rule | Requirement | Figure | Interpretation


class Treatment(StrEnum):
    CALCULATED = "Calculated"  # by an equation
    CHECKED = "Checked"  # against the project's data, by a check or a computed requirement
    DECLARED = "Declared"  # by the developer


@dataclass(frozen=True)
class ClauseRow:
    """A clause with all that cites it, or that it names."""

    clause: Clause
    items: Sequence[Item]

    @property
    def name(self) -> str:
        return self.clause.name[0].upper() + self.clause.name[1:]

    @property
    def treatments(self) -> dict[Treatment, list[Item]]:
        """Return the items by the way in which they treat the clause. A constant or an interpretation treats none."""
        by_treatment = {kind: [item for item in self.items if _treatment(item) is kind] for kind in Treatment}
        return {kind: items for kind, items in by_treatment.items() if items}


def clause_table(methodology: Methodology, catalogue: Catalogue) -> list[ClauseRow]:
    """Return a row for each clause. Raise `LookupError` if one names an equation, check or requirement that is gone."""
    cited: dict[Clause, list[Item]] = {clause: [] for clause in methodology.clauses}
    for item, words in citations_of(methodology, catalogue):
        for name in clauses_cited(words, methodology.text):
            for clause in clauses_named(name, methodology.clauses):
                cited[clause].append(item)
    return [
        ClauseRow(clause, list(dict.fromkeys([*items, *_named_by(clause, methodology, catalogue)])))
        for clause, items in cited.items()
    ]


def citations_of(methodology: Methodology, catalogue: Catalogue) -> Iterator[tuple[Item, str]]:
    """Yield each item of the reference page with words of its own that may cite clauses."""
    for equation in catalogue.all_equations:
        if equation.citation:
            yield equation, equation.citation.source
            yield from ((interpretation, equation.citation.source) for interpretation in equation.interpretations)
    yield limit_for_year, methodology.limit.citation.source
    yield EXCEEDED, methodology.limit.citation.source
    yield from ((requirement, requirement.paragraphs) for requirement in methodology.requirements)
    yield from ((rule, rule.when) for rule in catalogue.rules)
    for factor in catalogue.factors:
        if isinstance(factor.origin, Published):
            yield factor, factor.origin.citation.source
    yield from ((interpretation, interpretation.text) for interpretation in catalogue.interpretations)


def clauses_named(name: str, clauses: Sequence[Clause]) -> list[Clause]:
    """Return the clauses that a cited name means. A paragraph with no row of its own means all its lettered parts."""
    exact = [clause for clause in clauses if name == clause.name.lower() or name in clause.cited_as]
    return exact or [clause for clause in clauses if clause.name.startswith(f"{name}(")]


def title_of(item: Item) -> str:
    return item.label if isinstance(item, Equation | Figure) else item.title


def _treatment(item: Item) -> Treatment | None:
    if isinstance(item, Equation):
        return Treatment.CALCULATED
    if isinstance(item, Requirement):
        return Treatment.CHECKED if item.compute else Treatment.DECLARED
    return Treatment.CHECKED if isinstance(item, Rule) else None


def _named_by(clause: Clause, methodology: Methodology, catalogue: Catalogue) -> Iterator[Item]:
    kinds: list[tuple[str, Sequence[str], dict[str, Item]]] = [
        ("equation", clause.equations, {equation.id: equation for equation in catalogue.all_equations}),
        ("check", clause.checks, {rule.code: rule for rule in catalogue.rules}),
        ("requirement", clause.requirements, {requirement.id: requirement for requirement in methodology.requirements}),
    ]
    for kind, keys, known in kinds:
        for key in keys:
            if key not in known:
                raise LookupError(f"{methodology.text.cite_part(clause.name).source} names an unknown {kind}: {key}")
            yield known[key]
