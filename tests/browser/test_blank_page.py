"""A project of each methodology, from nothing to a figure worked by hand, through the forms alone."""

from playwright.sync_api import expect

from tests.browser.steps import add, cell, fill, follow, paste, press, said, start, task


def correct(page, label, value):
    cell(page, label).fill(value)
    fill(page, {"Reason for the change": "Misread"})
    press(page)


def expect_one_difference(page, title, claims, reductions):
    follow(page, "See what version")
    expect(page.locator(".waterfall .numeric")).to_have_text(claims)
    expect(page.locator("#step-1 h2")).to_have_text(title)
    expect(page.locator("#step-1")).to_contain_text(f"reductions {reductions} t")


def test_lng_buses(page):
    start(page, ["It runs new LNG buses"], "2013-01-01")
    follow(page, "type it in")
    specification = {"Capacity": "80", "Engine power": ("180", "kW"), "Air conditioning": "Yes"}
    consumption = {"Option (a)": None, "In operation": ("0,32", "kg", "km"), "Year of the data": "2011"}
    consumption["Length of the records"] = "12"
    add(page, "Add a route", {"Id": "12", "Kind of route": "Existing", **specification, **consumption})
    fill(page, {"Mean age": "6"})
    press(page, "Save and continue")

    task(page, "Assets")
    follow(page, "Add a bus")
    fill(page, {"Id": "B1", **specification, "Capacity": "95"})
    expect(page.locator("[data-remarks]")).to_contain_text("Not comparable")
    fill(page, {"Capacity": "82", "First day in service": "2013-01-01", "Age of the bus": "5"})
    expect(page.locator("[data-remarks]")).to_contain_text("Comparable with")
    press(page, "Save and add another")
    fill(page, {"Id": "B2", "Age of the bus": "7"})
    press(page)

    task(page, "Monitoring data")
    follow(page, "Readings by month", "Distance")
    expect(page.get_by_text("24 months with a gap")).to_be_visible()
    paste(page, "Bus B1, Jan 2013", [["b2", *["4 000"] * 12], ["B1", *["6 000"] * 12]])
    press(page)
    expect(page.get_by_text("No gaps")).to_be_visible()
    expect(cell(page, "Bus B1, Jun 2013")).to_have_value("6000")
    follow(page, "Results", "Open the readings")
    paste(page, "Bus B1, Jan 2013", [["1,850.0"] * 12])
    press(page)
    follow(page, "Open the readings")
    paste(page, "Bus B2, Jan 2013", [["1.150,0"] * 12])
    press(page)

    # 120,000 km × 0.32 kg/km × 41.4 GJ/t × 72.6 t/TJ × 0.99² = 113.12 t; 36 t × 46.5 GJ/t × 54.3 t/TJ = 90.90 t
    expect(said(page)).to_contain_text("The claim is now 22 t")
    follow(page, "Readings", "Fuel LNG")
    correct(page, "Bus B2, Mar 2013", "2150")
    # One more tonne of LNG is 2.52 t of CO₂.
    expect(said(page)).to_contain_text("from 22 t to 19 t (−3 t)")
    expect_one_difference(page, "Bus B2: fuel readings", ["22", "−3", "19"], "−2.5")

    task(page, "Baseline")
    heavier = consumption | {"In operation": ("0,4", "kg", "km")}
    add(page, "Add a route", {"Id": "7", "Kind of route": "New", **specification, **heavier, "Date on": "2012-01-01"})
    task(page, "Assets")
    follow(page, "Add a route change")
    press(page, "Tick or untick all 2")
    fill(page, {"First day on the new route": "2013-07-01", "New route": "7"})
    press(page)
    # Half of the kilometres earn a quarter more: 113.12 t × 1.125 − 93.42 t.
    expect(said(page)).to_contain_text("Added 2 route changes. The claim went from 19 t to 33 t")


