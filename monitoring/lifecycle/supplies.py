"""Copying fuels and grids from another project of the same organisation."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import count

from django.db.models import Exists, OuterRef, Q, QuerySet

from methodologies.common.inputs.declared import declared_inputs
from methodologies.common.inputs.specs import never
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case, write_list, write_some
from monitoring.lifecycle.copying import copy_evidence, hashes_in, with_evidence_of
from projects.access import Actor
from projects.bulk import Changes
from projects.definition import Definition, inputs_of, keys_of, refusal, sections_of
from projects.duplicates import FORMER_IDS
from projects.entries import NEW, save_entries
from projects.models import Change, Project
from projects.services import locked

FUELS, GRIDS = SUPPLIES = ("fuels", "grids")
_DELIVERIES = "deliveries"
_PLANTS = ("power_plants", "power_units")


def projects_with_supplies(actor: Actor, project: Project) -> QuerySet[Project]:
    """Return the organisation's other projects that the actor may see, and that have a fuel or a grid."""
    has_any = Q()
    for section in SUPPLIES:
        has_any |= Q(Exists(sections_of(project.methodology)[section].objects.filter(project=OuterRef("pk"))))
    others = actor.projects().filter(has_any, organisation=project.organisation).exclude(pk=project.pk)
    return others.order_by("archived", "details__name")


@dataclass(frozen=True)
class CopiedSupplies:
    change: Change | None  # None if nothing was different
    notes: list[str]  # sentences on what was not copied as it is, or was copied without being asked for


def copy_supplies(
    *,
    actor: Actor,
    project: Project,
    origin: Project,
    fuels: Collection[str],
    grids: Collection[str],
    deliveries: bool,
    replace: bool,
    seen: int,
    reason: str = "",
) -> CopiedSupplies:
    """Copy the fuels and grids with these ids from `origin` as one revision, with their sources and evidence files.

    A grid brings its power plants, and the fuels that they burn. If the project has an id already, `replace` says
    whether the copy takes its place. Raise `RefusedError` if the project would not be valid, and `ConflictError` if an
    entry that is replaced has changed since revision `seen`.
    """
    with locked(actor=actor, project=project):
        origin = actor.project(origin.pk)
        if origin.organisation_id != project.organisation_id:
            raise refusal("Fuels and grids can be copied only within one organisation.")
        held = set(origin.evidence_files.values_list("sha256", flat=True))
        plan = _CopyPlan(Definition.of(origin), Definition.of(project), held)
        for fuel in fuels:
            plan.add(FUELS, fuel, (_DELIVERIES,) if deliveries else (), replace=replace)
        for grid in grids:
            if plan.add(GRIDS, grid, _PLANTS, replace=replace):
                plan.add_fuels_of(grid)
        copy_evidence(origin, project, only=hashes_in(list(plan.changes.values())))
        summary = f"Copied {write_some(plan.titles)} from “{origin}”"
        change = save_entries(
            actor=actor, project=project, changes=plan.changes, seen=seen, summary=summary, reason=reason
        )
    return CopiedSupplies(change, list(dict.fromkeys(plan.notes)))


