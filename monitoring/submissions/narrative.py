"""The parts of a submission's report that the developer has not written."""

from dataclasses import asdict, dataclass

from methodologies.narrative import Narrative
from methodologies.trace.document import Json
from monitoring.submissions.snapshot import SubmissionSnapshot


@dataclass(frozen=True)
class UnwrittenPart:
    """A part that a report needs and that has no text. `about` is the address of its input: section, id and field."""

    title: str
    about: Json


def unwritten_parts(frozen: SubmissionSnapshot) -> list[UnwrittenPart]:
    """Return the empty parts of a verification's monitoring report, or of a validation's design summary."""
    project = frozen.definition.validated()
    narrative = Narrative.of_period(project, frozen.period["number"]) if frozen.period else Narrative.of_design(project)
    return [UnwrittenPart(part.title, asdict(part.address)) for part in narrative.unwritten()]
