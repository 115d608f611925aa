"""The narrative: the parts of a report that only the developer can write.

The reports print these parts, and the check before a submission lists those that are still empty.
"""

from dataclasses import dataclass

from methodologies.common.inputs.project import Project
from methodologies.trace.sources import Address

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
}
_IN_BOTH_REPORTS = ("description", "host_country", "location", "technology", "participants")


@dataclass(frozen=True)
class Part:
    title: str
    address: Address
    text: str | None

    @property
    def is_written(self) -> bool:
        return bool(self.text and self.text.strip())


class Narrative:
    """The parts that one report needs, by their key, such as "location"."""

    def __init__(self, parts: dict[str, Part]) -> None:
        self._parts = parts

    @classmethod
    def of_design(cls, project: Project) -> "Narrative":
        """Return the narrative of the design summary. It needs no reference number, which registration gives."""
        keys = (*_IN_BOTH_REPORTS, "monitoring", "impacts", "consultation", "approvals")
        return cls({key: _project_part(project, key) for key in keys})

    @classmethod
    def of_period(cls, project: Project, number: int) -> "Narrative":
        """Return the narrative of a period's monitoring report.

        The project's monitoring plan stands in for the period's monitoring system.
        """
        parts = {key: _project_part(project, key) for key in ("reference", *_IN_BOTH_REPORTS)}
        parts |= {key: _period_part(project, number, key) for key in _OF_PERIOD}
        plan = _project_part(project, "monitoring")
        if not parts["monitoring"].is_written:
            parts["monitoring"] = plan
        return cls(parts)

    def __getitem__(self, key: str) -> str:
        """Return a part's text, or "" if it is not written."""
        return (self._parts[key].text or "").strip()

    def parts(self) -> list[Part]:
        return list(self._parts.values())

    def unwritten(self) -> list[Part]:
        return [part for part in self._parts.values() if not part.is_written]


def _project_part(project: Project, key: str) -> Part:
    if key == "description":
        return Part(_OF_PROJECT[key], Address("details", field=key), project.description)
    return Part(_OF_PROJECT[key], Address("details", field=f"narrative.{key}"), getattr(project.narrative, key))


def _period_part(project: Project, number: int, key: str) -> Part:
    address = Address("periods", field=f"{number - 1}.narrative.{key}")
    return Part(_OF_PERIOD[key], address, getattr(project.periods[number - 1].narrative, key))
