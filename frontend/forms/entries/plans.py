"""The short forms of the estimate."""

from collections.abc import Iterator
from typing import Any, ClassVar

from frontend.forms.document import Group
from frontend.forms.entries.base import EntryForm, ProjectContext
from frontend.forms.fields import Choice, Day, Field, Tick
from frontend.forms.numbers import Number, Percent, Quantity, Whole
from methodologies.common.inputs.fields import Electricity, FuelQuantity, Mass
from methodologies.common.inputs.plans import Activity, Savings, Tonnes
from methodologies.common.inputs.supplies import FOSSIL_TYPES, Density, GridFactor
from methodologies.electric_vehicles.inputs import BaselineConsumption, BaselineElectricity, YearlyService
from methodologies.factors.ipcc import FUEL_TYPES
from methodologies.fuel_switch.inputs import YearlyOutput
from methodologies.lng_buses.inputs import Consumption, Distance
from methodologies.trace.document import Json
from projects.models import BuildingPlan, BusPlan, EstimatedStretch, Fuel, Grid, SwitchPlan, VehiclePlan


class _PlanForm(EntryForm):
    step = "estimate"
    about = "What you expect to run. It needs no assets. Add a plan for each kind, and for each stage of a roll-out."
    evidence_hint = "Such as the feasibility study."
    usual: ClassVar[Json] = {}

    @classmethod
    def suggested(cls, setting: ProjectContext) -> Json:
        taken = setting.options(cls.model.section)
        name = next(name for number in range(1, len(taken) + 2) if (name := str(number)) not in taken)
        return {
            "id": name,
            "start": str(max(setting.crediting.first, setting.definition.validated().start_date)),
            **cls.usual,
        }

    def _days(self) -> dict[str, Field]:
        return {"start": Day("First day in operation", needed=True), "end": Day("Last day")}

    def _fuel(self, label: str, family: str = "", **more: Any) -> Choice:
        """The project's own fuels, and then IPCC's types."""
        own = [each for each in self.setting.records(Fuel.section) if family in ("", FUEL_TYPES[each["type"]].family)]
        types = sorted((FUEL_TYPES[name] for name in FOSSIL_TYPES), key=lambda each: each.name)
        options = self.setting.options(Fuel.section, own)
        options |= {
            each.id: f"{each.name}, with IPCC's values"
            for each in types
            if family in ("", each.family) and each.id not in options
        }
        return Choice(label, options, **more)

    def _grid(self) -> dict[str, Field]:
        grids = self.setting.options(Grid.section)
        factor = Quantity("Or a grid factor" if grids else "Grid factor", GridFactor)
        return {**({"grid": Choice("Grid", grids)} if grids else {}), "grid_factor": factor}


def _density() -> Quantity:
    return Quantity("Its density", Density, "Needed for a volume of a fuel with IPCC's values.")


class BusPlanForm(_PlanForm):
    model = BusPlan
    listed = ("buses", "start", "distance")
    usual = {"baseline_fuel": "diesel", "fuel": "natural_gas"}

    def own_groups(self) -> Iterator[Group]:
        distance = Quantity("Distance of a bus in a year", Distance, needed=True)
        yield Group("", {"buses": Whole("Number of buses", needed=True), "distance": distance, **self._days()})
        yield Group(
            "Without the project",
            {
                "baseline_fuel": self._fuel("Baseline fuel", "oil", needed=True),
                "baseline_consumption": Quantity("Baseline consumption", Consumption, needed=True),
                "baseline_density": _density(),
                "data_year": Whole("Year of that figure", "The baseline improves by 1% a year from then.", needed=True),
                "replaced_bus_age": Number("Age of the replaced buses", "On existing routes.", unit="years"),
                "mean_age": Number("Mean age of baseline buses", "Unless it is entered under Baseline.", unit="years"),
            },
        )
        consumption = Quantity("LNG consumption", Consumption, usual="kg/100km", needed=True)
        yield Group(
            "With the project",
            {"fuel": self._fuel("Gas", "gas", needed=True), "consumption": consumption, "density": _density()},
        )


class VehiclePlanForm(_PlanForm):
    model = VehiclePlan
    listed = ("vehicles", "start", "service")

    def own_groups(self) -> Iterator[Group]:
        service = Quantity("Service of a vehicle in a year", YearlyService, needed=True)
        yield Group("", {"vehicles": Whole("Number of vehicles", needed=True), "service": service, **self._days()})
        yield Group(
            "Without the project",
            {
                "baseline_fuel": self._fuel("Baseline fuel", needed=True),
                "baseline_consumption": Quantity("Baseline consumption", BaselineConsumption, needed=True),
                "baseline_density": _density(),
            },
        )
        yield Group(
            "With the project",
            {
                "electricity": Quantity("Electricity", BaselineElectricity, needed=True),
                "consumption": Quantity("Fuel of a hybrid", BaselineConsumption, "Of the baseline fuel."),
                **self._grid(),
            },
        )


class SwitchPlanForm(_PlanForm):
    model = SwitchPlan
    listed = ("start", "baseline_use", "use")

    def own_groups(self) -> Iterator[Group]:
        yield Group("", self._days())
        yield Group(
            "A year before the switch",
            {
                "baseline_output": Quantity("Output", YearlyOutput, needed=True),
                "baseline_fuel": self._fuel("Old fuel", needed=True),
                "baseline_use": Quantity("Use of the old fuel", FuelQuantity, needed=True),
                "baseline_density": _density(),
            },
        )
        yield Group(
            "A year after it",
            {
                "output": Quantity("Planned output", YearlyOutput, "The same, unless stated."),
                "fuel": self._fuel("New fuel", needed=True),
                "use": Quantity("Use of the new fuel", FuelQuantity, needed=True),
                "density": _density(),
            },
        )


class BuildingPlanForm(_PlanForm):
    model = BuildingPlan
    listed = ("buildings", "start", "electricity_saving")

    def own_groups(self) -> Iterator[Group]:
        def use(name: str, kind: Any) -> dict[str, Field]:
            return {f"{name}_use": Quantity(f"Use of {name}", kind), f"{name}_saving": Percent(f"Saving of {name}")}

        yield Group("", {"buildings": Whole("Number of buildings", needed=True), **self._days()})
        yield Group(
            "Electricity",
            use("electricity", Electricity) | self._grid(),
            "Each use is of one building in a year, without the project.",
        )
        yield Group("Fuel", {"fuel": self._fuel("Fuel"), **use("fuel", FuelQuantity), "density": _density()})
        yield Group("Biomass", use("biomass", Mass) | {"stoves": Tick("It is saved by better stoves")}, style="folded")


class EstimatedStretchForm(EntryForm):
    model = EstimatedStretch
    step = "estimate"
    about = (
        "A positive validation fills this in, and it then goes before the plans. For a project that was registered "
        "elsewhere, enter its design document's table."
    )
    listed = ("start", "end", "baseline", "project", "leakage")

    def own_groups(self) -> Iterator[Group]:
        yield Group(
            "",
            {
                "start": Day("First day", needed=True),
                "end": Day("Last day", "The estimate is spread evenly over these days.", needed=True),
                "baseline": Quantity("Baseline emissions", Tonnes, needed=True),
                "project": Quantity("Project emissions", Tonnes, needed=True),
                "leakage": Quantity("Leakage", Tonnes, needed=True),
                "activity": Quantity("Activity", Activity, "Distance, service or output; for buildings, their days."),
                "savings": Quantity("Energy savings", Savings, "Only under AMS-II.E."),
            },
        )
