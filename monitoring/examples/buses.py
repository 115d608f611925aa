from collections import Counter
from collections.abc import Iterator
from datetime import date, timedelta
from random import Random

from methodologies.trace.document import Json
from monitoring.examples.parts import bill, event, made_up, months, sources, winter, yearly_calibrations

_START, _END = date(2021, 1, 1), date(2023, 12, 31)
# Each route's name, number of buses, km a day for a bus, and litres of diesel per 100 km before the project.
_ROUTES = {
    "1": ("Harbour – Central Station", 18, 205, 47.8),
    "4": ("University – Old Town", 16, 190, 49.6),
    "7": ("North Ring", 20, 240, 44.9),
    "12": ("Hospital – Market Square", 14, 180, 51.2),
    "15": ("Hillside – Central Station", 12, 170, 54.3),
    "22": ("Industrial Park – Riverside", 14, 215, 45.7),
    "31": ("Airport Express", 14, 290, 40.6),
    "40": ("New Quarter – Central Station", 12, 200, 46.0),
}


def city_buses() -> Json:
    chance = Random(1)
    routes = [_route(route) for route in _ROUTES]
    buses: list[Json] = []
    for route in routes:
        for _ in range(_ROUTES[route["id"]][1]):
            buses.append(_bus(f"B-{len(buses) + 101}", route, chance))
    readings = [reading for bus in buses for reading in _readings(bus, chance)]
    invoiced = sources("invoice", "The supplier's monthly invoices", "ncv", "ef")
    specified = sources("manufacturer", "The dispenser's data sheet", "max_error")
    # The second dispenser's calibration of 2022 came six weeks late.
    late = yearly_calibrations(date(2020, 12, 15), 2) + yearly_calibrations(date(2023, 1, 26), 1)
    late[2]["error_found"] = 0.012
    return made_up(
        "City LNG buses",
        "AMS-III.AY",
        "120 LNG buses replace diesel buses on seven routes and open an eighth. Odometers are read monthly, "
        "and two dispensers meter the LNG. The driver logs of bus B-117 fall short of its odometer.",
        _START,
        [date(year, 12, 31) for year in (2021, 2022, 2023)],
    ) | {
        "narrative": {
            "location": "A made-up city of 600,000 people, with one depot and one fuelling station.",
            "participants": "The city's made-up transport company owns and runs the buses.",
            "technology": "Low-floor buses with spark-ignition engines run on LNG, which comes by lorry.",
            "procedures": {
                "travel": {
                    "method": "Depot staff copy each odometer on the last evening of the month.",
                    "quality": "The fleet manager compares the distances with the drivers' logs.",
                },
                "fuel": {
                    "method": "Two mass flow dispensers record each fill, and their log is totalled by bus and month.",
                    "quality": "A laboratory calibrates the dispensers yearly. Totals are compared with invoices.",
                },
            },
        },
        "planned_buses": [
            {"id": "fleet", "start": str(_START), "buses": 120, "distance": "70000 km", "data_year": 2019}
            | {
                "baseline_fuel": "diesel",
                "baseline_consumption": "47 L/100km",
                "fuel": "LNG",
                "consumption": "37 kg/100km",
            }
        ],
        "fuels": [
            {"id": "diesel", "type": "diesel", "ncv": "42.7 GJ/t", "ef": "73.9 t/TJ", "density": "0.84 kg/L"}
            | sources("invoice", "The depot's diesel invoices of 2019", "ncv", "ef", "density"),
            {"id": "LNG", "type": "natural_gas", "lng": True, "deliveries": _deliveries(readings, chance)} | invoiced,
        ],
        "meters": [
            {"id": f"D{number}", "name": f"Dispenser {number}", "max_error": 0.01, "calibrations": dates} | specified
            for number, dates in enumerate([yearly_calibrations(date(2020, 12, 15), 4), late], start=1)
        ],
        "bus_lifetime": {"sample_ages": [round(chance.uniform(3, 12), 1) for _ in range(40)]}
        | sources("study", "A random sample of the city's vehicle register, 2020", "mean_age"),
        "market_share": {"region": "The city and its district", "all_buses": 2140, "lng_buses": 31},
        "routes": routes,
        "buses": buses,
        "readings": readings,
    }


