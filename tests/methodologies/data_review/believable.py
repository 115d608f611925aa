"""Made-up projects with nothing wrong in them, and with all that is ordinary: seasons, workshop months, fills around a
month's end, dated readings and bills. The same seed always gives the same project.
"""

import math
from datetime import date, timedelta
from random import Random

from methodologies.common.days import Span
from tests.methodologies.rules import builders as b

DAY = timedelta(days=1)
DIESEL = {"id": "diesel", "type": "diesel", "ncv": "42.7 GJ/t", "ef": "74 t/TJ", "density": "0.84 kg/L"}
DIESEL_MJ_PER_LITRE = 42.7 * 0.84
LNG = {"id": "LNG", "type": "natural_gas", "lng": True, "ncv": "48.6 GJ/t", "ef": "55.7 t/TJ"}
# Each fuel of a plant or building, with the unit in which it is bought and the GJ in one of that.
BOUGHT = {"coal": ("t", 25), "diesel": ("L", DIESEL_MJ_PER_LITRE / 1000), "gas": ("m3", 0.036)}
GAS = {"id": "gas", "type": "natural_gas", "ncv": "36 MJ/m3", "ef": "56 t/TJ"}


def days_of(span):
    return [span.first + timedelta(days) for days in range(span.days)]


def winter(day):
    """From 1 in the middle of January to −1 in the middle of July."""
    return math.cos((day.timetuple().tm_yday - 15) / 365 * 2 * math.pi)


def monthly_noise(chance, days, scatter):
    by_month = {month: chance.lognormvariate(0, scatter) for month in sorted({(day.year, day.month) for day in days})}
    return {day: by_month[day.year, day.month] for day in days}


def monitoring(chance):
    """The periods, and all of their days."""
    periods = chance.choice(
        [["2021"], ["2021"], ["2021"], ["2021", "2022"], ["2021-07..2022-06"], ["2021-01..2021-09"]]
    )
    first, last = b.span(periods[0])["start"], b.span(periods[-1])["end"]
    return periods, Span(date.fromisoformat(first), date.fromisoformat(last))


