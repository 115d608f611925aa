"""The paragraphs, footnotes and tables of AMS-II.E."""

from methodologies.common.methodology import Clause

CLAUSES: tuple[Clause, ...] = ()
