"""The sample workbook of docs/first-project.md: a year of 40 LNG buses, as a depot might keep it. It is made up."""

import calendar
import math
from datetime import UTC, date, datetime
from random import Random

import xlsxwriter
from xlsxwriter.utility import xl_range

YEAR = 2024
NOTE = "Made-up data for the Tonnetrace manual"
# Each route's number of buses, a bus's km a day, and its kg of LNG per 100 km.
ROUTES = {"12": (12, 195, 32.4), "27": (10, 230, 30.6), "31": (10, 170, 34.1), "45": (8, 210, 31.5)}
DELIVERED_LATE, DELIVERY = ("B-139", "B-140"), date(YEAR, 3, 1)
IN_THE_WORKSHOP = {("B-108", 6): 0.4, ("B-124", 10): 0.55}  # the share of the month that the bus worked


def tables():
    """Return the rows of the fleet, of each bus's km by month, and of its kg of LNG by month."""
    chance, fleet, distances, fuel = Random(3), [], [], []
    routes = [route for route, (buses, _, _) in ROUTES.items() for _ in range(buses)]
    for number, route in enumerate(routes, 101):
        bus, (_, daily_km, usual_kg) = f"B-{number}", ROUTES[route]
        first_day = DELIVERY if bus in DELIVERED_LATE else date(YEAR, 1, 1)
        fleet.append([bus, f"DEMO {4000 + 7 * number}", route, 85, 210, "Yes", first_day])
        daily_km *= chance.uniform(0.93, 1.07)
        usual_kg *= chance.uniform(0.96, 1.04)
        km, kg = [None] * 12, [None] * 12
        for month in range(first_day.month, 13):
            days = calendar.monthrange(YEAR, month)[1] * IN_THE_WORKSHOP.get((bus, month), 1)
            season = 1 - 0.03 * math.cos((month - 1) * math.pi / 6)  # air conditioning in summer
            km[month - 1] = round(days * daily_km * chance.uniform(0.92, 1.08))
            kg[month - 1] = round(km[month - 1] / 100 * usual_kg * season * chance.uniform(0.975, 1.025))
        distances.append([bus, *km])
        fuel.append([bus, *kg])
    return fleet, distances, fuel


def write_sample(path):
    fleet, distances, fuel = tables()
    with xlsxwriter.Workbook(path, {"default_date_format": "d mmm yyyy"}) as book:
        # With a fixed date, the file has the same bytes each time.
        book.set_properties({"comments": NOTE, "created": datetime(YEAR + 1, 1, 1, tzinfo=UTC)})
        headings = ["Bus", "Plate", "Route", "Capacity", "Power (kW)", "Air conditioning", "In service"]
        _add_sheet(book, "Fleet", "Fleet list", headings, fleet).set_column(0, len(headings) - 1, 16)
        _add_months(book, "km", "Distance (km)", distances)
        _add_months(book, "LNG", "LNG (kg)", fuel)


def _add_sheet(book, name, title, headings, rows):
    sheet = book.add_worksheet(name)
    sheet.write(0, 0, title, book.add_format({"bold": True, "font_size": 14}))
    sheet.write(1, 0, NOTE, book.add_format({"italic": True}))
    sheet.write_row(3, 0, headings, book.add_format({"bold": True, "bottom": 1}))
    for number, row in enumerate(rows, 4):
        sheet.write_row(number, 0, row)
    sheet.freeze_panes(4, 1)
    return sheet


def _add_months(book, name, title, rows):
    """Add a sheet with a column for each month, and a row of totals."""
    sheet = _add_sheet(book, name, title, ["Bus", *(f"{month} {YEAR}" for month in calendar.month_abbr[1:])], rows)
    sheet.set_column(0, 12, 10, book.add_format({"num_format": "#,##0"}))
    style, below = book.add_format({"bold": True, "top": 1, "num_format": "#,##0"}), 4 + len(rows)
    sheet.write(below, 0, "Total", style)
    for column in range(1, 13):
        total = sum(row[column] or 0 for row in rows)
        sheet.write_formula(below, column, f"=SUM({xl_range(4, column, below - 1, column)})", style, total)