def _route(route: str) -> Json:
    name, _, _, litres = _ROUTES[route]
    sfc: Json = {"identified": {"operational": f"{litres} L/100km", "data_year": 2019, "months": 12}}
    more = sources("records", "The depot's fuel book of 2019", "sfc.identified.operational")
    if route == "31":
        sfc = {"control_group": {str(2021 + age): f"{litres - 0.3 * age:.1f} L/100km" for age in range(3)}}
        more = sources("records", "The fuel book of the airport's diesel shuttles", "sfc.control_group")
    if route == "40":
        earlier = [(count * km * 340, used) for key, (_, count, km, used) in _ROUTES.items() if key != route]
        ranked = [{"distance": f"{km} km", "fuel": f"{km * used / 100:.0f} L"} for km, used in earlier]
        sfc = {
            "identified": {"manufacturer": f"{litres} L/100km", "data_year": 2020},
            "top_routes": {"data_year": 2019, "months": 12, "routes": ranked},
        }
        more = sources("records", "The depot's fuel book of 2019", "sfc.top_routes") | {"planned": "2020-03-12"}
        more["sources"] |= sources("manufacturer", "The offer of 2020", "sfc.identified.manufacturer")["sources"]
    return {
        "id": route,
        "name": name,
        "kind": "new" if route == "40" else "existing",
        "baseline_fuel": "diesel",
        "baseline_bus": {"capacity": 90, "power": "210 kW", "air_conditioned": True},
        "sfc": sfc,
    } | more


def _bus(bus: str, route: Json, chance: Random) -> Json:
    is_new = route["kind"] == "new"
    return {
        "id": bus,
        "identifier": f"MADE UP {bus}",
        "route": route["id"],
        "capacity": 92,
        "power": "221 kW",
        "air_conditioned": True,
        "in_service": str(date(2022, 3, 1) if is_new else date(2021, chance.choice([1, 1, 4, 7]), 1)),
    } | ({} if is_new else {"replaced_bus_age": round(chance.uniform(5, 10), 1)})


def _deliveries(readings: list[Json], chance: Random) -> list[Json]:
    """Return monthly LNG deliveries that are mostly a little more than was dispensed, since some boils off."""
    dispensed = Counter[str]()
    for reading in (row for row in readings if row["measure"] == "fuel"):
        dispensed[reading["start"]] += round(float(reading["quantity"].split()[0]))
    return [
        {
            "date": str(month.first + timedelta(days=4)),
            "quantity": f"{dispensed[str(month.first)] / 1000 * chance.uniform(0.99, 1.025):.1f} t",
            "ncv": f"{chance.uniform(48.2, 49.3):.2f} GJ/t",
            "ef": f"{chance.uniform(55.2, 56.2):.1f} t/TJ",
        }
        for month in months(_START, _END)
    ]


def _readings(bus: Json, chance: Random) -> Iterator[Json]:
    _, _, daily_km, litres = _ROUTES[bus["route"]]
    first, odometer = date.fromisoformat(bus["in_service"]), chance.randrange(40, 400)
    dispenser, kg_per_km = chance.choice(["D1", "D2"]), litres / 100 * chance.uniform(0.72, 0.77)
    yield event(bus["id"], "odometer", first - timedelta(days=1), f"{odometer} km")
    for month in months(first, _END):
        km = round(month.days * daily_km * chance.uniform(0.82, 1.0))
        odometer += km
        lng = km * kg_per_km * (1 - 0.03 * winter(month)) * chance.uniform(0.97, 1.03)
        yield event(bus["id"], "odometer", month.last, f"{odometer} km")
        logged = km * (0.95 if bus["id"] == "B-117" else chance.uniform(0.992, 1.004))
        yield bill(bus["id"], "distance", month, f"{logged:.0f} km")
        yield bill(bus["id"], "fuel", month, f"{lng:.1f} kg", fuel="LNG", meter=dispenser)
