"""One small project for each methodology, in round numbers, for scenarios that can be worked out by hand.

Each starts on 1 January 2021 and monitors that year. A keyword replaces one list of readings or one key of the file.
"""

# ruff: noqa: B008 (the usual readings stand in the signatures, and no test changes them)

import calendar
import json

import pytest

from methodologies.calculation import calculate
from methodologies.project_file import RefusedError, validate_project

COAL = {"id": "coal", "type": "bituminous_coal", "ncv": "25 GJ/t", "ef": "95 t/TJ"}
DIESEL = {"id": "diesel", "type": "diesel", "ncv": "42 GJ/t", "ef": "74 t/TJ"}
GAS = {"id": "gas", "type": "natural_gas", "ncv": "50 GJ/t", "ef": "56 t/TJ"}
GRID = {"id": "grid", "factor": "0.5 t/MWh", "losses": 0}
DIESEL_CO2 = 3.108  # t per t: 42 GJ × 74 t/TJ
GAS_CO2 = 2.8  # t per t: 50 GJ × 56 t/TJ


def near(value):
    return pytest.approx(value, rel=1e-9, abs=1e-9)


def span(text):
    """The days of "2021", of "2021-03", or from one year, month or day to another, as in "2018..2020-06-15"."""
    first, last = text.split("..") if ".." in text else (text, text)
    if len(last) == 4:
        last += "-12"
    if len(last) == 7:
        last += f"-{calendar.monthrange(int(last[:4]), int(last[5:]))[1]}"
    return {"start": (first + "-01-01")[:10], "end": last}


def reader(usual_asset, measure, **usual):
    """Makes readings of one measure. A single date gives an event, and any other span an interval."""

    def read(quantity, when="2021", asset=usual_asset, **more):
        days = {"date": when} if len(when) == 10 and ".." not in when else span(when)
        return ({"asset": asset} if asset else {}) | {"measure": measure, "quantity": quantity} | days | usual | more

    return read


burnt = reader("kiln", "fuel", fuel="gas")
coal = reader("kiln", "fuel", fuel="coal")
made = reader("kiln", "output")
driven = reader("B1", "distance")
odometer = reader("B1", "odometer")
filled = reader("B1", "fuel", fuel="gas")
served = reader("V1", "service")
charged = reader("V1", "electricity")
fuelled = reader("V1", "fuel", fuel="diesel")
billed = reader("shop", "electricity")
heated = reader("shop", "fuel", fuel="gas")
wood = reader("shop", "biomass")
topped_up = reader("shop", "refrigerant")
leaked = reader(None, "leakage")


def project(methodology, readings, periods=("2021",), start="2021-01-01", **keys):
    return {
        "format": 1,
        "name": "Scenario",
        "methodology": methodology,
        "start_date": start,
        "crediting_period": {"start": start, "years": 7},
        "periods": [span(period) for period in periods],
        "readings": readings,
    } | keys


def plant(
    old_fuel=(coal("300 TJ", "2018..2020"),),
    old_output=(made("3000 t", "2018..2020"),),
    fuel=(burnt("100 TJ"),),
    output=(made("1000 t"),),
    more=(),
    **keys,
):
    """9.5 t CO2 per t of output in the history. Baseline 9,500 t, project 5,600 t."""
    usual = {"fuels": [COAL, GAS], "processes": [{"id": "kiln", "switch_date": keys.get("start", "2021-01-01")}]}
    return project("AMS-III.B", [*old_fuel, *old_output, *fuel, *output, *more], **usual | keys)


def route(**keys):
    return {
        "id": "R1",
        "kind": "existing",
        "baseline_fuel": "diesel",
        "baseline_bus": {"capacity": 80, "power": "200 kW", "air_conditioned": False},
        "sfc": {"identified": {"operational": "0.4 kg/km", "data_year": 2021}},
    } | keys


def bus(**keys):
    usual = {"id": "B1", "route": "R1", "capacity": 80, "power": "200 kW", "air_conditioned": False}
    return without_none(usual | {"in_service": "2021-01-01", "replaced_bus_age": 2} | keys)


def bus_line(distance=(driven("36500 km"),), fuel=(filled("10 t"),), **keys):
    """100 km a day, for which the baseline burns 14.6 t of diesel. Project 28 t."""
    usual = {"fuels": [DIESEL, GAS], "bus_lifetime": {"mean_age": 6}, "routes": [route()], "buses": [bus()]}
    return project("AMS-III.AY", [*distance, *fuel], **without_none(usual | keys))


def group(**keys):
    baseline = {"fuel": "diesel", "consumption": "0.1 kg/km"}
    return {"id": "taxis", "kind": "electric", "grid": "grid", "baseline": baseline} | keys


def vehicle(number=1, **keys):
    return {"id": f"V{number}", "group": "taxis", "in_service": "2021-01-01"} | keys


def taxis(service=(served("10000 km"),), energy=(charged("2 MWh"),), **keys):
    """The baseline burns 1 t of diesel. Project 1 t."""
    usual = {"fuels": [DIESEL], "grids": [GRID], "vehicle_groups": [group()], "vehicles": [vehicle()]}
    return project("AMS-III.C", [*service, *energy], **usual | keys)


def building(**keys):
    usual = {"id": "shop", "kind": "retrofit", "grid": "grid", "completed": "2021-01-01", "service_level": 1}
    return usual | {"uses": ["electricity"]} | keys


def shop(history=(billed("3000 MWh", "2018..2020"),), use=(billed("800 MWh"),), more=(), **keys):
    """Baseline 500 t, project 400 t."""
    usual = {"fuels": [COAL, GAS], "grids": [GRID], "buildings": [building()]}
    return project("AMS-II.E", [*history, *use, *more], **usual | keys)


def without_none(keys):
    return {key: value for key, value in keys.items() if value is not None}


def periods_of(file):
    """Every result must also give its trace, in valid JSON."""
    result = calculate(validate_project(file))
    json.dumps(result.trace(), allow_nan=False)
    return result.as_json()["periods"]


def outcome(file):
    (period,) = periods_of(file)
    return period


def figures(file):
    period = outcome(file)
    assert period["status"] == "complete", period["checks"]
    return period


def codes(period, severity):
    return {check["code"] for check in period["checks"] if check["severity"] == severity}


def errors(file):
    return codes(outcome(file), "error")


def warnings(file):
    return codes(figures(file), "warning")


def message(file, code):
    checks = [check for check in outcome(file)["checks"] if check["code"] == code]
    return " ".join(text for check in checks for text in (check["message"], *check["details"]))


def refused_at(file):
    with pytest.raises(RefusedError) as refusal:
        validate_project(file)
    return " ".join(fault.place for fault in refusal.value.faults)
