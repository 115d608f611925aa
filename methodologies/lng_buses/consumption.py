"""Baseline fuel per kilometre, from (a) an identified bus, (b) a control group or (c) the best routes (para 11)."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from methodologies.common.checks import MISSING, doubt
from methodologies.common.days import ONE_DAY, Span
from methodologies.common.fuels.values import FuelValues
from methodologies.common.year import FuelSpan, Year
from methodologies.factors.constants import constant
from methodologies.lng_buses import equations
from methodologies.lng_buses.inputs import OPTION_NAMES, BusProject, IdentifiedBus, Route, TopRoutes
from methodologies.lng_buses.text import MANUFACTURER_ALONE
from methodologies.trace.arithmetic import exceeds
from methodologies.trace.figures import UNKNOWN, Choice, Figure, Option, Place
from methodologies.trace.quantities import Quantity
from methodologies.trace.what_if import substituting
from methodologies.trace.wording import write_day, write_quantity

IMPROVEMENT_RATE = constant("improvement_rate")
NO_IMPROVEMENT = constant("no_improvement")
TOP_SHARE = constant("top_routes_share")

LATE_DATA = doubt(
    "baseline.data_year",
    "Baseline data from after the old buses went",
    "A route's baseline consumption is dated years after LNG buses replaced its buses, which spares it the yearly "
    "improvement of para 12.",
)

_OPTIONS = dict(zip("abc", OPTION_NAMES.values(), strict=True))


@dataclass(frozen=True)
class Consumption:
    """A route's baseline energy per km and emissions per km (`factor`) under one of the three options.

    `improvement` is the multiplier in `factor` that allows for buses becoming more efficient each year.
    """

    energy_per_km: Figure
    improvement: Figure
    factor: Figure


_UNKNOWN = Consumption(UNKNOWN, UNKNOWN, UNKNOWN)


def baseline_fuel(year: Year[BusProject], route: Route) -> FuelValues:
    """Return the baseline fuel's properties, such as its CO2 factor.

    They are fixed for all years, so only deliveries before the crediting period count.
    """
    before = Span.between(None, year.project.crediting_period.start - ONE_DAY)
    return year.fuel(route.baseline_fuel, FuelSpan(before, Place().at("fixed"), "the time before the crediting period"))


def improvement_since(year: Year[BusProject], place: Place, data_year: Figure) -> Figure:
    number = year.place.count("year", "y", "Calendar year", year.number, "The year being calculated.")
    return equations.improvement(place, IMPROVEMENT_RATE, number, data_year)


class RouteConsumption:
    """A calculator that works out a route's options for its baseline consumption in a year, and chooses one."""

    def __init__(self, year: Year[BusProject], route: Route) -> None:
        self._year = year
        self._route = route
        self._fuel = baseline_fuel(year, route)

    def chosen(self) -> Consumption:
        route, year = self._route, self._year
        available = self._available()
        if self._lacks_control_figure(available):
            return self._missing(
                f"sfc.control_group.{year.number}",
                "Its control group is monitored every year, and option (c) may not stand in (para 12). "
                f"Enter the control group's figure for {year.number}.",
            )
        if not available:
            return self._missing(
                "sfc", "Enter the identified bus's figure, a control group's for that year, or the earlier routes."
            )
        identified = route.sfc.identified
        manufacturer_alone = (
            route.kind == "existing" and "a" in available and not (identified and identified.operational)
        )
        if route.kind == "new" or manufacturer_alone:
            rule = "The one that gives the lowest baseline in the year counts (para 13)."
            worked = {letter: work_out() for letter, work_out in available.items()}
        else:
            rule = "An existing route takes the first that has data (para 11)."
            first = min(available)
            worked = {first: available[first]()}
        if not all(option.factor.known for option in worked.values()):
            return _UNKNOWN
        winner = min(worked, key=lambda letter: worked[letter].factor.value)
        options = []
        for letter, label in _OPTIONS.items():
            if letter in worked:
                factor, is_chosen = worked[letter].factor, letter == winner
                options.append(Option(label, f"{factor}.", is_chosen, None if is_chosen else factor))
            else:
                options.append(Option(label, "Not needed." if letter in available else f"No data for {year.number}."))
        best = worked[winner]
        factor = best.factor.noting(
            Choice(f"Which option gives the fuel per km? {rule}", options),
            *([MANUFACTURER_ALONE] if manufacturer_alone else []),
        )
        return Consumption(best.energy_per_km, best.improvement, factor)

    def _missing(self, field: str, advice: str) -> Consumption:
        """Report that the route has no consumption for the year, and return one that is unknown."""
        route, year = self._route, self._year
        message = f"{route.title} was served {year.span.during} and has no baseline consumption for {year.number}."
        year.checks.add(MISSING, f"{message} {advice}", route.address(field), year.span)
        return _UNKNOWN

    def _lacks_control_figure(self, available: Collection[str]) -> bool:
        """Return whether the route rests on its control group, and that has no figure for the year."""
        route = self._route
        return route.kind == "existing" and bool(route.sfc.control_group) and not {"a", "b"} & set(available)

    def _available(self) -> dict[str, Callable[[], Consumption]]:
        identified, top_routes = self._route.sfc.identified, self._route.sfc.top_routes
        controlled = self._route.sfc.control_group.get(self._year.number)
        options: dict[str, Callable[[], Consumption]] = {}
        if identified and (identified.operational or identified.manufacturer):
            options["a"] = lambda: self._identified_bus(identified)
        if controlled:
            options["b"] = lambda: self._control_group(controlled)
        if top_routes and top_routes.routes:
            options["c"] = lambda: self._best_routes(top_routes)
        return options

    def _place(self, letter: str, above: Place) -> Place:
        return self._route.within(above).at("option", letter)

    def _per_km(self, place: Place, field: str, source: str, value: Quantity) -> Figure:
        stated = self._route.stated(f"sfc.{field}", "SFC_BL,i", f"Fuel per kilometre, {source}", value)
        return self._fuel.energy(place, stated, f"Energy per kilometre, {source}", symbol="SEC")

    def _consumption(self, letter: str, energy_per_km: Figure, improvement: Figure) -> Consumption:
        place = self._place(letter, self._year.place)
        factor = equations.baseline_factor(place, energy_per_km, self._fuel.co2_factor, improvement)
        return Consumption(energy_per_km, improvement, factor)

    def _improved(self, letter: str, energy_per_km: Figure, option: str, data_year: int) -> Consumption:
        stated = self._route.stated(f"sfc.{option}.data_year", "y_data", "Year of the data", data_year)
        improvement = improvement_since(self._year, self._place(letter, self._year.place), stated)
        if option == "identified":
            self._doubt_data_year(stated)
        return self._consumption(letter, energy_per_km, improvement)

    def _doubt_data_year(self, stated: Figure) -> None:
        """Warn if an existing route's baseline data is dated more than a year after its last old bus was replaced.

        A renewed crediting period is exempt: its baseline has been reassessed, so its data is rightly newer.
        """
        route, project = self._route, self._year.project
        if (
            route.kind != "existing"
            or project.crediting_period.is_renewed
            or stated.value <= project.start_date.year + 1
        ):
            return
        replaced = max((bus.in_service for bus in project.buses if bus.route == route.id), default=None)
        if replaced and stated.value > replaced.year + 1:
            last_year = (replaced - ONE_DAY).year
            self._year.checks.add(
                LATE_DATA,
                f"The baseline consumption of {route.title} is dated {stated.value:.0f}, and its last old bus was "
                f"replaced on {write_day(replaced)}. The data is probably of {last_year} or earlier, and so has to be "
                "lowered for each year since. Correct the year, or say which buses the data is from.",
                route.address("sfc.identified.data_year"),
                expected=substituting(stated, last_year),
            )

    def _identified_bus(self, bus: IdentifiedBus) -> Consumption:
        place = self._place("a", Place())
        figures = [
            self._per_km(place.at(field), f"identified.{field}", source, value)
            for field, source, value in (
                ("operational", "from operation", bus.operational),
                ("manufacturer", "from the manufacturer", bus.manufacturer),
            )
            if value
        ]
        lower = equations.identified_bus(place, figures) if len(figures) > 1 else figures[0]
        return self._improved("a", lower, "identified", bus.data_year)

    def _control_group(self, value: Quantity) -> Consumption:
        year = self._year
        place = self._place("b", year.place)
        per_km = self._per_km(place, f"control_group.{year.number}", f"control group in {year.number}", value)
        return self._consumption("b", per_km, NO_IMPROVEMENT)

    def _best_routes(self, top: TopRoutes) -> Consumption:
        place, routes = self._place("c", Place()), []
        for position, earlier in enumerate(top.routes):
            field, title = f"sfc.top_routes.routes.{position}", f"Earlier route {position + 1}"
            here = place.at("earlier_route", position + 1, title)
            fuel = self._route.stated(f"{field}.fuel", "FC_r", f"{title}, fuel", earlier.fuel)
            distance = self._route.stated(f"{field}.distance", "TD_r", f"{title}, distance", earlier.distance)
            routes.append(_EarlierRoute(here, self._fuel.energy(here, fuel), distance))
        if not all(route.energy.known for route in routes):
            return _UNKNOWN

        needed = equations.top_distance(place, TOP_SHARE, [route.distance for route in routes])
        better: list[Figure] = []
        energies, ranking = [], []
        for route in sorted(routes, key=lambda route: route.per_km):
            counts = exceeds(needed.value, sum(distance.to("km") for distance in better))
            if counts:
                energies.append(
                    equations.counted_energy(route.place, route.energy, route.distance, needed, list(better))
                )
                better.append(route.distance)
            remark = f"{write_quantity(route.per_km, 'MJ/km', 4)} over {route.distance}."
            ranking.append(Option(route.place.titles[0], remark, counts, route.energy))
        per_km = equations.best_routes(place, energies, needed).noting(Choice("Which routes are the best?", ranking))
        return self._improved("c", per_km, "top_routes", top.data_year)


@dataclass(frozen=True)
class _EarlierRoute:
    place: Place
    energy: Figure
    distance: Figure

    @property
    def per_km(self) -> float:
        return self.energy.to("MJ") / self.distance.to("km")
