"""The inputs whose source the developer must cite, and the kinds of source that a methodology prefers for them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from typing import Any

from methodologies.common.inputs.fields import Location
from methodologies.common.inputs.project import Project
from methodologies.common.inputs.provenance import SOURCE_NAMES, Attachment, SourceKind
from methodologies.common.inputs.supplies import Fuel
from methodologies.trace.document import Json
from methodologies.trace.sources import Address
from methodologies.trace.wording import write_list


@dataclass(frozen=True)
class Parameter:
    """An input whose source the developer must cite, such as a fuel's calorific value."""

    section: str
    name: str  # its key in an entry's `sources`
    label: str
    also: tuple[str, ...] = ()  # other fields that the same source covers, with * for any key or position
    default: SourceKind | None = None  # where the value comes from when none is stated
    preferred: tuple[SourceKind, ...] = ()  # any other source needs a reason
    order: str = ""  # a sentence that gives the text's order of preference for sources
    excepting: tuple[str, ...] = ()  # fields inside it that are parameters of their own

    def preferring(self, *kinds: SourceKind, order: str) -> "Parameter":
        return replace(self, preferred=kinds, order=order)

    def has_default(self, entry: object) -> bool:
        """Return whether the entry falls back on a default. Bought heat or cooling has none."""
        return self.default is not None and not (isinstance(entry, Fuel) and entry.is_district_energy)

    def needs_reason(self, kind: SourceKind) -> bool:
        return bool(self.preferred) and kind not in self.preferred

    def covers(self, field: str) -> bool:
        if field in self.excepting:
            return False
        return any(fnmatchcase(f"{field}.", f"{pattern}.*") for pattern in (self.name, *self.also))

    def is_stated(self, entry: object) -> bool:
        return any(_holds(entry, pattern.split(".")) for pattern in (self.name, *self.also))


def _holds(value: Any, steps: Sequence[str]) -> bool:
    if value is None or not steps:
        return value not in (None, [], {})
    if steps[0] == "*":
        return any(_holds(item, steps[1:]) for item in value)
    return _holds(getattr(value, steps[0]), steps[1:])


CALORIFIC_VALUE = Parameter("fuels", "ncv", "calorific value", ("deliveries.*.ncv",), default="ipcc")
CO2_FACTOR = Parameter("fuels", "ef", "CO₂ factor", ("deliveries.*.ef",), default="ipcc")
GRID_FACTOR = Parameter("grids", "factor", "emission factor", ("factors",))
POWER_PLANTS = Parameter("grids", "calculation", "data of the power plants", ("power_plants", "power_units"))
OTHER_SUPPLIES = (
    Parameter("fuels", "density", "density"),
    Parameter("fuels", "upstream_ch4", "upstream methane"),
    Parameter("fuels", "upstream_lng_co2", "upstream CO₂ of LNG"),
    Parameter("meters", "max_error", "maximum permissible error"),
)


def entries_of(project: Project, section: str) -> list[tuple[Location, Any]]:
    """Return a section's entries with their places in the file, whether the section is a list or a single entry."""
    value = getattr(project, section)
    if isinstance(value, list):
        return [((section, position), entry) for position, entry in enumerate(value)]
    return [((section,), value)] if value else []


def source_faults(project: Project, parameters: Sequence[Parameter]) -> Iterator[tuple[Location, str]]:
    """Yield `(location, message)` for each invalid item in an entry's `sources`.

    An item is invalid if its key is not a known parameter, or if its kind is not a preferred one and it has no reason.
    """
    for section in [key for key in type(project).model_fields if key != "readings"]:
        known = {parameter.name: parameter for parameter in parameters if parameter.section == section}
        for location, entry in entries_of(project, section):
            for name, source in getattr(entry, "sources", {}).items():
                if name not in known:
                    advice = f"Use {write_list(list(known), 'or')}." if known else "It has none."
                    yield (*location, "sources", name), f"This is not a parameter of this entry. {advice}"
                elif known[name].needs_reason(source.kind) and not (source.reason or "").strip():
                    yield (*location, "sources", name, "reason"), f"{known[name].order} Say why this source is used."


class Provenance:
    """Finds the source and the evidence that the developer gave for a stated figure.

    `of` takes the figure's `Address`, which names the section, entry and field where the value was entered.
    """

    def __init__(self, project: Project, parameters: Sequence[Parameter]) -> None:
        self._project, self._parameters = project, parameters
        self._entries: dict[str, dict[str, Any]] = {}

    def of(self, address: Address) -> Json:
        if not address.id and isinstance(rows := getattr(self._project, address.section), list):
            return _with_evidence({}, rows[int(address.field.partition(".")[0])].evidence)
        if not (address.id or address.field):  # a top-level key of the project, which has no source
            return {}
        if address.section not in self._entries:
            entries = (entry for _, entry in entries_of(self._project, address.section))
            self._entries[address.section] = {getattr(entry, "id", ""): entry for entry in entries}
        entry = self._entries[address.section][address.id]
        provenance: Json = {}
        evidence = list(entry.evidence)
        for parameter in self._parameters:
            covers = parameter.section == address.section and parameter.covers(address.field)
            if covers and (source := entry.sources.get(parameter.name)):
                provenance["source"] = source.model_dump(exclude={"evidence"}) | {"label": SOURCE_NAMES[source.kind]}
                evidence = source.evidence + evidence
        match address.field.split("."):
            case [key, position, _, *_] if position.isdigit() and isinstance(getattr(entry, key), list):
                evidence = getattr(entry, key)[int(position)].evidence + evidence  # such as a delivery's
        return _with_evidence(provenance, evidence)


def _with_evidence(found: Json, evidence: Sequence[Attachment]) -> Json:
    return found | ({"evidence": [file.model_dump() for file in evidence]} if evidence else {})
