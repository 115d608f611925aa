"""The paragraphs, footnotes and tables of AMS-III.AY."""

from methodologies.common.methodology import Clause

CLAUSES: tuple[Clause, ...] = ()
