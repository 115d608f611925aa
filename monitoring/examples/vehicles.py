from collections.abc import Iterator
from datetime import date
from random import Random

from methodologies.common.days import Span
from methodologies.common.sampling import draw
from methodologies.trace.document import Json
from monitoring.examples.grid import national_grid
from monitoring.examples.parts import bill, made_up, months, winter

_START, _END = date(2022, 1, 1), date(2024, 12, 31)
_YEARS = range(_START.year, _END.year + 1)


def delivery_fleet() -> Json:
    chance = Random(2)

    def vehicles(group: str, count: int) -> list[Json]:
        joined = (date(2022, chance.choice([1, 1, 3, 6]), 1) for _ in range(count))
        return [
            {"id": f"{group[0].upper()}-{number:03}", "group": group, "in_service": str(day)}
            for number, day in enumerate(joined, start=1)
        ]

    vans, trucks, scooters = vehicles("vans", 60), vehicles("trucks", 18), vehicles("scooters", 400)
    trucks[4]["retired"] = "2024-05-31"
    samples = {year: draw([scooter["id"] for scooter in scooters], 45, seed=year) for year in _YEARS}
    return made_up(
        "Electric delivery fleet",
        "AMS-III.C",
        "A parcel carrier runs 60 electric vans, 18 hybrid trucks and 400 electric scooters. The scooters charge at "
        "the depots, and their distance comes from a random sample of 45 each year. The grid factor is calculated.",
        _START,
        [date(2022, 12, 31), date(2024, 6, 30), _END],
    ) | {
        "fuels": [
            {"id": "diesel", "type": "diesel", "density": "0.84 kg/L"},
            {"id": "petrol", "type": "gasoline", "density": "0.745 kg/L"},
        ],
        "grids": [national_grid()],
        "planned_vehicles": [
            _plan("vans", 60, "33000 km", "diesel", "11 L/100km", "0.3 kWh/km"),
            _plan("trucks", 18, "220000 tkm", "diesel", "0.07 L/tkm", "0.055 kWh/tkm") | {"consumption": "0.044 L/tkm"},
            _plan("scooters", 400, "18000 km", "petrol", "2.6 L/100km", "0.04 kWh/km"),
        ],
        "vehicle_groups": [
            _group("vans", "Parcel vans", "electric", "diesel", "11.2 L/100km"),
            _group("trucks", "Plug-in hybrid trucks", "hybrid", "diesel", "0.071 L/tkm"),
            _group("scooters", "Courier scooters", "electric", "petrol", "2.6 L/100km")
            | {
                "samples": {str(year): drawn for year, drawn in samples.items()},
                "sample_seeds": {str(year): year for year in samples},
            },
        ],
        "vehicles": [*vans, *trucks, *scooters],
        "readings": [
            *(reading for van in vans for reading in _van(van, chance)),
            *(reading for truck in trucks for reading in _truck(truck, chance)),
            *_scooters(scooters, samples, chance),
        ],
    }


def _group(group: str, name: str, kind: str, fuel: str, consumption: str) -> Json:
    baseline = {"fuel": fuel, "consumption": consumption}
    return {"id": group, "name": name, "kind": kind, "grid": "national", "baseline": baseline}


def _plan(name: str, vehicles: int, service: str, fuel: str, consumption: str, electricity: str) -> Json:
    plan = {"id": name, "start": str(_START), "vehicles": vehicles, "service": service, "grid": "national"}
    return plan | {"baseline_fuel": fuel, "baseline_consumption": consumption, "electricity": electricity}


def _in_service(vehicle: Json) -> Span:
    return Span(date.fromisoformat(vehicle["in_service"]), date.fromisoformat(vehicle.get("retired", str(_END))))


def _van(van: Json, chance: Random) -> Iterator[Json]:
    daily_km = chance.uniform(70, 125)
    for month in months(_in_service(van).first, _END):
        km = month.days * daily_km * chance.uniform(0.85, 1.1)
        yield bill(van["id"], "service", month, f"{km:.0f} km")
        yield bill(van["id"], "electricity", month, f"{km * 0.29 * (1 + 0.1 * winter(month)):.1f} kWh")


def _truck(truck: Json, chance: Random) -> Iterator[Json]:
    for month in months(_in_service(truck).first, _in_service(truck).last):
        freight = month.days * chance.uniform(520, 700)
        yield bill(truck["id"], "service", month, f"{freight:.0f} tkm")
        yield bill(truck["id"], "electricity", month, f"{freight * chance.uniform(0.05, 0.06):.0f} kWh")
        yield bill(truck["id"], "fuel", month, f"{freight * chance.uniform(0.042, 0.048):.0f} L", fuel="diesel")


def _scooters(scooters: list[Json], samples: dict[int, list[str]], chance: Random) -> Iterator[Json]:
    for year, drawn in samples.items():
        for scooter in (vehicle for vehicle in scooters if vehicle["id"] in drawn):
            days = Span.year(year) & _in_service(scooter)
            yield bill(scooter["id"], "service", days, f"{days.days * chance.uniform(28, 66):.0f} km")
    for month in months(_START, _END):
        running = sum(month.first in _in_service(scooter) for scooter in scooters)
        yield bill("scooters", "electricity", month, f"{running * month.days * chance.uniform(1.7, 1.9):.0f} kWh")
