"""Live hints on the bus form, which say whether the bus being typed is comparable with its route's baseline bus."""

from methodologies.lng_buses.checks import differences
from methodologies.lng_buses.inputs import SPECIFICATION, BaselineBus, BusProject
from methodologies.trace.document import Json
from methodologies.trace.wording import write_list, write_stated


def on_bus(project: BusProject, typed: Json) -> list[tuple[str, str]]:
    route = project.route.get(typed.get("route", ""))
    if route is None:
        return [("idle", "Choose the route to see its baseline bus.")]
    baseline = route.baseline_bus
    cooled = "with" if baseline.air_conditioned else "without"
    described = f"{baseline.capacity} passengers and {write_stated(str(baseline.power))}, {cooled} air conditioning"
    stated = {key: typed[key] for key in SPECIFICATION if key in typed}
    try:
        bus = BaselineBus.model_validate(baseline.model_dump(mode="json") | stated)
    except ValueError:
        bus = None
    if bus and (faults := differences(bus, baseline)):
        return [("error", f"Not comparable with the route's baseline bus: {write_list(list(faults.values()))}.")]
    if bus and len(stated) == len(SPECIFICATION):
        return [("success", f"Comparable with the route's baseline bus, which has {described}.")]
    return [("idle", f"The route's baseline bus has {described}. This one must be within 10% of it.")]
