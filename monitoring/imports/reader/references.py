"""The references by which the rows of an export name the readings or entries that they came from."""

import re
from dataclasses import dataclass
from typing import Self
from uuid import UUID

import polars as pl

from monitoring.imports.reader.mapping import Target

REFERENCE = Target(
    "export_reference",
    "Export reference",
    "text",
    hint="An export has it, so that an edited row changes what it came from. Leave it blank in a new row.",
)
SHARED_REFERENCE = "Another row has this reference too. Clear it in the row that is new."


@dataclass(frozen=True)
class References:
    """The references of one project, such as "T3fa91c-1204".

    The prefix differs between projects, so that another project takes an export's rows as ordinary ones.
    """

    prefix: str

    @classmethod
    def of(cls, project_id: UUID) -> Self:
        return cls(f"T{project_id.hex[:6]}-")

    def written(self, number: int) -> str:
        return f"{self.prefix}{number}"

    @property
    def _pattern(self) -> str:
        return f"(?i)^{self.prefix}([0-9]{{1,18}})$"

    def number_in(self, text: str) -> int | None:
        match = re.match(self._pattern, text)
        return int(match[1]) if match else None

    def numbers_in(self, texts: pl.Series) -> pl.Series:
        return texts.str.extract(self._pattern).cast(pl.Int64)
