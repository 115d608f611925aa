"""Routes, buses and their readings."""

from collections.abc import Iterator
from datetime import date
from functools import cached_property
from itertools import pairwise
from operator import attrgetter
from typing import Annotated, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from methodologies.common.days import ONE_DAY, Span
from methodologies.common.inputs.base import EntryInput, Input
from methodologies.common.inputs.fields import (
    FUEL_DIMENSIONS,
    Age,
    Co2Factor,
    DataYear,
    Day,
    Flag,
    FuelQuantity,
    Id,
    Location,
    Measured,
    Name,
    Power,
    RefersTo,
    Whole,
    YearKey,
    id_in,
    index_of,
    look_up,
    refuse,
    shown,
)
from methodologies.common.inputs.missing import MissingValue
from methodologies.common.inputs.plans import ASSUMED_DENSITY, Count, Plan, PlannedFuel, fuel_or_type
from methodologies.common.inputs.project import Project
from methodologies.common.inputs.provenance import Evidence, Sources, files_of_evidence
from methodologies.common.inputs.readings import Measure, ReadFor, Reading
from methodologies.common.inputs.records import Record, record_id
from methodologies.common.inputs.specs import Fieldset, ShowWhen, Step, optional, required
from methodologies.common.inputs.supplies import CalorificValue, Density, Fuel, type_of
from methodologies.common.inputs.usual_fuels import DIESEL, GASOLINE, LNG
from methodologies.common.inputs.vehicles import InService
from methodologies.trace.quantities import Quantity
from methodologies.trace.sources import Address
from methodologies.trace.titles import with_noun
from methodologies.trace.units import DISTANCE
from methodologies.trace.wording import sentence_case, write_day


def _require_family(fuel_id: str, info: ValidationInfo, family: str, rule: str) -> str:
    fuel_type = type_of(look_up(fuel_id, info, "fuels"))
    if fuel_type and fuel_type.family != family:
        raise ValueError(f"The fuel {shown(fuel_id)} is {fuel_type.name}, but {rule}.")
    return fuel_id


def _oil_product(fuel_id: str, info: ValidationInfo) -> str:
    return _require_family(fuel_id, info, "oil", "a baseline fuel must be an oil product")


def _oil_products(project: Project) -> dict[str, str]:
    return {fuel.id: fuel.label for fuel in project.fuels if fuel.ipcc.family == "oil"}


Consumption = Annotated[Quantity, Measured(FUEL_DIMENSIONS, "39.7 L/100km", per=(DISTANCE,))]
Distance = Annotated[Quantity, Measured((DISTANCE,), "707000 km", positive=True)]
Capacity = Annotated[Whole, Field(gt=0, le=1000)]
Months = Annotated[Whole, Field(ge=1, le=1200)]

OPTION_NAMES = {
    "identified": "(a) The identified bus",
    "control_group": "(b) A control group",
    "top_routes": "(c) The best earlier routes",
}
SPECIFICATION = ("capacity", "power", "air_conditioned")
_CAPACITY = required("Capacity", unit="passengers", headings="passengers, seats", example="80")
_POWER = required("Engine power")
_AIR_CONDITIONED = required("Air conditioning", headings="ac")
_DATA_YEAR = required(
    "Year of the data",
    "The year in which it was measured. The baseline is taken to improve by 1% a year from then.",
    paragraph="12",
)
_MONTHS = optional(
    "Length of the records", "Operating records must cover 12 months or more.", unit="months", sometimes_needed=True
)


class BusFuel(Fuel):
    ncv: CalorificValue | None = optional("Calorific value", "Unless stated, IPCC's lower bound.")
    ef: Co2Factor | None = optional("CO₂ factor", "Per unit of net energy. Unless stated, IPCC's lower bound.")


class IdentifiedBus(Input):
    operational: Consumption | None = optional(
        "In operation", "From its fuel records. Give this, the manufacturer's figure, or both.", sometimes_needed=True
    )
    manufacturer: Consumption | None = optional("By the manufacturer")
    data_year: DataYear = _DATA_YEAR
    months: Months | None = _MONTHS


class EarlierRoute(Input):
    distance: Distance = required("Distance")
    fuel: FuelQuantity = required("Fuel", unit="L")


class TopRoutes(Input):
    fieldsets = (Fieldset("", ("routes",)),)

    data_year: DataYear = _DATA_YEAR
    routes: list[EarlierRoute] = required("Earlier routes", item="of route {}")
    months: Months | None = _MONTHS


