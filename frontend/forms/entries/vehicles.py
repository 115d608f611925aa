"""The forms of AMS-III.C."""

from collections.abc import Iterator
from typing import Any

from frontend.forms.document import Group
from frontend.forms.entries.base import DOUBLE_COUNTING, EntryForm, Need, ProjectContext, by_year, first_of
from frontend.forms.fields import Choice, Day, Lines, Text, Tick
from frontend.forms.numbers import Quantity
from methodologies.electric_vehicles.inputs import BaselineConsumption, BaselineElectricity
from methodologies.trace.document import Json
from projects.models import Fuel, Grid, Vehicle, VehicleGroup

_SAMPLED = ("sampled", ("on",))


class VehicleGroupForm(EntryForm):
    model = VehicleGroup
    step = "baseline"
    about = "Like vehicles share a group, which has the vehicle that would otherwise have been used."
    listed = ("kind", "grid", "baseline.fuel", "baseline.consumption")

    def __init__(self, setting: ProjectContext, stored: Json, *args: Any, **kwargs: Any) -> None:
        # In the file, a group is sampled by having the key at all, even before its first draw.
        super().__init__(setting, _with_tick(stored), *args, **kwargs)

    @classmethod
    def is_needed(cls, setting: ProjectContext) -> bool:
        return True

    @classmethod
    def needs(cls, setting: ProjectContext) -> Need | None:
        return first_of(setting, {Fuel.section: "the fuel of the baseline vehicles", Grid.section: "the grid"})

    def own_groups(self) -> Iterator[Group]:
        yield Group(
            "",
            {
                "kind": Choice("Kind of vehicle", {"electric": "Electric", "hybrid": "Hybrid"}, needed=True),
                "grid": self.reference("Grid", Grid.section),
            },
        )
        yield Group(
            "Baseline vehicle",
            {
                "baseline.fuel": self.reference("Fuel", Fuel.section),
                "baseline.consumption": Quantity("Consumption", BaselineConsumption, needed=True),
                "baseline.electricity": Quantity("Electricity", BaselineElectricity, "Only if it would have used any."),
            },
            "What would have given the same service, per km, passenger-km or tonne-km (para 4).",
        )
        drawn = by_year(self, "samples", lambda year: Lines(f"Drawn for {year}"))
        note = "One id on each line. Better: save the group, and let Tonnetrace draw with a recorded seed."
        deviation = "This deviates from para 9, and needs approval."
        yield Group(
            "Monitoring",
            {
                "sampled": Tick("Service is read for a sample of the vehicles", "Para 8."),
                "energy_from_sample": Tick("Energy too is read only for the sample", deviation, when=_SAMPLED),
                "samples": Group("Samples by year", drawn, note, "folded", _SAMPLED),
            },
        )

    def document(self, onto: Json | None = None) -> Json:
        return super().document(onto and _with_tick(onto))

    def finished(self, data: Json) -> Json:
        samples = data.pop("samples", {})
        if not data.pop("sampled", None):
            return {key: value for key, value in data.items() if key != "sample_seeds"}
        return data | {"samples": samples}

    def described(self, data: Json | None) -> dict[str, str]:
        seeds = {f"Seed for {year}": str(seed) for year, seed in (data or {}).get("sample_seeds", {}).items()}
        return super().described(data and _with_tick(data)) | seeds


def _with_tick(data: Json) -> Json:
    return data | ({"sampled": True} if "samples" in data else {})


class VehicleForm(EntryForm):
    model = Vehicle
    step = "assets"
    about = "Every vehicle of the project, also those outside a sample."
    listed = ("group", "in_service", "retired")
    copied = ("group", "in_service")
    id_hint = "Its fleet number or plate, as readings give it. It cannot be changed later."

    @classmethod
    def is_needed(cls, setting: ProjectContext) -> bool:
        return True

    @classmethod
    def needs(cls, setting: ProjectContext) -> Need | None:
        return first_of(setting, {VehicleGroup.section: "a vehicle group"})

    def own_groups(self) -> Iterator[Group]:
        yield Group(
            "",
            {
                "identifier": Text("VIN or number plate", DOUBLE_COUNTING),
                "group": self.reference("Group", VehicleGroup.section),
                "in_service": Day("First day in service", needed=True),
                "retired": Day("Last day in service", "Enter it to retire the vehicle."),
            },
        )
