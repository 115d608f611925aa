"""The forms of AMS-III.AY."""

from collections.abc import Iterator
from typing import Any

from frontend.forms.document import Group, value_at
from frontend.forms.entries.base import EntryForm, Need, ProjectContext, by_year, first_of
from frontend.forms.fields import Choice, Day, Field, Text, yes_or_no
from frontend.forms.numbers import Number, Numbers, Quantity, Whole
from methodologies.common.inputs.fields import FuelQuantity
from methodologies.factors.ipcc import FUEL_TYPES
from methodologies.lng_buses.checks import differences
from methodologies.lng_buses.inputs import BaselineBus, Consumption, Distance, Power
from methodologies.trace.document import Json
from methodologies.trace.wording import write_list, write_stated
from projects.models import Bus, BusLifetime, Fuel, MarketShare, Route

_SPECIFICATION = ("capacity", "power", "air_conditioned")
_EARLIER_ROUTES = ("sfc", "top_routes", "routes")
_SPARE_ROWS = 3


def _specification(prefix: str = "") -> dict[str, Field]:
    return {
        f"{prefix}capacity": Whole("Capacity", unit="passengers", needed=True),
        f"{prefix}power": Quantity("Engine power", Power, needed=True),
        f"{prefix}air_conditioned": yes_or_no("Air conditioning"),
    }


def _oil_products(setting: ProjectContext) -> list[Json]:
    return [fuel for fuel in setting.records(Fuel.section) if FUEL_TYPES[fuel["type"]].family == "oil"]


class RouteForm(EntryForm):
    model = Route
    step = "baseline"
    about = "Each route has the bus that would have run it, and what that bus would have used."
    listed = ("kind", "baseline_fuel")
    copied = ("kind", "baseline_fuel", "baseline_bus")
    id_hint = "Its number, as readings give it. It cannot be changed later."

    @classmethod
    def is_needed(cls, setting: ProjectContext) -> bool:
        return True

    @classmethod
    def needs(cls, setting: ProjectContext) -> Need | None:
        return None if _oil_products(setting) else Need(Fuel.section, "the fuel of the baseline buses, such as diesel")

    def own_groups(self) -> Iterator[Group]:
        kinds = {"existing": "Existing", "new": "New"}
        yield Group(
            "",
            {
                "kind": Choice("Kind of route", kinds, "An existing one had buses before the project.", needed=True),
                "planned": Day(
                    "Date of the plan for it", "From before the project (para 2(e)).", when=("kind", ("new",))
                ),
            },
        )
        fuel = self.reference("Fuel", Fuel.section, among=_oil_products(self.setting))
        note = "The bus that would have run the route. LNG buses must be within 10% of it (para 2(f))."
        yield Group("Baseline bus", {"baseline_fuel": fuel, **_specification("baseline_bus.")}, note)
        yield Group(
            "Baseline consumption",
            {
                "sfc.identified": self._identified(),
                "sfc.control_group": self._control_group(),
                "sfc.top_routes": self._top_routes(),
            },
            "Fill in the options that you have data for (para 11). An existing route takes the first of them, "
            "and a new route the lowest.",
        )

    def _records(self, option: str) -> dict[str, Field]:
        return {
            f"sfc.{option}.data_year": Whole("Year of the data", "Consumption falls by 1% a year from then (para 12)."),
            f"sfc.{option}.months": Whole("Length of the records", "At least 12.", unit="months"),
        }

    def _identified(self) -> Group:
        fields = {
            "sfc.identified.operational": Quantity("In operation", Consumption),
            "sfc.identified.manufacturer": Quantity("By the manufacturer", Consumption),
        }
        note = "The bus that ran this route. The lower of its two figures counts."
        return Group("Option (a): an identified bus", fields | self._records("identified"), note, "folded")

    def _control_group(self) -> Group:
        years = Group("", by_year(self, "sfc.control_group", lambda year: Quantity(year, Consumption)))
        note = "Comparable buses that run at the same time, year by year."
        return Group("Option (b): a control group", {"sfc.control_group": years}, note, "folded")

    def _top_routes(self) -> Group:
        prefix = "-".join(_EARLIER_ROUTES)
        typed = [int(key.split("-")[3]) + 1 for key, value in self.data.items() if self._is_row(prefix, key, value)]
        rows: dict[Any, Field] = {}
        for row in range(max([len(value_at(self.stored, _EARLIER_ROUTES) or ()), *typed]) + _SPARE_ROWS):
            rows[(*_EARLIER_ROUTES, row, "distance")] = Quantity(f"Distance of route {row + 1}", Distance)
            rows[(*_EARLIER_ROUTES, row, "fuel")] = Quantity(f"Fuel of route {row + 1}", FuelQuantity, usual="L")
        note = "All the routes that were run before the project. The best fifth of their distance sets the figure."
        items = self._records("top_routes") | {"sfc.top_routes.routes": Group("", rows, style="columns rows")}
        return Group("Option (c): the best earlier routes", items, note, "folded")

    @staticmethod
    def _is_row(prefix: str, key: str, value: str) -> bool:
        row, _, column = key.removeprefix(f"{prefix}-").partition("-")
        return bool(value) and column in ("distance", "fuel") and row.isdecimal() and len(row) < 4

    def clean(self) -> None:
        for name, path in self.paths.items():
            if path[:3] == _EARLIER_ROUTES and self.cleaned_data.get(name):
                other = self.name_at((*path[:4], "fuel" if path[4] == "distance" else "distance"))
                if other in self.cleaned_data and not self.cleaned_data[other]:
                    self.add_error(other, "Each route needs both its distance and its fuel.")

    def finished(self, data: Json) -> Json:
        return {"sfc": {}} | data