class ConsumptionOptions(Input):
    identified: IdentifiedBus | None = optional(
        "Option (a): an identified bus",
        "The bus that ran this route. The lower of its two figures counts.",
        folded=True,
    )
    control_group: dict[YearKey, Consumption] = optional(
        "Option (b): a control group",
        "Comparable buses that run at the same time. An existing route without option (a) needs every year's figure.",
        default={},
        folded=True,
    )
    top_routes: TopRoutes | None = optional(
        "Option (c): the best earlier routes",
        "All the routes that were run before the project. The best fifth of their distance sets the figure.",
        folded=True,
    )


class BaselineBus(Input):
    capacity: Capacity = _CAPACITY
    power: Power = _POWER
    air_conditioned: Flag = _AIR_CONDITIONED


class Route(Record):
    """A bus route, with the baseline bus that would have run it and the fuel that this bus would have used."""

    section = "routes"
    noun = "route"
    step = Step.BASELINE
    essential = True
    list_display = ("kind", "baseline_fuel")
    copied = ("kind", "baseline_fuel", "baseline_bus")
    fieldsets = (
        Fieldset(
            "Baseline bus",
            ("baseline_fuel", "baseline_bus"),
            "The bus that would have run the route. LNG buses must be within 10% of it (para 2(f)).",
        ),
        Fieldset("", ("sfc",)),
    )

    id: Id = record_id("The route's number or name, as your own files write it.")
    kind: Literal["existing", "new"] = required("Kind of route", "An existing route had buses before the project.")
    baseline_fuel: Annotated[Id, RefersTo(_oil_product, "fuels")] = required(
        "Fuel", options=_oil_products, missing="the fuel of the baseline buses, such as diesel"
    )
    baseline_bus: BaselineBus = required("Baseline bus")
    sfc: ConsumptionOptions = required(
        "Baseline consumption",
        "Open and fill in at least one option. If you fill in several, an existing route takes the first of them, and "
        "a new route the lowest.",
        paragraph="11",
    )
    planned: Day | None = optional(
        "Date on which the route was planned",
        "A new route must have been planned before the project started.",
        paragraph="2(e)",
        when=ShowWhen("kind", ("new",)),
        sometimes_needed=True,
    )
    sources: Sources = {}

    def missing_values(self, project: "BusProject") -> Iterator[MissingValue]:
        identified, top_routes = self.sfc.identified, self.sfc.top_routes
        operational, manufacturer = (identified.operational, identified.manufacturer) if identified else (None, None)
        earlier = [route.fuel for route in top_routes.routes] if top_routes else []
        figures = [figure for figure in (operational, manufacturer, *self.sfc.control_group.values()) if figure]
        if not (figures or earlier):
            yield MissingValue(self.address("sfc"), "It is the fuel that the baseline buses would have used per km.")
        for figure in (*figures, *earlier):
            yield from project.fuel[self.baseline_fuel].missing_density(figure)
        if self.kind == "existing" and project.bus_lifetime is None:
            why = "On an existing route, an LNG bus earns credits only until the bus that it replaced would have gone."
            yield MissingValue(Address("bus_lifetime"), why)
        for key, records in (("identified", operational and identified), ("top_routes", top_routes)):
            if records and records.months is None:
                why = "The verifier checks that the records cover at least a year."
                yield MissingValue(self.address(f"sfc.{key}.months"), why, blocks_result=False)
        if self.kind == "new" and self.planned is None:
            why = "The verifier checks that a new route was planned before the project."
            yield MissingValue(self.address("planned"), why, blocks_result=False)


class RouteChange(EntryInput):
    """A route change moves one bus or many. From that day, their distance and LNG count on the new route."""

    step = Step.ASSETS
    listed_at_step = True
    list_display = ("date", "route")
    copied = ("date",)

    date: Day = required(
        "First day on the new route", headings="date, from, since, moved on, effective date, effective from"
    )
    route: Annotated[Id, id_in("routes")] = required(
        "New route", missing="a route", headings="route, to route, moved to, line, new line"
    )
    evidence: Evidence = files_of_evidence("Such as the order or the timetable that moved it.")

    @classmethod
    def applies(cls, project: "BusProject") -> bool:
        return len(project.routes) > 1 and bool(project.buses)

    @classmethod
    def parents_in_groups(cls, project: "BusProject") -> dict[str, dict[str, str]]:
        groups: dict[str, dict[str, str]] = {route.id: {} for route in project.routes}
        for bus in project.buses:
            groups[bus.route_on(date.max)][bus.id] = bus.label
        return {f"Now on {with_noun('route', route)}": buses for route, buses in groups.items() if buses}


