"""The sources that a figure can cite: a methodology's text, our interpretation of it, or an entry in the project."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Citation:
    source: str
    # False for usual CDM practice that has not been checked against its source document.
    confirmed: bool = True


@dataclass(frozen=True)
class Text:
    """The text of one methodology version, whose paragraphs can be cited."""

    code: str
    version: str
    title: str
    edition: str

    def cite(self, paragraph: str, equation: str = "") -> Citation:
        return self.cite_part(f"para {paragraph}" + (f", equation {equation}" if equation else ""))

    def cite_part(self, part: str) -> Citation:
        return Citation(f"{self.code} v{self.version}, {part}")


@dataclass(frozen=True)
class Interpretation:
    """Our interpretation of something that a text leaves open, shown beside the figures that it affects."""

    title: str
    text: str


@dataclass(frozen=True)
class Address:
    """A pointer to an input in the project file, such as `Address("routes", "R1", "sfc.identified.data_year")`."""

    section: str
    id: str = ""
    field: str = ""
