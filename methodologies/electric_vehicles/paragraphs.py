"""The paragraphs, footnotes and tables of AMS-III.C version 12."""

from methodologies.common.methodology import Clause

CLAUSES: tuple[Clause, ...] = ()