def written(chance, style, daily, unit, tank=0, moves=True, **what):
    """The amounts of each day as readings in one of the ways in which people keep them."""

    def reading(amount, **days):
        return what | {key: str(day) for key, day in days.items()} | {"quantity": f"{amount:.1f} {unit}"}

    days = sorted(daily)
    if style == "daily":
        return [reading(amount, date=day) for day, amount in daily.items() if amount]
    if style == "fills":
        fills, used = [], 0
        for day in days:
            used += daily[day]
            is_back_at_work = daily[day] and not any(daily.get(day - ago * DAY) for ago in (1, 2, 3))
            if used > tank * chance.uniform(0.7, 1.1) or (is_back_at_work and moves):
                fills.append(reading(used, date=day))
                used = 0
        return fills
    step, shift = {"quarterly": (3, 0), "mid-month": (1, 14)}.get(style, (1, 0))
    bills = {}
    for day in days:
        counted = day - timedelta(shift)
        bills.setdefault((counted.year, (counted.month - 1) // step), []).append(day)
    totals = [(own[0], own[-1], sum(daily[day] for day in own)) for own in bills.values()]
    if style == "dated":
        return [reading(amount, date=last) for _, last, amount in totals if amount]
    if style == "odometer":
        state = chance.randrange(20, 400)
        readings = [reading(state, date=days[0] - DAY)]
        readings += [reading(state := state + amount, date=last) for _, last, amount in totals]
        return [each | {"measure": "odometer"} for each in readings]
    return [reading(amount, start=first, end=last) for first, last, amount in totals]


def driven(chance, days, usual, scatter, *, holidays):
    """A vehicle's kilometres on each day. Some stand in the workshop for a month, or for part of one."""
    noise = monthly_noise(chance, days, scatter)
    kilometres = {
        day: usual * noise[day] * chance.uniform(0.8, 1.2) * (0.5 if day.weekday() == 6 else 1) for day in days
    }
    if chance.random() < 0.2:
        first = chance.choice(days[40:])
        stood = (
            Span.month_of(first) if chance.random() < 0.5 else Span(first, first + timedelta(chance.randrange(5, 45)))
        )
        kilometres |= {day: 0 for day in days if day in stood}
    return {day: km * (0.55 if holidays and day.month == 8 else 1) for day, km in kilometres.items()}


def buses(seed):
    chance = Random(f"buses {seed}")
    periods, span = monitoring(chance)
    distance_style = chance.choice(["monthly", "odometer", "odometer", "dated", "daily"])
    fuel_style = chance.choice(["monthly", "dated", "dated", "fills", "fills", "fleet"])
    size = chance.choice([3, 6, 10] if distance_style == "daily" or fuel_style == "fills" else [4, 8, 20, 40])
    litres = {
        f"R{number}": round(chance.uniform(32, 56), 1) for number in range(1, chance.randint(1, min(size // 2, 5)) + 1)
    }
    share, season, holidays = chance.uniform(0.98, 1.12), chance.uniform(0, 0.07), chance.random() < 0.3
    of_route = {route: (chance.uniform(140, 280), chance.uniform(0.96, 1.04)) for route in litres}
    weather, fleet, readings, all_lng = monthly_noise(chance, days_of(span), 0.01), [], [], {}
    for number in range(size):
        bus, route = f"B{number + 1}", list(litres)[number % len(litres)]
        first = span.first + timedelta(chance.choice([0, 0, 0, 0, 59, 104]) if number else 0)
        fleet.append(b.bus(id=bus, route=route, in_service=str(first)))
        days = days_of(Span(first, span.last))
        kilometres = driven(chance, days, of_route[route][0] * chance.uniform(0.85, 1.15), 0.06, holidays=holidays)
        per_km = (
            litres[route] / 100 * DIESEL_MJ_PER_LITRE / 48.6 * share * of_route[route][1] * chance.uniform(0.95, 1.05)
        )
        noise = monthly_noise(chance, days, 0.025)
        lng = {
            day: km * per_km * (1 + season * winter(day)) * noise[day] * weather[day] for day, km in kilometres.items()
        }
        readings += written(chance, distance_style, kilometres, "km", asset=bus, measure="distance")
        if fuel_style != "fleet":
            readings += written(
                chance, fuel_style, lng, "kg", chance.uniform(110, 190), asset=bus, measure="fuel", fuel="LNG"
            )
        for day, amount in lng.items():
            all_lng[day] = all_lng.get(day, 0) + amount
    if fuel_style == "fleet":
        readings += written(chance, chance.choice(["monthly", "dated"]), all_lng, "kg", measure="fuel", fuel="LNG")
    bought = written(chance, "dated", {day: kg * chance.uniform(1, 1.03) for day, kg in all_lng.items()}, "kg")
    routes = [
        b.route(id=route, sfc={"identified": {"operational": f"{used} L/100km", "data_year": 2020}})
        for route, used in litres.items()
    ]
    fuels = [DIESEL, LNG | ({"deliveries": bought} if chance.random() < 0.5 else {})]
    keys = {"fuels": fuels, "routes": routes, "buses": fleet, "bus_lifetime": {"mean_age": 6}}
    return b.project("AMS-III.AY", readings, periods, str(span.first), **keys)


# The baseline's litres for 100 km, the kilometres a day, the energy over the baseline's, and the range of a charge.
_VEHICLES = {
    "scooters": ((2, 3.2), (25, 70), (0.13, 0.2), 70),
    "taxis": ((6.5, 9.5), (90, 240), (0.19, 0.27), 250),
    "buses": ((32, 48), (150, 240), (0.26, 0.36), 220),
    "hybrids": ((7, 10), (60, 220), (0.62, 0.8), 650),
}


def vehicles(seed):
    chance = Random(f"vehicles {seed}")
    periods, span = monitoring(chance)
    groups, fleet, readings = [], [], []
    for kind in chance.sample(sorted(_VEHICLES), chance.choice([1, 1, 2])):
        litres, daily, share = (chance.uniform(*bounds) for bounds in _VEHICLES[kind][:3])
        is_hybrid = kind == "hybrids"
        distance_style = chance.choice(["monthly", "odometer", "dated"])
        energy_style = chance.choice(["monthly", "dated", "dated", "fills", "group"])
        ids = [
            f"{kind}-{number}" for number in range(chance.choice([3, 8] if energy_style == "fills" else [5, 12, 30]))
        ]
        group = b.group(
            id=kind,
            kind="hybrid" if is_hybrid else "electric",
            baseline={"fuel": "diesel", "consumption": f"{litres:.1f} L/100km"},
        )
        drawn = ids
        if len(ids) == 30 and chance.random() < 0.4:
            drawn = chance.sample(ids, 24)
            group["samples"] = {str(year.first.year): drawn for year in span.years()}
        groups.append(group)
        what = {"measure": "fuel", "fuel": "diesel"} if is_hybrid else {"measure": "electricity"}
        unit, per_km = (
            ("L", litres / 100 * share) if is_hybrid else ("kWh", litres / 100 * DIESEL_MJ_PER_LITRE / 3.6 * share)
        )
        days, season, together = days_of(span), chance.uniform(0, 0.06 if is_hybrid else 0.2), {}
        weather = monthly_noise(chance, days, 0.025)
        for vehicle in ids:
            fleet.append(b.vehicle(id=vehicle, group=kind, in_service=str(span.first)))
            kilometres = driven(chance, days, daily * chance.lognormvariate(0, 0.2), 0.12, holidays=False)
            own, noise = per_km * chance.lognormvariate(0, 0.06), monthly_noise(chance, days, 0.04)
            energy = {
                day: km * own * (1 + season * winter(day)) * noise[day] * weather[day] for day, km in kilometres.items()
            }
            together = {day: together.get(day, 0) + amount for day, amount in energy.items()}
            if vehicle in drawn:
                readings += written(chance, distance_style, kilometres, "km", asset=vehicle, measure="service")
            if energy_style != "group":
                readings += written(chance, energy_style, energy, unit, _VEHICLES[kind][3] * own, asset=vehicle, **what)
        if energy_style == "group":
            readings += written(chance, chance.choice(["monthly", "mid-month"]), together, unit, asset=kind, **what)
        if is_hybrid:
            readings.append(b.charged("0 kWh", "2021..2022", asset=kind))
    grid = b.GRID | {"factor": f"{chance.uniform(0.3, 0.8):.2f} t/MWh"}
    keys = {"fuels": [DIESEL], "grids": [grid], "vehicle_groups": groups, "vehicles": fleet}
    return b.project("AMS-III.C", readings, periods, str(span.first), **keys)


def bought(chance, style, gigajoules, asset, fuel):
    """A fuel's bills, or the deliveries to a tank that is filled about 3 to 12 times a year."""
    unit, size = BOUGHT[fuel]
    daily = {day: amount / size for day, amount in gigajoules.items()}
    what = {"asset": asset, "measure": "fuel", "fuel": fuel}
    if style != "tank":
        return written(chance, style, daily, unit, **what)
    tank = 365 * sum(daily.values()) / len(daily) / chance.choice([3, 4, 7, 12])
    fills = written(chance, "fills", daily, unit, tank, moves=False, **what)
    left = sum(daily.values()) - sum(float(each["quantity"].split()[0]) for each in fills)
    return [*fills, what | {"date": str(max(daily)), "quantity": f"{max(left, 0):.1f} {unit}"}]


def processes(seed):
    chance = Random(f"processes {seed}")
    periods, span = monitoring(chance)
    history, listed, readings = Span.years_before(span.first, 3), [], []
    for number in range(chance.choice([1, 1, 2, 3])):
        process, old_fuel = f"P{number + 1}", chance.choice(["coal", "diesel"])
        listed.append({"id": process, "switch_date": str(span.first)})
        days, season, rests = days_of(Span(history.first, span.last)), chance.uniform(0, 0.5), chance.random() < 0.25
        size, busy, noise = (
            chance.uniform(20, 200),
            monthly_noise(chance, days, 0.08),
            monthly_noise(chance, days, 0.03),
        )
        output = {day: 0 if rests and day.month == 8 else size * (1 + season * winter(day)) * busy[day] for day in days}
        unit, per_output = chance.choice([("GJ", 1 / chance.uniform(0.68, 0.84)), ("t", chance.uniform(2, 6))])
        gain, low_load = chance.uniform(0.84 if old_fuel == "coal" else 0.92, 1.02), chance.uniform(0, 0.08)
        energy = {day: made * per_output * noise[day] * (1 - low_load * winter(day)) for day, made in output.items()}
        for part, fuel, factor in ((history, old_fuel, 1), (span, "gas", gain)):
            own = days_of(part)
            readings += written(
                chance, "monthly", {day: output[day] for day in own}, unit, asset=process, measure="output"
            )
            styles = ["monthly", "dated", "dated", "quarterly", "mid-month" if fuel == "gas" else "tank"]
            readings += bought(chance, chance.choice(styles), {day: energy[day] * factor for day in own}, process, fuel)
    return b.project("AMS-III.B", readings, periods, str(span.first), fuels=[b.COAL, DIESEL, GAS], processes=listed)


def buildings(seed):
    chance = Random(f"buildings {seed}")
    periods, span = monitoring(chance)
    history, listed, readings = Span.years_before(span.first, 3), [], []
    days = days_of(Span(history.first, span.last))
    weather, of_year = (
        monthly_noise(chance, days, 0.09),
        {year: chance.uniform(0.93, 1.07) for year in range(2018, 2023)},
    )
    for number in range(chance.choice([1, 2, 3, 6])):
        building, fuel = f"H{number + 1}", chance.choice([None, "gas", "gas", "diesel"])
        listed.append(b.building(id=building, completed=str(span.first), uses=["electricity", *filter(None, [fuel])]))
        size, cooling, is_school = chance.uniform(200, 3000), chance.uniform(-0.15, 0.3), chance.random() < 0.25
        noise, kept, heat_kept = monthly_noise(chance, days, 0.04), chance.uniform(0.68, 0.9), chance.uniform(0.62, 0.9)
        electricity = {
            day: size
            * (1 - cooling * winter(day))
            * noise[day]
            * (0.5 if is_school and day.month in (7, 8) else 1)
            * (kept if day in span else 1)
            for day in days
        }
        hot_water = chance.choice([0, 0.1, 0.25])
        heat = {
            day: size
            / 200
            * (
                hot_water
                + max(winter(day) + 0.45, 0) * weather[day] * of_year[day.year] * (heat_kept if day in span else 1)
            )
            for day in days
        }
        style = chance.choice(["monthly", "monthly", "dated", "dated", "mid-month", "quarterly"])
        for part in (days_of(history), days_of(span)):
            own = {day: electricity[day] for day in part}
            readings += written(chance, style, own, "kWh", asset=building, measure="electricity")
            if fuel:
                readings += bought(
                    chance, "tank" if fuel == "diesel" else style, {day: heat[day] for day in part}, building, fuel
                )
    return b.project(
        "AMS-II.E", readings, periods, str(span.first), fuels=[DIESEL, GAS], grids=[b.GRID], buildings=listed
    )


KINDS = {"AMS-III.AY": buses, "AMS-III.C": vehicles, "AMS-III.B": processes, "AMS-II.E": buildings}
