"""The columns that the lists of routes and buses have besides their stated inputs."""

from datetime import date

from methodologies.common.inputs.listing import MISSING_VALUE, ListColumn, ListedValue
from methodologies.lng_buses.inputs import Bus, BusProject, Route
from methodologies.trace.wording import write_count, write_day, write_list, write_stated


def _consumption(project: BusProject, route: Route) -> ListedValue:
    """Return the figures of the first option that is filled in, with a note that names any others."""
    identified, control_group, top_routes = route.sfc.identified, route.sfc.control_group, route.sfc.top_routes
    options: dict[str, ListedValue] = {}
    if identified and (figures := [figure for figure in (identified.operational, identified.manufacturer) if figure]):
        text = " or ".join(write_stated(str(figure)) for figure in figures)
        note = f"Identified bus, {identified.data_year}"
        options["(a)"] = ListedValue(text, f"{note}. The lower consumption counts" if len(figures) > 1 else note)
    if control_group:
        options["(b)"] = ListedValue.of_years(control_group, "Control group")
    if top_routes and top_routes.routes:
        routes = write_count(len(top_routes.routes), "earlier route")
        options["(c)"] = ListedValue("Calculated", f"From {routes}, {top_routes.data_year}")
    if not options:
        return ListedValue(MISSING_VALUE)
    first, *others = options
    if not others:
        return options[first]
    rule = f"Also has option {write_list(others)}"
    if route.kind == "new" or (first == "(a)" and identified and not identified.operational):
        rule = f"Option {write_list(others, 'or')} counts if it is lower"  # para 13
    return ListedValue(options[first].text, f"{options[first].note}. {rule}")


def _baseline_bus(project: BusProject, route: Route) -> ListedValue:
    bus = route.baseline_bus
    note = write_stated(str(bus.power)) + (", air-conditioned" if bus.air_conditioned else "")
    return ListedValue(write_count(bus.capacity, "passenger"), note, bus.capacity)


def _buses(project: BusProject, route: Route) -> ListedValue:
    on_route = [bus for bus in project.buses if bus.route_on(bus.retired or date.max) == route.id]
    retiring = sum(bus.retired is not None for bus in on_route)
    return ListedValue.of_count(len(on_route), f"{retiring:,} retired" if retiring else "")


def _latest_route(project: BusProject, bus: Bus) -> ListedValue:
    *earlier, (days, route) = bus.own_routes(bus.counts).items()
    return ListedValue(project.route[route].label, f"From {write_day(days.first)}" if earlier else "", route)


COLUMNS = {
    "routes": (
        ListColumn("sfc", "Baseline consumption", _consumption),
        ListColumn("baseline_bus", "Baseline bus", _baseline_bus),
        ListColumn("buses", "Buses", _buses),
    ),
    "buses": (ListColumn("route", "Latest route", _latest_route, numeric=False),),
}