class Bus(InService):
    """Each LNG bus is entered with its first route. It must be like the baseline bus of every route that it serves."""

    section = "buses"
    noun = "bus"
    list_display = ("route", "capacity", "power", "in_service", "retired", "replaced_bus_age")
    copied = ("route", *SPECIFICATION, "in_service")
    fieldsets = (
        Fieldset("Specification", SPECIFICATION, style="remarks"),
        Fieldset("Service", ("in_service", "retired", "replaced_bus_age")),
    )

    route: Annotated[Id, id_in("routes")] = required(
        "Route", "Its first one. If it moves later, add a route change.", missing="a route"
    )
    capacity: Capacity = _CAPACITY
    power: Power = _POWER
    air_conditioned: Flag = _AIR_CONDITIONED
    replaced_bus_age: Age | None = optional(
        "Age of the bus that it replaced",
        "Needed on an existing route.",
        unit="years",
        sometimes_needed=True,
        headings="age of replaced bus, age of the replaced bus",
        example="12.5",
    )
    route_changes: list[RouteChange] = []

    @field_validator("route_changes")
    @classmethod
    def _one_a_day(cls, changes: list[RouteChange], info: ValidationInfo) -> list[RouteChange]:
        first_on: dict[date, RouteChange] = {}
        faults: dict[Location, str] = {}
        for position, change in enumerate(changes):
            if (first := first_on.setdefault(change.date, change)) is not change:
                bus, day = info.data.get("id", ""), write_day(first.date)
                message = f"{with_noun('bus', bus)} already moves to {with_noun('route', first.route)} on {day}."
                faults[position, "date"] = sentence_case(message)
        refuse(faults)
        return changes

    def missing_values(self, project: "BusProject") -> Iterator[MissingValue]:
        routes = (self.route, *(change.route for change in self.route_changes))
        if self.replaced_bus_age is None and any(project.route[route].kind == "existing" for route in routes):
            why = "A bus on an existing route earns credits only for the years that the replaced bus had left."
            yield MissingValue(self.address("replaced_bus_age"), why)

    def route_on(self, day: date) -> str:
        """Return the id of the bus's own route on a day: that of its latest change until then, or else its first."""
        earlier = [change for change in self.route_changes if change.date <= day]
        return max(earlier, key=attrgetter("date")).route if earlier else self.route

    def own_routes(self, span: Span) -> dict[Span, str]:
        """Return `span` cut wherever the bus moves, in date order, with the id of its own route for each piece."""
        pieces: dict[Span, str] = {}
        first, route = span.first, self.route_on(span.first)
        for change in sorted(self.route_changes, key=attrgetter("date")):
            if change.date in span and change.route != route:
                pieces[Span(first, change.date - ONE_DAY)] = route
                first, route = change.date, change.route
        return pieces | {Span(first, span.last): route}


class BusLifetime(EntryInput):
    """The replaced buses' lifetime, which is twice their mean age. A new bus earns nothing beyond it (para 8)."""

    step = Step.BASELINE

    mean_age: Annotated[Age, Field(gt=0)] | None = optional(
        "Mean age of baseline buses",
        "From registration statistics. Their lifetime is taken to be twice this.",
        unit="years",
        sometimes_needed=True,
    )
    sample_ages: Annotated[list[Age], Field(min_length=2)] | None = optional(
        "Or the ages of a sample", "In years. The lower end of the 95% confidence interval of their mean is used."
    )
    sources: Sources = {}
    evidence: Evidence = files_of_evidence()

    @classmethod
    def is_needed(cls, project: "BusProject") -> bool:
        return any(route.kind == "existing" for route in project.routes)

    @model_validator(mode="after")
    def _one_of_them(self) -> Self:
        if (self.mean_age is None) == (self.sample_ages is None):
            refuse({("mean_age",): "Give either a mean age or the ages of a sample."})
        return self


