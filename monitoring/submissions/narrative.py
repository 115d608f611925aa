"""The narrative: the parts of a report that only the developer can write.

The reports print these parts, and the check before a submission lists those that are still empty.
"""

from dataclasses import asdict, dataclass

from methodologies.common.inputs.project import Project
from methodologies.trace.document import Json, Trace
from methodologies.trace.sources import Address
from monitoring.models import Period
from monitoring.submissions.snapshot import SubmissionSnapshot
from projects.models import Details

# The parts on the form of the project's details, by their key.
_OF_PROJECT = {
    "description": "The project's description",
    "reference": "The project's reference number",
    "host_country": "The project's host country",
    "location": "The project's location",
    "technology": "The project's technology and measures",
    "participants": "The project's participants",
    "monitoring": "The project's monitoring plan",
    "impacts": "The project's environmental impacts",
    "consultation": "The project's stakeholder consultation",
    "approvals": "The project's approvals and public funding",
}
# The parts on a monitoring period's form, by their key.
_OF_PERIOD = {
    "implementation": "The period's implementation",
    "changes": "The period's changes to the design",
    "monitoring": "The period's monitoring system",
    "sampling": "The period's sampling",
}
_IN_BOTH_REPORTS = ("description", "host_country", "location", "technology", "participants")


@dataclass(frozen=True)
class UnwrittenPart:
    """A part that a report needs and that has no text. `about` is the address of its input: section, id and field."""

    title: str
    about: Json


@dataclass(frozen=True)
class _Part:
    title: str
    address: Address
    text: str | None


class Narrative:
    """The parts that one report needs, by their key, such as "location"."""

    def __init__(self, parts: dict[str, _Part]) -> None:
        self._parts = parts

    @classmethod
    def of_design(cls, project: Project) -> "Narrative":
        """Return the narrative of the design summary. It needs no reference number, which registration gives."""
        keys = (*_IN_BOTH_REPORTS, "monitoring", "impacts", "consultation", "approvals")
        return cls({key: _project_part(project, key) for key in keys})

    @classmethod
    def of_period(cls, project: Project, period: Json, trace: Trace) -> "Narrative":
        """Return the narrative of a period's monitoring report.

        The project's monitoring plan stands in for the period's monitoring system. Sampling is a part only if a figure
        rests on a sample.
        """
        parts = {key: _project_part(project, key) for key in ("reference", *_IN_BOTH_REPORTS)}
        parts |= {key: _period_part(project, period["number"], key) for key in _OF_PERIOD}
        plan = _project_part(project, "monitoring")
        if _is_written(plan) and not _is_written(parts["monitoring"]):
            parts["monitoring"] = plan
        if not sampled_figures(period, trace):
            del parts["sampling"]
        return cls(parts)

    def __getitem__(self, key: str) -> str:
        """Return a part's text, or "" if it is not written."""
        return (self._parts[key].text or "").strip()

    def unwritten(self) -> list[UnwrittenPart]:
        empty = (part for part in self._parts.values() if not _is_written(part))
        return [UnwrittenPart(part.title, asdict(part.address)) for part in empty]


def unwritten_parts(frozen: SubmissionSnapshot) -> list[UnwrittenPart]:
    """Return the empty parts of a verification's monitoring report, or of a validation's design summary."""
    project = frozen.definition.validated()
    if frozen.period is None:
        return Narrative.of_design(project).unwritten()
    return Narrative.of_period(project, frozen.period, frozen.trace).unwritten()


def sampled_figures(period: Json, trace: Trace) -> list[Json]:
    """Return the figures behind a period's reductions that are estimated from a sample."""
    if not (reductions := period.get("keys", {}).get("reductions")):  # a blocked period has no figures
        return []
    figures = (trace[key] for key in trace.basis([reductions]))
    return [figure for figure in figures if "sample" in figure.get("equation", "")]


def _is_written(part: _Part) -> bool:
    return bool(part.text and part.text.strip())


def _project_part(project: Project, key: str) -> _Part:
    if key == "description":
        return _Part(_OF_PROJECT[key], Address(Details.section, field=key), project.description)
    return _Part(_OF_PROJECT[key], Address(Details.section, field=f"narrative.{key}"), getattr(project.narrative, key))


def _period_part(project: Project, number: int, key: str) -> _Part:
    address = Address(Period.section, field=f"{number - 1}.narrative.{key}")
    return _Part(_OF_PERIOD[key], address, getattr(project.periods[number - 1].narrative, key))
