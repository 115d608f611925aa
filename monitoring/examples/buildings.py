from collections.abc import Iterator
from datetime import date
from random import Random

from methodologies.common.days import add_years
from methodologies.trace.document import Json
from monitoring.examples.parts import bill, event, made_up, months, winter

_START, _END = date(2021, 9, 1), date(2024, 12, 31)
_SITE = {"category": "school", "district": "Lakeside", "socioeconomic_class": "middle", "hdd": 2400, "cdd": 350}


def school_retrofits() -> Json:
    chance = Random(4)
    retrofits = [
        {
            "id": f"S{number:02}",
            "name": f"{'Secondary' if number % 4 == 0 else 'Primary'} school {number}",
            "kind": "retrofit",
            "grid": "national",
            "completed": str(chance.choice([_START, _START, date(2022, 9, 1)])),
            "service_level": chance.choice([1, 1, 1.05, 1.1]),
            "uses": ["electricity", "gas"],
        }
        for number in range(1, 25)
    ]
    new = {"id": "N01", "name": "Lakeside campus", "kind": "new", "grid": "national", "completed": "2023-01-01"}
    new_school = new | _SITE | {"service_level": 1, "uses": ["electricity", "refrigerant"], "floor_area": "9400 m2"}
    readings = [reading for school in retrofits for reading in _retrofit(school, chance)]
    readings += [
        bill("N01", "electricity", month, f"{month.days * 1150 * (1 + 0.4 * winter(month)):.0f} kWh")
        for month in months(date(2023, 1, 1), _END)
    ]
    readings += [event("N01", "refrigerant", date(year, 8, 20), "3.5 kg", gas="R-410A") for year in (2023, 2024)]
    # Left out on purpose, to show what a missing bill does.
    readings.remove(next(row for row in readings if (row["asset"], row.get("start")) == ("S07", "2024-11-01")))
    return made_up(
        "Efficient schools",
        "AMS-II.E",
        "24 schools get insulation, lighting and heating controls, and a new one is measured against the best fifth "
        "of its kind. One bill of the last period is missing, which blocks that period.",
        _START,
        [date(year, 12, 31) for year in (2022, 2023, 2024)],
    ) | {
        "fuels": [{"id": "gas", "type": "natural_gas", "ncv": "34.2 MJ/m3"}],
        "grids": [{"id": "national", "factor": "0.61 t/MWh", "losses": 0.074}],
        "benchmark_study": {"socioeconomic_classes": ["low", "middle", "high"]},
        "buildings": [*retrofits, new_school],
        "comparison_buildings": [_comparison(number, chance) for number in range(1, 131)],
        "readings": readings,
    }


def _retrofit(school: Json, chance: Random) -> Iterator[Json]:
    area = chance.uniform(2500, 5000) * (2 if school["name"].startswith("Secondary") else 1)
    saved_power, saved_gas = chance.uniform(0.22, 0.38), chance.uniform(0.25, 0.42)
    for month in months(add_years(_START, -3), _END):
        done = str(month.first) >= school["completed"]
        power = area * 0.15 * month.days * (1 + 0.25 * winter(month)) * (1 - saved_power if done else 1)
        gas = area * 0.042 * month.days * (1 + 0.9 * winter(month)) * (1 - saved_gas if done else 1)
        yield bill(school["id"], "electricity", month, f"{power * chance.uniform(0.94, 1.06):.0f} kWh")
        yield bill(school["id"], "fuel", month, f"{gas * chance.uniform(0.9, 1.1):.0f} m3", fuel="gas")


def _comparison(number: int, chance: Random) -> Json:
    area, built = chance.randrange(2000, 11000), date(chance.choice([2015, *[2017, 2018, 2019, 2020] * 3]), 8, 1)
    return _SITE | {
        "id": f"C{number:03}",
        "floor_area": f"{area} m2",
        "built": str(built),
        "first_occupied": str(built.replace(month=9)),
        "registered": number % 40 == 0,
        "hours_per_week": chance.randrange(38, 60),
        "electricity": f"{area * chance.uniform(34, 62):.0f} kWh",
        "fuels": {"gas": f"{area * chance.uniform(6, 13):.0f} m3"},
    }