class BusLifetimeForm(EntryForm):
    model = BusLifetime
    step = "baseline"
    about = "A bus earns only for as long as the one that it replaced would have lasted: twice the mean age (para 8)."

    @classmethod
    def is_needed(cls, setting: ProjectContext) -> bool:
        return any(route["kind"] == "existing" for route in setting.records(Route.section))

    def own_groups(self) -> Iterator[Group]:
        sample = "In place of the mean: in years, with spaces between them. The lower end of their 95% interval counts."
        yield Group(
            "",
            {
                "mean_age": Number("Mean age of baseline buses", "From registration statistics.", unit="years"),
                "sample_ages": Numbers("Ages of a sample", sample),
            },
        )

    def clean(self) -> None:
        if not self.errors and bool(self.cleaned_data["mean_age"]) == bool(self.cleaned_data["sample_ages"]):
            self.add_error("mean_age", "Enter either a mean age above 0 or the ages of a sample.")


class MarketShareForm(EntryForm):
    model = MarketShare
    step = "eligibility"
    about = "A share of at most 5%, counted before the project, shows that it is additional (para 15, option 2)."

    def own_groups(self) -> Iterator[Group]:
        yield Group(
            "",
            {
                "region": Text("Region", needed=True),
                "all_buses": Whole("All its buses", "Not only those of public transport.", needed=True),
                "lng_buses": Whole("LNG buses among them", needed=True),
            },
        )


class BusForm(EntryForm):
    model = Bus
    step = "assets"
    about = "Each LNG bus runs on one route, and must be like the baseline bus of that route."
    listed = ("route", "capacity", "power", "in_service", "retired")
    copied = ("route", *_SPECIFICATION, "in_service")
    id_hint = "Its fleet number, as readings give it. It cannot be changed later."

    @classmethod
    def is_needed(cls, setting: ProjectContext) -> bool:
        return True

    @classmethod
    def needs(cls, setting: ProjectContext) -> Need | None:
        return first_of(setting, {Route.section: "a route"})

    def own_groups(self) -> Iterator[Group]:
        yield Group(
            "",
            {
                "identifier": Text("VIN or number plate", "It guards against double counting (para 2(h))."),
                "route": self.reference("Route", Route.section),
            },
        )
        yield Group("Specification", _specification(), style="remarks")
        yield Group(
            "Service",
            {
                "in_service": Day("First day in service", needed=True),
                "retired": Day("Last day in service", "Enter it to retire the bus."),
                "replaced_bus_age": Number(
                    "Age of the bus that it replaced", "Needed on existing routes.", unit="years"
                ),
            },
        )

    def remarks(self, data: Json) -> list[tuple[str, str]]:
        route = next((each for each in self.setting.records(Route.section) if each["id"] == data.get("route")), None)
        if route is None:
            return [("idle", "Choose the route to see its baseline bus.")]
        baseline = route["baseline_bus"]
        cooled = "with" if baseline["air_conditioned"] else "without"
        theirs = f"{baseline['capacity']} passengers and {write_stated(baseline['power'])}, {cooled} air conditioning"
        try:
            own = BaselineBus.model_validate(baseline | {key: data[key] for key in _SPECIFICATION if key in data})
        except ValueError:
            own = None
        if own and (found := differences(own, BaselineBus.model_validate(baseline))):
            return [("error", f"Not comparable with the route's baseline bus: {write_list(list(found.values()))}.")]
        if own and all(key in data for key in _SPECIFICATION):
            return [("success", f"Comparable with the route's baseline bus, which has {theirs}.")]
        return [("idle", f"The route's baseline bus has {theirs}. This one must be within 10% of it.")]
