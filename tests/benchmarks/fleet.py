"""A made-up LNG fleet, with one row for each bus and day of a year."""

import csv
import random
from datetime import date, timedelta

from tests.cases import case

HEADER = ("Bus", "Date", "Distance (km)", "LNG (kg)")
BUSES_ON_A_ROUTE = 14


class Fleet:
    def __init__(self, size, every=1):
        self.buses = [f"B{number:04}" for number in range(1, size + 1)]
        self.repeats = 7 if size < 1000 else 1  # of the long measurements, whose median counts
        self.days = [date(2013, 1, 1) + timedelta(days) for days in range(0, 365, every)]

    def rows(self):
        """In tenths, so that the sums are exact."""
        draw = random.Random(len(self.buses)).randint
        for day in self.days:
            for bus in self.buses:
                distance = draw(1200, 2600)
                yield bus, day, distance, distance * draw(270, 310) // 1000

    def sums(self):
        """Kilometres and kilograms."""
        distance = fuel = 0
        for *_, km, kg in self.rows():
            distance, fuel = distance + km, fuel + kg
        return distance / 10, fuel / 10

    def reductions(self):
        """By hand, as for the case that the project is made from."""
        distance, fuel = self.sums()
        return distance * 0.00032 * 41.4 * 0.0726 * 0.99**2 - fuel / 1000 * 46.5 * 0.0543

    def write_csv(self, path):
        with path.open("w", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(HEADER)
            writer.writerows((bus, day, km / 10, kg / 10) for bus, day, km, kg in self.rows())

    def project(self):
        small = case("buses-one-route")
        route_of = {bus: str(at // BUSES_ON_A_ROUTE + 1) for at, bus in enumerate(self.buses)}
        return small | {
            "name": f"{len(self.buses)} made-up buses",
            "routes": [small["routes"][0] | {"id": route} for route in dict.fromkeys(route_of.values())],
            "buses": [small["buses"][0] | {"id": bus, "route": route} for bus, route in route_of.items()],
            "readings": [],
        }
