"""The CDM's sectoral scopes. A verifier must be accredited for the scope of a project's methodology."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SectoralScope:
    number: int
    name: str
    confirmed: bool = True  # False where the methodology's text does not state it

    def __str__(self) -> str:
        return f"{self.number:02}, {self.name}"