class MarketShare(EntryInput):
    """LNG buses' share of all buses before the project. At most 5% shows additionality (para 15, option 2)."""

    step = Step.ELIGIBILITY

    region: Name = required("Region")
    all_buses: Annotated[Whole, Field(gt=0, le=10**8)] = required(
        "All its buses", "Not only those of public transport."
    )
    lng_buses: Annotated[Whole, Field(ge=0, le=10**8)] = required("LNG buses among them")
    evidence: Evidence = files_of_evidence()

    @model_validator(mode="after")
    def _a_part(self) -> Self:
        refuse({("lng_buses",): "Cannot be more than all buses."} if self.lng_buses > self.all_buses else {})
        return self


class BusPlan(Plan):
    section = "planned_buses"
    list_display = ("buses", "start", "distance")
    usual = {"baseline_fuel": "diesel", "fuel": "natural_gas"}
    fieldsets = (
        Fieldset(
            "Without the project",
            ("baseline_fuel", "baseline_consumption", "baseline_density", "option", "data_year"),
        ),
        Fieldset("Replaced buses", ("replaced_bus_age", "mean_age")),
        Fieldset("With the project", ("fuel", "consumption", "density")),
    )

    buses: Count = required("Number of buses")
    distance: Distance = required("Distance of a bus in a year")
    baseline_fuel: PlannedFuel = fuel_or_type("Baseline fuel", "oil")
    baseline_consumption: Consumption = required("Baseline consumption")
    baseline_density: Density | None = ASSUMED_DENSITY
    option: Literal["identified", "control_group", "top_routes"] | None = optional(
        "Option for the baseline consumption",
        "A control group's figure does not improve from year to year.",
        paragraph="11 and 12",
        options=OPTION_NAMES,
        empty="Not stated: (a) or (c)",
    )
    data_year: DataYear | None = optional(
        "Year of the baseline consumption",
        "Needed for options (a) and (c). The baseline improves by 1% a year from then.",
        when=ShowWhen("option", ("", "identified", "top_routes")),
        sometimes_needed=True,
    )
    fuel: PlannedFuel = fuel_or_type("Gas", "gas")
    consumption: Consumption = required("LNG consumption", unit="kg/100km")
    density: Density | None = ASSUMED_DENSITY
    replaced_bus_age: Age | None = optional("Age of the replaced buses", "On existing routes.", unit="years")
    mean_age: Annotated[Age, Field(gt=0)] | None = optional(
        "Mean age of baseline buses", "Unless it is entered under Baseline.", unit="years"
    )

    @field_validator("baseline_fuel", "fuel")
    @classmethod
    def _of_its_family(cls, name: str, info: ValidationInfo) -> str:
        fuel_type = type_of(index_of(info).find(name, "fuels") or {"type": name})
        family, wanted = ("gas", "natural gas") if info.field_name == "fuel" else ("oil", "an oil product")
        if fuel_type and fuel_type.family != family:
            raise ValueError(f"Must be {wanted}.")
        return name

    @model_validator(mode="after")
    def _dated_unless_monitored(self) -> Self:
        if self.data_year is None and self.option != "control_group":
            refuse({("data_year",): "This is needed, unless the figure is a control group's."})
        return self


class BusReading(Reading):
    measures = {
        Measure.DISTANCE: ReadFor(("buses",)),
        Measure.ODOMETER: ReadFor(("buses",)),
        Measure.FUEL: ReadFor(("buses",), whole=True),
        **Reading.measures,
    }

    route: Annotated[Id, id_in("routes")] | None = optional("Route", "Unless stated, the bus's own on those days.")

    @field_validator("fuel")
    @classmethod
    def _natural_gas(cls, fuel_id: str | None, info: ValidationInfo) -> str | None:
        return fuel_id and _require_family(fuel_id, info, "gas", "the buses must run on natural gas")


class BusProject(Project):
    usual_fuels = (LNG.as_ticked(), DIESEL.as_ticked(), GASOLINE)

    fuels: list[BusFuel] = []  # type: ignore[assignment]
    bus_lifetime: BusLifetime | None = None
    market_share: MarketShare | None = None
    routes: list[Route]
    buses: list[Bus]
    planned_buses: list[BusPlan] = []
    readings: list[BusReading]

    @cached_property
    def route(self) -> dict[str, Route]:
        return {route.id: route for route in self.routes}

    def asset_changes(self) -> Iterator[tuple[date, str, str]]:
        for bus in self.buses:
            for (_, before), (days, after) in pairwise(bus.own_routes(bus.counts).items()):
                yield days.first, f"Moved from {with_noun('route', before)} to {with_noun('route', after)}", bus.id
