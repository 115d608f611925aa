"""The requirements as the developer's page of eligibility shows them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from frontend.addresses import mend_address
from frontend.forms.entries.base import ProjectContext
from frontend.shown.states import STANDINGS, StatusBadge
from methodologies.common.requirements.assessment import Assessment, Observation, RequirementStatus, Topic
from methodologies.trace.document import Json


@dataclass(frozen=True)
class ShownRequirement:
    data: Json
    state: StatusBadge
    points: list[Json]
    files: list[tuple[str, str]]
    declare_url: str = ""  # no page uses it; it is kept for programs that were written against a release
    answer: Any = None  # the fields in which the developer declares it, if they may


def topics_of(
    setting: ProjectContext, requirements: Sequence[Json], answers: Mapping[str, Any]
) -> list[tuple[str, list[ShownRequirement]]]:
    """Return the requirements by topic. Each state is for the declarations as they are now, ahead of any result."""
    rules = {rule.id: rule for rule in setting.definition.methodology.requirements}
    declared = {declaration.id: declaration for declaration in setting.source.declarations}

    def shown(data: Json) -> ShownRequirement:
        standing = data["standing"]
        if (rule := rules.get(data["id"])) and rule.takes_declaration:
            observed = [Observation(RequirementStatus(point["standing"]), "") for point in data["points"]]
            standing = Assessment(rule, observed, declared.get(rule.id)).standing
        points = [point | {"url": mend_address(setting.project, point["about"])} for point in data["points"]]
        files = setting.links((data["declaration"] or {}).get("evidence", ()))
        return ShownRequirement(data, STANDINGS[standing], points, files, answer=answers.get(data["id"]))

    by_topic = ((topic, [shown(data) for data in requirements if data["topic"] == topic]) for topic in Topic)
    return [(topic.capitalize(), listed) for topic, listed in by_topic if listed]
