"""Where an entry's values came from, and the files that prove it."""

from typing import Annotated, Any, Literal

from pydantic import Field, StrictStr

from methodologies.common.inputs.base import Input
from methodologies.common.inputs.fields import Id, Name, Prose
from methodologies.common.inputs.specs import optional

SourceKind = Literal["invoice", "measurement", "records", "manufacturer", "study", "national", "ipcc"]
SOURCE_NAMES: dict[SourceKind, str] = {
    "invoice": "Supplier's invoice",
    "measurement": "Own measurement",
    "records": "Own operating records",
    "manufacturer": "Manufacturer's specification",
    "study": "Another company's records, a survey or a study",
    "national": "Regional or national figure",
    "ipcc": "IPCC or other international default",
}


class Attachment(Input):
    """A file of evidence. The project file names it by its hash, and does not hold it."""

    name: Name
    sha256: Annotated[StrictStr, Field(pattern="^[0-9a-f]{64}$")]


Evidence = Annotated[list[Attachment], Field(max_length=100)]


def files_of_evidence(hint: str = "", **more: Any) -> Any:
    """Declare an entry's `evidence`, with a hint on which files are expected."""
    return optional("Evidence", hint, default=[], **more)


class Source(Input):
    """Where the value of a parameter came from."""

    kind: SourceKind
    reference: Prose | None = Field(None, description="The document, and the place in it.")
    reason: Prose | None = Field(None, description="Why no source that the text prefers was used.")
    evidence: Evidence = []


Sources = Annotated[dict[Id, Source], Field(description="By parameter, such as “ncv”.")]
