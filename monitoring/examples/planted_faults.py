"""A bus fleet whose data has faults on purpose, to show the data review."""

from collections.abc import Iterator
from datetime import date
from random import Random

from methodologies.trace.document import Json
from monitoring.examples.parts import event, made_up, months, sources, winter, yearly_calibrations

_START, _END = date(2024, 1, 1), date(2024, 12, 31)
# Each route's name, km a day for a bus, and litres of diesel per 100 km before the project.
_ROUTES = {
    "A": ("Ferry Terminal – Town Hall", 205, 46.2),
    "B": ("Coast Road", 240, 43.5),
    "C": ("Old Town Ring", 175, 52.4),
    "D": ("College – Fish Market", 195, 47.1),
}
_BUSES_ON_A_ROUTE = 10
_IN_MILES, _SLIPPED, _IN_WORKSHOP, _ESTIMATED = "C-214", "C-227", "C-208", "C-233"


def coastal_buses() -> Json:
    chance = Random(11)
    specification = {"capacity": 90, "power": "210 kW", "air_conditioned": True}
    buses: list[Json] = [
        {"id": f"C-{201 + index}", "route": list(_ROUTES)[index // _BUSES_ON_A_ROUTE], "in_service": str(_START)}
        | {"identifier": f"MADE UP C-{201 + index}", "replaced_bus_age": 6, **specification}
        for index in range(_BUSES_ON_A_ROUTE * len(_ROUTES))
    ]
    routes = [
        {"id": route, "name": name, "kind": "existing", "baseline_fuel": "diesel", "baseline_bus": specification}
        | {"sfc": {"identified": {"operational": f"{litres} L/100km", "data_year": 2023, "months": 12}}}
        | sources("records", "The depot's fuel book of 2023", "sfc.identified.operational")
        for route, (name, _, litres) in _ROUTES.items()
    ]
    description = (
        "40 LNG buses, with three faults planted in their data: March's LNG is lost for the buses of routes A and B, "
        f"the odometer of bus {_IN_MILES} is read in miles, and a decimal point has slipped in the LNG of bus "
        f"{_SLIPPED}. Bus {_IN_WORKSHOP} spent June in the workshop, which is no fault."
    )
    return made_up("Coastal buses, with planted faults", "AMS-III.AY", description, _START, [_END]) | {
        "fuels": [
            {"id": "diesel", "type": "diesel", "ncv": "42.7 GJ/t", "ef": "73.9 t/TJ", "density": "0.84 kg/L"}
            | sources("invoice", "The depot's diesel invoices of 2023", "ncv", "ef", "density"),
            {"id": "LNG", "type": "natural_gas", "lng": True, "ncv": "48.7 GJ/t", "ef": "55.7 t/TJ"}
            | sources("invoice", "The supplier's certificate", "ncv", "ef"),
        ],
        "meters": [
            {
                "id": "D1",
                "name": "Dispenser",
                "max_error": 0.01,
                "calibrations": yearly_calibrations(date(2023, 12, 4), 2),
            }
            | sources("manufacturer", "The dispenser's data sheet", "max_error")
        ],
        "bus_lifetime": {"mean_age": 8} | sources("study", "The region's vehicle register", "mean_age"),
        "routes": routes,
        "buses": buses,
        "readings": [reading for bus in buses for reading in _readings(bus["id"], bus["route"], chance)],
    }


def _readings(bus: str, route: str, chance: Random) -> Iterator[Json]:
    _, daily_km, litres = _ROUTES[route]
    odometer, unit = chance.randrange(40, 400), "mi" if bus == _IN_MILES else "km"
    kg_per_km = litres / 100 * chance.uniform(0.73, 0.79)
    yield event(bus, "odometer", date(2023, 12, 31), f"{odometer} {unit}")
    for month in months(_START, _END):
        number = month.first.month
        km = 0 if (bus, number) == (_IN_WORKSHOP, 6) else round(month.days * daily_km * chance.uniform(0.82, 1.0))
        odometer += km
        yield event(bus, "odometer", month.last, f"{odometer} {unit}")
        lng = km * kg_per_km * (1 + 0.04 * winter(month)) * chance.uniform(0.96, 1.04)
        if route in "AB" and number == 3:
            continue
        fill = event(
            bus,
            "fuel",
            month.last,
            f"{lng / (10 if (bus, number) == (_SLIPPED, 9) else 1):.1f} kg",
            fuel="LNG",
            meter="D1",
        )
        if (bus, number) == (_ESTIMATED, 5):
            fill |= {"quantity": f"{km * kg_per_km * 1.08:.0f} kg", "estimated": "Made up: the bus's fuel card failed."}
        yield fill
