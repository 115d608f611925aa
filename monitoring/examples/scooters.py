"""A made-up maker of scooters under AMS-III.C version 16.0, whose fleet is known by its sales and a yearly survey."""

from collections.abc import Iterator
from datetime import date
from random import Random

from methodologies.common.days import Span
from methodologies.trace.document import Json
from monitoring.examples.parts import bill, made_up, months, sources, winter

_START, _END = date(2023, 1, 1), date(2025, 12, 31)
_SURVEYED = 60


def scooter_maker() -> Json:
    chance = Random(16)
    sales: list[Json] = [
        {"date": str(month.last), "count": round((1500 + 42 * number) * chance.uniform(0.85, 1.15))}
        for number, month in enumerate(months(_START, _END))
    ]
    surveys = {year: _survey(year, sales, chance) for year in range(_START.year, _END.year + 1)}
    measured = [f"{chance.gauss(2.25, 0.16):.2f} L/100km" for _ in range(30)]
    shares = [{"year": 2020, "share": 0.006}, {"year": 2021, "share": 0.013}, {"year": 2022, "share": 0.031}]
    sold = sum(sale["count"] for sale in sales)
    return made_up(
        "Electric scooters, counted from sales",
        "AMS-III.C",
        f"A maker has sold {sold:,} electric scooters in place of petrol ones. The fleet is counted from monthly "
        f"sales, and {_SURVEYED} scooters report their distance and charging each year.",
        _START,
        [date(year, 12, 31) for year in surveys],
    ) | {
        "methodology_version": "16.0",
        "fuels": [{"id": "petrol", "type": "gasoline", "density": "0.74 kg/L"}],
        "grids": [{"id": "national", "factor": "0.71 t/MWh", "losses": 0.16}],
        "vehicle_groups": [
            {
                "id": "scooters",
                "name": "City scooters",
                "kind": "electric",
                "grid": "national",
                "vehicle": {"capacity": 2, "power": "5.5 kW", "electricity": "0.028 kWh/km"},
                "baseline": {
                    "fuel": "petrol",
                    "capacity": 2,
                    "power": "6 kW",
                    "biofuel_share": 0.1,
                    "data_year": 2022,
                    "measurements": measured,
                },
                "samples": {str(year): [scooter["id"] for scooter in drawn] for year, drawn in surveys.items()},
                "in_use": {"2025": 0.91},
                "sales": sales,
                **sources("records", "Dealers' sales ledger", "sales"),
            }
        ],
        "vehicles": [scooter for drawn in surveys.values() for scooter in drawn],
        "market_penetration": [{"group": "scooters", "region": "the whole country", "years": shares}],
        "planned_vehicles": [_plan(year) for year in surveys],
        "readings": [
            reading for year, drawn in surveys.items() for scooter in drawn for reading in _log(scooter, year, chance)
        ],
    }


def _survey(year: int, sales: list[Json], chance: Random) -> list[Json]:
    """Return a random sample of scooters for the survey of `year`, from those sold before 1 October of that year."""
    sold = [sale for sale in sales if sale["date"] < f"{year}-10"]
    drawn = chance.choices(sold, [sale["count"] for sale in sold], k=_SURVEYED)
    return [
        {
            "id": f"S{year % 100}-{number:02}",
            "identifier": f"MADE-UP-{year}{number:04}",
            "group": "scooters",
            "in_service": sale["date"],
        }
        for number, sale in enumerate(drawn, start=1)
    ]


def _log(scooter: Json, year: int, chance: Random) -> Iterator[Json]:
    daily_km, per_km = chance.uniform(14, 38), chance.uniform(0.027, 0.034)
    for month in months(max(date.fromisoformat(scooter["in_service"]), Span.year(year).first), Span.year(year).last):
        km = month.days * daily_km * chance.uniform(0.88, 1.12)
        yield bill(scooter["id"], "service", month, f"{km:.0f} km")
        yield bill(scooter["id"], "electricity", month, f"{km * per_km * (1 + 0.05 * winter(month)):.2f} kWh")


def _plan(year: int) -> Json:
    return {
        "id": f"sold-{year}",
        "start": f"{year}-07-01",
        "vehicles": 22_000 + 6_000 * (year - _START.year),
        "service": "9500 km",
        "attrition": True,
        "grid": "national",
        "baseline_fuel": "petrol",
        "baseline_consumption": "2.2 L/100km",
        "data_year": 2022,
        "biofuel_share": 0.1,
        "electricity": "0.03 kWh/km",
    }