@dataclass
class _CopyPlan:
    """The changes that copy records from `origin` into `target`, which may have another methodology."""

    origin: Definition
    target: Definition
    held: Collection[str]  # the hashes of the evidence files that the origin has
    changes: Changes = field(default_factory=dict)
    titles: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    _new_keys: Iterator[int] = field(default_factory=lambda: count(NEW))

    def add(self, section: str, record_id: str, nested: Collection[str], *, replace: bool) -> bool:
        """Plan the copy of a record with its entries in the sections `nested`. Return False if it is not copied."""
        data, existing = self._original(section, record_id), self.target.find(section, record_id)
        title = self.target.model(section).title_of(data)
        own = self.target.entries[section].get(existing or 0, {})
        if existing and not (replace or is_blank(self.target, section, own, data)):
            self.notes.append(sentence_case(f"{title} was not copied, because this project already has that id."))
            return False
        former_ids = {FORMER_IDS: own[FORMER_IDS]} if FORMER_IDS in own else {}
        self.changes[section, existing or next(self._new_keys)] = self._fitted(section, data, title) | former_ids
        self.titles.append(title)
        for child in nested:
            self._add_nested(child, record_id, title)
        return True

    def _add_nested(self, section: str, record_id: str, title: str) -> None:
        """Plan to replace the record's entries in `section` with the original's. Those that are the same stay."""
        copies = [self._fitted(section, data, title) for _, data in _nested(self.origin, section, record_id)]
        for pk, data in _nested(self.target, section, record_id):
            if data in copies:
                copies.remove(data)
            else:
                self.changes[section, pk] = None
        self.changes |= {(section, next(self._new_keys)): data for data in copies}

    def add_fuels_of(self, grid_id: str) -> None:
        """Plan the copy of the fuels that a grid's plants burn, where the project lacks them."""
        plants = (data for section in _PLANTS for _, data in _nested(self.origin, section, grid_id))
        burnt = {fuel for plant in plants for fuel in (*plant.get("fuels", ()), plant.get("main_fuel")) if fuel}
        planned = {data["id"] for (section, _), data in self.changes.items() if section == FUELS and data}
        for fuel in sorted(burnt - planned):
            theirs, ours = (
                self._original(FUELS, fuel),
                self.target.entries[FUELS].get(self.target.find(FUELS, fuel) or 0),
            )
            if ours is None:
                self.add(FUELS, fuel, (), replace=False)
                self.notes.append(f"Fuel {fuel} was copied too, because the power plants of grid {grid_id} burn it.")
            elif any(ours.get(key) != theirs.get(key) for key in ("type", "ncv", "ef", "density", "energy_basis")):
                raise refusal(
                    f"The power plants of grid {grid_id} burn fuel {fuel}, and this project has a fuel with that id "
                    "but other values, which would change the grid's factor. Copy that fuel too and replace this "
                    "project's, or first give one of the two another id."
                )

    def _original(self, section: str, record_id: str) -> Json:
        if pk := self.origin.find(section, record_id):
            return self.origin.entries[section][pk]
        raise refusal(f"The other project no longer has the {self.origin.model(section).noun()} “{record_id}”.")

    def _fitted(self, section: str, data: Json, title: str) -> Json:
        """Return the entry without what the target's methodology does not use, or whose file the origin lacks."""
        methodology, model = self.target.methodology, self.target.model(section)
        ours = declared_inputs(inputs_of(methodology, model))
        theirs = declared_inputs(inputs_of(self.origin.methodology, model))
        used = {key for key in keys_of(methodology, model) if key not in ours or ours[key].spec.applies is not never}
        if unused := [f"“{theirs[key].spec.label}”" for key in data if key not in used and key in theirs]:
            self.notes.append(
                f"This methodology has no use for {write_list(unused)} of {title}, so that was not copied."
            )
        fitted = {key: value for key, value in data.items() if key in used and key != FORMER_IDS}
        if "sources" in fitted:
            names = {parameter.name for parameter in methodology.parameters if parameter.section == section}
            fitted["sources"] = {name: source for name, source in fitted["sources"].items() if name in names}
        if hashes_in(fitted).difference(self.held):
            self.notes.append(f"The other project names evidence for {title} that it does not hold. Attach it here.")
        return dict(with_evidence_of(fitted, self.held))


def is_blank(definition: Definition, section: str, own: Json, copy: Json) -> bool:
    """Return whether the copy loses nothing of the project's own record, such as the empty grid of a new project."""
    children = (
        name for name in definition.entries if definition.model(name).parent_model() is definition.model(section)
    )
    has_entries = any(_nested(definition, child, own["id"]) for child in children)
    return not has_entries and all(copy.get(key) == value for key, value in own.items())


def _nested(definition: Definition, section: str, record_id: str) -> list[tuple[int, Json]]:
    parent = definition.model(section).parent
    return [(pk, data) for pk, data in definition.listed(section) if data[parent] == record_id]
