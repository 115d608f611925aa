"""The paragraphs, footnotes and tables of AMS-III.B."""

from methodologies.common.methodology import Clause

CLAUSES: tuple[Clause, ...] = ()
