"""The mapping and the preview of a workbook. They hold an ordinary mapping and preview for each of its parts."""

from collections.abc import Mapping as Lookup
from copy import deepcopy
from typing import Annotated, Any

from pydantic import BaseModel, Field

from methodologies.common.inputs.base import Input
from methodologies.common.inputs.fields import Day, Id, Prose, Whole
from monitoring.imports.kinds import READINGS
from monitoring.imports.preview import Preview
from monitoring.imports.reader.mapping import Mapping
from monitoring.models import Import

# The kinds of a part that is not imported: on purpose, or because it looks like nothing that can be.
SKIPPED, UNKNOWN = "skip", "unknown"
EVERY = "*"  # in place of an id, for a value that goes to every entry that needs it


class Part(Input):
    """Sheets that hold the same thing under the same headings."""

    sheets: Annotated[list[Annotated[Whole, Field(ge=0)]], Field(min_length=1, max_length=100_000)] = Field(
        description="The sheets' positions, from 0, among all the sheets that have rows, in the order of the files."
    )
    kind: Id = Field(description=f"A kind of import, “{SKIPPED}”, or “{UNKNOWN}”, which is skipped with a warning.")
    mapping: Mapping = Field(Mapping(), description="How the sheets are read. If it has no fields, they are proposed.")


class NewPeriod(Input):
    start: Day
    end: Day


class WorkbookMapping(Input):
    """The instructions for importing a workbook."""

    parts: Annotated[list[Part], Field(max_length=1000)] = Field(
        [], description="If there are none, they are proposed."
    )
    only: Id | None = Field(None, description="A kind of list. Only the sheets that fit it best are then proposed.")
    values: dict[Id, dict[Prose, dict[Prose, Any]]] = Field(
        {},
        description="The values that the preview's `needed` asks for: by section, then by id, then by key. The id "
        f"“{EVERY}” stands for every entry that needs the value. They never replace a value that is there.",
    )
    names: dict[Id, Id] = Field({}, description="By section, the id for the one record of the preview's `unnamed`.")
    periods: Annotated[list[NewPeriod], Field(max_length=100)] | None = Field(
        None, description="The monitoring periods to add. By default, the preview's `whole_periods`."
    )


class PartPreview(BaseModel):
    names: list[str] = Field(description="The names of its sheets or files.")
    rows: int
    layout: str = Field(description="A key that later sheets with the same headings share.")
    preview: Preview | None = Field(None, description="Null if it is skipped, or waits for a list of the assets.")


class NeededValue(BaseModel):
    """A value that was not read from the files, and without which entries cannot be stored or the result is blocked."""

    section: str
    key: str = Field(description="Its dotted key in an entry, such as “baseline_bus.capacity”.")
    label: str
    why: str = ""
    is_required: bool = Field(False, description="True if nothing can be stored without it.")
    ids: list[str] = Field([], description="The entries that need it.")
    lacking: list[str] = Field([], description="Those of them for which the mapping's `values` have none.")
    options: dict[str, str] | None = None
    suggested: dict[str, Any] = Field({}, description="A likely value by id. It is not used unless it is sent.")
    suggested_from: str = Field("", description="Where those come from, such as “the column “Old L/100km””.")
    units: dict[str, str] = Field({}, description="By id, the unit in which the value is likely to be known.")
    instead_of: str = Field("", description="The key of a needed value for which this optional one can stand in.")
    fault: str = Field("", description="What is wrong with the value that was sent.")
    part: int | None = Field(None, description="The part that lists these entries, and so could have a column for it.")

    @property
    def blocks_result(self) -> bool:
        return self.is_required or bool(self.why and not self.instead_of)

    @property
    def is_open(self) -> bool:
        """Return whether the import cannot be stored until the value is given or corrected."""
        return bool(self.fault or (self.is_required and self.lacking))


class WorkbookPreview(Preview):
    """The preview of a workbook. Its questions, warnings, counts and effect are those of all the parts together."""

    parts: list[PartPreview] = Field([], description="One for each of the mapping's `parts`.")
    made: dict[str, list[str]] = Field({}, description="The ids of the records that are made from names, by section.")
    unnamed: dict[str, str] = Field(
        {}, description="By section, the id of a record that is made though no sheet names it."
    )
    needed: list[NeededValue] = []
    proposed_periods: list[NewPeriod] = Field([], description="Periods for the readings that no period covers yet.")
    whole_periods: int = Field(0, description="How many of those, from the first, are added unless you say otherwise.")
    overlaps: list[str] = Field([], description="Those of the warnings that are about two parts with the same data.")
    changes: list[str] = Field([], description="What storing would add or change besides the sheets' own rows.")

    def answered(self, mapping: dict[str, Any], answers: Lookup[str, str]) -> dict[str, Any]:
        """Return a copy of `mapping` with the answers applied. A part's questions have keys such as "parts.0.dates"."""
        mapping = deepcopy(mapping)
        shared = {key: option for key, option in answers.items() if not key.startswith("parts.")}
        for position, (part, seen) in enumerate(zip(mapping["parts"], self.parts, strict=True)):
            prefix = f"parts.{position}."
            own = {key.removeprefix(prefix): option for key, option in answers.items() if key.startswith(prefix)}
            if own and seen.preview:
                part["mapping"] = seen.preview.answered(part.get("mapping", {}), own)
            if shared and part["kind"] == READINGS:
                part["mapping"] = super().answered(part.get("mapping", {}), shared)
        return mapping

    def with_names(self, mapping: dict[str, Any], names: Lookup[str, str]) -> dict[str, Any]:
        """Return a copy of `mapping` that gives the `unnamed` records these ids, wherever it refers to them."""
        mapping = deepcopy(mapping)
        for section, old in self.unnamed.items():
            new = names.get(section, old)
            if new == old:
                continue
            mapping.setdefault("names", {})[section] = new
            if old in (by_id := mapping.get("values", {}).get(section, {})):
                by_id[new] = by_id.pop(old)
            for part in mapping["parts"]:
                for key, pick in part.get("mapping", {}).get("fields", {}).items():
                    if pick.get("value") == old and (key == "asset" or section.endswith(f"{key}s")):
                        pick["value"] = new
        return mapping

    def outcome(self) -> object:
        return super().outcome(), self.changes, [part.preview and part.preview.outcome() for part in self.parts]


def preview_of(item: Import) -> Preview:
    """Return the import's stored preview, which is empty if it has none yet."""
    return (WorkbookPreview if item.is_workbook else Preview).model_validate(item.preview or {})


def parts_of(item: Import) -> list[Import]:
    """Return each part of a workbook as an import of its own kind. These only serve to read, and are never saved."""
    parts, previews = (item.mapping or {}).get("parts", []), dict(enumerate((item.preview or {}).get("parts", [])))
    return [
        item.as_part(part["kind"], part.get("mapping"), seen.get("preview"), seen.get("layout", ""))
        for position, part in enumerate(parts)
        for seen in [previews.get(position, {})]
    ]
