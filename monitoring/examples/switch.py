from collections.abc import Iterator, Sequence
from datetime import date
from random import Random
from typing import NamedTuple

from methodologies.common.days import ONE_DAY, add_years
from methodologies.trace.document import Json
from monitoring.examples.parts import bill, made_up, months, winter, yearly_calibrations

_START, _END = date(2020, 7, 1), date(2023, 12, 31)


class _Plant(NamedTuple):
    id: str
    name: str
    switch: date
    old_fuel: str
    daily_gj: float
    old_efficiency: float


_PLANTS = (
    _Plant("B1", "Steam boiler 1", _START, "coal", 520, 0.74),
    _Plant("B2", "Steam boiler 2", date(2021, 3, 1), "coal", 410, 0.72),
    _Plant("H1", "Thermal oil heater", date(2020, 10, 1), "furnace oil", 150, 0.81),
)
_GJ_PER_TONNE = {"coal": 22.4, "furnace oil": 40.4}


def dye_works() -> Json:
    description = "Two coal-fired steam boilers and an oil-fired heater switch to regasified LNG, one after another."
    return _component("Dye works, coal and oil to gas", description, _PLANTS)


def weaving_mill() -> Json:
    plants = [_Plant("K1", "Sizing boiler", date(2021, 1, 1), "coal", 260, 0.7)]
    return _component("Weaving mill, coal to gas", "A coal-fired boiler switches to regasified LNG.", plants)


def _component(name: str, description: str, plants: Sequence[_Plant]) -> Json:
    chance = Random(3)
    tested = [
        {
            "date": str(month.first),
            "quantity": f"{chance.uniform(4600, 5600):.0f} t",
            "ncv": f"{chance.uniform(5200, 5500):.0f} kcal/kg",
            "ef": f"{chance.uniform(93.5, 96):.1f} t/TJ",
        }
        for month in months(date(2017, 7, 1), date(2021, 2, 28))[::3]
    ]
    return made_up(
        name,
        "AMS-III.B",
        f"{description} The project is part of a programme of activities, so upstream leakage counts.",
        _START,
        [date(2021, 6, 30), date(2022, 12, 31), _END],
    ) | {
        "programme": True,
        "programme_name": "Gas for textile mills",
        "scrapped": [
            {"equipment": f"Old burner of {plant.id}", "date": str(plant.switch), "monitor": "Made-up recycling yard"}
            for plant in plants
        ],
        "fuels": [
            {"id": "coal", "type": "bituminous_coal", "mining": "underground", "sampled": True, "deliveries": tested},
            {"id": "furnace oil", "type": "residual_fuel_oil"},
            {"id": "gas", "type": "natural_gas", "lng": True, "energy_basis": "gross", "ncv": "39.1 MJ/Sm3"},
        ],
        "meters": [
            {"id": f"G-{plant.id}", "installed": str(plant.switch), "max_error": 0.015}
            | {"calibrations": yearly_calibrations(plant.switch, 4)}
            for plant in plants
        ],
        "processes": [{"id": plant.id, "name": plant.name, "switch_date": str(plant.switch)} for plant in plants],
        "readings": [reading for plant in plants for reading in _readings(plant, chance)],
    }


def _readings(plant: _Plant, chance: Random) -> Iterator[Json]:
    for month in months(add_years(plant.switch, -3), _END):
        heat = month.days * plant.daily_gj * (1 + 0.08 * winter(month)) * chance.uniform(0.9, 1.08)
        yield bill(plant.id, "output", month, f"{heat:.0f} GJ")
        if month.last <= plant.switch - ONE_DAY:
            tonnes = heat / plant.old_efficiency / _GJ_PER_TONNE[plant.old_fuel] * chance.uniform(0.98, 1.02)
            yield bill(plant.id, "fuel", month, f"{tonnes:.1f} t", fuel=plant.old_fuel)
        else:
            volume = heat / chance.uniform(0.88, 0.91) / 0.0352
            yield bill(plant.id, "fuel", month, f"{volume:.0f} Sm3", fuel="gas", meter=f"G-{plant.id}")