def test_electric_vehicles(page):
    start(
        page,
        ["It runs or sells electric", "version 12"],
        "2021-01-01",
        {"Gasoline (petrol): density": "0.75", "Emission factor": "0.5"},
    )
    task(page, "Baseline")
    add(page, "Add a vehicle group", {"Id": "taxis", "Kind of vehicle": "Electric", "Consumption": ("8", "L", "100km")})
    task(page, "Assets")
    add(page, "Add a vehicle", {"Id": "T1", "First day in service": "2021-01-01"})
    task(page, "Monitoring data")
    follow(page, "Readings by month", "Distance")
    paste(page, "Vehicle T1, Jan 2021", [["10000"] * 12])
    press(page)
    follow(page, "Electricity")
    paste(page, "Vehicle T1, Jan 2021", [["1,500"] * 12])
    press(page)
    page.get_by_label("A point: “1,500” is 1500").check()
    press(page)

    # 9,600 L × 0.75 kg/L × 44.3 GJ/t × 69.3 t/TJ = 22.10 t; 18 MWh × 0.5 t/MWh = 9 t
    expect(said(page)).to_contain_text("The claim is now 13 t")
    correct(page, "Vehicle T1, May 2021", "5500")
    expect_one_difference(page, "Vehicle T1: electricity readings", ["13", "−2", "11"], "−2.0")


def test_fuel_switch(page):
    start(page, ["It changes how", "To burn another fossil fuel", "Yes"], "2021-01-01")
    follow(page, "Fuels and grids")
    add(page, "Add a fuel", {"Id": "oil", "Type": "Residual Fuel Oil"})
    add(page, "Add a fuel", {"Id": "gas", "Type": "Natural Gas"})
    task(page, "Assets")
    add(page, "Add a process", {"Id": "boiler", "First day on the new fuel": "2021-01-01"})
    task(page, "Baseline")
    follow(page, "Process boiler")
    for measure, first, lines in (
        ("Output", "Jan 2018", [["800"] * 12] * 4),
        ("Fuel oil", "Jan 2018", [["1000"] * 12] * 3),
        ("Fuel gas", "Jan 2021", [["900"] * 12]),
    ):
        follow(page, measure)
        page.get_by_label("Unit of new rows").select_option("GJ")
        paste(page, f"Process boiler, {first}", lines)
        press(page)

    # The same output took 12 TJ of oil × 77.4 t/TJ = 928.8 t, and takes 10.8 TJ of gas × 56.1 t/TJ = 605.88 t.
    expect(said(page)).to_contain_text("322 t")
    correct(page, "Process boiler, Feb 2021", "1900")
    expect_one_difference(page, "Process boiler: fuel readings", ["322", "−56", "266"], "−56.1")


def test_buildings(page):
    start(page, ["It changes how", "To save energy in buildings"], "2021-01-01")
    follow(page, "Fuels and grids")
    page.get_by_role("link", name="grid", exact=True).click()
    fill(page, {"Emission factor": ("0.6", "t", "MWh"), "Technical losses": "20 %"})
    press(page)
    task(page, "Assets")
    about = {"Kind": "Retrofit", "Measures completed on": "2021-01-01", "Service level": "100"}
    add(page, "Add a building", {"Id": "school", **about, "What it uses": ["Electricity"]})
    task(page, "Baseline")
    follow(page, "Building school")
    paste(page, "Building school, Jan 2018", [[monthly] * 12 for monthly in ("9000", "10000", "11000")])
    press(page)
    bill = {"Date, or first day": "2021-01-01", "Last day": "2021-12-31", "Quantity": ("79,5", "MWh")}
    add(page, "Add one reading", bill)

    # (120 − 79.5) MWh × 0.6 t/MWh ÷ (1 − 0.2) = 30.375 t
    expect(said(page)).to_contain_text("The claim is now 30 t")
    add(page, "1 Jan to 31 Dec 2021", {"Quantity": ("71.5", "MWh")})
    expect_one_difference(page, "Building school: electricity readings", ["30", "+6", "36"], "+6.0")

    follow(page, "36", "Revert this change")
    press(page, "Revert")
    expect(said(page)).to_contain_text("from 36 t to 30 t")
