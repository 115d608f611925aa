"""A made-up grid with its power plants."""

from random import Random

from methodologies.trace.document import Json

# Each plant's first year, whether it is low-cost or must-run, its t/MWh, its number of units and a unit's GWh a year.
_PLANTS = {
    "Riverhead dam": (1988, True, 0, 4, 900),
    "Blackmoor coal": (1996, False, 1.02, 4, 1500),
    "Harbour gas": (2009, False, 0.44, 3, 1100),
    "Eastfield gas": (2015, False, 0.38, 3, 800),
    "Ridge wind": (2017, True, 0, 4, 210),
    "Southbank coal": (2018, False, 0.86, 2, 700),
    "Plain solar": (2019, True, 0, 3, 120),
}
_DATA_YEAR = 2021


def national_grid() -> Json:
    chance, plants, units = Random(5), [], []
    for name, (since, must_run, factor, count, usual) in _PLANTS.items():
        for year in range(max(since, _DATA_YEAR - 4), _DATA_YEAR + 1):
            running = [
                round(usual * chance.uniform(0.9, 1.1)) for number in range(count) if since + number // 2 <= year
            ]
            plants.append(_output(name, year, sum(running), factor) | {"must_run": must_run})
        for number, generation in enumerate(running):
            unit = {"number": str(number + 1), "commissioned": f"{since + number // 2}-{3 + 6 * (number % 2):02}-01"}
            units.append(
                _output(name, _DATA_YEAR, generation, factor) | unit | ({"cdm": True} if "solar" in name else {})
            )
    calculation = {"method": "combined_margin", "operating_margin": "simple", "data_year": _DATA_YEAR}
    return {"id": "national", "calculation": calculation, "power_plants": plants, "power_units": units}


def _output(name: str, year: int, generation: int, factor: float) -> Json:
    return {"name": name, "year": year, "generation": f"{generation} GWh", "co2": f"{generation * factor * 1000:.0f} t"}
