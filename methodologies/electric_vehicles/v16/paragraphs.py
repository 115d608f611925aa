"""The paragraphs, footnotes and tables of AMS-III.C version 16.0."""

from methodologies.common.methodology import Clause

CLAUSES: tuple[Clause, ...] = ()
